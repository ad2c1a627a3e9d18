import type { Factor } from "../core/data-rows";
import { type Cell, isBlank, quoted } from "./cells";
import { type Column, badColumn } from "./columns";

/** A value, and the empty cells under it. */
interface Run {
  head: number;
  blanks: number[];
}

/** Gaps that are missing values fall at random; a column of merged cells is at least this empty. */
const MERGED_SHARE = 0.25;

function runsOf(cells: Cell[], rows: number[]): Run[] {
  const runs: Run[] = [];
  for (const row of rows) {
    if (!isBlank(cells[row])) runs.push({ head: row, blanks: [] });
    else if (runs.length === 0) return [];
    else runs[runs.length - 1].blanks.push(row);
  }
  return runs;
}

/**
 * Merged cells arrive as a value with empty cells under it. Fills a column that is merged throughout, and refuses one
 * that seems to be in part. `outer` are the columns within which a value may start again. Returns whether it filled.
 */
export function fillMerged(column: Column, rows: number[], outer: Column[]): boolean {
  const { cells } = column;
  if (!rows.some((row) => isBlank(cells[row]))) return false;
  const runs = runsOf(cells, rows);
  const merged = runs.filter(({ blanks }) => blanks.length > 0);
  const blanks = merged.reduce((total, run) => total + run.blanks.length, 0);
  const lastOf = (run: Run): number => run.blanks.at(-1) ?? run.head;
  const follows = (i: number): boolean => i > 0 && i < runs.length && cells[runs[i].head] === cells[runs[i - 1].head];
  const startsAfresh = (i: number): boolean =>
    !follows(i) ||
    outer.some(
      ({ cells: own }) => own[runs[i].head] !== own[lastOf(runs[i - 1])] && own[runs[i].head] === own[lastOf(runs[i])],
    );

  if (
    blanks >= MERGED_SHARE * rows.length &&
    merged.length >= (2 / 3) * runs.length &&
    runs.every((_, i) => startsAfresh(i))
  ) {
    for (const { head, blanks: empty } of merged) for (const row of empty) cells[row] = cells[head];
    return true;
  }
  const isSorted = runs.filter((run, i) => follows(i) || run.blanks.length > 0).length >= runs.length / 2;
  const long = merged.find((run) => run.blanks.length > 1);
  if (
    long &&
    isSorted &&
    runs.every((run, i) => run.blanks.length === 0 || (startsAfresh(i) && (!follows(i + 1) || startsAfresh(i + 1))))
  ) {
    throw badColumn(
      column,
      `is empty in row ${long.blanks[0] + 1}, under ${quoted(cells[long.head])}, as merged cells are, but other rows are filled in. Fill every row, or write NA where the value is missing.`,
    );
  }
  return false;
}

/** Gives a value that stands once for each person, as at baseline, to all of their rows. Missing cells are null. */
export function carryOnceGiven({ cells }: Column, rows: number[], people: Factor): boolean {
  const given = new Array<Cell>(people.labels.length).fill(null);
  for (const [i, row] of rows.entries()) {
    if (cells[row] === null) continue;
    if (given[people.codes[i]] !== null) return false;
    given[people.codes[i]] = cells[row];
  }
  let carried = false;
  rows.forEach((row, i) => {
    carried ||= cells[row] !== given[people.codes[i]];
    cells[row] = given[people.codes[i]];
  });
  return carried;
}
