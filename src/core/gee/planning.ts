import { NoSolutionError, badInput, isExplained, shown } from "../errors";
import { chiSquareCritical, chiSquareUpperTail } from "../numerics/chi-square";
import { findPositiveRoot } from "../numerics/roots";
import { averageOverScale } from "../numerics/scale-average";
import { checkTargetPower, checkedDf, powerAtShift, powerOf, shiftForPower } from "../power";
import {
  type DfRule,
  type Rounding,
  dfAt,
  exactSize,
  fixedDf,
  groupsOf,
  roundSample,
  searchEffect,
  sizeReaching,
} from "../solve";
import { type Steps, attempt } from "../steps";
import { type Test, armCount, armsFactor } from "../test";
import { unitNoncentrality, unitVariance } from "./noncentrality";
import { correlationsBySize } from "./population";
import type { GeeStudy } from "./study";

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

/** P(χ² > x·U²), U² being χ²/df: the tail of the noncentral F, on the scale of its numerator. */
function jointTail(x: number, tested: number, df: number, noncentrality: number): number {
  return averageOverScale(
    (u) => chiSquareUpperTail(x * u * u, tested, noncentrality),
    df,
    Math.sqrt(x),
    (Math.sqrt(noncentrality + tested) + 9) / Math.sqrt(x),
  );
}

/** What the Wald χ² of several coefficients must exceed. */
export function jointCritical(alpha: number, tested: number, df: number): number {
  const normal = chiSquareCritical(alpha, tested);
  return df === Infinity
    ? normal
    : findPositiveRoot((x) => alpha - (x > 0 ? jointTail(x, tested, df, 0) : 1), 2 * normal);
}

function powerAt(noncentrality: number, tested: number, test: Test, df: number): number {
  if (tested === 1) return powerAtShift(Math.sqrt(noncentrality), test, df);
  if (test.sides === 1)
    throw badInput("sides", "is 1, but a test of several coefficients in effect has no direction. Use 2.");
  const critical = jointCritical(test.alpha, tested, df);
  return df === Infinity
    ? chiSquareUpperTail(critical, tested, noncentrality)
    : Math.min(1, jointTail(critical, tested, df, noncentrality));
}

function noncentralityFor(power: number, tested: number, test: Test, df: number): number {
  if (tested === 1) return shiftForPower(power, test, df) ** 2;
  checkTargetPower(power, { ...test, bothTails: true });
  return findPositiveRoot((noncentrality) => powerAt(noncentrality, tested, test, df) - power, 10);
}

/** Against a margin, the variance is that at the true effect. */
export function* geePower(study: GeeStudy, effect: number[], n: number, test: GeeTest): Steps<number> {
  const [compared, df] = [n / armsFactor(test), dfWith(study, n, test)];
  if (test.margins) return powerOf(effect[0], Math.sqrt((yield* unitVariance(study, effect[0])) / compared), df, test);
  const noncentrality = compared * (yield* unitNoncentrality(study, effect));
  if (test.side && effect.length === 1)
    return powerOf(Math.sign(effect[0] - study.nullEffect[0]) * Math.sqrt(noncentrality), 1, df, test);
  return powerAt(noncentrality, effect.length, test, df);
}

function* exactClusters(study: GeeStudy, effect: number[], power: number, test: GeeTest): Steps<number> {
  const df = dfRule(study, test);
  if (test.margins)
    return exactSize(effect[0], armsFactor(test) * (yield* unitVariance(study, effect[0])), power, test, df);
  if (effect.every((value, t) => value === study.nullEffect[t])) {
    throw badInput(
      "effect",
      `equals null_effect, ${shown(effect[0])}; no sample size detects that. Give the smallest effect that matters.`,
    );
  }
  const needed = noncentralityFor(power, effect.length, test, df.perUnit === 0 ? df.base : Infinity);
  const each = (yield* unitNoncentrality(study, effect)) / armsFactor(test);
  return df.perUnit === 0
    ? needed / each
    : sizeReaching((n) => powerAt(n * each, effect.length, test, dfAt(df, n)), power, needed / each, df);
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

const GROWTH = 1.2;
/** On any link but the identity, an effect this many SDs of exposure from the null has saturated or overflowed. */
const FURTHEST = 40;

/** The highest point between two distances, by golden section, when power rises and then falls there. */
function* peakBetween(ratioAt: (distance: number) => Steps<number>, from: number, to: number): Steps<number> {
  let [low, high] = [from, to];
  while (high - low > 1e-7 * high) {
    const [left, right] = [high - 0.618 * (high - low), low + 0.618 * (high - low)];
    if ((yield* ratioAt(left)) < (yield* ratioAt(right))) low = left;
    else high = right;
  }
  return low;
}

/** The detectable effect nearest the null; `sign` is 1 above it and −1 below. Power can fall again, so walk outward. */
export function* geeEffect(study: GeeStudy, sign: number, n: number, power: number, test: GeeTest): Steps<number> {
  if (study.nullEffect.length > 1)
    throw badInput(
      "patterns",
      "has several effect columns; GEEEFFECT finds one coefficient. List the others in adjusters.",
    );
  const [origin] = study.nullEffect;
  const [compared, df] = [n / armsFactor(test), dfWith(study, n, test)];
  if (test.margins) {
    const se = Math.sqrt((yield* unitVariance(study, 0)) / compared);
    return yield* searchEffect((effect) => geePower(study, [effect], n, test), power, test, sign, se / 4);
  }
  const needed = noncentralityFor(power, 1, test, df) / compared;
  const correlations = correlationsBySize(study);
  // The ratio is 1 at the answer, and −1 where the effect is impossible.
  let obstacle: string | undefined;
  let best = 0;
  function* ratioAt(distance: number): Steps<number> {
    const result = yield* attempt(() => unitNoncentrality(study, [origin + sign * distance], correlations));
    if (isExplained(result)) obstacle = result.message;
    else best = Math.max(best, result);
    return isExplained(result) ? -1 : Math.sqrt(result / needed);
  }
  function* crossing(from: number, to: number, passes: (ratio: number) => boolean): Steps<[number, number]> {
    let [low, high] = [from, to];
    while (high - low > 1e-12 * high) {
      const middle = (low + high) / 2;
      if (passes(yield* ratioAt(middle))) high = middle;
      else low = middle;
    }
    return [low, high];
  }

  // Faults of the design itself show at the null, and are not a failed search.
  yield* unitNoncentrality(study, [origin], correlations);
  const scale = study.exposure.kind === "normal" ? 1 / study.exposure.sd : 1;
  const probe = 1e-6 * scale * (study.link === "identity" ? Math.abs(study.nuisance[0]) || 1 : 1);
  const slope = (yield* ratioAt(probe)) / probe;
  const limit = study.link === "identity" || study.exposure.kind === "patterns" ? 1e4 / slope : FURTHEST * scale;
  let [before, last, lastRatio, rising] = [0, 0, 0, true];
  for (let distance = Math.min(0.25 / slope, limit / 400); slope > 0 && distance < limit; distance *= GROWTH) {
    let reach = distance;
    let ratio = yield* ratioAt(distance);
    const blocked = ratio < 0;
    if (blocked) {
      [reach] = yield* crossing(last, distance, (value) => value < 0);
      ratio = yield* ratioAt(reach);
    }
    const turned: boolean = rising && ratio < lastRatio;
    rising = ratio >= lastRatio;
    if (turned) reach = yield* peakBetween(ratioAt, before, reach);
    if ((turned ? yield* ratioAt(reach) : ratio) >= 1) {
      return origin + sign * (yield* crossing(turned ? before : last, reach, (value) => value >= 1))[1];
    }
    if (blocked) break;
    [before, last, lastRatio] = [last, distance, ratio];
  }
  const most = shown(powerAt(compared * best, 1, test, df), 3);
  const reason = obstacle && rising ? " before the means or rho become impossible" : "";
  throw new NoSolutionError(
    `No effect ${sign > 0 ? "above" : "below"} the null reaches power ${shown(power)} with n = ${n}; the most is ${most}${reason}. Raise n.`,
  );
}
