import { shown } from "../core/words";

/** A cell as a function reads it. An error cell is its text, such as "#N/A". */
export type Cell = number | string | boolean | null;
export type Cells = Cell[][];

export const DAY = 864e5;
export const EXCEL_EPOCH = Date.UTC(1899, 11, 30);

/** The serial number that a sheet holds for a date. Local midnight counts as a whole day, as midnight in UTC does. */
function dateCell(date: Date): Cell {
  const isLocalMidnight = new Date(date).setHours(0, 0, 0, 0) === date.getTime();
  const time = isLocalMidnight ? Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) : date.getTime();
  return Number.isNaN(time) ? "#VALUE!" : (time - EXCEL_EPOCH) / DAY;
}

/** Excel can pass errors and rich data types as objects. */
function plainCell(value: unknown): Cell {
  if (typeof value !== "object" || value === null) return (value ?? null) as Cell;
  if (value instanceof Date) return dateCell(value);
  const { basicValue, code } = value as { basicValue?: unknown; code?: unknown };
  const inner = basicValue ?? code;
  return inner === undefined || typeof inner === "object" ? "#VALUE!" : (inner as Cell);
}

/**
 * A range can have 25 million cells. Loops over them use `at`: where one index expression meets both text and numbers,
 * V8 boxes every number in the array, which triples its memory and the time to collect garbage.
 */
function isPlainRectangle(rows: unknown[]): rows is Cells {
  const width = (rows[0] as unknown[] | undefined)?.length;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!Array.isArray(row) || row.length !== width) return false;
    for (let j = 0; j < width; j++) {
      const value: unknown = row.at(j);
      if (value === undefined || (typeof value === "object" && value !== null)) return false;
    }
  }
  return !!width;
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** A value, a row or rows, as a rectangle of at least one cell. Plain ranges are not copied. */
export function toCells(value: unknown): Cells {
  if (!isList(value)) return [[plainCell(value)]];
  if (isPlainRectangle(value)) return value;
  const rows: unknown[][] = value.length > 0 && value.every(isList) ? value : [value];
  const width = rows.reduce((most, row) => Math.max(most, row.length), 1);
  return rows.map((row) => Array.from({ length: width }, (_, j) => plainCell(row[j])));
}

/** Whether every cell from `first` on is a finite number. Such a column needs none of the rules for text. */
export function areNumbers(cells: Cell[], first: number = 0): boolean {
  for (let i = first; i < cells.length; i++) if (!Number.isFinite(cells.at(i))) return false;
  return true;
}

export function isSingle(cells: Cells): boolean {
  return cells.length === 1 && cells[0].length === 1;
}

export function isBlank(cell: Cell): boolean {
  return cell === null || (typeof cell === "string" && cell.trim() === "");
}

export function isMissing(cell: Cell): boolean {
  return cell === null || (typeof cell === "string" && /^\s*(|\.|NA|#N\/A)\s*$/i.test(cell));
}

export function isErrorText(cell: Cell): boolean {
  return typeof cell === "string" && /^#(N\/A|[A-Z/0_]+[!?])$/.test(cell);
}

/** Names and words match whatever their case, spaces, hyphens, underscores and brackets. */
export function wordKey(cell: Cell): string {
  return String(cell)
    .toLowerCase()
    .replace(/[\s_()\-\u2010-\u2015\u2212\u200b]/g, "");
}

const YES_NO = new Map([
  ["true", true],
  ["yes", true],
  ["1", true],
  ["false", false],
  ["no", false],
  ["0", false],
]);

export function yesOrNo(cell: Cell): boolean | undefined {
  return YES_NO.get(String(cell).trim().toLowerCase());
}

/** A cell as a message quotes it. */
export function quoted(cell: Cell): string {
  if (isBlank(cell)) return "blank";
  if (typeof cell === "number") return shown(cell, 10);
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  const text = String(cell).trim();
  return isErrorText(text) ? `the error ${text}` : `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

export function transposed<T>(rows: T[][]): T[][] {
  return rows[0].map((_, j) => rows.map((row) => row[j]));
}
