// Where no formula comes close enough, the power of an analysis is simulated.
import { outOfReach } from "../../errors";
import type { Runs } from "../../simulation/runs";
import { type Job, type Steps, inOrder, rememberedSteps } from "../../steps";

/** The Monte Carlo error is then under 0.8 points. The seed is not the usual one, so a user's check is independent. */
export const PLANNED_RUNS: Runs = { runs: 4000, seed: 1_000_003, countsFailures: true };

/** An analysis's power, and whether it had to be simulated. */
export interface RealPower {
  power: number;
  isSimulated: boolean;
}

const known = new Map<string, number>();

/**
 * A summary, its cautions and its paragraph all ask for the same simulation, so it is remembered. `plan` must hold all
 * that the result depends on.
 */
export function* simulatedPower(
  plan: unknown,
  maySimulate: boolean,
  start: (runs: Runs) => Job<number>,
): Steps<RealPower> {
  if (!maySimulate) throw outOfReach("analysis", "has no formula for this design.");
  if (known.size > 500) known.clear();
  const key = JSON.stringify(plan, (_, value: unknown) => (typeof value === "number" ? String(value) : value));
  return { power: yield* rememberedSteps(known, key, () => inOrder(start(PLANNED_RUNS))), isSimulated: true };
}

/** Only a whole number of units can be simulated, so power between two of them is taken to lie on a straight line. */
export function* betweenWhole(size: number, powerWith: (whole: number) => Steps<RealPower>): Steps<RealPower> {
  const [below, share] = [Math.floor(size + 1e-9), size - Math.floor(size + 1e-9)];
  const lower = yield* powerWith(below);
  if (share < 1e-9) return lower;
  return { ...lower, power: lower.power + share * ((yield* powerWith(below + 1)).power - lower.power) };
}
