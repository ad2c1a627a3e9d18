// One vector of a matrix's inverse root, without the eigenvectors that ml-matrix would find (docs/methods.md).
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import { rowProducts } from "./panels";

/** Lanczos's method looks this often at whether its last direction still matters. */
const CHECK_EVERY = 8;
const NEGLIGIBLE = 1e-12;

/** Room for matrices of one size. */
export class InverseRoot {
  /** Directions that are orthonormal under the metric, and the metric times each. */
  private readonly basis: Float64Array[] = [];
  private readonly images: Float64Array[] = [];
  /** The product in that basis, which is tridiagonal. */
  private readonly diagonal: Float64Array;
  private readonly beside: Float64Array;
  /** Copies of those that the rotations work on. */
  private readonly values: Float64Array;
  private readonly links: Float64Array;
  private readonly weights: Float64Array;
  /** For each rotation its place, sine and cosine. */
  private readonly rotations: number[] = [];

  constructor(private readonly size: number) {
    [this.diagonal, this.beside, this.weights] = [zeros(size), zeros(size), zeros(size)];
    [this.values, this.links] = [zeros(size), zeros(size)];
  }

  /** out = (matrix × metric)^(−1/2) × vector, for two positive definite matrices. */
  apply(matrix: Flat, metric: Flat, vector: Float64Array, out: Float64Array): Float64Array {
    const { size, basis, images, diagonal, beside, weights } = this;
    let [length, count, solved] = [0, 0, 0];
    while (count < size) {
      const next = (basis[count] ??= zeros(size));
      const image = (images[count] ??= zeros(size));
      if (count === 0) for (let i = 0; i < size; i++) next[i] = vector[i];
      else this.extend(out, count);
      rowProducts(next, 1, metric, size, size, image);
      let square = 0;
      for (let i = 0; i < size; i++) square += next[i] * image[i];
      const norm = Math.sqrt(square);
      if (!(norm > (count === 0 ? 0 : NEGLIGIBLE * diagonal[count - 1]))) break;
      if (count === 0) length = norm;
      else beside[count - 1] = norm;
      const reciprocal = 1 / norm;
      for (let i = 0; i < size; i++) {
        next[i] *= reciprocal;
        image[i] *= reciprocal;
      }
      rowProducts(image, 1, matrix, size, size, out);
      let own = 0;
      for (let i = 0; i < size; i++) own += out[i] * image[i];
      diagonal[count++] = own;
      if (count % CHECK_EVERY > 0) continue;
      this.solve((solved = count));
      if (Math.abs(weights[count - 1]) + Math.abs(weights[count - 2]) < NEGLIGIBLE * weights[0]) break;
    }
    if (solved < count) this.solve(count);
    for (let i = 0; i < size; i++) out[i] = 0;
    for (let k = 0; k < count; k++) {
      const direction = basis[k];
      const weight = length * weights[k];
      for (let i = 0; i < size; i++) out[i] += weight * direction[i];
    }
    return out;
  }

  /** The next direction: the `product` of the last, less its parts along all of the others. */
  private extend(product: Float64Array, count: number): void {
    const { size, basis, images, diagonal, beside } = this;
    const next = basis[count];
    const last = basis[count - 1];
    const before = basis[Math.max(0, count - 2)];
    const [own, link] = [diagonal[count - 1], count > 1 ? beside[count - 2] : 0];
    for (let i = 0; i < size; i++) next[i] = product[i] - own * last[i] - link * before[i];
    // The other parts are rounding error, which would otherwise grow.
    for (let k = 0; k < count; k++) {
      const direction = basis[k];
      const image = images[k];
      let part = 0;
      for (let i = 0; i < size; i++) part += next[i] * image[i];
      for (let i = 0; i < size; i++) next[i] -= part * direction[i];
    }
  }

  /** Sets `weights` to the first column of the tridiagonal's inverse root, by QL steps with implicit shifts. */
  private solve(count: number): void {
    const { values, links, weights, rotations } = this;
    for (let i = 0; i < count; i++) {
      values[i] = this.diagonal[i];
      links[i] = i + 1 < count ? this.beside[i] : 0;
      weights[i] = i === 0 ? 1 : 0;
    }
    let logged = 0;
    for (let top = 0; top < count;) {
      let end = top;
      while (end + 1 < count && Math.abs(links[end]) > NEGLIGIBLE * Math.abs(values[end] + values[end + 1])) end++;
      if (end === top) top++;
      else logged = this.sweep(top, end, logged);
    }
    for (let i = 0; i < count; i++) weights[i] /= Math.sqrt(values[i]);
    for (let at = logged - 3; at >= 0; at -= 3) {
      const i = rotations[at] | 0;
      const upper = weights[i];
      weights[i] = rotations[at + 2] * upper + rotations[at + 1] * weights[i + 1];
      weights[i + 1] = rotations[at + 2] * weights[i + 1] - rotations[at + 1] * upper;
    }
  }

  /** One QL step on rows `top` to `end`, shifted by the nearer eigenvalue of the first two. */
  private sweep(top: number, end: number, logged: number): number {
    const { values, links, weights, rotations } = this;
    const half = (values[top + 1] - values[top]) / (2 * links[top]);
    const root = Math.sqrt(half * half + 1);
    let pivot = values[end] - values[top] + links[top] / (half + (half < 0 ? -root : root));
    let sine = 1;
    let cosine = 1;
    let moved = 0;
    for (let i = end - 1; i >= top; i--) {
      const bulge = sine * links[i];
      const link = cosine * links[i];
      const radius = (links[i + 1] = Math.sqrt(bulge * bulge + pivot * pivot));
      sine = bulge / radius;
      cosine = pivot / radius;
      const below = values[i + 1] - moved;
      const mixed = (values[i] - below) * sine + 2 * cosine * link;
      moved = sine * mixed;
      values[i + 1] = below + moved;
      pivot = cosine * mixed - link;
      const upper = weights[i];
      weights[i] = cosine * upper - sine * weights[i + 1];
      weights[i + 1] = sine * upper + cosine * weights[i + 1];
      rotations[logged++] = i;
      rotations[logged++] = sine;
      rotations[logged++] = cosine;
    }
    values[top] -= moved;
    links[top] = pivot;
    links[end] = 0;
    return logged;
  }
}
