// The sheet shows no charts, so a file's are planned from the STUDYGRID formulas that it holds.
import { argumentsOf, blankGuardIn } from "../wizard/blocks/formula";
import { CATALOG } from "../catalog";
import { type Area, areaAt, parseReference } from "../hosts/area";
import { type PlainSheet, columnCount, forEachCell, resultArea, valuesIn } from "../hosts/plain-sheet";
import type { ChartPlan } from "../hosts/workbook";

const [CHART_ROWS, CHART_COLUMNS] = [18, 7];
/** The notes beside a block's inputs run over the empty cells before this column. */
const FIRST_FREE_COLUMN = 7;
const MOST_LINES = 12;
/** The wizard's title is this near to its table. */
const TITLE_WITHIN = 8;

interface Axis {
  name: string;
  values: Area;
}

/**
 * The wizard lists an axis after "Down: LABEL" or "Across: LABEL". Under a block of format 1 it is after "NAME values",
 * on the scale that the user chose, while the table may head it with logarithms.
 */
function listedAxis(sheet: PlainSheet, argument: string | undefined, count: number): Axis | undefined {
  const values = parseReference(blankGuardIn(argument ?? "")?.range ?? "", sheet.name);
  if (values?.sheet !== sheet.name || values.rows !== 1 || values.columns !== count) return undefined;
  const [, label, name = label] =
    /^(?:Down|Across): (.+)$|^(.+) values$/.exec(String(valuesIn(sheet, areaAt(values, 0, -1))[0][0])) ?? [];
  return name ? { name, values } : undefined;
}

function titleAbove(sheet: PlainSheet, grid: Area, rowName: string): string | undefined {
  const above = valuesIn(sheet, areaAt(grid, -TITLE_WITHIN, 0, TITLE_WITHIN))
    .flat()
    .map(String);
  const titled = above.findLast((text) => text.startsWith("Sensitivity: "))?.replace("Sensitivity: ", "");
  return titled ?? above.findLast((text) => text.includes(`, by ${rowName}`))?.split(", by ")[0];
}

function chartOf(sheet: PlainSheet, grid: Area, args: string[], place: Area): ChartPlan {
  const [[corner, firstHeading]] = valuesIn(sheet, areaAt(grid, 0, 0, 1, 2));
  const [rowName, columnName] = String(corner).split(" \\ ");
  const body = areaAt(grid, 1, 1, grid.rows - 1, grid.columns - 1);
  const x = listedAxis(sheet, args[2], body.rows) ?? { name: rowName, values: areaAt(body, 0, -1, body.rows) };
  const lines = listedAxis(sheet, args[4], body.columns) ?? {
    name: columnName,
    values: areaAt(body, -1, 0, 1, body.columns),
  };
  const target = CATALOG.find(({ name }) => args[0].toUpperCase() === `"${name}"`);
  const result = columnName ? (target?.name ?? "Result") : String(firstHeading);
  const yTitle =
    titleAbove(sheet, grid, x.name) ?? (/"ratio_to"/i.test(args.join()) ? `${result}, as a ratio` : result);
  return {
    place,
    x: x.values,
    numeric: valuesIn(sheet, x.values).every((row) => row.every((value) => typeof value === "number")),
    series: valuesIn(sheet, lines.values)[0].map((heading, across) => ({
      name: columnName ? `${lines.name} = ${heading}` : yTitle,
      values: areaAt(body, 0, across, body.rows),
    })),
    xTitle: [...(target?.inputs.values() ?? [])].find(({ name }) => name === x.name)?.label ?? x.name,
    yTitle,
  };
}

/** A chart for each sensitivity table, to the right of everything on the sheet, where it hides nothing. */
export function gridCharts(sheet: PlainSheet): ChartPlan[] {
  const charts: ChartPlan[] = [];
  const column = Math.max(FIRST_FREE_COLUMN, columnCount(sheet)) + 1;
  let freeRow = 0;
  forEachCell(sheet, (cell, at) => {
    const args = cell.formula && argumentsOf(cell.formula, "STUDYGRID");
    if (!args) return;
    const grid = resultArea(cell, at);
    if (grid.rows < 3 || grid.columns < 2 || grid.columns > MOST_LINES + 1) return;
    const row = Math.max(freeRow, at.row - TITLE_WITHIN);
    charts.push(chartOf(sheet, grid, args, areaAt({ ...at, row, column }, 0, 0, CHART_ROWS, CHART_COLUMNS)));
    freeRow = row + CHART_ROWS + 1;
  });
  return charts;
}
