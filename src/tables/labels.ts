import type { Factor } from "../core/data-rows";
import { remembered } from "../core/numerics/arrays";
import type { Cell } from "./cells";

/** Labels match whatever their case and stray spaces, and 7 matches "7". */
export function labelKey(cell: Cell): string {
  return typeof cell === "number" ? String(cell) : String(cell).trim().replace(/\s+/g, " ").toLowerCase();
}

interface Level {
  key: string;
  label: string;
  value: number;
  code: number;
}

/** Numbers by size, then text in an order that does not depend on the machine's language. */
function compareLevels(a: Level, b: Level): number {
  if (Number.isNaN(a.value) !== Number.isNaN(b.value)) return Number.isNaN(a.value) ? 1 : -1;
  return a.value - b.value || (a.key < b.key ? -1 : 1);
}

/** Codes follow the sorted labels, so that they do not depend on the order of the rows. */
export function toFactor(cells: Cell[]): Factor {
  const byCell = new Map<Cell, Level>();
  const byKey = new Map<string, Level>();
  const levelOf = (cell: Cell): Level => {
    const key = labelKey(cell);
    return remembered(byKey, key, () => ({ key, label: String(cell).trim(), value: Number(key), code: 0 }));
  };
  const levels = cells.map((cell) => byCell.get(cell) ?? remembered(byCell, cell, () => levelOf(cell)));
  const sorted = [...byKey.values()].sort(compareLevels);
  sorted.forEach((level, code) => (level.code = code));
  const codes = new Int32Array(cells.length);
  levels.forEach(({ code }, i) => (codes[i] = code));
  return { codes, labels: sorted.map(({ label }) => label) };
}
