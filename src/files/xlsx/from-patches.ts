import { type Area, type Position, areaAt, overlap } from "../../hosts/area";
import { type PlainSheet, cellAt, emptySheet, listed, mapArea, valuesIn } from "../../hosts/plain-sheet";
import { COLOUR_SCALE, type Patch, type SheetValue } from "../../hosts/workbook";
import { type WriteOptions, type WrittenFile, workbookFile } from "./write";

type ResultCell = SheetValue | { error: string };
type Result = ResultCell | ResultCell[][];

/** A formula's result, as the catalog gives it. `read` has every constant, and the results of earlier formulas. */
export type Calculate = (
  formula: string,
  at: Position,
  read: (area: Area) => SheetValue[][],
) => Result | Promise<Result>;

function apply(sheet: PlainSheet, patch: Patch): void {
  const { area, contents, styles, columnWidths = [], colourScale, chart, keepsFormat } = patch;
  if (!keepsFormat) {
    sheet.merges = sheet.merges.filter((merged) => !overlap(merged, area));
    sheet.lists = sheet.lists.filter((list) => !overlap(list.area, area));
  }
  mapArea(area, (row, column) => {
    const content = contents[row - area.row][column - area.column];
    const cell = cellAt(sheet, row, column);
    [cell.value, cell.formula] = typeof content === "object" ? ["", content.formula] : [content, undefined];
    if (!keepsFormat) cell.look = undefined;
  });
  for (const { area: styled, style } of styles) {
    const { paragraph, choices, ...look } = style;
    if (choices) sheet.lists.push({ area: styled, choices });
    const given = Object.fromEntries(Object.entries(look).filter(([, value]) => value));
    if (paragraph && styled.rows * styled.columns > 1) sheet.merges.push(styled);
    for (const cell of mapArea(styled, (row, column) => cellAt(sheet, row, column)).flat())
      cell.look = { ...cell.look, ...given, ...(paragraph && { wrap: true, vertical: "top" }) };
  }
  columnWidths.forEach((pixels, across) => (sheet.columns[area.column + across] = { pixels }));
  if (colourScale) sheet.colourScales.push({ area: colourScale, ...COLOUR_SCALE });
  if (chart) sheet.charts.push(chart);
}

function spill(sheet: PlainSheet, at: Position, result: Result): void {
  const table = Array.isArray(result) ? result : [[result]];
  const area = areaAt(at, 0, 0, table.length, table[0].length);
  const cells = mapArea(area, (row, column) => cellAt(sheet, row, column)).flat();
  if (cells.slice(1).some(({ value, formula }) => value !== "" || formula))
    throw new Error(`The result at ${listed([at])} needs ${area.rows} × ${area.columns} cells, and some are in use.`);
  table.flat().forEach((value, index) => (cells[index].value = typeof value === "object" ? value.error : value));
  if (cells.length > 1) cells[0].spill = { rows: area.rows, columns: area.columns };
}

/** The sheets that the patches would make in an empty workbook. Formulas are calculated by sheet, from the top down. */
export async function sheetsFromPatches(patches: Patch[], calculate: Calculate): Promise<PlainSheet[]> {
  const sheets = new Map(patches.map(({ area }) => [area.sheet, emptySheet(area.sheet)]));
  const named = (name: string): PlainSheet => sheets.get(name) ?? emptySheet(name);
  for (const patch of patches) apply(named(patch.area.sheet), patch);

  const read = (area: Area): SheetValue[][] => valuesIn(named(area.sheet), area);
  for (const sheet of sheets.values()) {
    const formulas = sheet.cells.flatMap((line, row) =>
      line.flatMap(({ formula }, column) => (formula ? { formula, at: { sheet: sheet.name, row, column } } : [])),
    );
    for (const { formula, at } of formulas) spill(sheet, at, await calculate(formula, at, read));
  }
  return [...sheets.values()];
}

export async function patchesFile(patches: Patch[], calculate: Calculate, options: WriteOptions): Promise<WrittenFile> {
  return workbookFile(await sheetsFromPatches(patches, calculate), options);
}
