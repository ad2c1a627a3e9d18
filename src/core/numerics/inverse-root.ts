// One vector of a matrix's inverse root, without the eigenvectors that ml-matrix would find (docs/methods.md).
import type { Steps } from "../steps";
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import { rowProducts } from "./panels";
import { TridiagonalQl } from "./tridiagonal";

/** Lanczos's method looks this often at whether its last direction still matters. */
const CHECK_EVERY = 8;
const NEGLIGIBLE = 1e-12;

type Operator = (vector: Float64Array) => Float64Array;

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
  /** The directions so far, how many of them `weights` is for, and the length of the first. */
  private count: number = 0;
  private solved: number = 0;
  private length: number = NaN;

  constructor(private readonly size: number) {
    [this.diagonal, this.beside, this.weights] = [zeros(size), zeros(size), zeros(size)];
    this.ql = new TridiagonalQl(size);
  }

  /** out = (matrix × metric)^(−1/2) × vector, for two positive definite matrices. */
  apply(matrix: Flat, metric: Flat, vector: Float64Array, out: Float64Array): Float64Array {
    const { size } = this;
    this.count = this.solved = 0;
    while (this.count < size) {
      const next = this.nextDirection(vector, out);
      const image = rowProducts(next, 1, metric, size, size, this.images[this.count]);
      if (!this.normalise(next, image)) break;
      this.accept(image, rowProducts(image, 1, matrix, size, size, out));
      if (this.count % CHECK_EVERY > 0) continue;
      this.solve();
      if (this.hasSettled) break;
    }
    if (this.solved < this.count) this.solve();
    return this.combine(out);
  }

  /** The same, for large matrices that are known by what they do to a vector. */
  *applyInSteps(matrix: Operator, metric: Operator, vector: Float64Array): Steps<Float64Array> {
    const { size } = this;
    this.count = this.solved = 0;
    for (let product = vector; this.count < size; yield) {
      const next = this.nextDirection(vector, product);
      const image = (this.images[this.count] = metric(next));
      if (!this.normalise(next, image)) break;
      this.accept(image, (product = matrix(image)));
      // A look costs the square of the count, so looks grow rarer.
      if (this.count < CHECK_EVERY + 1.25 * this.solved) continue;
      yield* this.solveInSteps();
      if (this.hasSettled) break;
    }
    if (this.solved < this.count) yield* this.solveInSteps();
    return this.combine(zeros(size));
  }

  /** The first is `vector`, and each other comes from the `product` of the last. */
  private nextDirection(vector: Float64Array, product: Float64Array): Float64Array {
    const { size, count } = this;
    const next = (this.basis[count] ??= zeros(size));
    this.images[count] ??= zeros(size);
    if (count === 0) for (let i = 0; i < size; i++) next[i] = vector[i];
    else this.extend(product, count);
    return next;
  }

  /** Returns false if nothing is left of the direction. */
  private normalise(next: Float64Array, image: Float64Array): boolean {
    const { size, count } = this;
    let square = 0;
    for (let i = 0; i < size; i++) square += next[i] * image[i];
    const norm = Math.sqrt(square);
    if (!(norm > (count === 0 ? 0 : NEGLIGIBLE * this.diagonal[count - 1]))) return false;
    if (count === 0) this.length = norm;
    else this.beside[count - 1] = norm;
    const reciprocal = 1 / norm;
    for (let i = 0; i < size; i++) {
      next[i] *= reciprocal;
      image[i] *= reciprocal;
    }
    return true;
  }

  private accept(image: Float64Array, product: Float64Array): void {
    let own = 0;
    for (let i = 0; i < this.size; i++) own += product[i] * image[i];
    this.diagonal[this.count++] = own;
  }

  private get hasSettled(): boolean {
    const { weights, count } = this;
    return Math.abs(weights[count - 1]) + Math.abs(weights[count - 2]) < NEGLIGIBLE * weights[0];
  }

  private combine(out: Float64Array): Float64Array {
    const { size, basis, weights, count, length } = this;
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

  private solve(): void {
    this.ql.load(this.diagonal, this.beside, this.count);
    while (this.ql.step());
    this.findWeights();
  }

  private *solveInSteps(): Steps<void> {
    this.ql.load(this.diagonal, this.beside, this.count);
    for (let sweep = 1; this.ql.step(); sweep++) if (sweep % 100 === 0) yield;
    this.findWeights();
  }

  /** Sets `weights` to the first column of the tridiagonal's inverse root. */
  private findWeights(): void {
    const { ql, weights, count } = this;
    this.solved = count;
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
