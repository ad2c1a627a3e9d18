import { badInput } from "../../errors";
import { checkEffectCanBeShown, checkedDf, powerOf } from "../../power";
import {
  type DfRule,
  type Group,
  type Rounding,
  detectableEffect,
  dfAt,
  exactSize,
  fixedDf,
  groupsOf,
  roundSample,
} from "../../solve";
import type { Steps } from "../../steps";
import { type Test, armCount, armsFactor } from "../../test";
import { type LongitudinalStudy, retentionOf } from "../study";
import { effectVariance } from "./effect-variance";
import { fixedGroupShare } from "./exposure-moments";
import { shown } from "../../words";

export interface LongitudinalTest extends Test {
  df: "normal" | "t" | number;
}

/** The control group and each treated one, if exposure never changes. */
export function fixedGroups({ exposure, clusters }: LongitudinalStudy, test: Test): Group[] | undefined {
  const share = fixedGroupShare(exposure);
  const size = clusters?.size ?? 1;
  return share === undefined ? undefined : groupsOf(share, armCount(test), [clusters?.controlsToo ? size : 1, size]);
}

/** The design's own df count those at the last visit, or the clusters, less a mean for each arm among them. */
export function dfRule(study: LongitudinalStudy, test: LongitudinalTest): DfRule {
  if (test.df !== "t") return fixedDf(test.df);
  const { clusters, times } = study;
  const controls = fixedGroups(study, test)?.[0].share ?? 1;
  if (clusters) {
    const [share, means] = clusters.controlsToo ? [1, armCount(test)] : [1 - controls, armCount(test) - 1];
    return { base: -means, perUnit: share / clusters.size };
  }
  const [control, treated] = [0, 1].map((status) => retentionOf(study, status)[times.length - 1]);
  if (control + treated === 0)
    throw badInput("df", "is t, which counts those at the last visit, but retention leaves nobody there.");
  return { base: -armCount(test), perUnit: controls * control + (1 - controls) * treated };
}

export function dfWith(study: LongitudinalStudy, n: number, test: LongitudinalTest): number {
  return test.df === "normal" ? Infinity : checkedDf(dfAt(dfRule(study, test), n), `n of ${shown(n)}`);
}

/** The variance of one comparison, times the number enrolled in all arms. */
export function* unitVariance(study: LongitudinalStudy, test: Pick<Test, "arms">): Steps<number> {
  return armsFactor(test) * (yield* effectVariance(study));
}

export function* participantsNeeded(
  study: LongitudinalStudy,
  effect: number,
  power: number,
  test: LongitudinalTest,
  rounding: Rounding,
): Steps<number> {
  checkEffectCanBeShown(effect, test);
  const exact = exactSize(effect, yield* unitVariance(study, test), power, test, dfRule(study, test));
  return roundSample(exact, rounding, rounding === "groups" ? fixedGroups(study, test) : undefined);
}

export function* longitudinalPower(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  test: LongitudinalTest,
): Steps<number> {
  return powerOf(effect, Math.sqrt((yield* unitVariance(study, test)) / n), dfWith(study, n, test), test);
}

export function* longitudinalEffect(
  study: LongitudinalStudy,
  n: number,
  power: number,
  test: LongitudinalTest,
): Steps<number> {
  return detectableEffect(Math.sqrt((yield* unitVariance(study, test)) / n), dfWith(study, n, test), power, test);
}
