import { mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { datesTimeline } from "./calendar";
import { threeNumbers, twoNumbers } from "./date-text";
import { type DateOrder, type Timeline, OR_VISITS, USE_VISITS, agreedTimeline, isEvenlySpaced } from "./readings";

const COMPACT = /^((19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?|[0-3]?\d[0-3]\d(19|20)\d\d)$/;

/** Dates without separators: 20221128, 28112022, 202211 or 221128. A sheet drops a leading 0. */
function* compactDates(labels: string[], order?: DateOrder): Steps<Timeline | undefined> {
  if (labels.length < 2 || !labels.every((label) => /^\d{5,8}$/.test(label))) return undefined;
  const width = labels.reduce((most, { length }) => Math.max(most, length), 0);
  if (width === 5) return undefined;
  const padded = labels.map((label) => label.padStart(width + (width % 2), "0"));
  for (const edges of width > 6
    ? [
        [4, 6],
        [2, 4],
      ]
    : [[4], [2], [2, 4]]) {
    const dates = yield* mapEach(padded, (text) => {
      const [a, b, c] = [0, ...edges].map((from, i) => text.slice(from, edges[i]));
      return c === undefined ? twoNumbers(a, b) : threeNumbers(a, b, c);
    });
    const line = yield* datesTimeline(dates, labels, order);
    if (line) return line;
  }
  return undefined;
}

/** A year and its month, written as a decimal: 2022.9 and 2022.10. A sheet turns the second into 2022.1. */
function yearsAndMonths(parts: string[][], values: number[]): Timeline | undefined {
  if (!parts.every(([year, month]) => /^(19|20)\d\d$/.test(year) && /^(0?[1-9]|1[0-2])$/.test(month))) return undefined;
  const has = (pattern: RegExp): boolean => parts.some(([, month]) => pattern.test(month));
  const reading = (one: (year: string) => number): number[] =>
    parts.map(([year, month]) => 12 * +year + (month === "1" ? one(year) : +month));
  const remedy = `Write periods as 2022-10. ${OR_VISITS}`;
  const [january, october] = [reading(() => 1), reading(() => 10)];
  const twin = parts.findIndex(
    ([year, month]) =>
      month[0] === "0" && parts.some((other) => other.join() === `${year},${month[1]}` && month !== "01"),
  );
  if (twin >= 0) return { problem: { at: twin, cause: "may be another spelling of a month", remedy } };
  if (has(/^0/)) return has(/^[2-9]$/) ? undefined : { positions: october };
  if (has(/^10$/) || (has(/^1[12]$/) && !has(/^1$/))) return { positions: january };
  const cause = "is ambiguous, as it could be January or October";
  const at = parts.findIndex(([, month]) => month === "1");
  if (!has(/^1[12]$/)) {
    const isOctober = at >= 0 && parts.length > 2 && isEvenlySpaced(october) && !isEvenlySpaced(january);
    return isOctober ? { problem: { at, cause, remedy }, sameAs: values } : undefined;
  }
  const lastYear = parts.reduce((last, [year]) => (year > last ? year : last), "");
  const even = [january, october, reading((year) => (year === lastYear ? 1 : 10))].filter(isEvenlySpaced);
  // With no even reading, January and October may already be one.
  return even.length > 0 ? agreedTimeline(even, cause, remedy) : { problem: { at, cause, remedy } };
}

/** Labels that all read as numbers, which dates and numbered parts can do too. */
export function* numericTimeline(labels: string[], values: number[], order?: DateOrder): Steps<Timeline> {
  // A program that took dates for numbers may have added ".0" or thousands separators.
  const digits = yield* mapEach(values, String);
  const dates = yield* compactDates(digits, order);
  if (dates) return dates;
  const isDate = yield* mapEach(digits, (label) => COMPACT.test(label));
  if (isDate.filter(Boolean).length >= Math.max(2, labels.length / 4)) {
    const cause = "is not in the form of the other labels, which look like dates";
    return {
      problem: { at: Math.max(0, isDate.indexOf(false)), cause, remedy: `Write every one as 2016-03-01. ${OR_VISITS}` },
    };
  }
  const parts = labels.every((label) => /^\d+[.,]\d+$/.test(label))
    ? yield* mapEach(labels, (label) => label.split(/[.,]/))
    : undefined;
  if (!parts) return { positions: values };
  const monthFirst = parts.every(([, year]) => /^(19|20)\d\d$/.test(year))
    ? yield* datesTimeline(
        parts.map(([a, b]) => twoNumbers(a, b)),
        labels,
      )
    : undefined;
  const months = monthFirst ?? yearsAndMonths(parts, values);
  if (months) return months;
  const at = parts.findIndex(([, part]) => part === "10");
  const beside = (wanted: string): boolean => parts.some(([whole, part]) => whole === parts[at][0] && part === wanted);
  // No list of decimals pads 1.10 and not 1.9, so that is a tenth part.
  if (at >= 0 && beside("9")) {
    const problem = { at, cause: "numbers a part, so the time between labels is unknown", remedy: USE_VISITS };
    return { positions: parts.map(([whole, part]) => 1e6 * +whole + +part), problem };
  }
  if (at < 0 || !beside("1")) return { positions: values };
  const cause = `is ambiguous, as it could be ${parts[at][0]}.1 or a later part`;
  return { problem: { at, cause, remedy: USE_VISITS } };
}
