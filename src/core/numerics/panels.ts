// Kernels that work on four rows at once, so that each value read from memory serves four products.
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";

export const PANEL = 4;
/** Below this size the plain loops are as quick. */
export const SMALLEST_PANELLED = 32;

/** What `fourByTwo` writes. */
const products = zeros(2 * PANEL);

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
  for (let k = from; k < to; k += 2) {
    // Two entries at a time; a last, odd one is its own partner.
    const next = Math.min(k + 1, to - 1);
    let [a, b, c, d] = [vectors[p + k], vectors[q + k], vectors[r + k], vectors[s + k]];
    let [e, f, g, h] = [vectors[p + next], vectors[q + next], vectors[r + next], vectors[s + next]];
    for (let i = from, upper = k * size, under = next * size; i < k; i++) {
      const one = lower[upper + i];
      const two = lower[under + i];
      const w = vectors[p + i];
      const x = vectors[q + i];
      const y = vectors[r + i];
      const z = vectors[s + i];
      a -= w * one;
      b -= x * one;
      c -= y * one;
      d -= z * one;
      e -= w * two;
      f -= x * two;
      g -= y * two;
      h -= z * two;
    }
    a = vectors[p + k] = a * reciprocal[k];
    b = vectors[q + k] = b * reciprocal[k];
    c = vectors[r + k] = c * reciprocal[k];
    d = vectors[s + k] = d * reciprocal[k];
    if (next === k) return;
    const link = lower[next * size + k];
    vectors[p + next] = (e - a * link) * reciprocal[next];
    vectors[q + next] = (f - b * link) * reciprocal[next];
    vectors[r + next] = (g - c * link) * reciprocal[next];
    vectors[s + next] = (h - d * link) * reciprocal[next];
  }
}

/** Writes the products of four vectors that lie `length` apart from `at` on, with two from `other` on, over entries `from` to `to`. */
function fourByTwo(
  left: Flat,
  at: number,
  right: Flat,
  other: number,
  from: number,
  to: number,
  length: number,
  out: Float64Array,
): void {
  let [a, b, c, d, e, f, g, h] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = from; i < to; i++) {
    const one = right[other + i];
    const two = right[other + length + i];
    const w = left[at + i];
    const x = left[at + length + i];
    const y = left[at + 2 * length + i];
    const z = left[at + 3 * length + i];
    a += w * one;
    b += x * one;
    c += y * one;
    d += z * one;
    e += w * two;
    f += x * two;
    g += y * two;
    h += z * two;
  }
  out[0] = a;
  out[1] = b;
  out[2] = c;
  out[3] = d;
  out[4] = e;
  out[5] = f;
  out[6] = g;
  out[7] = h;
}

/** U, each row of which is a column of L⁻¹, with a panel's spare rows after it. */
export function panelInverseFactor(lower: Flat, reciprocal: Float64Array): Flat {
  const size = reciprocal.length;
  const upper = zeros((size + PANEL) * size);
  for (let j = 0; j < size; j++) upper[j * size + j] = 1;
  for (let j = 0; j < size; j += PANEL) substituteFour(lower, reciprocal, upper, j * size, j, size);
  return upper;
}

/** (LL′)⁻¹ = UU′ */
export function panelInverse(lower: Flat, reciprocal: Float64Array, out: Flat): Flat {
  const size = reciprocal.length;
  const upper = panelInverseFactor(lower, reciprocal);
  for (let j = 0; j < size; j += PANEL) {
    const end = Math.min(size, j + PANEL);
    for (let k = 0; k < end; k += 2) {
      fourByTwo(upper, j * size, upper, k * size, j, size, size, products);
      for (let column = k; column < Math.min(k + 2, end); column++)
        for (let row = j; row < end; row++)
          out[row * size + column] = out[column * size + row] = products[(column - k) * PANEL + row - j];
    }
  }
  return out;
}

/** out = a lower triangular matrix, whose other entries are 0, × each of `count` vectors that lie end to end. */
export function lowerTimesEach(lower: Flat, size: number, vectors: Flat, count: number, out: Flat): Flat {
  if (size < 2 * PANEL || count < 2) return rowProducts(vectors, count, lower, size, size, out);
  // A last panel, or a last pair, overlaps the one before it.
  for (let top = 0; top < size; top += PANEL) {
    const j = Math.min(top, size - PANEL);
    for (let next = 0; next < count; next += 2) {
      const at = Math.min(next, count - 2) * size;
      fourByTwo(lower, j * size, vectors, at, 0, j + PANEL, size, products);
      for (let i = 0; i < PANEL; i++) {
        out[at + j + i] = products[i];
        out[at + size + j + i] = products[PANEL + i];
      }
    }
  }
  return out;
}

/** out = left × right′: the product of each of `rows` vectors with each of `columns` others, all of one length. Rows before `from` are left. */
export function rowProducts(
  left: Flat,
  rows: number,
  right: Flat,
  columns: number,
  length: number,
  out: Flat,
  from: number = 0,
): Flat {
  let j = from;
  if (length >= SMALLEST_PANELLED && columns >= 2) {
    for (; j + PANEL <= rows; j += PANEL) {
      for (let k = 0; k < columns; k += 2) {
        const pair = Math.min(k, columns - 2);
        fourByTwo(left, j * length, right, pair * length, 0, length, length, products);
        for (let i = 0; i < 2 * PANEL; i++) out[(j + (i % PANEL)) * columns + pair + (i < PANEL ? 0 : 1)] = products[i];
      }
    }
  }
  for (; j < rows; j++) {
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

/** Adds the lower triangle of weight × left × right′, for `count` vectors of one length on each side: rows `from`, which is even, to `to`. */
export function addLowerProducts(
  total: Flat,
  left: Flat,
  right: Flat,
  count: number,
  length: number,
  weight: number,
  from: number = 0,
  to: number = count,
): void {
  let a = from;
  for (; count * length >= SMALLEST_PANELLED ** 2 / 4 && length >= 2 * PANEL && a + PANEL <= to; a += PANEL) {
    for (let b = 0; b < a + PANEL; b += 2) {
      fourByTwo(left, a * length, right, b * length, 0, length, length, products);
      for (let i = Math.max(0, b - a); i < PANEL; i++) {
        total[(a + i) * count + b] += weight * products[i];
        if (b < a + i) total[(a + i) * count + b + 1] += weight * products[PANEL + i];
      }
    }
  }
  for (; a < to; a++) {
    for (let b = 0; b <= a; b++) {
      let product = 0;
      for (let i = 0, p = a * length, q = b * length; i < length; i++) product += left[p + i] * right[q + i];
      total[a * count + b] += weight * product;
    }
  }
}
