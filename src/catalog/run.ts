import type { ExplainedError } from "../core/errors";
import { type Job, type Steps, inOrder } from "../core/steps";
import type { Arguments } from "./arguments";
import type { CatalogEntry, FunctionSpec, Work } from "./function-spec";
import type { NamedInputs } from "./named-inputs";
import { type Result, checkFinite } from "./results";

/** Yields each call that it needs, and is given the outcome. */
export type Rounds<T> = Generator<{ entry: CatalogEntry; inputs: NamedInputs }, T, Result | ExplainedError>;

/** A search from the formula's answer takes about this many. */
export const SIMULATIONS_IN_A_SEARCH = 4;

/** `rounds` is the same work as a series of calls, each of which can be shared among threads. */
export interface StagedJob extends Job<Result> {
  rounds?(): Rounds<Result>;
  /** How many of those calls there are, where that is known. */
  calls?: number;
}

function isResult(started: Work): started is Result {
  return typeof started !== "object" || Array.isArray(started);
}

/** A function's work, to be done on one thread. */
export function* resultSteps(spec: FunctionSpec, args: Arguments): Steps<Result> {
  const started = spec.run(args);
  return checkFinite(isResult(started) ? started : yield* "parts" in started ? inOrder(started) : started);
}

/** A function's work, in as many parts as it can be shared in. */
export function resultJob(spec: FunctionSpec, args: Arguments): StagedJob {
  const started = spec.run(args);
  if (!isResult(started) && "parts" in started)
    return { ...started, combine: (parts) => checkFinite(started.combine(parts)) };
  return {
    parts: 1,
    *runPart() {
      return isResult(started) ? started : yield* started;
    },
    combine: ([result]) => checkFinite(result as Result),
  };
}
