// LONGR and LONGOPT, which choose the number of visits.
import { InputError, isExplained } from "../../../core/errors";
import type { LongitudinalTest } from "../../../core/longitudinal/plan/planning";
import {
  type Allocation,
  type Averaged,
  type StudyByVisits,
  allocations,
  visitsNeeded,
} from "../../../core/longitudinal/plan/visit-search";
import type { Steps } from "../../../core/steps";
import type { PowerSearch } from "../../answers/plan";
import type { Arguments } from "../../arguments";
import { power, showInput } from "../../common-inputs";
import { type Result, block, table } from "../../results";
import { readTest } from "../../test-inputs";
import * as inputs from "./inputs";
import { asTested, readStudyByVisits } from "./read-study";

export const showAllocations = showInput("best gives the chosen design; all lists every r.", "best", "all");

/** Where r is still to be chosen. Whether groups are fixed does not depend on it. */
function readTestByVisits(args: Arguments, studyWith: StudyByVisits): LongitudinalTest {
  const treatedShare = (count: number): number => asTested(studyWith(1)).treatedShare(count);
  return { ...readTest(args, { treatedShare }), df: args.get(inputs.df) };
}

export function averagedBy(search: PowerSearch): Averaged {
  return {
    power: (visits, n) => search.power([inputs.visits, visits], [inputs.n, n]),
    size: (visits) => search.least(inputs.n, [inputs.visits, visits]),
  };
}

export function fewestVisits(args: Arguments, averaged?: Averaged): Steps<number> {
  const studyWith = readStudyByVisits(args);
  return visitsNeeded(
    studyWith,
    args.get(inputs.maxVisits),
    args.get(inputs.effect),
    args.get(inputs.n),
    args.get(power),
    readTestByVisits(args, studyWith),
    averaged,
  );
}

export function* bestDesign(args: Arguments, averaged?: Averaged): Steps<Result> {
  const target = args.oneOf(inputs.budget, power);
  if (!target)
    throw new InputError("LONGOPT needs the option budget, for the most power, or power, for the least cost.", {
      input: "budget",
      kind: "missing",
    });
  const goal = target === power ? { power: args.get(power) } : { budget: args.get(inputs.budget) };
  const costs = { first: args.get(inputs.costFirst), later: args.get(inputs.costLater) };
  const studyWith = readStudyByVisits(args);
  const { all, best } = yield* allocations(
    studyWith,
    args.get(inputs.maxVisits),
    args.get(inputs.effect),
    costs,
    goal,
    readTestByVisits(args, studyWith),
    averaged,
  );
  if (args.get(showAllocations) === "best")
    return block({ r: best.visits, n: best.n, cost: best.cost, power: best.power });
  const row = (option: Allocation): (number | string)[] => [
    option.visits,
    option.n,
    option.cost,
    option.power,
    option === best ? "best" : "",
  ];
  return table(
    ["r", "n", "cost", "power", "note"],
    all.map((option, j) => (isExplained(option) ? [j + 1, "", "", "", option.message] : row(option))),
  );
}
