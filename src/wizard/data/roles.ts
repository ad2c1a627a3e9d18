// Which column is which. A header is a hint, which the column's values must bear out; without one, they decide alone.
import { complete } from "../../core/steps";
import { namesParameter, saysWhen, stemOf } from "../../tables/names";
import { timeline } from "../../tables/time/timeline";
import {
  type ColumnProfile,
  combinations,
  courses,
  filledRows,
  identifiesRows,
  isConstantWithin,
  isInRuns,
  neverFalls,
} from "./profile";

export const HINTS = {
  cluster: /cluster|site|cent(re|er)|clinic|hospital|ward|practice|school|village|family|household|litter|commun/,
  person: /subj|patient|person|participant|mother|child|pupil|student|animal|\b(pid|ptid|record id)\b/,
  identifier: /\bid\b/,
  time: [/period|occasion/, /time|month|week|year|day|date|quarter|hour/, /visit|wave|step|event name|\bage\b/],
  treatment: [/treat|interven|\btrt|\btx\b|active|expos/, /\barm|drug|condition|group|formulation|alloc/],
  outcome: [/^(outcome|response|y|score|result|value|aval)$/, /outcome|response|score|events|cases|\bnum\b|\by\b/],
  trials: /trials|denom|at risk|^total$|^n$/,
  aside: /sequence|\bseq\b|\bsex\b|gender|race|male|cohort|strat/,
};

function hinted(columns: ColumnProfile[], ...hints: RegExp[]): ColumnProfile | undefined {
  return hints.flatMap((hint) => columns.filter(({ words }) => hint.test(words)))[0];
}

function most<T>(items: T[], size: (item: T) => number): T | undefined {
  return items.toSorted((a, b) => size(b) - size(a))[0];
}

const levelCount = ({ levels }: ColumnProfile): number => levels.length;
const hintsAt = (column: ColumnProfile, hints: RegExp[]): boolean => hints.some((hint) => hint.test(column.words));

/** Columns that are one measurement at several times: their headers differ only in when. */
export function visitColumns(columns: ColumnProfile[]): ColumnProfile[] {
  const isTimed = ({ words, numbers }: ColumnProfile): boolean =>
    !!numbers && !words.startsWith("column ") && saysWhen(words);
  const timed = columns.filter(isTimed);
  const groups = timed.map(({ words }) => timed.filter((other) => stemOf(other.words) === stemOf(words)));
  const group = most(groups, ({ length }) => length) ?? [];
  return group.length > 1 ? group : [];
}

/** The column that says which of several measurements each row holds: one named so, or the labels that tell a person's rows at one time apart. */
export function findParameter(columns: ColumnProfile[]): ColumnProfile | undefined {
  const labels = columns.filter(
    (own) => !own.numbers && own.levels.length > 1 && own.levels.length <= filledRows(own) / 3,
  );
  const named = labels.find(({ words }) => namesParameter(words));
  const person = hinted(columns, HINTS.person, HINTS.identifier);
  const time = hinted(columns, ...HINTS.time);
  if (named || !person || !time || combinations(person, time) > person.codes.length / 1.9) return named;
  return labels.find(
    (own) =>
      !hintsAt(own, [...HINTS.treatment, ...HINTS.time, HINTS.cluster, HINTS.person]) &&
      identifiesRows(person, time, own),
  );
}

export interface Units {
  cluster?: ColumnProfile;
  person?: ColumnProfile;
  /** One whose header does not say which it is. */
  other?: ColumnProfile;
}

/** The columns whose values recur because they name what was measured more than once. */
export function findUnits(columns: ColumnProfile[]): Units {
  const recurring = columns.filter(
    (own) => own.isDiscrete && own.levels.length > 1 && !own.isBinary && own.levels.length <= 0.9 * filledRows(own),
  );
  const named = recurring.filter(
    (own) =>
      !hintsAt(own, [...HINTS.treatment, ...HINTS.outcome, HINTS.aside]) &&
      !/\b(size|age|days?|weeks?|months?|years?)\b/.test(own.words),
  );
  const cluster = hinted(named, HINTS.cluster);
  const person = hinted(
    named.filter((own) => own !== cluster),
    HINTS.person,
    HINTS.identifier,
  );
  if (cluster || (person && HINTS.person.test(person.words))) return { cluster, person };
  const unnamed = recurring.filter((own) => !hintsAt(own, [...HINTS.time, ...HINTS.outcome]));
  const explains = (own: ColumnProfile): number =>
    columns.filter((other) => isConstantWithin(other, own)).length +
    (own.numbers ? 0 : 0.5) +
    own.levels.length / own.codes.length / 2;
  return { other: person ?? most(unnamed.filter(isInRuns), levelCount) ?? most(unnamed, explains) };
}

export function findTime(columns: ColumnProfile[], unit: ColumnProfile): ColumnProfile | undefined {
  const varying = columns.filter((own) => own.levels.length > 1 && !isConstantWithin(own, unit));
  const named = hinted(
    varying.filter((own) => !hintsAt(own, HINTS.outcome)),
    ...HINTS.time,
  );
  if (named) return named;
  const ordered = varying.filter(
    (own) =>
      !hintsAt(own, [...HINTS.treatment, ...HINTS.outcome]) &&
      (own.numbers || (own.levels.length <= 400 && complete(timeline(own.levels.map(String))).positions)),
  );
  const rising = ordered.filter(
    (own) => (!own.isBinary || identifiesRows(unit, own)) && neverFalls(own, courses(unit, own)),
  );
  const shared = ordered.filter(
    (own) =>
      own.levels.length <= own.codes.length / 3 &&
      combinations(unit, own) >= 0.5 * unit.levels.length * own.levels.length &&
      identifiesRows(unit, own),
  );
  // With many rows in each period, in any order, it is what settles a cluster's treatment.
  const settles = (own: ColumnProfile): boolean =>
    !own.isBinary &&
    own.levels.length <= 200 &&
    varying.some((other) => other.isBinary && isConstantWithin(other, unit, own));
  return (
    rising.find((own) => shared.includes(own)) ??
    most(
      rising.filter((own) => own.levels.length <= own.codes.length / 3),
      levelCount,
    ) ??
    shared[0] ??
    ordered.find(settles) ??
    rising[0]
  );
}

export function findTrials(columns: ColumnProfile[]): ColumnProfile | undefined {
  return hinted(
    columns.filter(({ numbers, isDiscrete }) => numbers && isDiscrete),
    HINTS.trials,
  );
}

/** An outcome has no usual name, so failing one it is the last measurement, or else the last yes or no. */
export function findOutcome(columns: ColumnProfile[], unit: ColumnProfile | undefined): ColumnProfile | undefined {
  const possible = columns.filter(
    (own) =>
      (own.numbers || own.isBinary) &&
      !(hintsAt(own, HINTS.treatment) && own.levels.length <= 6) &&
      !HINTS.aside.test(own.words),
  );
  const varying = possible.filter((own) => !unit || !isConstantWithin(own, unit));
  const among = varying.length > 0 ? varying : possible;
  return hinted(among, ...HINTS.outcome) ?? among.findLast(({ levels }) => levels.length > 6) ?? among.at(-1);
}

export function findTreatment(
  columns: ColumnProfile[],
  unit?: ColumnProfile,
  time?: ColumnProfile,
): ColumnProfile | undefined {
  const few = columns.filter(
    ({ levels, words }) => levels.length > 1 && levels.length <= 20 && !HINTS.aside.test(words),
  );
  const named = hinted(few, ...HINTS.treatment);
  const possible = [
    ...few.filter(({ isBinary }) => isBinary),
    ...few.filter(({ levels, numbers }) => !numbers && levels.length <= 6),
  ];
  // A sequence and a period between them give the treatment, and not the other way about.
  const follows = (own: ColumnProfile): boolean =>
    !!unit &&
    !!time &&
    !isConstantWithin(own, unit) &&
    few.some((other) => isConstantWithin(other, unit) && isConstantWithin(own, other, time));
  return named ?? possible.find(follows) ?? possible[0];
}
