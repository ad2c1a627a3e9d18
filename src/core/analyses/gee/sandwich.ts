import { dot, tabulate, zeros } from "../../numerics/arrays";
import { type Flat, addOuter, symmetric, times } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import type { Equations } from "./equations";
import { Leverage, leverageWork } from "./leverage";
import { eachCluster, totalsOf } from "./solve";

export const GEE_VARIANCES = ["model", "robust", "kc", "md", "fg"] as const;
export type GeeVariance = (typeof GEE_VARIANCES)[number];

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
  const leverage = new Leverage(totals.information);
  const { factor, inverse, unsupported: restsOnOneCluster } = leverage;
  const { width, products, dispersion } = equations;
  const size = width - 1;
  const meats = kinds.map(() => zeros(size * size));
  const row = (matrix: Flat, a: number): Flat => matrix.subarray(a * size, (a + 1) * size);
  const plain = zeros(size);
  const addCluster = (): void => {
    for (let a = 0; a < size; a++) plain[a] = products[size * width + a];
    let own: Flat | undefined;
    kinds.forEach((kind, position) => {
      if (kind === "model") return;
      if (kind === "robust") return addOuter(meats[position], plain, 1);
      own ??= symmetric(size, (a, b) => products[a * width + b]);
      const adjusted =
        kind === "fg" ? leverage.capped(own, plain) : leverage.inflated(own, plain, kind === "kc" ? 0.5 : 1);
      addOuter(meats[position], adjusted, 1);
    });
  };
  if (equations.addScoreProducts && kinds.join() === "robust") equations.addScoreProducts(meats[0]);
  else if (kinds.join() !== "model") yield* eachCluster(equations, addCluster, leverageWork(width));
  const covariances = kinds.map((kind, position) => {
    if (kind === "model") return inverse.map((value) => value * dispersion);
    const left = tabulate(size, (a) => times(meats[position], row(inverse, a)));
    return symmetric(size, (a, b) => dot(left[a], row(inverse, b)));
  });
  return { covariances, restsOnOneCluster, step: factor.solve(totals.score) };
}
