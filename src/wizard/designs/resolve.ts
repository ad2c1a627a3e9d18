// From what has been typed and chosen to the call that it means.
import type { Input } from "../../catalog/input";
import { FROM_PILOT, PLACEHOLDERS, writeMarks, writePilotFacts } from "../../catalog/answers/placeholders";
import { timeUnit } from "../../catalog/by-name/family";
import { isExplained } from "../../core/errors";
import { type Cell, type Cells, toCells } from "../../tables/cells";
import type { Design, Inputs, Source } from "./design";
import { inputOf, itemsOf } from "./form";
import { type Field, type Item, type Reading, picked } from "./kind";
import { problemWith, typedValue } from "./typed";

export interface Resolved {
  items: Item[];
  /** Those that are passed on. */
  fields: Field[];
  /** Every input that is given and valid by itself, and the rows that mark placeholders and a pilot's values. */
  inputs: Inputs;
  /** By the key of the field or choice. */
  errors: Record<string, string>;
}

function passedValue(own: Field, text: string, design: Design): Cell {
  const value = typedValue(own, text);
  return own.passes ? own.passes(value, design) : value;
}

function underLabel({ input, label }: Field, problem: string): string {
  return problem.startsWith(`${input.name} `) ? label + problem.slice(input.name.length) : problem;
}

/** Another value for a field, as in a table or a scenario; or why it will not do. */
export function tryValue(own: Field, text: string, design: Design): { value: Cell } | { problem: string } {
  try {
    const value = passedValue(own, text, design);
    const problem = problemWith(own.input, [[value]]);
    return problem ? { problem: underLabel(own, problem) } : { value };
  } catch (error) {
    if (isExplained(error)) return { problem: error.message };
    throw error;
  }
}

function valueOf(own: Field, design: Design): Cell | Cells | undefined {
  const text = design.values[own.key]?.trim() ?? "";
  if (design.ranges[own.key]) return design.ranges[own.key].cells;
  if (own.standard) return own.standard(design);
  return text === "" ? undefined : passedValue(own, text, design);
}

function needed({ label, input }: Field): string {
  return input.form === "data"
    ? `${label}: select the cells in the sheet, then choose Use selection.`
    : `${label} is needed.`;
}

function resolveField(own: Field, design: Design, { inputs, errors }: Resolved): void {
  const { key, input } = own;
  try {
    const value = valueOf(own, design);
    const isNeeded = !own.optional && input.default === undefined;
    const problem =
      value === undefined
        ? isNeeded && needed(own)
        : problemWith(inputOf(design.question, input.name) ?? input, toCells(value));
    if (problem) errors[key] = underLabel(own, problem);
    else if (value !== undefined && !own.isLocal) inputs[input.name] = value;
  } catch (error) {
    if (!isExplained(error)) throw error;
    errors[key] = error.message;
  }
}

/** The fields in use whose values came from there. */
export function fieldsFrom(source: Source, design: Design, { items }: Pick<Resolved, "items">): Field[] {
  return items.filter((item): item is Field => item.is === "field" && design.sources[item.key] === source);
}

const known = new WeakMap<Design, Resolved>();

export function resolve(design: Design): Resolved {
  if (known.has(design)) return known.get(design) as Resolved;
  const items = itemsOf(design);
  const fields = items.filter((item): item is Field => item.is === "field" && !item.isLocal);
  const resolved: Resolved = { items, fields, inputs: {}, errors: {} };
  const { inputs, errors } = resolved;
  for (const item of items) {
    if (item.is === "field") resolveField(item, design, resolved);
    else if (item.is === "fixed") inputs[item.input.name] = item.value;
    else if (!picked(design, item)) errors[item.key] = `Choose ${item.label.toLowerCase()}.`;
  }
  // A layout is a placeholder while a count that shapes it is.
  const layout = fields.find(({ standard }) => standard);
  for (const [label, source] of [
    [PLACEHOLDERS, "placeholder"],
    [FROM_PILOT, "pilot"],
  ] as const) {
    const names = new Set(
      fieldsFrom(source, design, resolved).map((own) => (own.isLocal && layout ? layout : own).input.name),
    );
    const marked = [...names].filter((name) => name in inputs);
    const pilot = source === "pilot" ? design.pilot : undefined;
    const facts = pilot
      ? writePilotFacts({ ...pilot, limits: pilot.limits.filter(({ name }) => names.has(name)) })
      : [];
    if (marked.length > 0)
      inputs[label] = [writeMarks(marked.map((name) => [name, inputs[name]])), ...facts].join(" | ");
  }
  known.set(design, resolved);
  return resolved;
}

export function isComplete(design: Design): boolean {
  return Object.keys(resolve(design).errors).length === 0;
}

/** `inputs` may have the answer filled in. */
export function readingOf(design: Design, inputs: Inputs = resolve(design).inputs): Reading {
  function list(input: Input): number[] {
    const value =
      inputs[input.name] ??
      (resolve(design).fields.some((own) => own.input.name === input.name) ? input.default : undefined);
    const own = inputOf(design.question, input.name) ?? input;
    if (value === undefined || problemWith(own, toCells(value))) return [];
    return [own.parse(toCells(value))].flat(2).filter((item) => typeof item === "number");
  }
  return {
    design,
    list,
    number: (input) => (list(input).length === 1 ? list(input)[0] : NaN),
    unit: inputs[timeUnit.name]?.toString(),
  };
}

/** Nothing while a value that it needs is absent or at fault, or where it would repeat what was typed. */
export function echoOf(own: Field, reading: Reading): string | undefined {
  const { design } = reading;
  if (own.key in resolve(design).errors || reading.list(own.input).length === 0) return undefined;
  try {
    const echo = own.echo?.(reading);
    return echo && !/NaN|Infinity|∞/.test(echo) && echo !== design.values[own.key]?.trim() ? echo : undefined;
  } catch (error) {
    if (isExplained(error)) return undefined;
    throw error;
  }
}

/** The field's words for an input, or else the catalog's. */
export function labelOf(design: Design, name: string): string {
  const own = resolve(design).items.find((item) => item.is !== "choice" && item.input.name === name);
  return own?.label ?? inputOf(design.question, name)?.label ?? name;
}

export function unitOf({ unit }: Field, design: Design): string | undefined {
  return unit?.(readingOf(design).unit);
}

/** Whether two designs make the same call. */
export function sameDesign(a: Design, b: Design): boolean {
  const fingerprint = (design: Design): string => {
    const { inputs, errors } = resolve(design);
    const parsed = Object.entries(inputs).map(([name, value]) => [
      name,
      inputOf(design.question, name)?.parse(toCells(value)) ?? value,
    ]);
    return JSON.stringify([
      design.kind,
      design.question,
      errors,
      parsed.sort(([x], [y]) => String(x).localeCompare(String(y))),
    ]);
  };
  return a === b || fingerprint(a) === fingerprint(b);
}
