import type { Table } from "../catalog/results";
import { type Position, areaAt } from "../workbook/area";
import type { ChartPlan, Patch, SheetValue, Workbook } from "../workbook/workbook";
import { linkFormula } from "../designs/link-scale";
import type { Setting } from "../designs/resolve";
import { type Axis, axisName, tableOptions, tabulated, tabulatesPower } from "../designs/sensitivity";
import type { Design } from "../designs/study";
import { STUDIES, questionOf } from "../designs/kinds";
import { type BlockLinks, answerPairs, capitalised, noteFor, numberFormatOf } from "./design-block";
import { call, literal, literalPairs } from "./formula";
import { Layout, STYLES } from "./layout";

/**
 * Something written under a block, whose formulas refer to the block's cells. Each ends in a note, which keeps the
 * next one below a chart or a spill that is still calculating.
 */
export type FollowUp = (
  links: BlockLinks,
  origin: Position,
  workbook: Pick<Workbook, "prefix" | "drawsCharts">,
) => Patch;

const CHART_SIZE = [16, 6] as const;

export function tableTitle(design: Design, ratioTo: string): string {
  const unit = capitalised(tabulated(design) ?? questionOf(design).unit);
  return ratioTo ? `${unit}, as a ratio to the ${ratioTo.replace("_", " ")}` : unit;
}

export function sensitivityTable(design: Design, axes: Axis[], ratioTo: string): FollowUp {
  return ({ args }, origin, { prefix, drawsCharts }) => {
    const layout = new Layout(origin);
    const title = tableTitle(design, ratioTo);
    layout.row([`${title}, by ${axes.map(({ field }) => field.input.name).join(" and ")}`], STYLES.title);
    layout.row(["Edit the shaded values."], STYLES.note);
    const headings = axes.map(({ field, values }) => {
      const area = layout.next(1, values.length, 1);
      layout.row([`${field.input.name} values`, ...(values as SheetValue[])]);
      layout.style(area, STYLES.input);
      return area;
    });
    const axisArgs = [0, 1].flatMap((position) => {
      if (!axes[position]) return ['""', '""'];
      return [
        literal(axisName(axes[position])),
        layout.argument(headings[position], (cells) =>
          linkFormula(axes[position].field.conversion?.scale ?? "identity", cells),
        ),
      ];
    });
    layout.gap();

    const [rows, columns] = [axes[0].values.length, axes[1]?.values.length ?? 1];
    const grid = layout.reserve(
      rows + 1,
      columns + 1,
      call(prefix, "STUDYGRID", [
        literal(design.question),
        ...axisArgs,
        ...args,
        ...literalPairs(tableOptions(design, ratioTo)),
      ]),
    );
    const body = areaAt(grid, 1, 1, rows, columns);
    layout.style(areaAt(grid, 0, 0, 1, columns + 1), { ...STYLES.heading, align: "right" });
    layout.style(areaAt(grid, 1, 0, rows, 1), { ...STYLES.heading, align: "right" });
    axes.forEach(({ field }, position) => {
      if (field.conversion)
        layout.style(position === 0 ? areaAt(grid, 1, 0, rows) : areaAt(grid, 0, 1, 1, columns), {
          numberFormat: "0.0000",
        });
    });

    layout.style(body, {
      numberFormat: ratioTo
        ? "0.00"
        : tabulatesPower(design, ratioTo)
          ? "0.0%"
          : tabulated(design)
            ? "#,##0"
            : numberFormatOf(design.question),
    });
    const converted = axes.some(({ field }) => field.conversion && field.conversion.scale !== "identity");
    layout.row(
      [`The other inputs come from the block above.${converted ? " The table's headings are on the link scale." : ""}`],
      STYLES.note,
    );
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
      xTitle: axes[0].field.input.label,
      yTitle: title,
    };

    layout.row(["The chart follows the table; its legend keeps the values that it was made with."], STYLES.note);
    return layout.patch({ colourScale: body, chart });
  };
}

/** Seven columns of Excel's default width hold about this many characters in a line. */
const [PARAGRAPH_COLUMNS, LINE_LENGTH] = [7, 68];
/** The text grows when inputs are added to its block. */
const ROOM_TO_GROW = 1.2;

/** `length` is that of the text now. */
export function protocolParagraph(design: Design, length: number): FollowUp {
  return ({ args }, origin, { prefix }) => {
    const layout = new Layout(origin);
    layout.row(["Text for the protocol"], STYLES.title);
    layout.style(
      layout.reserve(
        Math.ceil((ROOM_TO_GROW * length) / LINE_LENGTH),
        PARAGRAPH_COLUMNS,
        call(prefix, "STUDYTEXT", [literal(design.question), ...args]),
      ),
      {
        paragraph: true,
      },
    );
    layout.row(["The text follows the block above. Copy it, and paste as values."], STYLES.note);
    return layout.patch();
  };
}

/** Editable settings under a heading. Returns them as an argument. */
export function writeSettings(layout: Layout, settings: Setting[]): string {
  layout.inputsHeading("Input");
  const area = layout.next(settings.length, 2);
  for (const [input, value] of settings)
    layout.row([input.name, value as SheetValue, noteFor(input)], [undefined, STYLES.input, STYLES.note]);
  return layout.argument(area);
}

/** `result` is what the pane has just calculated, and shows how much room to keep. */
export function simulationBlock(design: Design, settings: Setting[], result: Table): FollowUp {
  return (links, origin, { prefix }) => {
    const layout = new Layout(origin);
    layout.row(["Check by simulation"], STYLES.title);
    const own = writeSettings(layout, settings);
    layout.gap();
    const args = [
      literal(STUDIES[design.study].simulation.name),
      ...links.args,
      ...answerPairs(design, links, layout),
      own,
    ];
    layout.spill(result, call(prefix, "STUDYCALC", args));
    layout.row(["It runs again when the block above changes."], STYLES.note);
    return layout.patch();
  };
}
