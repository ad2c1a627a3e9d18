import { PLACEHOLDERS } from "../../catalog/answers/placeholders";
import { figure, percent } from "../../catalog/answers/words";
import { size as cellSize } from "../../catalog/families/cluster/inputs";
import { type Table, isCellError, lookUp } from "../../catalog/results";
import { remarkWords } from "../../core/remarks";
import type { Cell } from "../../tables/cells";
import type { Design, Inputs } from "./design";
import { KINDS, powerFunctionOf, solvedBy } from "./kinds";
import { inPageWords } from "./messages";
import type { Point } from "./plot";
import { type Reply, type Request, about, asTable } from "./requests";
import { fieldsFrom, labelOf, readingOf, resolve } from "./resolve";

export function givesPower(name: string): boolean {
  return name.endsWith("POWER");
}

export function formatNumber(value: number): string {
  return figure(value, 4);
}

export function answerRequest(design: Design): Request {
  return { name: design.question, inputs: resolve(design).inputs };
}

export function sentencesRequest(design: Design, changes: Inputs = {}): Request {
  return about("STUDYSUMMARY", design, { layout: "sentences", ...changes });
}

export function sentencesOf(reply: Reply | undefined): string[] | undefined {
  return asTable(reply)?.map(([line]) => line as string);
}

/** The inputs with the answer filled in, so that the power function can take them. */
export function completedInputs(design: Design, reply: Reply | undefined): Inputs | undefined {
  if (reply === undefined || isCellError(reply)) return undefined;
  const solved = solvedBy(design).map(({ name }) => [name, Array.isArray(reply) ? lookUp(reply, name) : reply]);
  return { ...resolve(design).inputs, ...(Object.fromEntries(solved) as Inputs) };
}

export function namesAnalysis(design: Design): boolean {
  return (resolve(design).inputs.analysis ?? "formula") !== "formula";
}

/** A named analysis settles the test, so no other is offered beside it. */
export function comparisonsOf(design: Design): { label: string; changes: Record<string, Cell> }[] {
  const offered = (KINDS[design.kind].comparisons?.(readingOf(design)) ?? []).filter(
    ({ settings }) => !namesAnalysis(design) || settings.every(({ input }) => input.name !== "df"),
  );
  return offered.map(({ label, settings }) => ({
    label,
    changes: Object.fromEntries(settings.map(({ input, value }) => [input.name, value])),
  }));
}

/** Whether anyone has given one of the values that start as placeholders. */
function hasOwnValues(design: Design): boolean {
  const resolved = resolve(design);
  return (
    fieldsFrom("placeholder", design, resolved).length <
      resolved.items.filter((item) => item.is === "field" && item.example).length || !(PLACEHOLDERS in resolved.inputs)
  );
}

/** STUDYCHECK's table, a sentence or two for each row. */
export function cautionSentences(table: Table | undefined): string[] {
  return (table?.remarks ?? []).map((remark) => remarkWords(remark));
}

/** The page marks its placeholders itself, and warns of nothing while it has only those. */
export function cautionsIn(table: Table | undefined, design: Design): { lines: string[]; warnings: number } {
  const remarks = (hasOwnValues(design) ? (table?.remarks ?? []) : []).filter(({ input }) => input !== PLACEHOLDERS);
  return {
    lines: remarks.map((remark) => inPageWords(remark, design)),
    warnings: remarks.filter(({ kind }) => kind !== "sensitivity").length,
  };
}

export interface Curve {
  request: Request;
  label: string;
  /** The design's own place on it. */
  at: number;
}

function usualReach(at: number): number {
  return Math.max(2 * at, at + 4);
}

/** A study with little power is followed out to these multiples of the usual reach. */
const FURTHER = [1.25, 1.5, 2, 2.5, 3, 4, 5];
const AMPLE_POWER = 0.9;

/** Power along the size that was asked for, or else the kind's own, on both sides of the design's. */
export function powerCurve(design: Design, completed: Inputs): Curve | undefined {
  const solved = solvedBy(design).filter(({ name }) => name !== "effect");
  const input = [...solved.reverse(), KINDS[design.kind].size, cellSize].find(
    ({ name }) => typeof completed[name] === "number",
  );
  if (!input) return undefined;
  const at = completed[input.name] as number;
  const reach = usualReach(at);
  const values = [
    ...new Set([
      ...Array.from({ length: 24 }, (_, i) => Math.ceil((reach * (i + 1)) / 24)),
      ...FURTHER.map((times) => Math.ceil(times * reach)),
      at,
    ]),
  ].sort((a, b) => a - b);
  return {
    request: {
      name: "STUDYGRID",
      inputs: { ...completed, function: powerFunctionOf(design), row_input: input.name, row_values: values },
    },
    label: labelOf({ ...design, question: powerFunctionOf(design) }, input.name),
    at,
  };
}

/** The numbers of a one-way table, from the column under `heading` or else its first. */
export function pointsOf(grid: Table | undefined, heading?: string): Point[] {
  const column = heading && grid ? grid[0].indexOf(heading) : 1;
  return (grid ?? [])
    .slice(1)
    .flatMap((row) => (typeof row[column] === "number" ? [{ x: row[0] as number, y: row[column] }] : []));
}

/** To twice the design's size, and on until power is ample. */
export function curvePoints(grid: Table | undefined, at: number): Point[] {
  const points = pointsOf(grid);
  const last = points.findIndex(({ x, y }) => x >= usualReach(at) && y >= AMPLE_POWER);
  return last < 0 ? points : points.slice(0, last + 1);
}

export function curveWords(points: Point[]): string {
  const [first, last] = [points[0], points[points.length - 1]];
  return `Power goes from ${percent(first.y)} at ${formatNumber(first.x)} to ${percent(last.y)} at ${formatNumber(last.x)}.`;
}
