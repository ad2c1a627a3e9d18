// The inputs that a table, a scenario or a prior may change, and the values that are worth trying.
import { movesEffect } from "../../catalog/answers/priors";
import { alpha, power, round } from "../../catalog/common-inputs";
import { design as layout } from "../../catalog/families/cluster/inputs";
import { controlRisk } from "../../catalog/families/gee/inputs";
import type { Input } from "../../catalog/input";
import { treatedRisk } from "../../catalog/outcome/inputs";
import { margin, marginRatio } from "../../catalog/test-inputs";
import { decimals, significant } from "../../core/words";
import type { Design } from "./design";
import { NAMES } from "./form";
import type { Field } from "./kind";
import { KINDS } from "./kinds";
import { readingOf, resolve } from "./resolve";
import { asTyped, problemWith } from "./typed";

/** Changing one of these changes what the other inputs mean, or nothing of note. */
const NOT_VARIED = [
  "covariance",
  "family",
  "link",
  "control",
  "both_tails",
  round.name,
  layout.name,
  ...NAMES.map(({ name }) => name),
];

export function variableFields(design: Design): Field[] {
  const more = (KINDS[design.kind].alsoVaries ?? []).filter(
    ({ when, input }) => when?.(design) !== false && !design.others.includes(input.name),
  );
  return [...resolve(design).fields, ...more].filter(
    ({ input, key }) => input.form !== "data" && !NOT_VARIED.includes(input.name) && !design.ranges[key],
  );
}

export function variableNamed(design: Design, name: string): Field | undefined {
  return variableFields(design).find(({ input }) => input.name === name);
}

export function optionsOf({ options, input }: Pick<Field, "options" | "input">): Field["options"] {
  return options ?? input.choices?.map(({ value, label }) => ({ value: String(value), label }));
}

/** The numbers that are guesses about the world, and not decisions. The effect comes first. */
export function assumedFields(design: Design): Field[] {
  const decided = [alpha, power, margin, marginRatio].map(({ name }) => name);
  const [{ inputs }, reading] = [resolve(design), readingOf(design)];
  return variableFields(design)
    .filter(
      ({ input, key }) =>
        input.name in inputs &&
        !Number.isNaN(reading.number(input)) &&
        !input.choices &&
        !input.range?.whole &&
        key !== "allocation",
    )
    .filter(
      ({ input: { name } }) => !decided.includes(name) && !/^(n|budget|cost_.*|spacing|duration|intercept)$/.test(name),
    )
    .sort((a, b) => Number(movesEffect(b.input)) - Number(movesEffect(a.input)));
}

/** The scale on which an effect is 0 for no effect, and the way back. */
function effectScale(input: Input, design: Design): [to: (value: number) => number, from: (value: number) => number] {
  if (input.name.endsWith("ratio")) return [Math.log, Math.exp];
  const control = input === treatedRisk ? readingOf(design).number(controlRisk) : 0;
  return [(value) => value - control, (value) => value + control];
}

/** The effect that lies `share` of the way from the design's to the one that no study could show: none, or the nearer margin. */
export function weakenedEffect(input: Input, design: Design, share: number): number {
  const [[to, from], reading] = [effectScale(input, design), readingOf(design)];
  const given = [...reading.list(margin), ...reading.list(marginRatio).map(Math.log)];
  const limits =
    given.length === 1 && resolve(design).inputs.hypothesis === "equivalence" ? [given[0], -given[0]] : given;
  const own = to(reading.number(input));
  const [edge = 0] = limits.sort((a, b) => Math.abs(a - own) - Math.abs(b - own));
  return from(own + share * (edge - own));
}

function near(input: Input, design: Design, reach: number): number[] {
  const value = readingOf(design).number(input);
  const { max, below, whole } = input.range ?? {};
  const scaled = (...factors: number[]): number[] => factors.map((factor) => value * factor ** reach);
  if (movesEffect(input))
    return [0.6, 0.8, 1.2, 1.4].map((factor) => weakenedEffect(input, design, 1 - factor ** reach));
  if (whole || input.countsPeople)
    return value < 6 ? [-2, -1, 1, 2].map((step) => value + step) : scaled(0.5, 0.75, 1.25, 1.5).map(Math.round);
  if ((max ?? below) !== 1)
    return value ? scaled(0.6, 0.8, 1.2, 1.4) : [0.25, 0.5, 0.75, 1].map((step) => step * reach);
  // A small share or correlation is uncertain by a factor, and a large one by a step.
  if (value > 0 && value < 0.15) return scaled(0.5, 0.75, 1.5, 2);
  const step = reach * (Math.abs(value) > 0.8 && Math.abs(value) < 1 ? (1 - Math.abs(value)) / 3 : 0.1);
  const possible = (steps: number): boolean =>
    !problemWith(input, [[value + steps * step]]) && (value < 0 || value + steps * step > -1e-9);
  return [-1, 1, -2, 2, -3, 3, -4, 4]
    .filter(possible)
    .slice(0, 4)
    .map((steps) => value + steps * step);
}

/** As typed, on both sides of the design's own value, which is always among them. A `reach` of 2 goes twice as far. */
export function valuesAround(own: Field, design: Design, reach: number = 1): string[] {
  const value = readingOf(design).number(own.input);
  if (optionsOf(own)) return (optionsOf(own) ?? []).map((option) => option.value);
  if (Number.isNaN(value)) return [];
  const exact = near(own.input, design, reach);
  const rounded = [2, 3, 4].map((digits) =>
    exact.map((each) => significant(decimals(each, 12), own.input.range?.whole ? 9 : digits)),
  );
  const isFaithful = (values: number[]): boolean =>
    values.every((each, i) => Math.abs(each - exact[i]) <= 0.2 * Math.abs(exact[i] - value));
  return [...new Set([value, ...(rounded.find(isFaithful) ?? exact)])]
    .filter((each) => !problemWith(own.input, [[each]]))
    .map((each) => (own.shows?.(each) ?? each) as number)
    .sort((a, b) => a - b)
    .map((each) => asTyped(own, each));
}
