// An unstructured covariance in a small trial, after Tang (2017). Where people only ever drop out, the model is a
// regression of each visit on the arm and on the visits before it, and each regression's slopes cost some precision.
import { badInput } from "../../errors";
import { sum } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import type { SmallSample } from "./mixed-power";

export interface ArmCounts {
  enrolled: number;
  retention: number[];
  /** Whether it is one of the two arms in the comparison. */
  isCompared: boolean;
}

/** Arms that share a covariance. */
export interface CovarianceGroup {
  covariance: Flat;
  arms: ArmCounts[];
}

function groupError(
  { covariance, arms }: CovarianceGroup,
  weights: number[],
  first: number,
  regressors: number,
  share: number,
): SmallSample & { variance: number } {
  const { lower, size } = Cholesky.of(covariance);
  const last = weights.findLastIndex((weight) => weight !== 0);
  const compared = arms.filter(({ isCompared }) => isCompared);
  const byVisit: number[] = [];
  let [plain, variance, total, firstDf] = [0, 0, 0, 0];
  for (let j = first; j <= last; j++) {
    const weight = sum(weights.map((own, k) => (k >= j ? own * lower[k * size + j] : 0))) ** 2;
    const df = sum(arms.map(({ enrolled, retention }) => enrolled * retention[j])) - arms.length - regressors;
    const slopes = regressors + byVisit.length;
    if (df - byVisit.length < (slopes > 0 ? 2 : 1) - 1e-9)
      throw badInput(
        "n",
        "leaves too few people at the last visit to estimate the covariance. Enrol more, or use fewer visits.",
      );
    const ideal = sum(compared.map(({ enrolled, retention }) => 1 / (enrolled * retention[j])));
    // The number who stay is itself a matter of chance, and a shortfall costs more than a surplus gains.
    // Power follows the root of the information, which in two equal arms loses 5/8 as much as the variance gains.
    const chance = sum(compared.map(({ enrolled, retention }) => (1 - retention[j]) / (enrolled * retention[j]) ** 2));
    const own = (ideal + (5 / 8) * chance) * (regressors > 0 ? 1 + (regressors * share) / (df - 1) : 1);
    variance += weight * (own + sum(byVisit.map((earlier) => (own - earlier) / (df - byVisit.length - 1))));
    plain += weight * ideal;
    total += weight;
    firstDf ||= df;
    byVisit.push(own);
  }
  return { variance, inflation: variance / plain, df: (firstDf * byVisit[0] * total) / variance };
}

/** `weights` are the contrast over the visits. An adjusted baseline is one more regressor, as each covariate is. */
export function unstructuredError(
  groups: CovarianceGroup[],
  weights: number[],
  isAdjusted: boolean,
  covariates: number,
): SmallSample {
  const first = Number(isAdjusted);
  // An arm that is fitted apart has about half of the chance imbalance in a regressor to correct.
  const own = groups.map((group) => groupError(group, weights, first, first + covariates, 1 / groups.length));
  const variance = sum(own.map((group) => group.variance));
  return {
    inflation: variance / sum(own.map((group) => group.variance / group.inflation)),
    df: Math.max(1, variance ** 2 / sum(own.map((group) => group.variance ** 2 / group.df))),
  };
}
