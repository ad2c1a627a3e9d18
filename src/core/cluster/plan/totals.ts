// What a cluster trial adds up to.
import { dot, sum } from "../../numerics/arrays";
import { armLevels } from "../../outcomes/outcome";
import { cellLevels } from "../linked";
import type { ClusterGroup, Trial } from "../trial";
import { marginalMean, randomVariance } from "./implied";

/** In a cohort, those who stay count once, and those who replace the rest count in every period. */
export function peopleIn({ components: { iac, churn } }: Trial, groups: ClusterGroup[]): number {
  const fresh = iac > 0 ? churn : 1;
  return sum(groups.map(({ count, sizes }) => count * (fresh * sum(sizes) + (1 - fresh) * Math.max(...sizes))));
}

/** The control arm and the first treated one, if every cluster is never treated or follows one course. */
export function armsOf({ groups, design }: Trial): [control: ClusterGroup[], treated: ClusterGroup[]] | undefined {
  const isControl = ({ sequence }: ClusterGroup): boolean => design[sequence].every((share) => !share);
  const [control, treated] = [groups.filter(isControl), groups.filter((group) => !isControl(group) && !group.arm)];
  return control.length > 0 && new Set(treated.map(({ sequence }) => design[sequence].join())).size === 1
    ? [control, treated]
    : undefined;
}

/** The variance of the effect if so many people were randomised singly and measured once. */
export function individualVariance(trial: Trial, control: number, treated: number): number {
  const { components, outcome, effect, model } = trial;
  if (model === "linear" && !components.treated) return components.variance * (1 / control + 1 / treated);
  const [without, within] = armLevels(outcome, effect).map(({ linkSd }) => outcome.dispersion * linkSd ** 2);
  return without / control + within / treated;
}

/** In a parallel trial: 0 for control, and then each treated arm. */
export function armOf({ treatment, arm = 0 }: ClusterGroup): number {
  return treatment[0] > 0 ? arm + 1 : 0;
}

/** In a parallel trial: a treated cluster's expected mean less a control's, on the outcome's own scale. */
export function differenceInMeans(trial: Trial): number {
  const { components, outcome, effect, groups, model } = trial;
  if (model === "linear") return effect;
  const [control, treated] = [0, 1].map((arm) => {
    const group = groups.find((own) => armOf(own) === arm) as ClusterGroup;
    const variance = model === "conditional" ? randomVariance(components, arm) : 0;
    return (
      dot(
        group.sizes,
        cellLevels(trial, group).map(({ predictor }) => marginalMean(outcome, predictor, variance)),
      ) / sum(group.sizes)
    );
  });
  return treated - control;
}
