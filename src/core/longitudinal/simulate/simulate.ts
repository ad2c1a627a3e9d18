import { ANALYSES, type Analysis } from "../../analyses/analysis";
import { combinedEstimate } from "../../analyses/mixed/combine";
import type { DfMethod, Estimate } from "../../analyses/mixed/inference";
import { badInput, isExplained } from "../../errors";
import type { RandomStream } from "../../numerics/random";
import {
  type Runs,
  type SimulatedPower,
  checkSimulatedRows,
  judge,
  simulatePower,
  testForSimulation,
} from "../../simulation/runs";
import type { Group } from "../../solve";
import { type Job, type Steps, attempt } from "../../steps";
import { type Test, armCount } from "../../test";
import { simulateArms } from "../arms/simulate";
import { asArms } from "../arms/study";
import { MOST_UNSTRUCTURED } from "../fit/covariance-fit";
import { firstArmContrast } from "../people";
import { type LongitudinalTest, dfWith, fixedGroups, longitudinalPower } from "../plan/planning";
import { analysedPower } from "../plan/real-power";
import type { LongitudinalStudy } from "../study";
import { clusteredRun } from "./clusters";
import { PeopleRun } from "./people";

export interface SimulatedTest extends Test {
  df: LongitudinalTest["df"] | DfMethod;
  /** Whether a matrix as rho is estimated in each run, and not taken as known up to scale. */
  unstructured: boolean;
  /** Where one is named, it settles the df and the covariance that is fitted. */
  analysis?: Analysis;
}

/** Draws one study and estimates the effect's error; nothing if the fit fails. */
type Estimator = (random: RandomStream) => Steps<Estimate | undefined>;

function* estimator(study: LongitudinalStudy, n: number, test: SimulatedTest, df: DfMethod | number): Steps<Estimator> {
  const arms = armCount(test);
  const contrast = firstArmContrast(study, arms);
  if (!study.clusters) {
    const analysis = {
      arms,
      contrast,
      df,
      unstructured: test.analysis?.model === "mmrm" ? ("always" as const) : test.unstructured,
    };
    const run = yield* PeopleRun.of(study, n, analysis);
    return (random) => run.estimate(random);
  }
  const fitDrawn = clusteredRun(study, fixedGroups(study, test) as Group[], n, contrast.length);
  return function* (random: RandomStream): Steps<Estimate | undefined> {
    const fit = yield* attempt(() => fitDrawn(random));
    return isExplained(fit) ? undefined : yield* combinedEstimate([fit], contrast, df);
  };
}

export function simulateLongitudinal(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  test: SimulatedTest,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const { times, response } = study;
  checkSimulatedRows("n × (r + 1)", n * times.length);
  if (test.unstructured && response.kind === "matrix" && !study.clusters && times.length > MOST_UNSTRUCTURED)
    throw badInput(
      "r",
      `is ${times.length - 1}, but a matrix as rho can be estimated for at most ${MOST_UNSTRUCTURED} visits. Leave df and covariance out to take it as known.`,
    );
  const method = test.df === "satterthwaite" || test.df === "kenward-roger" ? test.df : undefined;
  const planned = { ...testForSimulation(test, effect), df: method ? "t" : test.df } as LongitudinalTest;

  const [{ analysis }, { clusters }] = [test, study];
  const arms = analysis || (clusters && clusters.cac < 1) ? asArms(study, effect, armCount(test)) : undefined;
  const promised = (): Steps<number> =>
    analysis ? analysedPower(study, effect, n, analysis, planned) : longitudinalPower(study, effect, n, planned);
  if (arms) {
    const df = analysis ? undefined : (method ?? dfWith(study, n, planned));
    return simulateArms(arms, n, { analysis: analysis ?? ANALYSES.mixed, test, df }, runs, promised);
  }
  if (clusters && clusters.cac < 1)
    throw badInput(
      "cac",
      `is below 1, which cannot be simulated with model ${study.model}. Use a model that is not within each person.`,
    );

  return simulatePower(runs, function* () {
    const formulaPower = yield* promised();
    const df = dfWith(study, n, planned);
    const rejects = judge(effect, test, method ? undefined : df);
    const estimate = yield* estimator(study, n, test, method ?? df);
    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const result = yield* estimate(random);
        return result && result.se > 0 ? rejects(effect + result.estimate, result.se, result.df) : undefined;
      },
    };
  });
}
