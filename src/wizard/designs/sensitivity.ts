import { movesEffect } from "../../catalog/answers/priors";
import { percent } from "../../catalog/answers/words";
import { type Table, isCellError } from "../../catalog/results";
import { significant } from "../../core/words";
import type { Cell } from "../../tables/cells";
import { splitList } from "../../tables/number-text";
import { formatNumber, givesPower } from "./answer";
import type { Design, Inputs } from "./design";
import type { Field } from "./kind";
import { KINDS, questionOf } from "./kinds";
import { type Ask, type Request, about, asTable } from "./requests";
import { readingOf, resolve, tryValue } from "./resolve";
import { assumedFields, optionsOf, valuesAround, variableFields, variableNamed } from "./variables";

export interface AxisChoice {
  /** An input's name, or "" for no second axis. */
  input: string;
  values: string;
}

export interface TableChoice {
  rows: AxisChoice;
  columns: AxisChoice;
  /** A value of STUDYGRID's ratio_to, or "". */
  ratioTo: string;
}

export interface Axis {
  field: Field;
  values: Cell[];
  /** The same, as people read them. */
  labels: string[];
}

/** More than a pane can draw or a reader take in; STUDYGRID itself goes much further. */
const MOST_VALUES = 40;

/** Those that have one value, which a list of others can replace. */
export function axisFields(design: Design): Field[] {
  return variableFields(design).filter((own) => valuesAround(own, design).length > 1);
}

/** The axis, or what is wrong with its values. Nothing if the design has no such input. */
export function readAxis({ input, values: text }: AxisChoice, design: Design): Axis | string | undefined {
  const field = variableNamed(design, input);
  if (!field) return undefined;
  const typed = splitList(text)
    .map((item) => item.trim())
    .filter(Boolean);
  if (typed.length === 0 || typed.length > MOST_VALUES)
    return `Give from 1 to ${MOST_VALUES} values, with semicolons between them.`;
  const values: Cell[] = [];
  for (const tried of typed.map((item) => tryValue(field, item, design))) {
    if ("problem" in tried) return tried.problem;
    values.push(tried.value);
  }
  return {
    field,
    values,
    labels: typed.map((item) => optionsOf(field)?.find(({ value }) => value === item)?.label ?? item),
  };
}

/** Nothing unless the design can have this table. */
export function axesOf({ rows, columns }: TableChoice, design: Design): Axis[] | undefined {
  const axes = (columns.input ? [rows, columns] : [rows]).map((axis) => readAxis(axis, design));
  return axes.every((axis) => typeof axis === "object") ? axes : undefined;
}

/** What a table of LONGOPT shows: whichever of power and cost is left free. */
export function tabulated(design: Design): "power" | "cost" | undefined {
  return design.question !== "LONGOPT" ? undefined : "power" in resolve(design).inputs ? "cost" : "power";
}

export function tabulatesPower(design: Design, ratioTo: string): boolean {
  return !ratioTo && (givesPower(design.question) || tabulated(design) === "power");
}

export function tableTitle(design: Design, ratioTo: string): string {
  const free = tabulated(design);
  const title = free ? `${free === "cost" ? "Cost" : "Power"} of the best design` : questionOf(design).answer;
  return ratioTo ? `${title}, as a ratio to the ${ratioTo.replace("_", " ")}` : title;
}

export function cellWords(design: Design, ratioTo: string): (value: number) => string {
  return tabulatesPower(design, ratioTo)
    ? (value) => percent(value).replace("over ", ">")
    : (value) => formatNumber(value < 100 ? significant(value, 3) : Math.round(value));
}

export function tableOptions(design: Design, ratioTo: string): Record<string, string> {
  const result = tabulated(design);
  // A ratio of rounded sample sizes would show the rounding, and not the design.
  const rounds = design.question === "LONGN" || design.question === "GEEN";
  return {
    ...(result && { result }),
    ...(ratioTo && { ratio_to: ratioTo }),
    ...(ratioTo && rounds && { round: "none" }),
  };
}

export function gridRequest(design: Design, axes: Axis[], ratioTo: string): Request {
  const named = axes.flatMap(({ field, values }, position) => {
    const role = position === 0 ? "row" : "column";
    return [
      [`${role}_input`, field.input.name],
      [`${role}_values`, [values]],
    ];
  });
  return about("STUDYGRID", design, { ...(Object.fromEntries(named) as Inputs), ...tableOptions(design, ratioTo) });
}

/** The results alone, with NaN where there is none. */
export function gridValues(grid: Table): number[][] {
  return grid.slice(1).map((row) => row.slice(1).map((cell) => (isCellError(cell) ? NaN : (cell as number))));
}

/** The places on each axis that are left once the worst rows and columns, but never the design's own, have gone. */
function possiblePlaces(values: number[][], own: number[]): number[][] {
  const kept = [[...values.keys()], [...values[0].keys()]];
  for (;;) {
    const faults = kept.flatMap((places, side) =>
      places
        .filter((place) => place !== own[side])
        .map((place) => {
          const cells = kept[1 - side].map((other) => (side === 0 ? values[place][other] : values[other][place]));
          return { side, place, share: cells.filter(Number.isNaN).length / cells.length };
        }),
    );
    const [worst] = faults.sort((a, b) => b.share - a.share);
    if (!worst?.share) return kept;
    kept[worst.side] = kept[worst.side].filter((place) => place !== worst.place);
  }
}

const NO_AXIS: AxisChoice = { input: "", values: "" };
const NEARLY_FULL = 0.95;

function saysNothing(results: number[], arePowers: boolean): boolean {
  const known = results.filter((result) => !Number.isNaN(result));
  return arePowers ? known.every((power) => power >= NEARLY_FULL) : new Set(known).size < 3;
}

/** A table around the design's own values. It is drawn in where cells are impossible, and out where the answer hardly moves. */
export async function suggestedTable(design: Design, ask: Ask): Promise<TableChoice | undefined> {
  const assumed = assumedFields(design);
  const uncertain = KINDS[design.kind].uncertain.flatMap(({ name }) =>
    assumed.filter(({ input }) => input.name === name),
  );
  const effects = assumed.filter(({ input }) => movesEffect(input));
  const fields = [
    ...new Set([...uncertain.slice(0, 1), ...effects, ...uncertain, ...assumed, ...axisFields(design)]),
  ].slice(0, 2);
  const reach = fields.map(() => 1);
  let choice: TableChoice | undefined;
  for (let round = 0; round < 5 && fields.length > 0; round++) {
    const typed = fields.map((own, side) => valuesAround(own, design, reach[side]));
    const choose = (places: number[][]): TableChoice => {
      const [rows, columns = NO_AXIS] = fields.map(({ input }, side) => ({
        input: input.name,
        values: places[side].map((place) => typed[side][place]).join("; "),
      }));
      return { rows, columns, ratioTo: "" };
    };
    const axes = axesOf(choose(typed.map((own) => [...own.keys()])), design);
    const grid = axes && asTable(await ask(gridRequest(design, axes, "")));
    if (!axes || !grid) break;
    const [values, own] = [
      gridValues(grid),
      axes.map((axis) => axis.values.indexOf(readingOf(design).number(axis.field.input))),
    ];
    const kept = possiblePlaces(values, own);
    choice = choose(kept);
    const isOneSided = (side: number): boolean =>
      (own[side] > 0 && kept[side][0] === own[side]) ||
      (own[side] < typed[side].length - 1 && kept[side].at(-1) === own[side]);
    const cramped = [...fields.keys()].filter(isOneSided);
    const weak = fields.indexOf(effects[0]);
    if (cramped.length > 0) for (const side of cramped) reach[side] /= 2.5;
    else if (weak >= 0 && saysNothing(values.flat(), tabulatesPower(design, ""))) reach[weak] *= 1.6;
    else break;
  }
  return choice;
}

/** Whether the design still has the inputs that a chosen table varies. */
export function canHave(design: Design, chosen: TableChoice | undefined): chosen is TableChoice {
  return !!chosen && [chosen.rows, chosen.columns].every((axis) => !axis.input || !!variableNamed(design, axis.input));
}
