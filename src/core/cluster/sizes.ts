// Clusters of unequal size, known by their coefficient of variation.
import type { Analysis } from "../analyses/analysis";
import { evenSizes } from "../analyses/power/even-draws";
import { remembered, tabulate } from "../numerics/arrays";
import { gammaNodes } from "../numerics/quadrature";
import type { RandomStream } from "../numerics/random";
import type { ClusterGroup, Trial } from "./trial";

/** With the outcomes that can be expected. */
function observedGroups({ groups, missing }: Trial): ClusterGroup[] {
  return missing
    ? groups.map((group) => ({ ...group, sizes: group.sizes.map((size) => size * (1 - missing)) }))
    : groups;
}

/** Groups, with counts that are not whole, whose information is what the trial can expect. */
export function averagedOverSizes(trial: Trial): ClusterGroup[] {
  const [groups, { sizeVariation }] = [observedGroups(trial), trial];
  if (!sizeVariation) return groups;
  const inflation = 1 + sizeVariation.cv ** 2;
  const nodes =
    sizeVariation.method === "expected" ? gammaNodes(sizeVariation.cv) : [{ z: inflation, weight: 1 / inflation }];
  return nodes.flatMap(({ z, weight }) =>
    groups.map((group) => ({ ...group, count: group.count * weight, sizes: group.sizes.map((size) => size * z) })),
  );
}

/**
 * Draws each cluster's sizes, as whole numbers of at least 1. Multipliers are rounded to a fine grid, so that the
 * same groups come again and what is prepared for one is used many times. For that reason too, a cluster loses the
 * same share of its outcomes in every period. Gives nothing where sizes are as planned.
 */
export function sizeDraw({
  groups,
  sizeVariation,
  missing,
}: Trial): ((random: RandomStream) => ClusterGroup[]) | undefined {
  if (!sizeVariation && !missing) return undefined;
  const [shape, step] = sizeVariation ? [sizeVariation.cv ** -2, Math.min(0.05, sizeVariation.cv / 8)] : [0, 0.01];
  const known = groups.map(() => new Map<number, ClusterGroup>());
  return (random) =>
    groups.flatMap((group, g) =>
      tabulate(group.count, () => {
        const enrolled = sizeVariation ? random.gamma(shape) / shape : 1;
        const people = Math.max(1, Math.round(enrolled * group.sizes[0]));
        const kept = missing ? random.binomial(people, 1 - missing) / people : 1;
        const place = Math.round(Math.max(-17, Math.log(enrolled * kept)) / step);
        return remembered(known[g], place, () => ({
          ...group,
          count: 1,
          sizes: group.sizes.map((size) => Math.max(1, Math.round(size * Math.exp(place * step)))),
        }));
      }),
    );
}

/** Equally likely sets of sizes. With few clusters, an analysis's power depends on which sizes happen to come. */
export function sizeSets(trial: Trial, analysis: Analysis): ClusterGroup[][] {
  const [groups, { sizeVariation }] = [observedGroups(trial), trial];
  if (!sizeVariation) return [groups];
  return evenSizes(groups, sizeVariation.cv, analysis, (group, multiplier) => ({
    ...group,
    sizes: group.sizes.map((size) => Math.max(1, size * multiplier)),
  }));
}
