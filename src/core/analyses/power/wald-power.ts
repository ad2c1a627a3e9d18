// A Wald test of risks or counts. Its standard error is worked out from the fitted means, so it moves with the
// estimate, and neither the variance at the null nor that at the true effect gives its power.
import { type Numbers, addScaled, clamp, dot, sum, tabulate, zeros } from "../../numerics/arrays";
import { scaledChiSquare } from "../../numerics/chi-square";
import { normalCdf } from "../../numerics/normal";
import { THREE_POINTS } from "../../numerics/quadrature";
import { MeanCursor, linkFunction } from "../../outcomes/links";
import type { Level, Outcome } from "../../outcomes/outcome";
import type { ReportedError } from "../../power";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { type Test, criticalValue, statisticOf } from "../../test";

/** Observations that share a row of X. */
export interface Cell {
  level: Level;
  row: Float64Array;
  /** Their weight in the estimate, and their part of its variance. */
  weight: number;
  variance: number;
  /**
   * The power of the variance function that the estimated variance follows. It is 1 for independent people, and nears
   * 2 as differences between clusters take over, since those are twice as skewed.
   */
  tracking: number;
}

export interface LinkedFit {
  outcome: Outcome;
  cells: Cell[];
  contrast: number[];
  /** Multiplies a vector by the covariance of the coefficients. */
  covary(vector: Numbers): Float64Array;
}

/** Gauss and Hermite's five-point rule for a standard normal. */
const FIVE = [-1, 1]
  .flatMap((outer) =>
    [-1, 1].map((side) => ({
      z: side * Math.sqrt(5 + outer * Math.sqrt(10)),
      weight: (7 - 2 * outer * Math.sqrt(10)) / 60,
    })),
  )
  .concat({ z: 0, weight: 8 / 15 });
const ALONG_EFFECT = tabulate(17, (i) => (i - 8) / 2);
/** A fitted mean whose SD is above this share of its distance from 0 or 1 is far from normal. */
const MOST_RELATIVE_SD = 0.42;

/** The chance that a standard normal falls where a function, known on the grid, is above 0. */
function chanceAbove(values: number[]): number {
  let chance = Number(values[0] > 0);
  for (let i = 1; i < values.length; i++) {
    if (values[i] > 0 === values[i - 1] > 0) continue;
    const crossing =
      ALONG_EFFECT[i - 1] + ((ALONG_EFFECT[i] - ALONG_EFFECT[i - 1]) * values[i - 1]) / (values[i - 1] - values[i]);
    chance += (values[i] > 0 ? 1 : -1) * normalCdf(-crossing);
  }
  return chance;
}

/**
 * The fitted means are taken as normal. Two directions of their error matter: that which moves the estimate, and the
 * rest of that which moves its standard error. Gives nothing where events are too rare for that.
 */
export function* waldPower(
  { outcome, cells, contrast, covary }: LinkedFit,
  effect: number,
  reported: ReportedError,
  df: number,
  test: Test,
): Steps<number | undefined> {
  const at = new MeanCursor(outcome);
  /** Where a cell's mean is out by `shift` times its slope: the error on the link scale, and the factor on its variance. */
  function moved({ level, tracking }: Cell, shift: number): [error: number, factor: number] {
    const predictor = linkFunction(outcome.link, level.mean + shift * level.slope);
    // A fit with a mean at 0 or 1 has no finite standard error, and rejects nothing.
    if (!at.moveTo(predictor)) return [0, Infinity];
    return [predictor - level.predictor, (at.sd ** 2 / level.variance) ** tracking * (level.slope / at.slope) ** 2];
  }
  const variance = sum(cells.map((cell) => cell.variance));
  const first = covary(contrast).map((value) => value / Math.sqrt(variance));
  const [gradient, bends] = [zeros(contrast.length), [] as number[]];
  const meter = new Meter();
  for (const cell of cells) {
    const sd = Math.sqrt(dot(cell.row, covary(cell.row)));
    const [below, above] = [-1, 1].map((side) => moved(cell, (side * sd) / MOST_RELATIVE_SD)[1]);
    // A cell that has no part in the estimate, as in a period with no treated cluster, may be as uncertain as it likes.
    if (!Number.isFinite(below + above) && Math.abs(cell.variance) > 1e-9 * variance) return undefined;
    const step = 1e-3 * sd;
    const [down, up] = [moved(cell, -step), moved(cell, step)];
    addScaled(gradient, cell.row, (cell.variance * (up[1] - down[1])) / step || 0);
    bends.push((up[0] + down[0]) / (2 * step * step) || 0);
    if (meter.isDue(3 * contrast.length ** 2 + 5000)) yield;
  }
  const second = addScaled(covary(gradient), first, -dot(gradient, first));
  const length = Math.sqrt(Math.max(0, dot(gradient, second)));
  const isSecondFelt = length > 1e-6 * variance;
  const shifts = cells.map(({ row }) => [dot(row, first), isSecondFelt ? dot(row, second) / length : 0]);
  // The other directions only bias the estimate, through the link's curvature.
  const bias = sum(
    cells.map(({ row, weight }, j) => weight * bends[j] * (dot(row, covary(row)) - dot(shifts[j], shifts[j]))),
  );

  const [critical, side] = [criticalValue(test, df), test.side ?? (effect < 0 ? -1 : 1)];
  let power = 0;
  for (const across of THREE_POINTS) {
    const statistics = ALONG_EFFECT.map((along) => {
      let [estimate, estimated] = [effect + bias, 0];
      cells.forEach((cell, j) => {
        const [error, factor] = moved(cell, along * shifts[j][0] + across.z * shifts[j][1]);
        estimate += cell.weight * error;
        estimated += factor === Infinity ? factor : cell.variance * factor;
      });
      return statisticOf(estimate, reported.se * Math.sqrt(estimated / variance), side, test) || 0;
    });
    for (const { z, weight } of FIVE) {
      const threshold = critical * Math.sqrt(scaledChiSquare(z, reported.df));
      power += across.weight * weight * chanceAbove(statistics.map((statistic) => statistic - threshold));
    }
    if (meter.isDue(2000 * cells.length)) yield;
  }
  return clamp(power, 0, 1);
}

/** With fewer clusters than this, skewed cluster means move the power of a test that rests on their scatter. */
export const FEW_CLUSTERS = 60;

/** Whether clusters' risks or rates, with this variance, come so near to their bound that they must be skewed. */
export function isFarFromNormal(
  { distribution }: Outcome,
  { mean }: Level,
  variance: number,
  most: number = 0.33,
): boolean {
  return Math.sqrt(variance) > most * (distribution.hasFixedVariance ? Math.min(mean, 1 - mean) : mean);
}
