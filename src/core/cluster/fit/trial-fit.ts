import { checkCovariatesDistinct } from "../../data-rows";
import type { Sandwiches } from "../../analyses/mixed/sandwich";
import type { Criterion } from "../../analyses/mixed/structure";
import {
  type ClusterRatios,
  type ClusterStructure,
  type WorkingModel,
  clusterStructure,
} from "../../analyses/mixed/structures/cluster";
import { sum } from "../../numerics/arrays";
import type { Cholesky } from "../../numerics/cholesky";
import type { Steps } from "../../steps";
import { type History, notEstimable } from "../mean-model";
import type { TrialSummary } from "./summaries";
import type { MeanModel } from "../trial";

export const INDEPENDENT: ClusterRatios = { cluster: 0, period: 0, decay: 1, treatment: 0, person: 0 };

export interface TrialModel {
  working: WorkingModel;
  mean: MeanModel;
  criterion: Criterion;
  /** Routine data have no treatment, and are fitted for their variances alone. */
  isRoutine?: boolean;
}

/** A mixed model that has been fitted to a trial, by whichever fitter. */
export interface TrialFit {
  estimate: number;
  /** The residual variance, and the others over it. */
  scale: number;
  parameters: ClusterRatios;
  deviance: number;
  clusters: number;
  /** The number of coefficients that the data can tell apart. */
  rank: number;
  satterthwaiteDf(): Steps<number>;
  /** Without `withDf`, the sandwiches' own df may be left out. */
  sandwiches(withDf: boolean): Steps<Sandwiches>;
}

/** The working model, on the scales of these clusters. In a cohort, `people` is how many were ever seen. */
export function trialStructure(
  working: WorkingModel,
  clusters: { sizes: number[]; count?: number }[],
  people?: number,
): ClusterStructure {
  let [observations, cells, all] = [0, 0, 0];
  for (const { sizes, count = 1 } of clusters) {
    observations += count * sum(sizes);
    cells += count * sizes.length;
    all += count;
  }
  return clusterStructure(working, {
    cell: observations / cells,
    cluster: observations / all,
    person: people && observations / people,
  });
}

/** `information` is that of the ordinary fit. */
export function checkEstimable(
  information: Cholesky,
  contrast: number[],
  { clusters, covariates }: { clusters: History[] } & Pick<TrialSummary, "covariates">,
  { mean, isRoutine }: TrialModel,
): void {
  checkCovariatesDistinct(information, contrast.length - covariates.length, covariates, "period, treatment");
  if (!isRoutine && information.inverseForm(contrast) === undefined) throw notEstimable("treatment", clusters, mean);
}
