import { InputError, badInput, outOfReach } from "../errors";
import { dot, tabulate, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, symmetric, times } from "../numerics/flat-matrix";
import { MeanCursor } from "../outcomes/links";
import { Meter } from "../progress";
import type { Steps } from "../steps";
import {
  type CorrelationsBySize,
  checkBinaryCorrelation,
  correlationsBySize,
  impossibleMean,
  patternsOf,
} from "./population";
import type { GeeStudy, Pattern } from "./study";

/** Expectations over clusters, with D and V at one point and the data drawn at another; dispersion 1. */
interface Moments {
  /** E[D′V⁻¹D] */
  information: Flat;
  /** E[D′V⁻¹(μ_A − μ)] */
  drift: Float64Array;
  /** E[D′V⁻¹ Var_A(y) V⁻¹D] */
  variability: Flat;
}

interface Setting {
  study: GeeStudy;
  patterns: Pattern[];
  correlations: CorrelationsBySize;
  alternative: number[];
}

/** Returns the outcome in place of the moments if it has an impossible mean at `point`. */
function* momentsAt(
  { study, patterns, correlations, alternative }: Setting,
  point: number[],
): Steps<Moments | MeanCursor> {
  const p = point.length;
  const moments = {
    information: zeros(p * p),
    drift: zeros(p),
    variability: zeros(p * p),
  };
  const { information, drift, variability } = moments;
  const [assumed, actual] = [new MeanCursor(study.outcome), new MeanCursor(study.outcome)];
  const moveTo = (row: number[]): boolean => {
    if (!assumed.moveTo(dot(row, point))) return false;
    if (!actual.moveTo(dot(row, alternative))) throw impossibleMean("intercept and effect give", study, actual);
    return true;
  };

  const meter = new Meter();
  for (const { size, weight, rows } of patterns) {
    if (meter.isDue(50 + 10 * size)) yield;
    const cluster = correlations(size);
    if (rows.length === 1) {
      const [x] = rows;
      if (!moveTo(x)) return assumed;
      const scale = assumed.slope / assumed.sd;
      for (let a = 0; a < p; a++) {
        drift[a] += (weight * cluster.information * scale * x[a] * (actual.mean - assumed.mean)) / assumed.sd;
        for (let b = 0; b < p; b++) {
          const product = weight * scale * scale * x[a] * x[b];
          information[a * p + b] += cluster.information * product;
          variability[a * p + b] += cluster.variability * product * (actual.sd / assumed.sd) ** 2;
        }
      }
      continue;
    }
    // In units of the assumed SDs, V is the working correlation.
    const derivatives = tabulate(p, () => zeros(size));
    const [gap, stretch] = [zeros(size), zeros(size)];
    for (let j = 0; j < size; j++) {
      if (!moveTo(rows[j])) return assumed;
      for (let a = 0; a < p; a++) derivatives[a][j] = (rows[j][a] * assumed.slope) / assumed.sd;
      gap[j] = (actual.mean - assumed.mean) / assumed.sd;
      stretch[j] = actual.sd / assumed.sd;
    }
    const weights = derivatives.map((column) => cluster.working.solve(column));
    const stretched = weights.map((column) => column.map((value, j) => value * stretch[j]));
    for (let a = 0; a < p; a++) {
      const spread = cluster.truth.multiply(stretched[a]);
      drift[a] += weight * dot(weights[a], gap);
      for (let b = 0; b < p; b++) {
        information[a * p + b] += weight * dot(weights[a], derivatives[b]);
        variability[a * p + b] += weight * dot(spread, stretched[b]);
      }
    }
    yield;
  }
  return moments;
}

function factorInformation({ information }: Moments, { exposure }: GeeStudy): Cholesky {
  const factor = Cholesky.of(information, INFORMATION_TOLERANCE);
  if (factor.fullRank) return factor;
  const causes = {
    patterns: "a column of patterns is constant, or a combination of the others",
    within: "exposed leaves no member unexposed",
    normal: "exposure_sd is too small beside exposure_mean, or intercept and effect too extreme",
    groups: "pe, intercept or effect is too extreme",
  };
  throw new InputError(`The effect cannot be estimated: ${causes[exposure.kind]}.`);
}

/** Liu and Liang: Fisher scoring moves the nuisance coefficients to the root of equation S3.15. */
function* momentsAtNuisanceLimit(setting: Setting, start: number[], atStart: Moments): Steps<Moments> {
  const count = setting.study.nuisance.length;
  let [point, moments] = [start, atStart];
  const scoring = ({ information, drift }: Moments): { step: Float64Array; distance: number } => {
    const step = Cholesky.of(symmetric(count, (a, b) => information[a * start.length + b])).solve(
      drift.subarray(0, count),
    );
    return { step, distance: dot(step, drift) };
  };
  const initial = scoring(moments).distance;
  for (let iteration = 0, length = 1; iteration < 400; iteration++) {
    const { step, distance } = scoring(moments);
    if (distance <= 1e-22 * initial || distance < 1e-26) return moments;
    const candidate = point.map((value, a) => (a < count ? value + length * step[a] : value));
    const next = yield* momentsAt(setting, candidate);
    if (!(next instanceof MeanCursor) && scoring(next).distance < distance)
      [point, moments, length] = [candidate, next, 1];
    else if (distance < 1e-16 * Math.max(1, initial)) return moments;
    else length /= 2;
  }
  throw outOfReach(
    "method",
    '"liu-liang" finds no limit for the intercept under the null at this effect. Use "local".',
  );
}

/** The rows of A⁻¹ for the tested coefficients, and those coefficients' covariance. */
function spreadOf(moments: Moments, study: GeeStudy): { influence: Float64Array[]; covariance: Flat } {
  const factor = factorInformation(moments, study);
  const influence = study.nullEffect.map((_, t) =>
    factor.solve(tabulate(factor.size, (a) => Number(a === study.nuisance.length + t))),
  );
  const entry = (s: number, t: number): number =>
    study.outcome.dispersion * dot(influence[s], times(moments.variability, influence[t]));
  return { influence, covariance: symmetric(influence.length, entry) };
}

function checkedFinite(value: number | undefined): number {
  if (value !== undefined && Number.isFinite(value)) return value;
  throw badInput("intercept", "and effect give means too extreme to calculate with; both are on the link scale.");
}

/** The noncentrality that one cluster adds: ξ′Σ⁻¹ξ (Li and McKeague 2013, supplement S2 to S4). */
export function* unitNoncentrality(
  study: GeeStudy,
  effect: number[],
  correlations: CorrelationsBySize = correlationsBySize(study),
): Steps<number> {
  const { nuisance, nullEffect, method } = study;
  const patterns = yield* patternsOf(study, effect);
  const setting = { study, patterns, correlations, alternative: [...nuisance, ...effect] };
  const atNull = [...nuisance, ...nullEffect];
  let moments = yield* momentsAt(setting, atNull);
  if (moments instanceof MeanCursor) {
    throw impossibleMean(
      nullEffect.some((value) => value !== 0) ? "intercept and null_effect give" : "intercept gives",
      study,
      moments,
    );
  }
  yield* checkBinaryCorrelation(study, patterns, effect, correlations);
  // The first pass has already shown that the alternative's means are possible.
  if (method === "shih") moments = (yield* momentsAt(setting, setting.alternative)) as Moments;
  if (method === "liu-liang") {
    factorInformation(moments, study);
    moments = yield* momentsAtNuisanceLimit(setting, atNull, moments);
  }

  const { drift } = moments;
  const { influence, covariance } = spreadOf(moments, study);
  const shift =
    method === "shih" ? effect.map((value, t) => value - nullEffect[t]) : influence.map((row) => dot(row, drift));
  const spread = Cholesky.of(covariance);
  return checkedFinite(spread.fullRank ? spread.inverseForm(shift) : undefined);
}

/** The variance of one tested coefficient at its true value, times the number of clusters. */
export function* unitVariance(
  study: GeeStudy,
  effect: number,
  correlations: CorrelationsBySize = correlationsBySize(study),
): Steps<number> {
  const patterns = yield* patternsOf(study, [effect]);
  const alternative = [...study.nuisance, effect];
  const moments = yield* momentsAt({ study, patterns, correlations, alternative }, alternative);
  if (moments instanceof MeanCursor) throw impossibleMean("intercept and effect give", study, moments);
  yield* checkBinaryCorrelation(study, patterns, [effect], correlations);
  return checkedFinite(spreadOf(moments, study).covariance[0]);
}
