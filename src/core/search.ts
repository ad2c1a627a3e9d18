// The input at which any result reaches a target. The result is asked for by yielding, so the caller decides how to get it.
import { type ExplainedError, NoSolutionError, isExplained } from "./errors";
import { bisect } from "./numerics/roots";
import { shown } from "./words";

/** Yields a value to try, and is given the result there or why there is none. */
export type Search<T> = Generator<number, T, number | ExplainedError>;

export interface Quest {
  /** The input, for messages. */
  name: string;
  target: number;
  low: number;
  high: number;
  whole: boolean;
  /** For a value that is not whole: how closely to find it, as a share of itself. */
  tolerance: number;
}

interface Point {
  x: number;
  y: number;
}

/** Up to this many whole numbers are tried in turn, which needs no steady rise. */
const MOST_IN_TURN = 100;
/** How far past an impossible whole number to look for one that is possible. */
const MOST_SKIPPED = 500;

class Searcher {
  private readonly known = new Map<number, number | ExplainedError>();
  private readonly direction: number;

  constructor(private readonly quest: Quest) {
    this.direction = quest.high < quest.low ? -1 : 1;
  }

  private *result(x: number): Search<number | ExplainedError> {
    if (!this.known.has(x)) this.known.set(x, yield x);
    return this.known.get(x) as number | ExplainedError;
  }

  /** The first possible whole number from `from` to `to`. */
  private *firstPossible(from: number, to: number): Search<Point | undefined> {
    for (let i = 0; i <= Math.min(MOST_SKIPPED, Math.abs(to - from)); i++) {
      const x = from + i * Math.sign(to - from);
      const y = yield* this.result(x);
      if (!isExplained(y)) return { x, y };
    }
    return undefined;
  }

  /** An end of the range, or the possible value nearest to it. */
  private *end(x: number, other: number): Search<Point> {
    const own = yield* this.result(x);
    if (!isExplained(own)) return { x, y: own };
    let found = this.quest.whole ? yield* this.firstPossible(x, other) : undefined;
    if (found) return found;
    const rounded = (value: number): number => (this.quest.whole ? Math.round(value) : value);
    for (const share of [1, 0.5, 0.25, 0.75]) {
      const inner = rounded(x + share * (other - x));
      const y: number | ExplainedError = found ? own : yield* this.result(inner);
      if (!isExplained(y)) found = { x: inner, y };
    }
    if (!found) throw own;
    const isPossible = (middle: number): Search<boolean> => this.passes(middle, (y) => !isExplained(y));
    const [, edge] = yield* bisect(x, found.x, isPossible, (a, b) => this.isClose(a, b), this.quest.whole);
    return { x: edge, y: this.known.get(edge) as number };
  }

  private *passes(x: number, test: (y: number | ExplainedError) => boolean): Search<boolean> {
    return test(yield* this.result(x));
  }

  private isClose(a: number, b: number): boolean {
    const { whole, tolerance, low, high } = this.quest;
    return Math.abs(a - b) <= (whole ? 1 : tolerance * Math.max(Math.abs(a), Math.abs(b), 1e-6 * Math.abs(high - low)));
  }

  /** Between a point that has not reached the target and one that has. */
  private *narrow(short: Point, enough: Point, reaches: (y: number) => boolean): Search<number> {
    const { whole, target } = this.quest;
    let far = enough;
    // An impossible whole number is judged by the next possible one.
    function* hasReached(this: Searcher, middle: number): Search<boolean> {
      const y = yield* this.result(middle);
      if (isExplained(y) && !whole) throw y;
      const point = isExplained(y) ? yield* this.firstPossible(middle, far.x) : { x: middle, y };
      if (point && !reaches(point.y)) return false;
      far = point ?? far;
      return true;
    }
    const isDone = (near: number, edge: number): boolean => this.isClose(near, edge) || (!whole && far.y === target);
    yield* bisect(short.x, enough.x, hasReached.bind(this), isDone, whole);
    return far.x;
  }

  private outOfReach(first: Point, last: Point): NoSolutionError {
    const { name, target, low, high } = this.quest;
    return new NoSolutionError(
      `No ${name} from ${shown(low, 6)} to ${shown(high, 6)} gives ${shown(target, 6)}: the result is ${shown(first.y)} at ${shown(first.x, 6)}, and ${shown(last.y)} at ${shown(last.x, 6)}.`,
      { input: "target", remedies: [{ action: "widen-search" }] },
    );
  }

  /** `isPower` says that a whole number reaches the target by being at or above it, whichever way the result runs. */
  *fromEnds(isPower: boolean, isCheap: boolean): Search<number> {
    const { target, low, high, whole } = this.quest;
    const [first, last] = [yield* this.end(low, high), yield* this.end(high, low)];
    const isBetween = (first.y - target) * (last.y - target) <= 0;
    if (first.y === target) return first.x;
    const rises = (whole && isPower) || (isBetween ? first.y < target : last.y >= first.y);
    const reaches = (y: number): boolean => (rises ? y >= target : y <= target);
    if (whole && reaches(first.y)) return first.x;
    if (whole && isCheap && Math.abs(last.x - first.x) <= MOST_IN_TURN) {
      for (let x = first.x; x !== last.x; x += this.direction) {
        const y = yield* this.result(x);
        if (!isExplained(y) && reaches(y)) return x;
      }
    }
    if (!isBetween) throw this.outOfReach(first, last);
    return yield* this.narrow(first, last, reaches);
  }

  /** Walks out from a guess in growing steps, so that the ends are tried only if they are needed. `rises` is from low to high. */
  *fromGuess(guess: number, rises: boolean): Search<number> {
    const { target, low, high, whole } = this.quest;
    const reaches = (y: number): boolean => (rises ? y >= target : y <= target);
    let point = yield* this.end(guess, guess === high ? low : high);
    const limit = reaches(point.y) ? low : high;
    for (
      let step = whole ? Math.ceil(Math.abs(guess) / 25) || 1 : Math.abs(guess || high - low) / 10;
      point.x !== limit;
      step *= 2
    ) {
      const x: number = Math.abs(limit - point.x) <= step ? limit : point.x + step * Math.sign(limit - point.x);
      const next: Point = yield* this.end(x, point.x);
      if (reaches(next.y) !== reaches(point.y))
        return yield* limit === low ? this.narrow(next, point, reaches) : this.narrow(point, next, reaches);
      point = next;
      if (x === limit) break;
    }
    if (whole && limit === low) return point.x;
    throw this.outOfReach(yield* this.end(low, high), yield* this.end(high, low));
  }
}

export function searchFromEnds(quest: Quest, isPower: boolean, isCheap: boolean): Search<number> {
  return new Searcher(quest).fromEnds(isPower, isCheap);
}

export function searchFromGuess(quest: Quest, guess: number, rises: boolean): Search<number> {
  return new Searcher(quest).fromGuess(guess, rises);
}
