import { tryToBind } from "../catalog/arguments";
import type { Cell, Cells } from "../tables/cells";
import type { Input } from "../catalog/input";
import { readNumber } from "../tables/number-text";
import { isExplained } from "../core/errors";
import { type Field, allControls, isField } from "./fields";
import { toLinkScale } from "./link-scale";
import type { Design } from "./study";

export type Inputs = Record<string, Cell | Cells>;

export interface Resolved {
  fields: Field[];
  /** What the function is called with: every field that is filled in and valid by itself. */
  inputs: Inputs;
  /** By field. */
  errors: Record<string, string>;
}

/** Typed text as it belongs in a cell: a number, a choice's own value, or else the text. */
export function typedValue(input: Input, text: string): Cell {
  const choice = input.choices?.find(({ value }) => String(value) === text);
  return choice
    ? choice.value
    : input.name === "control" || input.name === "missing"
      ? text.trim()
      : (readNumber(text) ?? text.trim());
}

export type Setting = [Input, Cell];

/** Each input that is typed or has a default, so that the sheet shows what can be changed. */
export function settingsFrom(inputs: Input[], texts: Record<string, string>): Setting[] {
  return inputs.flatMap((input): Setting[] => {
    const value = texts[input.name] ? typedValue(input, texts[input.name]) : input.default;
    return value === undefined ? [] : [[input, value]];
  });
}

export function settingsAsInputs(settings: Setting[]): Inputs {
  return Object.fromEntries(settings.map(([input, value]) => [input.name, value]));
}

export function problemWith(input: Input, cells: Cells): string | undefined {
  const bound = tryToBind(input, cells);
  return isExplained(bound) ? bound.message : undefined;
}

export function resolve(design: Design): Resolved {
  const controls = allControls(design);
  const resolved: Resolved = { fields: controls.filter(isField), inputs: {}, errors: {} };
  for (const control of controls) {
    if (!isField(control)) {
      Object.assign(resolved.inputs, control.chosen.fixed);
      continue;
    }
    const { input, required, conversion } = control;
    const text = design.values[input.name]?.trim() ?? "";
    const value = design.ranges[input.name]?.cells ?? (text === "" ? undefined : typedValue(input, text));
    if (value === undefined) {
      if (required)
        resolved.errors[input.name] =
          input.form === "data"
            ? `${input.label}: select the cells in the sheet, then choose Use selection.`
            : `${input.label} is needed: ${input.allowed}.`;
      continue;
    }
    const problem = problemWith(input, Array.isArray(value) ? value : [[value]]);
    if (problem) resolved.errors[input.name] = problem;
    else if (conversion) resolved.inputs[conversion.target] = toLinkScale(conversion.scale, Number(value));
    else resolved.inputs[input.name] = value;
  }
  return resolved;
}

/** The field that a function's message is about: the first that it names. */
export function fieldNamedIn(message: string, fields: Field[]): string | undefined {
  const byName = new Map(fields.map(({ input, conversion }) => [conversion?.target ?? input.name, input.name]));
  const words =
    message
      .replace(/^The (\S+ )?effect cannot/, "")
      .replace(/^No .*/, "")
      .match(/\w+/g) ?? [];
  return byName.get(words.find((word) => byName.has(word)) ?? "");
}
