import { remembered } from "../../core/numerics/arrays";
import { type Cell, type Cells, isBlank, transposed } from "../../tables/cells";
import { findHeader } from "../../tables/header";
import { labelKey } from "../../tables/labels";
import { labelledSummaries } from "../../tables/summaries";
import { type Area, areaAt, columnLetters } from "../../hosts/area";

/** Data in the workbook, from the header row down. */
export interface SourceTable {
  area: Area;
  headers: string[];
  /** Each as a one-column range, header included. */
  columns: Cells[];
}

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

const narrowed = new WeakMap<SourceTable, Map<string, SourceTable>>();

/** The rows that have this value in one column, for looking at. They no longer match the table's area. */
export function rowsWith(table: SourceTable, column: number, value: string): SourceTable {
  return remembered(
    remembered(narrowed, table, () => new Map<string, SourceTable>()),
    `${column} ${value}`,
    () => {
      const isKept = table.columns[column].map(([cell], row) => row === 0 || labelKey(cell) === labelKey(value));
      return { ...table, columns: table.columns.map((cells) => cells.filter((_, row) => isKept[row])) };
    },
  );
}

export function sourceTable(area: Area, cells: Cells): SourceTable {
  const { source, cells: rows, hasHeader } = withoutTitle(area, cells);
  if (rows.length < 3 || area.columns < 2)
    throw new Error("Select a table of at least two columns and three rows, or any one cell in it.");
  return {
    area: source,
    headers: rows[0].map((cell, c) =>
      hasHeader && !isBlank(cell) ? String(cell).trim() : `Column ${columnLetters(area.column + c)}`,
    ),
    columns: rows[0].map((_, c) => rows.map((row) => [row[c]])),
  };
}
