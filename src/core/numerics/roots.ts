import type { Steps } from "../steps";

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

/** The smallest whole number from `least` to `most` that suffices, given that all larger ones do too. */
export function* smallestSufficient(
  suffices: (candidate: number) => Steps<boolean> | boolean,
  least: number,
  most: number,
): Steps<number | undefined> {
  let failed = least - 1;
  let passed: number | undefined;
  while (passed === undefined ? failed < most : passed - failed > 1) {
    const candidate: number =
      passed === undefined ? Math.min(most, Math.max(least, 2 * failed)) : Math.floor((failed + passed) / 2);
    const verdict = suffices(candidate);
    if (typeof verdict === "boolean" ? verdict : yield* verdict) passed = candidate;
    else failed = candidate;
  }
  return passed;
}
