import { type Cell, type Cells, isBlank, transposed } from "../tables/cells";
import { findHeader } from "../tables/header";
import { isMissingWord } from "../tables/missing";
import { labelledSummaries } from "../tables/summaries";
import { readNumber } from "../tables/number-text";
import { type Area, areaAt, columnLetters } from "../workbook/area";
import type { Analysis, Role } from "./analyses";

/** Data in the workbook, from the header row down. */
export interface SourceTable {
  area: Area;
  headers: string[];
  /** Each as a one-column range, header included. */
  columns: Cells[];
}

/** The column of each role, by name. */
export type Assignment = Record<string, number | undefined>;

/** The same cells from the header down, without empty rows below, or the summaries that the first column labels. */
export function withoutTitle(area: Area, cells: Cells): { source: Area; cells: Cells; hasHeader: boolean } {
  const { header, start } = findHeader(transposed(cells), true);
  const firstFilled = (row: number): Cell => cells[row].find((cell) => !isBlank(cell)) ?? null;
  const [end = cells.length] = labelledSummaries(firstFilled, start, cells.length);
  const top =
    header ??
    Math.max(
      0,
      cells.findIndex((row) => !row.every(isBlank)),
    );
  const last = cells.findLastIndex((row, i) => i < end && !row.every(isBlank));
  const rows = cells.slice(top, Math.max(top, last) + 1);
  return { source: areaAt(area, top, 0, rows.length, area.columns), cells: rows, hasHeader: header !== undefined };
}

export function sourceTable(area: Area, cells: Cells): SourceTable {
  const { source, cells: rows, hasHeader } = withoutTitle(area, cells);
  if (rows.length < 3 || area.columns < 2)
    throw new Error("Select a table with a row for each observation, or any one cell in it.");
  return {
    area: source,
    headers: rows[0].map((cell, c) =>
      hasHeader && !isBlank(cell) ? String(cell).trim() : `Column ${columnLetters(area.column + c)}`,
    ),
    columns: rows[0].map((_, c) => rows.map((row) => [row[c]])),
  };
}

function sampleOf(column: Cells): Cell[] {
  return column
    .slice(1, 500)
    .map(([cell]) => cell)
    .filter((cell) => !isMissingWord(cell));
}

function isNumeric(column: Cells): boolean {
  const sample = sampleOf(column);
  return sample.filter((cell) => readNumber(cell) !== undefined).length > sample.length / 2;
}

export function distinctValues(column: Cells): Cell[] {
  return [...new Set(sampleOf(column))];
}

/** Matches headers to roles. An outcome has no usual name, so failing one it is the last numeric column left. */
export function guessColumns({ headers, columns }: SourceTable, roles: Role[]): Assignment {
  const words = headers.map((header) =>
    header
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .replace(/[_.-]/g, " ")
      .toLowerCase(),
  );
  const assignment: Assignment = {};
  const isFree = (column: number): boolean => !Object.values(assignment).includes(column);
  for (const { name, headers: patterns } of roles) {
    const fits = (c: number): boolean => isFree(c) && (name !== "outcome" || isNumeric(columns[c]));
    const matches = patterns.flatMap((pattern) =>
      words.flatMap((text, c) => (fits(c) && pattern.test(text) ? [c] : [])),
    );
    const fallback = name === "outcome" ? words.findLastIndex((_, c) => fits(c)) : -1;
    assignment[name] = matches[0] ?? (fallback < 0 ? undefined : fallback);
  }
  return assignment;
}

/** The analysis whose columns the headers match best; the first on a tie. */
export function guessAnalysis(table: SourceTable, candidates: Analysis[]): Analysis {
  const score = ({ roles }: Analysis): number => {
    const assignment = guessColumns(table, roles);
    return roles.reduce((total, { name, optional, headers }) => {
      const column = assignment[name];
      if (optional || name === "outcome") return total;
      // A header that is only a second choice for its role, such as subject for a cluster, counts a little against.
      return total + (column === undefined ? -2 : headers[0].test(table.headers[column].toLowerCase()) ? 2 : -0.5);
    }, 0);
  };
  return candidates.reduce((best, candidate) => (score(candidate) > score(best) ? candidate : best));
}
