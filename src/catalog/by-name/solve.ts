import { type ExplainedError, InputError, badInput, isExplained } from "../../core/errors";
import { reported, series } from "../../core/progress";
import { type Quest, type Search, searchFromEnds, searchFromGuess } from "../../core/search";
import { type Steps, attempt } from "../../core/steps";
import { type Cell, wordKey } from "../../tables/cells";
import { formulaInputs, powerEntryOf } from "../answers/complete";
import { Arguments } from "../arguments";
import type { CatalogEntry } from "../function-spec";
import { type NamedInputs, withValue } from "../named-inputs";
import type { Result } from "../results";
import { type Rounds, SIMULATIONS_IN_A_SEARCH, type StagedJob, resultSteps } from "../run";
import { headlineOf, pickedCell } from "./cell-address";
import { inputNamed } from "./target";
import { shown } from "../../core/words";

export interface Question {
  entry: CatalogEntry;
  named: NamedInputs;
  input: Cell;
  target: number;
  low: number;
  high: number;
  /** Picks a cell where the function returns several. */
  label: string | undefined;
}

/** Finer than this, a simulation has only noise to tell. */
const SIMULATED_TOLERANCE = 0.002;
const FORMULAS_IN_A_SEARCH = 15;

function questOf({ entry, input: name, target, low, high }: Question): Quest {
  const input = inputNamed(entry, "input", name);
  if (!input.range && !input.allowed.includes("number"))
    throw badInput("input", `is ${input.name}, which is not a number.`);
  if (low === high) throw badInput("low", `and high are both ${shown(low)}; they must differ.`);
  const areWhole = Number.isInteger(low) && Number.isInteger(high);
  if (input.range?.whole && !areWhole) throw badInput("low", `and high must be whole numbers, as ${input.name} is.`);
  const whole = !!(input.range?.whole || (input.countsPeople && areWhole));
  return { name: input.name, target, low, high, whole, tolerance: entry.simulates ? SIMULATED_TOLERANCE : 1e-10 };
}

/** Answers a search's questions with calls of one function. */
function* asCalls<T>(
  search: Search<T>,
  entry: CatalogEntry,
  named: NamedInputs,
  name: string,
  label: string | undefined,
): Rounds<T> {
  for (let step = search.next(); ;) {
    if (step.done) return step.value;
    const result: Result | ExplainedError = yield { entry, inputs: withValue(named, name, step.value) };
    const cell = isExplained(result) ? result : pickedCell(entry, result, label);
    step = search.next(
      typeof cell === "number" || isExplained(cell)
        ? cell
        : new InputError(`${entry.name} gives no number as its ${label ?? "result"}.`),
    );
  }
}

/** Where the formula reaches the target, and whether it rises there; nothing if it does not. */
function* formulaAnswer(quest: Quest): Search<[guess: number, rises: boolean] | undefined> {
  try {
    const guess = yield* searchFromEnds(quest, true, false);
    const onward = guess + (quest.whole ? Math.sign(quest.high - quest.low) : 1e-3 * (quest.high - quest.low));
    const [here, there] = [yield guess, yield onward];
    return [guess, isExplained(here) || isExplained(there) || there >= here];
  } catch (error) {
    if (isExplained(error)) return undefined;
    throw error;
  }
}

export function solveFor(question: Question): StagedJob {
  const { entry } = question;
  const quest = questOf(question);
  const named = new Map(question.named);
  named.delete(wordKey(quest.name));
  const args = Arguments.of(entry, named);
  const label = question.label ?? headlineOf(entry, args);
  const isPower = label === undefined ? entry.solves?.length === 0 : /power$/i.test(label.trim());

  function* rounds(): Rounds<number> {
    const formula = entry.simulates && isPower ? powerEntryOf(entry) : undefined;
    const start = formula?.inputs.has(wordKey(quest.name))
      ? yield* asCalls(formulaAnswer(quest), formula, formulaInputs(entry, named), quest.name, undefined)
      : undefined;
    const search = start
      ? searchFromGuess(quest, ...start)
      : searchFromEnds(quest, isPower, !entry.simulates && !named.has("priors"));
    return yield* asCalls(search, entry, named, quest.name, label);
  }
  function* runPart(): Steps<number> {
    const calls = rounds();
    const counted = series(entry.simulates ? SIMULATIONS_IN_A_SEARCH : FORMULAS_IN_A_SEARCH);
    for (let step = calls.next(); ;) {
      if (step.done) return step.value;
      const { entry: called, inputs } = step.value;
      const steps = attempt(() => resultSteps(called, Arguments.of(called, inputs)));
      step = calls.next(yield* called === entry ? counted(steps) : reported(steps, () => undefined));
      yield;
    }
  }
  return { parts: 1, runPart, combine: ([answer]) => answer as number, rounds: entry.simulates && rounds };
}
