// Student's t test on one summary of each cluster.
import { type Numbers, dot, extent, mean, sum, tabulate } from "../../numerics/arrays";
import { type ReportedError, checkedDf } from "../../power";

/** Clusters whose summaries have one variance. Arm 0 is the control, and arm 1 is compared with it. */
export interface Summaries {
  count: number;
  arm: number;
  variance: number;
}

/** The test pools every arm's scatter, which misstates the effect's variance where arms differ in size and spread. */
export function pooledMoments(kinds: Summaries[]): { se: number; reported: ReportedError; df: number } {
  const arms = tabulate(extent(kinds.map(({ arm }) => arm))[1] + 1, (arm) => {
    const own = kinds.filter((kind) => kind.arm === arm);
    const [count, total, squares] = [0, 1, 2].map((order) =>
      sum(own.map((kind) => kind.count * kind.variance ** order)),
    );
    // The mean of the arm's sum of squares, and half of its variance.
    return { count, total, scatter: total * (1 - 1 / count), spread: squares * (1 - 2 / count) + (total / count) ** 2 };
  });
  const [control, treated] = arms;
  const df = checkedDf(sum(arms.map(({ count }) => count - 1)), "clusters");
  const scatter = sum(arms.map((arm) => arm.scatter));
  return {
    se: Math.sqrt(control.total / control.count ** 2 + treated.total / treated.count ** 2),
    reported: {
      se: Math.sqrt((scatter / df) * (1 / control.count + 1 / treated.count)),
      df: scatter ** 2 / sum(arms.map(({ spread }) => spread)),
    },
    df,
  };
}

/** The same test on data: the first treated arm less the control, and its standard error. */
export function pooledTest(arms: Numbers[]): { estimate: number; standardErrors: number[] } {
  const scatter = sum(arms.map((values) => dot(values, values) - sum(values) * mean(values)));
  const variance = scatter / sum(arms.map(({ length }) => length - 1));
  return {
    estimate: mean(arms[1]) - mean(arms[0]),
    standardErrors: [Math.sqrt(variance * (1 / arms[0].length + 1 / arms[1].length))],
  };
}
