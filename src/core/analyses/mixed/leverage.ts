// What is left of the information without one cluster: I − H, which is singular where that cluster alone determines a coefficient.
import { addScaled, dot, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { eigenSteps } from "../../numerics/eigen";
import type { Flat } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";

/** An eigenvalue of I − H below this counts as zero. */
export const SOLE_SUPPORT = 1e-8;
/** After a pivot this small, rounding error can hide a later one that is zero, so eigenvalues must decide. */
export const DOUBTFUL_PIVOT = 1e-4;

export interface LeftOut {
  /** The generalised inverse of I − H, times the vector. */
  solution: Float64Array;
  /** An orthonormal basis of its null space, and the square of the vector's part in that. */
  sole: Float64Array[];
  lost: number;
}

export function* leftOut(unexplained: Flat, vector: Float64Array): Steps<LeftOut> {
  const size = vector.length;
  const factor = yield* Cholesky.inSteps(unexplained, DOUBTFUL_PIVOT, zeros(size).fill(1));
  if (factor.fullRank) return { solution: factor.solve(vector), sole: [], lost: 0 };
  const { values, vectors } = yield* eigenSteps(unexplained, size);
  const found: LeftOut = { solution: zeros(size), sole: [], lost: 0 };
  vectors.forEach((own, k) => {
    if (values[k] > SOLE_SUPPORT) addScaled(found.solution, own, dot(own, vector) / values[k]);
    else {
      found.sole.push(own);
      found.lost += dot(own, vector) ** 2;
    }
  });
  return found;
}
