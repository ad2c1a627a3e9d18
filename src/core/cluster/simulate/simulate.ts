import { GEE_VARIANCES } from "../../analyses/gee/sandwich";
import { VARIANCES } from "../../analyses/mixed/sandwich";
import type { ClusterRatios, WorkingModel } from "../../analyses/mixed/structures/cluster";
import { badInput, isExplained } from "../../errors";
import { mean, sum, zeros } from "../../numerics/arrays";
import type { RandomStream } from "../../numerics/random";
import { type Run, type Runs, simulate } from "../../simulation/runs";
import { type Job, type Steps, attempt } from "../../steps";
import type { Test } from "../../test";
import { clusterCovariance, personCorrelation } from "../components";
import { BalancedFit } from "../fit/fast/balanced-fit";
import { CellFitter, isCellTable, summaryOf } from "../fit/fast/cell-fit";
import { type FitDf, checkWorkingModel, generalFit, robustResult } from "../fit/fit";
import { checkBinaryCorrelations } from "../linked";
import { checkKindsOfCluster, trialInformation } from "../plan/information";
import { trialDf } from "../plan/planning";
import { averagedOverSizes } from "../sizes";
import type { LinkedOutcome, Trial } from "../trial";
import { type TrialTruth, cellCount, trialDraw, wholeTrialDraw } from "./draw";
import { MarginalFit } from "./marginal-fit";
import { type SimulatedRow, scorer, simulatedRows, totalsWidth } from "./performance";

export interface Analysis {
  working: WorkingModel;
  df: FitDf;
  test: Test;
}

const FEWEST_WITH_ONE_MINIMUM = 8;

/**
 * Roughly what the working model will find, for its search to start from. Nothing where the deviance often has two
 * minima, since each run must find the one that SWFIT would.
 */
function expectedRatios({ components, groups }: Trial, working: WorkingModel): ClusterRatios | undefined {
  if (working !== "exchangeable" && working !== "nested") return undefined;
  if (sum(groups.map(({ count }) => count)) < FEWEST_WITH_ONE_MINIMUM) return undefined;
  const { variance, icc } = components;
  const people = personCorrelation(components, 1) / mean(groups.map(({ sizes }) => mean(sizes)));
  const cluster = clusterCovariance(components, 1, 0, 0) / ((1 - icc) * variance) + people;
  return { cluster, period: Math.max(0, icc / (1 - icc) - cluster), decay: 1, treatment: 0, person: 0 };
}

function* mixedModelRun(truth: TrialTruth, { working, df, test }: Analysis, commonDf: number | undefined): Steps<Run> {
  const { trial, effect } = truth;
  checkKindsOfCluster(averagedOverSizes(trial));
  yield* trialInformation(trial);
  const score = scorer(effect, test, commonDf);
  const balanced = commonDf === undefined ? undefined : BalancedFit.for(trial, working);
  if (balanced) {
    const [drawMeans, means] = [yield* trialDraw(truth), zeros(cellCount(trial.groups))];
    return function* (random: RandomStream, totals: Float64Array): Steps<void> {
      if (balanced.fit(means, yield* drawMeans(random, means))) score(balanced, totals);
    };
  }
  const draw = yield* wholeTrialDraw(truth);
  const [model, periods] = [{ working, mean: trial.mean, criterion: "REML" } as const, trial.design[0].length];
  const isTable = isCellTable(trial.groups, model);
  const expected = expectedRatios(trial, working);
  let fitter: CellFitter | undefined;
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means, pureError } = yield* draw(random);
    if (isTable && fitter?.groups !== groups) fitter = new CellFitter(groups, periods, model).expect(expected);
    const fit =
      (fitter && (yield* fitter.fit(means, pureError))) ??
      (yield* attempt(() => generalFit(summaryOf(groups, periods, means, pureError), model)));
    if (isExplained(fit)) return;
    const result = yield* robustResult(fit, commonDf ?? df);
    score(result, totals, result.df);
  };
}

/** A conditional model's effect and margins are carried to the marginal scale, which is the one that is fitted. */
function* marginalModelRun(
  truth: TrialTruth,
  outcome: LinkedOutcome,
  { working, df, test }: Analysis,
  commonDf: number | undefined,
): Steps<Run> {
  const scale = `On the ${outcome.link} scale the trial is fitted by GEE`;
  if (commonDf === undefined)
    throw badInput("df", `is ${df}, which is for a mixed model. ${scale}: use t, normal or a number.`);
  if (working !== "exchangeable" && working !== "nested" && working !== "decay")
    throw badInput("working", `is ${working}, which is a mixed model. ${scale}: use exchangeable, nested or decay.`);
  checkBinaryCorrelations(truth.trial);
  const model = new MarginalFit(truth.trial, outcome, yield* trialInformation(truth.trial));
  const margins = test.margins && {
    low: yield* model.estimand(test.margins.low),
    high: yield* model.estimand(test.margins.high),
  };
  const score = scorer(yield* model.estimand(truth.effect), { ...test, margins }, commonDf);
  const draw = yield* wholeTrialDraw(truth);
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means } = yield* draw(random);
    const fit = yield* attempt(() => model.fit(groups, means, working));
    if (!isExplained(fit)) score(fit, totals);
  };
}

/** The variances that a simulation of this trial scores. */
export function variancesOf({ trial }: TrialTruth): readonly string[] {
  return trial.outcome ? GEE_VARIANCES : VARIANCES;
}

/** Draws trials, refits the working model in each, and scores each variance. */
export function simulateTrial(truth: TrialTruth, analysis: Analysis, runs: Runs): Job<SimulatedRow[], Float64Array> {
  const { trial } = truth;
  const { working, df, test } = analysis;
  checkWorkingModel(working, trial.groups);
  const commonDf = df === "satterthwaite" || df === "bell-mccaffrey" ? undefined : trialDf(trial, df, test);
  return simulate(runs, {
    width: totalsWidth(variancesOf(truth).length),
    prepare: () =>
      trial.outcome
        ? marginalModelRun(truth, trial.outcome, analysis, commonDf)
        : mixedModelRun(truth, analysis, commonDf),
    summarise: (totals) => simulatedRows(totals, runs),
  });
}
