import type { ResponseCovariance } from "../../../core/longitudinal/study";
import { brief, figure, percentage, spelt, spread } from "../../answers/words";

/** A length of time. */
export function lasting(length: number, unit: string | undefined): string {
  return unit
    ? `${brief(length)} ${unit}${length === 1 ? "" : "s"}`
    : `${brief(length)} unit${length === 1 ? "" : "s"} of time`;
}

/** `gap` is the time between the first two visits. */
export function covarianceWords(response: ResponseCovariance, gap: number, unit: string | undefined, outcomeUnit?: string): string[] {
  if (response.kind === "matrix")
    return [
      spread(response.variances),
      `an unstructured correlation between visits, ${spelt(response.correlations, 3)}`,
    ];
  const [sd, rho] = [spread([response.variance]).replace(/ \(|$/, (end) => `${outcomeUnit ? ` ${outcomeUnit}` : ""}${end}`), brief(response.correlation)];
  if (response.kind === "CS") return [sd, `a correlation of ${rho} between any two measurements of one participant`];
  if (response.kind === "RS") {
    const { slopeVariance, slopeCorrelation } = response;
    return [
      `${sd} at time 0, with ${percentage(response.correlation)} of that variance between participants`,
      `random slopes with ${spread([slopeVariance]).replace(/ \(|$/, (end) => ` per ${unit ?? "unit of time"}${end}`)}, ${slopeCorrelation === 0 ? "uncorrelated" : `correlated ${brief(slopeCorrelation)}`} with the intercepts`,
    ];
  }
  const kind =
    response.kind === "AR1"
      ? "a first-order autoregressive correlation"
      : `a damped exponential correlation (damping ${brief(response.damping)})`;
  const atGap =
    gap === 1 ? "" : ` (${figure(response.correlation ** (gap ** response.damping), 2)} at ${lasting(gap, unit)})`;
  return [sd, `${kind} of ${rho} between measurements ${lasting(1, unit)} apart${atGap}`];
}
