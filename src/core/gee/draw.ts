import jStat from "jstat";
import type { GeeData } from "../analyses/gee/equations";
import { InputError, badInput, grouped, shown } from "../errors";
import { LIMITS } from "../limits";
import { clamp, extent, tabulate, zeros } from "../numerics/arrays";
import { probabilitiesFromLogs } from "../numerics/counts";
import { normalCdf, normalDensity } from "../numerics/normal";
import type { RandomStream } from "../numerics/random";
import { Meter, eachIndex } from "../progress";
import { allocator } from "../simulation/allocation";
import {
  type Margin,
  addStep,
  binaryMargin,
  countMargin,
  emptySeries,
  latentCorrelation,
  latentFactor,
} from "../simulation/copula";
import { checkSimulatedRows } from "../simulation/runs";
import type { Steps } from "../steps";
import { correlationsBySize, meansOf, patternsOf } from "./population";
import type { GeeStudy, Pattern } from "./study";

const LARGEST_COUNT_MEAN = 1e6;
/** A distribution is tabulated, and a longer table would not fit in memory beside the others. */
const MOST_COUNTS = 2e7;

/** Poisson, or negative binomial with variance dispersion × mean. */
export function* countsWithMean(mean: number, dispersion: number): Steps<Margin> {
  if (mean > LARGEST_COUNT_MEAN)
    throw new InputError(
      `The inputs give a mean count of ${shown(mean)}; simulation allows up to ${grouped(LARGEST_COUNT_MEAN)}.`,
    );
  const reach = 10 * Math.sqrt(dispersion * mean);
  const first = Math.max(0, Math.floor(mean - reach));
  const count = Math.ceil(mean + reach + 30 * dispersion) - first;
  if (count > MOST_COUNTS)
    throw new InputError(
      `size, icc and sigma2 give a count whose variance is ${shown(dispersion)} times its mean, which is too wide to simulate. Lower one of them.`,
      { input: "size" },
    );
  const logs = [0];
  yield* eachIndex(count, (i) =>
    logs.push(logs[i] + Math.log((mean + (first + i) * (dispersion - 1)) / (dispersion * (first + i + 1)))),
  );
  return yield* countMargin(probabilitiesFromLogs(logs), first);
}

/** A gamma variate with mean 1, from a table of its log-quantiles, which are nearly straight in z. */
function unitGamma(dispersion: number): Margin {
  const [step, half] = [0.025, 220];
  const logs = tabulate(2 * half + 1, (i) =>
    Math.log(Math.max(1e-300, jStat.gamma.inv(normalCdf((i - half) * step), 1 / dispersion, dispersion))),
  );
  const series = emptySeries();
  for (let i = 1; i < logs.length; i++)
    addStep(series, (i - half - 0.5) * step, (Math.exp(logs[i]) - Math.exp(logs[i - 1])) / Math.sqrt(dispersion));
  return {
    series,
    valueAt(z) {
      const position = clamp(z / step + half, 0, 2 * half - 1e-9);
      const below = Math.floor(position);
      return Math.exp(logs[below] + (position - below) * (logs[below + 1] - logs[below]));
    },
  };
}

/** A table of counts can be long, so that kind of margin comes in steps. */
function marginMaker({ family, dispersion }: GeeStudy): (mean: number) => Margin | Steps<Margin> {
  if (family === "binomial" ? dispersion !== 1 : family === "poisson" && (dispersion < 1 || dispersion > 1000)) {
    throw badInput(
      "sigma2",
      `is ${shown(dispersion)}; to simulate family ${family} it must be ${family === "binomial" ? "1" : "from 1 to 1,000"}.`,
    );
  }
  if (family === "binomial") return binaryMargin;
  if (family === "poisson") return (mean) => countsWithMean(mean, dispersion);
  if (family === "gaussian") {
    const series = emptySeries().fill(1, 0, 1);
    return (mean) => ({ series, valueAt: (z) => mean + Math.sqrt(dispersion) * z });
  }
  const unit = unitGamma(dispersion);
  return (mean) => ({ series: unit.series, valueAt: (z) => mean * unit.valueAt(z) });
}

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
  const makeMargin = marginMaker(study);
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
