import { distance } from "fastest-levenshtein";
import { wordKey } from "./cells";

/** " Did you mean x?" if one of the names is a slip away, else nothing. */
export function didYouMean(given: string, names: string[]): string {
  const key = wordKey(given).slice(0, 40);
  const [nearest] = names
    .map((name) => ({ name, edits: distance(key, wordKey(name)) }))
    .sort((a, b) => a.edits - b.edits);
  return nearest && nearest.edits <= Math.max(1, Math.min(3, key.length / 2.5)) ? ` Did you mean ${nearest.name}?` : "";
}
