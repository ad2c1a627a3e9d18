// Puts patches in a sheet.
import { type Area, areaAt } from "../area";
import { clearValidation, offerList } from "./lists";
import { rangeOf, toFormula } from "./ranges";
import { COLOUR_SCALE, type ChartPlan, type Patch, type Style } from "../workbook";

const POINTS_PER_PIXEL = 0.75;

function applyStyle(
  range: Excel.Range,
  area: Area,
  { bold, size, colour, fill, align, numberFormat, paragraph, choices }: Style,
): void {
  const { format } = range;
  if (bold) format.font.bold = true;
  if (size) format.font.size = size;
  if (colour) format.font.color = colour;
  if (fill) format.fill.color = fill;
  if (align) format.horizontalAlignment = align === "left" ? "Left" : "Right";
  if (numberFormat)
    range.numberFormat = Array.from({ length: area.rows }, () => new Array<string>(area.columns).fill(numberFormat));
  if (choices) offerList(range, choices);
  if (paragraph) {
    range.merge();
    format.wrapText = true;
    format.verticalAlignment = "Top";
  }
}

/** The spill may still be calculating, so every series is given its ranges rather than left for Excel to guess. */
async function addChart(
  context: Excel.RequestContext,
  { place, x, numeric, series, xTitle, yTitle }: ChartPlan,
  charts: string[],
): Promise<void> {
  const chart = context.workbook.worksheets
    .getItem(place.sheet)
    .charts.add(numeric ? "XYScatterLines" : "LineMarkers", rangeOf(context, series[0].values), "Columns");
  chart.load("name");
  chart.series.load("items");
  await context.sync();
  charts.push(chart.name);
  const guessed = [...chart.series.items];
  for (const { name, values } of series) {
    const line = chart.series.add(name);
    line.setValues(rangeOf(context, values));
    line.setXAxisValues(rangeOf(context, x));
  }
  for (const line of guessed.reverse()) line.delete();
  chart.title.text = yTitle;
  chart.legend.visible = series.length > 1;
  chart.axes.categoryAxis.title.text = xTitle;
  chart.axes.valueAxis.title.text = yTitle;
  chart.setPosition(
    rangeOf(context, areaAt(place, 0, 0)),
    rangeOf(context, areaAt(place, place.rows - 1, place.columns - 1)),
  );
  await context.sync();
}

/** Excel would refuse only part of the way through, and not say why. */
export async function checkNotProtected(context: Excel.RequestContext, { area, addsSheet }: Patch): Promise<void> {
  const { protection } = addsSheet ? context.workbook : context.workbook.worksheets.getItem(area.sheet);
  protection.load("protected");
  await context.sync();
  if (!protection.protected) return;
  throw new Error(
    addsSheet
      ? "The workbook's structure is protected, so no sheet can be added. Turn off Review > Protect Workbook, then try again."
      : `The sheet "${area.sheet}" is protected. Choose Review > Unprotect Sheet, or select a cell on another sheet, then try again.`,
  );
}

/** Adds to `charts` the name of each that it draws. */
export async function applyPatches(context: Excel.RequestContext, patches: Patch[], charts: string[]): Promise<void> {
  for (const { area, contents, styles, columnWidths = [], colourScale, addsSheet, keepsFormat } of patches) {
    if (addsSheet) context.workbook.worksheets.add(area.sheet);
    const range = rangeOf(context, area);
    if (!keepsFormat) {
      // A merged cell would block a spill, and one formatted as text would show a formula and not run it.
      range.unmerge();
      range.clear("Formats");
      clearValidation(range);
    }
    range.formulas = contents.map((row) => row.map(toFormula));
    for (const { area: styled, style } of styles) applyStyle(rangeOf(context, styled), styled, style);
    columnWidths.forEach(
      (pixels, across) => (rangeOf(context, areaAt(area, 0, across)).format.columnWidth = pixels * POINTS_PER_PIXEL),
    );
    if (colourScale) {
      rangeOf(context, colourScale).conditionalFormats.add("ColorScale").colorScale.criteria = {
        minimum: { type: "LowestValue", color: COLOUR_SCALE.low },
        maximum: { type: "HighestValue", color: COLOUR_SCALE.high },
      };
    }
  }
  await context.sync();
  for (const { chart } of patches) if (chart) await addChart(context, chart, charts);
}
