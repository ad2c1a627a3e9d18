import { type Cell, type WriteSheet, writeXlsx } from "hucre/xlsx";
import { InputError } from "../../core/errors";
import { type Area, type Position, freeSheetName, reference } from "../../hosts/area";
import {
  COLUMN_WIDTH,
  type DefinedName,
  type PlainCell,
  type PlainSheet,
  columnCount,
  forEachCell,
  listed,
  resultArea,
  sheetInView,
  valuesIn,
} from "../../hosts/plain-sheet";
import type { SheetValue } from "../../hosts/workbook";
import type { AddInIdentity } from "./add-in-reference";
import { carryFormulas } from "./carry-formulas";
import { nativeChart } from "./charts";
import { FORMAT_PROPERTY, FORMAT_VERSION } from "./format";
import { LONGEST_QUOTATION, tokensOf, unquoted } from "../../hosts/formula-syntax";
import { storedName } from "./function-names";
import { DEFAULT_FONT, PIXELS_PER_DIGIT, POINTS_PER_PIXEL, toStyle } from "./looks";
import { mendPackage } from "./mend-package";
import { valueCopies, withoutFormulas } from "./value-copies";

/** In characters. Beyond these, Excel calls the file damaged. */
const LONGEST = { text: 32_767, formula: 8192 };
/** In pixels: what can still be read when it is shrunk to the width of a page. */
const WIDEST_PRINT = { portrait: 1000, landscape: 1600 };

export interface WriteOptions {
  /** The names of the add-in's functions. */
  addInNames: readonly string[];
  /** The namespace of the add-in that the file is for, without a dot. */
  prefix?: string;
  /** The add-in to load on opening. Only on request, as an Excel that got it in another way shows an error instead. */
  addIn?: AddInIdentity;
  valuesOnly?: boolean;
  names?: DefinedName[];
}

export interface WrittenFile {
  bytes: Uint8Array;
  /** What the file lacks, in sentences for the user. */
  notes: string[];
}

const address = (area: Area): string => reference(area, area.sheet).replaceAll("$", "");

/** The playground lets through some formulas that Excel could not parse. */
function excelAdmits({ formula = "", value }: PlainCell): boolean {
  const tokens = tokensOf(formula);
  const count = (sign: string): number => tokens.filter(({ text }) => text === sign).length;
  return (
    value !== "#NAME?" &&
    formula.length <= LONGEST.formula &&
    count("(") === count(")") &&
    !/[-+*/^&=<>,:]\s*$/.test(formula) &&
    tokens.every((token) => token.kind !== "text" || unquoted(token).length <= LONGEST_QUOTATION)
  );
}

function excelSheetNames(sheets: PlainSheet[]): string[] {
  const isAllowed = (name: string): boolean => /^(?!'|history$)[^\\/?*[\]:\p{Cc}]{1,31}(?<!')$/iu.test(name);
  const taken = ["History", ...sheets.map(({ name }) => name)];
  return sheets.map(({ name }) => {
    if (isAllowed(name) && name.length <= 31) return name;
    taken.push(freeSheetName(name.replace(/\p{Cc}/gu, " "), taken));
    return taken[taken.length - 1];
  });
}

/** In a file, _x0041_ means A. hucre escapes control characters so, but not text that looks like an escape. */
function escaped(text: string): string {
  return text.replace(
    /_(?=x[0-9a-f]{4})|[\uFFFE\uFFFF]/gi,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
}

function storedValue(value: SheetValue, at: Position): SheetValue {
  if (typeof value === "number") return Number.isFinite(value) ? value : "#NUM!";
  if (typeof value === "boolean") return value;
  if (value.length > LONGEST.text)
    throw new InputError(`${listed([at])} holds more than 32,767 characters, which Excel cannot. Shorten it.`);
  return escaped(value);
}

function storedCell(cell: PlainCell, at: Position): Partial<Cell> {
  const [value, style] = [storedValue(cell.value, at), cell.look && toStyle(cell.look)];
  if (!cell.formula) return { value: value === "" ? null : value, style };
  const stored = { formula: cell.formula.slice(1), formulaResult: value, style };
  // Unless a formula is marked as a dynamic array, Excel reduces each range or array in it to one cell.
  const takesArrays = cell.spill || /[:{]|_xl|OFFSET|INDIRECT/.test(cell.formula);
  return takesArrays
    ? { ...stored, formulaType: "array", formulaRef: address(resultArea(cell, at)), formulaDynamic: true }
    : stored;
}

/** On paper, a value is not cut off from its label, nor a table from its chart. Only a very wide sheet takes more pages. */
function pageSetup({ charts }: PlainSheet, widths: number[]): WriteSheet["pageSetup"] {
  const pixels = widths.reduce((total, width) => total + width, 0);
  return {
    orientation: charts.length > 0 || pixels > WIDEST_PRINT.portrait ? "landscape" : "portrait",
    fitToPage: true,
    fitToWidth: charts.length > 0 ? 1 : Math.max(1, Math.ceil(pixels / WIDEST_PRINT.landscape)),
    fitToHeight: 0,
  };
}

function storedSheet(sheet: PlainSheet): WriteSheet {
  const cells = new Map<string, Partial<Cell>>();
  forEachCell(sheet, (cell, at) => cells.set(`${at.row},${at.column}`, storedCell(cell, at)));
  const rowDefs: WriteSheet["rowDefs"] = new Map();
  sheet.rows.forEach(({ pixels, hidden }, row) =>
    rowDefs.set(row, { height: pixels && pixels * POINTS_PER_PIXEL, hidden }),
  );
  const width = Math.max(
    columnCount(sheet),
    sheet.columns.length,
    ...sheet.charts.map(({ place }) => place.column + place.columns),
  );
  const widths = Array.from({ length: width }, (_, column) => sheet.columns[column]?.pixels ?? COLUMN_WIDTH);
  return {
    name: sheet.name,
    hidden: sheet.hidden,
    cells,
    rowDefs,
    columns: widths.map((pixels, column) => ({
      width: pixels / PIXELS_PER_DIGIT,
      hidden: sheet.columns[column]?.hidden,
    })),
    freezePane: sheet.frozen,
    merges: sheet.merges.map(({ row, column, rows, columns }) => ({
      startRow: row,
      startCol: column,
      endRow: row + rows - 1,
      endCol: column + columns - 1,
    })),
    conditionalRules: sheet.colourScales.map(({ area, low, high }, index) => ({
      type: "colorScale",
      priority: index + 1,
      range: address(area),
      colorScale: { cfvo: [{ type: "min" }, { type: "max" }], colors: [low, high].map((hex) => `FF${hex.slice(1)}`) },
    })),
    dataValidations: sheet.lists.map(({ area, choices }) => ({
      type: "list",
      range: address(area),
      values: choices,
      allowBlank: true,
    })),
    pageSetup: pageSetup(sheet, widths),
  };
}

/** An .xlsx file in which every formula has its value beside it, for a reader who lacks the add-in. */
export async function workbookFile(
  given: PlainSheet[],
  { addInNames, prefix, addIn, valuesOnly = false, names = [] }: WriteOptions,
): Promise<WrittenFile> {
  const { sheets, fixed } = carryFormulas(valuesOnly ? given.map(withoutFormulas) : given, names, {
    sheetNames: excelSheetNames(given),
    functionName: (name) => storedName(name, addInNames, prefix),
    admits: excelAdmits,
  });
  const notes = given.flatMap(({ name }, index) =>
    name === sheets[index].name
      ? []
      : `Excel does not allow the name "${name}", so that sheet is "${sheets[index].name}".`,
  );
  if (fixed.length > 0)
    notes.push(`These formulas could not be written for Excel, and are values, shaded orange: ${listed(fixed)}.`);

  const stored = [...sheets, ...valueCopies(sheets, addInNames)].map((sheet, index) => ({
    ...storedSheet(sheet),
    charts: sheet.charts.flatMap((plan) => {
      const chart = nativeChart(plan, (area) => valuesIn(sheet, area));
      if (chart.series.length < plan.series.length && index < sheets.length)
        notes.push(`The chart at ${listed([plan.place])} leaves out the columns that errors interrupt.`);
      return chart.series.length > 0 ? chart : [];
    }),
  }));
  const bytes = await writeXlsx({
    sheets: stored,
    defaultFont: DEFAULT_FONT,
    activeSheet: sheets.findIndex((sheet) => sheet === sheetInView(sheets)),
    properties: { custom: { [FORMAT_PROPERTY]: FORMAT_VERSION } },
  });
  return { bytes: mendPackage(bytes, addIn), notes };
}
