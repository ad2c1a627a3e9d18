// Format 2 of a block (docs/architecture.md).
import { SUMMARY_ROWS } from "../../catalog/answers/plan";
import { comparisonsOf, givesPower } from "../designs/answer";
import type { Design } from "../designs/design";
import { KINDS, questionOf, solvedBy } from "../designs/kinds";
import { type Area, type Position, areaAt } from "../../hosts/area";
import type { Content, Patch } from "../../hosts/workbook";
import { call, literal, literalPairs } from "./formula";
import { inputsByShape, writeInput, writeTable } from "./input-rows";
import { Layout, STYLES } from "./layout";

export const BLOCK_VERSION = 2;
/** It is how a block is found again, so it never changes. The kind of study follows it from version 2. */
export const BLOCK_MARKER = /\[sigmatilde block (\d+)\](?: \[(\w+)\])?/;

/** Empty rows that the formulas already take in, so that the block can gain an input and move nothing. */
const SPARE_ROWS = 3;
/** Enough for LONGOPT's block, or one number and three comparisons. */
export const ANSWER_ROWS = 4;
const CAUTION_ROWS = 12;
/** From the answer's formula to the block's last row. */
export const ROWS_AFTER_ANSWER = ANSWER_ROWS + SUMMARY_ROWS.length + CAUTION_ROWS + 2;

/** What other formulas need in order to build on a block. */
export interface BlockLinks {
  origin: Position;
  /** STUDYCALC's arguments after the function's name. */
  args: string[];
  /** The cell with the answer's formula. */
  answer: Area;
}

export function numberFormatOf(name: string): string {
  return givesPower(name) ? "0.0%" : name.endsWith("EFFECT") ? "0.000##" : "General";
}

export function blockTitle(design: Design): string {
  return `${KINDS[design.kind].title}: ${questionOf(design).label}`;
}

/** Name and cell pairs that fill the answer in. LONGOPT's block lists r and then n, in its second column. */
export function answerPairs(design: Design, answer: Area): string[] {
  const solved = solvedBy(design);
  return solved.flatMap(({ name }, row) => [
    literal(name),
    new Layout(answer).argument(solved.length > 1 ? areaAt(answer, row, 1) : answer),
  ]);
}

const BEST_DESIGN = [
  ["Visits after baseline", "General"],
  ["People in all", "General"],
  ["Cost", "#,##0"],
  ["Power", "0.0%"],
];

/** Always ANSWER_ROWS rows. Returns the cell with the answer's formula. */
export function writeAnswer(layout: Layout, design: Design, args: string[], prefix: string): Area {
  const calculation = (...more: string[]): Content =>
    call(prefix, "STUDYCALC", [literal(design.question), ...args, ...more]);
  if (solvedBy(design).length > 1) {
    const cells = BEST_DESIGN.map(([label, numberFormat], row) => {
      const area = layout.row(
        [label, row === 0 ? calculation() : "", ""],
        [undefined, STYLES.name, { ...STYLES.result, numberFormat }],
      );
      return areaAt(area, 0, 1);
    });
    return cells[0];
  }
  const style = { ...STYLES.result, numberFormat: numberFormatOf(design.question) };
  const answer = layout.labelledRow(questionOf(design).answer, "", calculation(), style);
  const comparisons = comparisonsOf(design).slice(0, ANSWER_ROWS - 1);
  for (const { label, changes } of comparisons)
    layout.labelledRow(label, "", calculation(...literalPairs(changes)), { ...style, bold: false });
  layout.gap(ANSWER_ROWS - 1 - comparisons.length);
  return answer;
}

/** The inputs, with their plain labels, and live formulas for the whole answer and its cautions. */
export function designBlock(design: Design, origin: Position, prefix: string): { patch: Patch; links: BlockLinks } {
  const layout = new Layout(origin);
  layout.row([blockTitle(design)], STYLES.title);
  layout.row(
    [
      `Edit the shaded cells. Select one to open this design in the wizard. [sigmatilde block ${BLOCK_VERSION}] [${design.kind}]`,
    ],
    STYLES.note,
  );
  const headline = layout.reserve(2, 1);
  layout.style(areaAt(headline, 0, 0), STYLES.headline);
  layout.gap();

  const { single, ranges } = inputsByShape(design);
  layout.heading("Input", "Name", "Value");
  const args = [layout.argument(layout.next(single.length + SPARE_ROWS, 2, 1))];
  for (const [name, value] of single) writeInput(layout, design, name, value);
  layout.gap(SPARE_ROWS);
  // Ranges that the workbook already holds are referred to; the others are written out.
  for (const [name, { cells, source }] of ranges) {
    args.push(literal(name), layout.argument(source ?? writeTable(layout, design, name, cells)));
    if (!source) layout.gap(SPARE_ROWS);
  }

  const about = (name: string, shape: string): { formula: string } =>
    call(prefix, name, [literal(design.question), ...args, literal("layout"), literal(shape)]);
  layout.heading("Answer");
  const answer = writeAnswer(layout, design, args, prefix);
  layout.heading("The whole design");
  const summary = layout.reserve(SUMMARY_ROWS.length, 3, about("STUDYSUMMARY", "labelled"));
  layout.style(areaAt(summary, 0, 1, summary.rows), STYLES.name);
  layout.style(areaAt(summary, 0, 2, summary.rows), { align: "right" });
  layout.heading("Cautions");
  layout.reserve(CAUTION_ROWS, 1, about("STUDYCHECK", "sentences"));
  layout.row(["End of the design. Keep the empty rows above clear, since its results may grow."], STYLES.note);

  const patch = layout.patch();
  patch.contents[headline.row - origin.row][0] = about("STUDYSUMMARY", "sentences");
  return { patch, links: { origin, args, answer } };
}
