// A test is the same in every family: each supplies an effect, its standard error and its df.
import { type Comparisons, dunnettCritical, dunnettTail } from "./numerics/dunnett";
import { studentCritical, studentUpperTail } from "./numerics/student";

/** The effect is to be shown to lie between these. Non-inferiority leaves one of them infinite. */
export interface Margins {
  low: number;
  high: number;
}

/** Treated arms that are each compared with one control. */
export interface Arms {
  /** With the control. */
  count: number;
  /** The treated share within one comparison. */
  share: number;
  adjust: "dunnett" | "bonferroni" | "none";
}

export interface Test {
  alpha: number;
  sides: 1 | 2;
  /** Also count rejections in the direction opposite to the true effect. */
  bothTails: boolean;
  /** The direction in which a rejection counts, if that is not the true effect's own. */
  side?: number;
  /** Left out for superiority. */
  margins?: Margins;
  /** Left out for two. */
  arms?: Arms;
}

export function armCount({ arms }: Pick<Test, "arms">): number {
  return arms?.count ?? 2;
}

/** Everyone in the study, over those in one comparison. */
export function armsFactor({ arms }: Pick<Test, "arms">): number {
  return arms ? 1 + (arms.count - 2) * arms.share : 1;
}

/** Each margin has a one-sided test, whatever `sides` is. */
function dunnettOf({ alpha, sides, margins, arms }: Test): [level: number, Comparisons] | undefined {
  if (arms?.adjust !== "dunnett") return undefined;
  return [
    margins ? alpha / sides : alpha,
    { count: arms.count - 1, correlation: arms.share, sides: margins ? 1 : sides },
  ];
}

function tailLevel({ alpha, sides, arms }: Test): number {
  return alpha / sides / (arms?.adjust === "bonferroni" ? arms.count - 1 : 1);
}

export function criticalValue(test: Test, df: number = Infinity): number {
  const dunnett = dunnettOf(test);
  return dunnett ? dunnettCritical(...dunnett, df) : studentCritical(tailLevel(test), df);
}

/** Whether a statistic is beyond the critical value, which need not be found for df that come only once. */
export function exceedsCritical(statistic: number, df: number, test: Test): boolean {
  const dunnett = dunnettOf(test);
  const tail = studentUpperTail(statistic, df);
  if (!dunnett) return tail < tailLevel(test);
  // Dunnett's test lies between the unadjusted one and Bonferroni's.
  const [level, comparisons] = dunnett;
  return (
    tail < tailLevel(test) &&
    (tail * comparisons.count < tailLevel(test) || dunnettTail(statistic, comparisons, df) < level)
  );
}

/**
 * What must exceed the critical value for an estimate to count towards power: its distance inside the margins, or
 * from 0 on the side of the true `effect`. With no true effect there is no side, so a two-sided test counts both.
 */
export function statisticOf(estimate: number, se: number, effect: number, { sides, bothTails, margins }: Test): number {
  if (margins) return Math.min(estimate - margins.low, margins.high - estimate) / se;
  return (sides === 2 && (bothTails || effect === 0) ? Math.abs(estimate) : effect < 0 ? -estimate : estimate) / se;
}

export interface Inference {
  lower: number;
  upper: number;
  p: number;
}

/** With one side, p is for the direction of the estimate and each limit is a one-sided bound. */
export function infer(estimate: number, se: number, df: number, test: Test): Inference {
  const margin = criticalValue(test, df) * se;
  const tail = studentUpperTail(Math.abs(estimate) / se, df);
  return { lower: estimate - margin, upper: estimate + margin, p: Math.min(1, test.sides * tail) };
}
