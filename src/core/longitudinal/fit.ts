import { type DataRows, centred, checkCovariatesDistinct, checkSeveralClusters } from "../data-rows";
import { type ExplainedError, InputError, shown } from "../errors";
import { LIMITS } from "../limits";
import { MixedData } from "../mixed/data";
import { type MixedFit, fitMixed } from "../mixed/fit";
import { type Criterion, leastSquares } from "../mixed/likelihood";
import { clusterStructure, dampedStructure, slopeStructure } from "../mixed/structures";
import { clamp, dot, extent, indicesByCode, mean, repeated, vectorOf, zeros } from "../numerics/arrays";
import { type Steps, attempt } from "../steps";
import type { CovarianceKind, ResponseCovariance } from "./study";

const MOST_VISITS = LIMITS.visits + 1;

export interface LongitudinalRows extends DataRows {
  time: Float64Array;
}

/** The scales of time that the searches start from. */
export interface TimeScales {
  centre: number;
  spread: number;
  shortestGap: number;
  typicalGap: number;
  visits: number;
}

export type FittedResponse = Exclude<ResponseCovariance, { kind: "matrix" }>;

export interface CovarianceFit {
  response: FittedResponse;
  logLikelihood: number;
  aic: number;
}

export function timeScales(times: Float64Array, gaps: number[], people: number): TimeScales {
  const deviations = centred(times);
  return {
    centre: mean(times),
    spread: Math.sqrt(dot(deviations, deviations) / times.length),
    shortestGap: extent(gaps)[0],
    typicalGap: mean(gaps),
    visits: times.length / people,
  };
}

export function* fitCovariance(
  data: MixedData,
  kind: CovarianceKind,
  scales: TimeScales,
  criterion: Criterion,
): Steps<{ fit: MixedFit; response: FittedResponse }> {
  if (kind === "CS") {
    const fit = yield* fitMixed(data, clusterStructure("exchangeable", 1, scales.visits), criterion);
    const { cluster } = fit.parameters;
    return { fit, response: { kind, variance: fit.scale * (1 + cluster), correlation: cluster / (1 + cluster) } };
  }
  if (kind === "RS") {
    const fit = yield* fitMixed(data, slopeStructure(scales.centre, scales.spread), criterion);
    const { intercept, cross, slope } = fit.parameters;
    // Planning takes the intercept at time 0; a ratio this small is a variance of zero that the search only neared.
    const zeroed = (ratio: number, unit: number): number => (ratio * unit > 1e-9 ? ratio : 0);
    const atZero = zeroed(intercept - 2 * scales.centre * cross + scales.centre ** 2 * slope, 1);
    const slopeRatio = zeroed(slope, scales.spread ** 2);
    const slopeCorrelation =
      atZero * slopeRatio > 0 ? clamp((cross - scales.centre * slope) / Math.sqrt(atZero * slope), -1, 1) : 0;
    return {
      fit,
      response: {
        kind,
        variance: fit.scale * (1 + atZero),
        correlation: atZero / (1 + atZero),
        slopeVariance: fit.scale * slopeRatio,
        slopeCorrelation,
      },
    };
  }
  const fit = yield* fitMixed(
    data,
    dampedStructure(scales.shortestGap, scales.typicalGap, kind === "AR1" ? 1 : undefined),
    criterion,
  );
  const { rho, theta } = fit.parameters;
  return {
    fit,
    response: { kind, variance: fit.scale, correlation: rho, damping: rho > 0 || kind === "AR1" ? theta : 0 },
  };
}

function* arrange(rows: LongitudinalRows): Steps<{ data: MixedData; scales: TimeScales; distinctGaps: boolean }> {
  const { time, cluster, sourceRows } = rows;
  const outcome = centred(rows.outcome);
  const columns = [centred(time), ...rows.covariates.map(({ values }) => centred(values))];
  const data = new MixedData(columns.length + 1);
  const gaps: number[] = [];
  let most = 0;
  for (const visits of indicesByCode(cluster.codes, cluster.labels.length)) {
    visits.sort((a, b) => time[a] - time[b]);
    const times = visits.map((row) => time[row]);
    for (let j = 1; j < times.length; j++) {
      gaps.push(times[j] - times[j - 1]);
      if (times[j] > times[j - 1]) continue;
      const subject = cluster.labels[cluster.codes[visits[j]]];
      throw new InputError(
        `subject "${subject}" has time ${shown(times[j])} twice, in rows ${sourceRows[visits[j - 1]]} and ${sourceRows[visits[j]]}; each visit needs one row.`,
      );
    }
    if (times.length > MOST_VISITS)
      throw new InputError(
        `subject "${cluster.labels[cluster.codes[visits[0]]]}" has ${times.length} visits; the limit is ${MOST_VISITS} (r = ${MOST_VISITS - 1}).`,
      );
    most = Math.max(most, times.length);
    data.add(
      times.join(),
      () => ({ times, treatment: repeated(times.length, 0), sizes: repeated(times.length, 1) }),
      rows.covariates.length > 0 ? undefined : 0,
      () => {
        const design = zeros(times.length * data.columns).fill(1);
        visits.forEach((row, j) => columns.forEach((column, c) => (design[j * data.columns + c + 1] = column[row])));
        return design;
      },
      vectorOf(times.length, (j) => outcome[visits[j]]),
    );
    if (data.clusters % 256 === 0) yield;
  }
  if (gaps.length === 0)
    throw new InputError("Each subject has one row, so there is no correlation to estimate. Check subject.");
  const [shortest, longest] = extent(gaps);
  return {
    data,
    scales: timeScales(time, gaps, data.clusters),
    distinctGaps: most > 2 || longest > shortest * (1 + 1e-9),
  };
}

/** Fits each covariance with a mean that is linear in time and the covariates. One that fails gives its reason. */
export function* compareCovariances(
  rows: LongitudinalRows,
  kinds: readonly CovarianceKind[],
  criterion: Criterion,
): Steps<(CovarianceFit | ExplainedError)[]> {
  checkSeveralClusters(rows.cluster, "subject");
  const { data, scales, distinctGaps } = yield* arrange(rows);
  checkCovariatesDistinct((yield* leastSquares(data)).information, 2, rows.covariates, "time");
  function* fitOne(kind: CovarianceKind): Steps<CovarianceFit> {
    if (!distinctGaps && (kind === "DEX" || kind === "RS"))
      throw new InputError(`covariance ${kind} needs three visits, or two whose gap varies.`);
    const { fit, response } = yield* fitCovariance(data, kind, scales, criterion);
    return {
      response,
      logLikelihood: -fit.deviance / 2,
      aic: fit.deviance + 2 * (data.columns + fit.point.length + 1),
    };
  }
  const fits: (CovarianceFit | ExplainedError)[] = [];
  for (const kind of kinds) fits.push(yield* attempt(() => fitOne(kind)));
  return fits;
}
