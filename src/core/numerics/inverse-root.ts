// One vector of a matrix's inverse root, without the eigenvectors that ml-matrix would find (docs/methods.md).
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import { rowProducts } from "./panels";
import { TridiagonalQl } from "./tridiagonal";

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
  private readonly weights: Float64Array;
  private readonly ql: TridiagonalQl;

  constructor(private readonly size: number) {
    [this.diagonal, this.beside, this.weights] = [zeros(size), zeros(size), zeros(size)];
    this.ql = new TridiagonalQl(size);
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

  /** Sets `weights` to the first column of the tridiagonal's inverse root. */
  private solve(count: number): void {
    const { ql, weights } = this;
    ql.load(this.diagonal, this.beside, count);
    while (ql.step());
    const { rotations, logged, values } = ql;
    for (let i = 0; i < count; i++) weights[i] = i === 0 ? 1 : 0;
    for (let at = 0; at < logged; at += 3) this.rotate(rotations[at] | 0, rotations[at + 1], rotations[at + 2]);
    for (let i = 0; i < count; i++) weights[i] /= Math.sqrt(values[i]);
    for (let at = logged - 3; at >= 0; at -= 3) this.rotate(rotations[at] | 0, -rotations[at + 1], rotations[at + 2]);
  }

  private rotate(i: number, sine: number, cosine: number): void {
    const { weights } = this;
    const upper = weights[i];
    weights[i] = cosine * upper - sine * weights[i + 1];
    weights[i + 1] = sine * upper + cosine * weights[i + 1];
  }
}
