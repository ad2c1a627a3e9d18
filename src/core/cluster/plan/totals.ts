// What a cluster trial adds up to.
import { sum } from "../../numerics/arrays";
import { armLevels } from "../../outcomes/outcome";
import type { ClusterGroup, Trial } from "../trial";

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
  if (model === "linear") return components.variance * (1 / control + 1 / treated);
  const [without, within] = armLevels(outcome, effect).map(({ linkSd }) => outcome.dispersion * linkSd ** 2);
  return without / control + within / treated;
}
