import { countBelow, tabulate } from "../numerics/arrays";
import type { RandomStream } from "../numerics/random";

/**
 * The kinds of n units, given each kind's share. Fixed allocation is systematic, so each count is within 1 of its
 * expectation; otherwise units are drawn independently.
 */
export function allocator(shares: number[], n: number, fixed: boolean): (random: RandomStream) => number[] {
  let reached = 0;
  const edges = shares.map((share) => (reached += share));
  const total = edges.pop() as number;
  // Where to start looking for a draw's kind, which spares a search. One slot early allows for rounding.
  const slots = 8 * shares.length;
  const guide = tabulate(fixed ? 0 : slots, (slot) => countBelow(edges, (total * (slot - 1)) / slots));
  return (random) => {
    const offset = random.uniform();
    const kinds = new Array<number>(n);
    for (let unit = 0, kind = 0; unit < n; unit++) {
      const share = fixed ? (unit + offset) / n : random.uniform();
      if (!fixed) kind = guide[(share * slots) | 0];
      while (kind < edges.length && edges[kind] < total * share) kind++;
      kinds[unit] = kind;
    }
    return kinds;
  };
}
