// How a calculation knows when to pause, and how far it has got.
import type { Steps } from "./steps";

/** In multiplications, or the like: about a millisecond. */
export const WORK_BETWEEN_PAUSES = 5e5;
/** Even a long search of steps this small needs no pause. */
export const QUICK_WORK = 5e4;
/** The most that one call of a kernel is given: about a hundredth of a second. */
export const WORK_AT_ONCE = 1e7;
/** Rows or labels between pauses, for work of up to a few microseconds each. */
const BATCH = 4096;

/** The share to show when this much of a forecast has been used. A forecast can fall short, so it never reaches 1. */
function hedged(used: number): number {
  return used < 0.8 ? used : 1 - 0.04 / (used - 0.6);
}

/** Counts work: `if (meter.isDue(work)) yield meter.share`. */
export class Meter {
  private spent: number = 0;
  private sincePause: number = 0;

  constructor(private expected: number = 0) {}

  /** Forecasts the work that is still to come. */
  expect(work: number): void {
    this.expected = this.spent + work;
  }

  isDue(work: number): boolean {
    this.spent += work;
    if ((this.sincePause += work) < WORK_BETWEEN_PAUSES) return false;
    this.sincePause = 0;
    return true;
  }

  /** Unknown without a forecast. */
  get share(): number | undefined {
    return this.expected > 0 ? hedged(this.spent / this.expected) : undefined;
  }
}

/** The same steps, with each share that they report passed through `convert`. */
export function* reported<T>(steps: Steps<T>, convert: (share: number | undefined) => number | undefined): Steps<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield convert(step.value ?? undefined);
  }
}

/** Steps that take a larger calculation from one share to another. */
export function portion<T>(steps: Steps<T>, from: number, to: number): Steps<T> {
  return reported(steps, (share) => (share === undefined || share < 0 ? undefined : from + share * (to - from)));
}

/** For a search, which makes about `calls` calls. Gives the shares of the whole at which each in turn begins and ends. */
export function callShares(calls: number): () => [from: number, to: number] {
  let made = 0;
  return () => [hedged(made / calls), hedged(++made / calls)];
}

/** The same, as a wrapper for the steps of each call. */
export function series(calls: number): <T>(steps: Steps<T>) => Steps<T> {
  const next = callShares(calls);
  return function* <T>(steps: Steps<T>): Steps<T> {
    const [from, to] = next();
    const result = yield* portion(steps, from, to);
    yield to;
    return result;
  };
}

/** Calls `visit` with each index below `count`. `weight` is how many plain rows one of them costs. */
export function* eachIndex(count: number, visit: (index: number) => void, weight: number = 1): Steps<void> {
  const batch = Math.ceil(BATCH / weight);
  for (let from = 0; from < count; from += batch) {
    for (let i = from, to = Math.min(count, from + batch); i < to; i++) visit(i);
    if (count >= batch) yield;
  }
}

/** Covers the indices below `count`, which cost `work` in all, with ranges that begin at multiples of four. */
export function* eachRange(count: number, work: number, visit: (from: number, to: number) => void): Steps<void> {
  const length = 4 * Math.ceil((count * WORK_AT_ONCE) / (4 * work + 1));
  for (let from = 0; from < count; from += length) {
    visit(from, Math.min(count, from + length));
    if (work > WORK_BETWEEN_PAUSES) yield;
  }
}

/** `map`, with pauses. */
export function* mapEach<T, U>(
  items: ArrayLike<T>,
  convert: (item: T, index: number) => U,
  weight?: number,
): Steps<U[]> {
  const results: U[] = [];
  yield* eachIndex(items.length, (i) => results.push(convert(items[i], i)), weight);
  return results;
}

/** `filter`, with pauses. */
export function* filterEach<T>(items: ArrayLike<T>, keeps: (item: T) => boolean, weight?: number): Steps<T[]> {
  const kept: T[] = [];
  yield* eachIndex(items.length, (i) => keeps(items[i]) && kept.push(items[i]), weight);
  return kept;
}

/** `toSorted`, with pauses: a long list is sorted in halves, which are merged. */
export function* sortedBy<T>(items: T[], compare: (a: T, b: T) => number): Steps<T[]> {
  if (items.length <= BATCH) return items.toSorted(compare);
  const left = yield* sortedBy(items.slice(0, items.length >> 1), compare);
  const right = yield* sortedBy(items.slice(left.length), compare);
  let [i, j] = [0, 0];
  return yield* mapEach(items, () =>
    j === right.length || (i < left.length && compare(left[i], right[j]) <= 0) ? left[i++] : right[j++],
  );
}
