// The mixed model of a cohort whose clusters have far more rows than cells, as open cohorts do.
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

/** A search takes about so many ratios for people, and so many values in all, for each of its parameters. */
const [RATIOS, VALUES] = [15, 40];
/** CR2's root takes about this many steps for each row. */
const STEPS = 0.6;

/** In the units of a Meter. */
export function cohortFitWork({ clusters, covariates }: TrialSummary, parameters: number = 3): number {
  return sum(
    clusters.map(({ periods, cohort }) => {
      const rows = cohort?.strata.length ?? 0;
      const { regression, weighing, step } = cohortWork(rows, periods.length, covariates.length);
      return parameters * (RATIOS * regression + VALUES * weighing) + STEPS * rows * step;
    }),
  );
}

/** Gives nothing where the general fitter must decide. */
export function* cohortFit(
  summary: TrialSummary,
  { working, mean, criterion }: TrialModel,
): Steps<TrialFit | undefined> {
  const { covariates, observations } = summary;
  const effects = new FixedEffects(mean, summary.periods, summary.clusters);
  const structure = trialStructure(working, summary.clusters, summary.cohort?.people);
  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  const clusters = yield* mapEach(
    summary.clusters,
    (own) => new CohortCluster(own, own.cohort as CohortRows, effects),
    20,
  );
  const [profile, meter] = [
    new ProfiledDeviance(contrast.length + 1, criterion),
    new Meter(cohortFitWork(summary, structure.bounds.length)),
  ];
  profile.reset(observations, summary.pureError);

  function* deviance(ratios: ClusterRatios): Steps<number> {
    const products = profile.products.fill(0);
    let logDeterminant = 0;
    for (const cluster of clusters) logDeterminant += yield* cluster.weigh(ratios, products, meter);
    for (const [seen, { df, squares }] of summary.cohort?.leftOver ?? []) {
      logDeterminant += df * Math.log1p(ratios.person * seen);
      products[products.length - 1] += squares / (1 + ratios.person * seen);
    }
    return yield* profile.variablePartInSteps(logDeterminant);
  }
  const subtract = (coefficients: Float64Array): Steps<void> =>
    eachIndex(clusters.length, (i) => clusters[i].subtract(coefficients), 200);

  // The ordinary fit is taken out first, so that large means do not drown the residual in rounding error.
  yield* deviance(INDEPENDENT);
  const ordinary = profile.solution();
  checkEstimable(ordinary.information, contrast, summary, mean);
  yield* subtract(ordinary.coefficients);
  const found = yield* quickMinimum((_, ratios) => deviance(ratios as ClusterRatios), structure);
  if (!found) return undefined;

  const [{ information, coefficients }, { scale }] = [profile.solution(), profile];
  const parameters = structure.parameters(found.point);
  yield* subtract(coefficients);
  return {
    estimate: dot(contrast, ordinary.coefficients) + dot(contrast, coefficients),
    scale,
    parameters,
    deviance: found.value + profile.constant,
    clusters: clusters.length,
    rank: information.rank,
    satterthwaiteDf: () => differencedDf(deviance, profile, structure, found.point, contrast),
    *sandwiches(): Steps<Sandwiches> {
      const direction = information.whiten(contrast);
      const sums = new SandwichSums(direction);
      for (const cluster of clusters) yield* addCohortCluster(sums, cluster, parameters, information, direction, meter);
      const counts = { clusters: clusters.length, observations, coefficients: information.rank };
      return sums.result(scale, counts);
    },
  };
}
