import { InputError, badInput, shown } from "../../errors";
import { dot, vectorOf } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addOuter, times as product } from "../../numerics/flat-matrix";
import { responseCovariance } from "../response-covariance";
import type { Clusters, ResponseDesign } from "../study";
import { precision } from "./information";

export interface Levels {
  /** The covariance that is a person's own. */
  person: Flat;
  /** What one SD of the cluster's level, and under RS of its slope, adds at each visit. */
  effects: Float64Array[];
}

/** Parts the total covariance into a person's own and the cluster's. */
export function levelsOf({ response, times }: ResponseDesign, { icc, iccSlope }: Clusters): Levels {
  const person = responseCovariance(response, times);
  const varianceAt = (j: number): number =>
    response.kind === "matrix" ? person[j * times.length + j] : response.variance;
  const effects = [vectorOf(times.length, (j) => Math.sqrt(icc * varianceAt(j)))];
  if (response.kind === "RS")
    effects.push(vectorOf(times.length, (j) => Math.sqrt(iccSlope * response.slopeVariance) * times[j]));
  const share = Cholesky.of(person).inverseForm(effects[0]) as number;
  for (const effect of effects) addOuter(person, effect, -1);
  const isShared = response.kind === "CS" || response.kind === "RS";
  if (isShared && icc > Math.max(0, response.correlation)) {
    throw badInput(
      "icc",
      `is ${shown(icc)}; it must be from 0 to rho, ${shown(response.correlation)}, since a person's visits share all that their cluster does.`,
    );
  }
  if (Cholesky.of(person).fullRank) return { person, effects };
  throw new InputError(
    response.kind === "RS"
      ? "icc and icc_slope leave people too little variance of their own for this slope_corr. Lower one of them."
      : `icc is ${shown(icc)}; with these correlations between visits it must be below ${shown(icc / share)}.`,
    { input: "icc" },
  );
}

/**
 * One person's share of their cluster's weights on the visits. Each cluster effect takes a part of rank one from them
 * (Sherman and Morrison). Dropout is taken to be as expected in every cluster.
 */
export function clusteredPrecision(design: ResponseDesign, clusters: Clusters, exposed: number): Flat {
  const { person, effects } = levelsOf(design, clusters);
  const weights = precision(design, 0, design.retention, person);
  for (const effect of exposed === 1 || clusters.controlsToo ? effects : []) {
    const weighted = product(weights, effect);
    addOuter(weights, weighted, -clusters.size / (1 + clusters.size * dot(effect, weighted)));
  }
  return weights;
}
