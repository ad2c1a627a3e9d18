// How each variance estimator does over many simulated trials.
import { type Runs, type Simulated, checkSomeFitted, judge, shareOf } from "../../simulation/runs";
import { type Test, criticalValue, exceedsCritical } from "../../test";

/** How one variance estimator did, over the runs in which it could be computed. */
export interface Performance {
  coverage: Simulated;
  power: Simulated;
  bias: Simulated;
  meanSe: Simulated;
  empiricalSe: Simulated;
  /** Per cent by which the mean standard error misses the empirical one. */
  seError: Simulated;
}

export interface SimulatedRow {
  failed: number;
  /** Left out if fewer than two runs gave a result. */
  performance?: Performance;
}

const [FITTED, COVERED, REJECTED, ERROR, ERROR_SQUARED, SE, SE_SQUARED, WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7];

function performanceOf(totals: Float64Array, { runs, countsFailures }: Runs): Performance {
  const count = totals[FITTED];
  const sd = (total: number, squares: number): number =>
    Math.sqrt(Math.max(0, squares - total ** 2 / count) / (count - 1));
  const empirical = sd(totals[ERROR], totals[ERROR_SQUARED]);
  // The usual large-sample Monte Carlo errors; that of the ratio by the delta method.
  const empiricalSe = { value: empirical, mcse: empirical / Math.sqrt(2 * (count - 1)) };
  const meanSe = { value: totals[SE] / count, mcse: sd(totals[SE], totals[SE_SQUARED]) / Math.sqrt(count) };
  const ratio = meanSe.value / empirical;
  return {
    coverage: shareOf(totals[COVERED], count),
    power: shareOf(totals[REJECTED], countsFailures ? runs : count),
    bias: { value: totals[ERROR] / count, mcse: empirical / Math.sqrt(count) },
    meanSe,
    empiricalSe,
    seError: {
      value: 100 * (ratio - 1),
      mcse: 100 * ratio * Math.hypot(meanSe.mcse / meanSe.value, empiricalSe.mcse / empirical),
    },
  };
}

export function totalsWidth(variances: number): number {
  return WIDTH * variances;
}

/** Adds one trial to the totals. `dfs` go with the standard errors, where no df are common to all trials. */
export type Score = (
  fit: { estimate: number; standardErrors: ArrayLike<number> },
  totals: Float64Array,
  dfs?: number[],
) => void;

/** Coverage is that of one comparison's interval, with no adjustment for other arms. */
export function scorer(effect: number, test: Test, df: number | undefined): Score {
  const level = { alpha: test.alpha, sides: test.sides, bothTails: false };
  const [rejects, critical] = [judge(effect, test, df), df === undefined ? NaN : criticalValue(level, df)];
  // A one-sided interval is open on the side that the test does not guard.
  const side = test.margins ? (Number.isFinite(test.margins.low) ? 1 : -1) : effect < 0 ? -1 : 1;
  return ({ estimate, standardErrors }, totals, dfs) => {
    const error = estimate - effect;
    const miss = test.sides === 2 ? Math.abs(error) : side * error;
    for (let row = 0, at = 0; row < standardErrors.length; row++, at += WIDTH) {
      const se = standardErrors[row];
      const ownDf = df ?? (dfs as number[])[row];
      if (!(se > 0 && ownDf > 0)) continue;
      totals[at + FITTED]++;
      if (!(miss > 0 && (df === undefined ? exceedsCritical(miss / se, ownDf, level) : miss / se > critical)))
        totals[at + COVERED]++;
      if (rejects(estimate, se, ownDf)) totals[at + REJECTED]++;
      totals[at + ERROR] += error;
      totals[at + ERROR_SQUARED] += error * error;
      totals[at + SE] += se;
      totals[at + SE_SQUARED] += se * se;
    }
  };
}

export function simulatedRows(totals: Float64Array, runs: Runs): SimulatedRow[] {
  checkSomeFitted(totals[FITTED], runs);
  return Array.from({ length: totals.length / WIDTH }, (_, row) => {
    const own = totals.subarray(row * WIDTH, (row + 1) * WIDTH);
    return { failed: runs.runs - own[FITTED], performance: own[FITTED] > 1 ? performanceOf(own, runs) : undefined };
  });
}
