import { zeros } from "../numerics/arrays";
import type { Cholesky } from "../numerics/cholesky";
import type { Flat } from "../numerics/flat-matrix";
import { findRoot } from "../numerics/roots";
import type { Steps } from "../steps";
import type { WorkingCorrelation } from "./correlation";
import type { Outcome } from "./families";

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
  /** Each returns whether the result is possible. */
  moveTo(coefficients: Float64Array): boolean;
  estimateCorrelation(): Steps<boolean>;
  /** Sets `products`. */
  weigh(cluster: number): void;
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
  private readonly rows: Flat;
  private readonly scratch: Flat;
  private readonly totals: Float64Array;
  /** One cluster's [D r]′R⁻¹[D r]: its information, bordered by its score. Lower triangle only. */
  readonly products: Flat;
  readonly width: number;
  alpha: number = 0;
  dispersion: number = 1;
  /** Σ r² over people, which with trials includes the scatter inside each row. */
  private squares: number = 0;

  constructor(
    readonly data: GeeData,
    private readonly outcome: Outcome,
    readonly working: Working,
  ) {
    const { starts } = data;
    this.width = data.columns + 1;
    this.rows = zeros(data.outcome.length * this.width);
    this.scratch = zeros(
      starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 0) * this.width,
    );
    this.totals = zeros(this.width);
    this.products = zeros(this.width ** 2);
  }

  /** Returns whether every mean is possible. */
  moveTo(coefficients: Float64Array): boolean {
    const { design, columns, outcome: observed, trials, offsets } = this.data;
    const { rows, width, outcome } = this;
    let [squares, people] = [0, 0];
    for (let i = 0; i < observed.length; i++) {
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
        if (i % 4096 === 4095) yield;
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
    const { starts, positions, trials } = this.data;
    const { width, products, totals, alpha, working } = this;
    const [start, count] = [starts[cluster], starts[cluster + 1] - starts[cluster]];
    let [values, at] = [this.rows, start * width];
    if (working === "ar1" || typeof working !== "string") {
      const { scratch } = this;
      for (let i = 0; i < count * width; i++) scratch[i] = values[at + i];
      if (working !== "ar1") working.whiten(scratch, width, scratch);
      for (let j = count - 1; working === "ar1" && j > 0; j--) {
        const carried = alpha ** (positions[start + j] - positions[start + j - 1]);
        for (let i = j * width; i < (j + 1) * width; i++)
          scratch[i] = (scratch[i] - carried * scratch[i - width]) / Math.sqrt(1 - carried ** 2);
      }
      [values, at] = [scratch, 0];
    }
    products.fill(0);
    totals.fill(0);
    let size = 0;
    for (let j = 0; j < count; j++, at += width) {
      const weight = trials ? trials[start + j] : 1;
      size += weight;
      for (let a = 0; a < width; a++) {
        const value = weight * values[at + a];
        totals[a] += value;
        for (let b = 0; b <= a; b++) products[a * width + b] += value * values[at + b];
      }
    }
    if (working !== "exchangeable") return;
    const shrink = alpha / (1 + (size - 1) * alpha);
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++)
        products[a * width + b] = (products[a * width + b] - shrink * totals[a] * totals[b]) / (1 - alpha);
    }
  }
}
