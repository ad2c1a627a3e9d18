/** A cell, counted from 0. */
export interface Position {
  sheet: string;
  row: number;
  column: number;
}

export interface Area extends Position {
  rows: number;
  columns: number;
}

/** The area that lies so far down and across from `origin`. */
export function areaAt(origin: Position, down: number, across: number, rows: number = 1, columns: number = 1): Area {
  return { sheet: origin.sheet, row: origin.row + down, column: origin.column + across, rows, columns };
}

export function overlap(a: Area, b: Area): Area | undefined {
  const [row, column] = [Math.max(a.row, b.row), Math.max(a.column, b.column)];
  const rows = Math.min(a.row + a.rows, b.row + b.rows) - row;
  const columns = Math.min(a.column + a.columns, b.column + b.columns) - column;
  return a.sheet === b.sheet && rows > 0 && columns > 0 ? { sheet: a.sheet, row, column, rows, columns } : undefined;
}

export function columnLetters(column: number): string {
  return (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** An absolute A1 reference, with its sheet unless that is `fromSheet`. */
export function reference({ sheet, row, column, rows, columns }: Area, fromSheet?: string): string {
  const cell = (down: number, across: number): string => `$${columnLetters(column + across)}$${row + down + 1}`;
  const cells = rows * columns > 1 ? `${cell(0, 0)}:${cell(rows - 1, columns - 1)}` : cell(0, 0);
  return sheet === fromSheet ? cells : `'${sheet.replaceAll("'", "''")}'!${cells}`;
}

/** An area as people read it: Data!A1:C9. */
export function areaName(area: Area): string {
  return `${area.sheet}!${reference(area, area.sheet).replaceAll("$", "")}`;
}

export function parseReference(text: string, fromSheet: string): Area | undefined {
  const match = /^(?:'((?:[^']|'')+)'!|([^'!"(),]+)!)?\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?$/i.exec(
    text.trim(),
  );
  if (!match) return undefined;
  const [, quoted, bare, left, top, right = left, bottom = top] = match;
  const index = (letters: string): number =>
    [...letters.toUpperCase()].reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0) - 1;
  const sheet = quoted?.replaceAll("''", "'") ?? bare ?? fromSheet;
  return {
    sheet,
    row: Number(top) - 1,
    column: index(left),
    rows: Number(bottom) - Number(top) + 1,
    columns: index(right) - index(left) + 1,
  };
}

/** A name that a sheet may have and no other sheet has. */
export function freeSheetName(wanted: string, taken: string[]): string {
  const base =
    wanted
      .replace(/[\\/?*[\]:'!"(),]/g, " ")
      .trim()
      .slice(0, 27)
      .trim() || "Sheet";
  const used = new Set(taken.map((name) => name.toLowerCase()));
  let name = base;
  for (let count = 2; used.has(name.toLowerCase()); count++) name = `${base} ${count}`;
  return name;
}
