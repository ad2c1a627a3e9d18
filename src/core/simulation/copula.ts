import { InputError } from "../errors";
import { countBelow, remembered, tabulate, vectorOf, zeros } from "../numerics/arrays";
import { Cholesky, isSemidefinite } from "../numerics/cholesky";
import { eigenSteps } from "../numerics/eigen";
import { type Flat, applySpectral, spectrumOf, symmetric } from "../numerics/flat-matrix";
import { normalDensity, normalQuantile } from "../numerics/normal";
import { rowProducts } from "../numerics/panels";
import { integrate } from "../numerics/quadrature";
import { findRoot } from "../numerics/roots";
import { eachIndex } from "../progress";
import type { Steps } from "../steps";

/** A distribution drawn by transforming a standard normal, so that correlated normals give correlated draws. */
export interface Margin {
  valueAt(z: number): number;
  /** The transform's Hermite coefficients from degree 1, over its SD: latent ρ gives correlation Σ aₖbₖρᵏ. */
  series: Float64Array;
  /** For a yes-or-no outcome, whose series converges too slowly to use. */
  binary?: { threshold: number; sd: number };
}

const TERMS = 64;
const [ROOTS, OVER_ROOTS] = [vectorOf(TERMS, Math.sqrt), vectorOf(TERMS, (k) => 1 / Math.sqrt(k + 1))];
/** The most by which a correlation may be missed before we refuse to simulate it. */
const TOLERATED_MISS = 0.02;

/** Adds the coefficients of a step of this height at z: φ(z)·Hₖ₋₁(z)/√k, with H orthonormal. */
export function addStep(series: Float64Array, z: number, height: number): void {
  let previous = 0;
  let current = height * normalDensity(z);
  for (let k = 0; k < TERMS; k++) {
    series[k] += current * OVER_ROOTS[k];
    const next = (z * current - ROOTS[k] * previous) * OVER_ROOTS[k];
    previous = current;
    current = next;
  }
}

export function emptySeries(): Float64Array {
  return zeros(TERMS);
}

export function binaryMargin(p: number): Margin {
  const threshold = -normalQuantile(p);
  const sd = Math.sqrt(p * (1 - p));
  const series = emptySeries();
  if (sd > 0) addStep(series, threshold, 1 / sd);
  return { valueAt: (z) => Number(z > threshold), series, binary: { threshold, sd } };
}

/** The counts `first`, `first` + 1, … with these probabilities. */
export function* countMargin(probabilities: number[], first: number = 0): Steps<Margin> {
  if (probabilities.length === 2 && first === 0) return binaryMargin(probabilities[1]);
  const thresholds: number[] = [];
  let [below, least, average, square] = [0, first, 0, 0];
  yield* eachIndex(probabilities.length, (k) => {
    const probability = probabilities[k];
    below += probability;
    average += k * probability;
    square += k * k * probability;
    if (below < 1e-13) least++;
    else if (below < 1 - 1e-11) thresholds.push(normalQuantile(below));
  });
  const series = emptySeries();
  yield* eachIndex(thresholds.length, (k) => addStep(series, thresholds[k], 1 / Math.sqrt(square - average ** 2)));
  return { series, valueAt: (z) => least + countBelow(thresholds, z) };
}

/** The correlation of two margins whose normals have correlation `latent`. */
export function inducedCorrelation(a: Margin, b: Margin, latent: number): number {
  if (a.binary && b.binary) {
    const [s, t] = [a.binary.threshold, b.binary.threshold];
    // Sheppard's integral for the bivariate normal.
    const density = (angle: number): number =>
      Math.exp(-(s * s + t * t - 2 * s * t * Math.sin(angle)) / (2 * Math.cos(angle) ** 2));
    return (
      integrate((angle) => Math.min(1, density(angle)) || 0, Math.asin(latent)) /
      (2 * Math.PI * a.binary.sd * b.binary.sd)
    );
  }
  let total = 0;
  for (let k = TERMS - 1; k >= 0; k--) total = latent * (total + a.series[k] * b.series[k]);
  return total;
}

function unreachable(inputs: string): InputError {
  return new InputError(
    `The correlations from ${inputs} are too extreme to draw for this kind of outcome, so it cannot be simulated. Move them towards 0.`,
  );
}

/** The correlation of the normals that gives `target`. `inputs` names where the target came from. */
export function latentCorrelation(inputs: string, a: Margin, b: Margin, target: number): number {
  if (target === 0 || a.binary?.sd === 0 || b.binary?.sd === 0) return 0;
  const extreme = Math.sign(target);
  const shortfall = extreme * (target - inducedCorrelation(a, b, extreme));
  if (shortfall > TOLERATED_MISS) throw unreachable(inputs);
  return shortfall > -1e-9 ? extreme : findRoot((latent) => inducedCorrelation(a, b, latent) - target, 0, extreme);
}

/** A correlation matrix close to one that is not positive definite: its negative eigenvalues are raised to zero. */
export function* repairedCorrelation(matrix: Flat, size: number): Steps<Flat> {
  const { values, vectors } = yield* eigenSteps(matrix, size);
  const roots = values.map((value) => Math.sqrt(Math.max(value, 1e-8)));
  const [half, rebuilt] = [
    vectorOf(size * size, (i) => roots[i % size] * vectors[i % size][Math.floor(i / size)]),
    zeros(size * size),
  ];
  const rowOf = (j: number): unknown =>
    rowProducts(half.subarray(j * size), 1, half, j + 1, size, rebuilt.subarray(j * size));
  yield* eachIndex(size, rowOf, size ** 2 / 200);
  return symmetric(size, (j, k) => rebuilt[j * size + k] / Math.sqrt(rebuilt[j * size + j] * rebuilt[k * size + k]));
}

/** The factor that colours independent normals so that the margins come out with the `target` correlations. */
export function* latentFactor(
  inputs: string,
  margins: Margin[],
  target: (j: number, k: number) => number,
): Steps<Cholesky> {
  const size = margins.length;
  const known = new Map<string, number>();
  const kinds = margins.map((margin) => margins.indexOf(margin));
  const matrix = zeros(size * size);
  for (let j = 0; j < size; j++) {
    matrix[j * size + j] = 1;
    for (let k = 0; k < j; k++) {
      const wanted = target(j, k);
      matrix[j * size + k] = matrix[k * size + j] = remembered(known, `${kinds[j]} ${kinds[k]} ${wanted}`, () =>
        latentCorrelation(inputs, margins[j], margins[k], wanted),
      );
    }
    yield;
  }
  const isPossible = isSemidefinite(matrix, size);
  yield;
  if (isPossible) return yield* Cholesky.inSteps(matrix, 1e-7);
  const repaired = yield* repairedCorrelation(matrix, size);
  if (repaired.some((value, i) => Math.abs(value - matrix[i]) > TOLERATED_MISS)) throw unreachable(inputs);
  return yield* Cholesky.inSteps(repaired, 1e-7);
}

/** The factor of one level's part of the normals' covariance, which may be singular but must not be far from possible. */
export function drawableFactor(inputs: string, covariance: Flat): Cholesky {
  const size = Math.sqrt(covariance.length);
  const spectrum = spectrumOf(covariance, size);
  if (spectrum.values[0] < -TOLERATED_MISS) throw unreachable(inputs);
  const columns = tabulate(size, (j) =>
    applySpectral(
      spectrum,
      (value) => Math.max(0, value),
      vectorOf(size, (k) => Number(j === k)),
    ),
  );
  return Cholesky.of(
    symmetric(size, (j, k) => columns[j][k]),
    1e-9,
  );
}
