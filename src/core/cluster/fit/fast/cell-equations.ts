// A faster form of gee/equations.ts for a cluster trial. People in one cluster-period share a row of X, so the
// estimating equations need only the mean of each such cell.
import type { Equations } from "../../../analyses/gee/equations";
import { workspaceFor } from "../../../analyses/mixed/workspace";
import { clamp, zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import type { MeanCursor } from "../../../outcomes/links";
import { Meter } from "../../../progress";
import type { Steps } from "../../../steps";
import { meanCovariance, personCorrelation } from "../../components";
import type { ClusterGroup, Components } from "../../trial";

/** The form of the cluster's correlation that is to be estimated. With `known`, it is taken from `components`. */
export type CellWorking = "exchangeable" | "nested" | "decay" | "known";

const HIGHEST_ICC = 0.999;

/** The distinct rows of X, of which a trial has few. `rowsOf` gives the row of each of a group's cells. */
export interface CellRows {
  design: Flat;
  columns: number;
  rowsOf(group: ClusterGroup): number[];
}

/** The dispersion and a person's own correlation are taken from `components`, since cell means say little of either. */
export class CellEquations implements Equations {
  readonly width: number;
  readonly products: Flat;
  readonly data: { design: Flat; starts: number[] };
  readonly dispersion: number = 1;
  readonly meter = new Meter();
  /** For each row of X: the mean, its SD, and its derivative in SDs. */
  private readonly fitted: Float64Array;
  private readonly sds: Float64Array;
  private readonly slopes: Float64Array;
  private readonly groupOf: ClusterGroup[] = [];
  /** The group whose information is in `products`, with V⁻¹ × its derivatives, column after column. */
  private weighedGroup?: ClusterGroup;
  private readonly weights: Flat;
  private readonly residuals: Float64Array;

  /** `means` has every cluster's cells in turn. */
  constructor(
    private readonly rows: CellRows,
    groups: ClusterGroup[],
    private readonly means: Float64Array,
    private readonly outcome: MeanCursor,
    public working: CellWorking,
    private components: Components,
  ) {
    const [{ design, columns }, starts] = [rows, [0]];
    let longest = 0;
    for (const group of groups) {
      longest = Math.max(longest, group.periods.length);
      for (let i = 0; i < group.count; i++) {
        this.groupOf.push(group);
        starts.push(starts[starts.length - 1] + group.periods.length);
      }
    }
    [this.data, this.width] = [{ design, starts }, columns + 1];
    this.products = zeros(this.width ** 2);
    const count = design.length / columns;
    [this.fitted, this.sds, this.slopes] = [zeros(count), zeros(count), zeros(count)];
    [this.weights, this.residuals] = [zeros(longest * columns), zeros(longest)];
  }

  get alpha(): number {
    return this.components.icc;
  }

  moveTo(coefficients: Float64Array): boolean {
    const { outcome, fitted, sds, slopes } = this;
    const { design, columns } = this.rows;
    this.weighedGroup = undefined;
    for (let i = 0; i < fitted.length; i++) {
      let predictor = 0;
      for (let a = 0; a < columns; a++) predictor += design[i * columns + a] * coefficients[a];
      if (!outcome.moveTo(predictor)) return false;
      fitted[i] = outcome.mean;
      sds[i] = outcome.sd;
      slopes[i] = outcome.slope / outcome.sd;
    }
    return true;
  }

  /** Each cell's mean less its fitted mean, in SDs of one outcome. */
  private residualsOf(cluster: number): Float64Array {
    const { residuals, means, fitted, sds } = this;
    const rows = this.rows.rowsOf(this.groupOf[cluster]);
    for (let j = 0, at = this.data.starts[cluster]; j < rows.length; j++, at++)
      residuals[j] = (means[at] - fitted[rows[j]]) / sds[rows[j]];
    return residuals;
  }

  /** Moments over all pairs of people, as in GEEFIT, but kept within the range that a plan allows. */
  *estimateCorrelation(): Steps<boolean> {
    const { working, components, groupOf } = this;
    if (working === "known") return true;
    const longest = groupOf.reduce((most, { periods }) => Math.max(most, periods[periods.length - 1] - periods[0]), 0);
    // For each lag, the sum of residual products, the part of it due to pairs that are one person, and the pairs.
    const [products, samePerson, pairs] = [zeros(longest + 1), zeros(longest + 1), zeros(longest + 1)];
    const lastLag = working === "exchangeable" ? 0 : working === "nested" ? 1 : longest;
    for (let cluster = 0; cluster < groupOf.length; cluster++) {
      const { periods, sizes } = groupOf[cluster];
      const residuals = this.residualsOf(cluster);
      for (let j = 0; j < periods.length; j++) {
        for (let k = 0; k <= j; k++) {
          const lag = periods[j] - periods[k];
          const weight = (j === k ? 1 : 2) * sizes[j] * sizes[k];
          const place = Math.min(lag, lastLag);
          products[place] += (weight * residuals[j] * residuals[k]) / components.variance;
          samePerson[place] += (weight * personCorrelation(components, lag)) / Math.sqrt(sizes[j] * sizes[k]);
          pairs[place] += weight;
        }
      }
      if (this.meter.isDue(5 * periods.length * periods.length)) yield;
    }
    const icc = clamp((products[0] - samePerson[0]) / (pairs[0] - samePerson[0]) || 0, 0, HIGHEST_ICC);
    const lag = pairs.findIndex((count, place) => place > 0 && count > 0);
    const cac =
      lag > 0 && icc > 0
        ? clamp((products[lag] - (1 - icc) * samePerson[lag]) / (pairs[lag] * icc), 0, 1) ** (1 / lag)
        : 1;
    this.components = { ...components, icc, cac, correlation: working === "decay" ? working : "nested" };
    this.weighedGroup = undefined;
    return true;
  }

  /** A group's clusters are weighed one after another, so their shared information is calculated once. */
  private weighGroup(group: ClusterGroup): void {
    const { products, weights, slopes, width } = this;
    const { design, columns } = this.rows;
    const rows = this.rows.rowsOf(group);
    const cells = rows.length;
    const { factor } = workspaceFor(cells);
    factor.factor(meanCovariance(this.components, group));
    for (let a = 0; a < columns; a++)
      for (let j = 0; j < cells; j++) weights[a * cells + j] = design[rows[j] * columns + a] * slopes[rows[j]];
    factor.solveEach(weights, columns);
    for (let i = 0; i < products.length; i++) products[i] = 0;
    for (let a = 0; a < columns; a++) {
      for (let j = 0; j < cells; j++) {
        const own = design[rows[j] * columns + a] * slopes[rows[j]];
        if (own !== 0) for (let b = 0; b <= a; b++) products[a * width + b] += own * weights[b * cells + j];
      }
    }
    this.weighedGroup = group;
  }

  weigh(cluster: number): void {
    const { products, weights, width } = this;
    const group = this.groupOf[cluster];
    if (group !== this.weighedGroup) this.weighGroup(group);
    const residuals = this.residualsOf(cluster);
    for (let a = 0, at = 0; a < width - 1; a++) {
      let score = 0;
      for (let j = 0; j < group.periods.length; j++) score += weights[at++] * residuals[j];
      products[(width - 1) * width + a] = score;
    }
  }
}
