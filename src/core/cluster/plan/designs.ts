import { badInput } from "../../errors";
import { LIMITS } from "../../limits";
import { tabulate } from "../../numerics/arrays";
import type { Design } from "../trial";

export type DesignKind = "stepped" | "parallel" | "baseline" | "crossover" | "staircase";

export interface DesignShape {
  kind: DesignKind;
  sequences: number;
  extraBefore: number;
  extraAfter: number;
  /** Unobserved periods at each switch. */
  transition: number;
}

type CellRule = (sequence: number, period: number) => number | null;

function periodsAndRule({ kind, sequences, extraBefore, extraAfter, transition }: DesignShape): [number, CellRule] {
  const [before, after] = [1 + extraBefore, 1 + extraAfter];
  const switched = (since: number): number | null => (since < 0 ? 0 : since < transition ? null : 1);
  const steps = before + sequences - 1 + transition + after;
  switch (kind) {
    case "stepped":
      return [steps, (s, j) => switched(j - before - s)];
    case "staircase":
      return [steps, (s, j) => (j < s || j >= s + before + transition + after ? null : switched(j - before - s))];
    case "parallel":
      return [after, (s) => s % 2];
    case "baseline":
      return [before + transition + after, (s, j) => (switched(j - before) === 1 ? s % 2 : switched(j - before))];
    case "crossover": {
      const cycle = 1 + transition;
      return [after * cycle + 1, (s, j) => (j % cycle > 0 ? null : (s + j / cycle) % 2)];
    }
  }
}

export function checkPeriodCount(name: string, periods: number): void {
  if (periods > LIMITS.periods) throw badInput(name, `gives ${periods} periods; the limit is ${LIMITS.periods}.`);
}

export function standardDesign(shape: DesignShape): Design {
  const { kind } = shape;
  if (shape.extraBefore > 0 && (kind === "parallel" || kind === "crossover")) {
    throw badInput(
      "extra_before",
      `does not apply to a ${kind} design, which has no baseline. Use kind "baseline", or extra_after.`,
    );
  }
  if (shape.transition > 0 && kind === "parallel")
    throw badInput("transition", "does not apply to a parallel design, in which nobody switches.");
  const [periods, rule] = periodsAndRule(shape);
  checkPeriodCount("This choice of sequences and extra periods", periods);
  return tabulate(shape.sequences, (s) => tabulate(periods, (j) => rule(s, j)));
}

export function steppedWedge(sequences: number): Design {
  checkPeriodCount("design", sequences + 1);
  return standardDesign({ kind: "stepped", sequences, extraBefore: 0, extraAfter: 0, transition: 0 });
}
