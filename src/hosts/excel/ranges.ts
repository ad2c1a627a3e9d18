import type { Area } from "../area";
import type { Content, SheetValue } from "../workbook";

export const POSITION = ["rowIndex", "columnIndex", "rowCount", "columnCount"];

export function rangeOf(context: Excel.RequestContext, { sheet, row, column, rows, columns }: Area): Excel.Range {
  return context.workbook.worksheets.getItem(sheet).getRangeByIndexes(row, column, rows, columns);
}

export function areaOf(sheet: string, range: Excel.Range): Area {
  return { sheet, row: range.rowIndex, column: range.columnIndex, rows: range.rowCount, columns: range.columnCount };
}

/** The apostrophe keeps Excel from reading text as a formula, a number or a date. */
export function toFormula(content: Content): SheetValue {
  if (typeof content === "object") return content.formula;
  return typeof content === "string" && content !== "" ? `'${content}` : content;
}
