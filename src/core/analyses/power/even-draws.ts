// Fixed draws that cover a distribution far more evenly than random ones, so that a few of them give a steady average.
import jStat from "jstat";
import { dot, remembered, repeated, sum, tabulate } from "../../numerics/arrays";
import { normalCdf, normalQuantile } from "../../numerics/normal";
import { THREE_POINTS } from "../../numerics/quadrature";
import { RandomStream } from "../../numerics/random";
import type { Steps } from "../../steps";
import type { Analysis } from "../analysis";

/** Successive multiples of these, less their whole parts, fill a cube evenly. */
const STRIDES = [5, 2, 3, 7, 11, 13, 17, 19].map((prime) =>
  prime === 5 ? (Math.sqrt(prime) - 1) / 2 : Math.sqrt(prime) % 1,
);

/** The middles of `count` equal slices of 0 to 1, in an order of which any stretch is itself evenly spread. */
function evenShares(count: number, stride: number): number[] {
  const shares = repeated(count, 0);
  const order = tabulate(count, (i) => i).sort((a, b) => (((a + 0.5) * stride) % 1) - (((b + 0.5) * stride) % 1));
  order.forEach((place, rank) => (shares[place] = (rank + 0.5) / count));
  return shares;
}

const knownNormals = new Map<string, number[][]>();

/** Points whose coordinates stand for independent standard normals. */
export function evenNormals(count: number, dimensions: number): number[][] {
  return remembered(knownNormals, `${count} ${dimensions}`, () => {
    const columns = tabulate(dimensions, (d) => {
      const shares =
        d === 0 ? tabulate(count, (i) => (i + 0.5) / count) : evenShares(count, STRIDES[(d - 1) % STRIDES.length]);
      const normals = shares.map(normalQuantile);
      // The slices' middles miss the far tails, which would leave the variance a little short of 1.
      return normals.map((z) => z / Math.sqrt(dot(normals, normals) / count));
    });
    return tabulate(count, (i) => columns.map((column) => column[i]));
  });
}

/** About this many clusters are drawn in all. In a study that has more, one evenly spread set is as good as any. */
const [CLUSTERS_DRAWN, MOST_FOR_ONE_KIND] = [240, 48];

/**
 * Equally likely versions of a study in which each cluster draws something of its own, such as its size. `vary` gives
 * one cluster of a kind at a quantile of that distribution. Counts need not be whole.
 */
export function evenSets<Kind extends { count: number }>(
  kinds: Kind[],
  vary: (kind: Kind, share: number) => Kind,
): Kind[][] {
  const sets = Math.ceil(CLUSTERS_DRAWN / sum(kinds.map(({ count }) => count)));
  const draws = kinds.map(({ count }) => Math.min(Math.ceil(count - 1e-9), sets > 1 ? Infinity : MOST_FOR_ONE_KIND));
  const [shares, random] = [evenShares(sets * sum(draws), STRIDES[0]), new RandomStream(0, 0)];
  const dealt = draws.map((count) => random.shuffle(shares.splice(0, sets * count)));
  return tabulate(sets, (set) =>
    kinds.flatMap((kind, k) =>
      tabulate(draws[k], (i) => ({ ...vary(kind, dealt[k][set * draws[k] + i]), count: kind.count / draws[k] })),
    ),
  );
}

/** Arms with this many clusters, whose sizes vary no more than this, are nearly alike from one study to the next. */
const [MANY_CLUSTERS, MOST_CV] = [15, 1];

/** The same for sizes alone. Where clusters are many, one version with three sizes in their proportions is enough. */
export function evenSizes<Kind extends { count: number }>(
  kinds: Kind[],
  cv: number,
  { model }: Analysis,
  resize: (kind: Kind, multiplier: number) => Kind,
): Kind[][] {
  // Unweighted means are at the mercy of the smallest clusters, which three sizes cannot stand for.
  if (model === "cluster-means" || cv > MOST_CV || kinds.some(({ count }) => count < MANY_CLUSTERS))
    return evenSets(kinds, (kind, share) => resize(kind, sizeMultiplier(cv, share)));
  // An arm's total is still a matter of chance, and the variance follows its harmonic mean.
  const sized = (kind: Kind, z: number): Kind =>
    resize(kind, sizeMultiplier(cv, normalCdf(z)) / (1 + cv ** 2 / kind.count));
  return [
    kinds.flatMap((kind) => THREE_POINTS.map(({ z, weight }) => ({ ...sized(kind, z), count: kind.count * weight }))),
  ];
}

/** The mean of a power over equally likely versions of a study; nothing if any of them has no formula. */
export function* meanPower<Version>(
  versions: Version[],
  powerOfOne: (version: Version) => Steps<number | undefined>,
): Steps<number | undefined> {
  let total = 0;
  for (const version of versions) {
    const power = yield* powerOfOne(version);
    if (power === undefined) return undefined;
    total += power;
  }
  return total / versions.length;
}

const QUANTILES = 1000;
let known = { cv: NaN, multipliers: [] as number[] };

/** The size multiplier at a quantile. The last CV's are kept, since a search asks for them again and again. */
export function sizeMultiplier(cv: number, share: number): number {
  if (cv !== known.cv) known = { cv, multipliers: [] };
  const place = Math.floor(share * QUANTILES);
  return (known.multipliers[place] ??= jStat.gamma.inv((place + 0.5) / QUANTILES, cv ** -2, cv ** 2));
}
