import Papa from "papaparse";
import { InputError } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import { isWord } from "../tables/header";
import { decodeText } from "./decode";
import { type Middle, Sheet, placeInFile } from "./sheet";

export interface Dialect {
  fileName: string;
  delimiter: string;
}

/** In order of preference on a tie: a comma is also a decimal mark, and a space is also part of a label. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const SAMPLE_LINES = 100;
/** Spaces in labels can split lines alike by chance, so they must do clearly better than another delimiter. */
const SPACE_HANDICAP = 0.7;

function splitOnSpaces(text: string): string[][] {
  return text
    .split("\n")
    .map((line) =>
      (line.match(/"(?:[^"\\]|\\.|"")*"(?![^ \t])|[^ \t]+/g) ?? [""]).map((field) =>
        field.replace(/^"(.*)"$/, "$1").replace(/[\\"]"/g, '"'),
      ),
    );
}

/** Unless the text `isWhole`, it ends with a line's end, and a row that is still inside quotation marks there is not `used`. */
export function split(
  text: string,
  delimiter: string,
  isWhole: boolean = true,
): { rows: string[][]; badQuoteRow?: number; used: number } {
  if (delimiter === " ") return { rows: splitOnSpaces(text).slice(0, isWhole ? undefined : -1), used: text.length };
  const settings = { delimiter, newline: "\n" } as const;
  const { data, errors, meta }: Papa.ParseResult<string[]> = isWhole
    ? Papa.parse<string[]>(text, settings)
    : new Papa.Parser(settings).parse(text, 0, true);
  const bad = errors.find(({ type, row = 0 }) => type === "Quotes" && (isWhole || row < data.length));
  return { rows: data, badQuoteRow: bad?.row, used: isWhole ? text.length : meta.cursor };
}

function usualWidth(rows: string[][]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return { width, count };
}

export function isComment(line: string): boolean {
  return /^(#(?!N\/A|NULL)\s*[^\s,;|]|#$|\/\/|\*\s)/.test(line);
}

/** Prose has spaces and commas too, so only rows that hold a value count, if there are any. */
function dataLike(rows: string[][]): string[][] {
  const hasValue = (row: string[]): boolean =>
    row.length > 1 && row.some((cell) => cell.trim() !== "" && !isWord(cell));
  return rows.some(hasValue) ? rows.filter(hasValue) : rows;
}

function tableLines(text: string): string[] {
  return text.split("\n").filter((line) => line.trim() !== "" && !isComment(line));
}

/** The share of the last lines that a delimiter splits alike, doubled if it also splits a header to match them. */
function merit(delimiter: string, first: string[], last: string[]): number {
  const [top, bottom] = [first, last].map((lines) => lines.map((line) => split(line, delimiter).rows[0] ?? []));
  const { width } = usualWidth(dataLike(bottom));
  const words = (row: string[]): number => row.filter(isWord).length;
  const hasHeader = top.some(
    (row, i) =>
      row.length >= Math.max(2, width - 1) &&
      row.length <= width &&
      top[i + 1]?.length === width &&
      words(row) > words(top[i + 1]),
  );
  // One column splits everywhere but in its header: at a decimal comma, or at the space in "Month 1".
  const isOneColumn =
    !hasHeader &&
    width === 2 &&
    top[0].length === 1 &&
    (delimiter === " " || last.slice(1).every((line) => /^-?\d+(,\d+)?$/.test(line)));
  if (width < 2 || isOneColumn) return 0;
  const share = bottom.filter((row) => row.length === width).length / bottom.length;
  return share * (hasHeader ? 2 : 1) * (delimiter === " " ? SPACE_HANDICAP : 1);
}

/** Papa's own guess is misled by titles, and knows no spaces. */
function findDelimiter(text: string): string {
  const first = tableLines(text.slice(0, 200_000)).slice(0, 10 * SAMPLE_LINES);
  const last = tableLines(text.slice(-400_000)).slice(-SAMPLE_LINES);
  const merits = DELIMITERS.map((delimiter) => (first.length > 0 ? merit(delimiter, first, last) : 0));
  return DELIMITERS[merits.indexOf(Math.max(...merits))];
}

const filledLength = (row: string[]): number => row.findLastIndex((cell) => cell !== "") + 1;

function rectangle(rows: string[][]): string[][] {
  const width = rows.reduce((most, row) => Math.max(most, filledLength(row)), 1);
  return rows.map((row) => (row.length === width ? row : tabulate(width, (c) => row[c] ?? "")));
}

/** R writes no header for its row names. Nothing else explains a header that is one field short of every row. */
function hasRowNames(header: string[], body: string[][], delimiter: string, isQuoted: boolean): boolean {
  const names = body.map(([name]) => name);
  if (new Set(names).size < names.length) return false;
  if (isQuoted) return true;
  const mayBeDecimalCommas =
    delimiter === "," && body.every((row) => /^\d+$/.test(row[row.length - 1]) && !row.join().includes("."));
  const isNumbered = names.every((name) => /^\d+$/.test(name));
  const firstIsRepeated = new Set(body.map((row) => row[1])).size < body.length;
  return !(mayBeDecimalCommas && !firstIsRepeated) && (isNumbered || !/^(id|subject|patient|name)$/i.test(header[0]));
}

/** Joins again the titles and comments above the table, which the delimiter has split as if they were headers. */
function withTitlesWhole(rows: string[][], delimiter: string): string[][] {
  const { width } = usualWidth(dataLike(rows.slice(-SAMPLE_LINES).filter((row) => !isComment(row.join(delimiter)))));
  const isFull = (row: string[]): boolean => row.length === width && !isComment(row.join(delimiter));
  const first = rows.findIndex((_, i) => rows.slice(i, i + 3).every(isFull));
  const header =
    first > 0 && !rows[first].every(isWord)
      ? rows.findLastIndex((row, i) => i < first && filledLength(row) > 0)
      : first;
  // Between spaces, a short row of data is left for `aligned` to refuse.
  const isTitle = (row: string[]): boolean =>
    isComment(row.join(delimiter)) || (delimiter === " " && (row.length > width || rows[header].every(isWord)));
  return rows.map((row, i) => (i < header && isTitle(row) ? [row.join(delimiter)] : row));
}

export function isOdd(row: string[], width: number, delimiter: string): boolean {
  return filledLength(row) > width || (delimiter === " " && filledLength(row) > 0 && row.length < width);
}

export function oddRow(row: string[], number: number, width: number, fileName: string): InputError {
  const remedy =
    row.length < width
      ? "Between spaces, a missing value must be written, as NA."
      : "A value that holds the delimiter needs quotation marks.";
  return new InputError(`${fileName} has ${filledLength(row)} values in row ${number} but ${width} columns. ${remedy}`);
}

export function strayQuote(row: number, fileName: string): InputError {
  return new InputError(`${fileName} has a stray or unclosed quotation mark in row ${row}.`);
}

/** Holds the rows under the header to its width, since a field too many or too few would shift every later column. */
function aligned(
  rows: string[][],
  { delimiter, fileName }: Dialect,
  isQuoted: boolean,
  middle?: Middle,
): { rows: string[][]; width: number } {
  const { header, start } = new Sheet(fileName, rectangle(rows)).top;
  const body = rows.slice(start).filter((row) => filledLength(row) > 0);
  const { width: usual } = usualWidth(dataLike(body));
  let allowed = header === undefined ? usual : rows[header].length;
  if (header !== undefined && usual === allowed + 1 && body.some((row) => filledLength(row) === usual)) {
    if (!hasRowNames(rows[header], body, delimiter, isQuoted)) {
      throw new InputError(
        `${fileName} has ${allowed} headers in row ${header + 1} but ${usual} values in the rows below, so they cannot be matched. Give every column a header, and put quotation marks around a value that holds the delimiter.`,
      );
    }
    rows[header].unshift("");
    allowed++;
  }
  const last = rows.findLastIndex(
    (row) =>
      row.some((cell) => cell !== "" && !isWord(cell)) &&
      (delimiter !== " " || 2 * row.filter(isWord).length <= row.length || row.length === allowed),
  );
  const misfits = (row: string[], i: number): boolean => i >= start && isOdd(row, allowed, delimiter);
  const odd = rows.findIndex((row, i) => i <= last && misfits(row, i) && !isComment(row.join(delimiter)));
  if (odd >= 0) throw oddRow(rows[odd], placeInFile(odd, middle) + 1, allowed, fileName);
  return { rows: rectangle(rows.map((row, i) => (misfits(row, i) ? [row.join(delimiter)] : row))), width: allowed };
}

/** A space after the delimiter hides a field's quotation marks from the parser. */
export function cleaned(field: string): string {
  const trimmed = field.trim();
  return trimmed !== field && /^\s+"[^"]*"\s*$/.test(field) ? trimmed.slice(1, -1).trim() : trimmed;
}

/** The dialect that a file's text, or the start of it, declares or shows; and the text after any declaration. */
export function dialectOf(decoded: string, fileName: string, isWhole: boolean): { dialect: Dialect; text: string } {
  const declared = /^"?sep=(.)"?\n/i.exec(decoded);
  const text = declared ? decoded.slice(declared[0].length) : decoded;
  const delimiter = declared?.[1] ?? findDelimiter(isWhole ? text : text.slice(0, text.lastIndexOf("\n")));
  return { dialect: { fileName, delimiter }, text };
}

/** Split lines as a sheet, and the most values that a row of its table may have. */
export function sheetOf(
  fields: string[][],
  dialect: Dialect,
  lastLine: string,
  middle?: Middle,
): { sheet: Sheet; width: number } {
  const { fileName, delimiter } = dialect;
  const trimmed = fields.map((row) => row.map(cleaned));
  const filled = trimmed.slice(0, trimmed.findLastIndex((row) => filledLength(row) > 0) + 1);
  if (filled.length === 0) throw new InputError(`${fileName} is empty.`);
  const { rows, width } = aligned(withTitlesWhole(filled, delimiter), dialect, lastLine.startsWith('"'), middle);
  return { sheet: new Sheet(fileName, rows, { suggestsComma: delimiter === ";", middle }), width };
}

/** A text file as a rectangle of text, as typed. Titles and empty rows keep their places, so rows match the file's. */
export function readDelimited(bytes: Uint8Array, fileName: string): Sheet {
  const { dialect, text } = dialectOf(decodeText(bytes, fileName), fileName, true);
  const { rows, badQuoteRow } = split(text, dialect.delimiter);
  if (badQuoteRow !== undefined) throw strayQuote(badQuoteRow + 1, fileName);
  return sheetOf(rows, dialect, lastLineOf(text)).sheet;
}

export function lastLineOf(text: string): string {
  const filled = text.trimEnd();
  return filled.slice(filled.lastIndexOf("\n") + 1);
}
