import type { Bounds } from "../../numerics/minimise";
import { normalQuantile } from "../../numerics/normal";
import type { Steps } from "../../steps";

/** A planning input with its confidence limits. A limit that the data do not set is infinite. */
export interface Interval {
  name: string;
  estimate: number;
  lower: number;
  upper: number;
}

/** The same interval on another scale. `convert` must be rising. */
export function rescaled({ name, estimate, lower, upper }: Interval, convert: (value: number) => number): Interval {
  return { name, estimate: convert(estimate), lower: convert(lower), upper: convert(upper) };
}

/** A point on a profile: the quantity's value, and by how much the least deviance with that value exceeds the fit's. */
export interface ProfilePoint {
  value: number;
  rise: number;
}

export interface ProfileCurve {
  estimate: number;
  range: Bounds;
  /** A distance that is not far beyond a standard error. */
  step: number;
  /** Starts again at the fit, and gives the function that finds the point at or near any value. */
  walk(): (aim: number) => Steps<ProfilePoint>;
}

const MOST_POINTS = 40;
/** In the root of the rise, which is nearly linear in the quantity, so that the last gap can be interpolated. */
const CLOSE = 2e-3;

/** Walks out from the estimate until the root of the rise passes `critical`, and then closes in on that place. */
function* limitTowards(end: number, { estimate, step, walk }: ProfileCurve, critical: number): Steps<number> {
  const [side, room] = [Math.sign(end - estimate), Math.abs(end - estimate)];
  if (room < 1e-12) return end;
  const pointNear = walk();
  let inside = { aim: 0, distance: 0, root: 0 };
  let outside: typeof inside | undefined;
  let aim = Math.min(step, room / 2);
  for (let count = 0; count < MOST_POINTS; count++) {
    const { value, rise } = yield* pointNear(estimate + side * aim);
    const found = { aim, distance: side * (value - estimate), root: Math.sqrt(Math.max(0, rise)) };
    const before = inside;
    if (found.root < critical) inside = found;
    else outside = found;
    // The line through the two points that enclose the limit, or else through the last two.
    const [near, far] = outside ? [inside, outside] : [before, found];
    const share = (critical - near.root) / (far.root - near.root);
    const isLast = count === MOST_POINTS - 1;
    if (Math.abs(found.root - critical) < CLOSE || (outside && (isLast || far.aim - near.aim < 1e-6 * far.aim)))
      return estimate + side * Math.min(room, near.distance + share * (far.distance - near.distance));
    if (!outside && aim >= 1.5 * room) break;
    // Halving now and then keeps a bent profile from being approached in ever smaller steps.
    if (outside) aim = near.aim + (count % 4 === 3 || !(share > 0) ? 0.5 : share) * (far.aim - near.aim);
    else aim = Math.min(1.5 * room, 3 * aim, share > 1 ? near.aim + share * (far.aim - near.aim) : Infinity);
  }
  return end;
}

/** The values that a likelihood-ratio test would not reject, with `tail` beyond each limit. */
export function* profileInterval(name: string, profile: ProfileCurve, tail: number): Steps<Interval> {
  const [critical, { estimate, range }] = [-normalQuantile(tail), profile];
  return {
    name,
    estimate,
    lower: yield* limitTowards(range[0], profile, critical),
    upper: yield* limitTowards(range[1], profile, critical),
  };
}
