// A cluster trial as the logistic or Poisson mixed model takes it.
import type { Sds } from "../analyses/glmm/fit";
import { EFFECTS, type Effect, type GlmmModel } from "../analyses/glmm/layout";
import type { PlannedCell } from "../analyses/glmm/working-model";
import type { WorkingModel } from "../analyses/mixed/structures/cluster";
import type { Outcome } from "../outcomes/outcome";
import { clusterCovariance } from "./components";
import { cellLevels } from "./linked";
import type { FixedEffects } from "./mean-model";
import type { ClusterGroup, Trial } from "./trial";

export function glmmFamily({ distribution }: Outcome): GlmmModel["family"] {
  return distribution.name as GlmmModel["family"];
}

export function glmmEffects(working: WorkingModel): Effect[] {
  return EFFECTS.filter(
    (effect) => ({ cluster: true, period: working.startsWith("nested"), treatment: working.endsWith("-ri") })[effect],
  );
}

/** A count's size is its people's time under observation. */
export function plannedCells(trial: Trial, effects: FixedEffects, group: ClusterGroup): PlannedCell[] {
  const [rows, { followUp = 1 }] = [effects.rows(group), trial.outcome];
  return cellLevels(trial, group).map(({ predictor }, j) => ({
    row: rows[j],
    period: group.periods[j],
    treatment: group.treatment[j],
    size: group.sizes[j] * followUp,
    predictor,
  }));
}

/** The SDs of a conditional model's random effects. With one period, the cluster's takes in the period's. */
export function plannedSds({ components }: Trial, working: WorkingModel): Sds & { cluster: number } {
  const [within, between] = [0, 1].map((lag) => clusterCovariance(components, lag, 0, 0));
  const sds = working.startsWith("nested")
    ? { cluster: Math.sqrt(between), period: Math.sqrt(within - between) }
    : { cluster: Math.sqrt(within) };
  return { ...sds, treatment: components.treatmentSd };
}
