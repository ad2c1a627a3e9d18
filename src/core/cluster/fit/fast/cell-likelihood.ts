// [X y]′V⁻¹[X y] for cell means with no matrix to factorise: by Kalman's filter, in the notation of docs/methods.md.
import type { ClusterRatios } from "../../../analyses/mixed/structures/cluster";
import { zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { type Meter, WORK_BETWEEN_PAUSES } from "../../../progress";
import type { Steps } from "../../../steps";
import type { ClusterGroup } from "../../trial";

export type CellGroup = Omit<ClusterGroup, "sequence">;

/** One cell of the group in hand. Objects need no bounds checks, so these are quicker than an array for each field. */
class Stage {
  period: number = 0;
  /** 1/f, the gain k, the share l that passes through, and V⁻¹x and V⁻¹y in the making. */
  precision: number = NaN;
  gain: number = NaN;
  passed: number = NaN;
  alongTreated: number = NaN;
  alongOutcome: number = NaN;

  constructor(readonly earlier: Stage | null) {}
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
  /** Each cluster's departures from them, where its group has several. Empty until there are outcomes. */
  departures: Float64Array = zeros(0);
  private readonly departureCount: number = 0;
  private readonly period: Int32Array;
  /** Periods until the group's next cell; 0 for its last. */
  private readonly gap: Int32Array;
  private readonly treated: Float64Array;
  private readonly size: Float64Array;
  private readonly sampling: Float64Array;
  /** The share of the cluster effect that outlasts each gap. */
  private readonly carried: Float64Array;
  private readonly stages: Stage[] = [];
  private nextDeparture: number = 0;
  /** Copies of the ratios. Theirs is an object that V8 reshapes, after which Node 20 can leave a loop uncompiled. */
  private lasting: number = NaN;
  private passing: number = NaN;
  private varying: number = NaN;
  private needsFilter: boolean = true;

  constructor(
    readonly groups: CellGroup[],
    readonly periods: number,
    arms: number,
  ) {
    let cells = 0;
    for (const { count, periods: own } of groups) {
      this.starts.push((cells += own.length));
      this.work += own.length * (own.length + 20 + 4 * count);
      if (count > 1) this.departureCount += count * own.length;
    }
    this.width = periods + arms + 1;
    [this.period, this.gap] = [new Int32Array(cells), new Int32Array(cells)];
    [this.averages, this.treated, this.size, this.sampling] = [zeros(cells), zeros(cells), zeros(cells), zeros(cells)];
    let longest = 1;
    groups.forEach(({ periods: own, treatment, sizes }, g) => {
      for (let j = 0, at = this.starts[g]; j < sizes.length; j++, at++) {
        this.period[at] = own[j];
        longest = Math.max(longest, (this.gap[at] = j + 1 < own.length ? own[j + 1] - own[j] : 0));
        this.treated[at] = treatment[j];
        this.sampling[at] = 1 / (this.size[at] = sizes[j]);
      }
    });
    this.carried = zeros(longest + 1);
    for (let j = 0; j < periods; j++) this.stages.push(new Stage(this.stages[j - 1] ?? null));
  }

  /** Takes every cluster's cells in turn. */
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

  /** Takes X × coefficients from the outcome. */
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
    return this.addAny(0, this.groups.length, products);
  }

  *weighInSteps(ratios: ClusterRatios, products: Flat, meter: Meter): Steps<number> {
    const { length } = this.groups;
    const batch = Math.min(length, Math.ceil((length * WORK_BETWEEN_PAUSES) / this.work));
    this.begin(ratios, products);
    let logDeterminant = 0;
    for (let from = 0; from < length; from += batch) {
      logDeterminant += this.addAny(from, Math.min(length, from + batch), products);
      if (meter.isDue((this.work * batch) / length)) yield meter.share;
    }
    return logDeterminant;
  }

  private begin({ cluster, period, decay, treatment }: ClusterRatios, products: Flat): void {
    const { carried } = this;
    this.lasting = cluster;
    this.passing = period;
    this.varying = treatment;
    this.needsFilter = decay !== 1 || treatment !== 0 || this.departureCount > 0;
    for (let gap = 1; gap < carried.length; gap++) carried[gap] = decay * (gap > 1 ? carried[gap - 1] : 1);
    for (let i = 0; i < products.length; i++) products[i] = 0;
    this.nextDeparture = 0;
  }

  private lastOf(cells: number): Stage | null {
    return cells > 0 ? this.stages[cells - 1] : null;
  }

  private addAny(from: number, to: number, products: Flat): number {
    return this.needsFilter ? this.addFiltered(from, to, products) : this.addLasting(from, to, products);
  }

  /** A cluster effect that lasts needs no filter: V⁻¹ is a diagonal w less shrink × ww′. It takes half the arithmetic. */
  private addLasting(from: number, to: number, products: Flat): number {
    const { groups, starts, width, period, treated, size, averages, stages, lasting, passing } = this;
    const outcomeRow = (width - 1) * width;
    let logDeterminant = 0;
    let determinant = 1;
    for (let g = from; g < to; g++) {
      const first = starts[g] | 0;
      const cells = (starts[g + 1] - first) | 0;
      const { count, arm = 0 } = groups[g];
      let own = 1;
      let total = 0;
      let xTotal = 0;
      let yTotal = 0;
      for (let j = 0, at = first; j < cells; j++, at++) {
        const inflation = 1 + passing * size[at];
        const weight = size[at] / inflation;
        const stage = stages[j];
        stage.period = period[at];
        stage.precision = weight;
        if ((own *= inflation) > 1e100) {
          logDeterminant += count * Math.log(own);
          own = 1;
        }
        total += weight;
        xTotal += weight * (stage.alongTreated = treated[at]);
        yTotal += weight * (stage.alongOutcome = averages[at]);
      }
      own *= 1 + lasting * total;
      if (count !== 1 || determinant > 1e100) logDeterminant += count * Math.log(own);
      else determinant *= own;
      const shrink = lasting / (1 + lasting * total);
      const treatedRow = ((this.periods + arm) * width) | 0;
      let xx = 0;
      let xy = 0;
      let yy = 0;
      for (let stage = this.lastOf(cells); stage !== null; stage = stage.earlier) {
        const { period: place, precision, alongTreated, alongOutcome } = stage;
        const row = Math.imul(place, width);
        const weight = count * precision;
        const x = weight * (alongTreated - shrink * xTotal);
        const y = weight * (alongOutcome - shrink * yTotal);
        const link = shrink * weight;
        xx += x * alongTreated;
        xy += x * alongOutcome;
        yy += y * alongOutcome;
        products[treatedRow + place] += x;
        products[outcomeRow + place] += y;
        products[row + place] += weight - link * precision;
        for (let other = stage.earlier; other !== null; other = other.earlier)
          products[row + other.period] -= link * other.precision;
      }
      products[treatedRow + this.periods + arm] += xx;
      products[outcomeRow + this.periods + arm] += xy;
      products[outcomeRow + width - 1] += yy;
    }
    return logDeterminant + Math.log(determinant);
  }

  private addFiltered(from: number, to: number, products: Flat): number {
    const { groups, starts, width, period, gap, treated, size, sampling, averages, carried, stages } = this;
    const { lasting, passing, varying } = this;
    const outcomeRow = (width - 1) * width;
    // Determinants are multiplied while they fit in a number, since a logarithm costs as much as a cell.
    let logDeterminant = 0;
    let determinant = 1;
    for (let g = from; g < to; g++) {
      const first = starts[g] | 0;
      const cells = (starts[g + 1] - first) | 0;
      const { count, arm = 0 } = groups[g];
      let variance = lasting;
      let own = 1;
      let xLevel = 0;
      let yLevel = 0;
      let xx = 0;
      let xy = 0;
      let yy = 0;
      for (let j = 0, at = first; j < cells; j++, at++) {
        const noise = sampling[at] + passing;
        const carry = carried[gap[at]];
        const inverse = 1 / (variance + noise);
        const x = treated[at] - xLevel;
        const y = averages[at] - yLevel;
        const k = carry * variance * inverse;
        own *= (variance + noise) * size[at];
        if (own > 1e100) {
          logDeterminant += count * Math.log(own);
          own = 1;
        }
        const stage = stages[j];
        stage.period = period[at];
        stage.precision = inverse;
        stage.gain = k;
        stage.passed = carry * noise * inverse;
        stage.alongTreated = x * inverse;
        stage.alongOutcome = y * inverse;
        xx += x * x * inverse;
        xy += x * y * inverse;
        yy += y * y * inverse;
        xLevel = carry * xLevel + k * x;
        yLevel = carry * yLevel + k * y;
        variance = carry * carry * noise * variance * inverse + lasting * (1 - carry * carry);
      }
      // A random treatment effect takes lost × V⁻¹xx′V⁻¹ from V⁻¹.
      const lost = varying === 0 ? 0 : varying / (1 + varying * xx);
      const kept = 1 - lost * xx;
      own *= 1 + varying * xx;
      if (count !== 1 || determinant > 1e100) logDeterminant += count * Math.log(own);
      else determinant *= own;
      const column = (this.periods + arm) | 0;
      products[column * width + column] += count * kept * xx;
      products[outcomeRow + column] += count * kept * xy;
      products[outcomeRow + width - 1] += count * (yy - lost * xy * xy);
      if (count > 1 && this.departures.length > 0) products[outcomeRow + width - 1] += this.scatter(cells, count, lost);

      let information = 0;
      xLevel = yLevel = 0;
      const treatedRow = Math.imul(column, width);
      for (let stage = this.lastOf(cells); stage !== null; stage = stage.earlier) {
        const { period: place, gain: k, passed: l, precision: inverse, alongTreated: xOwn, alongOutcome: yOwn } = stage;
        const row = Math.imul(place, width);
        const x = xOwn - k * xLevel;
        const y = yOwn - k * yLevel;
        xLevel = xOwn + l * xLevel;
        yLevel = yOwn + l * yLevel;
        stage.alongTreated = x;
        products[treatedRow + place] += count * kept * x;
        products[outcomeRow + place] += count * (y - lost * xy * x);
        products[row + place] += count * (inverse + k * k * information);
        let link = count * (k * l * information - inverse);
        for (let other = stage.earlier; other !== null; other = other.earlier) {
          products[row + other.period] += link * other.gain;
          link *= other.passed;
        }
        information = inverse + l * l * information;
      }
      if (lost > 0) this.subtractTreated(cells, count * lost, products);
    }
    return logDeterminant + Math.log(determinant);
  }

  /** Σ d′V⁻¹d over a group's departures d, between its forward and its backward pass. */
  private scatter(cells: number, count: number, lost: number): number {
    const { departures, stages } = this;
    let total = 0;
    for (let cluster = 0, at = this.nextDeparture; cluster < count; cluster++) {
      let level = 0;
      let along = 0;
      for (let j = 0; j < cells; j++, at++) {
        const { precision, gain, passed, alongTreated } = stages[j];
        const surprise = departures[at] - level;
        total += surprise * surprise * precision;
        along += surprise * alongTreated;
        level = passed * level + gain * departures[at];
      }
      total -= lost * along * along;
    }
    this.nextDeparture += count * cells;
    return total;
  }

  private subtractTreated(cells: number, weight: number, products: Flat): void {
    for (let stage = this.lastOf(cells); stage !== null; stage = stage.earlier) {
      const scaled = weight * stage.alongTreated;
      for (let other: Stage | null = stage, row = stage.period * this.width; other !== null; other = other.earlier)
        products[row + other.period] -= scaled * other.alongTreated;
    }
  }
}
