import { MixedData } from "../../analyses/mixed/data";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import { sampleOf } from "../../analyses/mixed/sample";
import type { Structure } from "../../analyses/mixed/structure";
import { unstructured } from "../../analyses/mixed/structures/by-visit";
import { changesStructure } from "../../analyses/mixed/structures/changes";
import {
  type Damping,
  type TimeScales,
  autoregressiveStructure,
  dampedStructure,
  variogramStructure,
} from "../../analyses/mixed/structures/damped";
import {
  INDEPENDENT,
  type SlopeFactor,
  interceptStructure,
  slopeOnlyStructure,
  slopeStructure,
} from "../../analyses/mixed/structures/random-effects";
import { badInput } from "../../errors";
import { clamp, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, symmetric, times as product } from "../../numerics/flat-matrix";
import { type Steps, attempt } from "../../steps";
import type { CovarianceKind, ResponseCovariance } from "../study";
import { shown } from "../../words";

export const MOST_UNSTRUCTURED = 20;

/** What a covariance is fitted to. `shared` is needed for UN alone. */
export interface Setting {
  fitter: MixedFitter;
  scales: TimeScales;
  within: boolean;
  shared?: number[];
}

/** The covariance of the ordinary residuals, pair by pair, shrunk until it is possible. */
function pairwiseCovariance({ sample: { data, ordinary } }: MixedFitter, times: number[]): Flat {
  const size = times.length;
  const [totals, counts] = [zeros(size * size), zeros(size * size)];
  for (const { occasions, groups } of data.blocks) {
    const visits = occasions.visits ?? [...occasions.times.keys()];
    for (const { design, outcomes } of groups) {
      const fitted = product(design, ordinary.coefficients);
      for (const outcome of outcomes) {
        for (let j = 0; j < visits.length; j++) {
          for (let k = 0; k <= j; k++) {
            totals[visits[j] * size + visits[k]] += (outcome[j] - fitted[j]) * (outcome[k] - fitted[k]);
            counts[visits[j] * size + visits[k]]++;
          }
        }
      }
    }
  }
  const entry = (j: number, k: number): number => {
    if (counts[j * size + k] > 1 && (j > k || totals[j * size + k] > 0))
      return totals[j * size + k] / counts[j * size + k];
    const visits = j === k ? `time ${shown(times[j])}` : `both time ${shown(times[k])} and time ${shown(times[j])}`;
    throw badInput(
      "covariance",
      `UN cannot be estimated: too few people, or too little variation, at ${visits}. Choose another covariance.`,
    );
  };
  for (let kept = 1; ; kept *= 0.9) {
    const covariance = symmetric(size, (j, k) => (j === k ? 1 : kept) * entry(j, k));
    if (Cholesky.of(covariance, 1e-4).fullRank) return covariance;
  }
}

function unstructuredFor({ fitter, scales, shared = [], within }: Setting): Structure<Flat> {
  const size = shared.length;
  if (size > MOST_UNSTRUCTURED)
    throw badInput(
      "covariance",
      `UN takes up to ${MOST_UNSTRUCTURED} visits, but time has ${size}. Choose another covariance.`,
    );
  const observed = pairwiseCovariance(fitter, shared);
  if (within)
    return changesStructure(
      unstructured(
        symmetric(size, (j, k) => (k === 0 ? 0 : 1 + Number(j === k))),
        1,
      ),
    );
  const structure = unstructured(observed);
  const intercept = interceptStructure(scales.visits);
  const embed = (point: number[]): number[] =>
    structure.pointOf(symmetric(size, (j, k) => intercept.parameters(point) + Number(j === k)));
  return { ...structure, submodels: [{ structure: intercept, embed }] };
}

/** Where one step of DEX costs this much, a first search on a part of each person's visits saves most steps. */
const COSTLY = 2e8;
const FIRST_VISITS = 100;

/** The same data, with only the first visits of each person. */
function thinned(data: MixedData): MixedData {
  const thin = new MixedData(data.columns);
  data.blocks.forEach(({ occasions, groups }, block) => {
    const rows = [...occasions.times.keys()].slice(0, FIRST_VISITS);
    const kept = (values: Flat, width: number): Flat =>
      vectorOf(rows.length * width, (i) => values[rows[Math.floor(i / width)] * width + (i % width)]);
    groups.forEach(({ design, outcomes }, group) => {
      for (const outcome of outcomes) {
        thin.add(
          block,
          () => ({ ...occasions, times: rows.map((j) => occasions.times[j]) }),
          group,
          () => kept(design, data.columns),
          kept(outcome, 1),
        );
        thin.observations += rows.length;
      }
    });
  });
  return thin;
}

function* dampedFor({ fitter, scales }: Setting): Steps<Structure> {
  const structure = dampedStructure(scales);
  const { data, pieces } = fitter.sample;
  if (sum(pieces.map(({ rows }) => (rows > 1.5 * FIRST_VISITS ? rows ** 3 : 0))) < COSTLY) return structure;
  const rough = new MixedFitter(yield* sampleOf(thinned(data)), fitter.criterion);
  const fit = yield* attempt(() => rough.fit(structure));
  return fit instanceof Error ? structure : { ...structure, starts: [[fit.point]] };
}

/** Within people, a family is what is left of it when each person's level cancels. */
export function covarianceStructure(
  kind: Exclude<CovarianceKind, "UN">,
  scales: TimeScales,
  within: boolean,
): Structure {
  if (kind === "CS") return within ? INDEPENDENT : interceptStructure(scales.visits);
  if (kind === "RS")
    return within ? slopeOnlyStructure(scales.spread) : slopeStructure(scales.centre, scales.spread, scales.visits);
  if (within) return changesStructure(variogramStructure(scales.shortestGap, kind));
  return kind === "AR1" ? autoregressiveStructure(scales) : dampedStructure(scales);
}

/** Fits one family of covariances. */
export function* fitCovariance(kind: CovarianceKind, setting: Setting): Steps<MixedFit> {
  const { fitter, scales, within } = setting;
  if (kind === "UN") return yield* fitter.fit(unstructuredFor(setting));
  return yield* fitter.fit(
    kind === "DEX" && !within ? yield* dampedFor(setting) : covarianceStructure(kind, scales, within),
  );
}

function slopeResponse(
  { factor: [a, b, c] }: SlopeFactor,
  scale: number,
  { centre, spread }: TimeScales,
  origin: number,
): ResponseCovariance {
  const at = (origin - centre) / spread;
  // A ratio this small is a variance of zero that the search only neared.
  const zeroed = (ratio: number): number => (ratio > 1e-9 ? ratio : 0);
  const [level, slope] = [zeroed((a + b * at) ** 2 + (c * at) ** 2), zeroed(b * b + c * c)];
  return {
    kind: "RS",
    variance: scale * (1 + level),
    correlation: level / (1 + level),
    slopeVariance: (scale * slope) / spread ** 2,
    slopeCorrelation: level * slope > 0 ? clamp((a * b + at * slope) / Math.sqrt(level * slope), -1, 1) : 0,
  };
}

/** A fit between people as the planner takes it, with the variances of RS at time `origin`. */
export function responseOf(
  kind: CovarianceKind,
  { parameters, scale }: Pick<MixedFit, "parameters" | "scale">,
  scales: TimeScales,
  origin: number,
): ResponseCovariance {
  if (kind === "RS") return slopeResponse(parameters as SlopeFactor, scale, scales, origin);
  if (kind === "CS") {
    const ratio = parameters as number;
    return { kind, variance: scale * (1 + ratio), correlation: ratio / (1 + ratio) };
  }
  if (kind === "UN") {
    const table = parameters as Flat;
    const size = Math.sqrt(table.length);
    const diagonal = tabulate(size, (j) => table[j * size + j]);
    return {
      kind: "matrix",
      variances: diagonal.map((value) => scale * value),
      correlations: diagonal.map((one, j) =>
        diagonal.map((other, k) => (j === k ? 1 : table[j * size + k] / Math.sqrt(one * other))),
      ),
    };
  }
  const { near, theta } = parameters as Damping;
  const correlation = near ** (scales.shortestGap ** -theta);
  return { kind, variance: scale, correlation, damping: correlation > 0 || kind === "AR1" ? theta : 0 };
}
