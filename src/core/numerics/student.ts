import jStat from "jstat";
import { remembered } from "./arrays";
import { normalCdf, normalQuantile } from "./normal";
import { findPositiveRoot } from "./roots";

/** Beyond this the t and the normal agree to nine digits. */
const NORMAL_DF = 1e11;

/**
 * P(T > t) for a t variate, central or not; infinite df gives the normal. It averages Φ(noncentrality − t·s) over
 * s = √(χ²/df) by the trapezoid rule in log s, because jstat's central t has seven digits and its noncentral t can
 * be wholly wrong.
 */
export function studentUpperTail(t: number, df: number, noncentrality: number = 0): number {
  if (df > NORMAL_DF) return normalCdf(noncentrality - t);
  const step = Math.min(0.11, 0.4 / Math.sqrt(df), 0.4 / Math.min(Math.abs(noncentrality), 400));
  let mass = 0;
  let tail = 0;
  for (const direction of [1, -1]) {
    for (let u = direction > 0 ? 0 : -step; ; u += direction * step) {
      const weight = Math.exp(df * (u - Math.expm1(2 * u) / 2));
      mass += weight;
      tail += weight * normalCdf(noncentrality - t * Math.exp(u));
      if (!(weight > 1e-17 * tail) || weight < 1e-300) break;
      if (!(u < -40 && Math.abs(t) * Math.exp(u) < 1e-17)) continue;
      // The rest is a geometric series, which with a small fraction of a df would have billions of terms.
      const rest = weight / Math.expm1(df * step);
      mass += rest;
      tail += rest * normalCdf(noncentrality);
      break;
    }
  }
  return Math.min(1, tail / mass);
}

const criticalValues = new Map<string, number>();
let lastNormal = { tail: 0.5, critical: 0 };

/** The t with this upper-tail probability. */
export function studentCritical(tail: number, df: number): number {
  if (df > NORMAL_DF) {
    if (tail !== lastNormal.tail) lastNormal = { tail, critical: -normalQuantile(tail) };
    return lastNormal.critical;
  }
  if (tail >= 0.5) return tail === 0.5 ? 0 : -studentCritical(1 - tail, df);
  if (criticalValues.size > 10_000) criticalValues.clear();
  return remembered(criticalValues, `${tail} ${df}`, () => {
    const rough = -jStat.studentt.inv(tail, Math.min(df, 1000));
    const guess = rough > 0 && rough < Infinity ? 1.01 * rough : 1;
    return findPositiveRoot((t) => tail - studentUpperTail(t, df), guess);
  });
}
