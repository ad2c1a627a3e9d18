import { badInput } from "../errors";
import { jointPower, jointSize } from "../joint-test";
import { checkedDf, powerOf } from "../power";
import { type DfRule, type Rounding, dfAt, exactSize, fixedDf, groupsOf, roundSample, searchEffect } from "../solve";
import type { Steps } from "../steps";
import { type Test, armCount, armsFactor } from "../test";
import { unitNoncentrality, unitVariance } from "./noncentrality";
import type { GeeStudy } from "./study";
import { shown } from "../words";

export interface GeeTest extends Test {
  df: "normal" | "t" | number;
}

function dfRule({ nuisance, nullEffect }: GeeStudy, test: GeeTest): DfRule {
  return test.df === "t"
    ? { base: -(nuisance.length + nullEffect.length + armCount(test) - 2), perUnit: 1 }
    : fixedDf(test.df);
}

export function dfWith(study: GeeStudy, n: number, test: GeeTest): number {
  return test.df === "normal" ? Infinity : checkedDf(dfAt(dfRule(study, test), n), `n of ${shown(n)}`);
}

/**
 * One coefficient as any family's test takes it: an effect, and its variance times the number of clusters. Against a
 * margin that is the variance at the true effect. Otherwise the method gives the effect in standard errors.
 */
function* testedEffect(study: GeeStudy, [effect]: number[], test: Test): Steps<[effect: number, variance: number]> {
  if (test.margins) return [effect, armsFactor(test) * (yield* unitVariance(study, effect))];
  const shift = Math.sqrt(yield* unitNoncentrality(study, [effect]));
  return [Math.sign(effect - study.nullEffect[0]) * shift, armsFactor(test)];
}

export function* geePower(study: GeeStudy, effect: number[], n: number, test: GeeTest): Steps<number> {
  const df = dfWith(study, n, test);
  if (effect.length > 1) return jointPower(n * (yield* unitNoncentrality(study, effect)), effect.length, test, df);
  const [tested, variance] = yield* testedEffect(study, effect, test);
  return powerOf(tested, Math.sqrt(variance / n), df, test);
}

function* exactClusters(study: GeeStudy, effect: number[], power: number, test: GeeTest): Steps<number> {
  if (!test.margins && effect.every((value, t) => value === study.nullEffect[t])) {
    throw badInput(
      "effect",
      `equals null_effect, ${shown(effect[0])}; no sample size detects that. Give the smallest effect that matters.`,
    );
  }
  const df = dfRule(study, test);
  if (effect.length > 1) return jointSize(yield* unitNoncentrality(study, effect), effect.length, power, test, df);
  const [tested, variance] = yield* testedEffect(study, effect, test);
  return tested === 0 && !test.margins ? Infinity : exactSize(tested, variance, power, test, df);
}

export function* geeClusters(
  study: GeeStudy,
  effect: number[],
  power: number,
  test: GeeTest,
  rounding: Rounding,
): Steps<number> {
  const groups =
    rounding === "groups" && study.exposure.kind === "groups"
      ? groupsOf(study.exposure.share, armCount(test))
      : undefined;
  return roundSample(yield* exactClusters(study, effect, power, test), rounding, groups);
}

/** The detectable effect nearest the null; `sign` is 1 above it and −1 below. */
export function* geeEffect(study: GeeStudy, sign: number, n: number, power: number, test: GeeTest): Steps<number> {
  if (study.nullEffect.length > 1)
    throw badInput(
      "patterns",
      "has several effect columns; GEEEFFECT finds one coefficient. List the others in adjusters.",
    );
  const [origin] = study.nullEffect;
  // Faults of the design itself show at the null, and are not a failed search.
  yield* geePower(study, [origin], n, test);
  const se = Math.sqrt((armsFactor(test) * (yield* unitVariance(study, origin))) / n);
  // Off the identity link, a step must also be short beside the effect at which the means saturate.
  const spread = study.exposure.kind === "normal" ? study.exposure.sd : 1;
  const step = Math.min(se / 4, study.outcome.link === "identity" ? Infinity : 0.1 / spread);
  return yield* searchEffect((effect) => geePower(study, [effect], n, test), power, test, sign, step, origin);
}
