// A faster form of ../fit.ts, which the fast likelihoods share. It goes from [X y]′W⁻¹[X y] to the deviance, and
// searches with derivatives taken by differences, where ../fit.ts has exact ones.
import { vectorOf, zeros } from "../../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../../numerics/cholesky";
import { Differenced } from "../../../numerics/differences";
import type { Flat } from "../../../numerics/flat-matrix";
import { type Steps, atOnce, settled } from "../../../steps";
import { freeCurvature, satterthwaiteDf } from "../inference";
import { type Solution, solutionOf } from "../sample";
import { CovarianceSearch, type Points } from "../search";
import type { Criterion, Structure } from "../structure";

/** Where a coordinate of the search is larger than this, W is so nearly singular that rounding spoils the differences. */
const LARGEST_COORDINATE = 11;
/** The same holds where X leaves less than this share of the outcome's sum of squares. */
const LEAST_UNEXPLAINED = 1e-4;

/** The cross-products of [X y] under one covariance, and the deviance that follows. */
export class ProfiledDeviance {
  readonly products: Flat;
  private readonly factor: Cholesky;
  observations: number = 0;
  /** The sum of squares that no covariance changes, which is kept out of `products`. */
  pureError: number = 0;
  private rank?: number;

  constructor(
    readonly width: number,
    private readonly criterion: Criterion,
  ) {
    this.products = zeros(width * width);
    this.factor = new Cholesky(width);
  }

  /** Begins a new set of data. */
  reset(observations: number, pureError: number): void {
    [this.observations, this.pureError, this.rank] = [observations, pureError, undefined];
  }

  get residualDf(): number {
    return this.observations - (this.criterion === "REML" ? (this.rank ?? 0) : 0);
  }

  private get residualSquares(): number {
    return this.factor.lower[this.products.length - 1] ** 2;
  }

  get scale(): number {
    return (this.pureError + this.residualSquares) / this.residualDf;
  }

  /** The deviance less `constant`, which is so large that its rounding error would swamp the differences. */
  variablePart(logDeterminant: number): number {
    this.factor.factor(this.products, INFORMATION_TOLERANCE);
    return this.fromFactor(logDeterminant);
  }

  *variablePartInSteps(logDeterminant: number): Steps<number> {
    yield* this.factor.factorInSteps(this.products, INFORMATION_TOLERANCE);
    return this.fromFactor(logDeterminant);
  }

  private fromFactor(logDeterminant: number): number {
    const { factor, products, width, pureError } = this;
    if (!(this.residualSquares > LEAST_UNEXPLAINED * products[products.length - 1])) return Infinity;
    // Deviances of different ranks cannot be compared, so X must keep the rank of the first evaluation.
    this.rank ??= factor.rank - 1;
    if (this.rank !== factor.rank - 1) return Infinity;
    return (
      logDeterminant +
      (this.criterion === "REML" ? factor.logDeterminant(width - 1) : 0) +
      this.residualDf * (pureError > 0 ? Math.log1p(this.residualSquares / pureError) : Math.log(this.residualSquares))
    );
  }

  get constant(): number {
    return this.residualDf * (1 + Math.log((2 * Math.PI * (this.pureError || 1)) / this.residualDf));
  }

  solution(): Solution {
    return solutionOf(this.factor);
  }
}

/** Sets a ProfiledDeviance for these parameters of the structure, and gives its `variablePart`. */
export type QuickDeviance = (structure: Structure, parameters: unknown) => number | Steps<number>;

/**
 * Searches as MixedFitter does, and leaves the deviance evaluated at the point found. Gives nothing where that is in
 * any doubt: MixedFitter must then decide.
 */
export function* quickMinimum(
  deviance: QuickDeviance,
  structure: Structure,
  starts?: Points,
): Steps<{ point: number[]; value: number; points: Points } | undefined> {
  const objectiveOf = (own: Structure): Steps<Differenced> =>
    atOnce(new Differenced((point) => deviance(own, own.parameters(point)), own.bounds));
  const search = new CovarianceSearch(objectiveOf, starts && { points: starts, areSearched: false });
  const { point, converged } = yield* search.minimum(structure);
  if (!converged || point.some((x) => Math.abs(x) > LARGEST_COORDINATE)) return undefined;
  return { point, value: yield* settled(deviance(structure, structure.parameters(point))), points: search.found };
}

/** Satterthwaite's df as in inference.ts, with the slope of the estimate's log variance taken by differences. */
export function* differencedDf<Parameters>(
  deviance: (parameters: Parameters) => number | Steps<number>,
  profile: ProfiledDeviance,
  structure: Structure<Parameters>,
  point: number[],
  contrast: number[],
): Steps<number> {
  const devianceAt = (at: number[]): Steps<number> => settled(deviance(structure.parameters(at)));
  function* logVariance(at: number[]): Steps<number> {
    yield* devianceAt(at);
    return Math.log(profile.scale * (profile.solution().information.inverseForm(contrast) ?? NaN));
  }
  const [ofDeviance, ofLogVariance] = [devianceAt, logVariance].map(
    (evaluate) => new Differenced(evaluate, structure.bounds),
  );
  yield* ofDeviance.value(point);
  yield* ofLogVariance.value(point);
  const [{ hessian }, { gradient }] = [yield* ofDeviance.quadratic(true), yield* ofLogVariance.quadratic(false)];
  const { free, curvature } = freeCurvature(structure, point, hessian);
  return satterthwaiteDf(
    profile.residualDf,
    curvature,
    vectorOf(free.length, (k) => gradient[free[k]]),
  );
}
