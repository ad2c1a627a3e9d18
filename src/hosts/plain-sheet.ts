// A sheet as plain data: what passes between a spreadsheet and a file.
import { type Area, type Position, areaAt, areaName } from "./area";
import type { ChartPlan, SheetValue } from "./workbook";

export const SIDES = ["top", "right", "bottom", "left"] as const;

/** Colours are "#RRGGBB". */
export interface CellLook {
  font?: string;
  size?: number;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strike?: boolean;
  colour?: string;
  fill?: string;
  align?: "left" | "center" | "right";
  vertical?: "top" | "center" | "bottom";
  wrap?: boolean;
  numberFormat?: string;
  /** Each line's style has its name in the .xlsx format. */
  borders?: { side: (typeof SIDES)[number]; line: string; colour?: string }[];
}

export interface PlainCell {
  /** What the cell shows: "" if nothing, and an error's text. A cell that a formula spills into has its value too. */
  value: SheetValue;
  /** As it is typed, with its =. */
  formula?: string;
  /** The size of the formula's result, if that is more than one cell. */
  spill?: { rows: number; columns: number };
  look?: CellLook;
}

/** From the colour of the least value to that of the greatest. */
export interface ColourScale {
  area: Area;
  low: string;
  high: string;
}

/** What some cells offer in a list. They take other entries too. */
export interface ChoiceList {
  area: Area;
  choices: string[];
}

/** A row or a column. */
export interface Band {
  pixels?: number;
  hidden?: boolean;
}

/** The arrays of cells, rows and columns may have holes. */
export interface PlainSheet {
  name: string;
  hidden?: boolean;
  /** Whether it is the one in view. */
  active?: boolean;
  cells: PlainCell[][];
  rows: Band[];
  columns: Band[];
  frozen?: { rows: number; columns: number };
  merges: Area[];
  colourScales: ColourScale[];
  lists: ChoiceList[];
  charts: ChartPlan[];
}

/** A name that the user gave to cells. It holds on one sheet, or else on all. */
export interface DefinedName {
  name: string;
  refersTo: string;
  sheet?: string;
}

/** In pixels: the playground's, for which the blocks' number formats are chosen. */
export const COLUMN_WIDTH = 88;

export function emptySheet(name: string): PlainSheet {
  return { name, cells: [], rows: [], columns: [], merges: [], colourScales: [], lists: [], charts: [] };
}

/** The cell, made if it is not there. */
export function cellAt({ cells }: PlainSheet, row: number, column: number): PlainCell {
  return ((cells[row] ??= [])[column] ??= { value: "" });
}

export function forEachCell({ name, cells }: PlainSheet, visit: (cell: PlainCell, at: Position) => void): void {
  cells.forEach((line, row) => line.forEach((cell, column) => visit(cell, { sheet: name, row, column })));
}

export function mapArea<T>({ row, column, rows, columns }: Area, read: (row: number, column: number) => T): T[][] {
  return Array.from({ length: rows }, (_, j) => Array.from({ length: columns }, (_, k) => read(row + j, column + k)));
}

export function valuesIn({ cells }: PlainSheet, area: Area): SheetValue[][] {
  return mapArea(area, (row, column) => cells[row]?.[column]?.value ?? "");
}

/** The cells that a formula fills. */
export function resultArea({ spill }: PlainCell, at: Position): Area {
  return areaAt(at, 0, 0, spill?.rows, spill?.columns);
}

export function columnCount({ cells }: PlainSheet): number {
  return cells.reduce((most, line) => Math.max(most, line.length), 0);
}

export function sheetInView(sheets: PlainSheet[]): PlainSheet | undefined {
  const visible = sheets.filter(({ hidden }) => !hidden);
  return visible.find(({ active }) => active) ?? visible[0];
}

export function isError(value: SheetValue): boolean {
  return typeof value === "string" && /^#(N\/A|NAME\?|(VALUE|REF|NULL|DIV\/0|NUM|SPILL|CALC)!)$/.test(value);
}

/** The first few of some cells, for a message. */
export function listed(places: Position[]): string {
  const names = places.slice(0, 5).map((at) => areaName(areaAt(at, 0, 0)));
  return names.join(", ") + (places.length > names.length ? ` and ${places.length - names.length} more` : "");
}

/** The sheet under another name. Its formulas are left as they are. */
export function renamedSheet(sheet: PlainSheet, name: string): PlainSheet {
  const moved = (area: Area): Area => (area.sheet === sheet.name ? { ...area, sheet: name } : area);
  return {
    ...sheet,
    name,
    merges: sheet.merges.map(moved),
    colourScales: sheet.colourScales.map((scale) => ({ ...scale, area: moved(scale.area) })),
    lists: sheet.lists.map((list) => ({ ...list, area: moved(list.area) })),
    charts: sheet.charts.map((chart) => ({
      ...chart,
      place: moved(chart.place),
      x: moved(chart.x),
      series: chart.series.map((line) => ({ ...line, values: moved(line.values) })),
    })),
  };
}
