import { type ExplainedError, InputError, NoSolutionError, isExplained, shown } from "../errors";
import { sum } from "../numerics/arrays";
import {
  type Rounding,
  type Test,
  checkEffectNotZero,
  checkTargetPower,
  powerAtShift,
  roundSample,
  shiftForPower,
} from "../power";
import { type Steps, attempt } from "../steps";
import { effectVariance } from "./effect-variance";
import { fixedGroupShare } from "./exposure-moments";
import type { LongitudinalStudy } from "./study";

export function* participantsNeeded(
  study: LongitudinalStudy,
  effect: number,
  power: number,
  test: Test,
  rounding: Rounding,
): Steps<number> {
  checkEffectNotZero(effect);
  const exact = (yield* effectVariance(study)) * (shiftForPower(power, test) / effect) ** 2;
  return roundSample(exact, rounding, rounding === "groups" ? fixedGroupShare(study.exposure) : undefined);
}

export function* longitudinalPower(study: LongitudinalStudy, effect: number, n: number, test: Test): Steps<number> {
  return powerAtShift(effect * Math.sqrt(n / (yield* effectVariance(study))), test);
}

export function* longitudinalEffect(study: LongitudinalStudy, n: number, power: number, test: Test): Steps<number> {
  return shiftForPower(power, test) * Math.sqrt((yield* effectVariance(study)) / n);
}

/** The same study with any number of visits after baseline. */
export type StudyByVisits = (visits: number) => LongitudinalStudy;

/** Tries every r in turn, because power need not rise with it and some r may be impossible. */
export function* visitsNeeded(
  studyWith: StudyByVisits,
  maxVisits: number,
  effect: number,
  n: number,
  power: number,
  test: Test,
): Steps<number> {
  checkEffectNotZero(effect);
  checkTargetPower(power, test);
  let best: { visits: number; power: number } | undefined;
  let refusal: ExplainedError | undefined;
  for (let visits = 1; visits <= maxVisits; visits++) {
    const reached = yield* attempt(() => longitudinalPower(studyWith(visits), effect, n, test));
    if (isExplained(reached)) refusal ??= reached;
    else if (reached >= power) return visits;
    else if (!best || reached > best.power) best = { visits, power: reached };
  }
  if (!best) throw refusal as ExplainedError;
  throw new NoSolutionError(
    `No r up to max_r = ${maxVisits} reaches power ${shown(power)}; the most is ${shown(best.power, 3)}, at r = ${best.visits}. Raise n or max_r.`,
  );
}

export interface Costs {
  first: number;
  later: number;
}

export type Goal = { budget: number } | { power: number };

export interface Allocation {
  visits: number;
  n: number;
  cost: number;
  power: number;
  /** Effect over standard error, which still ranks designs whose power rounds to 1. */
  shift: number;
}

/** A list of retentions fixes r, so in a search over r the exposed have none of their own. */
function costPerPerson({ retention }: LongitudinalStudy, costs: Costs): number {
  return costs.first + costs.later * sum(retention.slice(1));
}

function* allocate(study: LongitudinalStudy, effect: number, costs: Costs, goal: Goal, test: Test): Steps<Allocation> {
  const variance = yield* effectVariance(study);
  const each = costPerPerson(study, costs);
  const n =
    "budget" in goal
      ? Math.floor((goal.budget / each) * (1 + 1e-12))
      : roundSample(variance * (shiftForPower(goal.power, test) / effect) ** 2, "up");
  if (n < 1) throw new NoSolutionError(`budget does not pay for one participant, who costs ${shown(each)}.`);
  const shift = Math.abs(effect) * Math.sqrt(n / variance);
  return { visits: study.times.length - 1, n, cost: n * each, power: powerAtShift(shift, test), shift };
}

/** The allocation at each r from 1, or why there is none; and the best, the smaller r on a tie. */
export function* allocations(
  studyWith: StudyByVisits,
  maxVisits: number,
  effect: number,
  costs: Costs,
  goal: Goal,
  test: Test,
): Steps<{ all: (Allocation | ExplainedError)[]; best: Allocation }> {
  checkEffectNotZero(effect);
  if (costs.first + costs.later === 0)
    throw new InputError("cost_first and cost_later are both 0; one must be above 0.");
  const merit = ({ shift, cost }: Allocation): number => ("budget" in goal ? shift : 1 / cost);
  const all: (Allocation | ExplainedError)[] = [];
  let best: Allocation | undefined;
  for (let visits = 1; visits <= maxVisits; visits++) {
    const option = yield* attempt(() => allocate(studyWith(visits), effect, costs, goal, test));
    all.push(option);
    if (!isExplained(option) && (!best || merit(option) > merit(best) * (1 + 1e-10))) best = option;
  }
  if (!best) throw all[0] as ExplainedError;
  return { all, best };
}
