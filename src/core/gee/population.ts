import { type Correlation, autoregressive, dense, exchangeable } from "../analyses/gee/correlation";
import { InputError, badInput } from "../errors";
import { LIMITS } from "../limits";
import { dot, remembered, sum, tabulate, zeros } from "../numerics/arrays";
import { checkCommonCorrelation, checkedCorrelation } from "../numerics/correlation-matrix";
import { type Node, normalNodes } from "../numerics/quadrature";
import { MeanCursor } from "../outcomes/links";
import { Meter } from "../progress";
import type { Steps } from "../steps";
import type { ClusterSize, GeeStudy, Pattern } from "./study";
import { grouped, shown } from "../words";

export interface SizeCorrelations {
  truth: Correlation;
  working: Correlation;
  /** 1′W1 and 1′WRW1, W being the inverse working correlation: all that matters when members share their covariates. */
  information: number;
  variability: number;
}

export type CorrelationsBySize = (size: number) => SizeCorrelations;

function sizesOf({ exposure }: GeeStudy): ClusterSize[] {
  return exposure.kind === "patterns" ? exposure.patterns : exposure.sizes;
}

function trueCorrelation({ rho, correlation }: GeeStudy, size: number): Correlation {
  if (typeof rho !== "number") {
    if (size > LIMITS.denseSize)
      throw badInput("size", `is ${grouped(size)}; with a matrix as rho the limit is ${grouped(LIMITS.denseSize)}.`);
    return dense(size, checkedCorrelation("rho", rho, size, "the size of every cluster"));
  }
  if (correlation === "ar1") return autoregressive(size, rho);
  checkCommonCorrelation(rho, size, "members in a cluster");
  return exchangeable(size, rho);
}

/** A wrong working structure takes the value that its moment estimator tends to: the mean over pairs, or over neighbours. */
export function correlationsBySize(study: GeeStudy): CorrelationsBySize {
  const truths = new Map<number, Correlation>();
  const truthOf = (size: number): Correlation => remembered(truths, size, () => trueCorrelation(study, size));
  const pooled = (total: (truth: Correlation) => number, count: (size: number) => number): number => {
    const sizes = sizesOf(study);
    const pairs = sum(sizes.map(({ size, weight }) => weight * count(size)));
    return pairs > 0 ? sum(sizes.map(({ size, weight }) => weight * total(truthOf(size)))) / pairs : 0;
  };
  const { working } = study;
  let alpha = 0;
  if (working === "exchangeable")
    alpha = pooled(
      (truth) => truth.pairSum(),
      (size) => (size * (size - 1)) / 2,
    );
  if (working === "ar1")
    alpha = pooled(
      (truth) => truth.neighbourSum(),
      (size) => size - 1,
    );

  const known = new Map<number, SizeCorrelations>();
  return (size) =>
    remembered(known, size, () => {
      const truth = truthOf(size);
      if (working === "exchangeable" && 1 + (size - 1) * alpha <= 1e-12) {
        throw badInput(
          "working",
          `is exchangeable, but the mean of rho, ${shown(alpha)}, is impossible in a cluster of ${size}.`,
        );
      }
      const assumed =
        working === undefined ? truth : working === "ar1" ? autoregressive(size, alpha) : exchangeable(size, alpha);
      const weights = assumed.solve(zeros(size).fill(1));
      return { truth, working: assumed, information: sum(weights), variability: dot(weights, truth.multiply(weights)) };
    });
}

/** The integrands are rational in exp(β·sd·z), with poles π/(β·sd) away, and grow no faster than its square. */
function exposureNodes({ outcome: { link }, nullEffect }: GeeStudy, sd: number, effect: number[]): Node[] {
  const steepness = sd * Math.max(Math.abs(effect[0]), Math.abs(nullEffect[0]));
  if (link === "identity" || link === "inverse") return normalNodes(1);
  if (link === "log") return normalNodes(Infinity, Math.min(2 * steepness, 30));
  return normalNodes((link === "logit" ? Math.PI : 1) / steepness, Math.min(steepness, 30));
}

/** Every kind of cluster, with its share. A normal exposure becomes quadrature nodes, or the `nodes` given. */
export function* patternsOf(study: GeeStudy, effect: number[], nodes?: Node[]): Steps<Pattern[]> {
  const { exposure } = study;
  if (exposure.kind === "patterns") return exposure.patterns;
  const [patterns, meter]: [Pattern[], Meter] = [[], new Meter()];
  if (exposure.kind === "within") {
    const [unexposed, exposed] = [0, 1].map((x) => [1, x]);
    for (const { size, weight } of exposure.sizes) {
      if (exposure.exposed > size)
        throw badInput("exposed", `is ${exposure.exposed}; it cannot be more than size, ${size}.`);
      patterns.push({ size, weight, rows: tabulate(size, (j) => (j < size - exposure.exposed ? unexposed : exposed)) });
      if (meter.isDue(10 * size)) yield;
    }
    return patterns;
  }
  const levels =
    exposure.kind === "groups"
      ? [
          { x: 0, share: 1 - exposure.share },
          { x: 1, share: exposure.share },
        ]
      : (nodes ?? exposureNodes(study, exposure.sd, effect)).map(({ z, weight }) => ({
          x: exposure.mean + exposure.sd * z,
          share: weight,
        }));
  for (const { x, share } of levels) {
    const rows = [[1, x]];
    for (const { size, weight } of exposure.sizes) patterns.push({ size, weight: share * weight, rows });
    if (meter.isDue(50 * exposure.sizes.length)) yield;
  }
  return patterns;
}

export function impossibleMean(cause: string, study: GeeStudy, outcome: MeanCursor): InputError {
  const { distribution } = study.outcome;
  const remedy =
    study.exposure.kind === "normal"
      ? " A normal exposure is unbounded, so it needs a link that keeps the mean in range."
      : "";
  return new InputError(
    `${cause} a mean of ${shown(outcome.mean)} with the ${study.outcome.link} link; a ${distribution.name} mean must be ${distribution.mean.range}.${remedy}`,
    { input: "effect" },
  );
}

/** The mean of each row of a pattern, at the alternative. */
export function meansOf(study: GeeStudy, { rows }: Pattern, effect: number[]): number[] {
  const outcome = new MeanCursor(study.outcome);
  const coefficients = [...study.nuisance, ...effect];
  return rows.map((row) => {
    if (!outcome.moveTo(dot(row, coefficients))) throw impossibleMean("intercept and effect give", study, outcome);
    return outcome.mean;
  });
}

/** Binary outcomes with unequal or extreme risks cannot have every correlation. */
export function* checkBinaryCorrelation(
  study: GeeStudy,
  patterns: Pattern[],
  effect: number[],
  correlations: CorrelationsBySize,
): Steps<void> {
  const { correlationBounds } = study.outcome.distribution;
  if (!correlationBounds || study.exposure.kind === "normal") return;
  const meter = new Meter();
  for (const pattern of patterns) {
    const byRow = meansOf(study, pattern, effect);
    if (byRow.length === 1 && typeof study.rho === "number" && study.rho >= 0) continue;
    const means = tabulate(pattern.size, (j) => byRow[byRow.length > 1 ? j : 0]);
    const { truth } = correlations(pattern.size);
    for (const [j, k] of truth.tightestPairs(means)) {
      if (meter.isDue(100)) yield;
      const [low, high] = correlationBounds(means[j], means[k]);
      const rho = truth.entry(j, k);
      if (!(rho < low - 1e-9 || rho > high + 1e-9)) continue;
      throw badInput(
        "rho",
        `of ${shown(rho)} is impossible for binary outcomes with risks ${shown(means[j], 3)} and ${shown(means[k], 3)}; it must be from ${shown(low, 3)} to ${shown(high, 3)}.`,
      );
    }
    if (meter.isDue(100 * pattern.size)) yield;
  }
}
