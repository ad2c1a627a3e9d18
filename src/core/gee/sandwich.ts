import { dot, tabulate, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, addOuter, applySpectral, spectrumOf, symmetric, times, toMatrix } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { Equations } from "./equations";
import { eachCluster, totalsOf, unpack } from "./solve";

export const GEE_VARIANCES = ["model", "robust", "kc", "md", "fg"] as const;
export type GeeVariance = (typeof GEE_VARIANCES)[number];

/** Fay and Graubard's cap on a cluster's leverage. */
const LEVERAGE_CAP = 0.75;
const FULL_LEVERAGE = 1 - 1e-8;

/** (I − AᵢA⁻¹)^(−power) × score, which equals D′V⁻¹(I − H)^(−power) r without a matrix as large as the cluster.
 * Marks as `unsupported` the coefficients that could not be estimated without this cluster. */
function inflated(
  own: Flat,
  total: Cholesky,
  inverse: Flat,
  score: Float64Array,
  power: number,
  unsupported: boolean[],
): Float64Array {
  // Leverages add up to the number of coefficients, so in all but a few clusters the binomial series is quick.
  if (dot(own, inverse) < 0.25) {
    const result = score.slice();
    const size = dot(score, times(inverse, score));
    for (let k = 1, term = score; k < 40; k++) {
      const direction = times(inverse, term);
      if (!(dot(term, direction) > 1e-26 * size)) break;
      term = times(own, direction).map((value) => (value * (power + k - 1)) / k);
      for (let a = 0; a < result.length; a++) result[a] += term[a];
    }
    return result;
  }
  const size = score.length;
  const half = total.whiten(own, size);
  const leverage = spectrumOf(total.whiten(toMatrix(half, size).transpose().to1DArray(), size), size);
  leverage.values.forEach((value, k) => {
    if (value < FULL_LEVERAGE) return;
    const lost = total.backSubstitute(Float64Array.from(leverage.vectors.getColumn(k)));
    lost.forEach((share, a) => (unsupported[a] ||= share ** 2 > 1e-8 * inverse[a * size + a]));
  });
  return total.colour(
    applySpectral(leverage, (value) => (value >= FULL_LEVERAGE ? 0 : (1 - value) ** -power), total.whiten(score)),
  );
}

export interface GeeCovariances {
  /** One matrix for each kind asked for. */
  covariances: Flat[];
  /** By coefficient; found only when kc or md is asked for. */
  restsOnOneCluster: boolean[];
  /** A⁻¹ × the total score: zero at a full solution, and the one-step estimate under a null. */
  step: Float64Array;
}

/** The covariance of the coefficients, with `equations` at the solution. */
export function* geeCovariances(equations: Equations, kinds: readonly GeeVariance[]): Steps<GeeCovariances> {
  const totals = yield* totalsOf(equations);
  const factor = Cholesky.of(totals.information, INFORMATION_TOLERANCE);
  const inverse = factor.inverse();
  const { width, products, dispersion } = equations;
  const size = width - 1;
  const meats = kinds.map(() => zeros(size * size));
  const row = (matrix: Flat, a: number): Flat => matrix.subarray(a * size, (a + 1) * size);
  const plain = zeros(size);
  const restsOnOneCluster = tabulate(size, () => false);
  const addCluster = (): void => {
    for (let a = 0; a < size; a++) plain[a] = products[size * width + a];
    let own: Flat | undefined;
    kinds.forEach((kind, position) => {
      if (kind === "model") return;
      if (kind === "robust") return addOuter(meats[position], plain, 1);
      const information = (own ??= unpack(products, width).information);
      const adjusted =
        kind === "fg"
          ? plain.map(
              (value, a) => value / Math.sqrt(1 - Math.min(LEVERAGE_CAP, dot(row(information, a), row(inverse, a)))),
            )
          : inflated(information, factor, inverse, plain, kind === "kc" ? 0.5 : 1, restsOnOneCluster);
      addOuter(meats[position], adjusted, 1);
    });
  };
  if (equations.addScoreProducts && kinds.join() === "robust") equations.addScoreProducts(meats[0]);
  else if (kinds.join() !== "model") yield* eachCluster(equations, addCluster);
  const covariances = kinds.map((kind, position) => {
    if (kind === "model") return inverse.map((value) => value * dispersion);
    const left = tabulate(size, (a) => times(meats[position], row(inverse, a)));
    return symmetric(size, (a, b) => dot(left[a], row(inverse, b)));
  });
  return { covariances, restsOnOneCluster, step: factor.solve(totals.score) };
}
