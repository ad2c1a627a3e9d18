// One cluster's cells, for outcomes that are counted.
import { badInput } from "../../errors";
import { sum, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { symmetric } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import type { Counting } from "../../outcomes/distributions";
import { MeanCursor } from "../../outcomes/links";
import { type Outcome, totalVariance } from "../../outcomes/outcome";
import { type Margin, latentFactor } from "../../simulation/copula";
import { checkSimulatedRows } from "../../simulation/runs";
import { type Steps, rememberedSteps } from "../../steps";
import { clusterCovariance, personCorrelation, personVariance } from "../components";
import { cellLevels } from "../linked";
import type { ClusterGroup, Trial } from "../trial";
import { shown, significant } from "../../words";

/** Writes one cluster's cell means from `at`. Returns the sum of squares within its cells, where the means settle that. */
export type ClusterDraw = (random: RandomStream, means: Float64Array, at: number) => number;

/** A count is drawn for the whole of its follow-up, and then given as a rate. */
function countDispersion({ followUp = 1 }: Outcome, ofRate: number): number {
  // Rounding error must not take a Poisson count's dispersion below 1.
  return followUp === 1 ? ofRate : significant(ofRate * followUp, 12);
}

/** Refuses what the outcome cannot draw. Sizes that vary are rounded as they are drawn. */
function countingOf({ outcome, groups, sizeVariation, missing, model }: Trial): Counting {
  const counting = outcome.distribution.counting as Counting;
  outcome.distribution.margins(countDispersion(outcome, outcome.dispersion));
  for (const size of groups.flatMap(({ sizes }) => sizes))
    counting.checkSize?.(size, !!sizeVariation || !!missing || Number.isInteger(size), model !== "conditional");
  return counting;
}

/**
 * Each cell's total is beta-binomial or negative binomial, with exactly the model's mean and variance. A normal copula
 * links the periods.
 */
export function totalDraws(trial: Trial): (group: ClusterGroup) => Steps<ClusterDraw> {
  const [{ components, outcome, model }, counting] = [trial, countingOf(trial)];
  const [known, followUp] = [new Map<string, Margin>(), outcome.followUp ?? 1];
  return function* (group: ClusterGroup): Steps<ClusterDraw> {
    const { periods, treatment, sizes } = group;
    // The variance of each cell's mean has a part that is the cluster's, and one that comes from sampling its people.
    const cells: { margin: Margin; shared: number; sampling: number }[] = [];
    for (const [j, level] of cellLevels(trial, group).entries()) {
      const shared = clusterCovariance(components, 0, treatment[j], treatment[j]);
      const dispersion = outcome.betweenCv ? totalVariance(outcome, level) / level.variance : outcome.dispersion;
      const variance = dispersion * (model === "linear" ? level.variance : 1);
      if (!(shared < variance)) {
        const { noun, input } = outcome.distribution.mean;
        throw badInput(
          "icc",
          `and treatment_sd give clusters more variance than a ${noun} of ${shown(level.mean)} (from ${input} and effect) can have.`,
        );
      }
      const total = (): Steps<Margin> =>
        counting.total(sizes[j], level.mean * followUp, countDispersion(outcome, dispersion), shared / variance);
      const margin = yield* rememberedSteps(known, `${sizes[j]} ${level.mean} ${shared}`, total);
      cells.push({ margin, shared, sampling: (variance - shared) / sizes[j] });
    }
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
        means[at + j] = margins[j].valueAt(normals[j]) / (sizes[j] * followUp);
        squares += counting.squares(sizes[j], means[at + j], cells[j].sampling * sizes[j]);
      }
      return squares;
    };
  };
}

/** Random effects are normal on the link scale. People are drawn one by one only if they have effects of their own. */
export function* conditionalDraw(trial: Trial, group: ClusterGroup): Steps<ClusterDraw> {
  const { components, outcome, groups } = trial;
  const { periods, treatment, sizes } = group;
  const [personal, counting] = [personVariance(components), countingOf(trial)];
  if (personal > 0)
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
  const person = factorOf((lag) => personal * personCorrelation(components, lag));
  const predictors = cellLevels(trial, group).map(({ predictor }) => predictor);
  const [cell, shared, own, people] = [
    new MeanCursor(outcome),
    zeros(periods.length),
    zeros(periods.length),
    Math.max(...sizes),
  ];
  function events(random: RandomStream, size: number, predictor: number): number {
    cell.moveTo(predictor);
    const { followUp = 1, dispersion } = outcome;
    return counting.events(random, size, cell.mean * followUp, countDispersion(outcome, dispersion)) / followUp;
  }
  yield;
  return (random, means, at) => {
    cluster.colour(random.fillNormal(shared));
    for (let j = 0; j < sizes.length; j++)
      means[at + j] = personal > 0 ? 0 : events(random, sizes[j], predictors[j] + shared[j]) / sizes[j];
    for (let i = 0; personal > 0 && i < people; i++) {
      person.colour(random.fillNormal(own));
      for (let j = 0; j < sizes.length; j++)
        if (i < sizes[j])
          means[at + j] += events(random, Math.min(1, sizes[j] - i), predictors[j] + shared[j] + own[j]) / sizes[j];
    }
    return 0;
  };
}
