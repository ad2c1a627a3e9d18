// How wrong each assumption can be before the planned study's power falls below a floor.
import { power as powerInput } from "../../catalog/common-inputs";
import type { Input } from "../../catalog/input";
import { movesEffect } from "../../catalog/answers/priors";
import { figure, percentage } from "../../catalog/answers/words";
import { significant } from "../../core/words";
import { pointsOf } from "./answer";
import type { Design, Inputs } from "./design";
import { type Field, field, isPercentage } from "./kind";
import { powerFunctionOf } from "./kinds";
import { type Ask, asTable } from "./requests";
import { readingOf } from "./resolve";
import { assumedFields, weakenedEffect } from "./variables";

/** One direction from the planned value. */
export interface Limit {
  /** Where power reaches the floor, or else the furthest value that was tried. */
  value: number;
  /** If it does, STUDYSOLVE's low and high. */
  between?: [number, number];
}

export interface Tolerance {
  field: Field;
  planned: number;
  limits: Limit[];
}

export const FLOOR = field(powerInput, {
  key: "floor",
  label: "Lowest power that I could accept",
  help: "",
  reads: "share",
});

const STEPS = 24;

/** Ten points below the planned power, in round figures. */
export function usualFloor(power: number): number {
  return Math.max(0.05, Math.min(0.8, Math.round(20 * (power - 0.1)) / 20));
}

function ends(input: Input, design: Design, planned: number): number[] {
  if (movesEffect(input)) return [weakenedEffect(input, design, 1)];
  const { min, above, max, below } = input.range ?? {};
  const [low, high] = [min ?? above ?? -Infinity, max ?? below ?? Infinity];
  return [
    Math.max(low, planned >= 0 ? 0 : 3 * planned),
    high <= 1 ? high : Math.min(high, Math.abs(5 * planned) || 1),
  ].filter((end) => end !== planned);
}

/** Power need not fall steadily (a stepped wedge's rises again with a large ICC), so the first crossing is looked for before it is solved. */
async function limitTowards(
  end: number,
  planned: number,
  call: Inputs,
  name: string,
  floor: number,
  ask: Ask,
): Promise<Limit> {
  // The steps grow, and stop just short of an end that may be impossible or a whole number.
  const tried = Array.from({ length: STEPS }, (_, i) => planned + 0.9999 * (end - planned) * ((i + 1) / STEPS) ** 2);
  const points = pointsOf(
    asTable(await ask({ name: "STUDYGRID", inputs: { ...call, row_input: name, row_values: [tried] } })),
  );
  const first = points.findIndex(({ y }) => y < floor);
  if (first < 0) return { value: points.length === STEPS ? end : (points.at(-1)?.x ?? planned) };
  const between: [number, number] = [planned, points[first].x];
  const value = await ask({
    name: "STUDYSOLVE",
    inputs: { ...call, input: name, target: floor, low: between[0], high: between[1] },
  });
  return typeof value === "number" ? { value, between } : { value: points[first - 1]?.x ?? planned };
}

export async function tolerances(design: Design, completed: Inputs, floor: number, ask: Ask): Promise<Tolerance[]> {
  const call = { ...completed, function: powerFunctionOf(design) };
  const found: Tolerance[] = [];
  for (const field of assumedFields(design)) {
    const planned = readingOf(design).number(field.input);
    const limits: Limit[] = [];
    for (const end of ends(field.input, design, planned))
      limits.push(await limitTowards(end, planned, call, field.input.name, floor, ask));
    found.push({ field, planned, limits });
  }
  return found;
}

export function inFieldTerms(own: Field, value: number): string {
  return isPercentage(own) ? percentage(significant(value, 3)) : figure(value, 3);
}

/** Where it may lie. */
export function toleranceWords({ field, planned, limits }: Tolerance): string {
  const crossed = limits.filter(({ between }) => between);
  const [low, high] = (crossed.length > 0 ? crossed : [...limits, { value: planned }])
    .map(({ value }) => value)
    .sort((a, b) => a - b)
    .filter((_, i, all) => i === 0 || i === all.length - 1);
  if (crossed.length === 1) return `${low > planned ? "up" : "down"} to ${inFieldTerms(field, low)}`;
  return `${crossed.length === 0 ? "anywhere tried, " : ""}${inFieldTerms(field, low)} to ${inFieldTerms(field, high ?? low)}`;
}
