import { type Numbers, sum, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { notPositiveDefinite } from "../../numerics/correlation-matrix";
import { type Flat, times } from "../../numerics/flat-matrix";

export type WorkingCorrelation = "independence" | "exchangeable" | "ar1";

/** A correlation matrix known by what it does to a vector, so that structured ones cost time linear in the size. */
export interface Correlation {
  entry(j: number, k: number): number;
  multiply(vector: Float64Array): Float64Array;
  solve(vector: Float64Array): Float64Array;
  /** The sum of the entries above the diagonal, and of those next to it. */
  pairSum(): number;
  neighbourSum(): number;
  /** The pairs that bind first when binary outcomes have these means. */
  tightestPairs(means: Numbers): Iterable<[number, number]>;
}

export function exchangeable(size: number, rho: number): Correlation {
  return {
    entry: (j, k) => (j === k ? 1 : rho),
    multiply(vector) {
      const shared = rho * sum(vector);
      return vector.map((value) => (1 - rho) * value + shared);
    },
    solve(vector) {
      const shared = (rho * sum(vector)) / (1 + (size - 1) * rho);
      return vector.map((value) => (value - shared) / (1 - rho));
    },
    pairSum: () => (rho * size * (size - 1)) / 2,
    neighbourSum: () => rho * (size - 1),
    tightestPairs(means) {
      if (size < 2) return [];
      const order = tabulate(size, (j) => j).sort((j, k) => means[j] - means[k]);
      return [
        [order[0], order[size - 1]],
        [order[0], order[1]],
        [order[size - 2], order[size - 1]],
      ];
    },
  };
}

export function autoregressive(size: number, rho: number): Correlation {
  return {
    entry: (j, k) => rho ** Math.abs(j - k),
    multiply(vector) {
      const product = zeros(size);
      for (let j = 0, carried = 0; j < size; j++) product[j] = carried = vector[j] + rho * carried;
      for (let j = size - 2, carried = 0; j >= 0; j--) product[j] += carried = rho * (vector[j + 1] + carried);
      return product;
    },
    solve: (vector) =>
      vector.map((value, j) => {
        const [before, after] = [j > 0, j < size - 1];
        const diagonal = 1 + rho * rho * (Number(before) + Number(after) - 1);
        return (
          (diagonal * value - rho * ((before ? vector[j - 1] : 0) + (after ? vector[j + 1] : 0))) / (1 - rho * rho)
        );
      }),
    pairSum() {
      let total = 0;
      for (let pairs = 1; pairs < size; pairs++) total = rho * (total + pairs);
      return total;
    },
    neighbourSum: () => rho * (size - 1),
    // Where neighbours are possible, a Markov chain gives the rest.
    tightestPairs: () => tabulate(size - 1, (j) => [j, j + 1]),
  };
}

export function dense(size: number, matrix: Flat): Correlation {
  const factor = Cholesky.of(matrix);
  if (!factor.fullRank) throw notPositiveDefinite("rho");
  return {
    entry: (j, k) => matrix[j * size + k],
    multiply: (vector) => times(matrix, vector),
    solve: (vector) => factor.solve(vector),
    pairSum: () => (sum(matrix) - size) / 2,
    neighbourSum: () => sum(tabulate(size - 1, (j) => matrix[j * size + j + 1])),
    *tightestPairs() {
      for (let j = 1; j < size; j++) for (let k = 0; k < j; k++) yield [k, j];
    },
  };
}
