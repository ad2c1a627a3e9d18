import { zeros } from "../../numerics/arrays";
import type { Cholesky } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import { findRoot } from "../../numerics/roots";
import type { MeanCursor } from "../../outcomes/links";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import type { WorkingCorrelation } from "./correlation";

/** Rows sorted by cluster, and by time within each. */
export interface GeeData {
  columns: number;
  design: Flat;
  outcome: Float64Array;
  /** Where each cluster begins, then the number of rows. */
  starts: number[];
  /** Whole steps of time, for AR(1). */
  positions: ArrayLike<number>;
  /** Where given, a row stands for this many yes-or-no outcomes. */
  trials?: Float64Array;
  /** Added to each row's linear predictor. */
  offsets?: Float64Array;
}

export const ROWS_AT_ONCE = 2000;

/** A structure whose parameter is estimated, or the factor of a known matrix. */
export type Working = WorkingCorrelation | Cholesky;

/** What the solver and the sandwiches need of a set of estimating equations. */
export interface Equations {
  readonly data: Pick<GeeData, "design" | "starts">;
  readonly width: number;
  /** One cluster's information, bordered by its score. Lower triangle only. */
  readonly products: Flat;
  readonly alpha: number;
  readonly dispersion: number;
  readonly meter: Meter;
  /** Each returns whether the result is possible. */
  moveTo(coefficients: Float64Array): boolean;
  /** The same with pauses, for many rows. */
  moveInSteps?(coefficients: Float64Array): Steps<boolean>;
  estimateCorrelation(): Steps<boolean>;
  /** Sets `products`. */
  weigh(cluster: number): void;
  /** The same with pauses, for a cluster of many rows. */
  weighLarge?(cluster: number): Steps<void>;
  /** Adds up `products` over the clusters, where there is a quicker way than one by one. */
  weighAll?(total: Flat): void;
  /** The same for the products of each cluster's score with itself. */
  addScoreProducts?(total: Flat): void;
}

export function isPossibleExchangeable(alpha: number, largestCluster: number): boolean {
  return alpha < 1 - 1e-9 && 1 + (largestCluster - 1) * alpha > 1e-9;
}

/** The estimating equations at given coefficients and correlation, in units of the outcome's SDs. */
export class EstimatingEquations implements Equations {
  /** For each row: the derivatives of its mean, then its Pearson residual. */
  readonly rows: Flat;
  private readonly scratch: Flat;
  private readonly totals: Float64Array;
  /** One cluster's [D r]′R⁻¹[D r]: its information, bordered by its score. Lower triangle only. */
  readonly products: Flat;
  readonly width: number;
  alpha: number = 0;
  dispersion: number = 1;
  /** Σ r² over people, which with trials includes the scatter inside each row. */
  private squares: number = 0;
  private people: number = 0;
  /** Of the cluster that is being weighed. */
  private members: number = 0;
  private readonly whitens: boolean;

  constructor(
    readonly data: GeeData,
    private readonly outcome: MeanCursor,
    readonly working: Working,
    readonly meter: Meter = new Meter(),
  ) {
    const { starts } = data;
    this.whitens = working === "ar1" || typeof working !== "string";
    this.width = data.columns + 1;
    this.rows = zeros(data.outcome.length * this.width);
    const largest = starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 0);
    this.scratch = zeros(this.whitens ? largest * this.width : 0);
    this.totals = zeros(this.width);
    this.products = zeros(this.width ** 2);
  }

  /** Returns whether every mean is possible. */
  moveTo(coefficients: Float64Array): boolean {
    return this.moveRows(coefficients, 0, this.data.outcome.length);
  }

  *moveInSteps(coefficients: Float64Array): Steps<boolean> {
    const { length } = this.data.outcome;
    for (let from = 0; from < length; from += ROWS_AT_ONCE) {
      if (!this.moveRows(coefficients, from, Math.min(length, from + ROWS_AT_ONCE))) return false;
      yield;
    }
    return true;
  }

  private moveRows(coefficients: Float64Array, from: number, to: number): boolean {
    const { design, columns, outcome: observed, trials, offsets } = this.data;
    const { rows, width, outcome } = this;
    let [squares, people] = from === 0 ? [0, 0] : [this.squares, this.people];
    for (let i = from; i < to; i++) {
      let predictor = offsets ? offsets[i] : 0;
      for (let a = 0; a < columns; a++) predictor += design[i * columns + a] * coefficients[a];
      if (!outcome.moveTo(predictor)) return false;
      const scale = outcome.slope / outcome.sd;
      for (let a = 0; a < columns; a++) rows[i * width + a] = design[i * columns + a] * scale;
      const residual = (rows[i * width + columns] = (observed[i] - outcome.mean) / outcome.sd);
      squares += trials
        ? trials[i] * (residual ** 2 + (observed[i] * (1 - observed[i])) / outcome.sd ** 2)
        : residual ** 2;
      people += trials ? trials[i] : 1;
    }
    this.squares = squares;
    this.people = people;
    this.dispersion = squares / people;
    return Number.isFinite(squares);
  }

  /** geepack's moment estimators, which make no allowance for the coefficients. Returns whether the result is possible. */
  *estimateCorrelation(): Steps<boolean> {
    if (this.working === "exchangeable") return this.estimateExchangeable();
    return this.working === "ar1" ? yield* this.estimateAutoregressive() : true;
  }

  private estimateExchangeable(): boolean {
    const { starts, trials, columns } = this.data;
    let [products, pairs, largest] = [-this.squares, 0, 0];
    for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
      let total = 0;
      let size = 0;
      for (let i = starts[cluster]; i < starts[cluster + 1]; i++) {
        total += (trials ? trials[i] : 1) * this.rows[i * this.width + columns];
        size += trials ? trials[i] : 1;
      }
      products += total * total;
      pairs += size * (size - 1);
      largest = Math.max(largest, size);
    }
    this.alpha = pairs > 0 ? products / (pairs * this.dispersion) : 0;
    return isPossibleExchangeable(this.alpha, largest);
  }

  /** Least squares of the residual products on α^lag. Lags at which α^lag has vanished carry no weight and are skipped. */
  private *estimateAutoregressive(): Steps<boolean> {
    const { starts, positions, columns } = this.data;
    const { rows, width } = this;
    const longest = Math.min(this.data.outcome.length, Math.ceil(-40 / Math.log(Math.max(0.6, Math.abs(this.alpha)))));
    const [products, counts] = [zeros(longest + 1), zeros(longest + 1)];
    for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
      for (let i = starts[cluster]; i < starts[cluster + 1]; i++) {
        for (let k = i - 1; k >= starts[cluster] && positions[i] - positions[k] <= longest; k--) {
          products[positions[i] - positions[k]] +=
            (rows[i * width + columns] * rows[k * width + columns]) / this.dispersion;
          counts[positions[i] - positions[k]]++;
        }
        if (this.meter.isDue(4 * Math.min(longest, i - starts[cluster]))) yield this.meter.share;
      }
    }
    const last = counts.findLastIndex((count) => count > 0);
    const score = (alpha: number): number => {
      let total = 0;
      for (let lag = 1, power = 1; lag <= last; lag++, power *= alpha)
        total += lag * power * (products[lag] - counts[lag] * power * alpha);
      return total;
    };
    // Walk from 0 the way the score points, so that the root found is the nearest minimum.
    const direction = score(1e-6) < 0 ? -1 : 1;
    let from = 0;
    for (const size of [0.2, 0.4, 0.6, 0.8, 0.9, 0.99, 1 - 1e-9]) {
      if (direction * score(direction * size) <= 0) {
        this.alpha = last > 0 ? findRoot(score, from || 1e-6, direction * size) : 0;
        return true;
      }
      from = direction * size;
    }
    return false;
  }

  /** Sets `products` for one cluster, in time linear in its size. */
  weigh(cluster: number): void {
    const { starts } = this.data;
    this.begin(cluster);
    this.addRows(cluster, 0, starts[cluster + 1] - starts[cluster]);
    this.shrink();
  }

  *weighLarge(cluster: number): Steps<void> {
    const count = this.data.starts[cluster + 1] - this.data.starts[cluster];
    this.begin(cluster);
    for (let from = 0; from < count; from += ROWS_AT_ONCE) {
      this.addRows(cluster, from, Math.min(count, from + ROWS_AT_ONCE));
      yield;
    }
    this.shrink();
  }

  /** Under AR(1) or a known matrix, the cluster's rows are whitened into `scratch`. */
  private begin(cluster: number): void {
    const { starts, positions } = this.data;
    const { width, scratch, rows, alpha, working, products, totals } = this;
    for (let i = 0; i < products.length; i++) products[i] = 0;
    for (let a = 0; a < width; a++) totals[a] = 0;
    this.members = 0;
    if (!this.whitens) return;
    const [start, count] = [starts[cluster], starts[cluster + 1] - starts[cluster]];
    for (let i = 0; i < count * width; i++) scratch[i] = rows[start * width + i];
    if (typeof working !== "string") return void working.whiten(scratch, width, scratch);
    for (let j = count - 1; j > 0; j--) {
      const lag = positions[start + j] - positions[start + j - 1];
      const carried = lag === 1 ? alpha : alpha ** lag;
      const sd = Math.sqrt(1 - carried * carried);
      for (let i = j * width; i < (j + 1) * width; i++) scratch[i] = (scratch[i] - carried * scratch[i - width]) / sd;
    }
  }

  private addRows(cluster: number, from: number, to: number): void {
    const { starts, trials } = this.data;
    const { width, products, totals, whitens } = this;
    const start = starts[cluster];
    const values = whitens ? this.scratch : this.rows;
    for (let j = from, at = (whitens ? from : start + from) * width; j < to; j++, at += width) {
      const weight = trials ? trials[start + j] : 1;
      this.members += weight;
      for (let a = 0; a < width; a++) {
        const value = weight * values[at + a];
        totals[a] += value;
        for (let b = 0; b <= a; b++) products[a * width + b] += value * values[at + b];
      }
    }
  }

  /** The inverse of an exchangeable matrix takes a part of rank one from the identity. */
  private shrink(): void {
    if (this.working !== "exchangeable") return;
    const { width, products, totals, alpha } = this;
    const shrink = alpha / (1 + (this.members - 1) * alpha);
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++)
        products[a * width + b] = (products[a * width + b] - shrink * totals[a] * totals[b]) / (1 - alpha);
    }
  }
}
