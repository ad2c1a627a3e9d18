import type { TimeScales } from "../../analyses/mixed/structures/damped";
import { type Factor, repeatRemedy } from "../../data-rows";
import { InputError, badInput } from "../../errors";
import { LIMITS } from "../../limits";
import { dot, extent, indicesByCode, mean, quantile, tabulate } from "../../numerics/arrays";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { shown } from "../../words";

const MOST_VISITS = LIMITS.visits + 1;

/** Who was seen when. */
export interface Visits {
  time: Float64Array;
  /** Each person's rows, in order of time. */
  people: number[][];
  /** The distinct times, if people share them. */
  shared?: number[];
  most: number;
  scales: TimeScales;
  /** Whether there are three visits, or two whose gap varies, as a second parameter of correlation needs. */
  gapsVary: boolean;
}

export function timeScales(times: Float64Array, gaps: number[], people: number): TimeScales {
  const centre = mean(times);
  const deviations = times.map((time) => time - centre);
  return {
    centre,
    spread: Math.sqrt(dot(deviations, deviations) / times.length),
    shortestGap: extent(gaps)[0],
    typicalGap: mean(gaps),
    visits: times.length / people,
  };
}

/** Times are shared unless there are over twice as many as anyone has visits, as there are with dates. */
function sharedTimes(time: Float64Array, most: number): number[] | undefined {
  const distinct = new Set<number>();
  for (const value of time) if (distinct.add(value).size > Math.min(2 * most, MOST_VISITS)) return undefined;
  return [...distinct].sort((a, b) => a - b);
}

export function* visitsOf(subject: Factor, time: Float64Array, sourceRows: Int32Array): Steps<Visits> {
  const people = indicesByCode(subject.codes, subject.labels.length);
  const gaps: number[] = [];
  const meter = new Meter();
  let most = 0;
  for (const [person, rows] of people.entries()) {
    rows.sort((a, b) => time[a] - time[b]);
    for (let j = 1; j < rows.length; j++) {
      if (gaps.push(time[rows[j]] - time[rows[j - 1]]) && time[rows[j]] > time[rows[j - 1]]) continue;
      throw badInput(
        "subject",
        `"${subject.labels[person]}" has time ${shown(time[rows[j]], 10)} twice, in rows ${sourceRows[rows[j - 1]]} and ${sourceRows[rows[j]]}; each visit needs one row. Remove any duplicate.`,
        repeatRemedy("subject"),
      );
    }
    if (rows.length > MOST_VISITS)
      throw badInput(
        "subject",
        `"${subject.labels[person]}" has ${rows.length} visits; the limit is ${MOST_VISITS} (r = ${MOST_VISITS - 1}).`,
      );
    most = Math.max(most, rows.length);
    if (meter.isDue(200 * rows.length)) yield;
  }
  if (gaps.length === 0)
    throw new InputError("Each subject has one row, so there is no correlation to estimate. Check subject.", {
      input: "subject",
    });
  const [shortest, longest] = extent(gaps);
  return {
    time,
    people,
    shared: sharedTimes(time, most),
    most,
    scales: timeScales(time, gaps, people.length),
    gapsVary: most > 2 || longest > shortest * (1 + 1e-9),
  };
}

/** `need` says what asks for shared visits. */
export function checkedShared({ shared, most }: Visits, need: string): number[] {
  if (shared) return shared;
  throw new InputError(
    `${need} needs visits that people share, but time has over ${2 * most} different values and nobody has more than ${most} visits. Give each visit's planned time or label as time.`,
    { input: "time" },
  );
}

function longestFollowUp({ people, time }: Visits): number {
  return people.reduce((longest, rows) => Math.max(longest, time[rows[rows.length - 1]] - time[rows[0]]), 0);
}

/** Time 0, unless it lies more than ten follow-ups from the data, as it does with dates and calendar years. */
export function usualOrigin(visits: Visits): number {
  const [first, last] = extent(visits.time);
  return Math.max(first, -last) > 10 * longestFollowUp(visits) ? first : 0;
}

/** Whether people's first visits are spread over more than a tenth of a follow-up. */
export function entryIsStaggered(visits: Visits): boolean {
  const entries = Float64Array.from(visits.people, ([first]) => visits.time[first]).sort();
  return !visits.shared && quantile(entries, 0.9) - quantile(entries, 0.1) > longestFollowUp(visits) / 10;
}

/** The schedule as a plan takes it, with time counted from `origin`. Where times are not shared, each visit's median since entry. */
export function observedSchedule(visits: Visits, origin: number): { times: number[]; dropout: number } {
  const { people, time, shared, most } = visits;
  if (shared) {
    const last = shared[shared.length - 1];
    const lost = people.filter((rows) => time[rows[rows.length - 1]] < last).length;
    return { times: shared.map((own) => own - origin), dropout: lost / people.length };
  }
  // A visit that under a tenth had was an extra one.
  const counts = Float64Array.from(people, ({ length }) => length).sort();
  const planned = Math.max(2, Math.min(most, Math.floor(quantile(counts, 0.9))));
  const complete = people.filter(({ length }) => length >= planned);
  const times = tabulate(planned, (j) =>
    quantile(Float64Array.from(complete, (rows) => time[rows[j]] - time[rows[0]]).sort(), 0.5),
  );
  const cutOff = (times[planned - 2] + times[planned - 1]) / 2;
  const lost = people.filter(
    (rows) => rows.length < planned && time[rows[rows.length - 1]] - time[rows[0]] < cutOff,
  ).length;
  return { times, dropout: lost / people.length };
}
