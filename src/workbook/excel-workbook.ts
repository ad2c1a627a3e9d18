import { type Area, areaAt, freeSheetName } from "./area";
import {
  COLOUR_SCALE,
  type ChartPlan,
  type Content,
  type Patch,
  type SheetValue,
  type Style,
  type Workbook,
} from "./workbook";

/** For getRangeByIndexes and chart series. It also covers the conditional formats of 1.6. */
const NEEDED_API = "1.7";
/** Excel on the web refuses a response above 5 MB. */
const CELLS_PER_READ = 50_000;
const POINTS_PER_PIXEL = 0.75;

function rangeOf(context: Excel.RequestContext, { sheet, row, column, rows, columns }: Area): Excel.Range {
  return context.workbook.worksheets.getItem(sheet).getRangeByIndexes(row, column, rows, columns);
}

function areaOf(sheet: string, range: Excel.Range): Area {
  return { sheet, row: range.rowIndex, column: range.columnIndex, rows: range.rowCount, columns: range.columnCount };
}

const POSITION = ["rowIndex", "columnIndex", "rowCount", "columnCount"];

/** The apostrophe keeps Excel from reading text as a formula, a number or a date. */
function toFormula(content: Content): SheetValue {
  if (typeof content === "object") return content.formula;
  return typeof content === "string" && content !== "" ? `'${content}` : content;
}

function applyStyle(
  range: Excel.Range,
  area: Area,
  { bold, size, colour, fill, align, numberFormat, paragraph }: Style,
): void {
  const { format } = range;
  if (bold) format.font.bold = true;
  if (size) format.font.size = size;
  if (colour) format.font.color = colour;
  if (fill) format.fill.color = fill;
  if (align) format.horizontalAlignment = align === "left" ? "Left" : "Right";
  if (numberFormat)
    range.numberFormat = Array.from({ length: area.rows }, () => new Array<string>(area.columns).fill(numberFormat));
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
): Promise<void> {
  const chart = context.workbook.worksheets
    .getItem(place.sheet)
    .charts.add(numeric ? "XYScatterLines" : "LineMarkers", rangeOf(context, series[0].values), "Columns");
  chart.series.load("items");
  await context.sync();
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

export class ExcelWorkbook implements Workbook {
  readonly drawsCharts: boolean = true;

  constructor(readonly prefix: string) {}

  private run<T>(batch: (context: Excel.RequestContext) => Promise<T>): Promise<T> {
    if (Office.context.requirements.isSetSupported("ExcelApi", NEEDED_API)) return Excel.run(batch);
    return Promise.reject(
      new Error(
        `The wizard needs ExcelApi ${NEEDED_API}, which this version of Excel lacks. The worksheet functions do not need it.`,
      ),
    );
  }

  selection(): Promise<Area> {
    return this.run(async (context) => {
      const range = context.workbook.getSelectedRange();
      range.load(POSITION);
      range.worksheet.load("name");
      await context.sync();
      return areaOf(range.worksheet.name, range);
    });
  }

  select(area: Area): Promise<void> {
    return this.run((context) => {
      context.workbook.worksheets.getItem(area.sheet).activate();
      rangeOf(context, area).select();
      return context.sync();
    });
  }

  onSelectionChange(listener: () => void): () => void {
    const event = Office.EventType.DocumentSelectionChanged;
    Office.context.document.addHandlerAsync(event, listener);
    return () => Office.context.document.removeHandlerAsync(event, { handler: listener });
  }

  usedArea(sheet: string): Promise<Area | undefined> {
    return this.run(async (context) => {
      const worksheet = context.workbook.worksheets.getItemOrNullObject(sheet);
      worksheet.load("isNullObject");
      await context.sync();
      if (worksheet.isNullObject) return undefined;
      const used = worksheet.getUsedRangeOrNullObject(true);
      used.load(["isNullObject", ...POSITION]);
      await context.sync();
      return used.isNullObject ? undefined : areaOf(sheet, used);
    });
  }

  private read(area: Area, property: "values" | "formulas"): Promise<SheetValue[][]> {
    return this.run(async (context) => {
      const step = Math.max(1, Math.floor(CELLS_PER_READ / area.columns));
      const slabs: SheetValue[][][] = [];
      for (let down = 0; down < area.rows; down += step) {
        const range = rangeOf(context, areaAt(area, down, 0, Math.min(step, area.rows - down), area.columns));
        range.load(property);
        await context.sync();
        slabs.push(range[property] as SheetValue[][]);
      }
      return slabs.flat();
    });
  }

  values(area: Area): Promise<SheetValue[][]> {
    return this.read(area, "values");
  }

  async formulas(area: Area): Promise<string[][]> {
    return (await this.read(area, "formulas")).map((row) =>
      row.map((cell) => (typeof cell === "string" && cell.startsWith("=") ? cell : "")),
    );
  }

  addSheet(name: string): Promise<string> {
    return this.run(async (context) => {
      const { worksheets } = context.workbook;
      worksheets.load("items/name");
      await context.sync();
      const free = freeSheetName(
        name,
        worksheets.items.map((sheet) => sheet.name),
      );
      worksheets.add(free);
      await context.sync();
      return free;
    });
  }

  write({ area, contents, styles, columnWidths = [], colourScale, chart }: Patch): Promise<void> {
    return this.run(async (context) => {
      const range = rangeOf(context, area);
      // A merged cell would block a spill, and one formatted as text would show a formula and not run it.
      range.unmerge();
      range.clear("Formats");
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
      await context.sync();
      if (chart) await addChart(context, chart);
    });
  }
}
