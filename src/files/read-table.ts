import Papa from "papaparse";
import { InputError } from "../core/errors";
import { withNumbers } from "./decimal-marks";
import { decodeText } from "./decode";

/** In order of preference on a tie: a comma is also a decimal mark, so it comes last. */
const DELIMITERS = ["\t", ";", "|", ","];

function usualWidth(rows: string[][]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return { width, count };
}

/** The delimiter that splits the most lines into the same number of fields. Papa's own guess is misled by titles. */
function findDelimiter(text: string): string {
  const sample = (delimiter: string): string[][] =>
    Papa.parse<string[]>(text, { delimiter, preview: 200, skipEmptyLines: true }).data;
  const scores = DELIMITERS.map((delimiter) => {
    const rows = sample(delimiter);
    const { width, count } = usualWidth(rows);
    // One column of decimal commas under a header splits in two everywhere but the header.
    const decimals =
      delimiter === "," &&
      width === 2 &&
      rows[0].length === 1 &&
      rows.slice(1).every((row) => /^-?\d+(,\d+)?$/.test(row.join()));
    return width > 1 && !decimals ? count : 0;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** A CSV or TSV file as a rectangle of cells. Titles and empty rows keep their places, so rows match the file's. */
export function readTable(bytes: Uint8Array, fileName: string): (string | number)[][] {
  const decoded = decodeText(bytes, fileName);
  const declared = /^"?sep=(.)"?\n/i.exec(decoded);
  const text = declared ? decoded.slice(declared[0].length) : decoded;
  const { data, errors } = Papa.parse<string[]>(text, {
    delimiter: declared?.[1] ?? findDelimiter(text),
    newline: "\n",
  });
  const fault = errors.find(({ type }) => type === "Quotes");
  if (fault) throw new InputError(`${fileName} has a stray or unclosed quotation mark in row ${(fault.row ?? 0) + 1}.`);

  // A space after the delimiter hides a field's quotation marks from the parser.
  const trimmed = data.map((row) =>
    row.map((cell) => (/^\s+"[^"]*"\s*$/.test(cell) ? cell.trim().slice(1, -1) : cell).trim()),
  );
  const lengthOf = (row: string[]): number => row.findLastIndex((cell) => cell !== "") + 1;
  const rows = trimmed.slice(0, trimmed.findLastIndex((row) => lengthOf(row) > 0) + 1);
  if (rows.length === 0) throw new InputError(`${fileName} is empty.`);
  const { width: usual } = usualWidth(rows.filter((row) => lengthOf(row) > 0));
  const firstFull = rows.findIndex((row) => row.length >= usual && lengthOf(row) > 0);
  const allowed = Math.max(usual, rows[firstFull].length);
  const spilt = rows.findIndex((row, i) => i > firstFull && lengthOf(row) > allowed);
  if (spilt >= 0)
    throw new InputError(
      `${fileName} has ${lengthOf(rows[spilt])} values in row ${spilt + 1} but ${allowed} columns. A value that holds the delimiter needs quotation marks.`,
    );
  const width = rows.reduce((most, row) => Math.max(most, lengthOf(row)), 0);
  return withNumbers(rows.map((row) => Array.from({ length: width }, (_, c) => row[c] ?? "")));
}
