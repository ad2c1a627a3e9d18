import type { Factor } from "../core/data-rows";
import { InputError, badInput } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import { eachIndex, filterEach, mapEach } from "../core/progress";
import { type Remark, noteOn } from "../core/remarks";
import type { Steps } from "../core/steps";
import { findBody } from "./body";
import { areNumbers, isBlank } from "./cells";
import { type Column, type DataRange, type Reading, badColumn, columnsOf, isCovariate, nameOf } from "./columns";
import { chosenRows, unchosenNotes } from "./filter";
import { carryOnceGiven, fillMerged } from "./gaps";
import { isWord } from "./header";
import { crossedAll, factorOf } from "./labels";
import { codesOutside, missingTest } from "./missing";
import { readNumber } from "./number-text";
import { spreadSequences } from "./sequences";
import { stacked, visitCovariateNotes } from "./wide";
import { grouped, listed } from "../core/words";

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
  withIncompleteRows(): Steps<CompleteRows>;
  /** The same, with these of its rows alone. */
  only(rows: number[]): Steps<CompleteRows>;
  counts: RowCounts;
  notes: Remark[];
  /** Given where more than a tenth of the rows were dropped. It is among the notes too. */
  losses?: string;
}

function checkWidths(columns: Column[], isWide: boolean): void {
  const time = columns.find(({ role }) => role === "time");
  const [{ input }] = columns;
  if (isWide && time) {
    throw badInput(
      input,
      `has several columns, one for each visit, so ${time.input} must be "". For a row for each visit, give one column as ${input}.`,
    );
  }
  const byVisit = columns.find(({ role }) => role === "visit-covariate");
  if (byVisit && !isWide)
    throw badInput(byVisit.input, `is for data with a column of ${input} for each visit. Give it as covariates.`);
  const several = columns.find(
    (own) => own.index > 0 && !isCovariate(own) && own.role !== "identifier" && own.role !== "filter",
  );
  if (several && !isWide) throw badInput(several.input, `has several columns; it must be one column.`);
}

/** Outer columns first, since a period or a treatment may start again in each cluster. */
function fillMergedColumns(columns: Column[], rows: number[]): Remark[] {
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
    .map(({ input }) => noteOn(input, `Empty cells in ${input} were filled from above, as merged cells.`));
}

/** Makes every missing value null. */
function* markMissing(column: Column, rows: number[], { missing, control }: Reading): Steps<void> {
  const { cells, role } = column;
  yield;
  if (missing.codes.length === 0 && areNumbers(cells, rows[0])) return;
  // Pair 9 of 12 is a pair, whatever 9 means in the outcome.
  const numbersThings = role === "identifier" || role === "time" || role === "category";
  const codes = numbersThings ? yield* codesOutside(missing, cells) : missing;
  const isMissing = missingTest(codes, role === "treatment" || role === "exposure" ? control : undefined);
  yield* eachIndex(rows.length, (i) => isMissing(cells[rows[i]]) && (cells[rows[i]] = null));
}

function* carryBaselines(columns: Column[], rows: number[]): Steps<Remark[]> {
  const identifiers = columns.filter(({ role }) => role === "identifier");
  const carriable = columns.filter((column) => isCovariate(column) || column.role === "treatment");
  const gappy = (yield* missingCounts(carriable, rows)).filter(({ count }) => count >= rows.length / 4);
  if (gappy.length === 0 || identifiers.length === 0) return [];
  const known = rows.filter((row) => identifiers.every(({ cells }) => cells[row] !== null));
  const factors: Factor[] = [];
  for (const { cells } of identifiers) factors.push(yield* factorOf(known.map((row) => cells[row])));
  const people = yield* crossedAll(factors);
  const carried = yield* filterEach(gappy, ({ column }) => carryOnceGiven(column, known, people), rows.length);
  return carried.map(({ column }) =>
    noteOn(
      column.input,
      `${nameOf(column)} is given once for each ${identifiers[identifiers.length - 1].input}, and was used for all of their rows.`,
    ),
  );
}

/** A row that stands for nobody is no observation. */
function dropEmptySizes(columns: Column[], rows: number[]): void {
  const [outcome] = columns;
  for (const { cells } of columns.filter(({ role }) => role === "size"))
    for (const row of rows) if (readNumber(cells[row]) === 0 && !readNumber(outcome.cells[row])) cells[row] = null;
}

function* nothingLeft(columns: Column[], rows: number[]): Steps<InputError> {
  const bare = columns.find(({ cells }) => rows.every((row) => cells[row] === null));
  if (bare) return badColumn(bare, "has no values.");
  return new InputError(`Every row has a missing value: ${yield* missingByColumn(columns, rows)}.`);
}

function missingCounts(columns: Column[], rows: number[]): Steps<{ column: Column; count: number }[]> {
  const countIn = ({ cells }: Column): number =>
    cells.includes(null) ? rows.reduce((count, row) => count + Number(cells[row] === null), 0) : 0;
  return mapEach(columns, (column) => ({ column, count: countIn(column) }), rows.length / 10);
}

function* missingByColumn(columns: Column[], rows: number[]): Steps<string> {
  const counts = yield* missingCounts(columns, rows);
  const worst = counts.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
  return listed(
    worst.slice(0, 3).map(({ column, count }) => `${grouped(count)} in ${nameOf(column)}`),
    "and",
  );
}

/** The first range is the outcome or the exposure. Gaps in an exposure are kept, as null, and its zeros are data. */
export function* completeRows(ranges: DataRange[], reading: Reading): Steps<CompleteRows> {
  let columns: Column[] = [];
  for (const range of ranges) columns.push(...(yield* columnsOf(range)));
  yield 0.3;
  const measured = columns.filter(({ input }) => input === ranges[0].input);
  const wide = measured.length > 1 ? measured : [];
  checkWidths(columns, wide.length > 0);
  const body = yield* findBody(columns, wide, reading, ranges[0].role === "outcome");
  const notes = [...body.notes, ...fillMergedColumns(columns, body.rows)];
  yield;
  const tableRows = yield* chosenRows(
    columns.filter(({ role }) => role === "filter"),
    body.rows,
    reading.equals,
  );
  notes.push(...unchosenNotes(columns, tableRows), ...visitCovariateNotes(columns, wide.length));
  columns = columns.filter(({ role }) => role !== "filter");
  let rows = tableRows;
  for (const column of columns) yield* markMissing(column, rows, reading);
  if (wide.length > 0 && reading.hasSequences)
    columns = columns.flatMap((own) => spreadSequences(own, columns, rows, reading));
  yield 0.7;
  if (wide.length === 0) notes.push(...(yield* carryBaselines(columns, rows)));
  else [columns, rows] = [yield* stacked(columns, rows, wide.length), tabulate(rows.length * wide.length, (i) => i)];
  dropEmptySizes(columns, rows);

  const needed = columns.filter(({ role }) => role !== "exposure");
  const gappy = yield* filterEach(needed, ({ cells }) => cells.includes(null), rows.length / 100);
  const kept = yield* filterEach(rows, (row) => gappy.every(({ cells }) => cells[row] !== null));
  if (kept.length === 0) throw yield* nothingLeft(columns, rows);
  const missing = rows.length - kept.length;
  const losses =
    missing > rows.length / 10
      ? `${grouped(missing)} of ${grouped(rows.length)} rows were dropped for a missing value (${yield* missingByColumn(gappy, rows)}).`
      : undefined;
  const placing = columns.filter(({ role }) => role === "identifier" || role === "time" || role === "treatment");
  function* select(places: number[], chosen: Column[]): Steps<CompleteRows> {
    const narrowed = (column: Column): Column =>
      places.length === column.cells.length ? column : { ...column, cells: places.map((row) => column.cells[row]) };
    return {
      columns: yield* mapEach(chosen, narrowed, places.length / 10),
      sourceRows: Int32Array.from(
        places.map((row) => 1 + (wide.length > 0 ? tableRows[Math.floor(row / wide.length)] : row)),
      ),
      wide:
        wide.length > 0
          ? { columns: wide, visits: Int32Array.from(places.map((row) => row % wide.length)) }
          : undefined,
      places,
      withIncompleteRows() {
        return select(
          rows.filter((row) => placing.every(({ cells }) => cells[row] !== null)),
          placing,
        );
      },
      only: (own) =>
        select(
          own.map((row) => places[row]),
          chosen,
        ),
      counts: { used: places.length, missing, empty: body.empty, trailingZeros: body.trailingZeros },
      notes: losses ? [noteOn(gappy.length === 1 ? gappy[0].input : undefined, losses), ...notes] : [...notes],
      losses,
    };
  }
  return yield* select(kept, columns);
}
