import { InputError, grouped } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import type { Steps } from "../core/steps";
import { findBody } from "./body";
import { isBlank, listed } from "./cells";
import { type Column, type DataRange, type Reading, columnsOf, nameOf } from "./columns";
import { carryOnceGiven, fillMerged } from "./gaps";
import { isWord } from "./header";
import { crossed, toFactor } from "./labels";
import { codesOutside, missingTest } from "./missing";
import { readNumber } from "./number-text";
import { stacked } from "./wide";

export interface RowCounts {
  used: number;
  missing: number;
  empty: number;
  trailingZeros: number;
}

/** A table with a row for each observation, and no missing value but in an exposure. */
export interface CompleteRows {
  columns: Column[];
  /** Each row's place in the ranges, from 1. */
  sourceRows: Int32Array;
  /** For wide data: the outcome's columns, and which of them each row came from. */
  wide?: { columns: Column[]; visits: Int32Array };
  /** Rising numbers that tell the rows apart, and that `withIncompleteRows` keeps. */
  places: number[];
  /** The same, with the rows that lack only an outcome or a covariate. */
  withIncompleteRows(): CompleteRows;
  counts: RowCounts;
  doubts: string[];
  /** Given where more than a tenth of the rows were dropped. It is among the doubts too. */
  losses?: string;
}

function checkWidths(columns: Column[], isWide: boolean): void {
  const time = columns.find(({ role }) => role === "time");
  const [{ input }] = columns;
  if (isWide && time) {
    throw new InputError(
      `${input} has several columns, one for each visit, so ${time.input} must be "". For a row for each visit, give one column as ${input}.`,
    );
  }
  const several = columns.find(({ index, role }) => index > 0 && role !== "covariate" && role !== "identifier");
  if (several && !isWide) throw new InputError(`${several.input} has several columns; it must be one column.`);
}

/** Outer columns first, since a period or a treatment may start again in each cluster. */
function fillMergedColumns(columns: Column[], rows: number[]): string[] {
  const measured = columns.filter(({ input }) => input === columns[0].input);
  const holdsData = (row: number): boolean =>
    measured.some(({ cells }) => !isBlank(cells[row])) ||
    columns.some(({ cells }) => !isBlank(cells[row]) && !isWord(cells[row]));
  const order = ["identifier", "time", "treatment"].flatMap((role) => columns.filter((column) => column.role === role));
  const candidates = order.filter(({ cells }) => rows.some((row) => isBlank(cells[row])));
  if (candidates.length === 0) return [];
  // A footnote stands under the table, not under a merged cell.
  const last = rows.findLastIndex(
    (row) =>
      holdsData(row) &&
      columns.filter(({ cells }) => !isBlank(cells[row])).length > (isWord(measured[0].cells[row]) ? 1 : 0),
  );
  const data = rows
    .slice(0, last + 1)
    .filter(
      (row) => measured.some(({ cells }) => !isBlank(cells[row])) || order.some(({ cells }) => !isBlank(cells[row])),
    );
  return candidates
    .filter((column) => fillMerged(column, data, order.slice(0, order.indexOf(column))))
    .map((column) => `Empty cells in ${column.input} were filled from above, as merged cells.`);
}

/** Makes every missing value null. */
function markMissing(column: Column, rows: number[], { missing, control }: Reading): void {
  const { cells, role } = column;
  const codes = role === "identifier" || role === "time" ? codesOutside(missing, cells) : missing;
  const isMissing = missingTest(codes, role === "treatment" || role === "exposure" ? control : undefined);
  for (const row of rows) if (isMissing(cells[row])) cells[row] = null;
}

function carryBaselines(columns: Column[], rows: number[]): string[] {
  const identifiers = columns.filter(({ role }) => role === "identifier");
  const gappy = columns.filter(
    ({ role, cells }) =>
      (role === "covariate" || role === "treatment") &&
      rows.filter((row) => cells[row] === null).length >= rows.length / 4,
  );
  if (gappy.length === 0 || identifiers.length === 0) return [];
  const known = rows.filter((row) => identifiers.every(({ cells }) => cells[row] !== null));
  const people = identifiers.map(({ cells }) => toFactor(known.map((row) => cells[row]))).reduce(crossed);
  return gappy
    .filter((column) => carryOnceGiven(column, known, people))
    .map(
      (column) =>
        `${nameOf(column)} is given once for each ${identifiers[identifiers.length - 1].input}, and was used for all of their rows.`,
    );
}

/** A row that stands for nobody is no observation. */
function dropEmptySizes(columns: Column[], rows: number[]): void {
  const [outcome] = columns;
  for (const { cells } of columns.filter(({ role }) => role === "size"))
    for (const row of rows) if (readNumber(cells[row]) === 0 && !readNumber(outcome.cells[row])) cells[row] = null;
}

function nothingLeft(columns: Column[], rows: number[]): InputError {
  const bare = columns.find(({ cells }) => rows.every((row) => cells[row] === null));
  return new InputError(
    bare ? `${nameOf(bare)} has no values.` : `Every row has a missing value: ${missingByColumn(columns, rows)}.`,
  );
}

function missingByColumn(columns: Column[], rows: number[]): string {
  const counts = columns.map((column) => ({ column, count: rows.filter((row) => column.cells[row] === null).length }));
  const worst = counts.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
  return listed(
    worst.slice(0, 3).map(({ column, count }) => `${grouped(count)} in ${nameOf(column)}`),
    "and",
  );
}

/** The first range is the outcome or the exposure. Gaps in an exposure are kept, as null, and its zeros are data. */
export function* completeRows(ranges: DataRange[], reading: Reading): Steps<CompleteRows> {
  let columns: Column[] = [];
  for (const range of ranges) {
    columns.push(...columnsOf(range));
    yield;
  }
  const measured = columns.filter(({ input }) => input === ranges[0].input);
  const wide = measured.length > 1 ? measured : [];
  checkWidths(columns, wide.length > 0);
  const body = findBody(columns, wide, reading, ranges[0].role === "outcome");
  const doubts = [...body.doubts, ...fillMergedColumns(columns, body.rows)];
  yield;
  let { rows } = body;
  for (const column of columns) {
    markMissing(column, rows, reading);
    yield;
  }
  if (wide.length === 0) doubts.push(...carryBaselines(columns, rows));
  else [columns, rows] = [stacked(columns, rows, wide.length), tabulate(rows.length * wide.length, (i) => i)];
  dropEmptySizes(columns, rows);

  const needed = columns.filter(({ role }) => role !== "exposure");
  const kept = rows.filter((row) => needed.every(({ cells }) => cells[row] !== null));
  if (kept.length === 0) throw nothingLeft(columns, rows);
  const missing = rows.length - kept.length;
  const losses =
    missing > rows.length / 10
      ? `${grouped(missing)} of ${grouped(rows.length)} rows were dropped for a missing value (${missingByColumn(needed, rows)}).`
      : undefined;
  const select = (places: number[], chosen: Column[]): CompleteRows => ({
    columns: chosen.map((column) => ({
      ...column,
      cells: places.length === column.cells.length ? column.cells : places.map((row) => column.cells[row]),
    })),
    sourceRows: Int32Array.from(
      places.map((row) => 1 + (wide.length > 0 ? body.rows[Math.floor(row / wide.length)] : row)),
    ),
    wide:
      wide.length > 0 ? { columns: wide, visits: Int32Array.from(places.map((row) => row % wide.length)) } : undefined,
    places,
    withIncompleteRows() {
      const placing = columns.filter(({ role }) => role === "identifier" || role === "time" || role === "treatment");
      return select(
        rows.filter((row) => placing.every(({ cells }) => cells[row] !== null)),
        placing,
      );
    },
    counts: { used: kept.length, missing, empty: body.empty, trailingZeros: body.trailingZeros },
    doubts: losses ? [losses, ...doubts] : doubts,
    losses,
  });
  yield;
  return select(kept, columns);
}
