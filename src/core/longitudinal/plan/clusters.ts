import { InputError, badInput } from "../../errors";
import { dot, vectorOf } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addOuter, times as product } from "../../numerics/flat-matrix";
import { responseCovariance } from "../response-covariance";
import type { Clusters, ResponseDesign } from "../study";
import { precision } from "./information";
import { shown } from "../../words";

export interface Levels {
  /** The covariance that is a person's own. */
  person: Flat;
  /** What one SD of the cluster's level, under RS of its slope, and of each visit's own effect where clusters drift, adds at each visit. */
  effects: Float64Array[];
}

/** Parts the total covariance into a person's own and the cluster's. */
export function levelsOf({ response, times }: ResponseDesign, { icc, iccSlope, cac }: Clusters): Levels {
  const person = responseCovariance(response, times);
  const varianceAt = (j: number): number =>
    response.kind === "matrix" ? person[j * times.length + j] : response.variance;
  const effects = [vectorOf(times.length, (j) => Math.sqrt(icc * cac * varianceAt(j)))];
  if (response.kind === "RS")
    effects.push(vectorOf(times.length, (j) => Math.sqrt(iccSlope * response.slopeVariance) * times[j]));
  for (let visit = 0; cac < 1 && visit < times.length; visit++)
    effects.push(vectorOf(times.length, (j) => (j === visit ? Math.sqrt(icc * (1 - cac) * varianceAt(j)) : 0)));
  const share = Cholesky.of(person).inverseForm(effects[0]) as number;
  for (const effect of effects) addOuter(person, effect, -1);
  const isShared = response.kind === "CS" || response.kind === "RS";
  if (isShared && icc * cac > Math.max(0, response.correlation)) {
    throw badInput(
      "icc",
      `is ${shown(icc)}; it must be from 0 to rho${cac < 1 ? " over cac" : ""}, ${shown(response.correlation / cac)}, since a person's visits share all that their cluster does.`,
    );
  }
  if (Cholesky.of(person).fullRank) return { person, effects };
  if (cac < 1)
    throw badInput(
      "cac",
      `is ${shown(cac)}, which with this icc leaves a person's visits less in common than rho says. Raise cac, or lower icc or rho.`,
    );
  throw new InputError(
    response.kind === "RS"
      ? "icc and icc_slope leave people too little variance of their own for this slope_corr. Lower one of them."
      : `icc is ${shown(icc)}; with these correlations between visits it must be below ${shown(icc / share)}.`,
    { input: "icc" },
  );
}

/** Each effect that `size` people share takes a part of rank one from each one's weights (Sherman and Morrison). */
export function absorbEffects(weights: Flat, effects: Float64Array[], size: number): Flat {
  for (const effect of effects) {
    const weighted = product(weights, effect);
    addOuter(weights, weighted, -size / (1 + size * dot(effect, weighted)));
  }
  return weights;
}

/** One person's share of their cluster's weights on the visits. Dropout is taken to be as expected in every cluster. */
export function clusteredPrecision(design: ResponseDesign, clusters: Clusters, exposed: number): Flat {
  const { person, effects } = levelsOf(design, clusters);
  const weights = precision(design, 0, design.retention, person);
  return absorbEffects(weights, exposed === 1 || clusters.controlsToo ? effects : [], clusters.size);
}
