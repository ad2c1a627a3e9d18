import { readNumber } from "../tables/number-text";

type Mark = "," | ".";

const NUMERIC = /^[+\-\u2212]?[\d.,'\u2019\s]*\d[\d.,]*(e[+-]?\d+)?\s*%?$/i;
/** 1,234 or 1.234: a thousand and more, or one and a bit. */
const EITHER = /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Leading zeros and very long digit strings are identifiers, which a number would change. */
const IDENTIFIER = /^(0\d+|\d{16,})$/;

/** The decimal mark that a value proves, if it proves one. */
function markShown(text: string): Mark | undefined {
  if (!NUMERIC.test(text) || EITHER.test(text) || readNumber(text) === undefined) return undefined;
  const marks = text.match(/[.,]/g) as Mark[] | null;
  if (!marks) return undefined;
  const last = marks[marks.length - 1];
  return marks.length > 1 && marks[0] === last ? (last === "," ? "." : ",") : last;
}

function agreedMark(marks: Iterable<Mark | undefined>): Mark | undefined {
  const seen = new Set(marks);
  return seen.has(",") === seen.has(".") ? undefined : seen.has(",") ? "," : ".";
}

/**
 * Turns the numbers in a file into numbers. A value such as 1,234 follows the decimal mark that the rest of its
 * column shows, or else the file; if neither shows one it stays text, and a function that reads it says why.
 */
export function withNumbers(rows: string[][]): (string | number)[][] {
  const byColumn = rows[0].map((_, c) => agreedMark(rows.map((row) => markShown(row[c]))));
  const byFile = agreedMark(byColumn);
  const convert = (text: string, column: number): string | number => {
    if (!NUMERIC.test(text) || IDENTIFIER.test(text)) return text;
    const mark = byColumn[column] ?? byFile;
    if (!mark || !EITHER.test(text)) return readNumber(text) ?? text;
    return readNumber(text.includes(mark) ? text.replace(",", ".") : text.replace(/[.,]/, "")) ?? text;
  };
  return rows.map((row) => row.map(convert));
}
