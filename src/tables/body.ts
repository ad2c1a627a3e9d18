import { badInput } from "../core/errors";
import { remembered, tabulate } from "../core/numerics/arrays";
import { eachIndex } from "../core/progress";
import { type Remark, noteOn } from "../core/remarks";
import type { Steps } from "../core/steps";
import { type Cell, isBlank, quoted } from "./cells";
import { type Column, type Reading, checkRowLimit, isCovariate } from "./columns";
import { type Top, findHeader, isWord } from "./header";
import { readNumber } from "./number-text";
import { isSummaryLabel, labelledSummaries, mayBeSummaryLabel, unlabelledSummary } from "./summaries";
import { grouped, listed } from "../core/words";

/** The rows of a table that hold data, from 0, and what became of the others. */
export interface Body {
  rows: number[];
  empty: number;
  trailingZeros: number;
  notes: Remark[];
}

/** "row 4", or "rows 4, 5 and 9" */
export function rowList(rows: number[]): string {
  const shown = rows.slice(0, 4).map((row) => String(row + 1));
  return `${rows.length > 1 ? "rows" : "row"} ${listed(rows.length > 4 ? [...shown, `${grouped(rows.length - 4)} more`] : shown, "and")}`;
}

function checkLengths([first, ...others]: Column[]): void {
  const odd = others.find(({ cells }) => cells.length !== first.cells.length);
  if (!odd) return;
  throw badInput(
    odd.input,
    `has ${grouped(odd.cells.length)} rows but ${first.input} has ${grouped(first.cells.length)}; the ranges must have the same length, all with a header or all without.`,
  );
}

function topOf(columns: Column[], wide: Column[], { times }: Reading): Top {
  const [{ source }] = columns;
  if (source && columns.every((column) => column.source?.start === source.start)) return source;
  const cellsOf = (chosen: Column[]): Cell[][] => chosen.map(({ cells }) => cells);
  // A covariate may be headed by a number, such as a year.
  if (wide.length === 0) return findHeader(cellsOf(columns.filter((column) => !isCovariate(column))));
  const first = wide[0].cells.findIndex((_, row) => wide.every(({ cells }) => readNumber(cells[row]) !== undefined));
  if (first >= 0 && wide.every(({ cells }, j) => readNumber(cells[first]) === times?.[j]))
    return { header: first, start: first + 1 };
  return findHeader(cellsOf(columns.filter((column) => column.role !== "treatment" || column.index === 0)), true);
}

/** Rows that summarise the others, wherever they stand. */
function* summaryRows(columns: Column[], wide: Column[], start: number, end: number): Steps<number[]> {
  const labelled = columns.filter(({ role }) => role === "identifier" || role === "time");
  const labelOf = (row: number): Cell =>
    labelled.find(({ cells }) => isSummaryLabel(cells[row]) || mayBeSummaryLabel(cells[row]))?.cells[row] ??
    (columns.every(({ cells }) => isBlank(cells[row])) ? null : "data");
  const rows = new Set([...(columns[0].source?.summaries ?? []), ...labelledSummaries(labelOf, start, end)]);
  for (const { cells } of labelled) {
    const known = new Map<Cell, boolean>();
    const isSummary = (cell: Cell): boolean =>
      typeof cell === "string" && /\p{L}{2}/u.test(cell) && remembered(known, cell, () => isSummaryLabel(cell));
    yield* eachIndex(end - start, (i) => isSummary(cells[start + i]) && rows.add(start + i));
  }
  const means =
    wide.length > 0 && rows.size === 0
      ? yield* unlabelledSummary(
          wide.map(({ cells }) => cells),
          start,
          end,
        )
      : undefined;
  return means === undefined ? [...rows].sort((a, b) => a - b) : tabulate(end - means, (i) => means + i);
}

/**
 * Finds the header, gives each column its heading, and sets aside the rows that are no data. `wide` are the outcome's
 * columns, if it has several. With `dropZeros`, rows of zeros at the very end are empty cells that Excel passed as 0.
 */
export function* findBody(columns: Column[], wide: Column[], reading: Reading, dropZeros: boolean): Steps<Body> {
  checkLengths(columns);
  const { header, start } = topOf(columns, wide, reading);
  yield;
  for (const column of columns) column.heading = header === undefined ? null : column.cells[header];
  const body: Body = { rows: [], empty: 0, trailingZeros: 0, notes: [] };
  const isEmpty = (row: number): boolean => columns.every(({ cells }) => isBlank(cells[row]));
  const isZero = (cell: Cell): boolean => readNumber(cell) === 0;

  let end = columns[0].cells.length;
  const zerosAreData =
    wide.length > 0 &&
    wide.every(({ cells }) =>
      cells
        .slice(
          start,
          cells.findLastIndex((cell) => !isBlank(cell) && !isZero(cell)),
        )
        .some(isZero),
    );
  const isPadding = (cell: Cell): boolean => isBlank(cell) || (dropZeros && !zerosAreData && isZero(cell));
  for (; end > start && columns.every(({ cells }) => isPadding(cells[end - 1])); end--) {
    body[isEmpty(end - 1) ? "empty" : "trailingZeros"]++;
    if (end % 1024 === 0) yield;
  }
  const [{ input }] = columns;
  checkRowLimit(input, end - start);

  const summaries = yield* summaryRows(columns, wide, start, end);
  if (summaries.length > 0)
    body.notes.push(noteOn(input, `Left out as a summary of the others: ${rowList(summaries)}.`));
  const skipped = new Set(summaries);
  const headed = columns.some(({ heading }) => isWord(heading));
  const isHeaderAgain = (row: number): boolean =>
    headed && columns.every(({ cells, heading }) => cells[row] === heading);
  yield* eachIndex(end - start, (i) => {
    const row = start + i;
    if (isEmpty(row)) body.empty++;
    else if (!skipped.has(row) && !isHeaderAgain(row)) body.rows.push(row);
  });

  const last = body.rows.at(-1) as number;
  const odd = columns.find(
    ({ role, cells }) => role === "identifier" && mayBeSummaryLabel(cells[last]) && cells.indexOf(cells[last]) === last,
  );
  if (odd)
    body.notes.push(
      noteOn(
        odd.input,
        `Row ${last + 1} was fitted as ${odd.input} ${quoted(odd.cells[last])}; if it is a summary, end the ranges above it.`,
      ),
    );
  if (
    zerosAreData &&
    body.rows.length > 3 &&
    body.rows.slice(-3).every((row) => columns.every(({ cells }) => isZero(cells[row])))
  )
    body.notes.push(
      noteOn(input, "The last rows are all 0 and were fitted as people; if they are empty, end the ranges above them."),
    );
  return body;
}
