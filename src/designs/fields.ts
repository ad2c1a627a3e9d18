import { entryNamed } from "../catalog";
import { wordKey } from "../tables/cells";
import type { Input } from "../catalog/input";
import { STUDIES } from "./kinds";
import type { Conversion, Design, Item, Mode, ModeOption, RangeValue, Step } from "./study";

export interface Field {
  input: Input;
  /** An alternative that was chosen must be filled in, or the function would quietly use another. */
  required: boolean;
  conversion?: Conversion;
}

export interface ModeControl {
  mode: Mode;
  options: ModeOption[];
  chosen: ModeOption;
}

export type Control = Field | ModeControl;

export interface StepControls {
  step: Step;
  main: Control[];
  more: Control[];
}

export function isField(control: Control): control is Field {
  return "input" in control;
}

export function isMode(item: Item): item is Mode {
  return typeof item === "object" && "options" in item;
}

function namesIn(item: Item): string[] {
  return isMode(item)
    ? item.options.flatMap(({ inputs = [] }) => inputs)
    : [typeof item === "string" ? item : item.input];
}

function controlsFor(item: Item, design: Design): Control[] {
  const { inputs } = entryNamed(design.question);
  const field = (name: string, required: boolean): Field[] => {
    const input = inputs.get(wordKey(name));
    return input ? [{ input, required }] : [];
  };
  if (typeof item !== "string" && item.when?.(design) === false) return [];
  if (!isMode(item)) return field(namesIn(item)[0], false);

  const options = item.options.filter((option) => option.when?.(design) !== false);
  const chosen = options.find(({ value }) => value === design.values[item.id]) ?? options[0];
  const converted = (chosen.conversions ?? [])
    .filter(({ target }) => inputs.has(target))
    .map((conversion): Field => ({ input: conversion.known, required: true, conversion }));
  const own = (chosen.inputs ?? []).flatMap((name, position) =>
    field(name, position === 0 && chosen !== item.options[0]),
  );
  return [{ mode: item, options, chosen }, ...converted, ...own];
}

/** The controls of each step. An input of the function that no step names joins the last step's rare options. */
export function stepControls(design: Design): StepControls[] {
  const { steps } = STUDIES[design.study];
  const controls = steps.map((step) => ({
    step,
    main: step.items.flatMap((item) => controlsFor(item, design)),
    more: (step.more ?? []).flatMap((item) => controlsFor(item, design)),
  }));
  const placed = new Set(["show", ...steps.flatMap(({ items, more = [] }) => [...items, ...more].flatMap(namesIn))]);
  const shown = new Set(
    controls.flatMap(({ main, more }) => [...main, ...more].filter(isField).map(({ input }) => input.name)),
  );
  for (const input of entryNamed(design.question).inputs.values()) {
    if (!placed.has(input.name) || (design.pinned.includes(input.name) && !shown.has(input.name)))
      controls[controls.length - 1].more.push({ input, required: false });
  }
  return controls;
}

export function allControls(design: Design): Control[] {
  return stepControls(design).flatMap(({ main, more }) => [...main, ...more]);
}

export function withValue(design: Design, name: string, text: string): Design {
  const ranges = Object.fromEntries(Object.entries(design.ranges).filter(([other]) => other !== name));
  return { ...design, values: { ...design.values, [name]: text }, ranges };
}

/** Pilot data have a column for each visit, so they also settle r. */
export function withRange(design: Design, name: string, range: RangeValue): Design {
  const values = name === "pilot" ? { ...design.values, r: String(range.cells[0].length - 1) } : design.values;
  return { ...design, values, ranges: { ...design.ranges, [name]: range } };
}
