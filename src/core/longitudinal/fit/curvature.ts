import jStat from "jstat";
import type { MixedFit } from "../../analyses/mixed/fit";
import { dot, mean, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addOuter, times as product } from "../../numerics/flat-matrix";
import type { TimeScales } from "../../analyses/mixed/structures/damped";
import type { Steps } from "../../steps";

/** A misfit is plain if it is this unlikely by chance, and accounts for this share of the variation within people. */
const [CHANCE, SHARE] = [1e-3, 0.02];
const POWERS = 3;

/** Time, its square and its cube, each less the person's mean, row after row. */
function powersOf(times: number[], { centre, spread }: TimeScales): Flat {
  const rows = zeros(times.length * POWERS);
  for (let power = 0; power < POWERS; power++) {
    const values = times.map((time) => ((time - centre) / spread) ** (power + 1));
    const average = mean(values);
    values.forEach((value, j) => (rows[j * POWERS + power] = value - average));
  }
  return rows;
}

/**
 * Whether the residuals from a line in time plainly curve. It is Hotelling's test of each person's sums of residuals
 * times the square and the cube of time, so it does not rest on the covariance being right.
 */
export function* lineMisfits({ data, coefficients }: MixedFit, scales: TimeScales): Steps<boolean> {
  const [gram, total, squares] = [zeros(POWERS ** 2), zeros(POWERS), zeros(POWERS ** 2)];
  const own = zeros(POWERS);
  let [variation, people] = [0, 0];
  for (const { occasions, groups } of data.blocks) {
    const powers = powersOf(occasions.times, scales);
    for (const { design, outcomes } of groups) {
      const fitted = product(design, coefficients);
      for (let j = 0; j < fitted.length; j++)
        addOuter(gram, powers.subarray(j * POWERS, (j + 1) * POWERS), outcomes.length);
      for (const outcome of outcomes) {
        const level = mean(outcome) - mean(fitted);
        own.fill(0);
        for (let j = 0; j < fitted.length; j++) {
          const residual = outcome[j] - fitted[j] - level;
          variation += residual ** 2;
          for (let power = 0; power < POWERS; power++) own[power] += residual * powers[j * POWERS + power];
        }
        for (let power = 0; power < POWERS; power++) total[power] += own[power];
        addOuter(squares, own, 1);
        people++;
        if (data.meter.isDue(fitted.length * (300 + data.columns))) yield;
      }
    }
  }
  // In orthonormal columns the first is the line, which is dropped.
  const factor = Cholesky.of(gram, 1e-8);
  const curves = factor.rank - 1;
  if (curves < 1 || people <= curves) return false;
  const bend = factor.whiten(total).subarray(1);
  const spread = factor.whitenEach(factor.whiten(squares, POWERS), POWERS, zeros(POWERS ** 2));
  const explained = dot(bend, Cholesky.of(Float64Array.of(spread[4], spread[5], spread[7], spread[8])).solve(bend));
  const statistic = ((people - curves) / curves) * (explained / Math.max(people - explained, 1e-12));
  return dot(bend, bend) > SHARE * variation && jStat.centralF.cdf(statistic, curves, people - curves) > 1 - CHANCE;
}
