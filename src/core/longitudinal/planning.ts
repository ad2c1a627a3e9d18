import { type ExplainedError, InputError, NoSolutionError, isExplained, shown } from "../errors";
import { sum } from "../numerics/arrays";
import { checkEffectCanBeShown, checkTargetPower, checkedDf, distanceFromNull, powerOf } from "../power";
import {
  type DfRule,
  type Group,
  type Rounding,
  detectableEffect,
  dfAt,
  exactSize,
  fixedDf,
  groupsOf,
  roundSample,
} from "../solve";
import { type Steps, attempt } from "../steps";
import { type Test, armCount, armsFactor } from "../test";
import { effectVariance } from "./effect-variance";
import { fixedGroupShare } from "./exposure-moments";
import { type LongitudinalStudy, retentionOf } from "./study";

export interface LongitudinalTest extends Test {
  df: "normal" | "t" | number;
}

/** The control group and each treated one, if exposure never changes. */
export function fixedGroups({ exposure, clusters }: LongitudinalStudy, test: Test): Group[] | undefined {
  const share = fixedGroupShare(exposure);
  const size = clusters?.size ?? 1;
  return share === undefined ? undefined : groupsOf(share, armCount(test), [clusters?.controlsToo ? size : 1, size]);
}

/** The design's own df count those at the last visit, or the clusters, less a mean for each arm among them. */
export function dfRule(study: LongitudinalStudy, test: LongitudinalTest): DfRule {
  if (test.df !== "t") return fixedDf(test.df);
  const { clusters, times } = study;
  const controls = fixedGroups(study, test)?.[0].share ?? 1;
  if (clusters) {
    const [share, means] = clusters.controlsToo ? [1, armCount(test)] : [1 - controls, armCount(test) - 1];
    return { base: -means, perUnit: share / clusters.size };
  }
  const [control, treated] = [0, 1].map((status) => retentionOf(study, status)[times.length - 1]);
  if (control + treated === 0)
    throw new InputError("df is t, which counts those at the last visit, but retention leaves nobody there.");
  return { base: -armCount(test), perUnit: controls * control + (1 - controls) * treated };
}

export function dfWith(study: LongitudinalStudy, n: number, test: LongitudinalTest): number {
  return test.df === "normal" ? Infinity : checkedDf(dfAt(dfRule(study, test), n), `n of ${shown(n)}`);
}

/** The variance of one comparison, times the number enrolled in all arms. */
export function* unitVariance(study: LongitudinalStudy, test: Pick<Test, "arms">): Steps<number> {
  return armsFactor(test) * (yield* effectVariance(study));
}

export function* participantsNeeded(
  study: LongitudinalStudy,
  effect: number,
  power: number,
  test: LongitudinalTest,
  rounding: Rounding,
): Steps<number> {
  checkEffectCanBeShown(effect, test);
  const exact = exactSize(effect, yield* unitVariance(study, test), power, test, dfRule(study, test));
  return roundSample(exact, rounding, rounding === "groups" ? fixedGroups(study, test) : undefined);
}

export function* longitudinalPower(
  study: LongitudinalStudy,
  effect: number,
  n: number,
  test: LongitudinalTest,
): Steps<number> {
  return powerOf(effect, Math.sqrt((yield* unitVariance(study, test)) / n), dfWith(study, n, test), test);
}

export function* longitudinalEffect(
  study: LongitudinalStudy,
  n: number,
  power: number,
  test: LongitudinalTest,
): Steps<number> {
  return detectableEffect(Math.sqrt((yield* unitVariance(study, test)) / n), dfWith(study, n, test), power, test);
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
  test: LongitudinalTest,
): Steps<number> {
  checkEffectCanBeShown(effect, test);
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

function* allocate(
  study: LongitudinalStudy,
  effect: number,
  costs: Costs,
  goal: Goal,
  test: LongitudinalTest,
): Steps<Allocation> {
  const variance = yield* unitVariance(study, test);
  const each = costPerPerson(study, costs);
  const n =
    "budget" in goal
      ? Math.floor((goal.budget / each) * (1 + 1e-12))
      : roundSample(exactSize(effect, variance, goal.power, test, dfRule(study, test)), "up");
  if (n < 1) throw new NoSolutionError(`budget does not pay for one participant, who costs ${shown(each)}.`);
  const shift = distanceFromNull(effect, test) * Math.sqrt(n / variance);
  return {
    visits: study.times.length - 1,
    n,
    cost: n * each,
    power: powerOf(effect, Math.sqrt(variance / n), dfWith(study, n, test), test),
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
): Steps<{ all: (Allocation | ExplainedError)[]; best: Allocation }> {
  checkEffectCanBeShown(effect, test);
  if (costs.first + costs.later === 0)
    throw new InputError("cost_first and cost_later are both 0; one must be above 0.");
  // Under t the df differ between designs, so the shift ranks them only where power no longer does.
  const strength = ({ shift, power }: Allocation): number =>
    test.df !== "t" ? shift : power < 1 - 1e-9 ? power : 1 + shift;
  const merit = (option: Allocation): number => ("budget" in goal ? strength(option) : 1 / option.cost);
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
