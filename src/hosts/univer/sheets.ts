// Whole sheets, out of Univer and into it.
import { type FUniver, type IWorksheetData, ObjectMatrix } from "@univerjs/presets";
import type { FWorkbook, FWorksheet, FormulaDataModel } from "@univerjs/preset-sheets-core";
import { overlap } from "../area";
import {
  type Band,
  type PlainSheet,
  cellAt,
  columnCount,
  emptySheet,
  forEachCell,
  mapArea,
  resultArea,
} from "../plain-sheet";
import { areaOf, cellDataOf, rangeOf, valueOf } from "./cells";
import { listsOf, offerList } from "./lists";
import { lookOf, styleOf } from "./looks";
import { colourScalesOf, shade } from "./scales";

function addCells(plain: PlainSheet, sheet: FWorksheet, formulaData: FormulaDataModel): void {
  const [model, bookId, sheetId] = [sheet.getSheet(), sheet.getWorkbook().getUnitId(), sheet.getSheetId()];
  model.getCellMatrix().forValue((row, column, data) => {
    const shown = valueOf(data);
    // Rich text ends its lines with a carriage return.
    const value = data?.p && typeof shown === "string" ? shown.replace(/\r\n?/g, "\n") : shown;
    const formula = (data?.f || data?.si) && formulaData.getFormulaStringByCell(row, column, sheetId, bookId);
    const look = lookOf(model.getComposedCellStyleByCellData(row, column, data));
    if (value !== "" || formula || look)
      Object.assign(cellAt(plain, row, column), { value, look, formula: formula || undefined });
  });
  const spilt = new ObjectMatrix(formulaData.getArrayFormulaCellData()[bookId]?.[sheetId] ?? {});
  new ObjectMatrix(formulaData.getArrayFormulaRange()[bookId]?.[sheetId] ?? {}).forValue((row, column, range) => {
    const [first, area] = [plain.cells[row]?.[column], areaOf(plain.name, range)];
    // The engine remembers the reach of a result that has since been blocked, shrunk to one cell, or deleted.
    const filled = mapArea(area, (j, k) => spilt.getValue(j, k));
    if (!first?.formula || first.value === "#SPILL!" || !filled.flat().slice(1).some(Boolean)) return;
    first.spill = { rows: area.rows, columns: area.columns };
  });
  spilt.forValue((row, column, data) => {
    if (data) cellAt(plain, row, column).value = valueOf(data);
  });
}

export function plainSheetOf(sheet: FWorksheet, formulaData: FormulaDataModel): PlainSheet {
  const { name, rowData, columnData, mergeData, freeze } = sheet.getSheet().getSnapshot();
  const plain: PlainSheet = {
    ...emptySheet(name),
    hidden: sheet.isSheetHidden(),
    active: sheet.getWorkbook().getActiveSheet()?.getSheetId() === sheet.getSheetId(),
    merges: mergeData.map((range) => areaOf(name, range)),
    colourScales: colourScalesOf(sheet).scales,
    lists: listsOf(sheet).lists,
    frozen: freeze.xSplit > 0 || freeze.ySplit > 0 ? { rows: freeze.ySplit, columns: freeze.xSplit } : undefined,
  };
  // A row that fits itself to its text is left for the reader to fit.
  for (const [row, data] of Object.entries(rowData))
    if (data?.hd || data?.ia === 0) plain.rows[Number(row)] = { pixels: data.h, hidden: !!data.hd };
  for (const [column, data] of Object.entries(columnData))
    if (data) plain.columns[Number(column)] = { pixels: data.w, hidden: !!data.hd };
  addCells(plain, sheet, formulaData);
  return plain;
}

function cellData(plain: PlainSheet): IWorksheetData["cellData"] {
  const cells = new ObjectMatrix<IWorksheetData["cellData"][number][number]>();
  const results = new Set<string>();
  forEachCell(plain, (cell, at) => {
    const { formula, value, look } = cell;
    // A saved result would block its own formula's spill, and pass for an answer until that is calculated.
    if (cell.spill) mapArea(resultArea(cell, at), (row, column) => results.add(`${row} ${column}`));
    const content = formula ? { formula } : results.has(`${at.row} ${at.column}`) ? "" : value;
    cells.setValue(at.row, at.column, { ...cellDataOf(content), ...(look && { s: styleOf(look) }) });
  });
  return cells.getMatrix();
}

export function addPlainSheet(api: FUniver, book: FWorkbook, plain: PlainSheet): FWorksheet {
  const reach = [...plain.merges, ...plain.colourScales.map(({ area }) => area)];
  const rows = reach.reduce((most, { row, rows }) => Math.max(most, row + rows), plain.cells.length);
  const columns = reach.reduce((most, { column, columns }) => Math.max(most, column + columns), columnCount(plain));
  const [rowCount, width] = [Math.max(1000, rows + 100), Math.max(40, columns + 10)];
  const byIndex = <T>(bands: Band[], count: number, data: (band: Band) => T): Record<number, T> =>
    Object.fromEntries(bands.slice(0, count).flatMap((band, index) => [[index, data(band)]]));
  const { rows: ySplit = 0, columns: xSplit = 0 } = plain.frozen ?? {};
  const sheet = book.create(plain.name, rowCount, width, {
    sheet: {
      cellData: cellData(plain),
      mergeData: plain.merges.map(rangeOf),
      rowData: byIndex(plain.rows, rowCount, ({ pixels, hidden }) => ({
        ...(pixels ? { h: pixels, ia: 0 } : {}),
        hd: Number(!!hidden),
      })),
      columnData: byIndex(plain.columns, width, ({ pixels, hidden }) => ({ w: pixels, hd: Number(!!hidden) })),
      freeze: { xSplit, ySplit, startRow: ySplit || -1, startColumn: xSplit || -1 },
    },
  });
  for (const scale of plain.colourScales) shade(sheet, scale);
  for (const list of plain.lists) {
    // In Excel a list may run down a whole column.
    const area = overlap(list.area, { ...list.area, row: 0, column: 0, rows: rowCount, columns: width });
    if (area) offerList(api, sheet, { ...list, area });
  }
  if (plain.hidden) sheet.hideSheet();
  return sheet;
}
