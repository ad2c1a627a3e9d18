import { CellValueType, type ICellData, type IRange, type Nullable } from "@univerjs/presets";
import type { Area } from "../area";
import type { Content, SheetValue } from "../workbook";

export function cellDataOf(content: Content): ICellData {
  if (typeof content === "object") return { f: content.formula };
  if (typeof content === "boolean") return { v: Number(content), t: CellValueType.BOOLEAN };
  if (typeof content === "number") return { v: content, t: CellValueType.NUMBER };
  return content === "" ? {} : { v: content, t: CellValueType.STRING };
}

export function valueOf(cell: Nullable<ICellData>): SheetValue {
  if (cell?.t === CellValueType.BOOLEAN && cell.v !== null) return Boolean(cell.v);
  return cell?.v ?? cell?.p?.body?.dataStream.trimEnd() ?? "";
}

export function areaOf(sheet: string, { startRow, endRow, startColumn, endColumn }: IRange): Area {
  return {
    sheet,
    row: startRow,
    column: startColumn,
    rows: endRow - startRow + 1,
    columns: endColumn - startColumn + 1,
  };
}

export function rangeOf({ row, column, rows, columns }: Area): IRange {
  return { startRow: row, endRow: row + rows - 1, startColumn: column, endColumn: column + columns - 1 };
}
