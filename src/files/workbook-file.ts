import { type Unzipped, strFromU8, unzipSync, zipSync } from "fflate";
import { dateToSerial } from "hucre";
import { type ReadOptions, type Sheet as Worksheet, type Workbook, readXlsx } from "hucre/xlsx";
import { InputError } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import { type Cell, type Cells, isBlank } from "../tables/cells";
import { checksumsAgree } from "./checksums";
import { Sheet, UNCALCULATED } from "./sheet";
import { grouped } from "../core/words";

const MOST_UNPACKED_BYTES = 200e6;
export const MOST_CELLS = 10e6;

/** The XML parts alone. Each is unpacked into the room that it declares, so a false size cannot take more. */
function unpack(bytes: Uint8Array, fileName: string): Unzipped {
  const isXml = (name: string): boolean => /\.(xml|rels)$/i.test(name);
  let total = 0;
  unzipSync(bytes, { filter: ({ name, originalSize }) => ((total += isXml(name) ? originalSize : 0), false) });
  if (total > MOST_UNPACKED_BYTES) {
    throw new InputError(
      `${fileName} unpacks to ${grouped(Math.round(total / 1e6))} MB; the limit is ${MOST_UNPACKED_BYTES / 1e6} MB. Save the sheet that you need as CSV.`,
    );
  }
  return unzipSync(bytes, { filter: ({ name }) => isXml(name) });
}

/** A few cells in far corners would cost as much as a full sheet. */
function checkExtent(parts: Unzipped, fileName: string): void {
  let cells = 0;
  for (const [name, bytes] of Object.entries(parts)) {
    if (!/worksheets\/[^/]+\.xml$/i.test(name)) continue;
    const xml = new TextDecoder().decode(bytes);
    if (!/(<\/(\w+:)?worksheet>|<(\w+:)?worksheet[^>]*\/>)\s*$/.test(xml.slice(-2000)))
      throw new Error("a sheet is cut short");
    let [rows, columns] = [0, 0];
    for (const [, letters, row] of xml.matchAll(/\sr=["']([A-Z]{1,3})(\d+)/g)) {
      rows = Math.max(rows, Number(row));
      if (26 ** letters.length > columns)
        columns = Math.max(
          columns,
          [...letters].reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0),
        );
    }
    cells += rows * columns;
  }
  if (cells > MOST_CELLS) {
    throw new InputError(
      `${fileName} spans ${grouped(cells)} cells; the limit is ${grouped(MOST_CELLS)}. Delete unused rows and columns, or save the sheet that you need as CSV.`,
    );
  }
}

/** A date as text that means one day in either date system. A time of day or a duration stays a number of days. */
function dateCell(date: Date, is1904: boolean): Cell {
  if (!(date.getUTCFullYear() > 1904 && date.getUTCFullYear() < 2200)) return dateToSerial(date, is1904);
  const second = new Date(Math.round(date.getTime() / 1000) * 1000);
  return second
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$/, "")
    .replace("T", " ");
}

function cellsOf({ rows, cells: details, merges = [] }: Worksheet, is1904: boolean): Cells {
  const cells: Cells = rows.map((row) =>
    row.map((value) =>
      value instanceof Date ? dateCell(value, is1904) : typeof value === "string" ? value.trim() : (value ?? ""),
    ),
  );
  for (const [place, { formula, value }] of details ?? []) {
    const [row, column] = place.split(",").map(Number);
    if (formula !== undefined && value === null) cells[row][column] = UNCALCULATED;
  }
  // A cell merged downwards labels each of its rows. One merged across is a title.
  for (const { startRow, endRow, startCol } of merges)
    for (let row = startRow + 1; row <= Math.min(endRow, cells.length - 1); row++)
      cells[row][startCol] = cells[startRow][startCol] ?? "";
  const used = cells.slice(0, cells.findLastIndex((row) => !row.every(isBlank)) + 1);
  const width = used.reduce((most, row) => Math.max(most, row.findLastIndex((cell) => !isBlank(cell)) + 1), 0);
  return used.map((row) => tabulate(width, (c) => row[c] ?? ""));
}

function damaged(fileName: string): InputError {
  return new InputError(
    `${fileName} is damaged, or is not an .xlsx workbook. Open it in its own program, and save it as .xlsx or CSV.`,
  );
}

/** The XML parts of a workbook that is within the limits, and the names of all its parts. */
export function unpackWorkbook(bytes: Uint8Array, fileName: string): { parts: Unzipped; partNames: string[] } {
  try {
    const parts = unpack(bytes, fileName);
    if (!checksumsAgree(bytes, parts)) throw damaged(fileName);
    checkExtent(parts, fileName);
    const partNames: string[] = [];
    unzipSync(bytes, { filter: ({ name }) => (partNames.push(name), false) });
    return { parts, partNames };
  } catch (error) {
    throw error instanceof InputError ? error : damaged(fileName);
  }
}

/** The places, among a workbook's tabs, of those that have no cells, such as a chart on a sheet of its own. */
function cellessTabs(parts: Unzipped): number[] {
  const tagsIn = (part: RegExp, tag: RegExp): string[] =>
    Object.keys(parts).flatMap((name) => (part.test(name) ? (strFromU8(parts[name]).match(tag) ?? []) : []));
  const ids = tagsIn(/workbook\.xml\.rels$/i, /<(\w+:)?Relationship\s[^>]*>/g)
    .filter((tag) => /\/(chartsheet|dialogsheet|xl(Intl)?Macrosheet)["']/.test(tag))
    .map((tag) => /\sId=["']([^"']*)/.exec(tag)?.[1]);
  return tagsIn(/workbook\.xml$/i, /<(\w+:)?sheet\s("[^"]*"|[^>"])*>/g).flatMap((tag, place) =>
    ids.includes(/:id=["']([^"']*)/.exec(tag)?.[1] ?? "") ? [place] : [],
  );
}

export async function parseWorkbook(parts: Unzipped, fileName: string, options?: ReadOptions): Promise<Workbook> {
  try {
    const skipped = cellessTabs(parts);
    return await readXlsx(zipSync(parts, { level: 0 }), {
      ...options,
      sheets: ({ index }) => !skipped.includes(index),
    });
  } catch {
    throw damaged(fileName);
  }
}

/** The sheets of an .xlsx file that hold anything, with the values that it shows. */
export async function readWorkbook(bytes: Uint8Array, fileName: string): Promise<Sheet[]> {
  const workbook = await parseWorkbook(unpackWorkbook(bytes, fileName).parts, fileName);
  const sheets = workbook.sheets.flatMap((sheet) => {
    const cells = cellsOf(sheet, workbook.dateSystem === "1904");
    const hiddenRows = [...(sheet.rowDefs ?? [])].flatMap(([row, { hidden }]) => (hidden ? [row] : []));
    return cells.length === 0
      ? []
      : new Sheet(sheet.name, cells, { isHidden: sheet.hidden || sheet.veryHidden, hiddenRows });
  });
  if (sheets.length === 0) throw new InputError(`${fileName} is empty.`);
  return sheets;
}
