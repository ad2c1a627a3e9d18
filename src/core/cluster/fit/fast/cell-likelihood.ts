// A faster form of mixed/likelihood.ts for a table of cluster-period means (cells). Kalman's filter runs along each
// cluster's periods and gives [X y]′V⁻¹[X y] with no matrix to factorise. The notation is that of docs/methods.md.
import type { ClusterRatios } from "../../../analyses/mixed/structures/cluster";
import { zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { type Meter, WORK_BETWEEN_PAUSES } from "../../../progress";
import type { Steps } from "../../../steps";
import type { ClusterGroup } from "../../trial";

export type CellGroup = Omit<ClusterGroup, "sequence">;

/**
 * What the forward pass keeps of one cell for the backward pass. Each links to the cell before it: following a link is
 * quicker than indexing an array, whose bounds are checked at every step.
 */
class CellState {
  period: number = 0;
  /** 1/f, where f is the variance of this cell given the earlier ones. */
  precision: number = NaN;
  /** k: how far the cell's prediction error moves the next cell's prediction. */
  gain: number = NaN;
  /** l: the share of this cell's prediction that passes to the next. */
  passed: number = NaN;
  /** The cell's treatment and outcome, part of the way to its entries of V⁻¹x and V⁻¹y. */
  treatmentTerm: number = NaN;
  outcomeTerm: number = NaN;

  constructor(readonly earlier: CellState | null) {}
}

/** The cells of groups of clusters, end to end. X has a column for each period, then one for each treated arm. */
export class CellLikelihood {
  readonly width: number;
  /** The cost of `weigh`. */
  readonly work: number = 0;
  /** Where each group's cells begin, then the number of cells. */
  readonly starts: number[] = [0];
  /** Each group's mean outcome in each cell. */
  readonly averages: Float64Array;
  /** Each cluster's differences from those averages, where its group has several. Empty until there are outcomes. */
  departures: Float64Array = zeros(0);
  private readonly departureCount: number = 0;
  private readonly period: Int32Array;
  /** Periods until the group's next cell; 0 for its last. */
  private readonly gap: Int32Array;
  private readonly treated: Float64Array;
  private readonly size: Float64Array;
  /** 1 / size: the variance of a cell's mean, over a person's. */
  private readonly sampling: Float64Array;
  /** By length of gap: the correlation of the cluster effect across it. */
  private readonly carried: Float64Array;
  private readonly states: CellState[] = [];
  private nextDeparture: number = 0;
  // The variances over a person's, copied from ClusterRatios. V8 changes that object's layout when a whole number in it
  // becomes a fraction, and Node 20 may then never optimise a loop that reads from it.
  private clusterRatio: number = NaN;
  private periodRatio: number = NaN;
  private treatmentRatio: number = NaN;
  private needsFilter: boolean = true;

  constructor(
    readonly groups: CellGroup[],
    readonly periods: number,
    arms: number,
  ) {
    let cells = 0;
    for (const { count, periods: observed } of groups) {
      cells += observed.length;
      this.starts.push(cells);
      this.work += observed.length * (observed.length + 20 + 4 * count);
      if (count > 1) this.departureCount += count * observed.length;
    }
    this.width = periods + arms + 1;
    [this.period, this.gap] = [new Int32Array(cells), new Int32Array(cells)];
    [this.averages, this.treated, this.size, this.sampling] = [zeros(cells), zeros(cells), zeros(cells), zeros(cells)];
    let longestGap = 1;
    groups.forEach(({ periods: observed, treatment, sizes }, g) => {
      for (let j = 0, at = this.starts[g]; j < sizes.length; j++, at++) {
        this.period[at] = observed[j];
        this.gap[at] = j + 1 < observed.length ? observed[j + 1] - observed[j] : 0;
        longestGap = Math.max(longestGap, this.gap[at]);
        this.treated[at] = treatment[j];
        this.size[at] = sizes[j];
        this.sampling[at] = 1 / sizes[j];
      }
    });
    this.carried = zeros(longestGap + 1);
    for (let j = 0; j < periods; j++) this.states.push(new CellState(this.states[j - 1] ?? null));
  }

  /** `means` has the first cluster's cells, then the second's, and so on. */
  setMeans(means: Float64Array): void {
    if (this.departures.length < this.departureCount) this.departures = zeros(this.departureCount);
    const { groups, starts, averages, departures } = this;
    for (let g = 0, from = 0, to = 0; g < groups.length; g++) {
      const [count, first, cells] = [groups[g].count, starts[g], starts[g + 1] - starts[g]];
      for (let j = 0; j < cells; j++) {
        let total = 0;
        for (let i = j; i < count * cells; i += cells) total += means[from + i];
        averages[first + j] = total / count;
        if (count > 1)
          for (let i = j; i < count * cells; i += cells) departures[to + i] = means[from + i] - total / count;
      }
      from += count * cells;
      if (count > 1) to += count * cells;
    }
  }

  /** Subtracts X × coefficients from the outcome. */
  subtract(coefficients: Float64Array): void {
    const { groups, starts, averages, period, treated } = this;
    for (let g = 0; g < groups.length; g++) {
      const effect = coefficients[this.periods + (groups[g].arm ?? 0)];
      for (let at = starts[g]; at < starts[g + 1]; at++)
        averages[at] -= coefficients[period[at]] + treated[at] * effect;
    }
  }

  /** Writes the lower triangle of the products, and returns log |W|. */
  weigh(ratios: ClusterRatios, products: Flat): number {
    this.begin(ratios, products);
    return this.addGroups(0, this.groups.length, products);
  }

  *weighInSteps(ratios: ClusterRatios, products: Flat, meter: Meter): Steps<number> {
    const { length } = this.groups;
    const batch = Math.min(length, Math.ceil((length * WORK_BETWEEN_PAUSES) / this.work));
    this.begin(ratios, products);
    let logDeterminant = 0;
    for (let from = 0; from < length; from += batch) {
      logDeterminant += this.addGroups(from, Math.min(length, from + batch), products);
      if (meter.isDue((this.work * batch) / length)) yield meter.share;
    }
    return logDeterminant;
  }

  private begin({ cluster, period, decay, treatment }: ClusterRatios, products: Flat): void {
    const { carried } = this;
    this.clusterRatio = cluster;
    this.periodRatio = period;
    this.treatmentRatio = treatment;
    this.needsFilter = decay !== 1 || treatment !== 0 || this.departureCount > 0;
    for (let gap = 1; gap < carried.length; gap++) carried[gap] = decay * (gap > 1 ? carried[gap - 1] : 1);
    for (let i = 0; i < products.length; i++) products[i] = 0;
    this.nextDeparture = 0;
  }

  private lastState(cells: number): CellState | null {
    return cells > 0 ? this.states[cells - 1] : null;
  }

  private addGroups(from: number, to: number, products: Flat): number {
    return this.needsFilter ? this.addFiltered(from, to, products) : this.addWithoutDecay(from, to, products);
  }

  /** Without decay V⁻¹ is diag(w) − shrink × ww′, for cell weights w, which takes half the arithmetic of the filter. */
  private addWithoutDecay(from: number, to: number, products: Flat): number {
    const { groups, starts, width, period, treated, size, averages, states, clusterRatio, periodRatio } = this;
    const outcomeRow = (width - 1) * width;
    let logDeterminant = 0;
    let determinant = 1;
    for (let g = from; g < to; g++) {
      const first = starts[g] | 0;
      const cells = (starts[g + 1] - first) | 0;
      const { count, arm = 0 } = groups[g];
      let groupDeterminant = 1;
      let weightTotal = 0;
      let xTotal = 0;
      let yTotal = 0;
      for (let j = 0, at = first; j < cells; j++, at++) {
        const inflation = 1 + periodRatio * size[at];
        const weight = size[at] / inflation;
        const state = states[j];
        state.period = period[at];
        state.precision = weight;
        state.treatmentTerm = treated[at];
        state.outcomeTerm = averages[at];
        groupDeterminant *= inflation;
        if (groupDeterminant > 1e100) {
          logDeterminant += count * Math.log(groupDeterminant);
          groupDeterminant = 1;
        }
        weightTotal += weight;
        xTotal += weight * treated[at];
        yTotal += weight * averages[at];
      }
      groupDeterminant *= 1 + clusterRatio * weightTotal;
      if (count !== 1 || determinant > 1e100) logDeterminant += count * Math.log(groupDeterminant);
      else determinant *= groupDeterminant;
      const shrink = clusterRatio / (1 + clusterRatio * weightTotal);
      const treatedRow = ((this.periods + arm) * width) | 0;
      let xx = 0;
      let xy = 0;
      let yy = 0;
      for (let state = this.lastState(cells); state !== null; state = state.earlier) {
        const { period: column, precision, treatmentTerm, outcomeTerm } = state;
        const row = Math.imul(column, width);
        const weight = count * precision;
        const x = weight * (treatmentTerm - shrink * xTotal);
        const y = weight * (outcomeTerm - shrink * yTotal);
        const offDiagonal = shrink * weight;
        xx += x * treatmentTerm;
        xy += x * outcomeTerm;
        yy += y * outcomeTerm;
        products[treatedRow + column] += x;
        products[outcomeRow + column] += y;
        products[row + column] += weight - offDiagonal * precision;
        for (let other = state.earlier; other !== null; other = other.earlier)
          products[row + other.period] -= offDiagonal * other.precision;
      }
      products[treatedRow + this.periods + arm] += xx;
      products[outcomeRow + this.periods + arm] += xy;
      products[outcomeRow + width - 1] += yy;
    }
    return logDeterminant + Math.log(determinant);
  }

  private addFiltered(from: number, to: number, products: Flat): number {
    const { groups, starts, width, period, gap, treated, size, sampling, averages, carried, states } = this;
    const { clusterRatio, periodRatio, treatmentRatio } = this;
    const outcomeRow = (width - 1) * width;
    // Logarithms are slow, so determinants are multiplied together, and a log is taken only before they overflow.
    let logDeterminant = 0;
    let determinant = 1;
    for (let g = from; g < to; g++) {
      const first = starts[g] | 0;
      const cells = (starts[g + 1] - first) | 0;
      const { count, arm = 0 } = groups[g];
      let variance = clusterRatio;
      let groupDeterminant = 1;
      let xLevel = 0;
      let yLevel = 0;
      let xx = 0;
      let xy = 0;
      let yy = 0;
      // Forwards: predict each cell from the earlier ones. x and y are the prediction errors of treatment and outcome.
      for (let j = 0, at = first; j < cells; j++, at++) {
        const noise = sampling[at] + periodRatio;
        const carry = carried[gap[at]];
        const precision = 1 / (variance + noise);
        const x = treated[at] - xLevel;
        const y = averages[at] - yLevel;
        const gain = carry * variance * precision;
        groupDeterminant *= (variance + noise) * size[at];
        if (groupDeterminant > 1e100) {
          logDeterminant += count * Math.log(groupDeterminant);
          groupDeterminant = 1;
        }
        const state = states[j];
        state.period = period[at];
        state.precision = precision;
        state.gain = gain;
        state.passed = carry * noise * precision;
        state.treatmentTerm = x * precision;
        state.outcomeTerm = y * precision;
        xx += x * x * precision;
        xy += x * y * precision;
        yy += y * y * precision;
        xLevel = carry * xLevel + gain * x;
        yLevel = carry * yLevel + gain * y;
        variance = carry * carry * noise * variance * precision + clusterRatio * (1 - carry * carry);
      }
      // By Sherman and Morrison, a random treatment effect subtracts lost × V⁻¹xx′V⁻¹ from V⁻¹.
      const lost = treatmentRatio === 0 ? 0 : treatmentRatio / (1 + treatmentRatio * xx);
      const kept = 1 - lost * xx;
      groupDeterminant *= 1 + treatmentRatio * xx;
      if (count !== 1 || determinant > 1e100) logDeterminant += count * Math.log(groupDeterminant);
      else determinant *= groupDeterminant;
      const armColumn = (this.periods + arm) | 0;
      products[armColumn * width + armColumn] += count * kept * xx;
      products[outcomeRow + armColumn] += count * kept * xy;
      products[outcomeRow + width - 1] += count * (yy - lost * xy * xy);
      if (count > 1 && this.departures.length > 0)
        products[outcomeRow + width - 1] += this.departureSquares(cells, count, lost);

      // Backwards: the entries of V⁻¹, V⁻¹x and V⁻¹y, which are the products with the columns for periods.
      let information = 0;
      xLevel = yLevel = 0;
      const treatedRow = Math.imul(armColumn, width);
      for (let state = this.lastState(cells); state !== null; state = state.earlier) {
        const { period: column, gain, passed, precision, treatmentTerm: xForward, outcomeTerm: yForward } = state;
        const row = Math.imul(column, width);
        const x = xForward - gain * xLevel;
        const y = yForward - gain * yLevel;
        xLevel = xForward + passed * xLevel;
        yLevel = yForward + passed * yLevel;
        state.treatmentTerm = x;
        products[treatedRow + column] += count * kept * x;
        products[outcomeRow + column] += count * (y - lost * xy * x);
        products[row + column] += count * (precision + gain * gain * information);
        let offDiagonal = count * (gain * passed * information - precision);
        for (let other = state.earlier; other !== null; other = other.earlier) {
          products[row + other.period] += offDiagonal * other.gain;
          offDiagonal *= other.passed;
        }
        information = precision + passed * passed * information;
      }
      if (lost > 0) this.subtractRandomTreatment(cells, count * lost, products);
    }
    return logDeterminant + Math.log(determinant);
  }

  /** Σ d′V⁻¹d over a group's departures d, between its forward and its backward pass. */
  private departureSquares(cells: number, count: number, lost: number): number {
    const { departures, states } = this;
    let total = 0;
    for (let cluster = 0, at = this.nextDeparture; cluster < count; cluster++) {
      let level = 0;
      let withTreatment = 0;
      for (let j = 0; j < cells; j++, at++) {
        const { precision, gain, passed, treatmentTerm } = states[j];
        const innovation = departures[at] - level;
        total += innovation * innovation * precision;
        withTreatment += innovation * treatmentTerm;
        level = passed * level + gain * departures[at];
      }
      total -= lost * withTreatment * withTreatment;
    }
    this.nextDeparture += count * cells;
    return total;
  }

  private subtractRandomTreatment(cells: number, weight: number, products: Flat): void {
    for (let state = this.lastState(cells); state !== null; state = state.earlier) {
      const scaled = weight * state.treatmentTerm;
      for (let other: CellState | null = state, row = state.period * this.width; other !== null; other = other.earlier)
        products[row + other.period] -= scaled * other.treatmentTerm;
    }
  }
}
