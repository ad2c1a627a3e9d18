import type { Cell, Cells } from "../tables/cells";
import type { Input } from "../catalog/input";
import type { Area } from "../workbook/area";

export type StudyId = "longitudinal" | "gee" | "cluster" | "crossover";

/** A list, matrix or table. With a `source` it stays where it is in the workbook, and formulas refer to it. */
export interface RangeValue {
  cells: Cells;
  source?: Area;
}

/** What the wizard is showing. It is never stored: the block in the sheet is. */
export interface Design {
  study: StudyId;
  /** The function that answers the question. */
  question: string;
  /** As typed, by input name; and the choice of each mode, by its id. */
  values: Record<string, string>;
  ranges: Record<string, RangeValue>;
  /** Inputs of a loaded block that the steps would hide. They still count, so they are still shown. */
  pinned: string[];
}

/** An input as people know it, from which a formula computes one on the link scale. */
export interface Conversion {
  known: Input<number>;
  target: "intercept" | "effect";
  scale: "identity" | "log" | "logit";
}

export interface ModeOption {
  value: string;
  label: string;
  /** The first is required, unless it has a default and this is the first option. */
  inputs?: string[];
  conversions?: Conversion[];
  /** Inputs that the choice settles. */
  fixed?: Record<string, string>;
  when?(design: Design): boolean;
}

/** A choice between alternative inputs, such as spacing, duration or times. */
export interface Mode {
  id: string;
  label: string;
  options: ModeOption[];
  when?(design: Design): boolean;
}

export type Item = string | Mode | { input: string; when(design: Design): boolean };

export type FigureId = "models" | "correlation" | "exposure" | "layout" | "iccs";

export interface Step {
  title: string;
  items: Item[];
  /** Rare options, folded away. */
  more?: Item[];
  figure?: FigureId;
}

export interface Question {
  /** The function. */
  name: string;
  label: string;
  /** What the answer is, to follow it. */
  unit: string;
  /** The input of the power function that the answer supplies. LONGOPT's block supplies several. */
  solves: string[];
}

/** A result shown beside the answer. */
export interface Comparison {
  label: string;
  name: string;
  overrides: Record<string, Cell>;
  /** Whether it is calculated for the design that the answer completes. */
  atAnswer: boolean;
}

export interface Study {
  id: StudyId;
  title: string;
  summary: string;
  questions: Question[];
  powerFunction: string;
  /** The input that the power curve runs along. */
  curveOver: string;
  simulation: { name: string; inputs: string[] };
  steps: Step[];
  initial: Pick<Design, "values" | "ranges">;
  /** The inputs that a sensitivity table starts with, where the question takes them. */
  axes: string[];
  comparisons?(design: Design): Comparison[];
}

/** The rarer inputs of any planned test. */
export const TEST_ITEMS: Item[] = [
  "alpha",
  "sides",
  "both_tails",
  "hypothesis",
  "margin",
  "margin_ratio",
  "arms",
  "adjust",
];

/** Inputs that the steps ask for in another way. They are shown only if a loaded block has them. */
export function askedOtherwise(...names: string[]): Item[] {
  return names.map((input) => ({ input, when: () => false }));
}
