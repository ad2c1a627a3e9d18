// Before ExcelApi 1.20, an add-in's write empties Excel's own Undo. So what a write covers is kept here.
import { type Area, areaAt, areaName, overlap } from "../area";
import { type KeptValidation, clearValidation, keepValidation } from "./lists";
import { POSITION, areaOf, rangeOf } from "./ranges";
import type { Patch, SheetValue } from "../workbook";

/** Formats are read a cell at a time, so beyond this only contents and number formats are kept. */
const MOST_FORMATTED = 1500;
const FONT = ["name", "size", "bold", "italic", "underline", "color"];
const LAYOUT = ["horizontalAlignment", "verticalAlignment", "wrapText"];
/** What Excel reports for a cell with no fill. */
const NO_FILL = "#FFFFFF";

interface CellFormat {
  cell: Area;
  font: object;
  layout: object;
  fill: string;
}

export interface Covered {
  patch: Patch;
  /** As Range.formulas takes them. */
  contents: SheetValue[][];
  numberFormat: string[][];
  formats: CellFormat[];
  widths: number[];
  validation: KeptValidation[];
}

function picked(source: object, names: string[]): object {
  return Object.fromEntries(names.map((name) => [name, (source as Record<string, unknown>)[name]]));
}

export async function keepCovered(context: Excel.RequestContext, patch: Patch): Promise<Covered> {
  const { area, addsSheet, keepsFormat, columnWidths = [] } = patch;
  if (addsSheet) return { patch, contents: [], numberFormat: [], formats: [], widths: [], validation: [] };
  const range = rangeOf(context, area).load(["formulas", "values", "valueTypes", "numberFormat"]);
  const count = keepsFormat || area.rows * area.columns > MOST_FORMATTED ? 0 : area.rows * area.columns;
  const cells = Array.from({ length: count }, (_, i) => {
    const cell = areaAt(area, Math.floor(i / area.columns), i % area.columns);
    const { format } = rangeOf(context, cell);
    return { cell, layout: format.load(LAYOUT), font: format.font.load(FONT), fill: format.fill.load("color") };
  });
  const columns = columnWidths.map((_, across) => rangeOf(context, areaAt(area, 0, across)).format.load("columnWidth"));
  await context.sync();
  return {
    patch,
    // Text comes back without the apostrophe that kept it text.
    contents: (range.formulas as SheetValue[][]).map((row, j) =>
      row.map((cell, k) =>
        range.valueTypes[j][k] === "String" && cell === range.values[j][k] && cell !== "" ? `'${cell}` : cell,
      ),
    ),
    numberFormat: range.numberFormat as string[][],
    formats: cells.map(({ cell, font, layout, fill }) => ({
      cell,
      font: picked(font, FONT),
      layout: picked(layout, LAYOUT),
      fill: fill.color,
    })),
    widths: columns.map(({ columnWidth }) => columnWidth),
    validation: await keepValidation(
      range,
      cells.map(({ cell }) => cell),
    ),
  };
}

/** What the patches' cells hold, to tell later whether someone has changed them. */
export async function fingerprint(context: Excel.RequestContext, patches: Patch[]): Promise<string> {
  const ranges = patches.map(({ area }) => rangeOf(context, area).load("formulas"));
  const sheets = patches
    .filter(({ addsSheet }) => addsSheet)
    .map(({ area }) => ({
      area,
      used: context.workbook.worksheets
        .getItem(area.sheet)
        .getUsedRangeOrNullObject(true)
        .load(["isNullObject", ...POSITION]),
    }));
  await context.sync();
  const strays = sheets.map(({ area, used }) => {
    const own = used.isNullObject ? undefined : areaOf(area.sheet, used);
    const inside = own && overlap(own, area);
    return own && (!inside || areaName(inside) !== areaName(own));
  });
  return JSON.stringify([ranges.map(({ formulas }) => formulas), strays.some(Boolean)]);
}

export async function putBack(context: Excel.RequestContext, covered: Covered[], charts: string[]): Promise<void> {
  const sheet = context.workbook.worksheets.getItemOrNullObject(covered[0].patch.area.sheet).load("isNullObject");
  await context.sync();
  if (sheet.isNullObject) return;
  const drawn = charts.map((name) => sheet.charts.getItemOrNullObject(name).load("isNullObject"));
  await context.sync();
  for (const chart of drawn) if (!chart.isNullObject) chart.delete();
  for (const { patch, contents, numberFormat, formats, widths, validation } of [...covered].reverse()) {
    if (patch.addsSheet) {
      sheet.delete();
      continue;
    }
    const range = rangeOf(context, patch.area);
    if (!patch.keepsFormat) {
      range.unmerge();
      range.clear("Formats");
      clearValidation(range);
    }
    // Contents go first, because under a text format a formula or an apostrophe would be taken as typed.
    range.formulas = contents;
    range.numberFormat = numberFormat;
    for (const { cell, font, layout, fill } of formats) {
      const { format } = rangeOf(context, cell);
      Object.assign(format, layout);
      Object.assign(format.font, font);
      if (fill && fill !== NO_FILL) format.fill.color = fill;
    }
    widths.forEach((points, across) => (rangeOf(context, areaAt(patch.area, 0, across)).format.columnWidth = points));
    for (const { cell, properties } of validation) Object.assign(rangeOf(context, cell).dataValidation, properties);
  }
  await context.sync();
}
