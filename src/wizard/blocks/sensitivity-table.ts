import type { Design } from "../designs/design";
import { type Axis, tableOptions, tableTitle, tabulated, tabulatesPower } from "../designs/sensitivity";
import { areaAt } from "../../hosts/area";
import type { ChartPlan, SheetValue } from "../../hosts/workbook";
import { numberFormatOf } from "./design-block";
import type { FollowUp } from "./follow-ups";
import { call, literal, literalPairs } from "./formula";
import { Layout, STYLES } from "./layout";

const CHART_SIZE = [16, 5] as const;

function bodyFormat(design: Design, ratioTo: string): string {
  if (ratioTo) return "0.00";
  return tabulatesPower(design, ratioTo) ? "0.0%" : tabulated(design) ? "#,##0" : numberFormatOf(design.question);
}

/** Editable values, one STUDYGRID formula, a colour scale and, where the workbook can draw one, a chart. */
export function sensitivityTable(design: Design, axes: Axis[], ratioTo: string): FollowUp {
  return ({ args }, origin, { prefix, drawsCharts }) => {
    const layout = new Layout(origin);
    const title = tableTitle(design, ratioTo);
    layout.row([`Sensitivity: ${title}`], STYLES.title);
    const headings = axes.map(({ field, values }, side) => {
      const area = layout.next(1, values.length, 1);
      layout.row([`${side === 0 ? "Down" : "Across"}: ${field.label}`, ...(values as SheetValue[])]);
      layout.style(area, STYLES.input);
      return area;
    });
    const axisArgs = [0, 1].flatMap((side) =>
      axes[side] ? [literal(axes[side].field.input.name), layout.argument(headings[side])] : ['""', '""'],
    );
    layout.gap();

    const [rows, columns] = [axes[0].values.length, axes[1]?.values.length ?? 1];
    const formula = call(prefix, "STUDYGRID", [
      literal(design.question),
      ...axisArgs,
      ...args,
      ...literalPairs(tableOptions(design, ratioTo)),
    ]);
    const grid = layout.reserve(rows + 1, columns + 1, formula);
    const body = areaAt(grid, 1, 1, rows, columns);
    for (const edge of [areaAt(grid, 0, 0, 1, columns + 1), areaAt(grid, 1, 0, rows, 1)])
      layout.style(edge, { ...STYLES.heading, align: "right" });
    layout.style(body, { numberFormat: bodyFormat(design, ratioTo) });
    layout.row(["Edit the shaded values. The other inputs come from the block above."], STYLES.note);
    if (!drawsCharts) return layout.patch({ colourScale: body });

    layout.gap();
    const chart: ChartPlan = {
      place: layout.reserve(...CHART_SIZE),
      x: headings[0],
      numeric: axes[0].values.every((value) => typeof value === "number"),
      series: Array.from({ length: columns }, (_, c) => ({
        name: axes[1] ? `${axes[1].field.input.name} = ${axes[1].values[c]}` : title,
        values: areaAt(body, 0, c, rows, 1),
      })),
      xTitle: axes[0].field.label,
      yTitle: title,
    };
    layout.row(["The chart follows the table; its legend keeps the values that it was made with."], STYLES.note);
    return layout.patch({ colourScale: body, chart });
  };
}
