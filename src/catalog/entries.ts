import { wordKey } from "../tables/cells";
import { withSearches } from "./answers/searches";
import { CLUSTER } from "./families/cluster/family";
import { CROSSOVER } from "./families/crossover/family";
import { GEE } from "./families/gee/family";
import { LONGITUDINAL } from "./families/longitudinal/family";
import { TRIAL } from "./families/trial/family";
import type { CatalogEntry, Family, FunctionSpec } from "./function-spec";
import type { Input } from "./input";

function inputsOf({ leading, options }: FunctionSpec): Input[] {
  return [...leading, ...options];
}

export function entriesOf(family: Family): CatalogEntry[] {
  const functions = family.functions.map((spec) => withSearches(family, spec));
  const shared = functions.flatMap(inputsOf).filter(({ isOwn }) => !isOwn);
  const names = [...shared.map(({ name }) => name), ...(family.resultLabels ?? [])];
  const siblingNames = new Set(names.map(wordKey));
  return functions.map((spec) => ({
    ...spec,
    family,
    siblingNames,
    inputs: new Map(inputsOf(spec).map((input) => [wordKey(input.name), input])),
  }));
}

/** The functions that calculate. The STUDY functions work on any of these. */
export const CALCULATIONS: CatalogEntry[] = [TRIAL, LONGITUDINAL, GEE, CLUSTER, CROSSOVER].flatMap(entriesOf);
