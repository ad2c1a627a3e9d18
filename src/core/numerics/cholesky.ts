import { eachRange } from "../progress";
import type { Steps } from "../steps";
import { type Numbers, dot, tabulate, vectorOf, zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import { PANEL, SMALLEST_PANELLED, panelInverse, panelInverseFactor, substituteFour } from "./panels";

/** A pivot this small beside its column's own scale is rounding error, not information. */
export const PIVOT_TOLERANCE = 1e-12;
const DOUBTFUL = 1e-5;
export const INFORMATION_TOLERANCE = 1e-11;

/**
 * A = LL′, reusable without allocating. A column that depends on earlier ones is marked aliased and left out,
 * so solving gives a generalised inverse. ml-matrix has no pivot tolerance and is slower on the small matrices
 * of inner loops (docs/performance.md).
 */
export class Cholesky {
  readonly size: number;
  readonly lower: Flat;
  /** 1 / L[j][j], or 0 for an aliased column. */
  private readonly reciprocal: Float64Array;
  private scratch?: Float64Array;
  rank: number = 0;

  constructor(size: number) {
    this.size = size;
    this.lower = zeros(size * size);
    this.reciprocal = zeros(size);
  }

  static of(matrix: Flat, tolerance?: number, scale?: Numbers): Cholesky {
    const factor = new Cholesky(Math.round(Math.sqrt(matrix.length)));
    factor.factor(matrix, tolerance, scale);
    return factor;
  }

  /** The same with pauses, for a matrix that may have thousands of rows. */
  static *inSteps(matrix: Flat, tolerance?: number, scale?: Numbers): Steps<Cholesky> {
    const factor = new Cholesky(Math.round(Math.sqrt(matrix.length)));
    yield* factor.factorInSteps(matrix, tolerance, scale);
    return factor;
  }

  get fullRank(): boolean {
    return this.rank === this.size;
  }

  isAliased(column: number): boolean {
    return this.reciprocal[column] === 0;
  }

  /** Reads the lower triangle. `scale` replaces the diagonal as the yardstick where that is itself a difference. */
  factor(matrix: Flat, tolerance: number = PIVOT_TOLERANCE, scale?: Numbers): boolean {
    this.factorRows(matrix, 0, this.size, tolerance, scale);
    return this.fullRank;
  }

  factorInSteps(matrix: Flat, tolerance: number = PIVOT_TOLERANCE, scale?: Numbers): Steps<void> {
    return eachRange(this.size, this.size ** 3 / 3, (from, to) => this.factorRows(matrix, from, to, tolerance, scale));
  }

  private factorRows(matrix: Flat, from: number, to: number, tolerance: number, scale: Numbers | undefined): void {
    const { size, lower, reciprocal } = this;
    if (from === 0) this.rank = 0;
    const panelled = size < SMALLEST_PANELLED ? 0 : size - (size % PANEL);
    for (let j = from; j < to; j++) {
      const row = j * size;
      // The columns before a panel's first row are found for all of its rows at once.
      const done = j < panelled ? j - (j % PANEL) : 0;
      if (done > 0 && done === j) {
        for (let at = row; at < row + PANEL * size; at += size) lower.set(matrix.subarray(at, at + j), at);
        substituteFour(lower, reciprocal, lower, row, 0, j);
      }
      let pivot = matrix[row + j];
      for (let k = 0; k < done; k++) pivot -= lower[row + k] * lower[row + k];
      for (let k = done; k < j; k++) {
        let value = matrix[row + k];
        for (let i = 0, other = k * size; i < k; i++) value -= lower[row + i] * lower[other + i];
        value *= reciprocal[k];
        lower[row + k] = value;
        pivot -= value * value;
      }
      const yardstick = scale ? scale[j] : matrix[row + j];
      const sizeable = pivot > tolerance * yardstick && pivot > 0 && pivot < Infinity;
      const kept = sizeable && (pivot > DOUBTFUL * yardstick || pivot > this.inheritedError(matrix, j));
      lower[row + j] = kept ? Math.sqrt(pivot) : 0;
      reciprocal[j] = kept ? 1 / lower[row + j] : 0;
      if (kept) this.rank++;
    }
  }

  /** The factor of A's first `count` rows and columns. */
  leading(count: number): Cholesky {
    const part = new Cholesky(count);
    for (let j = 0; j < count; j++) {
      for (let k = 0; k <= j; k++) part.lower[j * count + k] = this.lower[j * this.size + k];
      if ((part.reciprocal[j] = this.reciprocal[j]) > 0) part.rank++;
    }
    return part;
  }

  /** The rounding error in pivot j, which grows with the coefficients that express column j by the earlier ones. */
  private inheritedError(matrix: Flat, j: number): number {
    const { size, lower } = this;
    const coefficients = this.backSubstitute(lower.slice(j * size, j * size + j));
    return (
      16 * Number.EPSILON * coefficients.reduce((total, value, k) => total + value * value * matrix[k * size + k], 0)
    );
  }

  /** Those of the first `count` columns of L that are not aliased. Over all columns, their outer products add up to A. */
  columns(count: number = this.size): Float64Array[] {
    return tabulate(count, (k) => k)
      .filter((k) => !this.isAliased(k))
      .map((k) => vectorOf(this.size, (j) => this.lower[j * this.size + k]));
  }

  /** Of the leading block of `count` columns. */
  logDeterminant(count: number = this.size): number {
    // A logarithm costs as much as a small row, so pivots are multiplied while they fit in a number.
    let total = 0;
    let product = 1;
    for (let j = 0; j < count; j++) {
      product *= this.reciprocal[j] || 1;
      if (product > 1e-100 && product < 1e100) continue;
      total += Math.log(product);
      product = 1;
    }
    return -2 * (total + Math.log(product));
  }

  /** out = L⁻¹ × values, for `columns` columns at once. The two may be the same array. */
  whiten(values: Numbers, columns: number = 1, out: Flat = zeros(values.length)): Flat {
    const { size, lower, reciprocal } = this;
    if (out !== values) out.set(values);
    for (let c = 0; c < columns; c++) {
      for (let j = 0, row = 0; j < size; j++, row += size) {
        let value = out[j * columns + c];
        for (let k = 0, at = c; k < j; k++, at += columns) value -= lower[row + k] * out[at];
        out[j * columns + c] = value * reciprocal[j];
      }
    }
    return out;
  }

  /** L⁻¹ × each of `count` vectors that lie end to end, but for those before `from`. The two may be the same array. */
  whitenEach(vectors: Flat, count: number, out: Flat, from: number = 0): Flat {
    const { size, lower, reciprocal } = this;
    let at = from * size;
    for (; size >= SMALLEST_PANELLED && at + PANEL * size <= count * size; at += PANEL * size) {
      if (out !== vectors) out.set(vectors.subarray(at, at + PANEL * size), at);
      substituteFour(lower, reciprocal, out, at, 0, size);
    }
    for (; at < count * size; at += size) {
      for (let j = 0, row = 0; j < size; j++, row += size) {
        let value = vectors[at + j];
        for (let k = 0; k < j; k++) value -= lower[row + k] * out[at + k];
        out[at + j] = value * reciprocal[j];
      }
    }
    return out;
  }

  /** Writes the lower triangle of L⁻¹. */
  inverseFactor(out: Flat): Flat {
    const { size, lower, reciprocal } = this;
    if (size >= SMALLEST_PANELLED) {
      const upper = panelInverseFactor(lower, reciprocal);
      for (let j = 0; j < size; j++) for (let k = 0; k <= j; k++) out[j * size + k] = upper[k * size + j];
      return out;
    }
    for (let j = 0, row = 0; j < size; j++, row += size) {
      const own = reciprocal[j];
      for (let k = 0; k < j; k++) {
        const share = -own * lower[row + k];
        out[row + k] = 0;
        for (let i = 0, other = k * size; i <= k; i++) out[row + i] += share * out[other + i];
      }
      out[row + j] = own;
    }
    return out;
  }

  /** L′⁻¹ × vector, in place; for a shorter vector, with L's leading block. */
  backSubstitute(vector: Float64Array): Float64Array {
    const { size, lower, reciprocal } = this;
    for (let j = vector.length - 1; j >= 0; j--) {
      let value = vector[j];
      for (let k = j + 1; k < vector.length; k++) value -= lower[k * size + j] * vector[k];
      vector[j] = value * reciprocal[j];
    }
    return vector;
  }

  solve(vector: Numbers): Float64Array {
    return this.backSubstitute(this.whiten(vector));
  }

  /** A⁻ × each of `count` vectors that lie end to end, in place. */
  solveEach(vectors: Flat, count: number): Flat {
    const { size, lower, reciprocal } = this;
    this.whitenEach(vectors, count, vectors);
    for (let at = 0; at < count * size; at += size) {
      for (let j = size - 1; j >= 0; j--) {
        const value = (vectors[at + j] *= reciprocal[j]);
        for (let k = 0, row = j * size; k < j; k++) vectors[at + k] -= lower[row + k] * value;
      }
    }
    return vectors;
  }

  /** L × vector, in place: gives independent draws the covariance A. */
  colour(vector: Float64Array): Float64Array {
    const { size, lower } = this;
    for (let j = size - 1; j >= 0; j--) {
      let value = 0;
      for (let k = 0; k <= j; k++) value += lower[j * size + k] * vector[k];
      vector[j] = value;
    }
    return vector;
  }

  /** c′A⁻c, or nothing where c is outside the range of A: the variance of a contrast, if it can be estimated. */
  inverseForm(contrast: Numbers): number | undefined {
    const { size, lower } = this;
    const whitened = this.whiten(contrast);
    const form = dot(whitened, whitened);
    for (let j = 0; j < size; j++) {
      if (!this.isAliased(j)) continue;
      let left = contrast[j];
      let rowNorm = 0;
      for (let k = 0; k < j; k++) {
        left -= lower[j * size + k] * whitened[k];
        rowNorm += lower[j * size + k] ** 2;
      }
      if (Math.abs(left) > 1e-7 * Math.min(Math.sqrt(rowNorm * form), Math.sqrt(dot(contrast, contrast))))
        return undefined;
    }
    return form;
  }

  /**
   * A⁻¹ = Σ uₖuₖ′ over the rows uₖ of L⁻¹. The first k terms invert the leading k × k block, so with `weights`
   * this is the mean inverse over monotone dropout patterns.
   */
  inverse(weights?: Numbers, out?: Flat): Flat {
    const { size, lower, reciprocal } = this;
    const inverse = out?.fill(0) ?? zeros(size * size);
    if (!weights && size >= SMALLEST_PANELLED) return panelInverse(lower, reciprocal, inverse);
    const row = (this.scratch ??= zeros(size));
    for (let k = 0; k < size; k++) {
      for (let j = 0; j < k; j++) row[j] = 0;
      row[k] = 1;
      for (let j = k; j >= 0; j--) {
        const value = (row[j] *= reciprocal[j]);
        for (let i = 0; i < j; i++) row[i] -= lower[j * size + i] * value;
      }
      const weight = weights ? weights[k] : 1;
      for (let j = 0; j <= k; j++) {
        const scaled = weight * row[j];
        for (let i = 0; i <= j; i++) inverse[j * size + i] += scaled * row[i];
      }
    }
    for (let j = 0; j < size; j++) for (let i = 0; i < j; i++) inverse[i * size + j] = inverse[j * size + i];
    return inverse;
  }
}

/** For a correlation matrix, whose diagonal of 1 sets the scale. */
export function isSemidefinite(correlation: Flat, size: number): boolean {
  const lifted = correlation.slice();
  for (let j = 0; j < size; j++) lifted[j * size + j] += 1e-8;
  return Cholesky.of(lifted).fullRank;
}
