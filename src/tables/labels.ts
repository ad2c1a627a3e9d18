import type { Factor } from "../core/data-rows";
import { remembered } from "../core/numerics/arrays";
import type { Cell } from "./cells";

/** Text without the differences that cannot be seen, or that a word processor makes unasked. */
export function plainText(text: string): string {
  const plain = /^[ -_a-~]*$/.test(text)
    ? text
    : text
        .replace(/[\u2018\u2019\u201b\u02b9\u02bb\u02bc\u2032\u00b4`]/g, "'")
        .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
        .normalize("NFKC")
        .replace(/[\u201c-\u201e]/g, '"')
        .replace(/[\u2010-\u2015]/g, "-");
  return plain.trim().replace(/\s+/g, " ");
}

/** Labels match if they look alike, whatever their case. 7 matches "7", but neither "07" nor "7.0". */
export function labelKey(cell: Cell): string {
  return typeof cell === "string" ? plainText(cell).toLowerCase().replaceAll("\u2212", "-") : String(cell);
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
export function toFactor(cells: Cell[], keyOf: (cell: Cell) => string = labelKey): Factor {
  const byCell = new Map<Cell, Level>();
  const byKey = new Map<string, Level>();
  const levelOf = (cell: Cell): Level => {
    const key = keyOf(cell);
    return remembered(byKey, key, () => ({ key, label: String(cell).trim(), value: Number(key), code: 0 }));
  };
  const levels = cells.map((cell) => byCell.get(cell) ?? remembered(byCell, cell, () => levelOf(cell)));
  const sorted = [...byKey.values()].sort(compareLevels);
  sorted.forEach((level, code) => (level.code = code));
  const codes = new Int32Array(cells.length);
  levels.forEach(({ code }, i) => (codes[i] = code));
  return { codes, labels: sorted.map(({ label }) => label) };
}

/** Each distinct position's place among them. */
export function ranks(positions: number[]): number[] {
  const rankOf = new Map([...new Set(positions)].sort((a, b) => a - b).map((position, rank) => [position, rank]));
  return positions.map((position) => rankOf.get(position) as number);
}

/** One level for each pair that occurs, such as a site and a number within it. */
export function crossed(outer: Factor, inner: Factor): Factor {
  const pairs = ranks(Array.from(outer.codes, (code, i) => code * inner.labels.length + inner.codes[i]));
  const labels: string[] = [];
  pairs.forEach((code, i) => (labels[code] ??= `${outer.labels[outer.codes[i]]} / ${inner.labels[inner.codes[i]]}`));
  return { codes: Int32Array.from(pairs), labels };
}
