import type { Analysis } from "../../analyses/analysis";
import { GEE_VARIANCES } from "../../analyses/gee/sandwich";
import { fitGlmm } from "../../analyses/glmm/fit";
import { glmmLayout } from "../../analyses/glmm/layout";
import { VARIANCES } from "../../analyses/mixed/sandwich";
import type { ClusterRatios, WorkingModel } from "../../analyses/mixed/structures/cluster";
import { pooledTest } from "../../analyses/power/means-power";
import { type ExplainedError, badInput, isExplained } from "../../errors";
import { dot, mean, repeated, sum, tabulate, zeros } from "../../numerics/arrays";
import type { RandomStream } from "../../numerics/random";
import { type Run, type Runs, simulate } from "../../simulation/runs";
import { type Job, type Steps, attempt } from "../../steps";
import { type Test, armCount } from "../../test";
import { clusterCovariance, personCorrelation, personVariance } from "../components";
import { BalancedFit } from "../fit/fast/balanced-fit";
import { CellFitter, isCellTable, summaryOf } from "../fit/fast/cell-fit";
import { type FitDf, checkWorkingModel, generalFit, robustResult } from "../fit/fit";
import type { TrialFit } from "../fit/trial-fit";
import { glmmEffects, glmmFamily, plannedCells, plannedSds } from "../glmm";
import { checkBinaryCorrelations } from "../linked";
import { checkKindsOfCluster, trialInformation } from "../plan/information";
import { trialDf } from "../plan/planning";
import { armOf, differenceInMeans } from "../plan/totals";
import { averagedOverSizes } from "../sizes";
import type { Trial } from "../trial";
import { cellCount, trialDraw, wholeTrialDraw } from "./draw";
import { cohortDraw } from "./draw-cohort";
import { MarginalFit } from "./marginal-fit";
import { type SimulatedRow, scorer, simulatedRows, totalsWidth } from "./performance";

/** What is fitted to each simulated trial. Where no analysis was named, the working model and df are the user's choice. */
export interface Fitting {
  analysis: Analysis;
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
  const people = personCorrelation(components, 1) / mean(groups.map(({ sizes }) => mean(sizes)));
  const [shared, lasting] = [0, 1].map((lag) => clusterCovariance(components, lag, 0, 0) / personVariance(components));
  const cluster = lasting + people;
  return { cluster, period: Math.max(0, shared - cluster), decay: 1, treatment: 0, person: 0 };
}

function* mixedModelRun(trial: Trial, { working, df, test }: Fitting, commonDf: number | undefined): Steps<Run> {
  checkKindsOfCluster(averagedOverSizes(trial));
  yield* trialInformation(trial);
  const score = scorer(trial.effect, test, commonDf);
  const model = { working, mean: trial.mean, criterion: "REML" } as const;
  function* scoreFit(fit: TrialFit | ExplainedError, totals: Float64Array): Steps<void> {
    if (isExplained(fit)) return;
    const result = yield* robustResult(fit, commonDf ?? df);
    score(result, totals, result.df);
  }
  if (trial.analysis && trial.components.iac > 0 && trial.design[0].length > 1) {
    const drawCohort = yield* cohortDraw(trial);
    return function* (random: RandomStream, totals: Float64Array): Steps<void> {
      const summary = yield* drawCohort(random);
      yield* scoreFit(yield* attempt(() => generalFit(summary, model)), totals);
    };
  }
  const balanced = commonDf === undefined || trial.missing ? undefined : BalancedFit.for(trial, working);
  if (balanced) {
    const [drawMeans, means] = [yield* trialDraw(trial), zeros(cellCount(trial.groups))];
    return function* (random: RandomStream, totals: Float64Array): Steps<void> {
      if (balanced.fit(means, yield* drawMeans(random, means))) score(balanced, totals);
    };
  }
  const draw = yield* wholeTrialDraw(trial);
  const periods = trial.design[0].length;
  const isTable = isCellTable(trial.groups, model);
  const expected = expectedRatios(trial, working);
  let fitter: CellFitter | undefined;
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means, pureError } = yield* draw(random);
    if (isTable && fitter?.groups !== groups) fitter = new CellFitter(groups, periods, model).expect(expected);
    const fit =
      (fitter && (yield* fitter.fit(means, pureError))) ??
      (yield* attempt(() => generalFit(summaryOf(groups, periods, means, pureError), model)));
    yield* scoreFit(fit, totals);
  };
}

/** A conditional model's effect and margins are carried to the marginal scale, which is the one that is fitted. */
function* marginalModelRun(trial: Trial, { working, df, test }: Fitting, commonDf: number | undefined): Steps<Run> {
  const scale = `On the ${trial.outcome.link} scale the trial is fitted by GEE`;
  if (commonDf === undefined)
    throw badInput("df", `is ${df}, which is for a mixed model. ${scale}: use t, normal or a number.`);
  if (working !== "exchangeable" && working !== "nested" && working !== "decay")
    throw badInput("working", `is ${working}, which is a mixed model. ${scale}: use exchangeable, nested or decay.`);
  checkBinaryCorrelations(trial);
  const model = new MarginalFit(trial, yield* trialInformation(trial));
  const margins = test.margins && {
    low: yield* model.estimand(test.margins.low),
    high: yield* model.estimand(test.margins.high),
  };
  const score = scorer(yield* model.estimand(trial.effect), { ...test, margins }, commonDf);
  const draw = yield* wholeTrialDraw(trial);
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means } = yield* draw(random);
    const fit = yield* attempt(() => model.fit(groups, means, working));
    if (!isExplained(fit)) score(fit, totals);
  };
}

function* clusterMeansRun(trial: Trial, { test }: Fitting, commonDf: number | undefined): Steps<Run> {
  const [draw, score] = [yield* wholeTrialDraw(trial), scorer(differenceInMeans(trial), test, commonDf)];
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means } = yield* draw(random);
    const arms = tabulate(armCount(test), (): number[] => []);
    let at = 0;
    for (const group of groups)
      for (let i = 0; i < group.count; i++, at += group.sizes.length)
        arms[armOf(group)].push(dot(group.sizes, means.subarray(at)) / sum(group.sizes));
    score(pooledTest(arms), totals);
  };
}

function* glmmRun(trial: Trial, { working, test }: Fitting, commonDf: number | undefined): Steps<Run> {
  const { outcome, effect, model } = trial;
  checkBinaryCorrelations(trial);
  const { effects } = yield* trialInformation(trial);
  const clusters = trial.groups.flatMap((group) => repeated(group.count, plannedCells(trial, effects, group)));
  const layout = yield* glmmLayout({
    family: glmmFamily(outcome),
    clusters,
    contrast: effects.contrast,
    effects: glmmEffects(working),
  });
  const start = model === "conditional" ? { sds: plannedSds(trial, working) } : undefined;
  const [draw, score] = [yield* wholeTrialDraw(trial), scorer(effect, test, commonDf)];
  return function* (random: RandomStream, totals: Float64Array): Steps<void> {
    const { groups, means } = yield* draw(random);
    const sizes = groups
      .flatMap(({ count, sizes: own }) => repeated(count, own).flat())
      .map((size) => size * (outcome.followUp ?? 1));
    const events = sizes.map((size, cell) => Math.round(size * means[cell]));
    const fit = yield* attempt(() => fitGlmm(layout, { events, sizes }, start));
    if (!isExplained(fit)) score({ estimate: fit.estimate, standardErrors: [fit.standardError] }, totals);
  };
}

type RunMaker = (trial: Trial, fitting: Fitting, commonDf: number | undefined) => Steps<Run>;

/** For each model: its run, and the variances that it scores. */
const RUNS: Partial<Record<Analysis["model"], [RunMaker, readonly string[]]>> = {
  mixed: [mixedModelRun, VARIANCES],
  gee: [marginalModelRun, GEE_VARIANCES],
  glmm: [glmmRun, ["model"]],
  "cluster-means": [clusterMeansRun, ["model"]],
};

export function variancesOf({ model }: Analysis): readonly string[] {
  return RUNS[model]?.[1] ?? [];
}

/** Draws trials, refits the working model in each, and scores each variance. */
export function simulateTrial(trial: Trial, fitting: Fitting, runs: Runs): Job<SimulatedRow[], Float64Array> {
  const { analysis, working, df, test } = fitting;
  const [makeRun, variances] = RUNS[analysis.model] as [RunMaker, string[]];
  if (analysis.model === "mixed" || !trial.analysis) checkWorkingModel(working, trial.groups);
  const commonDf = df === "satterthwaite" || df === "bell-mccaffrey" ? undefined : trialDf(trial, df, test);
  return simulate(runs, {
    width: totalsWidth(variances.length),
    prepare: () => makeRun(trial, fitting, commonDf),
    summarise: (totals) => simulatedRows(totals, runs),
  });
}
