import { type FUniver, type ICellData, type IUndoRedoService, type Nullable, ObjectMatrix } from "@univerjs/presets";
import type { FRange, FWorkbook, FWorksheet, FormulaDataModel } from "@univerjs/preset-sheets-core";
import { type Area, overlap } from "../area";
import { type DefinedName, type PlainSheet, mapArea } from "../plain-sheet";
import { cellDataOf, valueOf } from "./cells";
import { listsOf, offerList } from "./lists";
import { colourScalesOf, shade } from "./scales";
import { addPlainSheet, plainSheetOf } from "./sheets";
import { UNIVER_TRAITS } from "../waiting-workbook";
import { COLOUR_SCALE, type Content, type Patch, type SheetValue, type Style, type Workbook } from "../workbook";

function toCellData(content: Content, keepsFormat: boolean): ICellData {
  return { v: null, f: null, si: null, p: null, t: null, ...(keepsFormat ? {} : { s: null }), ...cellDataOf(content) };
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

  onEdit(listener: () => void): () => void {
    const subscription = this.api.addEvent(
      this.api.Event.CommandExecuted,
      // The results of formulas are local, and are no edit.
      ({ id, options }) => id === "sheet.mutation.set-range-values" && !options?.onlyLocal && listener(),
    );
    return () => subscription.dispose();
  }

  onChange(listener: () => void): () => void {
    const stopEdits = this.onEdit(listener);
    const subscription = this.api.addEvent(
      this.api.Event.CommandExecuted,
      ({ id }) => /^sheet\.operation\.set-(selections|worksheet-active)$/.test(id) && listener(),
    );
    return () => {
      stopEdits();
      subscription.dispose();
    };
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
    return mapArea(area, (row, column) => valueOf(spills.getValue(row, column) ?? cells.getValue(row, column)));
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
    return mapArea(area, (row, column) => formulas[row - area.row]?.[column - area.column] ?? "");
  }

  async sheetNames(): Promise<string[]> {
    return this.book.getSheets().map((sheet) => sheet.getSheetName());
  }

  async write(...patches: Patch[]): Promise<void> {
    this.asOneStep(() => patches.forEach((patch) => this.apply(patch)));
  }

  plainSheets(): PlainSheet[] {
    return this.book.getSheets().map((sheet) => plainSheetOf(sheet, this.formulaData));
  }

  /** The kinds of rule in the workbook that plain sheets do not hold. */
  otherRules(): { formats: boolean; validation: boolean } {
    const sheets = this.book.getSheets();
    return {
      formats: sheets.some((sheet) => colourScalesOf(sheet).hasOtherRules),
      validation: sheets.some((sheet) => listsOf(sheet).hasOtherRules),
    };
  }

  definedNames(): DefinedName[] {
    return this.book.getDefinedNames().map((defined) => ({
      name: defined.getName(),
      refersTo: defined.getFormulaOrRefString(),
      sheet: this.book.getSheetBySheetId(defined.getLocalSheetId() ?? "")?.getSheetName(),
    }));
  }

  /** Their names must be free. */
  addSheets(sheets: PlainSheet[]): void {
    this.asOneStep(() => sheets.forEach((sheet) => addPlainSheet(this.api, this.book, sheet)));
    // A formula may refer to a sheet that came after its own.
    this.api.getFormula().executeCalculation();
  }

  private asOneStep(change: () => void): void {
    const step = this.history.beginUndoRedoGroup(this.book.getId(), `write ${++this.writes}`, "append");
    try {
      change();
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
    if (!keepsFormat) this.range(area).breakApart().setDataValidation(null);
    this.range(area).setValues(contents.map((row) => row.map((content) => toCellData(content, keepsFormat))));
    for (const { area: styled, style } of styles) {
      applyStyle(this.range(styled), style);
      if (style.choices) offerList(this.api, sheet, { area: styled, choices: style.choices });
    }
    columnWidths.forEach((pixels, across) => sheet.setColumnWidth(area.column + across, pixels));
    if (colourScale) shade(sheet, { area: colourScale, ...COLOUR_SCALE });
  }
}
