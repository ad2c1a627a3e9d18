import type { PilotFacts } from "../../catalog/answers/placeholders";
import type { Cell, Cells } from "../../tables/cells";
import type { Area } from "../../hosts/area";

/** Blocks, drafts and links store these, so they never change. */
export const KIND_IDS = ["trial", "parallel", "wedge", "layout", "crossover", "cohort", "clustered"] as const;
export type KindId = (typeof KIND_IDS)[number];

/** A list, matrix or table. With a `source` it stays where it is in the workbook, and formulas refer to it. */
export interface RangeValue {
  cells: Cells;
  source?: Area;
}

/** Where a value came from, if nobody typed it. */
export type Source = "placeholder" | "pilot";

/** A study as its planner has stated it. What a choice hides is kept, so going back to that choice finds it again. */
export interface Design {
  kind: KindId;
  /** The function that answers the question. */
  question: string;
  /** As typed, by the key of each field or choice. */
  values: Record<string, string>;
  ranges: Record<string, RangeValue>;
  sources: Record<string, Source>;
  /** Inputs that the kind has no field for, or settles otherwise. Each is shown as the worksheet has it, and wins. */
  others: string[];
  /** Where values came from a pilot: its size, and their cautious limits. */
  pilot?: PilotFacts;
}

/** What a function is called with, by name. */
export type Inputs = Record<string, Cell | Cells>;

export function without<T>(record: Record<string, T>, ...keys: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
}

export function withValue(design: Design, key: string, text: string): Design {
  const { values, ranges, sources } = design;
  return {
    ...design,
    values: { ...values, [key]: text },
    ranges: without(ranges, key),
    sources: without(sources, key),
  };
}

export function withRange(design: Design, key: string, range: RangeValue): Design {
  return { ...design, ranges: { ...design.ranges, [key]: range }, sources: without(design.sources, key) };
}
