import type { Equations } from "../gee/equations";
import type { Outcome } from "../gee/families";
import { clamp, remembered, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Flat, addOuter } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import { meanCovariance, personCorrelation } from "./components";
import type { ClusterGroup, Components } from "./trial";

/** The cluster's part of the working correlation, which is estimated; or `known`, for none. */
export type CellWorking = "exchangeable" | "nested" | "decay" | "known";

const HIGHEST_ICC = 0.999;

/**
 * A marginal model's estimating equations on cluster-period means. The
 * dispersion and a person's own correlation are taken from `components`, since the totals say little about either.
 */
export class CellEquations implements Equations {
  readonly width: number;
  readonly products: Flat;
  readonly dispersion: number = 1;
  /** For each cell: the derivatives of its mean, then its residual, in SDs. */
  private readonly rows: Flat;
  private readonly scratch: Flat;
  private readonly factors = new Map<ClusterGroup, Cholesky>();

  /** `clusters` has each cluster's group, in the order of the data. */
  constructor(
    readonly data: { design: Flat; starts: number[] },
    private readonly clusters: ClusterGroup[],
    private readonly means: Float64Array,
    private readonly outcome: Outcome,
    private readonly working: CellWorking,
    private components: Components,
  ) {
    this.width = data.design.length / means.length + 1;
    this.products = zeros(this.width ** 2);
    this.rows = zeros(means.length * this.width);
    this.scratch = zeros(this.width * clusters.reduce((most, { periods }) => Math.max(most, periods.length), 0));
  }

  get alpha(): number {
    return this.components.icc;
  }

  moveTo(coefficients: Float64Array): boolean {
    const { rows, width, outcome, means } = this;
    const [{ design }, columns] = [this.data, width - 1];
    for (let i = 0; i < means.length; i++) {
      let predictor = 0;
      for (let a = 0; a < columns; a++) predictor += design[i * columns + a] * coefficients[a];
      if (!outcome.moveTo(predictor)) return false;
      for (let a = 0; a < columns; a++) rows[i * width + a] = (design[i * columns + a] * outcome.slope) / outcome.sd;
      rows[i * width + columns] = (means[i] - outcome.mean) / outcome.sd;
    }
    return true;
  }

  /** Moments over all pairs of people, as in GEEFIT, but kept within the range that a plan allows. */
  *estimateCorrelation(): Steps<boolean> {
    const { working, components, width } = this;
    if (working === "known") return true;
    const longest = this.clusters.reduce(
      (most, { periods }) => Math.max(most, periods[periods.length - 1] - periods[0]),
      0,
    );
    // For each lag, weighted sums of the products of residuals, of the part of them that is a person's own, and of 1.
    const [products, own, pairs] = [zeros(longest + 1), zeros(longest + 1), zeros(longest + 1)];
    for (const [cluster, { periods, sizes }] of this.clusters.entries()) {
      const first = (this.data.starts[cluster] + 1) * width - 1;
      for (let j = 0; j < periods.length; j++) {
        for (let k = 0; k <= j; k++) {
          const [lag, weight] = [periods[j] - periods[k], (j === k ? 1 : 2) * sizes[j] * sizes[k]];
          const place = working === "exchangeable" ? 0 : working === "nested" ? Math.min(lag, 1) : lag;
          products[place] +=
            (weight * this.rows[first + j * width] * this.rows[first + k * width]) / components.variance;
          own[place] += (weight * personCorrelation(components, lag)) / Math.sqrt(sizes[j] * sizes[k]);
          pairs[place] += weight;
        }
      }
      if (cluster % 256 === 255) yield;
    }
    const icc = clamp((products[0] - own[0]) / (pairs[0] - own[0]) || 0, 0, HIGHEST_ICC);
    const lag = pairs.findIndex((count, place) => place > 0 && count > 0);
    const cac =
      lag > 0 && icc > 0 ? clamp((products[lag] - (1 - icc) * own[lag]) / (pairs[lag] * icc), 0, 1) ** (1 / lag) : 1;
    this.components = { ...components, icc, cac, correlation: working === "decay" ? working : "nested" };
    this.factors.clear();
    return true;
  }

  weigh(cluster: number): void {
    const { width, products, scratch } = this;
    const group = this.clusters[cluster];
    const [start, count] = [this.data.starts[cluster], group.periods.length];
    const factor = remembered(this.factors, group, () => Cholesky.of(meanCovariance(this.components, group)));
    factor.whiten(this.rows.subarray(start * width, (start + count) * width), width, scratch);
    products.fill(0);
    for (let j = 0; j < count; j++) addOuter(products, scratch.subarray(j * width, (j + 1) * width), 1);
  }
}
