import { remembered } from "./arrays";
import { normalCdf } from "./normal";
import { findPositiveRoot } from "./roots";

/**
 * P(X > x) for a χ² variate on whole df, central or not: a Poisson mixture of central tails. Each tail is the last
 * plus a positive term, so nothing cancels, however small the result.
 */
export function chiSquareUpperTail(x: number, df: number, noncentrality: number = 0): number {
  if (x <= 0 || Math.sqrt(noncentrality) - Math.sqrt(x) > 9) return 1;
  const half = x / 2;
  const odd = df % 2 === 1;
  let shape = odd ? 0.5 : 1;
  let central = odd ? 2 * normalCdf(-Math.sqrt(x)) : Math.exp(-half);
  let logTerm = shape * Math.log(half) - half - (odd ? Math.log(Math.sqrt(Math.PI) / 2) : 0);
  const addTwoDf = (): void => {
    central += Math.exp(logTerm);
    logTerm += Math.log(half / ++shape);
  };
  while (shape < df / 2) addTwoDf();
  if (noncentrality === 0) return Math.min(1, central);

  const rate = noncentrality / 2;
  let total = 0;
  for (let j = 0, logWeight = -rate; ; logWeight += Math.log(rate / ++j)) {
    const weight = Math.exp(logWeight);
    total += weight * central;
    if (j > rate && !(weight > 1e-18 * total)) return Math.min(1, total);
    addTwoDf();
  }
}

const criticalValues = new Map<string, number>();

export function chiSquareCritical(tail: number, df: number): number {
  if (criticalValues.size > 10_000) criticalValues.clear();
  return remembered(criticalValues, `${tail} ${df}`, () =>
    findPositiveRoot((x) => tail - chiSquareUpperTail(x, df), df),
  );
}

/** χ²/df at the quantile of the standard normal z, by Wilson and Hilferty's cube. It is kept above 0. */
export function scaledChiSquare(z: number, df: number): number {
  const variance = 2 / (9 * df);
  return Math.max(0.02, 1 - variance + z * Math.sqrt(variance)) ** 3;
}
