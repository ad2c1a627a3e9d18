// A faster form of ../likelihood.ts for people who share a schedule and only ever drop out. Whitening, which is
// multiplying by L⁻¹ where LL′ = W, makes a person's errors independent. Row j of L⁻¹ uses no later visit, so one
// factorisation serves everyone, whenever they leave (docs/methods.md).
import { sum, tabulate, zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { rowProducts } from "../../../numerics/panels";
import { Meter, QUICK_WORK } from "../../../progress";
import { type Steps, settled } from "../../../steps";
import { DesignGroup, triangle } from "./design-group";
import type { Profile } from "../likelihood";
import { LoosePeople } from "./loose-people";
import { ProfiledDeviance, type QuickDeviance, quickMinimum } from "./quick-fit";
import type { Points } from "../search";
import type { Structure } from "../structure";
import { Whitener } from "./whitener";

/** People are pooled into cross-products, about rows³ / 6 for each pair of columns, while there are at most so many. */
const MOST_POOLED = 5e5;

/** The entries in the triangles of 1, 2, … and `rows` rows together. */
function tetrahedron(rows: number): number {
  return (((triangle(rows) * (rows + 2)) | 0) / 3) | 0;
}

/** Whether this many people, each with an X of their own, are better pooled than taken one by one. */
export function poolsDesigns(people: number, rows: number, columns: number): boolean {
  return 8 * people > rows * (columns + 1) && triangle(columns + 1) * tetrahedron(rows) <= MOST_POOLED;
}

/** How X is kept: once for each group of people, pooled over people, or for each of them. */
export type Designs = "grouped" | "pooled" | "loose";

/** A mean for each group at each visit, or the same with one baseline for all. */
export type FreeMeans = "everywhere" | "after baseline";

/** Fits one sample after another by REML. A row is a visit, or within people the change to one. */
export class DropoutLikelihood {
  /** The deviance from all of [X y]. */
  private readonly withDesign: ProfiledDeviance;
  /** The deviance of y about its free means. It has the same minimum and needs no X, so the search uses it. */
  private readonly aboutMeans = new ProfiledDeviance(1, "REML");
  /** Whichever of the two is being evaluated. */
  private deviance: ProfiledDeviance;
  /** By row: the people who reach it, less the free means that are taken out. */
  private readonly dfByRow: Float64Array;
  private readonly meter = new Meter();
  private readonly whitener: Whitener;
  /** How many people end at each row. After `addToEarlierRows`, how many reach it. */
  private readonly peopleByRow: Float64Array;
  /** Those people's sums of aᵢbₖ + aₖbᵢ, for k ≤ i ≤ that row, for each pair of columns a, b of [X y], or y alone. */
  private readonly pooled: Float64Array;
  private readonly pairs: number;
  private readonly pairTotals: Float64Array;
  /** The products of entries of L⁻¹ that turn those sums into a′W⁻¹b. */
  private readonly pairWeights: Float64Array;
  private readonly designColumns: Float64Array[];
  private readonly loose: LoosePeople;
  private groups: DesignGroup[] = [];

  constructor(
    times: number[],
    private readonly rows: number,
    columns: number,
    private readonly designs: Designs,
    private readonly freeMeans?: FreeMeans,
  ) {
    this.deviance = this.withDesign = new ProfiledDeviance(columns + 1, "REML");
    this.whitener = new Whitener(times, rows);
    [this.peopleByRow, this.dfByRow] = [zeros(rows), zeros(rows)];
    const poolsOutcome = designs === "grouped" && tetrahedron(rows) <= MOST_POOLED;
    const pairs = designs === "pooled" ? triangle(columns + 1) : Number(poolsOutcome);
    this.pairs = pairs;
    this.loose = new LoosePeople(rows, designs === "loose" ? columns + 1 : 1);
    [this.pooled, this.pairTotals] = [zeros(pairs * tetrahedron(rows)), zeros(pairs)];
    this.pairWeights = zeros(pairs && tetrahedron(rows));
    this.designColumns = tabulate(pairs > 1 ? columns : 0, () => zeros(rows));
  }

  /** Begins a new sample. */
  clear(): void {
    for (const group of this.groups) group.empty();
    this.pooled.fill(0);
    this.peopleByRow.fill(0);
    this.groups = [];
    this.loose.batches.length = 0;
  }

  /** Adds a person who has the first `seen` outcomes, or a vector from NormalPool that stands for `count` people. */
  addToGroup(group: DesignGroup, outcome: Float64Array, seen: number, count: number = 1): void {
    const { counts, sums } = group;
    if (!group.isInSample) this.groups.push(group);
    group.isInSample = true;
    counts[seen - 1] += count;
    this.peopleByRow[seen - 1] += count;
    const { pooled, pairs } = this;
    const root = Math.sqrt(count);
    const first = triangle(seen - 1);
    for (let j = 0, at = pooled.length - this.pairWeights.length + tetrahedron(seen - 1); j < seen; j++) {
      const own = outcome[j];
      sums[first + j] += root * own;
      if (pairs > 0) for (let k = 0; k <= j; k++) pooled[at++] += 2 * own * outcome[k];
    }
    if (pairs === 0) this.loose.add(outcome, seen);
  }

  /** Adds a person with an X of their own. `design` has every row, even those that they missed. */
  addAlone(design: Flat, outcome: Float64Array, seen: number): void {
    const { designColumns } = this;
    const columns = designColumns.length;
    if (this.designs === "grouped") return this.addToGroup(new DesignGroup(design, this.rows), outcome, seen);
    this.peopleByRow[seen - 1]++;
    if (this.designs === "loose") return this.loose.add(outcome, seen, design);
    for (let a = 0; a < columns; a++) for (let j = 0; j < seen; j++) designColumns[a][j] = design[j * columns + a];
    for (let a = 0, pair = 0; a <= columns; a++)
      for (let b = 0; b <= a; b++)
        this.pool(pair++, a < columns ? designColumns[a] : outcome, b < columns ? designColumns[b] : outcome, seen);
  }

  private pool(pair: number, a: Float64Array, b: Float64Array, seen: number): void {
    const { pooled } = this;
    for (let i = 0, at = pair * this.pairWeights.length + tetrahedron(seen - 1); i < seen; i++) {
      const one = a[i];
      const other = b[i];
      for (let k = 0; k <= i; k++) pooled[at++] += one * b[k] + other * a[k];
    }
  }

  /** Whoever reaches a row has reached all before it. */
  private addToEarlierRows(): void {
    const { rows, peopleByRow, pooled } = this;
    for (let j = rows - 1; j > 0; j--) {
      peopleByRow[j - 1] += peopleByRow[j];
      const length = triangle(j);
      for (const { counts, sums } of this.groups) {
        counts[j - 1] += counts[j];
        for (let at = length - j; at < length; at++) sums[at] += sums[at + j];
      }
      for (let first = tetrahedron(j - 1); first < pooled.length; first += this.pairWeights.length)
        for (let at = first; at < first + length; at++) pooled[at] += pooled[at + length];
    }
  }

  /** Call once for a sample. Gives nothing where the general fitter must decide. */
  *fit(structure: Structure, starts?: Points): Steps<(Profile & { points: Points }) | undefined> {
    this.addToEarlierRows();
    let deviance = this.prepare(this.freeMeans ? this.aboutMeans : this.withDesign);
    const found = yield* quickMinimum(deviance, structure, starts);
    if (!found) return undefined;
    if (this.freeMeans) {
      deviance = this.prepare(this.withDesign);
      if ((yield* settled(deviance(structure, structure.parameters(found.point)))) === Infinity) return undefined;
    }
    const { information, coefficients } = this.withDesign.solution();
    return { information, coefficients, scale: this.withDesign.scale, points: found.points };
  }

  private prepare(deviance: ProfiledDeviance): QuickDeviance {
    const { rows, dfByRow, groups, loose } = this;
    this.deviance = deviance;
    dfByRow.set(this.peopleByRow);
    if (deviance === this.aboutMeans) {
      for (const { counts } of groups) for (let j = 0; j < rows; j++) if (counts[j] > 0) dfByRow[j]--;
      if (this.freeMeans === "after baseline") dfByRow[0] = this.peopleByRow[0] - 1;
    }
    deviance.reset(sum(dfByRow), 0);
    const work = (rows + deviance.width) ** 3 * (1 + groups.length) + this.pooled.length;
    return work + loose.batches.length * loose.work < QUICK_WORK
      ? (own, parameters) => this.evaluate(own, parameters)
      : (own, parameters) => this.evaluateInSteps(own, parameters);
  }

  private evaluate(structure: Structure, parameters: unknown): number {
    if (!this.setCovariance(structure, parameters)) return Infinity;
    if (this.deviance === this.aboutMeans) this.subtractMeans();
    else for (let g = 0; g < this.groups.length; g++) this.addGroup(this.groups[g]);
    for (const batch of this.loose.batches) this.loose.weigh(batch, this.whitener.rows, this.deviance.products);
    return this.deviance.variablePart(this.finishProducts());
  }

  private *evaluateInSteps(structure: Structure, parameters: unknown): Steps<number> {
    const { rows, meter } = this;
    if (!this.setCovariance(structure, parameters)) return Infinity;
    if (meter.isDue(rows ** 3 + this.pooled.length)) yield;
    if (this.deviance === this.aboutMeans) this.subtractMeans();
    for (const group of this.deviance === this.withDesign ? this.groups : []) {
      this.addGroup(group);
      if (meter.isDue(rows * group.columns.length * (rows + group.columns.length))) yield;
    }
    for (const batch of this.loose.batches) {
      this.loose.weigh(batch, this.whitener.rows, this.deviance.products);
      if (meter.isDue(this.loose.work)) yield;
    }
    return yield* this.deviance.variablePartInSteps(this.finishProducts());
  }

  /** Starts an evaluation. Returns whether W is positive definite. */
  private setCovariance(structure: Structure, parameters: unknown): boolean {
    if (!this.whitener.set(structure, parameters)) return false;
    const { products } = this.deviance;
    for (let i = 0; i < products.length; i++) products[i] = 0;
    return true;
  }

  /** Returns Σ log |W| over people: each pivot counts once for everyone who reaches its row. */
  private finishProducts(): number {
    if (this.pairs > 0) this.addPooled();
    const { rows, dfByRow } = this;
    let total = 0;
    for (let j = 0; j < rows; j++) total += dfByRow[j] * Math.log(this.whitener.rows[j * rows + j]);
    return -2 * total;
  }

  /** Whitened, each group still has a free mean at each row. Fitting it subtracts total² / count from y′W⁻¹y. */
  private subtractMeans(): void {
    const { rows, groups } = this;
    const whitener = this.whitener.rows;
    const firstFreeRow = Number(this.freeMeans === "after baseline");
    let squares = 0;
    let baseline = 0;
    for (let g = 0; g < groups.length; g++) {
      const { counts, sums } = groups[g];
      baseline += firstFreeRow * whitener[0] * sums[0];
      for (let j = firstFreeRow; j < rows && counts[j] > 0; j++) {
        let total = 0;
        for (let k = 0, at = triangle(j); k <= j; k++) total += whitener[j * rows + k] * sums[at + k];
        squares += (total * total) / counts[j];
      }
    }
    this.deviance.products[0] -= squares + (baseline * baseline) / this.peopleByRow[0];
  }

  /** Adds X′W⁻¹X and X′W⁻¹y. */
  private addGroup({ columns, values, counts, sums }: DesignGroup): void {
    const { rows } = this;
    const whitener = this.whitener.rows;
    const leftmost = columns.length > 0 ? columns[0] : null;
    const { products, width } = this.deviance;
    const outcomeRow = (width - 1) * width;
    for (let j = 0, row = 0; j < rows && counts[j] > 0; j++, row += rows) {
      let total = 0;
      for (let k = 0, at = triangle(j); k <= j; k++) total += whitener[row + k] * sums[at + k];
      const count = counts[j];
      for (let column = leftmost; column !== null; column = column.next) {
        const { place, start } = column;
        let value = 0;
        for (let k = column.first, last = Math.min(j, column.last); k <= last; k++)
          value += whitener[row + k] * values[start + k];
        column.whitened = value;
        if (value === 0) continue;
        products[outcomeRow + place] += value * total;
        value *= count;
        const at = Math.imul(place, width);
        for (let other = leftmost; other !== null && other.place <= place; other = other.next)
          products[at + other.place] += value * other.whitened;
      }
    }
  }

  private addPooled(): void {
    const { rows, pooled, pairWeights } = this;
    const whitener = this.whitener.rows;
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
