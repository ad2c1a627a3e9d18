// The size or the effect at which a test reaches a power, for any family.
import { NoSolutionError, badInput, isExplained, outOfReach } from "./errors";
import { bisect, findRoot, peakBetween } from "./numerics/roots";
import {
  checkEffectCanBeShown,
  checkTargetPower,
  distanceFromNull,
  isEquivalence,
  powerOf,
  shiftForPower,
} from "./power";
import { type Steps, attempt, complete, mapSteps } from "./steps";
import type { Test } from "./test";
import { shown } from "./words";

export type Rounding = "up" | "none" | "groups";

/** Sample sizes beyond this are no longer exact whole numbers in a cell. */
export const LARGEST_SAMPLE = 1e15;

/** A test's df with n units: `base` + `perUnit` × n. */
export interface DfRule {
  base: number;
  perUnit: number;
}

export function fixedDf(df: "normal" | number): DfRule {
  return { base: df === "normal" ? Infinity : df, perUnit: 0 };
}

export function dfAt({ base, perUnit }: DfRule, n: number): number {
  return base + perUnit * n;
}

/** The size, not yet whole, at which a rising power reaches the target. None is below `least`, or leaves less than 1 df. */
export function sizeReaching(
  powerAt: (n: number) => number,
  power: number,
  least: number,
  { base, perUnit }: DfRule,
): number {
  let low = Math.max(least, perUnit > 0 ? (1 - base) / perUnit : 0);
  if (!(low < LARGEST_SAMPLE) || powerAt(low) >= power) return low;
  let high = 1.25 * low + (perUnit > 0 ? 2 / perUnit : 0);
  while (high < LARGEST_SAMPLE && powerAt(high) < power) [low, high] = [high, 2 * high];
  return high < LARGEST_SAMPLE ? findRoot((n) => powerAt(n) - power, low, high) : high;
}

/** The exact size for an effect whose variance is `variance` / n. */
export function exactSize(effect: number, variance: number, power: number, test: Test, df: DfRule): number {
  checkEffectCanBeShown(effect, test);
  const isFixed = df.perUnit === 0 && !isEquivalence(test.margins);
  // Neither the t nor a second margin ever needs fewer than one normal test.
  const least =
    variance * (shiftForPower(power, test, isFixed ? df.base : Infinity) / distanceFromNull(effect, test)) ** 2;
  return isFixed
    ? least
    : sizeReaching((n) => powerOf(effect, Math.sqrt(variance / n), dfAt(df, n), test), power, least, df);
}

/** Rounding error in the last digits must not cost a participant. */
function roundUp(value: number): number {
  return Math.max(1, Math.ceil(value - Math.min(1e-6, 1e-11 * value)));
}

/** A fixed group's share of everyone, and the number in which its members come. */
export interface Group {
  share: number;
  unit: number;
}

/** The control group and then each treated one, where `treated` is the share within one comparison. */
export function groupsOf(treated: number, arms: number, units: [control: number, treated: number] = [1, 1]): Group[] {
  const total = 1 + (arms - 2) * treated;
  return Array.from({ length: arms }, (_, arm) => ({
    share: (arm === 0 ? 1 - treated : treated) / total,
    unit: units[Math.min(arm, 1)],
  }));
}

/** `groups` is given only where the design has fixed groups. */
export function roundSample(exact: number, rounding: Rounding, groups?: Group[]): number {
  if (!(exact < LARGEST_SAMPLE)) {
    throw outOfReach("effect", "is too small beside the variance: no sample size below 10^15 detects it.");
  }
  if (rounding !== "groups") return rounding === "up" ? roundUp(exact) : exact;
  if (groups === undefined) {
    throw badInput(
      "round",
      'is "groups", which needs two fixed groups (one pe, and exposure that never changes). Use "up" or "none".',
    );
  }
  return groups.reduce((total, { share, unit }) => total + unit * roundUp((exact * share) / unit), 0);
}

const GROWTH = 1.25;

/**
 * The effect at which power crosses its target, where the standard error may depend on the effect. It is the nearest
 * to the null, on the side `sign` or that of the margin; for equivalence, the furthest from the middle on that side.
 * `step` is a distance at which power has hardly changed. Power can fall again, so the search walks outward.
 */
export function* searchEffect(
  powerAt: (effect: number) => Steps<number>,
  power: number,
  test: Test,
  sign: number,
  step: number,
  nullEffect: number = 0,
): Steps<number> {
  checkTargetPower(power, test);
  const { low, high } = test.margins ?? { low: nullEffect, high: nullEffect };
  const falls = isEquivalence(test.margins);
  const origin = falls ? (low + high) / 2 : Number.isFinite(low) ? low : high;
  const direction = falls || !test.margins ? sign : Number.isFinite(low) ? 1 : -1;
  let best = 0;
  /** −1 where the effect is impossible. */
  function* powerAtDistance(distance: number): Steps<number> {
    const reached = yield* attempt(() => powerAt(origin + direction * distance));
    best = Math.max(best, isExplained(reached) ? 0 : reached);
    return isExplained(reached) ? -1 : reached;
  }
  const hasCrossed = (reached: number): boolean => reached >= power !== falls;
  const narrowed = (near: number, far: number, passes: (reached: number) => boolean): Steps<number[]> =>
    bisect(
      near,
      far,
      (x) => mapSteps(powerAtDistance(x), passes),
      (a, b) => b - a <= 1e-12 * Math.max(b, 1e-9 * step),
    );
  const isReachable = !falls || (best = yield* powerAt(origin)) >= power;

  // The last three distances, between which a peak may lie.
  let [before, near, far] = [0, 0, step];
  let [nearPower, wasRising] = [0, !falls];
  for (let tries = 0; isReachable && tries < 60; tries++) {
    let reached = yield* powerAtDistance(far);
    const isBlocked = reached < 0 && !falls;
    if (isBlocked) {
      // At the very edge a mean can be all but infinite, and the power is then only rounding error.
      const soundBest = best;
      far = (1 - 1e-6) * (yield* narrowed(near, far, (own) => own < 0))[0];
      best = soundBest;
      reached = yield* powerAtDistance(far);
    }
    const hasTurned = wasRising && reached < nearPower;
    const end = hasTurned ? yield* peakBetween(powerAtDistance, before, far) : far;
    if (hasCrossed(hasTurned ? yield* powerAtDistance(end) : reached))
      return origin + direction * (yield* narrowed(hasTurned ? before : near, end, hasCrossed))[falls ? 0 : 1];
    if (isBlocked) break;
    [wasRising, nearPower] = [!falls && reached > nearPower, reached];
    [before, near, far] = [near, far, GROWTH * far];
  }
  throw new NoSolutionError(
    `No effect ${falls ? "within the margins" : direction > 0 ? "above the null" : "below the null"} reaches power ${shown(power)}; the most is ${shown(best, 3)}. The study must be larger. Raise n, or the clusters.`,
    { input: "power" },
  );
}

/** The same, for a standard error that does not depend on the effect. */
export function detectableEffect(se: number, df: number, power: number, test: Test, sign: number = 1): number {
  const { margins } = test;
  if (isEquivalence(margins)) {
    function* powerAt(effect: number): Steps<number> {
      yield;
      return powerOf(effect, se, df, test);
    }
    return complete(
      searchEffect(powerAt, power, test, sign, ((margins?.high as number) - (margins?.low as number)) / 8),
    );
  }
  const distance = shiftForPower(power, test, df) * se;
  return !margins ? sign * distance : Number.isFinite(margins.low) ? margins.low + distance : margins.high - distance;
}
