// What a cluster trial adds up to.
import { linkFunction } from "../../outcomes/families";
import { mean, sum } from "../../numerics/arrays";
import { cellAt } from "../linked";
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
export function individualVariance({ components, outcome }: Trial, control: number, treated: number): number {
  if (!outcome) return components.variance * (1 / control + 1 / treated);
  const [without, within] = [0, outcome.effect].map(
    (effect) =>
      outcome.dispersion * cellAt(outcome, linkFunction(outcome.link, mean(outcome.control)) + effect).linkSd ** 2,
  );
  return without / control + within / treated;
}
