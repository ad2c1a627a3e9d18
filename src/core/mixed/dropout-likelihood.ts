// People who share a schedule and only ever drop out. Row j of L⁻¹, where LL′ = W, then whitens everyone's visit j,
// so one factorisation serves every pattern (docs/methods.md).
import { sum, tabulate, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import type { Flat } from "../numerics/flat-matrix";
import { rowProducts } from "../numerics/panels";
import { Meter, QUICK_WORK } from "../progress";
import type { Steps } from "../steps";
import type { Occasions } from "./data";
import type { Profile } from "./likelihood";
import { ProfiledDeviance, quickMinimum } from "./quick-fit";
import type { Points } from "./search";
import type { Structure } from "./structure";

/** People are pooled into cross-products, about rows³ / 6 for each pair of columns, while there are at most so many. */
const MOST_POOLED = 5e5;

/** The people with one X. Its columns of zeros are left out, and so are the zeros that begin and end the others. */
export class DesignGroup {
  readonly columns: number[] = [];
  readonly firsts: number[] = [];
  readonly lasts: number[] = [];
  /** Those columns, end to end. */
  readonly values: Flat;
  /** By last row, and once all are added, by every row that they reach: how many people there are. */
  readonly counts: Float64Array;
  /** Likewise the sums of their outcomes up to that row, as a packed triangle; for one person, just the outcomes. */
  readonly sums: Float64Array;
  isInSample: boolean = false;

  constructor(
    design: Flat,
    rows: number,
    readonly isShared: boolean,
  ) {
    const width = design.length / rows;
    for (let a = 0; a < width; a++) {
      let [first, last] = [0, rows - 1];
      while (first < rows && design[first * width + a] === 0) first++;
      if (first === rows) continue;
      while (design[last * width + a] === 0) last--;
      this.columns.push(a);
      this.firsts.push(first);
      this.lasts.push(last);
    }
    this.values = zeros(this.columns.length * rows);
    this.columns.forEach((a, c) => {
      for (let j = 0; j < rows; j++) this.values[c * rows + j] = design[j * width + a];
    });
    [this.counts, this.sums] = [zeros(rows), zeros(isShared ? triangle(rows) : rows)];
  }

  empty(): void {
    this.counts.fill(0);
    this.sums.fill(0);
    this.isInSample = false;
  }
}

function triangle(rows: number): number {
  return (rows * (rows + 1)) >> 1;
}

function tetrahedron(rows: number): number {
  return (((triangle(rows) * (rows + 2)) | 0) / 3) | 0;
}

/** Whether this many people, each with an X of their own, are better pooled than taken one by one. */
export function poolsDesigns(people: number, rows: number, columns: number): boolean {
  return 8 * people > rows * (columns + 1) && triangle(columns + 1) * tetrahedron(rows) <= MOST_POOLED;
}

/** Fits one sample after another by REML. A row is a visit, or within people the change to one. */
export class DropoutLikelihood {
  private readonly deviance: ProfiledDeviance;
  private readonly meter = new Meter();
  private readonly occasions: Occasions;
  private readonly factor: Cholesky;
  private readonly covariance: Flat;
  private readonly whitener: Flat;
  private readonly whitened: Float64Array;
  /** By last row, and once all are added, by every row that they reach: how many people there are. */
  private readonly present: Float64Array;
  /** Likewise the sums of aᵢbₖ + aₖbᵢ, for k ≤ i ≤ that row: one list for each pair of columns of [X y], or for y alone. */
  private readonly pooled: Float64Array;
  private readonly pairs: number;
  private readonly pairTotals: Float64Array;
  /** What each of those sums is multiplied by. */
  private readonly pairWeights: Float64Array;
  private readonly joint: Float64Array[];
  /** Where nothing is pooled. */
  private outcomes: Float64Array[] = [];
  private groups: DesignGroup[] = [];

  /** `withDesigns` pools the X of those who come alone, as well as their outcomes. */
  constructor(
    times: number[],
    private readonly rows: number,
    columns: number,
    withDesigns: boolean,
  ) {
    this.deviance = new ProfiledDeviance(columns + 1, "REML");
    this.occasions = { times, treatment: [], sizes: [] };
    this.factor = new Cholesky(rows);
    [this.covariance, this.whitener] = [zeros(rows * rows), zeros(rows * rows)];
    [this.whitened, this.present] = [zeros(columns), zeros(rows)];
    const pairs = (this.pairs = withDesigns ? triangle(columns + 1) : Number(tetrahedron(rows) <= MOST_POOLED));
    [this.pooled, this.pairTotals] = [zeros(pairs * tetrahedron(rows)), zeros(pairs)];
    this.pairWeights = zeros(pairs && tetrahedron(rows));
    this.joint = tabulate(pairs > 1 ? columns : 0, () => zeros(rows));
  }

  /** Begins a new sample. */
  clear(): void {
    for (const group of this.groups) if (group.isShared) group.empty();
    this.pooled.fill(0);
    this.present.fill(0);
    [this.groups, this.outcomes] = [[], []];
  }

  /** A person with the first `seen` of these outcomes. */
  addToGroup(group: DesignGroup, outcome: Float64Array, seen: number): void {
    const { counts, sums, isShared } = group;
    if (!group.isInSample) this.groups.push(group);
    group.isInSample = true;
    counts[seen - 1]++;
    this.present[seen - 1]++;
    const { pooled, pairs } = this;
    const first = isShared ? triangle(seen - 1) : 0;
    for (let j = 0, at = pooled.length - this.pairWeights.length + tetrahedron(seen - 1); j < seen; j++) {
      const own = outcome[j];
      sums[first + j] += own;
      if (pairs > 0) for (let k = 0; k <= j; k++) pooled[at++] += 2 * own * outcome[k];
    }
    if (pairs === 0) this.outcomes.push(outcome.slice(0, seen));
  }

  /** The same, with an X of their own that has every row. */
  addAlone(design: Flat, outcome: Float64Array, seen: number): void {
    const { joint } = this;
    const columns = joint.length;
    if (columns === 0) return this.addToGroup(new DesignGroup(design, this.rows, false), outcome, seen);
    this.present[seen - 1]++;
    for (let a = 0; a < columns; a++) for (let j = 0; j < seen; j++) joint[a][j] = design[j * columns + a];
    for (let a = 0, pair = 0; a <= columns; a++)
      for (let b = 0; b <= a; b++)
        this.pool(pair++, a < columns ? joint[a] : outcome, b < columns ? joint[b] : outcome, seen);
  }

  private pool(pair: number, a: Float64Array, b: Float64Array, seen: number): void {
    const { pooled } = this;
    for (let i = 0, at = pair * this.pairWeights.length + tetrahedron(seen - 1); i < seen; i++) {
      const one = a[i];
      const other = b[i];
      for (let k = 0; k <= i; k++) pooled[at++] += one * b[k] + other * a[k];
    }
  }

  /** Whoever reaches a row has reached all before it. Returns the number of observations. */
  private accumulate(): number {
    const { rows, present, pooled } = this;
    for (let j = rows - 1; j > 0; j--) {
      present[j - 1] += present[j];
      const length = triangle(j);
      for (const { counts, sums, isShared } of this.groups) {
        counts[j - 1] += counts[j];
        if (isShared) for (let at = length - j; at < length; at++) sums[at] += sums[at + j];
      }
      for (let first = tetrahedron(j - 1); first < pooled.length; first += this.pairWeights.length)
        for (let at = first; at < first + length; at++) pooled[at] += pooled[at + length];
    }
    return sum(present);
  }

  /** Call once for a sample. Gives nothing where the general fitter must decide. */
  *fit(structure: Structure, starts?: Points): Steps<(Profile & { points: Points }) | undefined> {
    const { deviance } = this;
    deviance.reset(this.accumulate(), 0);
    const side = this.rows + deviance.width;
    const isQuick = side * side * side * (1 + this.groups.length) + this.pooled.length < QUICK_WORK;
    const found = yield* quickMinimum(
      (own, parameters) => (isQuick ? this.evaluate(own, parameters) : this.evaluateInSteps(own, parameters)),
      structure,
      starts,
    );
    if (!found) return undefined;
    const { information, coefficients } = deviance.solution();
    return { information, coefficients, scale: deviance.scale, points: found.points };
  }

  private evaluate(structure: Structure, parameters: unknown): number {
    if (!this.begin(structure, parameters)) return Infinity;
    for (let g = 0; g < this.groups.length; g++) this.addGroup(this.groups[g]);
    for (let i = 0; i < this.outcomes.length; i++) this.addOutcome(this.outcomes[i]);
    return this.end();
  }

  private *evaluateInSteps(structure: Structure, parameters: unknown): Steps<number> {
    const { rows, meter } = this;
    if (!this.begin(structure, parameters)) return Infinity;
    if (meter.isDue(rows ** 3 + this.pooled.length)) yield;
    for (const group of this.groups) {
      this.addGroup(group);
      if (meter.isDue(rows * group.columns.length * (rows + group.columns.length))) yield;
    }
    for (const outcome of this.outcomes) {
      this.addOutcome(outcome);
      if (meter.isDue(rows * rows)) yield;
    }
    return this.end();
  }

  /** Returns whether W is positive definite. */
  private begin(structure: Structure, parameters: unknown): boolean {
    const { factor, covariance, occasions } = this;
    if (structure.unsplit) structure.unsplit(parameters, occasions.times, covariance);
    else structure.covariance(parameters, occasions, covariance);
    if (!factor.factor(covariance)) return false;
    factor.inverseFactor(this.whitener);
    const { products } = this.deviance;
    for (let i = 0; i < products.length; i++) products[i] = 0;
    return true;
  }

  private end(): number {
    if (this.pairs > 0) this.addPooled();
    return this.deviance.variablePart(this.logDeterminant());
  }

  /** Σ log |W| over people: each pivot counts once for everyone who reaches its row. */
  private logDeterminant(): number {
    const { rows, present, factor } = this;
    let total = 0;
    for (let j = 0; j < rows; j++) total += present[j] * Math.log(factor.lower[j * rows + j]);
    return 2 * total;
  }

  /** Adds X′W⁻¹X and X′W⁻¹y. */
  private addGroup({ columns, firsts, lasts, values, counts, sums, isShared }: DesignGroup): void {
    const { rows, whitener, whitened } = this;
    const { products, width } = this.deviance;
    const outcomeRow = (width - 1) * width;
    for (let j = 0, row = 0; j < rows && counts[j] > 0; j++, row += rows) {
      let total = 0;
      for (let k = 0, at = isShared ? triangle(j) : 0; k <= j; k++) total += whitener[row + k] * sums[at + k];
      for (let c = 0; c < columns.length; c++) {
        let value = 0;
        for (let k = firsts[c], last = Math.min(j, lasts[c]); k <= last; k++)
          value += whitener[row + k] * values[c * rows + k];
        whitened[c] = value;
        if (value === 0) continue;
        products[outcomeRow + columns[c]] += value * total;
        value *= counts[j];
        for (let d = 0, at = columns[c] * width; d <= c; d++) products[at + columns[d]] += value * whitened[d];
      }
    }
  }

  /** Adds y′W⁻¹y for one person. */
  private addOutcome(outcome: Float64Array): void {
    const { rows, whitener } = this;
    const { products } = this.deviance;
    for (let j = 0, row = 0; j < outcome.length; j++, row += rows) {
      let value = 0;
      for (let k = 0; k <= j; k++) value += whitener[row + k] * outcome[k];
      products[products.length - 1] += value * value;
    }
  }

  private addPooled(): void {
    const { rows, whitener, pooled, pairWeights } = this;
    const { products, width } = this.deviance;
    for (let j = 0, row = 0, at = 0; j < rows; j++, row += rows) {
      for (let i = 0; i <= j; i++) {
        const own = whitener[row + i];
        for (let k = 0; k < i; k++) pairWeights[at++] = own * whitener[row + k];
        pairWeights[at++] = 0.5 * own * own;
      }
    }
    const totals = rowProducts(pairWeights, 1, pooled, this.pairs, pairWeights.length, this.pairTotals);
    // Backwards, since the last pair is y with itself.
    for (let a = width - 1, pair = this.pairs - 1; pair >= 0; a--)
      for (let b = a; b >= 0 && pair >= 0; b--) products[a * width + b] += totals[pair--];
  }
}
