import { InputError, NoSolutionError, shown } from "./errors";
import { normalQuantile } from "./numerics/normal";
import { findPositiveRoot } from "./numerics/roots";
import { studentCritical, studentUpperTail } from "./numerics/student";

export interface Test {
  alpha: number;
  sides: 1 | 2;
  /** Also count rejections in the direction opposite to the true effect. */
  bothTails: boolean;
}

export type Rounding = "up" | "none" | "groups";

/** Sample sizes beyond this are no longer exact whole numbers in a cell. */
export const LARGEST_SAMPLE = 1e15;

function countsBothTails({ sides, bothTails }: Test): boolean {
  return bothTails && sides === 2;
}

export function criticalValue({ alpha, sides }: Test, df: number = Infinity): number {
  return studentCritical(alpha / sides, df);
}

/** Power when the effect is `shift` standard errors: the noncentral t, or the normal at infinite df. */
export function powerAtShift(shift: number, test: Test, df: number = Infinity): number {
  const critical = criticalValue(test, df);
  const toward = studentUpperTail(critical, df, Math.abs(shift));
  return countsBothTails(test) ? Math.min(1, toward + studentUpperTail(critical, df, -Math.abs(shift))) : toward;
}

export function checkTargetPower(power: number, test: Test): void {
  const byChance = countsBothTails(test) ? test.alpha : test.alpha / test.sides;
  if (power <= byChance) {
    throw new InputError(
      `power is ${shown(power)}; it must be above ${shown(byChance)}, which alpha gives with no effect.`,
    );
  }
}

/** How many standard errors an effect must be to reach this power. */
export function shiftForPower(power: number, test: Test, df: number = Infinity): number {
  checkTargetPower(power, test);
  const normalShift = criticalValue(test) + normalQuantile(power);
  if (df === Infinity && !countsBothTails(test)) return normalShift;
  return findPositiveRoot((shift) => powerAtShift(shift, test, df) - power, Math.max(normalShift, 0) + 0.5);
}

export function checkEffectNotZero(effect: number): void {
  if (effect === 0)
    throw new InputError("effect is 0; no sample size detects that. Give the smallest effect that matters.");
}

/** Rounding error in the last digits must not cost a participant. */
function roundUp(value: number): number {
  return Math.max(1, Math.ceil(value - Math.min(1e-6, 1e-11 * value)));
}

/** `exposedShare` is given only where the design has two fixed groups. */
export function roundSample(exact: number, rounding: Rounding, exposedShare?: number): number {
  if (!(exact < LARGEST_SAMPLE)) {
    throw new NoSolutionError("effect is too small beside the variance: no sample size below 10^15 detects it.");
  }
  if (rounding !== "groups") return rounding === "up" ? roundUp(exact) : exact;
  if (exposedShare === undefined) {
    throw new InputError(
      'round is "groups", which needs two fixed groups (one pe, and exposure that never changes). Use "up" or "none".',
    );
  }
  return roundUp(exact * exposedShare) + roundUp(exact * (1 - exposedShare));
}

export interface Inference {
  lower: number;
  upper: number;
  p: number;
}

/** With one side, p is for the direction of the estimate and each limit is a one-sided bound. */
export function infer(estimate: number, se: number, df: number, test: Test): Inference {
  const margin = criticalValue(test, df) * se;
  const tail = studentUpperTail(Math.abs(estimate) / se, df);
  return { lower: estimate - margin, upper: estimate + margin, p: Math.min(1, test.sides * tail) };
}
