import { entryNamed } from "../catalog";
import { type Cells, isBlank, wordKey } from "../tables/cells";
import { UNOBSERVED } from "../catalog/cluster/planning-functions";
import type { Input } from "../catalog/input";
import { type Area, type Position, areaAt } from "../workbook/area";
import type { Content, Patch, SheetValue, Style } from "../workbook/workbook";
import { answerConversion, givesPower, measureName } from "../designs/answer";
import { linkFormula } from "../designs/link-scale";
import { type Resolved, resolve, typedValue } from "../designs/resolve";
import type { Design } from "../designs/study";
import { STUDIES, questionOf } from "../designs/kinds";
import { call, literal, literalPairs } from "./formula";
import { Layout, STYLES } from "./layout";

/** The stored format (docs/architecture.md). Its marker is how a block is found again, so it never changes. */
export const BLOCK_VERSION = 1;
export const BLOCK_MARKER = /\[sigmatilde block (\d+)\]/;

/** What other formulas need in order to build on a block. */
export interface BlockLinks {
  origin: Position;
  /** STUDYCALC's arguments after the function's name. */
  args: string[];
  /** The cell with the answer's formula. */
  answer: Area;
}

export function numberFormatOf(name: string): string {
  return givesPower(name) ? "0.0%" : /(EFFECT|SE)$/.test(name) ? "0.000##" : "General";
}

export function noteFor({ label, unit }: Input): string {
  return unit ? `${label} (${unit})` : label;
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** Name and cell pairs that fill the answer in. LONGOPT's block lists r and then n, in its second column. */
export function answerPairs(design: Design, { answer }: Pick<BlockLinks, "answer">, layout: Layout): string[] {
  const { solves } = questionOf(design);
  return solves.flatMap((name, row) => [
    literal(name),
    layout.argument(solves.length > 1 ? areaAt(answer, row, 1) : answer),
  ]);
}

/** The known values, then the inputs. Returns the two columns of inputs. */
function writeInputs(layout: Layout, design: Design, { fields, inputs }: Resolved): Area {
  const converted = new Map<string, Content>();
  const known = fields.filter(({ conversion }) => conversion);
  if (known.length > 0) layout.inputsHeading("What you know");
  for (const { input, conversion } of known) {
    const row = layout.row(
      [input.name, typedValue(input, design.values[input.name]) as SheetValue, noteFor(input)],
      [undefined, STYLES.input, STYLES.note],
    );
    if (conversion)
      converted.set(conversion.target, {
        formula: `=${layout.argument(areaAt(row, 0, 1), (cell) => linkFormula(conversion.scale, cell))}`,
      });
  }
  layout.inputsHeading("Input");
  const single = Object.entries(inputs).filter(([, value]) => !Array.isArray(value));
  const area = layout.next(single.length, 2);
  for (const [name, value] of single) {
    const note = noteFor(entryNamed(design.question).inputs.get(wordKey(name)) as Input);
    const formula = converted.get(name);
    layout.row(
      [name, formula ?? (value as SheetValue), formula ? `${note}, calculated from above` : note],
      [undefined, formula ? { align: "right", numberFormat: "0.0000" } : STYLES.input, STYLES.note],
    );
  }
  return area;
}

/** Ranges that the workbook already holds are referred to; the others are written out. Returns name and range pairs. */
function writeRanges(layout: Layout, design: Design, { fields }: Resolved): string[] {
  return fields.flatMap(({ input }) => {
    const range = design.ranges[input.name];
    if (!range) return [];
    if (range.source) return [literal(input.name), layout.argument(range.source)];
    layout.gap();
    layout.row(
      [
        input.name,
        input.name === "design" && input.form === "matrix"
          ? "Sequences by periods: 0 control, 1 treatment, . not observed"
          : noteFor(input),
      ],
      [{ bold: true }, STYLES.note],
    );
    const cells: Cells = range.cells;
    const area = layout.next(cells.length, cells[0].length);
    layout.style(area, STYLES.input);
    for (const row of cells) layout.row(row.map((cell) => (isBlank(cell) ? UNOBSERVED : (cell as SheetValue))));
    return [literal(input.name), layout.argument(area)];
  });
}

/** A labelled block of inputs with live formulas. */
export function designBlock(design: Design, origin: Position, prefix: string): { patch: Patch; links: BlockLinks } {
  const [study, question] = [STUDIES[design.study], questionOf(design)];
  const layout = new Layout(origin);
  layout.row([`${study.title}: ${question.label}`], STYLES.title);
  layout.row(
    [`Edit the shaded cells. Select one to open this design in the wizard. [sigmatilde block ${BLOCK_VERSION}]`],
    STYLES.note,
  );
  const resolved = resolve(design);
  const args = [layout.argument(writeInputs(layout, design, resolved)), ...writeRanges(layout, design, resolved)];
  const calculation = (name: string, extra: string[] = []): Content =>
    call(prefix, "STUDYCALC", [literal(name), ...args, ...extra]);
  const resultStyle = (name: string): Style => ({ ...STYLES.result, numberFormat: numberFormatOf(name) });

  layout.gap();
  layout.row(["Answer", "", ""], STYLES.heading);
  let answer: Area;
  if (question.solves.length > 1) {
    answer = areaAt(layout.reserve(4, 2, calculation(question.name)), 0, 0);
    ["General", "General", "#,##0", "0.0%"].forEach((numberFormat, row) =>
      layout.style(areaAt(answer, row, 1), { ...STYLES.result, numberFormat }),
    );
  } else
    answer = areaAt(
      layout.row(
        [capitalised(question.unit), calculation(question.name)],
        [{ bold: true }, resultStyle(question.name)],
      ),
      0,
      1,
    );

  const conversion = answerConversion(design);
  if (conversion?.scale === "log")
    layout.row(
      [capitalised(measureName(conversion)), { formula: `=${layout.argument(answer, (cell) => `EXP(${cell})`)}` }],
      [{ bold: true }, resultStyle(question.name)],
    );
  for (const { label, name, overrides, atAnswer } of study.comparisons?.(design) ?? []) {
    const extra = [...(atAnswer ? answerPairs(design, { answer }, layout) : []), ...literalPairs(overrides)];
    layout.row([label, calculation(name, extra)], [undefined, { ...resultStyle(name), bold: false }]);
  }
  return { patch: layout.patch(), links: { origin, args, answer } };
}
