// Clusters of unequal size, known by their coefficient of variation.
import jStat from "jstat";
import { evenSets } from "../analyses/power/even-draws";
import { remembered, tabulate } from "../numerics/arrays";
import { gammaNodes } from "../numerics/quadrature";
import type { RandomStream } from "../numerics/random";
import type { ClusterGroup, Trial } from "./trial";

/** Groups, with counts that are not whole, whose information is what the trial can expect. */
export function averagedOverSizes({ groups, sizeVariation }: Trial): ClusterGroup[] {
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
 * same groups come again and what is prepared for one is used many times.
 */
export function sizeDraw(groups: ClusterGroup[], cv: number): (random: RandomStream) => ClusterGroup[] {
  const [shape, step] = [cv ** -2, Math.min(0.05, cv / 8)];
  const known = groups.map(() => new Map<number, ClusterGroup>());
  return (random) =>
    groups.flatMap((group, g) =>
      tabulate(group.count, () => {
        const place = Math.round(Math.max(-17, Math.log(random.gamma(shape) / shape)) / step);
        return remembered(known[g], place, () => ({
          ...group,
          count: 1,
          sizes: group.sizes.map((size) => Math.max(1, Math.round(size * Math.exp(place * step)))),
        }));
      }),
    );
}

const QUANTILES = 1000;
let known = { cv: NaN, multipliers: [] as number[] };

/** The size multiplier at a quantile. The last CV's are kept, since a search asks for them again and again. */
export function sizeMultiplier(cv: number, share: number): number {
  if (cv !== known.cv) known = { cv, multipliers: [] };
  const place = Math.floor(share * QUANTILES);
  return (known.multipliers[place] ??= jStat.gamma.inv((place + 0.5) / QUANTILES, cv ** -2, cv ** 2));
}

/** Equally likely sets of sizes. With few clusters, an analysis's power depends on which sizes happen to come. */
export function sizeSets({ groups, sizeVariation }: Trial): ClusterGroup[][] {
  if (!sizeVariation) return [groups];
  return evenSets(groups, (group, share) => ({
    ...group,
    sizes: group.sizes.map((size) => Math.max(1, size * sizeMultiplier(sizeVariation.cv, share))),
  }));
}
