import {
  CellValueType,
  ColorKit,
  type FUniver,
  type ICellData,
  type IUndoRedoService,
  type Nullable,
  ObjectMatrix,
} from "@univerjs/presets";
import "@univerjs/preset-sheets-conditional-formatting";
import type { FRange, FWorkbook, FWorksheet, FormulaDataModel } from "@univerjs/preset-sheets-core";
import { type Area, columnLetters, overlap, reference } from "./area";
import { UNIVER_TRAITS } from "./waiting-workbook";
import { COLOUR_SCALE, type Content, type Patch, type SheetValue, type Style, type Workbook } from "./workbook";

const BANDS = 8;

function toCellData(content: Content, keepsFormat: boolean): ICellData {
  const cleared = { v: null, f: null, si: null, p: null, t: null, ...(keepsFormat ? {} : { s: null }) };
  if (typeof content === "object") return { ...cleared, f: content.formula };
  if (typeof content === "boolean") return { ...cleared, v: Number(content), t: CellValueType.BOOLEAN };
  if (typeof content === "number") return { ...cleared, v: content, t: CellValueType.NUMBER };
  return content === "" ? cleared : { ...cleared, v: content, t: CellValueType.STRING };
}

function valueOf(cell: Nullable<ICellData>): SheetValue {
  if (cell?.t === CellValueType.BOOLEAN && cell.v !== null) return Boolean(cell.v);
  return cell?.v ?? cell?.p?.body?.dataStream.trimEnd() ?? "";
}

function eachCell<T>({ rows, columns }: Area, read: (row: number, column: number) => T): T[][] {
  return Array.from({ length: rows }, (_, j) => Array.from({ length: columns }, (_, k) => read(j, k)));
}

function applyStyle(range: FRange, { bold, size, colour, fill, align, numberFormat, paragraph }: Style): void {
  if (bold) range.setFontWeight("bold");
  if (size) range.setFontSize(size);
  if (colour) range.setFontColor(colour);
  if (fill) range.setBackgroundColor(fill);
  // Univer's name for right alignment is "normal".
  if (align) range.setHorizontalAlignment(align === "left" ? "left" : "normal");
  if (numberFormat) range.setNumberFormat(numberFormat);
  if (paragraph) range.merge().setWrap(true).setVerticalAlignment("top");
}

export class UniverWorkbook implements Workbook {
  readonly drawsCharts: boolean = UNIVER_TRAITS.drawsCharts;
  readonly downloads: boolean = UNIVER_TRAITS.downloads;
  readonly prefix: string = UNIVER_TRAITS.prefix;
  private writes: number = 0;

  constructor(
    private readonly api: FUniver,
    private readonly formulaData: FormulaDataModel,
    private readonly history: IUndoRedoService,
  ) {}

  private get book(): FWorkbook {
    return this.api.getActiveWorkbook() as FWorkbook;
  }

  private sheet(name: string): FWorksheet {
    const sheet = this.book.getSheetByName(name);
    if (!sheet) throw new Error(`There is no sheet named "${name}".`);
    return sheet;
  }

  private range({ sheet, row, column, rows, columns }: Area): FRange {
    return this.sheet(sheet).getRange(row, column, rows, columns);
  }

  async selection(): Promise<Area> {
    const sheet = this.book.getActiveSheet();
    const range = sheet.getActiveRange() ?? sheet.getRange(0, 0);
    return {
      sheet: sheet.getSheetName(),
      row: range.getRow(),
      column: range.getColumn(),
      rows: range.getHeight(),
      columns: range.getWidth(),
    };
  }

  async select(area: Area): Promise<void> {
    const sheet = this.book.setActiveSheet(this.sheet(area.sheet));
    this.range(area).activate();
    const { startRow = 0, endRow = 0 } = sheet.getVisibleRange() ?? {};
    if (area.row < startRow || area.row > endRow - 10) sheet.scrollToCell(Math.max(0, area.row - 3), 0);
  }

  onChange(listener: () => void): () => void {
    const subscription = this.api.addEvent(
      this.api.Event.CommandExecuted,
      // The results of formulas are local, and are no edit.
      ({ id, options }) =>
        (/^sheet\.operation\.set-(selections|worksheet-active)$/.test(id) ||
          (id === "sheet.mutation.set-range-values" && !options?.onlyLocal)) &&
        listener(),
    );
    return () => subscription.dispose();
  }

  /** Spilt values are kept by the formula engine, not in the cells that show them. */
  private spills(sheet: FWorksheet): ObjectMatrix<Nullable<ICellData>> {
    return new ObjectMatrix(this.formulaData.getArrayFormulaCellData()[this.book.getId()]?.[sheet.getSheetId()] ?? {});
  }

  async usedArea(name: string): Promise<Area | undefined> {
    const sheet = this.book.getSheetByName(name);
    if (!sheet) return undefined;
    let [top, left, bottom, right] = [Infinity, Infinity, -1, -1];
    for (const cells of [sheet.getSheet().getCellMatrix(), this.spills(sheet)]) {
      cells.forValue((row, column, cell) => {
        if (!cell?.f && !cell?.si && valueOf(cell) === "") return;
        [top, left, bottom, right] = [
          Math.min(top, row),
          Math.min(left, column),
          Math.max(bottom, row),
          Math.max(right, column),
        ];
      });
    }
    return bottom < 0
      ? undefined
      : { sheet: name, row: top, column: left, rows: bottom - top + 1, columns: right - left + 1 };
  }

  async values(area: Area): Promise<SheetValue[][]> {
    const sheet = this.sheet(area.sheet);
    const [cells, spills] = [sheet.getSheet().getCellMatrix(), this.spills(sheet)];
    return eachCell(area, (j, k) =>
      valueOf(spills.getValue(area.row + j, area.column + k) ?? cells.getValue(area.row + j, area.column + k)),
    );
  }

  async formulas(area: Area): Promise<string[][]> {
    const sheet = this.sheet(area.sheet);
    const inside = overlap(area, {
      sheet: area.sheet,
      row: 0,
      column: 0,
      rows: sheet.getMaxRows(),
      columns: sheet.getMaxColumns(),
    });
    const formulas = inside ? this.range(inside).getFormulas() : [];
    return eachCell(area, (j, k) => formulas[j]?.[k] ?? "");
  }

  async sheetNames(): Promise<string[]> {
    return this.book.getSheets().map((sheet) => sheet.getSheetName());
  }

  async write(...patches: Patch[]): Promise<void> {
    const step = this.history.beginUndoRedoGroup(this.book.getId(), `write ${++this.writes}`, "append");
    try {
      for (const patch of patches) this.apply(patch);
    } finally {
      step.dispose();
    }
  }

  private apply({
    area,
    contents,
    styles,
    columnWidths = [],
    colourScale,
    addsSheet,
    keepsFormat = false,
  }: Patch): void {
    const sheet = addsSheet ? this.book.create(area.sheet, 1000, 40) : this.sheet(area.sheet);
    if (area.row + area.rows > sheet.getMaxRows()) sheet.setRowCount(area.row + area.rows + 100);
    if (area.column + area.columns > sheet.getMaxColumns()) sheet.setColumnCount(area.column + area.columns + 10);
    if (!keepsFormat) this.range(area).breakApart();
    this.range(area).setValues(contents.map((row) => row.map((content) => toCellData(content, keepsFormat))));
    for (const { area: styled, style } of styles) applyStyle(this.range(styled), style);
    columnWidths.forEach((pixels, across) => sheet.setColumnWidth(area.column + across, pixels));
    if (colourScale) this.shade(colourScale);
  }

  /** Univer's own colour scale cannot see spilt values, but its formula rules can, so the scale is made of bands. */
  private shade(area: Area): void {
    const sheet = this.sheet(area.sheet);
    const [all, first] = [reference(area, area.sheet), `${columnLetters(area.column)}${area.row + 1}`];
    for (let band = 1; band <= BANDS; band++) {
      const rule = sheet
        .newConditionalFormattingRule()
        .whenFormulaSatisfied(
          `=ROUND(${BANDS}*(${first}-AGGREGATE(5,6,${all}))/(AGGREGATE(4,6,${all})-AGGREGATE(5,6,${all})),0)=${band}`,
        )
        .setBackground(ColorKit.mix(COLOUR_SCALE.low, COLOUR_SCALE.high, band / BANDS).toHexString());
      sheet.addConditionalFormattingRule(rule.setRanges([this.range(area).getRange()]).build());
    }
  }
}
