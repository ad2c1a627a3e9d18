import { InputError } from "../core/errors";
import { type Steps, complete } from "../core/steps";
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
  return withoutRemarks(complete(resultSteps(entry, Arguments.of(entry, namedInputs(inputs)))));
}
