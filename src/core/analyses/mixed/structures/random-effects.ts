// A person's own intercept and slope reach only two directions of their data, so each person reduces to two rows.
import { mean, vectorOf, zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import type { Bounds } from "../../../numerics/minimise";
import type { Occasions } from "../data";
import { type Piece, projected } from "../pieces";
import { RUNAWAY, type Structure, VARIANCE } from "../structure";

function constantRow(rows: number): Flat {
  return zeros(rows).fill(1 / Math.sqrt(rows));
}

/** The times less their mean, scaled to length 1; and that length. */
function trendRow(times: number[]): { row: Flat; length: number } {
  const centre = mean(times);
  const length = Math.hypot(...times.map((time) => time - centre));
  return { row: vectorOf(times.length, (j) => (times[j] - centre) / length), length };
}

function withLoadings(piece: Piece, loadings: number[], key?: string | number): Piece {
  const occasions: Occasions = { times: [], treatment: [], sizes: [], loadings: Float64Array.from(loadings) };
  return { ...piece, occasions, key };
}

/** One random coefficient, whose variance over the residual's is searched as log(1 + size × ratio). */
function oneCoefficient(
  name: string,
  size: number,
  forms: Pick<Structure<number>, "split" | "unsplit">,
): Structure<number> {
  const squared = ({ loadings }: Occasions): number => (loadings as Flat)[0] ** 2;
  return {
    name,
    bounds: [VARIANCE],
    starts: [[[0.4], [2], [5]]],
    submodels: [{ embed: () => [0] }],
    parameters: ([position]) => Math.expm1(position) / size,
    covariance: (ratio, occasions, out) => void (out[0] = 1 + ratio * squared(occasions)),
    slopes: (ratio, occasions, room) => [room(0).fill((ratio + 1 / size) * squared(occasions))],
    addBends: (_ratio, _occasions, _weight, traces, hessian) => void (hessian[0] += traces[0]),
    ...forms,
  };
}

/** W for the changes between visits: ΔΔ′, and the part of a random slope with this ratio. */
function changesWithSlope(ratio: number, times: number[], out: Flat): void {
  const size = times.length - 1;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < size; k++) {
      const errors = j === k ? 2 : Math.abs(j - k) === 1 ? -1 : 0;
      out[j * size + k] = errors + ratio * (times[j + 1] - times[j]) * (times[k + 1] - times[k]);
    }
  }
}

/** Compound symmetry, for people with `visits` rows on average. */
export function interceptStructure(visits: number): Structure<number> {
  return oneCoefficient("CS", visits, {
    split: (piece, fixed) => [
      withLoadings(projected(piece, constantRow(piece.rows), fixed), [Math.sqrt(piece.rows)], piece.rows),
    ],
    unsplit(ratio, { length }, out) {
      for (let j = 0; j < length; j++)
        for (let k = 0; k < length; k++) out[j * length + k] = j === k ? ratio + 1 : ratio;
    },
  });
}

/** A random slope alone, for data from which each person's mean has been taken. */
export function slopeOnlyStructure(spread: number): Structure<number> {
  return oneCoefficient("slope", spread ** 2, {
    split(piece, fixed) {
      const { row, length } = trendRow(piece.occasions.times);
      return [withLoadings(projected(piece, row, fixed), [length], length)];
    },
    unsplit: changesWithSlope,
  });
}

/** No random effect, which is what is left of a random intercept once each person's mean is taken. */
export const INDEPENDENT: Structure<null> = {
  name: "independent",
  bounds: [],
  starts: [[[]]],
  parameters: () => null,
  covariance: () => undefined,
  slopes: () => [],
  split: (piece, fixed) => [projected(piece, zeros(0), fixed)],
  unsplit: (_, times, out) => changesWithSlope(0, times, out),
};

/**
 * The covariance of intercept and slope, over the residual variance, is FF′ with F = [a 0; b c]. Time is measured
 * from `centre` in units of `spread`. Each of a, b and c is sinh(x/2).
 */
export interface SlopeFactor {
  factor: number[];
}

/** The derivative of each by its x. */
function ratesOf(factor: number[]): number[] {
  return factor.map((own) => Math.sqrt(1 + own * own) / 2);
}

/** Writes L × [first cross; cross second] × L′, for loadings L of one or two rows. */
function sandwiched(loadings: Flat, first: number, cross: number, second: number, out: Flat): Flat {
  const rows = loadings.length / 2;
  for (let j = 0; j < rows; j++) {
    for (let k = 0; k < rows; k++) {
      const [p, q, r, s] = [loadings[2 * j], loadings[2 * j + 1], loadings[2 * k], loadings[2 * k + 1]];
      out[j * rows + k] = first * p * r + cross * (p * s + q * r) + second * q * s;
    }
  }
  return out;
}

/** A random intercept and slope. The factor's signs are free, so a singular fit is an ordinary minimum and not a bound. */
export function slopeStructure(centre: number, spread: number, visits: number): Structure<SlopeFactor> {
  const free: Bounds = [-RUNAWAY, RUNAWAY];
  const intercept = interceptStructure(visits);
  return {
    name: "RS",
    bounds: [free, free, free],
    starts: [[0.8, 2.4, 6].flatMap((a) => [0.6, 3].map((c) => [a, 0, c]))],
    offSaddle: ([a, b, c]) => [Math.abs(a) < 0.1 ? 0.1 : a, b, Math.max(Math.abs(c), 0.1)],
    // A factor of exactly 0 has no gradient, so the search starts just beside it.
    submodels: [
      {
        structure: intercept,
        embed: (point) => [1e-5 + 2 * Math.asinh(Math.sqrt(intercept.parameters(point))), 0, 1e-5],
      },
    ],
    parameters: (point) => ({ factor: [Math.sinh(point[0] / 2), Math.sinh(point[1] / 2), Math.sinh(point[2] / 2)] }),
    covariance({ factor: [a, b, c] }, { loadings }, out) {
      sandwiched(loadings as Flat, a * a, a * b, b * b + c * c, out);
      out[0]++;
      if (out.length > 1) out[3]++;
    },
    slopes({ factor }, { loadings }, room) {
      const [[a, b, c], rates] = [factor, ratesOf(factor)];
      return [
        sandwiched(loadings as Flat, 2 * a * rates[0], b * rates[0], 0, room(0)),
        sandwiched(loadings as Flat, 0, a * rates[1], 2 * b * rates[1], room(1)),
        sandwiched(loadings as Flat, 0, 0, 2 * c * rates[2], room(2)),
      ];
    },
    addBends({ factor }, occasions, weight, traces, hessian) {
      const rates = ratesOf(factor);
      const loadings = occasions.loadings as Flat;
      const rows = loadings.length / 2;
      let [first, cross, second] = [0, 0, 0];
      for (let j = 0; j < rows; j++) {
        for (let k = 0; k < rows; k++) {
          first += loadings[2 * j] * weight[j * rows + k] * loadings[2 * k];
          cross += loadings[2 * j] * weight[j * rows + k] * loadings[2 * k + 1];
          second += loadings[2 * j + 1] * weight[j * rows + k] * loadings[2 * k + 1];
        }
      }
      // The second derivative of sinh(x/2) is a quarter of itself.
      for (let k = 0; k < 3; k++)
        hessian[4 * k] += 2 * (k === 0 ? first : second) * rates[k] ** 2 + (traces[k] * factor[k]) / (4 * rates[k]);
      hessian[3] += 2 * cross * rates[0] * rates[1];
    },
    unsplit({ factor }, times, out) {
      const size = times.length;
      for (let j = 0; j < size; j++) {
        const s = (times[j] - centre) / spread;
        const level = factor[0] + factor[1] * s;
        const constant = level * factor[0];
        const trend = (level * factor[1] + factor[2] * factor[2] * s) / spread;
        for (let k = 0; k < size; k++) out[j * size + k] = constant + trend * (times[k] - centre);
        out[j * size + j]++;
      }
    },
    split(piece, fixed) {
      const { times } = piece.occasions;
      const level = [Math.sqrt(times.length), (Math.sqrt(times.length) * (mean(times) - centre)) / spread];
      if (times.length === 1) return [withLoadings(piece, level)];
      const { row, length } = trendRow(times);
      const basis = zeros(2 * times.length);
      basis.set(constantRow(times.length));
      basis.set(row, times.length);
      return [withLoadings(projected(piece, basis, fixed), [...level, 0, length / spread])];
    },
  };
}
