// ml-matrix's eigendecomposition cannot pause, and takes seconds on the largest matrices that a copula needs.
import { Meter } from "../progress";
import type { Steps } from "../steps";
import { dot, tabulate, vectorOf, zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import { TridiagonalQl } from "./tridiagonal";

/** rows[from…] −= 2 × normal × (normal′ × those rows): their reflection in a plane. */
function* reflect(rows: Float64Array[], normal: Float64Array, from: number, meter: Meter): Steps<void> {
  const size = normal.length;
  const along = zeros(size);
  for (let j = from; j < size; j++)
    for (let k = 0, row = rows[j], own = 2 * normal[j]; k < size; k++) along[k] += own * row[k];
  for (let j = from; j < size; j++)
    for (let k = 0, row = rows[j], own = normal[j]; k < size; k++) row[k] -= own * along[k];
  if (meter.isDue(2 * size * (size - from))) yield;
}

/** The eigenvalues of a symmetric matrix, in no order, and its eigenvectors: Householder's reflections, then QL. */
export function* eigenSteps(matrix: Flat, size: number): Steps<{ values: Float64Array; vectors: Float64Array[] }> {
  const rows = tabulate(size, (j) => matrix.slice(j * size, (j + 1) * size));
  const vectors = tabulate(size, (j) => vectorOf(size, (k) => Number(j === k)));
  const meter = new Meter();
  for (let j = 0; j + 2 < size; j++) {
    const normal = vectorOf(size, (k) => (k > j ? rows[k][j] : 0));
    normal[j + 1] += (normal[j + 1] < 0 ? -1 : 1) * Math.sqrt(dot(normal, normal));
    const length = Math.sqrt(dot(normal, normal));
    if (length < 1e-100) continue;
    for (let k = j + 1; k < size; k++) normal[k] /= length;
    yield* reflect(rows, normal, j + 1, meter);
    yield* reflect(vectors, normal, j + 1, meter);
    for (const row of rows.slice(j + 1)) {
      let along = 0;
      for (let k = j + 1; k < size; k++) along += 2 * row[k] * normal[k];
      for (let k = j + 1; k < size; k++) row[k] -= along * normal[k];
    }
  }
  const ql = new TridiagonalQl(size);
  ql.load(
    vectorOf(size, (j) => rows[j][j]),
    vectorOf(size - 1, (j) => rows[j + 1][j]),
    size,
  );
  for (const { rotations } = ql; ql.step(); ql.logged = 0) {
    for (let at = 0; at < ql.logged; at += 3)
      rotate(vectors[rotations[at]], vectors[rotations[at] + 1], rotations[at + 1], rotations[at + 2]);
    if (meter.isDue(ql.logged * size)) yield;
  }
  return { values: ql.values, vectors };
}

function rotate(upper: Float64Array, lower: Float64Array, sine: number, cosine: number): void {
  for (let k = 0; k < upper.length; k++) {
    const own = upper[k];
    upper[k] = cosine * own - sine * lower[k];
    lower[k] = sine * own + cosine * lower[k];
  }
}
