import type { Factor } from "../../core/data-rows";
import { remembered } from "../../core/numerics/arrays";
import type { Cell } from "../cells";

/** Labels match whatever their case and stray spaces, and 7 matches "7". */
export function labelKey(cell: Cell): string {
  return String(cell).trim().replace(/\s+/g, " ").toLowerCase();
}

/** Numbers by size, then text in an order that does not depend on the machine's language. */
function compareKeys(a: string, b: string): number {
  const [x, y] = [Number(a), Number(b)];
  if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) ? 1 : -1;
  return x - y || (a < b ? -1 : Number(a > b));
}

/** Codes follow the sorted labels, so that they do not depend on the order of the rows. */
export function toFactor(cells: Cell[]): Factor {
  const keys = new Map<Cell, string>();
  for (const cell of cells) remembered(keys, cell, () => labelKey(cell));
  const spellings = new Map<string, string>();
  for (const [cell, key] of keys) remembered(spellings, key, () => String(cell).trim());
  const sorted = [...spellings.keys()].sort(compareKeys);
  const codeOfKey = new Map(sorted.map((key, code) => [key, code]));
  const codes = new Int32Array(cells.length).map((_, i) => codeOfKey.get(keys.get(cells[i]) as string) as number);
  return { codes, labels: sorted.map((key) => spellings.get(key) as string) };
}
