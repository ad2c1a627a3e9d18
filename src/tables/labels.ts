import type { Factor } from "../core/data-rows";
import { countBelow, remembered } from "../core/numerics/arrays";
import { eachIndex, mapEach, sortedBy } from "../core/progress";
import { type Steps, complete } from "../core/steps";
import { type Cell, areNumbers, quoted, yesOrNo } from "./cells";
import { readNumber } from "./number-text";
import { listed } from "../core/words";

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

/** An arm or a category is the same however its number, or its yes or no, is spelt. */
export function valueKey(cell: Cell): string {
  const value = yesOrNo(cell) ?? readNumber(cell);
  return value === undefined ? labelKey(cell) : String(Number(value));
}

/** The first few, for a message. */
export function someLabels(labels: Cell[]): string {
  return `${listed(labels.slice(0, 6).map(quoted), "and")}${labels.length > 6 ? ", among others" : ""}`;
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

/** The different values in order, and each value's place among them. */
function* placesOf(values: Float64Array): Steps<{ distinct: Float64Array; codes: Int32Array }> {
  const sorted = values.toSorted();
  let count = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  const [distinct, codes] = [sorted.subarray(0, count), new Int32Array(values.length)];
  yield* eachIndex(values.length, (i) => (codes[i] = countBelow(distinct, values[i])));
  return { distinct, codes };
}

/** Codes follow the sorted labels, so that they do not depend on the order of the rows. */
export function* factorOf(cells: Cell[], keyOf: (cell: Cell) => string = labelKey): Steps<Factor> {
  if (areNumbers(cells)) {
    const { distinct, codes } = yield* placesOf(new Float64Array(cells as number[]));
    return { codes, labels: yield* mapEach(distinct, String) };
  }
  const byCell = new Map<Cell, Level>();
  const byKey = new Map<string, Level>();
  const levelOf = (cell: Cell): Level => {
    const key = keyOf(cell);
    return remembered(byKey, key, () => ({ key, label: String(cell).trim(), value: Number(key), code: 0 }));
  };
  const levels = yield* mapEach(cells, (cell) => byCell.get(cell) ?? remembered(byCell, cell, () => levelOf(cell)));
  const sorted = yield* sortedBy([...byKey.values()], compareLevels);
  sorted.forEach((level, code) => (level.code = code));
  const codes = new Int32Array(cells.length);
  yield* eachIndex(cells.length, (i) => (codes[i] = levels[i].code));
  return { codes, labels: sorted.map(({ label }) => label) };
}

/** The same, without a pause. */
export function toFactor(cells: Cell[]): Factor {
  return complete(factorOf(cells));
}

/** Each distinct position's place among them. */
export function ranks(positions: number[]): number[] {
  return Array.from(complete(placesOf(new Float64Array(positions))).codes);
}

/** One level for each pair that occurs, such as a site and a number within it. */
export function* crossed(outer: Factor, inner: Factor): Steps<Factor> {
  const [pairs, width] = [new Float64Array(outer.codes.length), inner.labels.length];
  for (let i = 0; i < pairs.length; i++) pairs[i] = outer.codes[i] * width + inner.codes[i];
  const { distinct, codes } = yield* placesOf(pairs);
  const labelOf = (pair: number): string => `${outer.labels[Math.floor(pair / width)]} / ${inner.labels[pair % width]}`;
  return { codes, labels: yield* mapEach(distinct, labelOf) };
}

/** One level for each combination of several columns. */
export function* crossedAll([first, ...others]: Factor[]): Steps<Factor> {
  let all = first;
  for (const other of others) all = yield* crossed(all, other);
  return all;
}
