import type { Table } from "../../catalog/results";
import { findsAssuredSize } from "../designs/assurance";
import type { Design } from "../designs/design";
import { powerFunctionOf } from "../designs/kinds";
import { labelOf } from "../designs/resolve";
import { type SimulationSettings, type SizeSearch, simulationOf } from "../designs/simulation";
import { type Tolerance, inFieldTerms } from "../designs/tolerances";
import { SUMMARY_ROWS } from "../../catalog/answers/plan";
import type { Cells } from "../../tables/cells";
import { type Area, type Position, areaAt } from "../../hosts/area";
import type { Patch, SheetValue, Workbook } from "../../hosts/workbook";
import { type BlockLinks, answerPairs } from "./design-block";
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

/** `write` fills in what stands between the title and the note. */
function followUp(
  title: string,
  note: string,
  write: (layout: Layout, links: BlockLinks, prefix: string) => void,
): FollowUp {
  return (links, origin, { prefix }) => {
    const layout = new Layout(origin);
    layout.row([title], STYLES.title);
    write(layout, links, prefix);
    layout.row([note], STYLES.note);
    return layout.patch();
  };
}

/** The arguments of the design that the block's answer completes. */
function completed(design: Design, { args, answer }: BlockLinks): string[] {
  return [...args, ...answerPairs(design, answer)];
}

/** Cells to edit, under a heading row. Returns them with it. */
function editable(layout: Layout, [header, ...rows]: Cells): Area {
  const area = layout.next(rows.length + 1, header.length);
  layout.row(
    header as SheetValue[],
    header.map((_, c) => ({ ...STYLES.heading, align: c > 0 ? "right" : "left" })),
  );
  for (const row of rows) layout.row(row as SheetValue[]);
  layout.style(areaAt(area, 1, 1, rows.length, header.length - 1), STYLES.input);
  return area;
}

/** Six columns of Excel's default width hold about this many characters in a line. */
const [PARAGRAPH_COLUMNS, LINE_LENGTH] = [6, 60];
/** The text grows when inputs are added to its block. */
const ROOM_TO_GROW = 1.2;

/** Merged cells for a text that is now `length` characters long. */
export function writeParagraph(layout: Layout, length: number, formula: { formula: string }): void {
  layout.style(layout.reserve(Math.ceil((ROOM_TO_GROW * length) / LINE_LENGTH), PARAGRAPH_COLUMNS, formula), {
    paragraph: true,
  });
}

export function protocolParagraph(design: Design, length: number): FollowUp {
  return followUp(
    "Text for the protocol",
    "The text follows the block above. Copy it, and paste as values.",
    (layout, { args }, prefix) =>
      writeParagraph(layout, length, call(prefix, "STUDYTEXT", [literal(design.question), ...args])),
  );
}

/** `cells` is STUDYCOMPARE's table of scenarios. */
export function scenariosBlock(design: Design, cells: Cells): FollowUp {
  return followUp(
    "Scenarios",
    "An empty cell among the shaded ones keeps the value in the block above.",
    (layout, { args }, prefix) => {
      const table = layout.argument(editable(layout, cells));
      layout.gap();
      const formula = call(prefix, "STUDYCOMPARE", [
        literal(design.question),
        table,
        ...args,
        literal("layout"),
        literal("labelled"),
      ]);
      const results = layout.reserve(SUMMARY_ROWS.length + 1, cells[0].length, formula);
      layout.style(areaAt(results, 0, 0, 1, results.columns), { ...STYLES.heading, align: "right" });
    },
  );
}

export function assuranceBlock(design: Design, priors: Cells): FollowUp {
  const note =
    "The two numbers are low and high (uniform), mean and SD (normal, beta), median and SD of the log (lognormal), or estimate and df (pilot).";
  return followUp("Assurance: power averaged over uncertain inputs", note, (layout, links, prefix) => {
    const table = [
      literal("priors"),
      layout.argument(editable(layout, [["Input", "Distribution", "First", "Second"], ...priors])),
    ];
    layout.gap();
    const assurance = call(prefix, "STUDYCALC", [
      literal(powerFunctionOf(design)),
      ...completed(design, links),
      ...table,
    ]);
    layout.labelledRow("Assurance of the study as planned", "", assurance, { ...STYLES.result, numberFormat: "0.0%" });
    if (!findsAssuredSize(design)) return;
    layout.row(["To reach the target on average:"]);
    const sentences = call(prefix, "STUDYSUMMARY", [
      literal(design.question),
      ...links.args,
      ...table,
      literal("layout"),
      literal("sentences"),
    ]);
    layout.style(areaAt(layout.reserve(2, 1, sentences), 0, 0), { bold: true });
  });
}

export function tolerancesBlock(design: Design, floor: number, found: Tolerance[]): FollowUp {
  return followUp(
    "How wrong can each input be?",
    "Each limit is searched for between the two shaded values beside it, with the other inputs as planned.",
    (layout, links, prefix) => {
      const target = layout.argument(
        layout.labelledRow("Lowest acceptable power", "", floor, { ...STYLES.input, numberFormat: "0.0%" }),
      );
      layout.row(["Input", "Name", "Limit", "Search from", "to"], STYLES.heading);
      for (const { field, limits } of found)
        for (const { between, value } of limits.filter((limit) => limit.between)) {
          const ends = [3, 4].map((across) => layout.argument(layout.next(1, 1, across)));
          const [from, to] = between as [number, number];
          const limit = call(prefix, "STUDYSOLVE", [
            literal(powerFunctionOf(design)),
            literal(field.input.name),
            target,
            ...ends,
            ...completed(design, links),
          ]);
          const numberFormat = inFieldTerms(field, value).endsWith("%") ? "0.0%" : "0.0##";
          layout.row(
            [`${field.label}: at ${to > from ? "most" : "least"}`, field.input.name, limit, from, to],
            [undefined, STYLES.name, { ...STYLES.result, numberFormat }, STYLES.input, STYLES.input],
          );
        }
    },
  );
}

/** LONGOPT for every number of visits. `result` is what the pane has just calculated. */
export function visitsBlock(design: Design, result: Table): FollowUp {
  return followUp(
    "Each number of visits after baseline (r)",
    "The table follows the block above, and needs a row for each number of visits.",
    (layout, { args }, prefix) =>
      layout.spill(
        result,
        call(prefix, "STUDYCALC", [literal(design.question), ...args, ...literalPairs({ show: "all" })]),
      ),
  );
}

/** `result` is what the pane has just calculated, and shows how much room to keep. With `search`, it finds the size too. */
export function simulationBlock(
  design: Design,
  { given, target }: SimulationSettings,
  result: Table,
  search?: SizeSearch,
): FollowUp {
  return followUp("Confirmed by simulation", "It runs again when the block above changes.", (layout, links, prefix) => {
    const own = layout.settings(
      given.map(([{ label, input }, value]) => [label, input.name, value as SheetValue, input]),
    );
    const [name, args] = [literal(simulationOf(design)), [...completed(design, links), own]];
    layout.gap();
    layout.spill(result, call(prefix, "STUDYCALC", [name, ...args]));
    if (!search) return;
    const { input, low, high, step } = search;
    layout.gap();
    const goal = layout.argument(
      layout.labelledRow("Power to reach", "", target, { ...STYLES.input, numberFormat: "0.0%" }),
    );
    const { formula } = call(prefix, "STUDYSOLVE", [
      name,
      literal(input.name),
      goal,
      String(low),
      String(high),
      ...args,
    ]);
    const label = `${labelOf({ ...design, question: powerFunctionOf(design) }, input.name)}, to reach it`;
    layout.labelledRow(
      label,
      "",
      { formula: step > 1 ? `=CEILING(${formula.slice(1)}, ${step})` : formula },
      STYLES.result,
    );
  });
}
