import { isExplained } from "../errors";
import { VARIANCES } from "../mixed/sandwich";
import type { WorkingModel } from "../mixed/structures/cluster";
import { sum, tabulate, zeros } from "../numerics/arrays";
import type { RandomStream } from "../numerics/random";
import { studentUpperTail } from "../numerics/student";
import { type Test, criticalValue } from "../power";
import { type Runs, type Estimate, checkSomeFitted, countsAsRejection, shareOf, simulate } from "../simulation/runs";
import { type Job, type Steps, attempt } from "../steps";
import { BalancedFit } from "./balanced-fit";
import { type TrialTruth, trialDraw } from "./draw";
import { type FitDf, type RobustResult, checkWorkingModel, fitTrial, robustResult } from "./fit";
import { trialInformation } from "./information";
import { clusterCount } from "./layout";
import { resolveDf } from "./planning";
import type { TrialSummary } from "./summaries";
import type { Trial } from "./trial";

export interface Analysis {
  working: WorkingModel;
  df: FitDf;
  test: Test;
}

/** How one variance estimator did, over the runs in which it could be computed. */
export interface Performance {
  coverage: Estimate;
  power: Estimate;
  bias: Estimate;
  meanSe: Estimate;
  empiricalSe: Estimate;
  /** Per cent by which the mean standard error misses the empirical one. */
  seError: Estimate;
}

export interface SimulatedRow {
  failed: number;
  /** Left out if fewer than two runs gave a result. */
  performance?: Performance;
}

const [FITTED, COVERED, REJECTED, ERROR, ERROR_SQUARED, SE, SE_SQUARED, WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Drawn cell means in the form that SWFIT gives its fitter. */
function drawnSummary({ groups, design }: Trial, means: Float64Array, pureError: number): TrialSummary {
  let at = 0;
  const clusters = groups.flatMap(({ count, periods, treatment, sizes }) =>
    tabulate(count, () => ({ periods, treatment, sizes, means: means.subarray(at, (at += periods.length)) })),
  );
  const observations = sum(groups.map(({ count, sizes }) => count * sum(sizes)));
  return { clusters, periods: design[0].length, covariates: [], pureError, observations };
}

function performanceOf(totals: Float64Array): Performance {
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
    power: shareOf(totals[REJECTED], count),
    bias: { value: totals[ERROR] / count, mcse: empirical / Math.sqrt(count) },
    meanSe,
    empiricalSe,
    seError: {
      value: 100 * (ratio - 1),
      mcse: 100 * ratio * Math.hypot(meanSe.mcse / meanSe.value, empiricalSe.mcse / empirical),
    },
  };
}

/** Draws trials, refits the working model in each, and scores the seven variances, in the order of VARIANCES. */
export function simulateTrial(
  truth: TrialTruth,
  { working, df, test }: Analysis,
  runs: Runs,
): Job<SimulatedRow[], Float64Array> {
  const { trial, effect } = truth;
  checkWorkingModel(working, trial.groups);
  const fixedDf =
    df === "satterthwaite" || df === "bell-mccaffrey" ? undefined : resolveDf(df, clusterCount(trial.groups));
  const critical = fixedDf === undefined ? NaN : criticalValue(test, fixedDf);
  const exceeds = (statistic: number, ownDf: number): boolean =>
    fixedDf === undefined ? studentUpperTail(statistic, ownDf) < test.alpha / test.sides : statistic > critical;

  function score(
    { estimate, standardErrors }: Pick<RobustResult, "estimate" | "standardErrors">,
    dfs: number[],
    totals: Float64Array,
  ): void {
    const error = estimate - effect;
    const counts = countsAsRejection(estimate, effect, test);
    for (let row = 0, at = 0; row < standardErrors.length; row++, at += WIDTH) {
      const se = standardErrors[row];
      if (!(se > 0) || (fixedDf === undefined && !(dfs[row] > 0))) continue;
      // A one-sided interval is open in the direction of the effect.
      const miss = test.sides === 2 ? Math.abs(error) : effect < 0 ? -error : error;
      totals[at + FITTED]++;
      if (!(miss > 0 && exceeds(miss / se, dfs[row]))) totals[at + COVERED]++;
      if (counts && exceeds(Math.abs(estimate) / se, dfs[row])) totals[at + REJECTED]++;
      totals[at + ERROR] += error;
      totals[at + ERROR_SQUARED] += error * error;
      totals[at + SE] += se;
      totals[at + SE_SQUARED] += se * se;
    }
  }

  return simulate(runs, {
    width: WIDTH * VARIANCES.length,
    *prepare() {
      yield* trialInformation(trial);
      const draw = yield* trialDraw(truth);
      const means = zeros(sum(trial.groups.map(({ count, periods }) => count * periods.length)));
      const balanced = fixedDf === undefined ? undefined : BalancedFit.for(trial, working);
      const sameDf = VARIANCES.map(() => fixedDf ?? NaN);
      if (balanced) {
        return (random: RandomStream, totals: Float64Array): void => {
          if (balanced.fit(means, draw(random, means))) score(balanced, sameDf, totals);
        };
      }
      return function* (random: RandomStream, totals: Float64Array): Steps<void> {
        const summary = drawnSummary(trial, means, draw(random, means));
        const fit = yield* attempt(() => fitTrial(summary, { working, mean: trial.mean, criterion: "REML" }));
        if (isExplained(fit)) return;
        const result = yield* robustResult(fit, df);
        score(result, result.df, totals);
      };
    },
    summarise(totals) {
      checkSomeFitted(totals[FITTED], runs);
      return VARIANCES.map((_, row) => {
        const own = totals.subarray(row * WIDTH, (row + 1) * WIDTH);
        return { failed: runs.runs - own[FITTED], performance: own[FITTED] > 1 ? performanceOf(own) : undefined };
      });
    },
  });
}
