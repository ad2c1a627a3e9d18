import { InputError, badInput, outOfReach } from "./errors";
import { clamp } from "./numerics/arrays";
import { normalCdf, normalQuantile } from "./numerics/normal";
import { findPositiveRoot } from "./numerics/roots";
import { averageOverScale } from "./numerics/scale-average";
import { studentUpperTail } from "./numerics/student";
import { type Margins, type Test, criticalValue } from "./test";
import { shown } from "./words";

export function countsBothTails({ sides, bothTails }: Test): boolean {
  return bothTails && sides === 2;
}

export function isEquivalence(margins: Margins | undefined): boolean {
  return margins !== undefined && Number.isFinite(margins.high - margins.low);
}

/** How far an effect is from the nearest value that the test must rule out; below 0 if it is on the wrong side. */
export function distanceFromNull(effect: number, { margins, side }: Test): number {
  return margins ? Math.min(effect - margins.low, margins.high - effect) : side ? side * effect : Math.abs(effect);
}

/** The standard error that an analysis reports: its root mean square, and the df of the χ² that describes its scatter. */
export interface ReportedError {
  se: number;
  df: number;
}

/** The power of one test, `shift` standard errors from its null: the noncentral t, or the normal at infinite df. */
export function powerAtShift(
  shift: number,
  test: Test,
  df: number = Infinity,
  critical: number = criticalValue(test, df),
): number {
  const toward = studentUpperTail(critical, df, shift);
  return countsBothTails(test) ? Math.min(1, toward + studentUpperTail(critical, df, -shift)) : toward;
}

/**
 * The power of a test on `df`, where the estimate's real standard error is `se`. An ideal analysis reports that same
 * error, on those same df.
 */
export function powerOf(effect: number, se: number, df: number, test: Test, reported?: ReportedError): number {
  const [c, scatterDf] = [criticalValue(test, df) * (reported ? reported.se / se : 1), reported?.df ?? df];
  if (!test.margins || !isEquivalence(test.margins))
    return powerAtShift(distanceFromNull(effect, test) / se, test, scatterDf, c);
  // Two one-sided tests share one estimated standard error, and both pass only while that is small enough.
  const [low, high] = [(test.margins.low - effect) / se, (test.margins.high - effect) / se];
  const widest = c > 0 ? (high - low) / (2 * c) : Infinity;
  return clamp(
    averageOverScale((u) => normalCdf(high - c * u) - normalCdf(low + c * u), scatterDf, Math.abs(c), widest),
    0,
    1,
  );
}

export function checkTargetPower(power: number, test: Test): void {
  const byChance = countsBothTails(test) ? test.alpha : test.alpha / test.sides;
  if (power <= byChance) {
    throw badInput(
      "power",
      `is ${shown(power)}; it must be above ${shown(byChance)}, which alpha gives with no effect.`,
    );
  }
}

/** How many standard errors an effect must be from the null for one test to reach this power. */
export function shiftForPower(power: number, test: Test, df: number = Infinity): number {
  checkTargetPower(power, test);
  const normalShift = criticalValue(test) + normalQuantile(power);
  if (df === Infinity && !countsBothTails(test)) return normalShift;
  return findPositiveRoot((shift) => powerAtShift(shift, test, df) - power, Math.max(normalShift, 0) + 0.5);
}

/** Refuses an effect that no size could show. */
export function checkEffectCanBeShown(effect: number, test: Test): void {
  if (distanceFromNull(effect, test) > 0) return;
  if (!test.margins)
    throw badInput("effect", "is 0; no sample size detects that. Give the smallest effect that matters.");
  const passed = effect <= test.margins.low ? test.margins.low : test.margins.high;
  throw outOfReach(
    "effect",
    `is ${shown(effect)}, which is not on the acceptable side of the margin, ${shown(passed)}; however large the study, power is at most ${shown(test.alpha / test.sides)}. Check the sign of margin.`,
  );
}

/** `df` is what the design leaves; `what` says which input gave that. */
export function checkedDf(df: number, what: string): number {
  if (df >= 1 - 1e-9) return df;
  throw new InputError(
    `${what} leaves the t test ${shown(Math.max(0, df), 2)} degrees of freedom; it needs at least 1.`,
  );
}
