import { parseISO } from "date-fns/parseISO";
import { DAY, EXCEL_EPOCH } from "../cells";

/**
 * The ways to read one label, each with its position: in days for the first three, in months for "my" and "ym", as a
 * day of the year for "dm" and "md", and otherwise in the unit named.
 */
export type DateReadings = Partial<
  Record<"dmy" | "mdy" | "ymd" | "my" | "ym" | "dm" | "md" | "month" | "quarter" | "half" | "year" | "clock", number>
>;

/** In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. Three letters or more may stand for one. */
const MONTHS = [
  "january januar janner janvier enero gennaio janeiro januari",
  "february februar fevrier febrero febbraio fevereiro februari",
  "march marz maerz mrz mars marzo marco maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aout agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember decembre diciembre dicembre dezembro",
].map((names) => names.split(" "));

const WEEKDAY = /^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b\W*(?=.*\d\D+\d)/;
const CLOCK = /(?:^|[t\s:])(\d{1,2}):(\d{2})(?::(\d{2}(?:\.\d+)?))?\s*(am|pm)?\s*(?:z|utc|gmt)?$/;

function monthNamed(word: string): number | undefined {
  const months = MONTHS.flatMap((names, month) => (names.some((name) => name.startsWith(word)) ? [month + 1] : []));
  return word.length >= 3 && months.length === 1 ? months[0] : undefined;
}

/** Excel's serial number for an ISO 8601 date, week date or instant; nothing if there is no such day. */
function serialOf(iso: string): number | undefined {
  const zoned = /T.*(Z|[+-]\d\d(:?\d\d)?)$/.test(iso) ? iso : `${iso}${iso.includes("T") ? "" : "T00:00"}Z`;
  const serial = (parseISO(zoned).getTime() - EXCEL_EPOCH) / DAY;
  return Number.isNaN(serial) ? undefined : serial;
}

function yearOf(digits: string): number | undefined {
  const value = Number(digits);
  if (digits.length === 2) return value + (value < 50 ? 2000 : 1900);
  return digits.length === 4 && value >= 1800 && value <= 2200 ? value : undefined;
}

function dayOf(year: string, month: string, day: string): number | undefined {
  const full = yearOf(year);
  if (!full || month.length > 2 || day.length > 2) return undefined;
  return serialOf(`${full}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`);
}

function partOf(year: string, part: string, parts: number): number | undefined {
  const full = yearOf(year);
  return full && part.length < 3 && +part >= 1 && +part <= parts ? parts * full + +part - 1 : undefined;
}

/** In a leap year, so that 29 February exists. */
function dayOfYear(month: string, day: string): number | undefined {
  const serial = dayOf("2000", month, day);
  return serial && serial - (dayOf("2000", "1", "1") as number);
}

function anyOrder(day: number | undefined): DateReadings {
  return { dmy: day, mdy: day, ymd: day };
}

export function threeNumbers(a: string, b: string, c: string): DateReadings {
  return a.length === 4 ? anyOrder(dayOf(a, b, c)) : { dmy: dayOf(c, b, a), mdy: dayOf(c, a, b), ymd: dayOf(a, b, c) };
}

export function twoNumbers(a: string, b: string): DateReadings {
  if (a.length < 3 && b.length < 3)
    return { my: partOf(b, a, 12), ym: partOf(a, b, 12), dm: dayOfYear(b, a), md: dayOfYear(a, b) };
  const month = a.length === 4 ? partOf(a, b, 12) : partOf(b, a, 12);
  // A school or financial year: 2015/16.
  const year = a.length === 4 && b.length > 1 && String(+a + 1).endsWith(b) ? yearOf(a) : undefined;
  return { my: month, ym: month, year };
}

function withMonthName(month: string, numbers: string[], monthFirst: boolean): DateReadings | undefined {
  const [a, b] = numbers;
  if (numbers.length === 0) return { month: +month - 1 };
  if (numbers.length === 1) {
    const [months, day] = [partOf(a, month, 12), dayOfYear(month, a)];
    return { my: months, ym: months, dm: day, md: day };
  }
  if (numbers.length > 2) return undefined;
  if (a.length === 4) return anyOrder(dayOf(a, month, b));
  const day = dayOf(b, month, a);
  return monthFirst || b.length === 4 ? anyOrder(day) : { dmy: day, mdy: day, ymd: dayOf(a, month, b) };
}

function partsOfYears(text: string): DateReadings | undefined {
  const short = text
    .replace(/quarter|qtr|quartal|trimestre/, "q")
    .replace(/half|semester|semestre/, "h")
    .replace(/\b(fy|cy|of)/g, "")
    .trim();
  const [, unit, part, year] =
    /^([qh])\W*([1-4])\W*(\d\d|\d{4})$/.exec(short) ??
    /^([1-4])\W*([qh])\W*(\d\d|\d{4})$/.exec(short)?.map((_, i, all) => all[[0, 2, 1, 3][i]]) ??
    /^(\d\d|\d{4})\W*([qh])\W*([1-4])$/.exec(short)?.map((_, i, all) => all[[0, 2, 3, 1][i]]) ??
    [];
  if (unit) return unit === "q" ? { quarter: partOf(year, part, 4) } : { half: partOf(year, part, 2) };
  const stata = /^(\d{4})\W?m(\d\d?)$/.exec(short);
  return stata ? twoNumbers(stata[1], stata[2]) : undefined;
}

function withoutClock(text: string): DateReadings | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const words = text.replace(/\b(of|de)\b/g, "").match(/\p{L}+/gu) ?? [];
  if (words.length === 0) {
    if (numbers.length === 3) return threeNumbers(numbers[0], numbers[1], numbers[2]);
    if (/^\d+\s*[-/]\s*\d+$|^\d\d?\.\d{4}$|^\d\d?\.\d\d?\.$|^\d{4} \d\d?$/.test(text))
      return twoNumbers(numbers[0] as string, numbers[1]);
    return /^\d{8}$/.test(text) ? anyOrder(serialOf(text)) : undefined;
  }
  const month = words.length === 1 ? monthNamed(words[0]) : undefined;
  return month ? withMonthName(String(month), numbers, /^\p{L}/u.test(text)) : partsOfYears(text);
}

/** How a label in lower case can be read as a date; nothing if it does not look like one. */
export function readDate(label: string): DateReadings | undefined {
  if (/^\d{4}-(\d\d-\d\d([t ]\d\d:[\d:.]+ ?(z|[+-]\d\d(:?\d\d)?)?)?|w\d\d(-\d)?)$/.test(label))
    return anyOrder(serialOf(label.toUpperCase().replace(" ", "T").replace(" ", "")));
  const text = label
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b/g, "");
  const clock = CLOCK.exec(text);
  if (!clock) return withoutClock(text);
  const hour = clock[4] ? (+clock[1] % 12) + (clock[4] === "pm" ? 12 : 0) : +clock[1];
  const hours = hour + +clock[2] / 60 + +(clock[3] ?? 0) / 3600;
  if (clock.index === 0) return { clock: hours };
  const { dmy, mdy, ymd } = withoutClock(text.slice(0, clock.index).trim()) ?? {};
  const at = (day?: number): number | undefined => day && day + hours / 24;
  return (dmy ?? mdy ?? ymd) ? { dmy: at(dmy), mdy: at(mdy), ymd: at(ymd) } : undefined;
}
