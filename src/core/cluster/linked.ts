// Cluster trials of yes-or-no outcomes and counts, on the logit or log scale.
import { InputError } from "../errors";
import type { Flat } from "../numerics/flat-matrix";
import { type Level, levelAt } from "../outcomes/outcome";
import { clusterCovariance, meanCovariance, personCorrelation, personVariance } from "./components";
import { cellEffects } from "./mean-model";
import type { ClusterGroup, Trial } from "./trial";
import { shown } from "../words";

/** A group's cells, at random effects of 0. */
export function cellLevels({ outcome, effect, mean }: Trial, group: ClusterGroup): Level[] {
  const { control = [0] } = outcome;
  return cellEffects(mean, effect, group).map((own, j) =>
    levelAt(outcome, control[control.length > 1 ? group.periods[j] : 0], own),
  );
}

/** The covariance of a cluster's period means on the scale of the analysis, to first order. */
export function cellCovariance(trial: Trial, group: ClusterGroup): Flat {
  const { components, outcome, model } = trial;
  const covariance = meanCovariance(components, group);
  if (model === "linear") return covariance;
  const cells = cellLevels(trial, group);
  cells.forEach(({ linkSd }, j) => {
    const row = j * cells.length;
    if (model === "conditional") covariance[row + j] += (outcome.dispersion * linkSd ** 2) / group.sizes[j];
    else for (let k = 0; k < cells.length; k++) covariance[row + k] *= linkSd * cells[k].linkSd;
  });
  return covariance;
}

/** Two yes-or-no outcomes with different risks cannot be too closely correlated. */
export function checkBinaryCorrelations(trial: Trial): void {
  const [{ components, groups }, { correlationBounds }] = [trial, trial.outcome.distribution];
  if (!correlationBounds || trial.model !== "marginal") return;
  const stayers = { ...components, churn: 0 };
  for (const group of groups) {
    const risks = cellLevels(trial, group).map((cell) => cell.mean);
    for (let j = 1; j < risks.length; j++) {
      for (let k = 0; k < j; k++) {
        const lag = group.periods[j] - group.periods[k];
        const between = clusterCovariance(components, lag, 0, 0);
        const own = between + personVariance(components) * personCorrelation(stayers, lag);
        const [, most] = correlationBounds(risks[j], risks[k]);
        if (own <= most + 1e-9) continue;
        throw new InputError(
          `${between > most ? "icc and cac give two people" : "iac, with icc and cac, gives one person's outcomes"} in periods ${group.periods[k] + 1} and ${group.periods[j] + 1} a correlation of ${shown(between > most ? between : own, 3)}, which is impossible for risks of ${shown(risks[k], 3)} and ${shown(risks[j], 3)}; it must be from 0 to ${shown(most, 3)}.`,
          { input: between > most ? "icc" : "iac" },
        );
      }
    }
  }
}
