import { InputError, NoSolutionError } from "../errors";
import { dot, repeated, sum } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import {
  checkCommonCorrelation,
  checkedCorrelation,
  notPositiveDefinite,
  withVariances,
} from "../numerics/correlation-matrix";
import { type Flat, symmetric, times } from "../numerics/flat-matrix";
import { smallestSufficient } from "../numerics/roots";
import { LARGEST_SAMPLE, type Test, checkEffectNotZero, checkTargetPower, powerAtShift, shiftForPower } from "../power";
import type { Steps } from "../steps";

export interface CrossoverStudy {
  /** For each occasion, whether it is on the active treatment. */
  active: boolean[];
  variances: number[];
  correlation: number | number[][];
  standardError: "model" | "actual" | "first-pair";
  /** Replaces the degrees of freedom that the analysis implies. */
  df?: number;
}

export function covarianceOf({ active, variances, correlation }: CrossoverStudy): Flat {
  const size = active.length;
  if (variances.length > 1 && variances.length !== size) {
    throw new InputError(
      `sigma2 has ${variances.length} values; it needs one, or one for each of the p = ${size} occasions.`,
    );
  }
  let matrix: Flat;
  if (typeof correlation === "number") {
    checkCommonCorrelation(correlation, size, "occasions");
    matrix = symmetric(size, (j, k) => (j === k ? 1 : correlation));
  } else {
    matrix = checkedCorrelation("rho", correlation, size, "p occasions");
    if (!Cholesky.of(matrix).fullRank) throw notPositiveDefinite("rho");
  }
  return withVariances(matrix, variances.length > 1 ? variances : repeated(size, variances[0]));
}

/** The weights of one subject's occasions in the estimate: every occasion, or the first under each treatment. */
export function subjectContrast({ active, standardError }: CrossoverStudy): number[] {
  const share = (on: boolean, j: number): number =>
    standardError === "first-pair"
      ? Number(j === active.indexOf(on))
      : 1 / active.filter((other) => other === on).length;
  return active.map((on, j) => (on ? 1 : -1) * share(on, j));
}

/** The variance of the effect, times the number of subjects. */
function unitVariance(study: CrossoverStudy): number {
  const { active, standardError } = study;
  const covariance = covarianceOf(study);
  const p = active.length;
  const p1 = sum(active.map(Number));
  if (standardError === "model") {
    // Ozenne (2024), appendix C: the fit's residual variance tends to the mean variance less the mean covariance.
    const trace = sum(active.map((_, j) => covariance[j * p + j]));
    const residual = trace / p - (sum(covariance) - trace) / (p * (p - 1));
    return (residual * p) / (p1 * (p - p1));
  }
  const contrast = subjectContrast(study);
  return dot(contrast, times(covariance, contrast));
}

function degreesOfFreedom({ active, standardError, df }: CrossoverStudy, n: number): number {
  return df ?? (standardError === "model" ? n * (active.length - 1) - 1 : n - 1);
}

export function checkedDf(study: CrossoverStudy, n: number): number {
  const df = degreesOfFreedom(study, n);
  if (df < 1) throw new InputError(`n is ${n}, which leaves the t test no degrees of freedom; it must be at least 2.`);
  return df;
}

export function crossoverSe(study: CrossoverStudy, n: number): number {
  return Math.sqrt(unitVariance(study) / n);
}

export function crossoverPower(study: CrossoverStudy, effect: number, n: number, test: Test): number {
  return powerAtShift(effect / crossoverSe(study, n), test, checkedDf(study, n));
}

export function crossoverEffect(study: CrossoverStudy, n: number, power: number, test: Test): number {
  return shiftForPower(power, test, checkedDf(study, n)) * crossoverSe(study, n);
}

export function* subjectsNeeded(study: CrossoverStudy, effect: number, power: number, test: Test): Steps<number> {
  checkEffectNotZero(effect);
  checkTargetPower(power, test);
  const shift = effect / crossoverSe(study, 1);
  const suffices = (n: number): boolean =>
    degreesOfFreedom(study, n) >= 1 && powerAtShift(shift * Math.sqrt(n), test, degreesOfFreedom(study, n)) >= power;
  // No t test needs fewer subjects than the normal one.
  const least = Math.max(1, Math.floor((shiftForPower(power, test) / shift) ** 2));
  const needed = least < LARGEST_SAMPLE ? yield* smallestSufficient(suffices, least, LARGEST_SAMPLE) : undefined;
  if (needed === undefined)
    throw new NoSolutionError("effect is too small beside sigma2: no number of subjects detects it.");
  return needed;
}
