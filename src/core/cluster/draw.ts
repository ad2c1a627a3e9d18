import { InputError, shown } from "../errors";
import { dot, remembered, sum, zeros } from "../numerics/arrays";
import type { Cholesky } from "../numerics/cholesky";
import { betaBinomial } from "../numerics/counts";
import { type Flat, spectrumOf, symmetric } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { type Margin, countMargin, latentFactor } from "../simulation/copula";
import type { Steps } from "../steps";
import { clusterCovariance, meanCovariance, personCorrelation } from "./components";
import { factorMeans } from "./information";
import { periodsSinceSwitch } from "./mean-model";
import type { ClusterGroup, Trial } from "./trial";

export interface TrialTruth {
  trial: Trial;
  effect: number;
  /** Given for a binary outcome. */
  controlRisk?: number;
}

/** Writes the cell means of every cluster in turn, and returns the sum of squares within cells. */
export type TrialDraw = (random: RandomStream, means: Float64Array) => number;

const LARGEST_BINARY_CELL = 100_000;

/** The treatment's contribution to each cell. Effects by time since the switch are set so that the tested sum is `effect`. */
function cellEffects({ trial, effect }: TrialTruth, group: ClusterGroup): number[] {
  const weights = trial.mean.exposureWeights;
  if (!weights) return group.treatment.map((share) => share * effect);
  const total = sum(weights);
  return periodsSinceSwitch(group).map(
    (since, j) =>
      group.treatment[j] * effect * (Math.abs(total) > 1e-9 ? 1 / total : weights[since] / dot(weights, weights)),
  );
}

/**
 * The within-cell sum of squares as Σ weight × χ²(df). A cell of n people has n − 1 contrasts, and in a cohort each
 * is correlated over the periods that have it, so the weights are that correlation's eigenvalues.
 */
function* errorTerms({ components, groups }: Trial): Steps<{ weight: number; df: number }[]> {
  const error = (1 - components.icc) * components.variance;
  if (components.iac === 0)
    return [{ weight: error, df: sum(groups.map(({ count, sizes }) => count * (sum(sizes) - sizes.length))) }];
  const layers = new Map<string, { periods: number[]; df: number }>();
  for (const { count, periods, sizes } of groups) {
    let below = 1;
    for (const level of [...new Set(sizes)].sort((a, b) => a - b)) {
      const present = periods.filter((_, j) => sizes[j] >= level);
      remembered(layers, present.join(), () => ({ periods: present, df: 0 })).df += count * (level - below);
      below = level;
    }
  }
  const terms: { weight: number; df: number }[] = [];
  for (const { periods, df } of layers.values()) {
    const correlation = symmetric(periods.length, (j, k) => personCorrelation(components, periods[j] - periods[k]));
    terms.push(...spectrumOf(correlation, periods.length).values.map((value) => ({ weight: error * value, df })));
    yield;
  }
  return terms;
}

function* continuousDraw(truth: TrialTruth): Steps<TrialDraw> {
  const terms = yield* errorTerms(truth.trial);
  const groups: { count: number; lower: Flat; expected: number[] }[] = [];
  for (const group of truth.trial.groups) {
    groups.push({
      count: group.count,
      lower: factorMeans(meanCovariance(truth.trial.components, group)).lower,
      expected: cellEffects(truth, group),
    });
    yield;
  }
  const normals = zeros(truth.trial.design[0].length);
  return (random, means) => {
    let at = 0;
    for (const { count, lower, expected } of groups) {
      const size = expected.length;
      for (let cluster = 0; cluster < count; cluster++) {
        for (let j = 0; j < size; j++) {
          normals[j] = random.normal();
          let value = expected[j];
          for (let k = 0; k <= j; k++) value += lower[j * size + k] * normals[k];
          means[at++] = value;
        }
      }
    }
    let squares = 0;
    for (const { weight, df } of terms) squares += weight * random.chiSquare(df);
    return squares;
  };
}

/** Each cell's count is beta-binomial with exactly its risk and cluster variance; a normal copula links the periods. */
function* binaryDraw(truth: TrialTruth, controlRisk: number): Steps<TrialDraw> {
  const { components } = truth.trial;
  const known = new Map<string, Margin>();
  const groups: { group: ClusterGroup; margins: Margin[]; factor: Cholesky; normals: Float64Array }[] = [];
  for (const group of truth.trial.groups) {
    const { periods, treatment, sizes } = group;
    const cells = cellEffects(truth, group).map((effect, j) => {
      const risk = controlRisk + effect;
      const shared = clusterCovariance(components, 0, treatment[j], treatment[j]);
      if (!Number.isInteger(sizes[j]) || sizes[j] > LARGEST_BINARY_CELL) {
        throw new InputError(
          `size is ${shown(sizes[j])}; to simulate a binary outcome it must be a whole number up to 100,000.`,
        );
      }
      if (!(shared < risk * (1 - risk))) {
        throw new InputError(
          `icc and treatment_sd give clusters more variance than a risk of ${shown(risk)} (from p0 and effect) can have.`,
        );
      }
      const margin = remembered(known, `${sizes[j]} ${risk} ${shared}`, () =>
        countMargin(betaBinomial(sizes[j], risk, shared / (risk * (1 - risk)))),
      );
      return { margin, shared, sampling: (risk * (1 - risk) - shared) / sizes[j] };
    });
    const margins = cells.map(({ margin }) => margin);
    const factor = yield* latentFactor("icc, cac and iac", margins, (j, k) => {
      const lag = periods[j] - periods[k];
      const people = personCorrelation(components, lag) * Math.sqrt(cells[j].sampling * cells[k].sampling);
      const sds = Math.sqrt((cells[j].shared + cells[j].sampling) * (cells[k].shared + cells[k].sampling));
      return (clusterCovariance(components, lag, treatment[j], treatment[k]) + people) / sds;
    });
    groups.push({ group, margins, factor, normals: zeros(periods.length) });
  }
  return (random, means) => {
    let [at, squares] = [0, 0];
    for (const { group, margins, factor, normals } of groups) {
      for (let cluster = 0; cluster < group.count; cluster++) {
        factor.colour(random.fillNormal(normals));
        for (let j = 0; j < normals.length; j++) {
          const share = (means[at++] = margins[j].valueAt(normals[j]) / group.sizes[j]);
          squares += group.sizes[j] * share * (1 - share);
        }
      }
    }
    return squares;
  };
}

/** Draws cell means, not people, so the cost does not grow with cluster size. */
export function trialDraw(truth: TrialTruth): Steps<TrialDraw> {
  return truth.controlRisk === undefined ? continuousDraw(truth) : binaryDraw(truth, truth.controlRisk);
}
