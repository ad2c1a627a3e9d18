// Laplace's approximation to minus the log-likelihood, and its derivatives. The symbols are those of random-effects.ts.
//
// A point is the coefficients β, then the variances. With η at the mode of the random effects and r the residuals there,
// the value is −Σ log f(events | η) + r′Kr/2 + log|I + KW|/2. Variances serve better than SDs, in which the slope at 0
// is always 0 and so cannot say whether to leave it.
import { addScaled, dot, extent, zeros } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import type { Expansion, Totals } from "./families";
import { type Effect, type Layout, addColumn, columnDot } from "./layout";
import { type ByEffect, RandomEffects, type Traces } from "./random-effects";

/** After a Newton step this small in every η, the mode is right to about its square. */
const LAST_STEP = 3e-6;
const LONGEST_FULL_STEP = 0.7;
const MOST_STEPS = 200;

export interface Curvatures {
  observed: Flat;
  expected: Flat;
}

export class Laplace {
  readonly size: number;
  readonly expansion: Expansion;
  private readonly effects: RandomEffects;
  private readonly meter: Meter = new Meter();
  /** Of one pass through the cells. */
  private readonly work: number;
  /** Xβ */
  private readonly fixed: Float64Array;
  /** The residuals that the last Newton step predicted. For these, η − Xβ = Kr holds exactly. */
  private readonly residuals: Float64Array;
  /** Kⱼr, which is to variance j what a column of X is to its coefficient. */
  private readonly pulls: Record<Effect, Float64Array>;
  private readonly vector: Float64Array;
  private readonly smoothed: Float64Array;
  private traces!: Traces;

  constructor(
    readonly layout: Layout,
    private readonly totals: Totals,
  ) {
    const cells = layout.periodOfCell.length;
    const room = (): Float64Array => zeros(cells);
    this.size = layout.columns.length + layout.effects.length;
    this.work = cells * (50 + layout.columns.length);
    this.fixed = room();
    this.residuals = room();
    this.pulls = { cluster: room(), period: room(), treatment: room() };
    this.vector = room();
    this.smoothed = room();
    this.expansion = { predictors: room(), residuals: room(), weights: room(), weightSlopes: room() };
    this.effects = new RandomEffects(layout, this.expansion.weights);
    for (let cell = 0; cell < cells; cell++)
      this.expansion.predictors[cell] = layout.family.start(totals.events[cell], totals.sizes[cell]);
    layout.family.expand(totals, this.expansion);
  }

  private setPoint(point: Float64Array): ByEffect {
    const { columns, effects } = this.layout;
    this.fixed.fill(0);
    for (let j = 0; j < columns.length; j++) addColumn(this.fixed, columns[j], point[j]);
    const variances = { cluster: 0, period: 0, treatment: 0 };
    for (let j = 0; j < effects.length; j++) variances[effects[j]] = point[columns.length + j];
    this.effects.factor(variances);
    return variances;
  }

  /** Leaves Newton's step for η in `smoothed`, and returns its largest entry. */
  private stepToMode(): number {
    const { fixed, vector, smoothed } = this;
    const { predictors, residuals, weights } = this.expansion;
    for (let cell = 0; cell < fixed.length; cell++)
      vector[cell] = residuals[cell] + weights[cell] * (predictors[cell] - fixed[cell]);
    this.effects.smooth(vector, smoothed);
    let largest = 0;
    for (let cell = 0; cell < fixed.length; cell++) {
      smoothed[cell] += fixed[cell] - predictors[cell];
      this.residuals[cell] = residuals[cell] - weights[cell] * smoothed[cell];
      largest = Math.max(largest, Math.abs(smoothed[cell]));
    }
    return largest;
  }

  /** Finds the mode, starting from the last one. The other methods then describe this point, unless it returns false. */
  *moveTo(point: Float64Array): Steps<boolean> {
    const { expansion, smoothed } = this;
    const variances = this.setPoint(point);
    for (let step = 0; step < MOST_STEPS; step++) {
      const largest = this.stepToMode();
      if (!Number.isFinite(largest)) return false;
      // A weight changes by a factor of at most exp|Δη|, so a step that is shortened like this cannot overshoot.
      const length = largest < LONGEST_FULL_STEP ? 1 : Math.log1p(largest) / largest;
      addScaled(expansion.predictors, smoothed, length);
      this.layout.family.expand(this.totals, expansion);
      this.effects.factor(variances);
      if (this.meter.isDue(this.work)) yield;
      if (largest < LAST_STEP) return true;
    }
    return false;
  }

  /** In place of `moveTo`, at first: the linear mixed model for each cell's own η, in which there is no mode to find. */
  approximateAt(point: Float64Array): void {
    this.setPoint(point);
    this.stepToMode();
    this.expansion.weightSlopes.fill(0);
  }

  /** Without the family's constants. */
  value(): number {
    const { fixed, residuals } = this;
    const { predictors } = this.expansion;
    const { events, sizes } = this.totals;
    const { family } = this.layout;
    let total = this.effects.logDeterminant() / 2;
    for (let cell = 0; cell < fixed.length; cell++) {
      const penalty = (residuals[cell] * (predictors[cell] - fixed[cell])) / 2;
      total += penalty - family.kernel(events[cell], sizes[cell], predictors[cell]);
    }
    return total;
  }

  /**
   * Exact. The mode moves with the point, and the determinant with the weights at the mode, which gives the term
   * q = (I − WS)(diag S × weight slopes)/2. The gradient is X′(q − r) for β, and (Kⱼr)′(q − r/2) + tr(PKⱼ)/2 for variance j.
   */
  gradient(): Float64Array {
    const { vector, residuals, pulls } = this;
    const { columns, effects } = this.layout;
    const { weightSlopes } = this.expansion;
    const gradient = zeros(this.size);
    this.effects.cellVariances(vector);
    for (let cell = 0; cell < vector.length; cell++) vector[cell] *= weightSlopes[cell] / 2;
    this.effects.project(vector);
    this.effects.shareOut(residuals, pulls);
    this.traces = this.effects.traces();
    addScaled(vector, residuals, -0.5);
    for (let j = 0; j < effects.length; j++)
      gradient[columns.length + j] = dot(pulls[effects[j]], vector) + this.traces.single[effects[j]] / 2;
    addScaled(vector, residuals, -0.5);
    for (let j = 0; j < columns.length; j++) gradient[j] = columnDot(columns[j], vector);
    return gradient;
  }

  /**
   * After `gradient`: the lower triangles of two stand-ins for the Hessian, those of a linear mixed model with these
   * weights. The observed one is the closer near the minimum; the expected one never curves down.
   */
  *curvatures(): Steps<Curvatures> {
    const { size, vector, pulls } = this;
    const { columns, effects } = this.layout;
    const first = columns.length;
    const observed = zeros(size * size);
    const expected = zeros(size * size);
    for (let j = 0; j < size; j++) {
      if (j < first) addColumn(vector.fill(0), columns[j], 1);
      else vector.set(pulls[effects[j - first]]);
      this.effects.weigh(vector);
      for (let k = 0; k <= j; k++) {
        const at = j * size + k;
        const product = k < first ? columnDot(columns[k], vector) : dot(pulls[effects[k - first]], vector);
        const trace = k < first ? 0 : this.traces.paired[effects[j - first]][effects[k - first]] / 2;
        observed[at] = product - trace;
        expected[at] = j < first ? product : trace;
      }
      if (this.meter.isDue(this.work)) yield;
    }
    return { observed, expected };
  }

  /** The most that a step in β changes any cell's Xβ. */
  largestChange(step: Float64Array): number {
    const { columns } = this.layout;
    this.vector.fill(0);
    for (let j = 0; j < columns.length; j++) addColumn(this.vector, columns[j], step[j]);
    const [low, high] = extent(this.vector);
    return Math.max(-low, high);
  }
}
