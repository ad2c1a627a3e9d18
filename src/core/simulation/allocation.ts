import { countBelow } from "../numerics/arrays";
import type { RandomStream } from "../numerics/random";

/**
 * The kinds of n units, given each kind's share. Fixed allocation is systematic, so each count is within 1 of its
 * expectation; otherwise units are drawn independently.
 */
export function allocator(shares: number[], n: number, fixed: boolean): (random: RandomStream) => number[] {
  let total = 0;
  const edges = shares.map((share) => (total += share)).slice(0, -1);
  return (random) => {
    const offset = random.uniform();
    const kinds: number[] = [];
    for (let unit = 0, kind = 0; unit < n; unit++) {
      if (!fixed) kind = countBelow(edges, total * random.uniform());
      else while (kind < edges.length && edges[kind] < total * ((unit + offset) / n)) kind++;
      kinds.push(kind);
    }
    return kinds;
  };
}
