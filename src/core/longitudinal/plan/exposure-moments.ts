import { badInput } from "../../errors";
import { mean, sum, zeros } from "../../numerics/arrays";
import { isSemidefinite } from "../../numerics/cholesky";
import {
  binaryCorrelationBounds,
  checkedCorrelation,
  notPositiveDefinite,
  withVariances,
} from "../../numerics/correlation-matrix";
import { type Flat, symmetric } from "../../numerics/flat-matrix";
import { complete } from "../../steps";
import type { AssumedExposure, Exposure } from "../study";
import { sampleMoments } from "./pilot-moments";
import { shown } from "../../words";

export interface ExposureMoments {
  mean: number[];
  covariance: Flat;
}

export interface ExposureBounds {
  lower: number;
  upper: number;
  /** The most that any exposure process allows, exchangeable or not. */
  upperAny: number;
}

/** Bounds typed back from a cell have lost their last digits. */
const SLACK = 1e-9;

function bernoulliVariances(prevalence: number[]): number[] {
  return prevalence.map((p) => p * (1 - p));
}

/** Appendix C: the intraclass correlation, from the variance of the number of exposed periods. */
function intraclassFromCountVariance(prevalence: number[], countVariance: number): number {
  const periods = prevalence.length;
  const average = mean(prevalence);
  return (countVariance / (periods * average * (1 - average)) - 1) / (periods - 1);
}

export function intraclassCorrelation({ mean: prevalence, covariance }: ExposureMoments): number {
  return intraclassFromCountVariance(prevalence, sum(covariance));
}

/** Appendix B: the intraclass correlation is a straight line in the common correlation. */
function intraclassAtCommon(prevalence: number[], common: number): number {
  const variances = bernoulliVariances(prevalence);
  const own = sum(variances);
  return intraclassFromCountVariance(prevalence, own + common * (sum(variances.map(Math.sqrt)) ** 2 - own));
}

export function exposureBounds(prevalence: number[]): ExposureBounds {
  const periods = prevalence.length;
  const sorted = [...prevalence].sort((a, b) => a - b);
  // A visit at which nobody or everybody is exposed has no correlation to constrain.
  const varying = sorted.filter((p) => p > 0 && p < 1);
  const last = varying.length - 1;
  let [lowest, highest] = [0, 0];
  if (last > 0) {
    highest = binaryCorrelationBounds(varying[0], varying[last])[1];
    lowest = Math.max(
      -1 / last,
      binaryCorrelationBounds(varying[0], varying[1])[0],
      binaryCorrelationBounds(varying[last - 1], varying[last])[0],
    );
  }
  const expected = sum(prevalence);
  const fraction = expected - Math.floor(expected);
  const largestPairs = sum(sorted.map((p, j) => 2 * (periods - 1 - j) * p));
  const constant = sorted[0] === sorted[periods - 1];
  return {
    lower: Math.max(
      intraclassAtCommon(prevalence, lowest),
      intraclassFromCountVariance(prevalence, fraction * (1 - fraction)),
    ),
    upper: constant ? 1 : intraclassAtCommon(prevalence, highest),
    upperAny: constant ? 1 : intraclassFromCountVariance(prevalence, largestPairs + expected - expected ** 2),
  };
}

/** The correlation between any two periods that gives this intraclass correlation. */
function commonCorrelation(prevalence: number[], intraclass: number): number {
  const atZero = intraclassAtCommon(prevalence, 0);
  const slope = intraclassAtCommon(prevalence, 1) - atZero;
  return slope > 0 ? (intraclass - atZero) / slope : 0;
}

export function exchangeableMoments(prevalence: number[], intraclass: number): ExposureMoments {
  const common = commonCorrelation(prevalence, intraclass);
  const sd = bernoulliVariances(prevalence).map(Math.sqrt);
  return { mean: prevalence, covariance: symmetric(sd.length, (j, k) => (j === k ? 1 : common) * sd[j] * sd[k]) };
}

export function checkPrevalence(prevalence: number[]): void {
  const average = mean(prevalence);
  if (average > 0 && average < 1) return;
  throw badInput("pe", `is ${shown(average)}, so exposure never varies; it must be above 0 and below 1.`);
}

function assumedMoments({ prevalence, correlation }: AssumedExposure): ExposureMoments {
  checkPrevalence(prevalence);
  // Two fixed groups, as in every trial, are always possible.
  if (correlation === 1 && prevalence.every((p) => p === prevalence[0]))
    return { mean: prevalence, covariance: zeros(prevalence.length ** 2).fill(prevalence[0] * (1 - prevalence[0])) };
  if (typeof correlation === "number") {
    const { lower, upper } = exposureBounds(prevalence);
    if (correlation < lower - SLACK || correlation > upper + SLACK) {
      const [from, to] = [Math.ceil(lower * 1e4 - SLACK) / 1e4, Math.floor(upper * 1e4 + SLACK) / 1e4];
      throw badInput(
        "rho_e",
        `is ${shown(correlation)}; with this r and pe it must be from ${from} to ${to}. See EXPOSUREBOUNDS.`,
      );
    }
    return exchangeableMoments(prevalence, correlation);
  }
  const size = prevalence.length;
  const matrix = checkedCorrelation("rho_e", correlation, size, "r + 1 visits");
  const variances = bernoulliVariances(prevalence);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < j; k++) {
      if (variances[j] * variances[k] === 0) continue;
      const [low, high] = binaryCorrelationBounds(prevalence[j], prevalence[k]);
      const value = matrix[j * size + k];
      if (value >= low - SLACK && value <= high + SLACK) continue;
      throw badInput(
        "rho_e",
        `has ${shown(value)} in row ${j + 1}, column ${k + 1}; with pe at those visits it must be from ${shown(low)} to ${shown(high)}.`,
      );
    }
  }
  if (!isSemidefinite(matrix, size)) throw notPositiveDefinite("rho_e");
  return { mean: prevalence, covariance: withVariances(matrix, variances) };
}

export function exposureMoments(exposure: Exposure): ExposureMoments {
  return exposure.kind === "pilot" ? complete(sampleMoments(exposure.people)) : assumedMoments(exposure);
}

/** The share exposed, if people fall into two groups whose exposure never changes. */
export function fixedGroupShare(exposure: Exposure): number | undefined {
  if (exposure.kind === "pilot") {
    const { isFixed, mean: shares } = complete(sampleMoments(exposure.people));
    return isFixed ? shares[0] : undefined;
  }
  const { prevalence, correlation } = exposure;
  const isOne = (value: number): boolean => value > 1 - SLACK;
  const fixed = typeof correlation === "number" ? isOne(correlation) : correlation.every((row) => row.every(isOne));
  return fixed && prevalence.every((p) => p === prevalence[0]) ? prevalence[0] : undefined;
}
