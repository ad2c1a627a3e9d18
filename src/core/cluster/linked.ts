// Cluster trials of yes-or-no outcomes and counts, on the logit or log scale.
import { InputError, badInput, shown } from "../errors";
import { binaryCorrelationBounds } from "../numerics/correlation-matrix";
import type { Flat } from "../numerics/flat-matrix";
import { MEAN_RANGE, Outcome, linkFunction } from "../outcomes/families";
import { clusterCovariance, meanCovariance, personCorrelation } from "./components";
import { cellEffects } from "./mean-model";
import type { ClusterGroup, LinkedOutcome, MeanModel, Trial } from "./trial";

export interface Cell {
  predictor: number;
  mean: number;
  /** The variance function, before the dispersion. */
  variance: number;
  /** The SD on the link scale that goes with it. */
  linkSd: number;
}

export function cellAt({ family, link, effect }: LinkedOutcome, predictor: number): Cell {
  const outcome = new Outcome(family, link);
  if (outcome.moveTo(predictor))
    return { predictor, mean: outcome.mean, variance: outcome.sd ** 2, linkSd: outcome.sd / outcome.slope };
  throw badInput(
    "effect",
    `is ${shown(effect)} on the ${link} scale, so the ${family === "binomial" ? "risk from p0" : "rate"} under treatment is ${shown(outcome.mean)}; it must be ${MEAN_RANGE[family]}.`,
  );
}

/** A group's cells, at random effects of 0. */
export function cellsOf(outcome: LinkedOutcome, model: MeanModel, group: ClusterGroup): Cell[] {
  const { link, control, effect } = outcome;
  return cellEffects(model, effect, group).map((own, j) =>
    cellAt(outcome, linkFunction(link, control[control.length > 1 ? group.periods[j] : 0]) + own),
  );
}

/** The covariance of a cluster's period means on the scale of the analysis, to first order. */
export function cellCovariance({ components, outcome, mean }: Trial, group: ClusterGroup): Flat {
  const covariance = meanCovariance(components, group);
  if (!outcome) return covariance;
  const cells = cellsOf(outcome, mean, group);
  cells.forEach(({ linkSd }, j) => {
    const row = j * cells.length;
    if (outcome.kind === "conditional") covariance[row + j] += (outcome.dispersion * linkSd ** 2) / group.sizes[j];
    else for (let k = 0; k < cells.length; k++) covariance[row + k] *= linkSd * cells[k].linkSd;
  });
  return covariance;
}

/** Two yes-or-no outcomes with different risks cannot be too closely correlated. */
export function checkBinaryCorrelations({ components, outcome, mean, groups }: Trial): void {
  if (outcome?.family !== "binomial" || outcome.kind !== "marginal") return;
  const stayers = { ...components, churn: 0 };
  for (const group of groups) {
    const risks = cellsOf(outcome, mean, group).map((cell) => cell.mean);
    for (let j = 1; j < risks.length; j++) {
      for (let k = 0; k < j; k++) {
        const lag = group.periods[j] - group.periods[k];
        const between = clusterCovariance(components, lag, 0, 0);
        const own = between + (1 - components.icc) * personCorrelation(stayers, lag);
        const [, most] = binaryCorrelationBounds(risks[j], risks[k]);
        if (own <= most + 1e-9) continue;
        throw new InputError(
          `${between > most ? "icc and cac give two people" : "iac, with icc and cac, gives one person's outcomes"} in periods ${group.periods[k] + 1} and ${group.periods[j] + 1} a correlation of ${shown(between > most ? between : own, 3)}, which is impossible for risks of ${shown(risks[k], 3)} and ${shown(risks[j], 3)}; it must be from 0 to ${shown(most, 3)}.`,
          { input: between > most ? "icc" : "iac" },
        );
      }
    }
  }
}
