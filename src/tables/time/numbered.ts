import { mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { elapsedTimes, hyphensAreSigns } from "./elapsed";
import { ORDER_ONLY, type Timeline, USE_VISITS, agreedTimeline } from "./readings";
import { type LabelNumber, type Wording, formOf, wordingsOf } from "./wording";

/** Any of these, or a shortening of one, may stand before a period's number. */
const PERIOD_WORDS = ["period", "visit", "step", "wave", "phase", "timepoint", "occasion", "session", "round"];

/** Whether "P1", "Period 1" and "1" are one wording, or the labels have one wording anyway. */
function* shareWording(wordings: Wording[]): Steps<boolean> {
  const forms = new Set(yield* mapEach(wordings, formOf));
  if (forms.size === 1) return true;
  const single = wordings.every(({ numbers, words }) => numbers.length === 1 && words.flat().length < 2);
  return single && PERIOD_WORDS.some((word) => [...forms].every((form) => word.startsWith(form.replace("#", ""))));
}

function oneNumber(numbers: LabelNumber[], word: string): Timeline {
  const values = numbers.map(({ value }) => value);
  const signed = numbers.map(({ value, sign }) => (sign === "none" ? value : -value) + 0);
  if (
    numbers.some(({ digits }) => /\d[.,]\d+0$/.test(digits)) &&
    numbers.some(({ digits }) => /[.,]\d$/.test(digits))
  ) {
    const positions = numbers
      .map(({ digits }) => digits.split(/[.,]/))
      .map(([whole, part = 0]) => 1e6 * +whole + +part);
    return { positions, problem: { at: 0, cause: ORDER_ONLY, remedy: USE_VISITS } };
  }
  const at = numbers.findIndex(({ sign }) => sign === "hyphen");
  const joined = numbers.map(({ value, sign }) => (sign === "minus" ? -value : value));
  if (at < 0 || !hyphensAreSigns(numbers)) return { positions: joined };
  if (word === "t" || numbers.some(({ value, sign }) => value === 0 && sign === "none")) return { positions: signed };
  const cause = "is ambiguous, as its hyphen could be a minus sign";
  return agreedTimeline([signed, values], cause, USE_VISITS);
}

/** The larger unit comes first, unless the second number is a year. */
function twoNumbers(wordings: Wording[]): Timeline {
  const ordered = (major: number): number[] =>
    wordings.map(({ numbers }) => 1e6 * numbers[major].value + numbers[1 - major].value);
  const second = wordings.map(({ numbers }) => numbers[1].digits);
  const [before, between] = wordings[0].words.map((words) => words.at(-1));
  const yearLast = second.every((digits) => /^(19|20)\d\d$/.test(digits)) || /^(y|yr|year|cycle)$/.test(between ?? "");
  const mayBeYear =
    before !== undefined && between === undefined && second.every((digits) => digits.length === 2 && +digits > 12);
  const readings = yearLast ? [ordered(1)] : mayBeYear ? [ordered(0), ordered(1)] : [ordered(0)];
  const line = agreedTimeline(readings, "is ambiguous, as its last number could be a year", USE_VISITS);
  return { ...line, problem: line.problem ?? { at: 0, cause: ORDER_ONLY, remedy: USE_VISITS } };
}

/** Q3, Q4, Q1 crosses a new year, or skips Q2. */
function quartersWrap(texts: string[]): boolean {
  const quarters = new Set(texts.map((text) => /^(?:q|qtr|quarter) ?([1-4])$/.exec(text)?.[1]));
  return !quarters.has(undefined) && quarters.has("1") && quarters.has("4") && quarters.size < 4;
}

/** Labels in lower case that put words around numbers; nothing if they do not all do so in one way. */
export function* numberedTimeline(texts: string[]): Steps<Timeline | undefined> {
  const wordings = yield* wordingsOf(texts);
  if (quartersWrap(texts)) {
    const problem = { at: 0, cause: "has no year, so the quarters could be in several orders", remedy: USE_VISITS };
    return { problem, sameAs: wordings.map(({ numbers }) => numbers[0].value) };
  }
  const hasYear = wordings.every(
    ({ numbers }) => numbers.length > 1 && numbers.some(({ digits }) => /^(19|20)\d\d$/.test(digits)),
  );
  const elapsed = hasYear ? undefined : elapsedTimes(wordings);
  yield;
  const yearVaries = (): boolean =>
    wordings.every(({ numbers, words }) => numbers.length === 2 && words[1].length + words[2].length === 0) &&
    new Set(wordings.map(({ numbers }) => numbers[1].value)).size > 1;
  if (elapsed && !yearVaries()) return { positions: elapsed };
  const count = wordings[0].numbers.length;
  if (count === 0 || wordings.some(({ numbers }) => numbers.length !== count) || !(yield* shareWording(wordings)))
    return undefined;
  // A number that never changes, as in PHQ9 or FEV1, is part of the name.
  const varying = [...wordings[0].numbers.keys()].filter((i) =>
    wordings.some(
      ({ numbers }) =>
        numbers[i].digits !== wordings[0].numbers[i].digits || numbers[i].sign !== wordings[0].numbers[i].sign,
    ),
  );
  if (varying.length < 2) {
    const i = varying[0] ?? 0;
    return oneNumber(
      wordings.map(({ numbers }) => numbers[i]),
      wordings[0].words[i].join(""),
    );
  }
  if (count === 2) return twoNumbers(wordings);
  const positions = wordings.map(({ numbers }) => varying.reduce((total, i) => 1e4 * total + numbers[i].value, 0));
  const named = varying.every((i) => wordings[0].words[i].length > 0) && varying.length < 4;
  return named ? { positions, problem: { at: 0, cause: ORDER_ONLY, remedy: USE_VISITS } } : undefined;
}
