// What the values show of whether the first visit is a baseline.
import { type Covariate, type DataRows, centred } from "../../data-rows";
import { dot, mean, vectorOf } from "../../numerics/arrays";
import type { Steps } from "../../steps";
import type { Visits } from "./visits";

/** A baseline's change from itself, its ratio to itself, and that as a percentage. */
const OWN_CHANGES = [0, 1, 100];
/** Some people's baseline is taken from another visit. */
const NEARLY_ALL = 0.9;

/** A visit that says nothing of its own, because it repeats a covariate or is the same for everyone. */
export interface RepeatedBaseline {
  /** Its rows, and those of any earlier visit. */
  rows: Set<number>;
  /** The covariate, or else the value that everyone has. */
  repeats: Covariate | number;
}

function at(values: Float64Array, rows: number[]): Float64Array {
  return vectorOf(rows.length, (i) => values[rows[i]]);
}

/** NaN if either is constant. */
function compared(one: Float64Array, other: Float64Array): { correlation: number; sdRatio: number; apart: number } {
  const [x, y] = [centred(one), centred(other)];
  return {
    correlation: dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)),
    sdRatio: Math.sqrt(dot(x, x) / dot(y, y)),
    apart: Math.abs(mean(one) - mean(other)) / Math.sqrt(dot(y, y) / y.length),
  };
}

/** The same numbers, or the same but for their centre, unit or rounding. */
function isCopy(covariate: Float64Array, outcome: Float64Array): boolean {
  const same = outcome.filter((value, i) => Math.abs(value - covariate[i]) <= 1e-9 * Math.abs(value));
  if (same.length >= NEARLY_ALL * outcome.length && new Set(same).size > (same.length < outcome.length ? 4 : 1))
    return true;
  return new Set(outcome).size > 4 && compared(covariate, outcome).correlation ** 2 > 1 - 1e-4;
}

function rowsAtTime({ time }: Visits, wanted: number): number[] {
  return [...time.keys()].filter((row) => time[row] === wanted);
}

/** Looks at the first visit, and at time 0 where a screening visit comes before it. */
export function* findRepeatedBaseline(
  { outcome, covariates }: DataRows,
  visits: Visits,
  isLogged: boolean,
): Steps<RepeatedBaseline | undefined> {
  const { shared, people, time } = visits;
  for (const when of new Set([shared?.[0], 0])) {
    const rows = when === undefined ? people.map(([first]) => first) : rowsAtTime(visits, when);
    if (rows.length < 3) continue;
    const fitted = at(outcome, rows);
    const given = isLogged ? fitted.map(Math.exp) : fitted;
    let repeats: Covariate | number | undefined = OWN_CHANGES.find((own) =>
      given.every((value) => Math.abs(value - own) <= 1e-12 * own),
    );
    for (const covariate of covariates) {
      const values = at(covariate.values, rows);
      if (isCopy(values, given) || (isLogged && isCopy(values, fitted))) repeats ??= covariate;
      yield;
    }
    if (repeats === undefined || outcome.every((value) => value === outcome[0])) continue;
    return { repeats, rows: new Set(when === undefined ? rows : [...time.keys()].filter((row) => time[row] <= when)) };
  }
  return undefined;
}

export function isFixedForEachPerson({ values }: Covariate, { people }: Visits): boolean {
  return people.every((rows) => rows.every((row) => values[row] === values[rows[0]]));
}

/** Whether a covariate has the level and the spread of the first outcome, and goes with it, as an earlier one would. */
export function resemblesOutcome({ values }: Covariate, outcome: Float64Array, { people }: Visits): boolean {
  const firsts = people.map(([first]) => first);
  const own = at(values, firsts);
  const { correlation, sdRatio, apart } = compared(own, at(outcome, firsts));
  return new Set(own).size > 4 && correlation > 0.5 && sdRatio > 0.5 && sdRatio < 2 && apart < 1.5;
}
