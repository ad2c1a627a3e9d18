// One cluster's cells, for outcomes that are counted.
import { badInput, grouped, shown } from "../../errors";
import { countsWithMean } from "../../gee/draw";
import { sum, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { betaBinomial } from "../../numerics/counts";
import { symmetric } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import { Outcome } from "../../outcomes/families";
import { type Margin, countMargin, latentFactor } from "../../simulation/copula";
import { checkSimulatedRows } from "../../simulation/runs";
import { type Steps, rememberedSteps } from "../../steps";
import { clusterCovariance, personCorrelation } from "../components";
import { cellsOf } from "../linked";
import { cellEffects } from "../mean-model";
import type { ClusterGroup, Components, LinkedOutcome, Trial } from "../trial";

/** Writes one cluster's cell means from `at`. Returns the sum of squares within its cells, where the means settle that. */
export type ClusterDraw = (random: RandomStream, means: Float64Array, at: number) => number;

const LARGEST_BINARY_CELL = 100_000;

/** Sizes that vary are rounded as they are drawn. */
function checkBinarySizes({ groups, sizeVariation }: Trial, largest: number): void {
  const size = groups
    .flatMap(({ sizes }) => sizes)
    .find((own) => own > largest || !(sizeVariation || Number.isInteger(own)));
  if (size !== undefined)
    throw badInput(
      "size",
      `is ${shown(size)}; to simulate a binary outcome it must be a whole number up to ${grouped(largest)}.`,
    );
}

/** The distribution of a cell's total, and the parts of its mean's variance that are the cluster's and its people's. */
interface CellTotal {
  margin: Margin;
  shared: number;
  sampling: number;
}

function binaryTotals(trial: Trial): (size: number, risk: number, rho: number) => Steps<Margin> {
  checkBinarySizes(trial, LARGEST_BINARY_CELL);
  const known = new Map<string, Margin>();
  return (size, risk, rho) =>
    rememberedSteps(known, `${size} ${risk} ${rho}`, () => countMargin(betaBinomial(size, risk, rho)));
}

function countTotals(dispersion: number): (size: number, rate: number, rho: number) => Steps<Margin> {
  const known = new Map<string, Margin>();
  return (size, rate, rho) =>
    rememberedSteps(known, `${size} ${rate}`, () => countsWithMean(size * rate, dispersion * (1 + (size - 1) * rho)));
}

/** A normal copula links the periods. */
function* linkedTotals(
  components: Components,
  { periods, treatment, sizes }: ClusterGroup,
  cells: CellTotal[],
): Steps<ClusterDraw> {
  const margins = cells.map(({ margin }) => margin);
  const factor = yield* latentFactor("icc, cac and iac", margins, (j, k) => {
    const lag = periods[j] - periods[k];
    const people = personCorrelation(components, lag) * Math.sqrt(cells[j].sampling * cells[k].sampling);
    const sds = Math.sqrt((cells[j].shared + cells[j].sampling) * (cells[k].shared + cells[k].sampling));
    return (clusterCovariance(components, lag, treatment[j], treatment[k]) + people) / sds;
  });
  const normals = zeros(periods.length);
  return (random, means, at) => {
    let squares = 0;
    factor.colour(random.fillNormal(normals));
    for (let j = 0; j < normals.length; j++) {
      const share = (means[at + j] = margins[j].valueAt(normals[j]) / sizes[j]);
      squares += sizes[j] * share * (1 - share);
    }
    return squares;
  };
}

/** Each cell's count is beta-binomial, with exactly its risk and cluster variance. */
export function riskDifferenceDraws(
  trial: Trial,
  effect: number,
  controlRisk: number,
): (group: ClusterGroup) => Steps<ClusterDraw> {
  const [{ components, mean }, totalOf] = [trial, binaryTotals(trial)];
  return function* (group: ClusterGroup): Steps<ClusterDraw> {
    const cells: CellTotal[] = [];
    for (const [j, own] of cellEffects(mean, effect, group).entries()) {
      const [risk, share, size] = [controlRisk + own, group.treatment[j], group.sizes[j]];
      const [shared, variance] = [clusterCovariance(components, 0, share, share), risk * (1 - risk)];
      if (!(shared < variance)) {
        throw badInput(
          "icc",
          `and treatment_sd give clusters more variance than a risk of ${shown(risk)} (from p0 and effect) can have.`,
        );
      }
      cells.push({
        margin: yield* totalOf(size, risk, shared / variance),
        shared,
        sampling: (variance - shared) / size,
      });
    }
    return yield* linkedTotals(components, group, cells);
  };
}

function checkDispersion({ dispersion }: LinkedOutcome): void {
  if (dispersion < 1 || dispersion > 1000)
    throw badInput("sigma2", `is ${shown(dispersion)}; to simulate counts it must be from 1 to 1,000.`);
}

/** Totals are beta-binomial or negative binomial, with exactly the marginal model's means and covariances. */
export function marginalDraws(trial: Trial, outcome: LinkedOutcome): (group: ClusterGroup) => Steps<ClusterDraw> {
  checkDispersion(outcome);
  const { components, mean: model } = trial;
  const { icc, variance } = components;
  const totalOf = outcome.family === "binomial" ? binaryTotals(trial) : countTotals(variance);
  return function* (group: ClusterGroup): Steps<ClusterDraw> {
    const cells: CellTotal[] = [];
    for (const [j, { mean }] of cellsOf(outcome, model, group).entries()) {
      const margin = yield* totalOf(group.sizes[j], mean, icc);
      cells.push({ margin, shared: icc * variance, sampling: ((1 - icc) * variance) / group.sizes[j] });
    }
    return yield* linkedTotals(components, group, cells);
  };
}

/** Random effects are normal on the link scale. People are drawn one by one only if they have effects of their own. */
export function* conditionalDraw(trial: Trial, outcome: LinkedOutcome, group: ClusterGroup): Steps<ClusterDraw> {
  const { components, mean, groups } = trial;
  const { periods, treatment, sizes } = group;
  const { family, link, dispersion } = outcome;
  const personVariance = (1 - components.icc) * components.variance;
  checkDispersion(outcome);
  if (family === "binomial") checkBinarySizes(trial, 1e7);
  if (personVariance > 0)
    checkSimulatedRows(
      "With subject_sd, clusters × periods × size",
      sum(groups.map((own) => own.count * sum(own.sizes))),
    );
  const factorOf = (entry: (lag: number, j: number, k: number) => number): Cholesky =>
    Cholesky.of(
      symmetric(periods.length, (j, k) => entry(periods[j] - periods[k], j, k)),
      1e-9,
    );
  const cluster = factorOf((lag, j, k) => clusterCovariance(components, lag, treatment[j], treatment[k]));
  const person = factorOf((lag) => personVariance * personCorrelation(components, lag));
  const predictors = cellsOf(outcome, mean, group).map(({ predictor }) => predictor);
  const [cell, shared, own, people] = [
    new Outcome(family, link),
    zeros(periods.length),
    zeros(periods.length),
    Math.max(...sizes),
  ];
  function events(random: RandomStream, size: number, predictor: number): number {
    cell.moveTo(predictor);
    if (family === "binomial") return random.binomial(size, Math.min(1, cell.mean));
    const expected = size * cell.mean;
    return random.poisson(dispersion === 1 ? expected : (dispersion - 1) * random.gamma(expected / (dispersion - 1)));
  }
  yield;
  return (random, means, at) => {
    cluster.colour(random.fillNormal(shared));
    for (let j = 0; j < sizes.length; j++)
      means[at + j] = personVariance > 0 ? 0 : events(random, sizes[j], predictors[j] + shared[j]) / sizes[j];
    for (let i = 0; personVariance > 0 && i < people; i++) {
      person.colour(random.fillNormal(own));
      for (let j = 0; j < sizes.length; j++)
        if (i < sizes[j])
          means[at + j] += events(random, Math.min(1, sizes[j] - i), predictors[j] + shared[j] + own[j]) / sizes[j];
    }
    return 0;
  };
}
