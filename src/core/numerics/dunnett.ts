import { remembered } from "./arrays";
import { normalCdf } from "./normal";
import { normalNodes } from "./quadrature";
import { averageOverScale } from "./scale-average";
import { studentCritical } from "./student";

/** Several comparisons with one control, any two of which have this correlation. */
export interface Comparisons {
  count: number;
  correlation: number;
  sides: 1 | 2;
}

/** The chance that any comparison exceeds c (Dunnett 1955). Given the control's mean and the scale, they are independent. */
export function dunnettTail(c: number, { count, correlation, sides }: Comparisons, df: number): number {
  const [shared, own] = [Math.sqrt(correlation), Math.sqrt(1 - correlation)];
  const all = normalNodes((3.2 * own) / Math.sqrt(own ** 2 + count * correlation));
  // With two sides the integrand is even.
  const nodes =
    sides === 1
      ? all
      : all.filter(({ z }) => z >= 0).map(({ z, weight }) => ({ z, weight: z > 0 ? 2 * weight : weight }));
  const beyond = (limit: number): number => {
    let total = 0;
    for (const { z, weight } of nodes) {
      const farSideCounts = sides === 2 && shared * z * limit < 10 * own ** 2;
      const one = normalCdf((shared * z - limit) / own) + (farSideCounts ? normalCdf((-shared * z - limit) / own) : 0);
      total -= weight * Math.expm1(count * Math.log1p(-Math.min(1, one)));
    }
    return total;
  };
  // Past 9 the tail is nothing.
  return averageOverScale((u) => beyond(c * u), df, Math.abs(c), c > 0 ? 9 / c : Infinity);
}

const criticalValues = new Map<string, number>();

/** By the secant method on the log of the tail, from between the unadjusted value and Bonferroni's. */
export function dunnettCritical(level: number, comparisons: Comparisons, df: number): number {
  const { count, correlation, sides } = comparisons;
  if (criticalValues.size > 10_000) criticalValues.clear();
  return remembered(criticalValues, `${level} ${count} ${correlation} ${sides} ${df}`, () => {
    const [least, most] = [1, count].map((tests) => studentCritical(level / (sides * tests), df));
    const excess = (c: number): number => Math.log(dunnettTail(c, comparisons, df) / level);
    let [last, next] = [most, most - (most - least) * Math.max(0.01, correlation ** 3)];
    let atLast = excess(last);
    for (let step = 0; step < 30 && Math.abs(next - last) > 1e-5 * Math.abs(next); step++) {
      const atNext = excess(next);
      if (!(Math.abs(atNext - atLast) > 0)) break;
      [last, next, atLast] = [
        next,
        Math.min(most, Math.max(least, next - (atNext * (next - last)) / (atNext - atLast))),
        atNext,
      ];
    }
    return next;
  });
}
