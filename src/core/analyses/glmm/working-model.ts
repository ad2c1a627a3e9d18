// The linear mixed model that a planned GLMM is close to: each cell's η is seen with an error of variance 1/weight.
// The weights depend on a cluster's own effect, so each kind of cluster appears at a low, a middle and a high one.
// The symbols are those of random-effects.ts, with M = (X′PX)⁻¹ and c the contrast.
import { NoSolutionError } from "../../errors";
import { addScaled, dot, repeated, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { THREE_POINTS } from "../../numerics/quadrature";
import type { Steps } from "../../steps";
import type { Expansion } from "./families";
import { type Effect, type GlmmCell, type GlmmModel, type Layout, addColumn, columnDot, glmmLayout } from "./layout";
import { RandomEffects, type Traces } from "./random-effects";

export interface PlannedCell extends GlmmCell {
  size: number;
  /** η at random effects of 0, with the true effect of treatment. */
  predictor: number;
}

export interface GlmmPlan extends Pick<GlmmModel, "family" | "contrast"> {
  /** Clusters that are alike. A count need not be whole. */
  groups: { count: number; cells: PlannedCell[] }[];
  clusterSd: number;
  /** Left out, there is no such effect in the trial or in its analysis. At 0 it is still fitted. */
  periodSd?: number;
}

/** A number for each of the two variances. */
export interface Pair {
  cluster: number;
  period: number;
}

export class WorkingResponse {
  // The first five describe generalised least squares with the variances last given to `assume`.
  /** c′Mc */
  variance: number = NaN;
  traces!: Traces;
  /** Mc */
  private solved!: Float64Array;
  /** g = PXMc: what each cell's η counts for in the estimate. */
  private readonly influence: Float64Array;
  private readonly information: Cholesky;
  private readonly effects: RandomEffects;
  private readonly expansion: Expansion;
  /** How many clusters a cluster stands for, and the same by cell. */
  private readonly counts: Float64Array;
  private readonly cellCounts: Float64Array;
  private readonly vector: Float64Array;
  private readonly pull: Float64Array;
  private readonly shared: Record<Effect, Float64Array>;

  static *of({ family, contrast, groups, clusterSd }: GlmmPlan): Steps<WorkingResponse> {
    const kinds = groups.flatMap(({ count, cells }) =>
      THREE_POINTS.map(({ z, weight }) => ({ cells, count: count * weight, level: z * clusterSd })),
    );
    const clusters = kinds.map(({ cells }) => cells);
    return new WorkingResponse(yield* glmmLayout({ family, contrast, clusters, effects: [] }), kinds);
  }

  private constructor(
    readonly layout: Layout,
    kinds: { cells: PlannedCell[]; count: number; level: number }[],
  ) {
    const room = (): Float64Array => zeros(layout.periodOfCell.length);
    const predictors = kinds.flatMap(({ cells, level }) => cells.map(({ predictor }) => predictor + level));
    const sizes = Float64Array.from(kinds.flatMap(({ cells }) => cells.map(({ size }) => size)));
    this.expansion = {
      predictors: Float64Array.from(predictors),
      residuals: room(),
      weights: room(),
      weightSlopes: room(),
    };
    layout.family.expand({ events: room(), sizes }, this.expansion);
    this.counts = Float64Array.from(kinds, ({ count }) => count);
    this.cellCounts = Float64Array.from(kinds.flatMap(({ cells, count }) => repeated(cells.length, count)));
    this.effects = new RandomEffects(layout, this.expansion.weights);
    this.information = new Cholesky(layout.columns.length);
    this.influence = room();
    this.vector = room();
    this.pull = room();
    this.shared = { cluster: room(), period: room(), treatment: room() };
  }

  /** a′b over the whole trial. */
  private total(a: Float64Array, b: Float64Array): number {
    const { cellCounts } = this;
    let total = 0;
    for (let cell = 0; cell < a.length; cell++) total += cellCounts[cell] * a[cell] * b[cell];
    return total;
  }

  /** vector = P × vector, for all the clusters that each one stands for. */
  private weighAll(vector: Float64Array): Float64Array {
    const { cellCounts } = this;
    this.effects.weigh(vector);
    for (let cell = 0; cell < vector.length; cell++) vector[cell] *= cellCounts[cell];
    return vector;
  }

  /** out = X × coefficients */
  private predict(coefficients: Float64Array, out: Float64Array): Float64Array {
    out.fill(0);
    for (let j = 0; j < coefficients.length; j++) addColumn(out, this.layout.columns[j], coefficients[j]);
    return out;
  }

  assume({ cluster, period }: Pair): void {
    const { columns, contrast } = this.layout;
    const products = zeros(columns.length ** 2);
    this.effects.factor({ cluster, period, treatment: 0 });
    for (let j = 0; j < columns.length; j++) {
      const weighed = this.weighAll(addColumn(this.vector.fill(0), columns[j], 1));
      for (let k = 0; k <= j; k++) products[j * columns.length + k] = columnDot(columns[k], weighed);
    }
    this.information.factor(products, INFORMATION_TOLERANCE);
    const variance = this.information.inverseForm(contrast);
    if (variance === undefined)
      throw new NoSolutionError("The effect is confounded with the model's other terms, so it cannot be estimated.");
    this.variance = variance;
    this.solved = this.information.solve(contrast);
    this.effects.weigh(this.predict(this.solved, this.influence));
    this.traces = this.effects.traces(this.counts);
  }

  /** vector′Kⱼvector for each variance j. */
  private squares(vector: Float64Array): Pair {
    this.effects.shareOut(vector, this.shared);
    return { cluster: this.total(vector, this.shared.cluster), period: this.total(vector, this.shared.period) };
  }

  /** How much the estimate's real variance grows with each true variance, while the assumed ones stay. */
  sensitivity(): Pair {
    return this.squares(this.influence);
  }

  /** tr(MX′PKⱼPX): the part of tr(PKⱼ) that the coefficients use up, and that maximum likelihood does not allow for. */
  usedUp(): Pair {
    const { size } = this.information;
    const used = { cluster: 0, period: 0 };
    for (let j = 0; j < size; j++) {
      const direction = this.information.backSubstitute(vectorOf(size, (k) => Number(k === j)));
      const { cluster, period } = this.squares(this.effects.weigh(this.predict(direction, this.vector)));
      used.cluster += cluster;
      used.period += period;
    }
    return used;
  }

  /** tr(PKPK), where K mixes the two Kⱼ. */
  pairedTrace({ cluster, period }: Pair): number {
    const { paired } = this.traces;
    return (
      cluster ** 2 * paired.cluster.cluster +
      2 * cluster * period * paired.cluster.period +
      period ** 2 * paired.period.period
    );
  }

  /**
   * What the Hessian adds to c′Mc because this mixture of the variances is estimated: the variance of the estimate's
   * slope in that direction, over the information on it.
   */
  addedByEstimating(mixture: Pair): number {
    const { shared, pull, vector } = this;
    this.effects.shareOut(this.influence, shared);
    pull.fill(0);
    addScaled(pull, shared.cluster, mixture.cluster);
    addScaled(pull, shared.period, mixture.period);
    vector.set(pull);
    this.weighAll(vector);
    const { columns } = this.layout;
    const explained = this.information.whiten(vectorOf(columns.length, (j) => columnDot(columns[j], vector)));
    return (2 * (dot(pull, vector) - dot(explained, explained))) / this.pairedTrace(mixture);
  }

  /** The slope of c′Mc on the estimate, through the weights: where the estimate errs by 1, η errs by XMc/c′Mc. */
  varianceSlope(): number {
    const { influence, cellCounts } = this;
    const { weights, weightSlopes } = this.expansion;
    const errors = this.predict(this.solved, this.vector);
    let slope = 0;
    for (let cell = 0; cell < errors.length; cell++)
      if (weights[cell] > 0)
        slope -= cellCounts[cell] * (influence[cell] / weights[cell]) ** 2 * weightSlopes[cell] * errors[cell];
    return slope / this.variance;
  }

  /**
   * The information differs between trials, with their clusters' effects. To second order in that scatter, these are
   * the share by which the mean of c′Mc rises, and its coefficient of variation.
   */
  scatter(): { rise: number; cv: number } {
    const { columns, periodOfCell, clusterOfPeriod, clusterCount } = this.layout;
    // Each cluster's part of X′g.
    const parts = tabulate(clusterCount, () => zeros(columns.length));
    for (const [j, { cells, values }] of columns.entries())
      for (const [i, cell] of cells.entries())
        parts[clusterOfPeriod[periodOfCell[cell]]][j] += values[i] * this.influence[cell];
    let rise = 0;
    let squares = 0;
    for (const [cluster, part] of parts.entries()) {
      const first = cluster - (cluster % THREE_POINTS.length);
      const deviation = part.slice();
      THREE_POINTS.forEach(({ weight }, i) => addScaled(deviation, parts[first + i], -weight));
      rise += this.counts[cluster] * dot(deviation, this.information.solve(deviation));
      squares += this.counts[cluster] * dot(deviation, this.solved) ** 2;
    }
    return { rise: rise / this.variance, cv: Math.sqrt(squares) / this.variance };
  }
}
