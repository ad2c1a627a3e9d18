import { sum, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import type { Objective } from "../../numerics/minimise";
import { addLowerProducts } from "../../numerics/panels";
import { type Meter, eachRange } from "../../progress";
import type { Steps } from "../../steps";
import { type Derivatives, derivativesAt } from "./derivatives";
import { FixedProducts } from "./fixed-products";
import { factorWork, formsWork, productsWork, whiteningWork } from "./forecast";
import { type Piece, compacted, inPortions } from "./pieces";
import { type Sample, type Solution, solutionOf } from "./sample";
import type { Criterion, Structure } from "./structure";
import { COVARIANCE, Workspace, workspaceFor } from "./workspace";

/** Beyond this many rows in a piece, and this sum of their cubes, the exact Hessian is too costly for every step. */
const [LARGE_PIECE, COSTLY] = [30, 2e7];
/** The factors of pieces are kept for the derivatives, up to this many numbers. Each also counts as 500, for its object. */
const MOST_KEPT = 1e7;

/** Nothing can pause inside a piece, so one with more work than this is taken in portions. */
const MOST_AT_ONCE = 6e7;

/** From this many columns, as with a mean at each of many visits, even one matrix [X y] is taken in steps. */
const WIDE = 300;

/** The generalised least-squares fit at one point. */
export interface Profile extends Solution {
  /** σ², the scale of the structure. */
  scale: number;
}

/** The deviance of a linear mixed model, with the coefficients and the scale profiled out. */
export class Likelihood<Parameters = unknown> implements Objective {
  /** Of [X y]′W⁻¹[X y], at the last point. */
  readonly factor: Cholesky;
  readonly width: number;
  point?: number[];
  parameters!: Parameters;
  private readonly products: Flat;
  private readonly kept: Cholesky[] = [];
  private keptPieces: number = 0;
  private ownWorkspace?: Workspace;
  readonly isWide: boolean;
  readonly isCostly: boolean;
  /** Fixed by the first evaluation, so that rounding cannot drop a column at one point and not another. */
  private rank?: number;

  private constructor(
    readonly sample: Sample,
    readonly structure: Structure<Parameters>,
    readonly criterion: Criterion,
    readonly pieces: Piece[],
    private readonly fixed: Flat,
  ) {
    this.width = sample.data.columns + 1;
    this.isWide = this.width >= WIDE;
    this.products = zeros(this.width ** 2);
    this.factor = new Cholesky(this.width);
    this.isCostly =
      sum(pieces.map(({ rows, clusters }) => (rows > LARGE_PIECE && clusters > 0 ? rows ** 3 : 0))) > COSTLY;
    let room = MOST_KEPT;
    for (const { rows } of pieces) if ((room -= rows ** 2 + 500) > 0) this.keptPieces++;
  }

  static *of<Parameters>(
    sample: Sample,
    structure: Structure<Parameters>,
    criterion: Criterion,
  ): Steps<Likelihood<Parameters>> {
    const [{ meter }, width] = [sample.data, sample.data.columns + 1];
    const fixed = new FixedProducts(sample.fixed.slice(), width);
    const portions = (piece: Piece, work: number): Piece[] => inPortions(piece, Math.ceil(MOST_AT_ONCE / work));
    let { pieces } = sample;
    if (structure.split) {
      pieces = [];
      for (const whole of sample.pieces) {
        const work = 4 * productsWork(whole.rows, width) + 1000 * whole.rows;
        for (const piece of portions(whole, work)) {
          for (const part of structure.split(piece, fixed)) if (part.rows > 0) pieces.push(part);
          if (meter.isDue(work * piece.joint.length)) yield* fixed.pause(meter);
        }
      }
      pieces = yield* compacted(pieces, meter);
    }
    const count = structure.bounds.length;
    const bounded = pieces.flatMap((piece) => portions(piece, formsWork(piece.rows, width, count)));
    return new Likelihood(sample, structure, criterion, bounded, yield* fixed.total());
  }

  get meter(): Meter {
    return this.sample.data.meter;
  }

  /** The divisor of the residual sum of squares. */
  get residualDf(): number {
    return this.sample.data.observations - (this.criterion === "REML" ? (this.rank ?? 0) : 0);
  }

  /** A wide likelihood pauses inside a piece, so it cannot share its room. */
  workspaceFor(rows: number): Workspace {
    if (!this.isWide) return workspaceFor(rows);
    return this.ownWorkspace?.rows === rows ? this.ownWorkspace : (this.ownWorkspace = new Workspace(rows));
  }

  private factorAnew(index: number): Cholesky {
    const { rows, occasions } = this.pieces[index];
    const workspace = this.workspaceFor(rows);
    const factor = index < this.keptPieces ? (this.kept[index] ??= new Cholesky(rows)) : workspace.factor;
    this.structure.covariance(this.parameters, occasions, workspace.square(COVARIANCE));
    factor.factor(workspace.square(COVARIANCE));
    return factor;
  }

  /** The factor of a piece's W at the last point. */
  factorOf(index: number): Cholesky {
    return index < this.keptPieces ? this.kept[index] : this.factorAnew(index);
  }

  private addDeviation(deviation: Flat, factor: Cholesky): void {
    const whitened = factor.whitenEach(deviation, 1, this.workspaceFor(factor.size).stack(0, 1));
    for (let j = 0; j < factor.size; j++) this.products[this.products.length - 1] += whitened[j] ** 2;
  }

  /** Adds the cross-products of these columns of [X y] with those before them. */
  private addColumns(matrix: Flat, factor: Cholesky, from: number, to: number): void {
    const whitened = factor.whitenEach(matrix, to, this.workspaceFor(factor.size).stack(0, this.width), from);
    addLowerProducts(this.products, whitened, whitened, this.width, factor.size, 1, from, to);
  }

  /** −2 log-likelihood, with the constants that lme4 and nlme keep; Infinity where it is undefined. */
  *value(point: number[]): Steps<number> {
    const { width, products, factor, structure, meter } = this;
    [this.point, this.parameters] = [point, structure.parameters(point)];
    if (structure.isPossible?.(this.parameters) === false) return Infinity;
    products.set(this.fixed);
    let logDeterminant = 0;
    for (let index = 0; index < this.pieces.length; index++) {
      const { rows, joint, deviations, clusters } = this.pieces[index];
      const own = this.factorAnew(index);
      if (!own.fullRank) return Infinity;
      logDeterminant += clusters * own.logDeterminant();
      for (const deviation of deviations) this.addDeviation(deviation, own);
      for (const matrix of joint) {
        if (!this.isWide) this.addColumns(matrix, own, 0, width);
        else yield* eachRange(width, whiteningWork(rows, width), this.addColumns.bind(this, matrix, own));
      }
      if (meter.isDue(factorWork(rows) + joint.length * whiteningWork(rows, width))) yield meter.share;
    }
    yield* factor.factorInSteps(products, INFORMATION_TOLERANCE);
    if (factor.isAliased(width - 1) || factor.rank - 1 !== (this.rank ??= factor.rank - 1)) return Infinity;
    const squares = factor.lower[products.length - 1] ** 2;
    if (this.criterion === "REML") logDeterminant += factor.logDeterminant() - Math.log(squares);
    return logDeterminant + this.residualDf * (1 + Math.log((2 * Math.PI * squares) / this.residualDf));
  }

  quadratic(exact: boolean): Steps<Derivatives> {
    return derivativesAt(this, exact || !this.isCostly);
  }

  /** At the last point. */
  profile(): Profile {
    const { information, coefficients } = solutionOf(this.factor);
    return {
      scale: this.factor.lower[this.products.length - 1] ** 2 / this.residualDf,
      coefficients: coefficients.map((value, a) => value + this.sample.ordinary.coefficients[a]),
      information,
    };
  }
}
