import { zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import type { Flat } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";

/** Vectors are drawn this many at a time, and then multiplied in long loops, which cost less than short ones. */
const BATCH = 128;

/** Draws many vectors z of independent normals, and gives back a few with the same count, sum and sum of zz′. */
export class NormalPool {
  private readonly drawn: Flat;
  private used: number = 0;
  /** Of [1 z]. */
  private readonly products: Flat;
  private readonly factor: Cholesky;

  constructor(private readonly size: number) {
    [this.drawn, this.products] = [zeros(BATCH * size), zeros((size + 1) ** 2)];
    this.factor = new Cholesky(size + 1);
  }

  draw(random: RandomStream): void {
    if (this.used === this.drawn.length) this.multiply();
    random.fillNormal(this.drawn, this.used, (this.used += this.size));
  }

  private multiply(): void {
    const { drawn, used, size, products } = this;
    products[0] += used / size;
    for (let j = 0, row = size + 1; j < size; j++, row += size + 1) {
      // Two entries of the row at a time. The last is always j with itself, beside which goes the plain sum.
      for (let k = 0; k < j; k += 2) {
        let one = 0;
        let other = 0;
        for (let at = 0; at < used; at += size) {
          const own = drawn[at + j];
          one += own * drawn[at + k];
          other += own * drawn[at + k + 1];
        }
        products[row + 1 + k] += one;
        if (k + 1 < j) products[row + 2 + k] += other;
      }
      let total = 0;
      let squares = 0;
      for (let at = j; at < used; at += size) {
        const own = drawn[at];
        total += own;
        squares += own * own;
      }
      products[row] += total;
      products[row + 1 + j] += squares;
    }
    this.used = 0;
  }

  /** Writes each of those few to `out` in turn. It stands for the mean of `count` vectors times √count, or for none. */
  empty(out: Float64Array, take: (count: number) => void): void {
    const { size, products, factor } = this;
    this.multiply();
    if (products[0] === 0) return;
    factor.factor(products);
    // Fewer vectors than entries span only so many directions.
    for (let k = 0; k <= size && k < products[0]; k++) {
      for (let j = 0; j < size; j++) out[j] = j + 1 < k ? 0 : factor.lower[(j + 1) * (size + 1) + k];
      take(k === 0 ? products[0] : 0);
    }
    products.fill(0);
  }
}
