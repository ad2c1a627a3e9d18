// A marginal model for a cluster trial's data, by generalised estimating equations.
import { EstimatingEquations } from "../../analyses/gee/equations";
import { predictorTolerance } from "../../analyses/gee/fit";
import { GEE_VARIANCES, geeCovariances } from "../../analyses/gee/sandwich";
import { solveEquations } from "../../analyses/gee/solve";
import type { Interval } from "../../analyses/intervals/interval";
import { LOG_SCALE, type Scale, fisherScale, jackknifeIntervals, plainScale } from "../../analyses/intervals/jackknife";
import { badInput } from "../../errors";
import { dot, mean, sum, vectorOf } from "../../numerics/arrays";
import { times } from "../../numerics/flat-matrix";
import { GAUSSIAN } from "../../outcomes/distributions";
import { MeanCursor, inverseLink, linkFunction } from "../../outcomes/links";
import type { Steps } from "../../steps";
import type { LinkedModel } from "./conditional-fit";
import { type LinkedDesign, controlMean, linkedDesign } from "./linked-design";
import { MarginalEquations, type Moments, plannedCorrelations } from "./marginal-equations";
import type { TrialRows } from "./summaries";

export interface MarginalFit {
  design: LinkedDesign;
  equations: MarginalEquations;
  coefficients: Float64Array;
  /** The risk, rate or mean under control. With person-time, this and the next two are for one unit of it. */
  control: number;
  dispersion: number;
  moments: Moments;
}

/** A period in which nobody has the event has no finite level, and the equations would never settle. */
function checkPeriodsVary({ period, outcome }: TrialRows, { distribution, mean: { time } }: LinkedModel): void {
  if (!distribution.counting || time !== "categorical") return;
  for (const end of distribution.hasFixedVariance ? [0, 1] : [0]) {
    const varied = new Set(period.codes.filter((_, row) => outcome[row] !== end));
    const flat = period.codes.find((code) => !varied.has(code));
    if (flat === undefined) continue;
    throw badInput(
      "period",
      `"${period.labels[flat]}" has ${end === 0 ? "no events" : "nobody without the event"}, so a marginal model cannot fit its level.`,
      "Join it to the next period, or set time to linear.",
    );
  }
}

/** The part of a count's variance that people share grows with their time at risk, while their own part does not. */
function perUnitTime(dispersion: number, moments: Moments, time: number): Pick<MarginalFit, "dispersion" | "moments"> {
  const { within, between, own } = moments;
  const share = 1 - Math.max(within, own, 0) * (1 - 1 / time);
  const [scale, lag] = [1 / (time * share), moments.lag];
  return {
    dispersion: dispersion * share,
    moments: { within: scale * within, between: scale * between, own: scale * own, lag },
  };
}

export function* marginalFit(rows: TrialRows, model: LinkedModel): Steps<MarginalFit> {
  checkPeriodsVary(rows, model);
  const design = yield* linkedDesign(rows, model);
  const { clusters, matrix, columns, periods } = design;
  const [order, starts] = [clusters.flat(), [0]];
  for (const { length } of clusters) starts.push(starts[starts.length - 1] + length);
  const sorted = (values: ArrayLike<number>): Float64Array => vectorOf(order.length, (i) => values[order[i]]);
  const data = {
    columns,
    design: matrix,
    outcome: sorted(rows.outcome),
    starts,
    positions: sorted(rows.period.codes),
    trials: rows.trials && sorted(rows.trials),
    offsets: rows.personTime && sorted(rows.personTime).map(Math.log),
  };
  const independent = new EstimatingEquations(data, new MeanCursor(model), "independence");
  const time = rows.personTime ? mean(rows.personTime) : 1;
  // The columns that make a constant: one for each period, or else the first.
  const levels = model.mean.time === "categorical" ? periods.length : 1;
  const level = linkFunction(model.link, mean(data.outcome) / time);
  const within = (digits: number): number => predictorTolerance(model.link, data.outcome, digits);
  const rough = yield* solveEquations(
    independent,
    vectorOf(columns, (c) => (c < levels ? level : 0)),
    columns,
    within(2),
  );
  const people = rows.subject && Int32Array.from(sorted(rows.subject.codes));
  const equations = new MarginalEquations(independent, model.working as "exchangeable" | "nested" | "decay", people);
  const coefficients = yield* solveEquations(equations, rough, columns, within(8));
  const control = controlMean(design, coefficients, model.link);
  return { design, equations, coefficients, control, ...perUnitTime(equations.dispersion, equations.moments, time) };
}

/** The effect, with its standard errors in the order of GEE_VARIANCES. */
export function* marginalEffect({
  design: { contrast },
  equations,
  coefficients,
}: MarginalFit): Steps<{ estimate: number; standardErrors: number[]; restsOnOneCluster: boolean }> {
  const { covariances, restsOnOneCluster } = yield* geeCovariances(equations, GEE_VARIANCES);
  return {
    estimate: dot(contrast, coefficients),
    standardErrors: covariances.map((covariance) => Math.sqrt(dot(contrast, times(covariance, contrast)))),
    restsOnOneCluster: contrast.some((weight, a) => weight !== 0 && restsOnOneCluster[a]),
  };
}

/** By the jackknife, which needs the correlations before they are held within their ranges. */
export function* marginalIntervals(
  rows: TrialRows,
  model: LinkedModel,
  fit: MarginalFit,
  tail: number,
): Steps<Interval[]> {
  const { distribution, working } = model;
  const name = distribution.mean.input;
  function* estimator(some: TrialRows): Steps<Record<string, number>> {
    const { control, dispersion, moments } = yield* marginalFit(some, model);
    const { within, between, own } = moments;
    return {
      [name]: control,
      sd: Math.sqrt(dispersion),
      sigma2: dispersion,
      icc: within,
      cac: between / within,
      iac: (own - between) / (1 - within),
    };
  }
  const cells = fit.design.clusters.map((own) => new Set(own.map((row) => rows.period.codes[row])).size);
  const people = sum(rows.trials ?? rows.personTime ?? [rows.outcome.length]);
  const [natural] = distribution.links;
  const scales: Record<string, Scale> = {
    ...(!distribution.hasFixedVariance && { [distribution === GAUSSIAN ? "sd" : "sigma2"]: LOG_SCALE }),
    icc: fisherScale(people / (working === "exchangeable" ? cells.length : sum(cells)), 0),
    ...(working !== "exchangeable" && {
      cac: { to: Number, from: (ratio) => plainScale([0, 1]).from(ratio) ** (1 / fit.moments.lag) },
    }),
    ...(rows.subject && { iac: plainScale([0, 1]) }),
    ...(distribution !== GAUSSIAN && {
      [name]: { to: (value) => linkFunction(natural, value), from: (value) => inverseLink(natural, value) },
    }),
  };
  const intervals = yield* jackknifeIntervals(rows, estimator, scales, { unit: "cluster", tail });
  const planned: Record<string, number | undefined> = plannedCorrelations(fit.moments);
  // If the clusters may not differ at all, nothing is known of how their differences last.
  const mayBeAlike = intervals.some((own) => own.name === "icc" && own.lower === 0);
  return intervals.map((own) => ({
    ...own,
    estimate: planned[own.name] ?? own.estimate,
    ...(own.name === "cac" && mayBeAlike && { lower: 0, upper: 1 }),
  }));
}
