import { extent, remembered } from "../../core/numerics/arrays";
import { filterEach, mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { quoted } from "../cells";
import { labelKey, plainText, ranks } from "../labels";
import { readNumber } from "../number-text";
import { calendarTimeline } from "./calendar";
import { numberedTimeline } from "./numbered";
import { numericTimeline } from "./numeric";
import { phasedTimeline } from "./phases";
import { type DateOrder, NO_ORDER, type Timeline, USE_VISITS } from "./readings";
import { unordered } from "./spellings";
import { withDigits } from "./wording";

export type { DateOrder, Timeline, TimeProblem } from "./readings";

export interface TimeOptions {
  dateOrder?: DateOrder;
  /** The time of each label, by visitKey. */
  visits?: Map<string, number>;
}

/** REDCap ends each event's name with its arm. */
function tidy(label: string): string {
  return plainText(label)
    .toLowerCase()
    .replace(/(?<=.)[_ ]\(?arm[_ ]\d+(:.*\))?\)?$/, "")
    .replaceAll("_", " ");
}

export function visitKey(label: string): string {
  return labelKey(tidy(label));
}

function* declared(labels: string[], visits: Map<string, number>): Steps<Timeline> {
  const positions = yield* mapEach(labels, (label) => visits.get(visitKey(label)));
  const at = positions.indexOf(undefined);
  if (at < 0) return { positions: positions as number[] };
  return { problem: { at, cause: "is not listed in visits", remedy: "Give every label its time there." } };
}

const BASELINE = /^(baseline|base line|base|bl|bsl|bsln)( visit)?$/;

/** Adds the labels that have no number to the timeline of those that have one. Only a baseline has a known place. */
function withWords(rest: Timeline, texts: string[], numbered: number[]): Timeline {
  const spread = (values: number[], wordAt: (i: number) => number): number[] => {
    let next = 0;
    return texts.map((_, i) => (numbered[next] === i ? values[next++] : wordAt(i)));
  };
  const problem = rest.problem && { ...rest.problem, at: numbered[rest.problem.at] };
  const groups = rest.positions ?? rest.sameAs;
  if (!groups) return { problem };
  const unknown = texts.findIndex((text) => !/\d/.test(text) && !BASELINE.test(text));
  if (unknown >= 0 || !rest.positions) {
    const keys = texts.map((text) => text.replace(/[\s.'-]/g, ""));
    const firstWith = new Map<string, number>();
    return {
      problem: unknown < 0 ? problem : { at: unknown, cause: NO_ORDER, remedy: USE_VISITS },
      sameAs: spread(ranks(groups), (i) => -1 - remembered(firstWith, keys[i], () => i)),
    };
  }
  const earliest = extent(groups)[0];
  if (!groups.includes(0) && earliest < 1000) return { positions: spread(groups, () => 0), problem };
  const at = texts.findIndex((text) => BASELINE.test(text));
  const cause = `is no known time before ${quoted(texts[numbered[groups.indexOf(earliest)]])}`;
  return {
    positions: spread(groups, () => Math.min(0, earliest) - 1),
    problem: problem ?? { at, cause, remedy: USE_VISITS },
  };
}

/**
 * Where the distinct labels of one column lie in time. They are read together, since one label seldom shows whether
 * it is a day or a month. `asNumber` reads a label by its column's decimal mark.
 */
export function* timeline(
  labels: string[],
  options: TimeOptions = {},
  asNumber: (label: string) => number | undefined = readNumber,
): Steps<Timeline> {
  if (options.visits) return yield* declared(labels, options.visits);
  const numbers = yield* mapEach(labels, (label) => asNumber(label));
  if (numbers.every((value) => value !== undefined)) return yield* numericTimeline(labels, numbers, options.dateOrder);
  const texts = yield* mapEach(labels, tidy);
  const line =
    phasedTimeline(texts) ?? (yield* calendarTimeline(texts, options.dateOrder)) ?? (yield* numberedTimeline(texts));
  if (line) return line;
  const spelt = yield* withDigits(texts);
  const numbered = yield* filterEach([...spelt.keys()], (i) => /\d/.test(spelt[i]));
  if (numbered.length > 0 && numbered.length < labels.length) {
    const rest = numbered.map((i) => labels[i]);
    return withWords(yield* timeline(rest, options, asNumber), spelt, numbered);
  }
  const { problem, sameAs } = yield* unordered(texts);
  return sameAs && new Set(sameAs).size === 1 ? { positions: sameAs } : { problem, sameAs };
}
