// The number of visits that reaches a power, or makes the best use of a budget.
import { type ExplainedError, NoSolutionError, badInput, isExplained, outOfReach } from "../../errors";
import { sum } from "../../numerics/arrays";
import { checkEffectCanBeShown, checkTargetPower, distanceFromNull, powerOf } from "../../power";
import { QUICK_WORK } from "../../progress";
import { exactSize, roundSample } from "../../solve";
import { type Steps, attempt } from "../../steps";
import type { LongitudinalStudy } from "../study";
import { type LongitudinalTest, dfRule, dfWith, longitudinalPower, unitVariance } from "./planning";
import { shown } from "../../words";

/** The same study with any number of visits after baseline. */
export type StudyByVisits = (visits: number) => LongitudinalStudy;

/** Replaces the formula where power is averaged over priors. */
export interface Averaged {
  power(visits: number, n: number): Steps<number>;
  size(visits: number): Steps<number>;
}

function isLong(visits: number): boolean {
  return visits ** 3 > QUICK_WORK;
}

/** One r costs its cube, so all up to it cost its fourth power. */
function shareAt(visits: number, maxVisits: number): number {
  return (visits / maxVisits) ** 4;
}

/** Tries every r in turn, because power need not rise with it and some r may be impossible. */
export function* visitsNeeded(
  studyWith: StudyByVisits,
  maxVisits: number,
  effect: number,
  n: number,
  power: number,
  test: LongitudinalTest,
  averaged?: Averaged,
): Steps<number> {
  checkEffectCanBeShown(effect, test);
  checkTargetPower(power, test);
  let best: { visits: number; power: number } | undefined;
  let refusal: ExplainedError | undefined;
  for (let visits = 1; visits <= maxVisits; visits++) {
    const reached = yield* attempt(
      () => averaged?.power(visits, n) ?? longitudinalPower(studyWith(visits), effect, n, test),
    );
    if (isExplained(reached)) refusal ??= reached;
    else if (reached >= power) return visits;
    else if (!best || reached > best.power) best = { visits, power: reached };
    if (isLong(visits)) yield shareAt(visits, maxVisits);
  }
  if (!best) throw refusal as ExplainedError;
  throw new NoSolutionError(
    `No r up to max_r = ${maxVisits} reaches power ${shown(power)}; the most is ${shown(best.power, 3)}, at r = ${best.visits}. Raise n or max_r.`,
    { input: "max_r" },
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

function* allocate(
  study: LongitudinalStudy,
  effect: number,
  costs: Costs,
  goal: Goal,
  test: LongitudinalTest,
  averaged?: Averaged,
): Steps<Allocation> {
  const variance = yield* unitVariance(study, test);
  const [visits, each] = [study.times.length - 1, costPerPerson(study, costs)];
  const n =
    "budget" in goal
      ? Math.floor((goal.budget / each) * (1 + 1e-12))
      : averaged
        ? yield* averaged.size(visits)
        : roundSample(exactSize(effect, variance, goal.power, test, dfRule(study, test)), "up");
  if (n < 1) throw outOfReach("budget", `does not pay for one participant, who costs ${shown(each)}.`);
  const shift = distanceFromNull(effect, test) * Math.sqrt(n / variance);
  return {
    visits,
    n,
    cost: n * each,
    power: averaged
      ? yield* averaged.power(visits, n)
      : powerOf(effect, Math.sqrt(variance / n), dfWith(study, n, test), test),
    shift,
  };
}

/** The allocation at each r from 1, or why there is none; and the best, the smaller r on a tie. */
export function* allocations(
  studyWith: StudyByVisits,
  maxVisits: number,
  effect: number,
  costs: Costs,
  goal: Goal,
  test: LongitudinalTest,
  averaged?: Averaged,
): Steps<{ all: (Allocation | ExplainedError)[]; best: Allocation }> {
  checkEffectCanBeShown(effect, test);
  if (costs.first + costs.later === 0) throw badInput("cost_first", "and cost_later are both 0; one must be above 0.");
  // Under t or priors the shift does not settle power, so it ranks designs only where power no longer does.
  const strength = ({ shift, power }: Allocation): number =>
    test.df !== "t" && !averaged ? shift : power < 1 - 1e-9 ? power : 1 + shift;
  const merit = (option: Allocation): number => ("budget" in goal ? strength(option) : 1 / option.cost);
  const all: (Allocation | ExplainedError)[] = [];
  let best: Allocation | undefined;
  for (let visits = 1; visits <= maxVisits; visits++) {
    const option = yield* attempt(() => allocate(studyWith(visits), effect, costs, goal, test, averaged));
    all.push(option);
    if (!isExplained(option) && (!best || merit(option) > merit(best) * (1 + 1e-10))) best = option;
    if (isLong(visits)) yield shareAt(visits, maxVisits);
  }
  if (!best) throw all[0] as ExplainedError;
  return { all, best };
}
