// [X y]′V⁻¹[X y] for cell means with no matrix to factorise: by Kalman's filter, in the notation of docs/methods.md.
import type { ClusterRatios } from "../mixed/structures/cluster";
import { zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import { type Meter, WORK_BETWEEN_PAUSES } from "../progress";
import type { Steps } from "../steps";
import type { ClusterGroup } from "./trial";

export type CellGroup = Omit<ClusterGroup, "sequence">;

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
  /** For one group's cells: 1/f, the gain k, the share l that passes through, and V⁻¹x and V⁻¹y in the making. */
  private readonly precision: Float64Array;
  private readonly gain: Float64Array;
  private readonly passed: Float64Array;
  private readonly alongTreated: Float64Array;
  private readonly alongOutcome: Float64Array;
  private nextDeparture: number = 0;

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
    [this.precision, this.gain, this.passed] = [zeros(periods), zeros(periods), zeros(periods)];
    [this.alongTreated, this.alongOutcome] = [zeros(periods), zeros(periods)];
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
    return this.addAny(0, this.groups.length, ratios, products);
  }

  *weighInSteps(ratios: ClusterRatios, products: Flat, meter: Meter): Steps<number> {
    const { length } = this.groups;
    const batch = Math.min(length, Math.ceil((length * WORK_BETWEEN_PAUSES) / this.work));
    this.begin(ratios, products);
    let logDeterminant = 0;
    for (let from = 0; from < length; from += batch) {
      logDeterminant += this.addAny(from, Math.min(length, from + batch), ratios, products);
      if (meter.isDue((this.work * batch) / length)) yield meter.share;
    }
    return logDeterminant;
  }

  private begin({ decay }: ClusterRatios, products: Flat): void {
    const { carried } = this;
    for (let gap = 1; gap < carried.length; gap++) carried[gap] = decay * (gap > 1 ? carried[gap - 1] : 1);
    for (let i = 0; i < products.length; i++) products[i] = 0;
    this.nextDeparture = 0;
  }

  private addAny(from: number, to: number, ratios: ClusterRatios, products: Flat): number {
    return ratios.decay === 1 && ratios.treatment === 0 && this.departureCount === 0
      ? this.addLasting(from, to, ratios, products)
      : this.addFiltered(from, to, ratios, products);
  }

  /** A cluster effect that lasts needs no filter: V⁻¹ is a diagonal w less shrink × ww′. It takes half the arithmetic. */
  private addLasting(from: number, to: number, { cluster, period: passing }: ClusterRatios, products: Flat): number {
    const { groups, starts, width, period, treated, size, averages, precision } = this;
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
        const weight = (precision[j] = size[at] / inflation);
        if ((own *= inflation) > 1e100) {
          logDeterminant += count * Math.log(own);
          own = 1;
        }
        total += weight;
        xTotal += weight * treated[at];
        yTotal += weight * averages[at];
      }
      own *= 1 + cluster * total;
      if (count !== 1 || determinant > 1e100) logDeterminant += count * Math.log(own);
      else determinant *= own;
      const shrink = cluster / (1 + cluster * total);
      const treatedRow = ((this.periods + arm) * width) | 0;
      let xx = 0;
      let xy = 0;
      let yy = 0;
      for (let j = 0, at = first; j < cells; j++, at++) {
        const weight = count * precision[j];
        const place = period[at];
        const x = weight * (treated[at] - shrink * xTotal);
        const y = weight * (averages[at] - shrink * yTotal);
        const link = shrink * weight;
        xx += x * treated[at];
        xy += x * averages[at];
        yy += y * averages[at];
        products[treatedRow + place] += x;
        products[outcomeRow + place] += y;
        products[place * width + place] += weight - link * precision[j];
        for (let i = 0, row = place * width; i < j; i++) products[row + period[first + i]] -= link * precision[i];
      }
      products[treatedRow + this.periods + arm] += xx;
      products[outcomeRow + this.periods + arm] += xy;
      products[outcomeRow + width - 1] += yy;
    }
    return logDeterminant + Math.log(determinant);
  }

  private addFiltered(from: number, to: number, ratios: ClusterRatios, products: Flat): number {
    const { groups, starts, width, period, gap, treated, size, sampling, averages, carried } = this;
    const { precision, gain, passed, alongTreated, alongOutcome } = this;
    const { cluster: lasting, period: passing, treatment: varying } = ratios;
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
        precision[j] = inverse;
        gain[j] = k;
        passed[j] = carry * noise * inverse;
        alongTreated[j] = x * inverse;
        alongOutcome[j] = y * inverse;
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
      for (let j = cells - 1; j >= 0; j--) {
        const k = gain[j];
        const l = passed[j];
        const inverse = precision[j];
        const place = period[first + j];
        const xOwn = alongTreated[j];
        const yOwn = alongOutcome[j];
        const x = xOwn - k * xLevel;
        const y = yOwn - k * yLevel;
        xLevel = xOwn + l * xLevel;
        yLevel = yOwn + l * yLevel;
        alongTreated[j] = x;
        products[column * width + place] += count * kept * x;
        products[outcomeRow + place] += count * (y - lost * xy * x);
        products[place * width + place] += count * (inverse + k * k * information);
        let link = count * (k * l * information - inverse);
        for (let i = j - 1, row = place * width; i >= 0; i--) {
          products[row + period[first + i]] += link * gain[i];
          link *= passed[i];
        }
        information = inverse + l * l * information;
      }
      if (lost > 0) this.subtractTreated(first, cells, count * lost, products);
    }
    return logDeterminant + Math.log(determinant);
  }

  /** Σ d′V⁻¹d over a group's departures d, between its forward and its backward pass. */
  private scatter(cells: number, count: number, lost: number): number {
    const { departures, precision, gain, passed, alongTreated } = this;
    let total = 0;
    for (let cluster = 0, at = this.nextDeparture; cluster < count; cluster++) {
      let level = 0;
      let along = 0;
      for (let j = 0; j < cells; j++, at++) {
        const surprise = departures[at] - level;
        total += surprise * surprise * precision[j];
        along += surprise * alongTreated[j];
        level = passed[j] * level + gain[j] * departures[at];
      }
      total -= lost * along * along;
    }
    this.nextDeparture += count * cells;
    return total;
  }

  private subtractTreated(first: number, cells: number, weight: number, products: Flat): void {
    const { period, width, alongTreated } = this;
    for (let j = 0; j < cells; j++) {
      const scaled = weight * alongTreated[j];
      for (let i = 0, row = period[first + j] * width; i <= j; i++)
        products[row + period[first + i]] -= scaled * alongTreated[i];
    }
  }
}
