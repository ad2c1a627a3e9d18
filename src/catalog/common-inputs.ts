import { LIMITS } from "../core/limits";
import type { Runs, SimulatedPower } from "../core/simulation/runs";
import type { Rounding } from "../core/solve";
import type { Test } from "../core/test";
import { analysis } from "./analysis-input";
import type { Arguments } from "./arguments";
import { type About, type Choice, type Input, PROBABILITY, choiceInput, numberInput } from "./input";
import { type Table, block, lookUp } from "./results";

export function yesNoInput(about: About, saysYes: string, saysNo: string): Input<boolean> {
  return choiceInput(about, [
    { value: true, label: "Yes", says: saysYes },
    { value: false, label: "No", says: saysNo },
  ]);
}

export const alpha = numberInput(
  {
    name: "alpha",
    label: "Significance level",
    symbol: "α",
    default: 0.05,
    help: "The accepted chance of a false positive. 0.05 is usual.",
    says: "a significance level of {}",
    typical: [0.01, 0.025, 0.05, 0.1],
  },
  PROBABILITY,
);

export const sides = choiceInput(
  {
    name: "sides",
    label: "Sides of the test",
    default: 2,
    help: "2 unless only one direction of effect could matter.",
  },
  [
    { value: 2, label: "Two-sided", says: "a two-sided test" },
    { value: 1, label: "One-sided", says: "a one-sided test" },
  ],
);

export const bothTails = yesNoInput(
  {
    name: "both_tails",
    label: "Count both tails",
    default: false,
    help: "Whether power also counts rejections in the wrong direction, as swCRTdesign and SteppedPower do. The papers do not.",
  },
  "rejections in either direction counted towards power",
  "",
);

export const power = numberInput(
  {
    name: "power",
    label: "Power",
    symbol: "1 − β",
    help: "The chance of detecting the effect if it is real. Funders expect 0.8 or 0.9.",
    says: "a target power of {}",
    typical: [0.7, 0.8, 0.85, 0.9, 0.95],
  },
  PROBABILITY,
);

export const round = choiceInput(
  {
    name: "round",
    label: "Rounding",
    default: "up",
    help: "To the next whole number (up), not at all (none), or each of two fixed groups up (groups).",
  },
  [
    { value: "up", label: "Up" },
    { value: "none", label: "None" },
    { value: "groups", label: "Each group up", says: "each group rounded up" },
  ],
);

export const direction = choiceInput(
  {
    name: "direction",
    label: "Direction of the effect",
    default: "above",
    help: "Look for the detectable effect above or below the null.",
  },
  [
    { value: "above", label: "An increase" },
    { value: "below", label: "A decrease" },
  ],
);

/** `help` says what the design's own df are. `more` are further choices, which only an analysis of data has. */
export function dfInput<const T extends string = never>(
  help: string,
  ...more: Choice<T>[]
): Input<"normal" | "t" | T | number> {
  return choiceInput<"normal" | "t" | T>(
    {
      name: "df",
      label: "Reference distribution",
      default: "normal",
      help,
      says: "a t test on {} degrees of freedom",
      saysByDefault: "",
    },
    [
      { value: "normal", label: "Normal" },
      { value: "t", label: "t", says: "a t test on the design's own degrees of freedom" },
      ...more,
    ],
    { min: 1 },
  );
}

export function runsInput(usual: number, unit: string = "simulated studies"): Input<number> {
  return numberInput(
    {
      name: "runs",
      label: "Runs",
      default: usual,
      help: `The number of ${unit}. Four times as many halve the Monte Carlo error.`,
      says: `{} ${unit}`,
    },
    { min: 2, max: LIMITS.runs, whole: true },
  );
}

export const runs = runsInput(2000);

export const seed = numberInput(
  {
    name: "seed",
    label: "Seed",
    default: 1,
    help: "The same seed always gives the same result. Change it to see the Monte Carlo error for yourself.",
    says: "random seed {}",
  },
  { min: 0, max: 2 ** 32 - 1, whole: true },
);

/** `n` as the formulas take it, which may be an unrounded result, and as simulations do. */
export function sampleSizeInputs(about: Omit<About, "name">): [Input<number>, Input<number>] {
  const named = { ...about, name: "n", symbol: "n", countsPeople: true };
  return [numberInput(named, { min: 1 }), numberInput(named, { min: 2, whole: true })];
}

export const criterion = choiceInput(
  {
    name: "fit",
    label: "Fitting criterion",
    default: "REML",
    help: "REML gives less biased variances; ML matches software that defaults to it.",
  },
  [
    { value: "REML", label: "REML", says: "estimation by REML" },
    { value: "ML", label: "Maximum likelihood", says: "estimation by maximum likelihood" },
  ],
);

export function showInput<const T extends string>(help: string, ...views: T[]): Input<T> {
  return choiceInput(
    { name: "show", label: "What to return", default: views[0], help },
    views.map((value): Choice<T> => ({ value, label: value })),
  );
}

/** For intervals and p-values, where no power is counted. */
export function readLevel(args: Arguments): Test {
  return { sides: args.get(sides), alpha: args.get(alpha), bothTails: false };
}

export function readRuns(args: Arguments, count: Input<number> = runs): Runs {
  return {
    runs: args.get(count),
    seed: args.get(seed),
    countsFailures: args.has(analysis) && args.get(analysis) !== "formula",
  };
}

/** What a simulation of power alone has to report. */
export function simulatedPowerFinding(result: Table): { mcse: number; failed: number } {
  return { mcse: lookUp(result, "mcse") as number, failed: lookUp(result, "failed") as number };
}

export function simulatedPowerBlock({ power: { value, mcse }, formulaPower, failed }: SimulatedPower): Table {
  return block({ power: value, mcse, formula_power: formulaPower, failed });
}

export const SIMULATED_POWER_LABELS = ["mcse", "formula_power", "failed"];

/** A function's own input for rounding its answer, if it has one. */
export function roundOf({ options }: { options: Input[] }): Input<Rounding> | undefined {
  return options.find(({ name }) => name === round.name) as Input<Rounding> | undefined;
}
