import { remembered, vectorOf, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, addOuter, symmetric } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { Block, MixedData, Occasions } from "./data";
import type { Structure } from "./structures";

export type Criterion = "REML" | "ML";

/** Arithmetic between pauses: about a millisecond. */
const SLICE = 5e5;

/** A block reduced to what its likelihood needs: matrices [X y], and vectors y with no X, as few as will do. */
interface Reduced {
  occasions: Occasions;
  clusters: number;
  rows: number;
  joint: Flat[];
  deviations: Flat[];
}

/** At most as many vectors as each has entries, with the same sum of outer products. */
function* fewer(vectors: Flat[]): Steps<Flat[]> {
  const size = vectors[0]?.length ?? 0;
  if (vectors.length <= size) return vectors;
  const gram = zeros(size * size);
  for (let i = 0; i < vectors.length; i++) {
    addOuter(gram, vectors[i], 1);
    if (i % Math.ceil(SLICE / size ** 2) === 0) yield;
  }
  return Cholesky.of(gram, 1e-13).columns();
}

function averageOf(outcomes: Float64Array[]): Float64Array {
  if (outcomes.length === 1) return outcomes[0];
  const average = zeros(outcomes[0].length);
  for (const outcome of outcomes) for (let j = 0; j < average.length; j++) average[j] += outcome[j] / outcomes.length;
  return average;
}

/** weight × [X, y − X·offset] */
function joined(design: Flat, outcome: Float64Array, offset: Float64Array, weight: number): Flat {
  const width = offset.length + 1;
  const joint = zeros(outcome.length * width);
  for (let j = 0; j < outcome.length; j++) {
    let residual = outcome[j];
    for (let a = 0; a < offset.length; a++) {
      joint[j * width + a] = weight * design[j * offset.length + a];
      residual -= design[j * offset.length + a] * offset[a];
    }
    joint[(j + 1) * width - 1] = weight * residual;
  }
  return joint;
}

function* reduce({ occasions, groups }: Block, offset: Float64Array): Steps<Reduced> {
  const rows = groups[0].outcomes[0].length;
  const [joint, deviations]: Flat[][] = [[], []];
  let clusters = 0;
  for (const { design, outcomes } of groups) {
    const average = averageOf(outcomes);
    if (outcomes.length > 1)
      for (const outcome of outcomes) deviations.push(vectorOf(rows, (j) => outcome[j] - average[j]));
    joint.push(joined(design, average, offset, Math.sqrt(outcomes.length)));
    clusters += outcomes.length;
    if (joint.length % 256 === 0) yield;
  }
  return { occasions, clusters, rows, joint: yield* fewer(joint), deviations: yield* fewer(deviations) };
}

/** Adds the lower triangle of U′U for the first `rows` rows of U. */
function addCrossProducts(total: Flat, values: Flat, rows: number, width: number): void {
  for (let start = 0; start < rows * width; start += width) {
    for (let a = 0; a < width; a++) {
      const value = values[start + a];
      if (value !== 0) for (let b = 0; b <= a; b++) total[a * width + b] += value * values[start + b];
    }
  }
}

/** The ordinary least-squares fit, whose information shows which columns are aliased. */
export function* leastSquares({ blocks, columns }: MixedData): Steps<Omit<Profile, "scale">> {
  const width = columns + 1;
  const none = zeros(columns);
  const products = zeros(width * width);
  let count = 0;
  for (const { groups } of blocks) {
    for (const { design, outcomes, independent } of groups) {
      const average = averageOf(outcomes);
      addCrossProducts(products, joined(design, average, none, Math.sqrt(outcomes.length)), average.length, width);
      if (independent)
        addCrossProducts(
          products,
          joined(independent.design, independent.outcome, none, 1),
          independent.outcome.length,
          width,
        );
      if (++count % 64 === 0) yield;
    }
  }
  return solveNormalEquations(products, columns);
}

/** From the cross-products of [X y]. */
function solveNormalEquations(products: Flat, columns: number): Omit<Profile, "scale"> {
  const width = columns + 1;
  const information = Cholesky.of(
    symmetric(columns, (a, b) => products[a * width + b]),
    INFORMATION_TOLERANCE,
  );
  return { information, coefficients: information.solve(products.subarray(columns * width, width * width - 1)) };
}

/** The generalised least-squares fit at one point. */
export interface Profile {
  /** σ², the scale of the structure. */
  scale: number;
  coefficients: Float64Array;
  /** Of X′V⁻¹X with σ² taken as 1. */
  information: Cholesky;
}

/** The deviance of a linear mixed model, with the coefficients and the scale profiled out. */
export class Likelihood<Parameters> {
  private readonly width: number;
  private readonly products: Flat;
  private readonly factor: Cholesky;
  private readonly workspaces = new Map<number, { covariance: Flat; factor: Cholesky; whitened: Flat }>();
  /** Fixed by the first evaluation, so that rounding cannot drop a column at one point and not another. */
  private rank?: number;

  private constructor(
    private readonly data: MixedData,
    private readonly structure: Structure<Parameters>,
    private readonly criterion: Criterion,
    private readonly offset: Float64Array,
    private readonly blocks: Reduced[],
    private readonly independent: Flat,
  ) {
    this.width = data.columns + 1;
    this.products = zeros(this.width ** 2);
    this.factor = new Cholesky(this.width);
  }

  static *of<Parameters>(
    data: MixedData,
    structure: Structure<Parameters>,
    criterion: Criterion,
  ): Steps<Likelihood<Parameters>> {
    // Taking a first fit from y keeps large means from drowning the residual in rounding error.
    const offset = (yield* leastSquares(data)).coefficients;
    const width = data.columns + 1;
    const fixed = zeros(width * width);
    fixed[width * width - 1] = data.pureError;
    const blocks: Reduced[] = [];
    for (const block of data.blocks) {
      if (blocks.push(yield* reduce(block, offset)) % 64 === 0) yield;
      for (const { independent } of block.groups) {
        if (independent)
          addCrossProducts(
            fixed,
            joined(independent.design, independent.outcome, offset, 1),
            independent.outcome.length,
            width,
          );
      }
    }
    return new Likelihood(data, structure, criterion, offset, blocks, fixed);
  }

  /** The divisor of the residual sum of squares. */
  get residualDf(): number {
    return this.data.observations - (this.criterion === "REML" ? (this.rank ?? 0) : 0);
  }

  /** −2 log-likelihood, with the constants that lme4 and nlme keep; Infinity where it is undefined. */
  *deviance(point: number[]): Steps<number> {
    const { width, products } = this;
    const parameters = this.structure.parameters(point);
    products.set(this.independent);
    let logDeterminant = 0;
    let work = 0;
    for (const { occasions, clusters, rows, joint, deviations } of this.blocks) {
      const { covariance, factor, whitened } = remembered(this.workspaces, rows, () => ({
        covariance: zeros(rows * rows),
        factor: new Cholesky(rows),
        whitened: zeros(rows * width),
      }));
      this.structure.covariance(parameters, occasions, covariance);
      if (!factor.factor(covariance)) return Infinity;
      logDeterminant += clusters * factor.logDeterminant();
      for (const deviation of deviations) {
        factor.whiten(deviation, 1, whitened);
        for (let j = 0; j < rows; j++) products[products.length - 1] += whitened[j] ** 2;
      }
      for (const matrix of joint) {
        addCrossProducts(products, factor.whiten(matrix, width, whitened), rows, width);
        work += rows * (rows + width) * (rows + width);
        if (work > SLICE) {
          work = 0;
          yield;
        }
      }
    }
    const { factor } = this;
    factor.factor(products, INFORMATION_TOLERANCE);
    if (factor.isAliased(width - 1) || factor.rank - 1 !== (this.rank ??= factor.rank - 1)) return Infinity;
    const squares = factor.lower[products.length - 1] ** 2;
    if (this.criterion === "REML") logDeterminant += factor.logDeterminant() - Math.log(squares);
    return logDeterminant + this.residualDf * (1 + Math.log((2 * Math.PI * squares) / this.residualDf));
  }

  /** At the point last given to `deviance`. */
  profile(): Profile {
    const { products, width, offset } = this;
    const { information, coefficients } = solveNormalEquations(products, width - 1);
    return {
      scale: this.factor.lower[products.length - 1] ** 2 / this.residualDf,
      coefficients: coefficients.map((value, a) => value + offset[a]),
      information,
    };
  }
}
