import { extent } from "../core/numerics/arrays";
import { mapEach } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, isMissing } from "./cells";
import { labelKey } from "./labels";
import { readNumber } from "./number-text";

/** What the option `missing` declares. */
export interface MissingCodes {
  codes: Cell[];
  /** The usual words are labels, and the usual codes are values. */
  none: boolean;
}

export const NO_CODES: MissingCodes = { codes: [], none: false };

/** As spreadsheets, databases, Python, SPSS, Stata and SAS write them. */
const MISSING_WORD = /^(|\.|na|#n\/a|n\/a|n\.a\.?|<na>|null|#null!|\\n|nan|nat|-{1,3}|\.[a-z_])$/;

export function isMissingWord(cell: Cell): boolean {
  return cell === null || (typeof cell === "string" && MISSING_WORD.test(labelKey(cell)));
}

/** Tests the cells of one column. `label` is a word that the user has named as a value. */
export function missingTest({ codes, none }: MissingCodes, label?: Cell): (cell: Cell) => boolean {
  const numbers = new Set(codes.map(readNumber));
  numbers.delete(undefined);
  const words = new Set(codes.map(labelKey));
  const exempt = label === undefined ? undefined : labelKey(label);
  const judge = (cell: Cell): boolean =>
    labelKey(cell) !== exempt &&
    ((none ? isMissing(cell) : isMissingWord(cell)) || words.has(labelKey(cell)) || numbers.has(readNumber(cell)));
  return (cell) => {
    if (typeof cell === "number") return numbers.size > 0 && numbers.has(cell) && String(cell) !== exempt;
    return cell === null || ((codes.length > 0 || !/\d/.test(String(cell))) && judge(cell));
  };
}

/** The declared codes that a column of identifiers or times cannot hold as values: person 99 of 120 is a person. */
export function* codesOutside(declared: MissingCodes, cells: Cell[]): Steps<MissingCodes> {
  const numbers = declared.codes.map(readNumber);
  if (numbers.every((code) => code === undefined)) return declared;
  const others = (yield* mapEach(cells, readNumber)).filter(
    (value): value is number => value !== undefined && !numbers.includes(value),
  );
  const [low, high] = extent(others);
  const isValue = (code: number): boolean => code >= Math.min(low, low < 0 ? 2 * low : 0) && code <= 2 * high;
  return { ...declared, codes: declared.codes.filter((_, i) => numbers[i] === undefined || !isValue(numbers[i])) };
}

const USUAL_CODE = /^(-[1789]|-?(9{2,}|9+[78]|9{2,}[56]|8{2,}|7{2,}|6{3,}|9{2,}\.9+|8{3,}\.8+))$/;

export function isUsualCode(value: number): boolean {
  const size = Math.abs(value);
  return (size >= 77 || (value < 0 && Number.isInteger(value))) && USUAL_CODE.test(String(value));
}

/**
 * Which of the distinct times is a usual code far beyond the others, or −1. Days before a baseline are often −1 or −7,
 * and day 98 is a fourteenth week, so small codes must lie further out than in a measurement.
 */
export function findTimeCode(times: number[]): number {
  const isCode = (time: number): boolean => Math.abs(time) >= 77 && isUsualCode(time);
  const others = times.filter((time) => !isCode(time));
  const [low, high] = extent(others);
  const reach = Math.max(high, 0) - Math.min(low, 0);
  const isFar = (time: number): boolean =>
    Math.max(Math.min(low, 0) - time, time - high) > (Math.abs(time) < 100 ? 3 : 1) * reach;
  return others.length > 1 ? times.findIndex((time) => isCode(time) && isFar(time)) : -1;
}

/** Where the first usual code stands that lies further from the other values than their whole range, or −1. */
export function findUndeclaredCode(values: Float64Array): number {
  const codes = new Set<number>();
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === 9 || isUsualCode(value)) codes.add(value);
    else if (value < low || value > high) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return -1;
  const isValue = (code: number): boolean => {
    // A 9 is an ordinary count or score, except beside the two values of a yes or no.
    if (code === 9) return !(high - low === 1 && (low === 0 || low === 1) && values.every(Number.isInteger));
    return Math.max(low - code, code - high) <= high - low || (low === high && Math.abs(code) < 77);
  };
  // A code among the values is a value, and widens the range by which the others are judged.
  for (let near; (near = [...codes].find(isValue)) !== undefined; codes.delete(near))
    [low, high] = [Math.min(low, near), Math.max(high, near)];
  return codes.size === 0 ? -1 : values.findIndex((value) => codes.has(value));
}
