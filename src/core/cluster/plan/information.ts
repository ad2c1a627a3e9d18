import type { ClusterRatios } from "../../analyses/mixed/structures/cluster";
import { InputError, badInput } from "../../errors";
import { dot, remembered, sum, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, addOuter, symmetric } from "../../numerics/flat-matrix";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { personVariance } from "../components";
import { CellLikelihood } from "../fit/fast/cell-likelihood";
import { cellCovariance } from "../linked";
import { FixedEffects, addCongruence, notEstimable, weightedRow } from "../mean-model";
import { averagedOverSizes } from "../sizes";
import type { ClusterGroup, Trial } from "../trial";
import { grouped } from "../../words";

/** About a minute of arithmetic. */
const MOST_WORK = 2e10;
/** The filter is used from this many cells on, and while a cluster's variance is at most this many times its mean's error. */
const [FEWEST_FILTERED, BEST_CONDITIONED] = [200, 1e4];
const CELLS_AT_ONCE = 10_000;

export interface TrialInformation {
  effects: FixedEffects;
  factor: Cholesky;
  /** The variance of the estimated effect. */
  variance: number;
}

export function factorMeans(covariance: Flat): Cholesky {
  const factor = Cholesky.of(covariance);
  if (factor.fullRank) return factor;
  throw new InputError(
    "icc, iac and size make a cluster's period means too nearly identical to calculate with. Lower one of them.",
    { input: "icc" },
  );
}

/** For work that factorises the covariance of each. */
export function checkKindsOfCluster(groups: ClusterGroup[]): void {
  if (sum(groups.map(({ periods }) => periods.length ** 3)) > MOST_WORK) {
    throw badInput(
      "size",
      `gives ${grouped(groups.length)} kinds of cluster over many periods, which would take minutes. Round the sizes to fewer distinct values.`,
    );
  }
}

/** Inverts each group's covariance, unless it is the one just inverted, as in most designs it is. */
function precisionFinder(trial: Trial, groups: ClusterGroup[]): (group: ClusterGroup) => Flat {
  const same = (a: number[], b: number[]): boolean => a.length === b.length && a.every((value, j) => value === b[j]);
  const sharesCovariance = (a: ClusterGroup | undefined, b: ClusterGroup): boolean =>
    !!a &&
    same(a.periods, b.periods) &&
    same(a.sizes, b.sizes) &&
    ((trial.components.treatmentSd === 0 && !trial.components.treated && trial.model === "linear") ||
      same(a.treatment, b.treatment));
  checkKindsOfCluster(groups);
  let last: { group: ClusterGroup; weights: Flat } | undefined;
  return (group) => {
    if (!last || !sharesCovariance(last.group, group)) {
      last = { group, weights: factorMeans(cellCovariance(trial, group)).inverse() };
    }
    return last.weights;
  };
}

function* byInverses(trial: Trial, groups: ClusterGroup[], effects: FixedEffects): Steps<Flat> {
  const size = effects.count;
  const information = zeros(size * size);
  const precisionOf = precisionFinder(trial, groups);
  const workOf = ({ periods: { length } }: ClusterGroup): number => length * length * (length / 2 + 20);
  const meter = new Meter(sum(groups.map(workOf)));
  for (const group of groups) {
    addCongruence(information, size, effects.rows(group), precisionOf(group), group.count);
    if (meter.isDue(workOf(group))) yield meter.share;
  }
  return information;
}

/** The variances over a person's, if the trial has the form that the filter takes and is large enough to gain by it. */
function filterRatios({ components, mean, model }: Trial, groups: ClusterGroup[]): ClusterRatios | undefined {
  const { icc, cac, correlation, iac, treatmentSd, treatmentCorrelation } = components;
  if (
    model !== "linear" ||
    components.treated ||
    iac !== 0 ||
    treatmentCorrelation !== 0 ||
    mean.time !== "categorical" ||
    mean.exposureWeights
  )
    return undefined;
  const [shared, treatment] = [icc * components.variance, treatmentSd ** 2].map(
    (part) => part / personVariance(components),
  );
  let cells = 0;
  for (const { sizes } of groups) {
    if (!(sum(sizes) * (shared + treatment) < BEST_CONDITIONED)) return undefined;
    cells += sizes.length;
  }
  if (cells < FEWEST_FILTERED) return undefined;
  return correlation === "nested"
    ? { cluster: shared * cac, period: shared * (1 - cac), decay: 1, treatment, person: 0 }
    : { cluster: shared, period: 0, decay: cac, treatment, person: 0 };
}

function* byFilter(
  { design, components }: Trial,
  groups: ClusterGroup[],
  size: number,
  ratios: ClusterRatios,
): Steps<Flat> {
  const [periods, width] = [design[0].length, size + 1];
  const [total, products] = [zeros(width * width), zeros(width * width)];
  const batch = Math.ceil(CELLS_AT_ONCE / periods);
  for (let from = 0; from < groups.length; from += batch) {
    if (groups.length > batch) yield from / groups.length;
    new CellLikelihood(groups.slice(from, from + batch), periods, size - periods).weigh(ratios, products);
    for (let i = 0; i < total.length; i++) total[i] += products[i];
  }
  const error = personVariance(components);
  return symmetric(size, (a, b) => total[a * width + b] / error);
}

/** Σ X′V⁻¹X over clusters, computed once for each group. */
export function* trialInformation(trial: Trial): Steps<TrialInformation> {
  const effects = new FixedEffects(trial.mean, trial.design[0].length, trial.groups);
  const groups = averagedOverSizes(trial);
  const ratios = filterRatios(trial, groups);
  const information = yield* ratios
    ? byFilter(trial, groups, effects.count, ratios)
    : byInverses(trial, groups, effects);
  const factor = Cholesky.of(information, INFORMATION_TOLERANCE);
  const variance = factor.inverseForm(effects.contrast);
  if (variance === undefined) throw notEstimable("design", trial.groups, trial.mean);
  return { effects, factor, variance };
}

/** z′(I − Σ vv′)⁻z: the variance left when information Σ vv′ is taken from the identity, on the smaller side. */
function varianceWithout(removed: Float64Array[], z: Float64Array): number | undefined {
  const size = Math.min(removed.length, z.length);
  const form = (matrix: Flat, vector: ArrayLike<number>): number | undefined =>
    Cholesky.of(matrix, 1e-8, zeros(size).fill(1)).inverseForm(vector);
  if (removed.length > z.length) {
    const left = symmetric(size, (j, k) => Number(j === k));
    for (const vector of removed) addOuter(left, vector, -1);
    return form(left, z);
  }
  // Woodbury's identity. An overlap that is only rounding error must not make a spare cell look essential.
  const overlap = removed
    .map((vector) => dot(vector, z) / Math.sqrt(dot(z, z)))
    .map((value) => (Math.abs(value) < 1e-8 ? 0 : value));
  const extra = form(
    symmetric(size, (j, k) => Number(j === k) - dot(removed[j], removed[k])),
    overlap,
  );
  return extra === undefined ? undefined : dot(z, z) * (1 + extra);
}

/**
 * For each cell of the design, the variance without it over the variance with it (Kasza and Forbes's information
 * content): null where unobserved, Infinity where the effect cannot be estimated without it.
 */
export function* cellInformation(trial: Trial): Steps<(number | null)[][]> {
  const { effects, factor, variance } = yield* trialInformation(trial);
  const z = factor.whiten(effects.contrast);
  const groups = averagedOverSizes(trial);
  const precisionOf = precisionFinder(trial, groups);
  const ratios: (number | null)[][] = [];
  for (const [sequence, cells] of trial.design.entries()) {
    const removed = new Map<number, Float64Array[]>();
    for (const group of groups.filter((candidate) => candidate.sequence === sequence)) {
      const rows = effects.rows(group);
      const weights = precisionOf(group);
      group.periods.forEach((period, j) => {
        // Deleting observation j takes W's rank-one part ww′ / Wⱼⱼ from it.
        const scale = Math.sqrt(group.count / weights[j * rows.length + j]);
        const vector = factor.whiten(weightedRow(rows, weights, j, zeros(effects.count)));
        remembered(removed, period, () => []).push(vector.map((value) => value * scale));
      });
      yield;
    }
    const row: (number | null)[] = [];
    for (let period = 0; period < cells.length; period++) {
      const vectors = removed.get(period);
      row.push(vectors ? (varianceWithout(vectors, z) ?? Infinity) / variance : null);
      yield (sequence + (period + 1) / cells.length) / trial.design.length;
    }
    ratios.push(row);
  }
  return ratios;
}
