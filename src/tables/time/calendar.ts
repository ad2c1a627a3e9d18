import { extent } from "../../core/numerics/arrays";
import { filterEach, mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { quoted } from "../cells";
import { ranks } from "../labels";
import { type DateReadings, readDate } from "./date-text";
import { type DateOrder, type Timeline, OR_VISITS, USE_VISITS, agreedTimeline, isEvenlySpaced } from "./readings";

type Way = keyof DateReadings;

const USE_ORDER = "Set the option date_order to dmy, mdy or ymd, or write dates as 2016-03-01.";

function span(positions: number[]): number {
  const [low, high] = extent(positions);
  return high - low;
}

/** Places in a year that is not named, counted from the end of the longest gap; nothing if the year could start elsewhere. */
function withinOneYear(places: number[], length: number): number[] | undefined {
  const sorted = [...new Set(places)].sort((a, b) => a - b);
  const gaps = sorted.map((place, i) => (place - (sorted.at(i - 1) as number) + length) % length || length);
  const longest = Math.max(...gaps);
  const isClear = gaps.every((gap, i) => i === gaps.indexOf(longest) || gap < longest * (length === 12 ? 1 : 0.7));
  const first = isClear ? sorted[gaps.indexOf(longest)] : undefined;
  return first === undefined ? undefined : places.map((place) => (place - first + length) % length);
}

function days(
  column: (way: Way) => number[] | undefined,
  hyphens: boolean,
  order: DateOrder | undefined,
): Timeline | undefined {
  const [dmy, mdy, ymd] = (["dmy", "mdy", "ymd"] as const).map((way) =>
    !order || way === order ? column(way) : undefined,
  );
  const usual = [dmy, mdy].filter((reading) => reading !== undefined);
  // 15/11/16 is also a date with its year first, but that reading mostly scatters a study over decades.
  const readings =
    ymd && usual.every((reading) => span(ymd) < (hyphens ? 2 : 1) * span(reading)) ? [...usual, ymd] : usual;
  if (readings.length === 0) return undefined;
  return agreedTimeline(readings, "is ambiguous, as its day, month and year could be in another order", USE_ORDER);
}

/**
 * Whether labels that make sense as months of named years could well be days with no year, in another order. A sheet
 * shows the first of October as 01-Oct, and a study that starts then has its January afterwards.
 */
function mayLackYear(months: number[], days: number[], texts: string[]): boolean {
  const isEven = isEvenlySpaced(months);
  if (isEven && Math.floor(extent(months)[0] / 12) < Math.floor(extent(months)[1] / 12)) return false;
  const inYear = withinOneYear(days, 366);
  if (inYear && ranks(inYear).join() === ranks(months).join()) return false;
  const looksLikeDays = texts.every((text) => /^\d+\W*\p{L}|\p{L}\W*0?1$/u.test(text));
  const firstMonth = months[inYear?.indexOf(0) ?? 0];
  return (
    looksLikeDays || (!isEven && !!inYear && isEvenlySpaced(months.map((month) => (month - firstMonth + 12) % 12)))
  );
}

/** 11/22 and Jan 16 are months of a year, or days of a month. */
function monthsOrDays(
  column: (way: Way) => number[] | undefined,
  texts: string[],
  order: DateOrder | undefined,
): Timeline | undefined {
  const named = texts.every((text) => /\p{L}/u.test(text));
  const present = (ways: Way[]): number[][] => ways.map(column).filter((reading) => reading !== undefined);
  const months = present(order ? [order === "ymd" ? "ym" : "my"] : ["my", "ym"]);
  const dates = present(order ? [order === "dmy" ? "dm" : "md"] : ["dm", "md"]);
  const isPlausible = (reading: number[]): boolean => {
    const years = new Set(reading.map((month) => Math.floor(month / 12)));
    const monthsVary = new Set(reading.map((month) => month % 12)).size > 1;
    return span([...years]) < years.size && monthsVary && (named || !!order || isEvenlySpaced(reading));
  };
  const plausible = dates.length > 0 ? months.filter(isPlausible) : months;
  const cause = "is ambiguous, as its numbers could be a day, a month or a year";
  const remedy = `Write the year in full, as in 2022-11. ${OR_VISITS}`;
  if (named && !order && plausible.some((reading) => dates.some((days) => mayLackYear(reading, days, texts))))
    return { problem: { at: 0, cause, remedy }, sameAs: plausible[0] };
  if (plausible.length > 0) return agreedTimeline(plausible, cause, remedy);
  const inYear = dates.map((reading) => withinOneYear(reading, 366));
  // Two-digit years that lie decades apart were days.
  const readings = [
    ...months.filter((reading) => span(reading) <= 12 * reading.length),
    ...inYear.map((reading, i) => reading ?? dates[i]),
  ];
  if (readings.length === 0) return undefined;
  const line = agreedTimeline(readings, cause, remedy);
  return inYear.includes(undefined)
    ? { problem: { at: 0, cause, remedy }, sameAs: line.positions ?? line.sameAs }
    : line;
}

/** The timeline of labels that are all dates of one kind, given each one's readings. */
export function* datesTimeline(dates: DateReadings[], texts: string[], order?: DateOrder): Steps<Timeline | undefined> {
  const column = (way: Way): number[] | undefined =>
    dates.every((date) => date[way] !== undefined) ? dates.map((date) => date[way] as number) : undefined;
  const plain = column("year") ?? column("quarter") ?? column("half") ?? column("clock");
  if (plain) return { positions: plain };
  const isAll = (form: RegExp): boolean => texts.every((text) => form.test(text));
  const months = column("month");
  yield;
  if (!months) return days(column, isAll(/^[\d-]+$/), order) ?? monthsOrDays(column, texts, order);
  const positions = withinOneYear(months, 12);
  if (positions && isEvenlySpaced(positions)) return { positions };
  return {
    problem: { at: 0, cause: "has no year, so the months could be in several orders", remedy: USE_VISITS },
    sameAs: months,
  };
}

/** Dates in two forms came from two hands, so one form's order of day and month says nothing of the other's. */
function* mixedForms(texts: string[], dates: (DateReadings | undefined)[]): Steps<Timeline | undefined> {
  const daysOf = (i: number): (number | undefined)[] => [dates[i]?.dmy, dates[i]?.mdy, dates[i]?.ymd];
  const open = yield* filterEach([...texts.keys()], (i) => new Set(daysOf(i)).size > 1);
  const formOf = (i: number): string =>
    texts[i]
      .replace(/\d{4}/, "Y")
      .replace(/\d+/g, "0")
      .replace(/\p{Ll}+/gu, "m")
      .slice(0, 5);
  if (new Set(yield* mapEach(open, formOf)).size <= 1) return undefined;
  const at = open.find((i) => new Set(daysOf(i).filter((day) => day !== undefined)).size > 1);
  const cause = "is ambiguous among dates in different forms, as its day, month and year could be in another order";
  return at === undefined ? undefined : { problem: { at, cause, remedy: USE_ORDER } };
}

/** Labels in lower case as dates; nothing if they are something else. */
export function* calendarTimeline(texts: string[], order?: DateOrder): Steps<Timeline | undefined> {
  const dates = yield* mapEach(texts, readDate, 4);
  // 1-2 numbers a part, and 0-3 is a span of time.
  if (texts.every((text) => /^\d+-\d+$/.test(text)) && texts.some((text) => /^\d-\d$|^0-/.test(text))) return undefined;
  const mixed = order ? undefined : yield* mixedForms(texts, dates);
  if (mixed) return mixed;
  const line = dates.every((date) => date !== undefined) ? yield* datesTimeline(dates, texts, order) : undefined;
  if (line) return line;

  // A date beside a serial number, or beside its own month, may be one period twice.
  const ways = yield* mapEach(dates, (date) =>
    Object.entries(date ?? {}).flatMap(([way, value]) => (value === undefined ? [] : [way])),
  );
  const first = ways.findIndex((own) => own.some((way) => !["dm", "md", "month", "clock"].includes(way)));
  if (first < 0 || (texts.every((text) => /^\d+[-/]\d+$/.test(text)) && ways.some((own) => own.length === 0)))
    return undefined;
  const shares = (i: number, j: number): boolean =>
    ways[i].some((way) => ways[j].includes(way) && (!order || way.length !== 3 || way === order));
  const narrowest = ways.reduce((best, own, i) => (own.length > 0 && own.length < ways[best].length ? i : best), first);
  const at = texts.findIndex((text, i) => /\d/.test(text) && !shares(i, narrowest));
  if (at < 0) return undefined;
  const cause =
    dates[at] && (ways[at].length === 0 || at === narrowest)
      ? `is not a date${order ? ` in the order ${order}` : ""}`
      : `is written in a different form from ${quoted(texts[narrowest])}, and may be another spelling of a date`;
  return { problem: { at, cause, remedy: `Write every one as 2016-03-01. ${OR_VISITS}` } };
}
