// What a family supplies so that any of its planning questions has a whole answer.
import type { Analysis } from "../../core/analyses/analysis";
import type { RealPower } from "../../core/analyses/power/simulated-power";
import type { Remark } from "../../core/remarks";
import type { Group } from "../../core/solve";
import type { Steps } from "../../core/steps";
import type { Test } from "../../core/test";
import { significant } from "../../core/words";
import type { Cell } from "../../tables/cells";
import type { AnalysisInput } from "../analysis-input";
import type { Arguments, Callee } from "../arguments";
import type { Input } from "../input";
import type { Result } from "../results";

export const SUMMARY_ROWS = [
  "n",
  "n_control",
  "n_treated",
  "completers",
  "clusters",
  "clusters_control",
  "clusters_treated",
  "observations",
  "effect",
  "se",
  "df",
  "power",
  "design_effect",
] as const;

/** Rows that do not apply are left out. df is infinite for the normal. */
export type Summary = Partial<Record<(typeof SUMMARY_ROWS)[number], number>> & Record<"n" | "effect" | "df", number>;

/** A count made from shares, without the rounding error that would keep it from being whole. */
export function asCount(value: number): number {
  return significant(value, 12);
}

export type Change = [Input, Cell];

/** A question whose power has no formula that can be turned round: it is averaged over priors, or is a named analysis's. */
export interface PowerSearch {
  /** The call with each prior at its centre. */
  readonly centre: Arguments;
  /** The same question with no named analysis, which is quicker to answer. */
  underFormula(): PowerSearch;
  power(...changes: Change[]): Steps<number>;
  /** The least whole value of `input` that reaches the target, with the other `changes`. */
  least(input: Input, ...changes: Change[]): Steps<number>;
}

/** A question, its answer, and the design that the answer completes. */
export interface Plan {
  entry: Callee & { solves?: Input[]; simulates?: object };
  asked: Arguments;
  result: Result;
  /** The arguments of the family's power function, with each prior at its centre. */
  design: Arguments;
  summary: Summary & { power: number };
  test: Test;
  /** Left out under the formula. */
  analysis?: Analysis;
  /** The power, by formula or that of the named analysis, for the design with some inputs changed; nothing if that is impossible. */
  powerWith(...changes: Change[]): Steps<number | undefined>;
}

export type Caution = Omit<Remark, "kind"> & { input: string };

/** An estimate to doubt, and the values to try in its place. */
export interface Doubt {
  input: Input;
  alternatives(value: number): number[];
}

/** The user's own words. The unit is in the singular. */
export interface Names {
  outcome?: string;
  unit?: string;
  outcomeUnit?: string;
}

/** The parts of a paragraph that only the family can write. */
export interface Prose {
  noun: "trial" | "study";
  /** A plain trial is told in three sentences. */
  isPlain?: boolean;
  /** Whole sentences. */
  design: string;
  /** Each follows "We assume". */
  assumptions: (string | false | undefined)[];
  /** Follows "The analysis will". */
  analysis: string;
  /** Follows "With". */
  sample: string;
  /** Where clusters or subjects are shared among sequences: how many follow each. */
  sequences?: { of: "cluster" | "subject"; counts: number[] };
  /** What `size` counts the people in. */
  cell?: string;
  /** Follows "to detect". */
  effect: string;
  /** A margin on the outcome's own scale, and what follows it to say which. */
  margin(value: number): string;
  marginScale?: string;
  /** Whether a measurement's margin is a ratio, so that its SD and its effect must be those of its log. */
  isLogged?: boolean;
  /** Replaces the name of the test. */
  test?: string;
  /** Whole sentences, after the result. */
  closing?: string;
  /** Follows "The calculation follows". Where there is none, the calculation is said to be generalised least squares. */
  sources: (string | false | undefined)[];
  /** The inputs that the above cover. Any other that the calculation reads is listed in the catalog's own words. */
  told: Input[];
}

export interface Planning {
  powerFunction: string;
  /** Where the family has an analysis input of its own, whose default is the usual analysis. */
  analysis?: AnalysisInput;
  /** Each takes the arguments of the power function. */
  readTest(args: Arguments): Test;
  /** The analyses that suit the design, the usual one first; the one that was named, if any; and that one's power. */
  suitable(args: Arguments): Analysis[];
  readAnalysis(args: Arguments): Analysis | undefined;
  realPower(args: Arguments): Steps<RealPower>;
  /** The effect less its value under the null. */
  departure(args: Arguments): number;
  summarise(args: Arguments): Steps<Summary>;
  /** Where the size is shared among fixed groups: they, and the inputs that give them these sizes. `isFound` says that the size is an answer. */
  fixedGroups?(args: Arguments, isFound: boolean): { groups: Group[]; restate(sizes: number[]): Change[] } | undefined;
  /** The sizes that an input may take, where a search must choose: multiples of `step` up to `most`. */
  sizesOf?(input: Input, args: Arguments): { step?: number; most?: number };
  doubts: Doubt[];
  /** Inputs whose default flatters a design, each with a value that is usual in real studies. */
  hopefulDefaults?: [Input, number][];
  cautions(plan: Plan): Steps<(Caution | false | undefined)[]>;
  prose(plan: Plan, names: Names): Prose;
}

/** A step that would cross 0 stops there: a change of sign is another assumption, and no slip. */
export function plusOrMinus(input: Input, step: number): Doubt {
  return { input, alternatives: (value) => [value > 0 ? Math.max(0, value - step) : value - step, value + step] };
}

/** An SD from a pilot of fifty people is out by a tenth about one time in three. */
export function largerSd(input: Input): Doubt {
  return { input, alternatives: (value) => [1.1 * value] };
}

/** A family's SD and variance, and then its risk and rate, where it has them. */
export function outcomeDoubts(sd: Input, variance: Input, ...levels: Input[]): Doubt[] {
  return [
    largerSd(sd),
    { input: variance, alternatives: (value) => [1.1 ** 2 * value] },
    ...levels.map((input) => ({ input, alternatives: (value: number) => [0.9 * value, 1.1 * value] })),
  ];
}

/** For a family whose input is the treated share within one comparison. */
export function asTreatedShare(share: Input): (sizes: number[]) => Change[] {
  return ([control, treated]) => [[share, treated / (control + treated)]];
}
