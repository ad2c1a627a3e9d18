import type { GeeData } from "../analyses/gee/equations";
import { badInput } from "../errors";
import { LIMITS } from "../limits";
import { extent, tabulate, zeros } from "../numerics/arrays";
import { normalDensity } from "../numerics/normal";
import type { RandomStream } from "../numerics/random";
import { Meter } from "../progress";
import { allocator } from "../simulation/allocation";
import { type Margin, latentCorrelation, latentFactor } from "../simulation/copula";
import { checkSimulatedRows } from "../simulation/runs";
import type { Steps } from "../steps";
import { correlationsBySize, meansOf, patternsOf } from "./population";
import type { GeeStudy, Pattern } from "./study";
import { grouped } from "../words";

type ClusterDraw = (random: RandomStream, out: Float64Array, start: number) => void;

export interface DrawnClusters {
  /** Each cluster's pattern. */
  kinds: number[];
  /** Where each cluster begins, then the number of rows. */
  starts: number[];
  /** The array is reused by the next draw. */
  outcome: Float64Array;
}

export interface GeeDraw {
  patterns: Pattern[];
  draw(random: RandomStream): Steps<DrawnClusters>;
}

/** Draws n clusters whose outcomes have exactly the family's margins, and the true correlations through a normal copula. */
export function* geeDraw(study: GeeStudy, effect: number[], n: number): Steps<GeeDraw> {
  // On a grid this fine, every moment of a normal exposure that the test feels is exact to many digits.
  const grid = tabulate(101, (i) => ({ z: (i - 50) / 10, weight: normalDensity((i - 50) / 10) }));
  const patterns = yield* patternsOf(study, effect, grid);
  const [, largest] = extent(patterns.map(({ size }) => size));
  checkSimulatedRows("n × size", n * largest);
  const correlations = correlationsBySize(study);
  const makeMargin = study.outcome.distribution.margins(study.outcome.dispersion);
  const known = new Map<number, Margin>();

  function* clusterDraw(pattern: Pattern): Steps<ClusterDraw> {
    const { size } = pattern;
    const byRow: Margin[] = [];
    for (const mean of meansOf(study, pattern, effect)) {
      const margin = known.get(mean) ?? makeMargin(mean);
      byRow.push("series" in margin ? margin : yield* margin);
      known.set(mean, byRow[byRow.length - 1]);
    }
    if (byRow.length === 1 && typeof study.rho === "number" && study.rho >= 0 && study.correlation === "exchangeable") {
      const latent = latentCorrelation("rho", byRow[0], byRow[0], study.rho);
      const [shared, own] = [Math.sqrt(latent), Math.sqrt(1 - latent)];
      return (random, out, start) => {
        const level = shared * random.normal();
        for (let j = 0; j < size; j++) out[start + j] = byRow[0].valueAt(level + own * random.normal());
      };
    }
    if (size > LIMITS.denseSize)
      throw badInput(
        "size",
        `is ${grouped(size)}; simulating this design needs a dense matrix, and the limit for that is ${grouped(LIMITS.denseSize)}.`,
      );
    const margins = tabulate(size, (j) => byRow[byRow.length > 1 ? j : 0]);
    const factor = yield* latentFactor("rho", margins, correlations(size).truth.entry);
    const normals = zeros(size);
    return (random, out, start) => {
      factor.colour(random.fillNormal(normals));
      for (let j = 0; j < size; j++) out[start + j] = margins[j].valueAt(normals[j]);
    };
  }
  const draws: ClusterDraw[] = [];
  for (const pattern of patterns) {
    yield draws.length / patterns.length;
    draws.push(yield* clusterDraw(pattern));
  }

  const choose = allocator(
    patterns.map(({ weight }) => weight),
    n,
    study.exposure.kind !== "normal",
  );
  const [outcomes, meter] = [zeros(n * largest), new Meter()];
  return {
    patterns,
    *draw(random) {
      const kinds = choose(random);
      const starts = [0];
      for (let cluster = 0; cluster < n; cluster++) {
        const { size } = patterns[kinds[cluster]];
        draws[kinds[cluster]](random, outcomes, starts[cluster]);
        starts.push(starts[cluster] + size);
        if (meter.isDue(size * (size + 30))) yield;
      }
      return { kinds, starts, outcome: outcomes.subarray(0, starts[n]) };
    },
  };
}

/** With a row of X for each member. */
export function asRows(patterns: Pattern[], { kinds, starts, outcome }: DrawnClusters): GeeData {
  const columns = patterns[0].rows[0].length;
  const [design, positions] = [zeros(outcome.length * columns), new Int32Array(outcome.length)];
  kinds.forEach((kind, cluster) => {
    const { rows, size } = patterns[kind];
    for (let j = 0, i = starts[cluster]; j < size; j++, i++) {
      positions[i] = j;
      for (let a = 0; a < columns; a++) design[i * columns + a] = rows[rows.length > 1 ? j : 0][a];
    }
  });
  return { columns, design, outcome, starts, positions };
}
