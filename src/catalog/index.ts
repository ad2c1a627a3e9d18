import { InputError } from "../core/errors";
import { type Steps, complete } from "../core/steps";
import { isBlank, isSingle, wordKey } from "../tables/cells";
import { didYouMean } from "../tables/spelling";
import { Arguments } from "./arguments";
import { STUDY } from "./by-name/family";
import { CALCULATIONS, entriesOf } from "./entries";
import { preloadPilot } from "./families/longitudinal/read-pilot";
import type { CatalogEntry } from "./function-spec";
import { type NamedInputs, namedInputs } from "./named-inputs";
import { type Result, withoutRemarks } from "./results";
import { type StagedJob, resultJob, resultSteps } from "./run";

export const CATALOG: CatalogEntry[] = [...CALCULATIONS, ...entriesOf(STUDY)];

const BY_NAME = new Map(CATALOG.map((entry) => [entry.name, entry]));

export function entryNamed(name: string): CatalogEntry {
  const entry = BY_NAME.get(name.trim().toUpperCase());
  if (!entry) throw new InputError(`There is no function "${name}".${didYouMean(name, [...BY_NAME.keys()])}`);
  return entry;
}

/** A call that can be sent to another thread. */
export interface Call {
  name: string;
  inputs: NamedInputs;
}

/**
 * Deletes each blank that is given for a leading input, which in a formula means "not given". For a STUDY function,
 * those of the function that it calls count too.
 */
export function callOf(name: string, inputs: NamedInputs): Call {
  const entry = entryNamed(name);
  for (const [key, { cells }] of inputs) {
    if (!isSingle(cells) || !isBlank(cells[0][0])) continue;
    const target = entry.forwards ? BY_NAME.get(shownName({ name, inputs })) : undefined;
    if ([...entry.leading, ...(target?.leading ?? [])].some((input) => wordKey(input.name) === key)) inputs.delete(key);
  }
  return { name: entry.name, inputs };
}

export function jobFor({ name, inputs }: Call): StagedJob {
  const entry = entryNamed(name);
  return resultJob(entry, Arguments.of(entry, inputs));
}

/** The same, with pauses where the inputs themselves take long to read. */
export function* startJob(call: Call): Steps<StagedJob> {
  if (call.inputs.has("pilot")) yield* preloadPilot(entryNamed("LONGN"), call.inputs);
  return jobFor(call);
}

/** The function that a person would say is running. */
export function shownName({ name, inputs }: Call): string {
  return String(inputs.get("function")?.cells[0][0] ?? name)
    .trim()
    .toUpperCase();
}

/** Calculates to the end on this thread. */
export function calculate(name: string, inputs: Record<string, unknown>): Result {
  const entry = entryNamed(name);
  const args = Arguments.of(entry, callOf(name, namedInputs(inputs)).inputs);
  return withoutRemarks(complete(resultSteps(entry, args)));
}
