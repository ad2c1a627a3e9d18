import { badInput, outOfReach } from "../errors";
import { dot, mean, repeated, sum } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import {
  checkCommonCorrelation,
  checkedCorrelation,
  notPositiveDefinite,
  withVariances,
} from "../numerics/correlation-matrix";
import { type Flat, symmetric, times } from "../numerics/flat-matrix";
import { smallestSufficient } from "../numerics/roots";
import { checkEffectCanBeShown, checkedDf, distanceFromNull, powerOf, shiftForPower } from "../power";
import { type DfRule, LARGEST_SAMPLE, detectableEffect, dfAt, fixedDf } from "../solve";
import type { Steps } from "../steps";
import type { Test } from "../test";
import { type Sequences, analyseSequences, treatmentCount } from "./sequences";

export interface CrossoverStudy {
  /** For each occasion, whether it is on the active treatment; with `sequences`, in the first of them. */
  active: boolean[];
  /** Where given, subjects are shared equally among them, and the analysis has period effects. */
  sequences?: Sequences;
  variances: number[];
  correlation: number | number[][];
  standardError: "model" | "actual" | "first-pair";
  /** Replaces the degrees of freedom that the analysis implies. */
  df?: number;
}

export function covarianceOf({ active, variances, correlation }: CrossoverStudy): Flat {
  const size = active.length;
  if (variances.length > 1 && variances.length !== size) {
    throw badInput(
      "sigma2",
      `has ${variances.length} values; it needs one, or one for each of the p = ${size} occasions.`,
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
  const { active, standardError, sequences } = study;
  const covariance = covarianceOf(study);
  const p = active.length;
  const weights = sequences
    ? analyseSequences(sequences, repeated(sequences.length, 1 / sequences.length)).weights
    : [subjectContrast(study)];
  if (standardError !== "model") return mean(weights.map((own) => dot(own, times(covariance, own))));
  // Ozenne (2024), appendix C: the fit's residual variance tends to the mean variance less the mean covariance.
  const trace = sum(active.map((_, j) => covariance[j * p + j]));
  const residual = trace / p - (sum(covariance) - trace) / (p * (p - 1));
  return residual * mean(weights.map((own) => dot(own, own)));
}

export function ownDf({ active, standardError, sequences }: CrossoverStudy): DfRule {
  if (standardError !== "model") return { base: -(sequences?.length ?? 1), perUnit: 1 };
  const within = active.length - 1;
  return { base: sequences ? -within - (treatmentCount(sequences) - 1) : -1, perUnit: within };
}

function dfRule(study: CrossoverStudy): DfRule {
  return study.df === undefined ? ownDf(study) : fixedDf(study.df);
}

export function dfWith(study: CrossoverStudy, n: number): number {
  return checkedDf(dfAt(dfRule(study), n), `n is ${n}, which`);
}

export function crossoverSe(study: CrossoverStudy, n: number): number {
  const count = study.sequences?.length ?? 1;
  if (n < count) throw badInput("n", `is ${n}; it must be at least ${count}, a subject for each sequence of design.`);
  return Math.sqrt(unitVariance(study) / n);
}

export function crossoverPower(study: CrossoverStudy, effect: number, n: number, test: Test): number {
  return powerOf(effect, crossoverSe(study, n), dfWith(study, n), test);
}

export function crossoverEffect(study: CrossoverStudy, n: number, power: number, test: Test): number {
  return detectableEffect(crossoverSe(study, n), dfWith(study, n), power, test);
}

/** A multiple of the number of sequences. */
export function* subjectsNeeded(study: CrossoverStudy, effect: number, power: number, test: Test): Steps<number> {
  checkEffectCanBeShown(effect, test);
  const [variance, df, count] = [unitVariance(study), dfRule(study), study.sequences?.length ?? 1];
  const suffices = (each: number): boolean =>
    dfAt(df, each * count) >= 1 &&
    powerOf(effect, Math.sqrt(variance / (each * count)), dfAt(df, each * count), test) >= power;
  // No test needs fewer subjects than one normal test.
  const least = Math.max(
    1,
    Math.floor((variance * (shiftForPower(power, test) / distanceFromNull(effect, test)) ** 2) / count),
  );
  const needed = least < LARGEST_SAMPLE ? yield* smallestSufficient(suffices, least, LARGEST_SAMPLE) : undefined;
  if (needed === undefined) throw outOfReach("effect", "is too small beside sigma2: no number of subjects detects it.");
  return needed * count;
}
