import { InputError, NoSolutionError, grouped, shown } from "../errors";
import { LIMITS } from "../limits";
import { findRoot, smallestSufficient } from "../numerics/roots";
import { type Test, checkEffectNotZero, checkTargetPower, powerAtShift, shiftForPower } from "../power";
import type { Steps } from "../steps";
import { binaryVariance } from "./components";
import { trialInformation } from "./information";
import { clusterCount } from "./layout";
import type { Trial } from "./trial";

export type PlanningDf = "normal" | "clusters-2" | number;

/** Beyond this a cluster's own sampling error is negligible at any ICC worth entering. */
const LARGEST_SIZE = 1e7;

export function resolveDf(df: PlanningDf, clusters: number): number {
  if (df !== "clusters-2") return df === "normal" ? Infinity : df;
  if (clusters < 3) throw new InputError(`df is clusters-2, which needs at least 3 clusters; there are ${clusters}.`);
  return clusters - 2;
}

export function* trialSe(trial: Trial): Steps<number> {
  return Math.sqrt((yield* trialInformation(trial)).variance);
}

export function* trialPower(trial: Trial, effect: number, df: PlanningDf, test: Test): Steps<number> {
  return powerAtShift(effect / (yield* trialSe(trial)), test, resolveDf(df, clusterCount(trial.groups)));
}

export function* trialEffect(trial: Trial, power: number, df: PlanningDf, test: Test): Steps<number> {
  return shiftForPower(power, test, resolveDf(df, clusterCount(trial.groups))) * (yield* trialSe(trial));
}

/**
 * The detectable risk difference, whose own size moves the variance. `sign` is 1 for a rise in risk and −1 for a
 * fall. The standard error is smooth in the difference, so iterating to the fixed point takes a few rounds.
 */
export function* trialRiskDifference(
  trialWithVariance: (variance: number) => Trial,
  controlRisk: number,
  sign: number,
  power: number,
  df: PlanningDf,
  test: Test,
): Steps<number> {
  const room = (sign > 0 ? 1 - controlRisk : controlRisk) * (1 - 1e-9);
  const varianceAt = (size: number): number => binaryVariance(controlRisk, sign * size);
  let size = room;
  for (let round = 0; round < 100; round++) {
    const variance = varianceAt(size);
    const perSd = (yield* trialEffect(trialWithVariance(variance), power, df, test)) / Math.sqrt(variance);
    const surplus = (candidate: number): number => candidate - perSd * Math.sqrt(varianceAt(candidate));
    if (surplus(room) < 0) {
      throw new NoSolutionError(
        `No ${sign > 0 ? "rise" : "fall"} in risk from p0 = ${shown(controlRisk)} reaches power ${shown(power)}. Add clusters or people.`,
      );
    }
    const last = size;
    size = findRoot(surplus, 0, room);
    if (Math.abs(size - last) <= 1e-12 * size) break;
  }
  return sign * size;
}

/** `single` has one cluster in each sequence; k in each divides the variance by k. */
export function* clustersNeeded(
  single: Trial,
  effect: number,
  power: number,
  df: PlanningDf,
  test: Test,
): Steps<number> {
  checkEffectNotZero(effect);
  checkTargetPower(power, test);
  const shift = effect / (yield* trialSe(single));
  const sequences = clusterCount(single.groups);
  const powerWith = (each: number): number =>
    powerAtShift(shift * Math.sqrt(each), test, resolveDf(df, each * sequences));
  const least = df === "clusters-2" ? Math.ceil(3 / sequences) : 1;
  const most = Math.floor(LIMITS.clusters / single.design.length);
  const needed = yield* smallestSufficient((each) => powerWith(each) >= power, least, most);
  if (needed !== undefined) return needed;
  throw new NoSolutionError(
    `Even the limit of ${grouped(LIMITS.clusters)} clusters gives power ${shown(powerWith(most), 3)}, short of ${shown(power)}. Check effect, or raise size.`,
  );
}

export function* sizeNeeded(
  trialWithSize: (size: number) => Trial,
  effect: number,
  power: number,
  df: PlanningDf,
  test: Test,
): Steps<number> {
  checkEffectNotZero(effect);
  checkTargetPower(power, test);
  let reached = 0;
  function* suffices(size: number): Steps<boolean> {
    reached = yield* trialPower(trialWithSize(size), effect, df, test);
    return reached >= power;
  }
  const needed = yield* smallestSufficient(suffices, 1, LARGEST_SIZE);
  if (needed !== undefined) return needed;
  throw new NoSolutionError(
    `No size reaches power ${shown(power)}: with ${grouped(LARGEST_SIZE)} people in each cluster-period it is still ${shown(reached, 3)}, its ceiling. More clusters are needed.`,
  );
}
