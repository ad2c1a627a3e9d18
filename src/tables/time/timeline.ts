import { readNumber } from "../number-text";

/** Where labels lie in time, or why that cannot be told. `measured` says that the positions are also distances. */
export type Timeline = { positions: number[]; measured: boolean } | { problem: string };

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MONTH_NAME =
  /(?<![a-z])(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)(?![a-z])/;
const CLOCK = /[t\s](\d{1,2}):(\d{2})(?::(\d{2})(?:\.\d+)?)?\s*(am|pm)?z?$/;
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);

interface Parts {
  /** The label without its numbers and punctuation; a month's name is "§". */
  words: string;
  digits: string[];
  month?: number;
  /** The time of day, as a fraction. */
  clock: number;
}

function partsOf(label: string): Parts {
  let text = label.toLowerCase();
  const time = CLOCK.exec(text);
  const hours = time ? (time[4] ? (Number(time[1]) % 12) + (time[4] === "pm" ? 12 : 0) : Number(time[1])) : 0;
  const clock = time ? (hours + Number(time[2]) / 60 + Number(time[3] ?? 0) / 3600) / 24 : 0;
  text = text.replace(CLOCK, "").replace(/(?<=\d)(st|nd|rd|th)\b/g, "");
  const month = MONTH_NAME.exec(text)?.[1];
  const words = text
    .replace(MONTH_NAME, "§")
    .replace(/[^\p{L}§]/gu, "")
    .replace(/(?<=\p{L}{3})s$/u, "");
  return {
    words,
    digits: text.match(/\d+/g) ?? [],
    month: month ? MONTHS.indexOf(month.slice(0, 3)) + 1 : undefined,
    clock,
  };
}

/** Excel's serial number, or NaN for a day that does not exist. */
function serial(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year < 100 ? year + (year < 50 ? 2000 : 1900) : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? (date.getTime() - EXCEL_EPOCH) / 864e5 : NaN;
}

export function ranks(positions: number[]): number[] {
  const rankOf = new Map([...new Set(positions)].sort((a, b) => a - b).map((position, rank) => [position, rank]));
  return positions.map((position) => rankOf.get(position) as number);
}

/** Dates of three numbers. Where day and month could be either way round, both readings must agree on the order. */
function numericDates(labels: string[], parts: Parts[]): Timeline {
  const read = ([y, m, d]: number[]): number[] =>
    parts.map(({ digits, clock }) => serial(+digits[y], +digits[m], +digits[d]) + clock);
  const orders = parts.every(({ digits }) => digits[0].length === 4)
    ? [[0, 1, 2]]
    : [
        [2, 1, 0],
        [2, 0, 1],
      ];
  const readings = orders.map(read).filter((days) => days.every(Number.isFinite));
  if (readings.length === 0) return { problem: `its dates, such as "${labels[0]}", do not share one valid form` };
  const [first, second = first] = readings;
  const at = first.findIndex((day, i) => day !== second[i]);
  if (ranks(first).join() === ranks(second).join()) return { positions: first, measured: at < 0 };
  return { problem: `"${labels[at]}" is ambiguous, as it could be day-month or month-day` };
}

function namedMonths(labels: string[], parts: Parts[]): Timeline {
  const months = parts.map(({ month }) => month as number);
  if (parts[0].digits.length === 0) {
    // Without years, months have an order only if they form one unbroken run.
    const firsts = [...new Set(months)].filter((month) => !months.includes(((month + 10) % 12) + 1));
    if (firsts.length !== 1)
      return { problem: `months without a year, such as "${labels[0]}", could be in several orders` };
    return { positions: months.map((month) => (month - firsts[0] + 12) % 12), measured: true };
  }
  const positions = parts.map(({ digits, clock }, i) => {
    if (digits.length === 1) return 12 * Number(digits[0]) + months[i];
    const [day, year] = digits[0].length === 4 ? [digits[1], digits[0]] : digits;
    return serial(Number(year), months[i], Number(day)) + clock;
  });
  if (positions.some(Number.isNaN)) return { problem: `"${labels[positions.findIndex(Number.isNaN)]}" is not a date` };
  // "Jan 16" is a month of 2016 or a day of January, and the two can sort differently.
  const short = parts.every(({ digits }) => digits.length === 1 && digits[0].length < 3 && Number(digits[0]) <= 31);
  const years = parts.map(({ digits }) => Number(digits[0]));
  if (
    short &&
    new Set(years).size > 2 &&
    Math.max(...years) - Math.min(...years) >= new Set(years).size &&
    new Set(months).size > 1
  ) {
    return { problem: `"${labels[0]}" is ambiguous, as its number could be a day or a year` };
  }
  return { positions, measured: parts[0].digits.length === 2 };
}

/** The natural order of distinct period labels: numbers, dates, quarters, or one wording with a number in it. */
export function timeline(labels: string[]): Timeline {
  const numbers = labels.map(readNumber);
  if (numbers.every((value) => value !== undefined)) return { positions: numbers, measured: true };
  const baseline = labels.findIndex((label) => /^baseline$/i.test(label));
  if (baseline >= 0 && labels.length > 1) {
    const rest = timeline(labels.filter((_, i) => i !== baseline));
    if ("problem" in rest) return rest;
    const earliest = rest.positions.reduce((least, position) => Math.min(least, position));
    return {
      positions: rest.positions.toSpliced(baseline, 0, Math.min(0, earliest - 1)),
      measured: rest.measured && earliest > 0 && earliest < 1000,
    };
  }

  const parts = labels.map(partsOf);
  const [{ words, digits }] = parts;
  if (words.replace("§", "") !== "") {
    // One wording around one number, which may have a sign or a decimal part: "Week -2", "Month 1.5".
    const found = labels.map((label) => /^(\D*?)((?<![\p{L}])[-\u2212])?(\d+(?:[.,]\d+)?)\D*$/u.exec(label));
    const values = found.map((match) => (match ? readNumber((match[2] ?? "") + match[3]) : undefined));
    // "Visit 1.10" numbers a part, and is no decimal.
    const numbered = found.some((match) => /[.,]\d+0$/.test(match?.[3] ?? ""));
    if (
      !words.includes("§") &&
      parts.every((part) => part.words === words) &&
      values.every((value) => value !== undefined) &&
      !numbered
    ) {
      return { positions: values, measured: true };
    }
  }
  const odd = parts.findIndex((part) => part.words !== words || part.digits.length !== digits.length);
  if (odd >= 0)
    return { problem: `"${labels[0]}" and "${labels[odd]}" are written in different forms, with no natural order` };
  if (words === "§" && digits.length < 3) return namedMonths(labels, parts);
  if (words === "" && digits.length === 3) return numericDates(labels, parts);
  if (digits.length !== 2)
    return labels.length === 1
      ? { positions: [0], measured: true }
      : { problem: `labels such as "${labels[0]}" have no natural order` };

  // A year and a part of it, either way round, or else the larger unit first.
  const yearLast =
    parts.every((part) => part.digits[1].length === 4) || labels.every((label) => /^[qh]\d\D+\d\d$/i.test(label));
  return { positions: parts.map(({ digits: [a, b] }) => (yearLast ? 1e6 * +b + +a : 1e6 * +a + +b)), measured: false };
}
