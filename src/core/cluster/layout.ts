import { InputError, badInput } from "../errors";
import { LIMITS } from "../limits";
import { remembered, repeated, sum, tabulate } from "../numerics/arrays";
import type { ClusterGroup, Design, Layout } from "./trial";
import { grouped } from "../words";

/** One number, a row by period, a column by cluster, or clusters by periods; 0 where nobody is observed. */
export type Sizes = number[][];

export function clustersBySequence(design: Design, given: number[]): number[] {
  if (given.length > 1 && given.length !== design.length) {
    throw badInput(
      "clusters",
      `has ${given.length} values; it needs one, or one for each of the ${design.length} sequences.`,
    );
  }
  const clusters = given.length > 1 ? given : repeated(design.length, given[0]);
  const total = sum(clusters);
  if (total > LIMITS.clusters) {
    throw badInput("clusters", `adds up to ${grouped(total)}; the limit is ${grouped(LIMITS.clusters)} in a design.`);
  }
  return clusters;
}

/** A group with no gaps shares its rows with the design, which can have two million cells. */
function groupOf(design: Design, sequence: number, sizeRow: number[]): ClusterGroup {
  if (!design[sequence].includes(null) && !sizeRow.includes(0)) {
    const periods = design[sequence].map((_, period) => period);
    const sizes = sizeRow.length > 1 ? sizeRow : repeated(periods.length, sizeRow[0]);
    return { sequence, count: 0, periods, treatment: design[sequence] as number[], sizes };
  }
  const group: ClusterGroup = { sequence, count: 0, periods: [], treatment: [], sizes: [] };
  design[sequence].forEach((share, period) => {
    const size = sizeRow[sizeRow.length > 1 ? period : 0];
    if (share === null || size === 0) return;
    group.periods.push(period);
    group.treatment.push(share);
    group.sizes.push(size);
  });
  return group;
}

export function layOut(design: Design, clusters: number[], sizes: Sizes): Layout {
  const [periods, total] = [design[0].length, sum(clusters)];
  const [rows, columns] = [sizes.length, sizes[0].length];
  if ((rows > 1 && rows !== total) || (columns > 1 && columns !== periods)) {
    throw badInput(
      "size",
      `is ${rows} × ${columns}; it must be one number, a row of ${periods} periods, a column of ${total} clusters, or ${total} × ${periods}.`,
    );
  }
  const groups: ClusterGroup[] = [];
  let cluster = 0;
  clusters.forEach((count, sequence) => {
    if (rows === 1) {
      const group = groupOf(design, sequence, sizes[0]);
      group.count = count;
      groups.push(group);
      return;
    }
    const distinct = new Map<string, ClusterGroup>();
    for (const row of sizes.slice(cluster, (cluster += count))) {
      remembered(distinct, count > 1 ? row.join() : "", () => groupOf(design, sequence, row)).count++;
    }
    groups.push(...distinct.values());
  });
  const observed = groups.filter((group) => group.count > 0 && group.periods.length > 0);
  if (observed.length === 0)
    throw new InputError("design, clusters and size leave nobody observed.", { input: "design" });
  return { design, groups: observed };
}

export function clusterCount(groups: ClusterGroup[]): number {
  return sum(groups.map(({ count }) => count));
}

/** The share of one comparison's clusters that are treated. */
export function treatedShare({ design, groups }: Layout, arms: number): number {
  const treated = groups.filter(({ treatment, arm }) => !arm && treatment.some((share) => share > 0));
  const control = groups.filter(({ treatment }) => treatment.every((share) => share === 0));
  if (
    design.length === 2 &&
    treated.length > 0 &&
    control.length > 0 &&
    treated.every(({ sequence }) => sequence !== control[0].sequence)
  )
    return clusterCount(treated) / (clusterCount(treated) + clusterCount(control));
  throw badInput(
    "arms",
    `is ${arms}, which needs a design of two sequences: one never treated, and one that each treated arm follows.`,
  );
}

/** Each further arm has the treated sequence's clusters again. */
export function withArms(layout: Layout, arms: number): Layout {
  if (arms === 2) return layout;
  treatedShare(layout, arms);
  const treated = layout.groups.filter(({ treatment }) => treatment.some((share) => share > 0));
  const further = tabulate(arms - 2, (arm) => treated.map((group) => ({ ...group, arm: arm + 1 })));
  return { design: layout.design, groups: layout.groups.concat(...further) };
}
