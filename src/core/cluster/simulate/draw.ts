// Simulated trials are drawn as cell means, not people, so the cost does not grow with cluster size.
import { badInput } from "../../errors";
import { remembered, sum, zeros } from "../../numerics/arrays";
import { spectrumOf, symmetric } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import { Meter, reported } from "../../progress";
import type { Steps } from "../../steps";
import { meanCovariance, personCorrelation, personVariance } from "../components";
import { cellEffects } from "../mean-model";
import { factorMeans } from "../plan/information";
import { sizeDraw } from "../sizes";
import type { ClusterGroup, Components, Trial } from "../trial";
import { type ClusterDraw, conditionalDraw, totalDraws } from "./draw-counts";

/** Writes the cell means of every cluster in turn, and returns the sum of squares within cells. */
export type TrialDraw = (random: RandomStream, means: Float64Array) => Steps<number>;

/**
 * The within-cell sum of squares as Σ weight × χ²(df). A cell of n people has n − 1 contrasts, and in a cohort each
 * is correlated over the periods that have it, so the weights are that correlation's eigenvalues.
 */
function* errorTerms(components: Components, groups: ClusterGroup[]): Steps<{ weight: number; df: number }[]> {
  const error = personVariance(components);
  if (components.iac === 0)
    return [{ weight: error, df: sum(groups.map(({ count, sizes }) => count * (sum(sizes) - sizes.length))) }];
  const layers = new Map<string, { periods: number[]; df: number }>();
  for (const { count, periods, sizes } of groups) {
    let below = 1;
    for (const level of [...new Set(sizes)].sort((a, b) => a - b)) {
      const present = periods.filter((_, j) => sizes[j] >= level);
      remembered(layers, present.join(), () => ({ periods: present, df: 0 })).df += count * (level - below);
      below = level;
    }
  }
  const terms: { weight: number; df: number }[] = [];
  for (const { periods, df } of layers.values()) {
    const correlation = symmetric(periods.length, (j, k) => personCorrelation(components, periods[j] - periods[k]));
    terms.push(...spectrumOf(correlation, periods.length).values.map((value) => ({ weight: error * value, df })));
    yield;
  }
  return terms;
}

function* continuousDraw(trial: Trial, group: ClusterGroup): Steps<ClusterDraw> {
  const { lower } = factorMeans(meanCovariance(trial.components, group));
  const expected = cellEffects(trial.mean, trial.effect, group);
  const size = expected.length;
  const normals = zeros(size);
  yield;
  return (random, means, at) => {
    for (let j = 0; j < size; j++) {
      normals[j] = random.normal();
      let value = expected[j];
      for (let k = 0; k <= j; k++) value += lower[j * size + k] * normals[k];
      means[at + j] = value;
    }
    return 0;
  };
}

/** With no analysis named, counts on the identity scale are drawn as normals, so that a seed keeps its result. */
function isDrawnAsNormal({ model, outcome: { distribution }, analysis }: Trial): boolean {
  return model === "linear" && !(analysis ? distribution.counting : distribution.hasFixedVariance);
}

function clusterDraws(trial: Trial): (group: ClusterGroup) => Steps<ClusterDraw> {
  if (trial.outcome.explained && !isDrawnAsNormal(trial))
    throw badInput(
      "r2",
      "and r2_cluster cannot be simulated for a risk or a count in a trial over periods, whose people are not drawn one by one.",
    );
  if (isDrawnAsNormal(trial)) return (group) => continuousDraw(trial, group);
  return trial.model === "conditional" ? (group) => conditionalDraw(trial, group) : totalDraws(trial);
}

/** Prepares the draw of any set of groups, remembering each group that it has met. */
function drawMaker(trial: Trial): (groups: ClusterGroup[]) => Steps<TrialDraw> {
  const [prepare, known] = [clusterDraws(trial), new Map<ClusterGroup, ClusterDraw>()];
  const isContinuous = isDrawnAsNormal(trial);
  const byPerson = trial.model === "conditional" && trial.components.icc < 1;
  const meter = new Meter();
  return function* (groups: ClusterGroup[]): Steps<TrialDraw> {
    const terms = isContinuous ? yield* errorTerms(trial.components, groups) : [];
    for (const [g, group] of groups.entries())
      if (!known.has(group)) known.set(group, yield* reported(prepare(group), () => (g + 0.5) / groups.length));
    const draws = groups.map((group) => known.get(group) as ClusterDraw);
    return function* (random: RandomStream, means: Float64Array): Steps<number> {
      let at = 0;
      let squares = 0;
      for (let g = 0; g < groups.length; g++) {
        const { count, periods, sizes } = groups[g];
        const work = periods.length * (periods.length + 100 * (byPerson ? sizes[0] : 1));
        for (let cluster = 0; cluster < count; cluster++, at += periods.length) {
          squares += draws[g](random, means, at);
          if (meter.isDue(work)) yield;
        }
      }
      for (const { weight, df } of terms) squares += weight * random.chiSquare(df);
      return squares;
    };
  };
}

/** With the sizes as given. */
export function trialDraw(trial: Trial): Steps<TrialDraw> {
  return drawMaker(trial)(trial.groups);
}

export interface DrawnTrial {
  groups: ClusterGroup[];
  /** Every cluster's cells in turn. The array is reused by the next draw. */
  means: Float64Array;
  pureError: number;
}

export function cellCount(groups: ClusterGroup[]): number {
  return sum(groups.map(({ count, periods }) => count * periods.length));
}

/** Where sizes vary, they are drawn afresh for each trial. */
export function* wholeTrialDraw(trial: Trial): Steps<(random: RandomStream) => Steps<DrawnTrial>> {
  const planned = trial.groups;
  const [drawFor, means] = [drawMaker(trial), zeros(cellCount(planned))];
  const drawSizes = sizeDraw(trial);
  const same = drawSizes ? undefined : yield* drawFor(planned);
  return function* (random: RandomStream): Steps<DrawnTrial> {
    const groups = drawSizes?.(random) ?? planned;
    return { groups, means, pureError: yield* (same ?? (yield* drawFor(groups)))(random, means) };
  };
}
