// Kernels that work on four rows at once, so that each value read from memory serves four products.
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";

export const PANEL = 4;
/** Below this size the plain loops are as quick. */
export const SMALLEST_PANELLED = 32;

/** Forward substitution, in place, over entries `from` to `to` of four vectors that lie `size` apart from `at` on. */
export function substituteFour(
  lower: Flat,
  reciprocal: Float64Array,
  vectors: Flat,
  at: number,
  from: number,
  to: number,
): void {
  const size = reciprocal.length;
  const [p, q, r, s] = [at, at + size, at + 2 * size, at + 3 * size];
  for (let k = from; k < to; k++) {
    let a = vectors[p + k];
    let b = vectors[q + k];
    let c = vectors[r + k];
    let d = vectors[s + k];
    for (let i = from, row = k * size; i < k; i++) {
      const value = lower[row + i];
      a -= vectors[p + i] * value;
      b -= vectors[q + i] * value;
      c -= vectors[r + i] * value;
      d -= vectors[s + i] * value;
    }
    vectors[p + k] = a * reciprocal[k];
    vectors[q + k] = b * reciprocal[k];
    vectors[r + k] = c * reciprocal[k];
    vectors[s + k] = d * reciprocal[k];
  }
}

/** (LL′)⁻¹ = UU′, where each row of U is a column of L⁻¹. */
export function panelInverse(lower: Flat, reciprocal: Float64Array, out: Flat): Flat {
  const size = reciprocal.length;
  const upper = zeros((size + PANEL) * size);
  for (let j = 0; j < size; j++) upper[j * size + j] = 1;
  for (let j = 0; j < size; j += PANEL) substituteFour(lower, reciprocal, upper, j * size, j, size);
  for (let j = 0; j < size; j += PANEL) {
    const [p, q, r, s] = [j * size, (j + 1) * size, (j + 2) * size, (j + 3) * size];
    for (let k = 0; k < Math.min(size, j + PANEL); k++) {
      let [a, b, c, d] = [0, 0, 0, 0];
      for (let i = j, row = k * size; i < size; i++) {
        const value = upper[row + i];
        a += upper[p + i] * value;
        b += upper[q + i] * value;
        c += upper[r + i] * value;
        d += upper[s + i] * value;
      }
      out[p + k] = out[k * size + j] = a;
      if (j + 1 < size) out[q + k] = out[k * size + j + 1] = b;
      if (j + 2 < size) out[r + k] = out[k * size + j + 2] = c;
      if (j + 3 < size) out[s + k] = out[k * size + j + 3] = d;
    }
  }
  return out;
}

/** out = left × right′: the product of each of `rows` vectors with each of `columns` others, all of one length. */
export function rowProducts(left: Flat, rows: number, right: Flat, columns: number, length: number, out: Flat): Flat {
  for (let j = 0; j < rows; j++) {
    const row = j * length;
    let k = 0;
    for (; k + PANEL <= columns; k += PANEL) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let i = 0, at = k * length; i < length; i++, at++) {
        const value = left[row + i];
        a += right[at] * value;
        b += right[at + length] * value;
        c += right[at + 2 * length] * value;
        d += right[at + 3 * length] * value;
      }
      const at = j * columns + k;
      out[at] = a;
      out[at + 1] = b;
      out[at + 2] = c;
      out[at + 3] = d;
    }
    for (; k < columns; k++) {
      let total = 0;
      for (let i = 0, at = k * length; i < length; i++) total += right[at + i] * left[row + i];
      out[j * columns + k] = total;
    }
  }
  return out;
}

/** Adds the lower triangle of weight × left × right′, for `count` vectors of one length on each side. */
export function addLowerProducts(
  total: Flat,
  left: Flat,
  right: Flat,
  count: number,
  length: number,
  weight: number,
): void {
  for (let a = 0; a < count; a++) {
    for (let b = 0; b <= a; b++) {
      let product = 0;
      for (let i = 0, p = a * length, q = b * length; i < length; i++) product += left[p + i] * right[q + i];
      total[a * count + b] += weight * product;
    }
  }
}
