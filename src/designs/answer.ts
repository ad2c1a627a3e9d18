import { size as cellSize } from "../catalog/cluster/inputs";
import { PLACEHOLDERS } from "../catalog/plans/placeholders";
import { figure, percent } from "../catalog/plans/words";
import { type Table, isCellError, lookUp } from "../catalog/results";
import type { Cell } from "../tables/cells";
import type { Design, Inputs } from "./design";
import { KINDS, powerFunctionOf, solvedBy } from "./kinds";
import { inPageWords } from "./messages";
import { type Outcome, type Request, about, asTable } from "./requests";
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

export function sentencesOf(outcome: Outcome | undefined): string[] | undefined {
  return asTable(outcome)?.map(([line]) => line as string);
}

/** The inputs with the answer filled in, so that the power function can take them. */
export function completedInputs(design: Design, outcome: Outcome | undefined): Inputs | undefined {
  if (outcome === undefined || isCellError(outcome)) return undefined;
  const solved = solvedBy(design).map(({ name }) => [name, Array.isArray(outcome) ? lookUp(outcome, name) : outcome]);
  return { ...resolve(design).inputs, ...(Object.fromEntries(solved) as Inputs) };
}

export function comparisonsOf(design: Design): { label: string; changes: Record<string, Cell> }[] {
  return (KINDS[design.kind].comparisons?.(readingOf(design)) ?? []).map(({ label, settings }) => ({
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

/** STUDYCHECK's table in the page's words. */
export function cautionSentences(table: Table | undefined, design: Design): string[] {
  return (table ?? [])
    .slice(1)
    .map(([, problem, advice]) => inPageWords(`${problem as string} ${advice as string}`, design));
}

/** The page marks its placeholders itself, and warns of nothing while it has only those. */
export function cautionsIn(table: Table | undefined, design: Design): string[] {
  return hasOwnValues(design)
    ? cautionSentences(
        table?.filter(([input]) => input !== PLACEHOLDERS),
        design,
      )
    : [];
}

export interface Curve {
  request: Request;
  label: string;
  /** The design's own place on it. */
  at: number;
}

/** Power along the size that was asked for, or else the kind's own, on both sides of the design's. */
export function powerCurve(design: Design, completed: Inputs): Curve | undefined {
  const solved = solvedBy(design).filter(({ name }) => name !== "effect");
  const input = [...solved.reverse(), KINDS[design.kind].size, cellSize].find(
    ({ name }) => typeof completed[name] === "number",
  );
  if (!input) return undefined;
  const at = completed[input.name] as number;
  const reach = Math.max(2 * at, at + 4);
  const values = [...new Set([...Array.from({ length: 24 }, (_, i) => Math.ceil((reach * (i + 1)) / 24)), at])].sort(
    (a, b) => a - b,
  );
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
export function pointsOf(grid: Table | undefined, heading?: string): { x: number; y: number }[] {
  const column = heading && grid ? grid[0].indexOf(heading) : 1;
  return (grid ?? [])
    .slice(1)
    .flatMap((row) => (typeof row[column] === "number" ? [{ x: row[0] as number, y: row[column] }] : []));
}

export function curveWords(points: { x: number; y: number }[]): string {
  const [first, last] = [points[0], points[points.length - 1]];
  return `Power goes from ${percent(first.y)} at ${formatNumber(first.x)} to ${percent(last.y)} at ${formatNumber(last.x)}.`;
}
