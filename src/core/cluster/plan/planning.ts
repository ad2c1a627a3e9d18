import { NoSolutionError, badInput } from "../../errors";
import { LIMITS } from "../../limits";
import { smallestSufficient } from "../../numerics/roots";
import type { Outcome } from "../../outcomes/outcome";
import { checkEffectCanBeShown, checkTargetPower, powerOf } from "../../power";
import { series } from "../../progress";
import { detectableEffect, searchEffect } from "../../solve";
import type { Steps } from "../../steps";
import { type Test, armCount } from "../../test";
import { clusterCount } from "../layout";
import { checkBinaryCorrelations } from "../linked";
import type { Trial } from "../trial";
import { trialInformation } from "./information";
import { grouped, shown } from "../../words";

export type PlanningDf = "normal" | "t" | "clusters-2" | number;

/** Beyond this a cluster's own sampling error is negligible at any ICC worth entering. */
export const LARGEST_SIZE = 1e7;
const CALLS_IN_A_SEARCH = 16;

function fewestClusters(df: PlanningDf, arms: number): number {
  return df === "t" ? arms + 1 : df === "clusters-2" ? 3 : 1;
}

export function resolveDf(df: PlanningDf, clusters: number, arms: number = 2): number {
  if (typeof df === "number" || df === "normal") return df === "normal" ? Infinity : df;
  const fewest = fewestClusters(df, arms);
  if (clusters < fewest)
    throw badInput("df", `is ${df}, which needs at least ${fewest} clusters; there are ${clusters}.`);
  return clusters - fewest + 1;
}

/** The t test spends one df on each arm, and one on a covariate of the clusters. */
export function spentDf({ explained }: Outcome, test: Test): number {
  return armCount(test) + Number(!!explained?.cluster);
}

export function trialDf({ groups, outcome }: Trial, df: PlanningDf, test: Test): number {
  return resolveDf(df, clusterCount(groups), spentDf(outcome, test));
}

export function* trialSe(trial: Trial): Steps<number> {
  checkBinaryCorrelations(trial);
  return Math.sqrt((yield* trialInformation(trial)).variance);
}

export function* trialPower(trial: Trial, df: PlanningDf, test: Test): Steps<number> {
  return powerOf(trial.effect, yield* trialSe(trial), trialDf(trial, df, test), test);
}

/** `sign` is 1 for a rise and −1 for a fall. */
export function* trialEffect(trial: Trial, power: number, df: PlanningDf, test: Test, sign: number = 1): Steps<number> {
  return detectableEffect(yield* trialSe(trial), trialDf(trial, df, test), power, test, sign);
}

/** The same, where the effect moves the variance. */
export function* trialEffectBySearch(
  trialWithEffect: (effect: number) => Trial,
  power: number,
  df: PlanningDf,
  test: Test,
  sign: number,
): Steps<number> {
  const atNull = trialWithEffect(0);
  trialDf(atNull, df, test);
  const step = (yield* trialSe(atNull)) / 4;
  const counted = series(CALLS_IN_A_SEARCH);
  return yield* searchEffect(
    (effect) => counted(trialPower(trialWithEffect(effect), df, test)),
    power,
    test,
    sign,
    step,
  );
}

/** `single` has one cluster in each sequence; k in each divides the variance by k. */
export function* clustersNeeded(single: Trial, power: number, df: PlanningDf, test: Test): Steps<number> {
  const { effect } = single;
  checkEffectCanBeShown(effect, test);
  checkTargetPower(power, test);
  const se = yield* trialSe(single);
  const sequences = clusterCount(single.groups);
  const powerWith = (each: number): number =>
    powerOf(effect, se / Math.sqrt(each), resolveDf(df, each * sequences, spentDf(single.outcome, test)), test);
  const least = Math.ceil(fewestClusters(df, spentDf(single.outcome, test)) / sequences);
  const most = Math.floor(LIMITS.clusters / single.design.length);
  const needed = yield* smallestSufficient((each) => powerWith(each) >= power, least, most);
  if (needed !== undefined) return needed;
  throw new NoSolutionError(
    `Even the limit of ${grouped(LIMITS.clusters)} clusters gives power ${shown(powerWith(most), 3)}, short of ${shown(power)}. Check effect, or raise size.`,
    { input: "effect" },
  );
}

export function* sizeNeeded(
  trialWithSize: (size: number) => Trial,
  power: number,
  df: PlanningDf,
  test: Test,
): Steps<number> {
  checkEffectCanBeShown(trialWithSize(1).effect, test);
  checkTargetPower(power, test);
  const counted = series(CALLS_IN_A_SEARCH);
  let reached = 0;
  function* suffices(size: number): Steps<boolean> {
    reached = yield* counted(trialPower(trialWithSize(size), df, test));
    return reached >= power;
  }
  const needed = yield* smallestSufficient(suffices, 1, LARGEST_SIZE);
  if (needed !== undefined) return needed;
  throw new NoSolutionError(
    `No size reaches power ${shown(power)}: with ${grouped(LARGEST_SIZE)} people in each cluster-period it is still ${shown(reached, 3)}, its ceiling. More clusters are needed.`,
    { input: "clusters" },
  );
}
