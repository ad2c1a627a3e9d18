// A faster form of generalFit in ../fit.ts, for a cohort whose clusters have far more rows than cells, as open cohorts
// do.
import { ProfiledDeviance, differencedDf, quickMinimum } from "../../../analyses/mixed/fast/quick-fit";
import { SandwichSums, type Sandwiches } from "../../../analyses/mixed/sandwich";
import type { ClusterRatios } from "../../../analyses/mixed/structures/cluster";
import { dot, repeated, sum } from "../../../numerics/arrays";
import { Meter, eachIndex, mapEach } from "../../../progress";
import type { Steps } from "../../../steps";
import type { CohortRows } from "../cohort";
import { CohortCluster, cohortWork } from "./cohort-cluster";
import { addCohortCluster } from "./cohort-sandwich";
import { FixedEffects } from "../../mean-model";
import type { TrialSummary } from "../summaries";
import { INDEPENDENT, type TrialFit, type TrialModel, checkEstimable, trialStructure } from "../trial-fit";

/** For each parameter, a search tries about this many variances between people, and this many points in all. */
const [REGRESSIONS, EVALUATIONS] = [15, 40];
/** The matrix root in CR2 takes about this many steps for each row. */
const LANCZOS_STEPS = 0.6;

/** The forecast cost of a fit, in the units of a Meter. */
export function cohortFitWork({ clusters, covariates }: TrialSummary, parameters: number = 3): number {
  return sum(
    clusters.map(({ periods, cohort }) => {
      const rows = cohort?.strata.length ?? 0;
      const { regression, weighing, step } = cohortWork(rows, periods.length, covariates.length);
      return parameters * (REGRESSIONS * regression + EVALUATIONS * weighing) + LANCZOS_STEPS * rows * step;
    }),
  );
}

/** Gives nothing where the general fitter must decide. */
export function* cohortFit(summary: TrialSummary, model: TrialModel): Steps<TrialFit | undefined> {
  const { working, mean, criterion } = model;
  const { covariates, observations } = summary;
  const effects = new FixedEffects(mean, summary.periods, summary.clusters);
  const structure = trialStructure(working, summary.clusters, summary.cohort?.people);
  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  const clusters = yield* mapEach(
    summary.clusters,
    (own) => new CohortCluster(own, own.cohort as CohortRows, effects),
    20,
  );
  const [profiled, meter] = [
    new ProfiledDeviance(contrast.length + 1, criterion),
    new Meter(cohortFitWork(summary, structure.bounds.length)),
  ];
  profiled.reset(observations, summary.pureError);

  function* deviance(ratios: ClusterRatios): Steps<number> {
    const products = profiled.products.fill(0);
    let logDeterminant = 0;
    for (const cluster of clusters) logDeterminant += yield* cluster.weigh(ratios, products, meter);
    for (const [seen, { df, squares }] of summary.cohort?.leftOver ?? []) {
      logDeterminant += df * Math.log1p(ratios.person * seen);
      products[products.length - 1] += squares / (1 + ratios.person * seen);
    }
    return yield* profiled.variablePartInSteps(logDeterminant);
  }
  const subtract = (coefficients: Float64Array): Steps<void> =>
    eachIndex(clusters.length, (i) => clusters[i].subtract(coefficients), 200);

  // The least-squares fit is subtracted first, so that large means do not drown the residual in rounding error.
  yield* deviance(INDEPENDENT);
  const ordinary = profiled.solution();
  checkEstimable(ordinary.information, contrast, summary, model);
  yield* subtract(ordinary.coefficients);
  const found = yield* quickMinimum((_, ratios) => deviance(ratios as ClusterRatios), structure);
  if (!found) return undefined;

  const [{ information, coefficients }, { scale }] = [profiled.solution(), profiled];
  const parameters = structure.parameters(found.point);
  yield* subtract(coefficients);
  return {
    estimate: dot(contrast, ordinary.coefficients) + dot(contrast, coefficients),
    scale,
    parameters,
    deviance: found.value + profiled.constant,
    clusters: clusters.length,
    rank: information.rank,
    satterthwaiteDf: () => differencedDf(deviance, profiled, structure, found.point, contrast),
    *sandwiches(): Steps<Sandwiches> {
      const direction = information.whiten(contrast);
      const sums = new SandwichSums(direction);
      for (const cluster of clusters) yield* addCohortCluster(sums, cluster, parameters, information, direction, meter);
      const counts = { clusters: clusters.length, observations, coefficients: information.rank };
      return sums.result(scale, counts);
    },
  };
}
