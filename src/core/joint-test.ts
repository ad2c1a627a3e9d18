// The Wald test of several coefficients at once.
import { badInput } from "./errors";
import { chiSquareCritical, chiSquareUpperTail } from "./numerics/chi-square";
import { findPositiveRoot } from "./numerics/roots";
import { averageOverScale } from "./numerics/scale-average";
import { checkTargetPower } from "./power";
import { type DfRule, dfAt, sizeReaching } from "./solve";
import type { Test } from "./test";

/** P(χ² > x·U²), U² being χ²/df: the tail of the noncentral F, on the scale of its numerator. */
function jointTail(x: number, tested: number, df: number, noncentrality: number): number {
  return averageOverScale(
    (u) => chiSquareUpperTail(x * u * u, tested, noncentrality),
    df,
    Math.sqrt(x),
    (Math.sqrt(noncentrality + tested) + 9) / Math.sqrt(x),
  );
}

/** What the Wald χ² of several coefficients must exceed. */
export function jointCritical(alpha: number, tested: number, df: number): number {
  const normal = chiSquareCritical(alpha, tested);
  return df === Infinity
    ? normal
    : findPositiveRoot((x) => alpha - (x > 0 ? jointTail(x, tested, df, 0) : 1), 2 * normal);
}

export function jointPower(noncentrality: number, tested: number, test: Test, df: number): number {
  if (test.sides === 1)
    throw badInput("sides", "is 1, but a test of several coefficients in effect has no direction. Use 2.");
  const critical = jointCritical(test.alpha, tested, df);
  return df === Infinity
    ? chiSquareUpperTail(critical, tested, noncentrality)
    : Math.min(1, jointTail(critical, tested, df, noncentrality));
}

/** The exact size, where each unit adds `each` to the noncentrality. */
export function jointSize(each: number, tested: number, power: number, test: Test, df: DfRule): number {
  checkTargetPower(power, { ...test, bothTails: true });
  const fixed = df.perUnit === 0 ? df.base : Infinity;
  const least = findPositiveRoot((noncentrality) => jointPower(noncentrality, tested, test, fixed) - power, 10) / each;
  return df.perUnit === 0
    ? least
    : sizeReaching((n) => jointPower(n * each, tested, test, dfAt(df, n)), power, least, df);
}
