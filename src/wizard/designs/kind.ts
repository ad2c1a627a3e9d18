// The words in which a kind of study is declared. Each refers to the catalog's own inputs, so a slip does not compile.
import type { Input } from "../../catalog/input";
import type { Cell, Cells } from "../../tables/cells";
import type { Design, KindId } from "./design";

type Condition = (design: Design) => boolean;

/** The design's values as the function gets them. One that is absent or at fault is NaN, or an empty list. */
export interface Reading {
  design: Design;
  number(input: Input): number;
  list(input: Input): number[];
  /** Of time, in the singular. */
  unit: string | undefined;
}

export interface Field {
  is: "field";
  input: Input;
  /** Where the design keeps it. Two meanings of one input have two keys, so that neither is taken for the other. */
  key: string;
  label: string;
  help: string;
  unit?(unitOfTime: string | undefined): string;
  /** A value to start from, which is marked as a placeholder until it is replaced. */
  example?: string;
  /** What a statistician would choose. */
  usual?: string;
  /** It may be left empty though its input has no default. */
  optional?: boolean;
  /** A share may be typed as a percentage, and points always are; an amount with thousands and a currency; times with spaces. */
  reads?: "share" | "points" | "amount" | "times" | "text";
  options?: { value: string; label: string }[];
  /** Offers to take it from the sheet. */
  fromSheet?: boolean;
  /** It only shapes another field, and is not passed on. */
  isLocal?: boolean;
  /** Its value until a range is given. */
  standard?(design: Design): Cells;
  /** From what was typed to what is passed on, which may be refused with an InputError; and back. */
  passes?(value: Cell, design: Design): Cell;
  shows?(given: Cell): Cell;
  /** What the value means, in other words. */
  echo?(reading: Reading): string | false | undefined;
  when?: Condition;
}

/** An input that the kind or a choice settles. */
export interface Fixed {
  is: "fixed";
  input: Input;
  value: Cell;
  /** For a block, where the catalog's would puzzle. */
  label?: string;
  when?: Condition;
}

export interface Option {
  value: string;
  label: string;
  items?: Item[];
  when?: Condition;
}

export interface Choice {
  is: "choice";
  key: string;
  label: string;
  help?: string;
  options: Option[];
  /** No option is safe to assume, so none is chosen at first. */
  mustChoose?: boolean;
  /** It settles an input together with another such choice. */
  settlesJointly?: boolean;
  when?: Condition;
}

export type Item = Field | Fixed | Choice;

export type FigureId = "shapes" | "correlation" | "exposure" | "information" | "iccs";

export interface Section {
  title: string;
  items: Item[];
  /** Folded until it is opened. */
  isRare?: boolean;
  figure?: FigureId;
}

export interface Question {
  /** The function. */
  name: string;
  label: string;
  /** What its result is. */
  answer: string;
}

/** The same question under another analysis, to show beside the answer. */
export interface Comparison {
  label: string;
  settings: Fixed[];
}

export interface Kind {
  id: KindId;
  title: string;
  summary: string;
  questions: Question[];
  /** The first also holds the question. */
  sections: Section[];
  /** What the power curve and a simulation's search run along, unless the question finds another size. */
  size: Input;
  /** Those that a sensitivity table starts with, likeliest first. The effect follows. */
  uncertain: Input[];
  /** What a table or a scenario may change, though a choice settles it. */
  alsoVaries?: Field[];
  comparisons?(reading: Reading): Comparison[];
}

export function isPercentage({ reads }: Pick<Field, "reads">): boolean {
  return reads === "share" || reads === "points";
}

export function field(input: Input, own: Partial<Omit<Field, "is" | "input">> = {}): Field {
  return { is: "field", input, key: input.name, label: input.label, help: input.help, ...own };
}

export function fix<T>(input: Input<T>, value: NoInfer<[T] extends [Cell] ? T : Cell>, when?: Condition): Fixed {
  return { is: "fixed", input, value: value as Cell, when };
}

export function called(label: string, fixed: Fixed): Fixed {
  return { ...fixed, label };
}

export function choice(key: string, label: string, options: Option[], own: Partial<Choice> = {}): Choice {
  return { is: "choice", key: `@${key}`, label, options, ...own };
}

export function offered({ options }: Choice, design: Design): Option[] {
  return options.filter(({ when }) => when?.(design) !== false);
}

export function picked(design: Design, from: Choice): Option | undefined {
  const options = offered(from, design);
  return options.find(({ value }) => value === design.values[from.key]) ?? (from.mustChoose ? undefined : options[0]);
}

export function isPicked(from: Choice, ...values: string[]): Condition {
  const unknown = values.find((value) => !from.options.some((option) => option.value === value));
  if (unknown) throw new Error(`${from.label} has no option ${unknown}.`);
  return (design) => values.includes(picked(design, from)?.value ?? "");
}

export function not(condition: Condition): Condition {
  return (design) => !condition(design);
}

/** The same items, shown only under one more condition. */
export function only(condition: Condition, ...items: Item[]): Item[] {
  return items.map((item) => ({ ...item, when: (design) => condition(design) && item.when?.(design) !== false }));
}

/** A way of stating something that is offered only where a block or an example has used it. */
export function ifGiven({ key }: Field): Condition {
  return ({ values, ranges }) => key in values || key in ranges;
}
