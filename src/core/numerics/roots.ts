import type { Steps } from "../steps";
import { clamp } from "./arrays";

/** A root between two points where f has opposite signs, by Ridders' method, to about twelve digits. */
export function findRoot(f: (x: number) => number, from: number, to: number): number {
  let [a, b, fa, fb] = [from, to, f(from), f(to)];
  let best = Math.abs(fa) < Math.abs(fb) ? a : b;
  for (let iteration = 0; iteration < 200 && fa !== 0 && fb !== 0; iteration++) {
    const middle = (a + b) / 2;
    const fm = f(middle);
    const spread = Math.sqrt(fm * fm - fa * fb);
    if (!(spread > 0)) return middle;
    const next = middle + ((middle - a) * Math.sign(fa - fb) * fm) / spread;
    if (iteration > 0 && Math.abs(next - best) <= 1e-14 * Math.abs(next)) return next;
    best = next;
    const fn = f(next);
    if (fm * fn < 0) [a, fa, b, fb] = [middle, fm, next, fn];
    else if (fa * fn < 0) [b, fb] = [next, fn];
    else [a, fa] = [next, fn];
    if (Math.abs(b - a) <= 1e-14 * Math.abs(best)) break;
  }
  return best;
}

/** The root of a rising function that is negative at 0, doubling `guess` until the root is enclosed. */
export function findPositiveRoot(f: (x: number) => number, guess: number): number {
  let [low, high] = [0, guess];
  while (f(high) < 0 && high < 1e300) [low, high] = [high, 2 * high];
  return findRoot(f, low, high);
}

/**
 * Halves the gap between a value that has not passed and one that has, until they are close. `hasPassed` may pause,
 * or yield whatever its caller needs to find the answer.
 */
export function* bisect<Pause, Reply>(
  short: number,
  passed: number,
  hasPassed: (x: number) => Generator<Pause, boolean, Reply> | boolean,
  isClose: (short: number, passed: number) => boolean,
  isWhole: boolean = false,
): Generator<Pause, [short: number, passed: number], Reply> {
  const ends: [number, number] = [short, passed];
  while (!isClose(...ends)) {
    const middle = isWhole ? Math.floor((ends[0] + ends[1]) / 2) : (ends[0] + ends[1]) / 2;
    const verdict = hasPassed(middle);
    ends[Number(typeof verdict === "boolean" ? verdict : yield* verdict)] = middle;
  }
  return ends;
}

/**
 * The smallest whole number from `least` to `most` that suffices, given that all larger ones do too. The search walks
 * out from `guess` in growing steps.
 */
export function* smallestSufficient(
  suffices: (candidate: number) => Steps<boolean> | boolean,
  least: number,
  most: number,
  guess: number = least,
): Steps<number | undefined> {
  let [failed, passed] = [least - 1, most + 1];
  for (let next = clamp(guess, least, most), step = 1; next > failed && next < passed; step *= 2) {
    const verdict = suffices(next);
    if (typeof verdict === "boolean" ? verdict : yield* verdict) [passed, next] = [next, next - step];
    else [failed, next] = [next, Math.min(most, next + step)];
  }
  const [, found] = yield* bisect(failed, passed, suffices, (low, high) => high - low <= 1, true);
  return found > most ? undefined : found;
}

/** The highest point between two values, by golden section, where a function rises and then falls. */
export function* peakBetween(f: (x: number) => Steps<number>, from: number, to: number): Steps<number> {
  let [low, high] = [from, to];
  while (high - low > 1e-7 * high) {
    const [left, right] = [high - 0.618 * (high - low), low + 0.618 * (high - low)];
    if ((yield* f(left)) < (yield* f(right))) low = left;
    else high = right;
  }
  return low;
}
