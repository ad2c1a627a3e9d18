// TRIALOPT: the cluster size that makes the best use of money.
import { type ExplainedError, InputError, isExplained, outOfReach } from "../../../core/errors";
import { type Steps, attempt } from "../../../core/steps";
import { type Change, type PowerSearch, asCount } from "../../answers/plan";
import { power } from "../../common-inputs";
import { type Result, block, table } from "../../results";
import { budget } from "../longitudinal/inputs";
import * as inputs from "./inputs";
import { readPlan } from "./read-trial";
import { PLANNING } from "./summary";

interface Option {
  size: number;
  clusters: number;
  n: number;
  cost: number;
  power: number;
}

/** A named analysis is tried only at sizes that the formula puts within this much power, or this share of the cost. */
const [POWER_MARGIN, COST_MARGIN] = [0.02, 0.95];

function* optionAt(search: PowerSearch, size: number): Steps<Option> {
  const sized: Change = [inputs.clusterSize, size];
  const design = search.centre.changed(sized);
  const [{ shares, clustering }, step] = [readPlan(design), PLANNING.sizesOf?.(inputs.n, design).step as number];
  const clustersEach = (clustering?.kind === "groups" ? 1 - shares[0] : 1) / size;
  const costEach = design.get(inputs.costPerson) + clustersEach * design.get(inputs.costCluster);
  const n = design.has(budget)
    ? step * Math.floor(design.get(budget) / (step * costEach) + 1e-9)
    : yield* search.least(inputs.n, sized);
  if (n === 0) throw outOfReach("budget", "does not pay for a cluster of this size in each arm.");
  return {
    size,
    n,
    clusters: asCount(n * clustersEach),
    cost: asCount(n * costEach),
    power: yield* search.power(sized, [inputs.n, n]),
  };
}

export function* cheapestSize(search: PowerSearch): Steps<Result> {
  const args = search.centre;
  const goal = args.oneOf(budget, power);
  if (!goal)
    throw new InputError("TRIALOPT needs the option budget, for the most power, or power, for the least cost.", {
      input: "budget",
      kind: "missing",
    });
  // Ties go to the cheaper design, and then to the smaller clusters.
  const worseBy = (one: Option, other: Option): number =>
    goal === budget
      ? other.power - one.power || one.cost - other.cost
      : one.cost - other.cost || other.power - one.power;
  const showsAll = args.get(inputs.show) === "all";
  const screen = showsAll ? search : search.underFormula();
  const [all, most]: [(Option | ExplainedError)[], number] = [[], args.get(inputs.maxSize)];
  // No trial has fewer than two clusters, so larger ones than this much money pays for need not be tried.
  let spendable = args.optional(budget) ?? Infinity;
  for (let size = 1; size <= most && 2 * size * args.get(inputs.costPerson) <= spendable; size++) {
    const option = yield* attempt(() => optionAt(screen, size));
    if (goal === power && !showsAll && !isExplained(option)) spendable = Math.min(spendable, option.cost);
    all.push(option);
    yield size / most;
  }
  let best: Option | undefined;
  for (const rough of all.filter((option): option is Option => !isExplained(option)).sort(worseBy)) {
    if (best && (goal === budget ? rough.power + POWER_MARGIN < best.power : COST_MARGIN * rough.cost > best.cost))
      break;
    const option = screen === search ? rough : yield* attempt(() => optionAt(search, rough.size));
    if (isExplained(option)) all[rough.size - 1] = option;
    else if (!best || worseBy(option, best) < 0) best = option;
    yield;
  }
  if (!best) throw all[Math.min(all.length, 10) - 1] ?? outOfReach("budget", "does not pay for two people.");
  if (!showsAll)
    return block({ cluster_size: best.size, clusters: best.clusters, n: best.n, cost: best.cost, power: best.power });
  return table(
    ["cluster_size", "clusters", "n", "cost", "power", "note"],
    all.map((option, i) =>
      isExplained(option)
        ? [i + 1, "", "", "", "", option.message]
        : [option.size, option.clusters, option.n, option.cost, option.power, option === best ? "best" : ""],
    ),
  );
}
