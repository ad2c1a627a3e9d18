import { type ExplainedError, InputError, NoSolutionError } from "../core/errors";
import { type Remark, remarkWords } from "../core/remarks";
import { shown } from "../core/words";

/** The only two errors that Excel lets carry a message. */
export interface CellError {
  error: "#VALUE!" | "#N/A";
  message: string;
  /** Left out where the fault is not the user's. */
  remark?: Remark;
}

export type ResultCell = number | string | CellError;
/** `remarks` are its cautions or notes as data, for the wizard. They go with it between threads, and never reach a cell. */
export type Table = ResultCell[][] & { remarks?: Remark[] };
export type Result = number | string | Table;

export function toCellError(error: ExplainedError): CellError {
  return { error: error instanceof NoSolutionError ? "#N/A" : "#VALUE!", message: error.message, remark: error.remark };
}

export function fromCellError({ error, message, remark }: CellError): ExplainedError {
  return new (error === "#N/A" ? NoSolutionError : InputError)(remark?.problem ?? message, remark);
}

export function isCellError(value: unknown): value is CellError {
  return typeof value === "object" && value !== null && "error" in value;
}

/** A result as programs get it: its cells, without the remarks that are for the wizard. */
export function withoutRemarks(result: Result): Result {
  const plain = (cell: ResultCell): ResultCell =>
    isCellError(cell) ? { error: cell.error, message: cell.message } : cell;
  return Array.isArray(result) ? result.map((row) => row.map(plain)) : result;
}

/** The last row of a block, or a table's column, in which a result says what is in doubt. It is no input. */
export const NOTE = "note";

/** Notes, with nothing in the place of each that does not apply. */
export type Notes = (Remark | undefined | false)[];

/** Notes as one cell; nothing if there are none. */
export function noteCell(notes: Notes = []): string | undefined {
  return notes.flatMap((note) => (note ? remarkWords(note) : [])).join(" ") || undefined;
}

/** Attaches the notes about a whole result, which its cells already hold in words. */
export function withNotes(result: Table, notes: Notes): Table {
  const remarks = notes.filter((note) => !!note);
  return remarks.length > 0 ? Object.assign(result, { remarks }) : result;
}

/** Names in the first column, and any notes in a last row. Entries that are undefined are left out. */
export function block(entries: Record<string, ResultCell | undefined>, notes?: Notes): Table {
  if (notes) return withNotes(block({ ...entries, [NOTE]: noteCell(notes) }), notes);
  return Object.entries(entries).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
}

/** A list in one cell, as an input takes it. One value stays a number. */
export function asList(values: number[]): ResultCell {
  return values.length === 1 ? values[0] : values.map((value) => shown(value, 10)).join("; ");
}

/** A matrix in one cell, as an input takes it. */
export function asMatrix(rows: number[][]): string {
  return `{${rows.map((row) => row.map((value) => shown(value, 8)).join()).join(";")}}`;
}

/** A header row, then rows padded with "" because Excel shows null as 0. */
export function table(header: string[], rows: (ResultCell | undefined)[][]): Table {
  return [header, ...rows.map((row) => header.map((_, j) => row[j] ?? ""))];
}

/** A block's value by name, or a table's by row label and column heading. */
export function lookUp(result: Table, row: string, column?: string): ResultCell | undefined {
  return result.find(([label]) => label === row)?.[column === undefined ? 1 : result[0].indexOf(column)];
}

/** The last guard: NaN and Infinity never reach a cell. */
export function checkFinite(result: Result): Result {
  const finite = (cell: ResultCell): boolean => typeof cell !== "number" || Number.isFinite(cell);
  if (Array.isArray(result) ? result.every((row) => row.every(finite)) : finite(result)) return result;
  throw new InputError("The inputs are too extreme to calculate with. Check their units.");
}

/** The note by which workbooks and the wizard find the row that counts, in a table of variances. */
export const ROW_MARKS = { planned: "planned analysis", recommended: "recommended" } as const;
