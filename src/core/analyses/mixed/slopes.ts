// Algebra with a derivative of W, which for an unstructured covariance is one element and not a matrix.
import { dot } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { addLowerProducts, rowProducts } from "../../numerics/panels";
import type { Element } from "./structure";

type Slope = Flat | Element;

/** Half of an element on the diagonal stands on each side of the mirror. */
function halfOf({ row, column, value }: Element): number {
  return row === column ? value / 2 : value;
}

/** tr(slope × matrix) */
export function traceWith(slope: Slope, matrix: Flat, size: number): number {
  if (slope instanceof Float64Array) return dot(slope, matrix);
  return halfOf(slope) * (matrix[slope.row * size + slope.column] + matrix[slope.column * size + slope.row]);
}

/** out += weight × slope */
export function addSlope(out: Flat, slope: Slope, weight: number, size: number): void {
  if (slope instanceof Float64Array) for (let i = 0; i < slope.length; i++) out[i] += weight * slope[i];
  else {
    out[slope.row * size + slope.column] += weight * halfOf(slope);
    out[slope.column * size + slope.row] += weight * halfOf(slope);
  }
}

/** slope × each of `count` vectors */
export function applySlope(slope: Slope, vectors: Flat, count: number, size: number, out: Flat): Flat {
  if (slope instanceof Float64Array) return rowProducts(vectors, count, slope, size, size, out);
  out.fill(0, 0, count * size);
  for (let at = 0; at < count * size; at += size) {
    out[at + slope.row] += halfOf(slope) * vectors[at + slope.column];
    out[at + slope.column] += halfOf(slope) * vectors[at + slope.row];
  }
  return out;
}

/** out = left × slope × right, all three symmetric. */
export function between(left: Flat, slope: Slope, right: Flat, size: number, scratch: Flat, out: Flat): Flat {
  if (slope instanceof Float64Array)
    return rowProducts(left, size, rowProducts(right, size, slope, size, size, scratch), size, size, out);
  const [p, q, half] = [slope.row * size, slope.column * size, halfOf(slope)];
  for (let j = 0; j < size; j++) {
    const [a, b] = [half * left[p + j], half * left[q + j]];
    for (let k = 0; k < size; k++) out[j * size + k] = a * right[q + k] + b * right[p + k];
  }
  return out;
}

/** Adds rows `from` to `to` of the lower triangle of Z′ × slope × Z, for the `count` columns of Z. */
export function addForms(
  total: Flat,
  slope: Slope,
  columns: Flat,
  count: number,
  size: number,
  scratch: Flat,
  from: number,
  to: number,
): void {
  if (slope instanceof Float64Array) {
    const moved = rowProducts(columns, to, slope, size, size, scratch, from);
    return addLowerProducts(total, moved, columns, count, size, 1, from, to);
  }
  const half = halfOf(slope);
  for (let a = from; a < to; a++) {
    const p = half * columns[a * size + slope.row];
    const q = half * columns[a * size + slope.column];
    for (let b = 0; b <= a; b++)
      total[a * count + b] += p * columns[b * size + slope.column] + q * columns[b * size + slope.row];
  }
}
