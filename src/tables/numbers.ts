import type { InputError } from "../core/errors";
import { extent } from "../core/numerics/arrays";
import { eachIndex } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, areNumbers, quoted, yesOrNo } from "./cells";
import { labelKey } from "./labels";
import { findUndeclaredCode, isUsualCode } from "./missing";
import { readNumber } from "./number-text";

export type Mark = "," | ".";

/** What is known of the decimal mark from outside a column. */
export interface MarkHints {
  declared?: Mark;
  /** What the rest of the file or table shows. "either" is for a file whose semicolons suggest a decimal comma. */
  elsewhere?(): Mark | "either" | undefined;
}

const LARGEST = 1e50;
const NUMERIC = /^[+\-\u2212]?[\d.,'\u2019\s]*\d[\d.,]*(e[+-]?\d+)?\s*%?$/i;
/** 1,234 or 1.234: a thousand and more, or one and a bit. */
const EITHER = /^\s*[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}\s*$/;

function isEither(cell: Cell): cell is string {
  return typeof cell === "string" && EITHER.test(cell);
}

/** The decimal mark that a value proves, if it proves one. */
export function markShown(cell: Cell): Mark | undefined {
  if (typeof cell !== "string" || !/[.,]/.test(cell) || EITHER.test(cell)) return undefined;
  if (/^-?\d{1,20}\.\d+$/.test(cell)) return ".";
  const text = cell.trim();
  if (!NUMERIC.test(text) || readNumber(text) === undefined) return undefined;
  const marks = text.match(/[.,]/g) as Mark[];
  const last = marks[marks.length - 1];
  return marks.length > 1 && marks[0] === last ? (last === "," ? "." : ",") : last;
}

function agreed(marks: (Mark | undefined)[]): Mark | undefined {
  const seen = new Set(marks);
  return seen.has(",") === seen.has(".") ? undefined : seen.has(",") ? "," : ".";
}

/** The decimal mark that these columns agree on. */
export function markOf(...columns: Cell[][]): Mark | undefined {
  return agreed(columns.map((column) => agreed(column.map(markShown))));
}

/** Whether whole numbers stand beside the dotted ones as 975 does beside 1.030. */
function looksGrouped(cells: Cell[]): boolean {
  let [dotted, whole, padded] = [0, 0, false];
  for (const cell of cells) {
    const size = Math.abs(readNumber(cell) ?? 0);
    if (isEither(cell)) [dotted, padded] = [Math.max(dotted, size), padded || cell.trimEnd().endsWith("0")];
    else if (Number.isInteger(size) && size < 1000 && !isUsualCode(size)) whole = Math.max(whole, size);
  }
  return whole > 3 * dotted || (padded && whole >= 100);
}

/** The mark by which to read a column's 1,234 and 1.234; nothing where that cannot be told. */
function settleMark(cells: Cell[], { declared, elsewhere }: MarkHints): Mark | undefined {
  const own = declared ?? markOf(cells);
  if (own) return own;
  const outside = elsewhere?.();
  const hasCommas = cells.some((cell) => isEither(cell) && cell.includes(","));
  if (hasCommas || outside === ",") return outside === "either" ? undefined : outside;
  return outside === "either" || looksGrouped(cells) ? undefined : ".";
}

/** Reads the cells of one column as numbers; gives nothing for one that is none, or is ambiguous. */
export function numberReader(cells: Cell[], hints: MarkHints): (cell: Cell) => number | undefined {
  if (!cells.some(isEither)) return readNumber;
  const mark = settleMark(cells, hints);
  return (cell) => {
    if (!isEither(cell)) return readNumber(cell);
    return mark && readNumber(cell.includes(mark) ? cell.replace(",", ".") : cell.replace(/[.,]/, ""));
  };
}

/** Pairs that mean no and yes only where a column has nothing else: a lone T may be a test drug. */
const ANSWERS = [
  ["n", "y"],
  ["f", "t"],
  ["nein", "ja"],
  ["non", "oui"],
  ["no", "sí"],
  ["no", "si"],
  ["falsch", "wahr"],
  ["faux", "vrai"],
  ["unchecked", "checked"],
];

/** Reads the cells of one column as 0 for no and 1 for yes, in whichever way it spells them. */
export function answerReader(cells: Cell[]): (cell: Cell) => number | undefined {
  const words = new Set<string>();
  for (const cell of new Set(cells))
    if (cell !== null && yesOrNo(cell) === undefined && words.add(labelKey(cell)).size > 2) break;
  const pair = ANSWERS.find((own) => [...words].every((word) => own.includes(word))) ?? [];
  return (cell) => {
    const answer = yesOrNo(cell) ?? pair.indexOf(labelKey(cell));
    return answer === -1 ? undefined : Number(answer);
  };
}

/** Why a cell such as 1,234 cannot be read, to follow its column's name; nothing for any other cell. */
export function ambiguity(cell: Cell, where: string): string | undefined {
  if (!isEither(cell)) return undefined;
  const [whole, decimal] = [cell.trim().replace(/[.,]/, ""), cell.trim().replace(",", ".")];
  return `is ${quoted(cell)}${where}, which is ambiguous: it could be ${whole} or ${decimal}. Set the option decimal to point or comma.`;
}

/** A column of measurements, none of them missing. */
interface Measured {
  cells: Cell[];
  hints: MarkHints;
  /** Words the place of a cell. */
  where(i: number): string;
  refuse(problem: string): InputError;
}

function* toNumbers({ cells, hints, where, refuse }: Measured): Steps<Float64Array> {
  if (areNumbers(cells)) {
    const plain = new Float64Array(cells as number[]);
    if (extent(plain).every((value) => Math.abs(value) < LARGEST)) return plain;
  }
  const read = numberReader(cells, hints);
  yield;
  let answer: ReturnType<typeof answerReader> | undefined;
  const values = new Float64Array(cells.length);
  yield* eachIndex(cells.length, (i) => {
    values[i] = read(cells[i]) ?? (answer ??= answerReader(cells))(cells[i]) ?? NaN;
    if (Math.abs(values[i]) < LARGEST) return;
    throw refuse(
      ambiguity(cells[i], where(i)) ??
        `is ${quoted(cells[i])}${where(i)}; it must be a number. If it marks a missing value, list it in the option missing.`,
    );
  });
  const isPercent = (cell: Cell): boolean => typeof cell === "string" && cell.includes("%");
  const percent = cells.findIndex(isPercent);
  const bare = percent < 0 ? -1 : cells.findIndex((cell, i) => !isPercent(cell) && Math.abs(values[i]) > 1);
  if (bare < 0) return values;
  throw refuse(
    `is ${quoted(cells[percent])}${where(percent)} but ${quoted(cells[bare])}${where(bare)}. Write every value with its per cent sign, or none.`,
  );
}

/** Its numbers. Where `mayHoldCodes`, a usual code for a missing value is refused. */
export function* toMeasurements(column: Measured, mayHoldCodes: boolean): Steps<Float64Array> {
  const values = yield* toNumbers(column);
  yield;
  const at = mayHoldCodes ? findUndeclaredCode(values) : -1;
  if (at < 0) return values;
  throw column.refuse(
    `is ${values[at]}${column.where(at)}, far from its other values, as a code for a missing value is. List ${values[at]} in the option missing, or add none to that option if it is a real value.`,
  );
}
