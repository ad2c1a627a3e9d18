import { badInput } from "../errors";
import { repeated, tabulate, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import {
  checkCommonCorrelation,
  checkedCorrelation,
  notPositiveDefinite,
  withVariances,
} from "../numerics/correlation-matrix";
import { type Flat, symmetric } from "../numerics/flat-matrix";
import { checkOnePerVisit } from "./schedule";
import type { CovarianceKind, ResponseCovariance } from "./study";
import { shown } from "../words";

/** The slope variance with this reliability over `visits` evenly spaced visits after baseline (section 4.1). */
export function slopeVarianceFromReliability(
  reliability: number,
  errorVariance: number,
  visits: number,
  spacing: number,
): number {
  const slopeError = (12 * errorVariance) / (spacing ** 2 * visits * (visits + 1) * (visits + 2));
  return (slopeError * reliability) / (1 - reliability);
}

/** A matrix whose entries depend on the gap between two times. On an even schedule each diagonal needs only one. */
function byGap(times: number[], diagonal: number, entry: (gap: number) => number, out: Flat): Flat {
  const size = times.length;
  for (let lag = 0; lag < size; lag++) {
    let gap = 0;
    let value = diagonal;
    for (let j = lag; j < size; j++) {
      const next = times[j] - times[j - lag];
      if (Math.abs(next - gap) > 1e-14 * next) value = entry((gap = next));
      out[j * size + j - lag] = out[(j - lag) * size + j] = value;
    }
  }
  return out;
}

/** The covariance of one person's responses, who enters the study at time `entry`. */
export function responseCovariance(response: ResponseCovariance, times: number[], entry: number = 0): Flat {
  const size = times.length;
  if (response.kind === "matrix") {
    const { variances, correlations } = response;
    if (variances.length > 1) checkOnePerVisit("sigma2", variances, times, "one or ");
    const correlation = checkedCorrelation("rho", correlations, size, "r + 1 visits");
    return withVariances(correlation, variances.length > 1 ? variances : repeated(size, variances[0]));
  }
  const { variance, correlation: rho } = response;
  if (response.kind === "CS") {
    checkCommonCorrelation(rho, size, "visits");
    return symmetric(size, (j, k) => (j === k ? variance : variance * rho));
  }
  const wholeSteps = response.kind === "AR1" && times.every((time) => Number.isInteger(time - times[0]));
  if (rho < 0 && !wholeSteps) {
    throw badInput("rho", `is ${shown(rho)}; with ${response.kind} at these times it must be at least 0 and below 1.`);
  }
  if (response.kind === "RS") {
    const { slopeVariance, slopeCorrelation } = response;
    const cross = slopeCorrelation * Math.sqrt(rho * variance * slopeVariance);
    return symmetric(size, (j, k) => {
      const [s, t] = [entry + times[j], entry + times[k]];
      return (j === k ? variance : rho * variance) + cross * (s + t) + slopeVariance * s * t;
    });
  }
  return byGap(times, variance, (gap) => variance * rho ** (gap ** response.damping), zeros(size * size));
}

export function factorResponse(covariance: Flat, response: ResponseCovariance): Cholesky {
  const factor = Cholesky.of(covariance);
  if (factor.fullRank) return factor;
  if (response.kind === "matrix") throw notPositiveDefinite("rho");
  throw badInput(
    "rho",
    `is ${shown(response.correlation, 15)}, and with these visit times and ${response.kind} inputs the responses are too nearly identical to calculate with. Lower rho, or check the unit of time.`,
  );
}

/** The covariance itself, and then the other directions in which a fit of this kind can move it. */
export function covarianceSlopes(
  kind: CovarianceKind,
  response: ResponseCovariance,
  times: number[],
  covariance: Flat,
): Flat[] {
  const size = times.length;
  const damping = "damping" in response ? response.damping : 1;
  const fading = (j: number, k: number): number =>
    j === k ? 0 : covariance[j * size + k] * (times[j] - times[k]) ** damping;
  const directions: Record<CovarianceKind, () => ((j: number, k: number) => number)[]> = {
    CS: () => [() => 1],
    AR1: () => [fading],
    DEX: () => [fading, (j, k) => (j === k ? 0 : fading(j, k) * Math.log(times[j] - times[k]))],
    RS: () => [() => 1, (j, k) => times[j] + times[k], (j, k) => times[j] * times[k]],
    UN: () =>
      times
        .flatMap((_, row) => tabulate(row + 1, (column) => (j: number, k: number) => Number(j === row && k === column)))
        .slice(1),
  };
  return [covariance, ...directions[kind]().map((entry) => symmetric(size, entry))];
}
