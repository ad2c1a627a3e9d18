import { PIVOT_TOLERANCE } from "./cholesky";
import type { Flat } from "./flat-matrix";

/**
 * Durbin's recursion: the lower triangle of L⁻¹, where LL′ has `byLag[|j − k|]` at j, k. Row j is the error in
 * predicting entry j from those before it, over its SD. Returns whether the matrix is positive definite.
 */
export function toeplitzWhitener(byLag: Float64Array, out: Flat): boolean {
  const size = byLag.length;
  if (!(byLag[0] > 0)) return false;
  out[0] = 1 / Math.sqrt(byLag[0]);
  for (let j = 1, last = 0, row = size; j < size; j++, last = row, row += size) {
    let partial = 0;
    for (let k = 0; k < j; k++) partial += out[last + k] * byLag[k + 1];
    partial *= out[last + j - 1];
    const scale = 1 / Math.sqrt((1 - partial) * (1 + partial));
    out[row] = -scale * partial * out[last + j - 1];
    for (let k = 1; k < j; k++) out[row + k] = scale * (out[last + k - 1] - partial * out[last + j - 1 - k]);
    const own = (out[row + j] = scale * out[last + j - 1]);
    if (!(own * own * byLag[0] * PIVOT_TOLERANCE < 1)) return false;
  }
  return true;
}
