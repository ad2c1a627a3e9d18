import type { Factor } from "../data-rows";
import { extent, indicesByCode, mean, tabulate } from "../numerics/arrays";
import type { ClusterSize } from "./study";

/** More different sizes than this are given as the means of this many equal groups. */
const MOST_SIZES = 30;

/** The clusters' sizes, and how many have each. */
export function observedSizes(cluster: Factor, trials?: Float64Array): ClusterSize[] {
  const all = new Float64Array(cluster.labels.length);
  cluster.codes.forEach((code, row) => (all[code] += trials?.[row] ?? 1));
  all.sort();
  const edge = (group: number): number => Math.round((group * all.length) / MOST_SIZES);
  if (new Set(all).size > MOST_SIZES)
    for (const group of tabulate(MOST_SIZES, (g) => all.subarray(edge(g), edge(g + 1))))
      group.fill(Math.round(mean(group)));
  return [...new Set(all)].map((size) => ({ size, weight: all.lastIndexOf(size) - all.indexOf(size) + 1 }));
}

/** Excel's serial numbers from 1954 to 2119. */
const DATES = [20_000, 80_000];

/**
 * Whether clusters have times of their own, such as the dates of their visits. Counting every cluster's times as steps
 * would then put a cluster's neighbouring visits many steps apart. `positions` are those of the codes.
 */
export function timesAreOwn(cluster: Factor, time: Factor, positions: number[]): boolean {
  let [steps, single, most] = [0, 0, 0];
  for (const rows of indicesByCode(cluster.codes, cluster.labels.length)) {
    const codes = rows.map((row) => time.codes[row]).sort((a, b) => a - b);
    steps += codes.length - 1;
    single += codes.filter((code, j) => code === codes[j - 1] + 1).length;
    most = Math.max(most, codes.length);
  }
  const [first, last] = extent(positions);
  if (first > DATES[0] && last < DATES[1]) return positions.length > most && single < 0.9 * steps;
  // Numbered visits, of which each cluster has a few, are shared however sparse they are.
  const isGrid = last - first === positions.length - 1 && positions.length <= 4 * most;
  return !isGrid && positions.length > 2 * most && single < steps / 2;
}
