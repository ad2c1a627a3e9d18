// What can be told of a table's columns, and of how they vary together, before anyone says what they are.
import { remembered } from "../../core/numerics/arrays";
import { type Cell, isBlank } from "../../tables/cells";
import { labelKey } from "../../tables/labels";
import { isMissingWord } from "../../tables/missing";
import { readNumber } from "../../tables/number-text";
import { answerReader } from "../../tables/numbers";
import type { SourceTable } from "./source-table";

export interface ColumnProfile {
  index: number;
  /** The header in lower case, with spaces between its words. */
  words: string;
  /** The distinct values, as they first occur. */
  levels: Cell[];
  /** Each row's level, or −1 where it is missing. */
  codes: Int32Array;
  /** The levels as numbers, with NaN for the few that are none; nothing for a column of labels. */
  numbers?: number[];
  /** Labels or whole numbers. */
  isDiscrete: boolean;
  /** 0 and 1, or yes and no. */
  isBinary: boolean;
}

function profileOf({ columns, headers }: SourceTable, index: number): ColumnProfile {
  const [known, byKey] = [new Map<Cell, number>(), new Map<Cell, number>()];
  const levels: Cell[] = [];
  const codes = Int32Array.from(columns[index].slice(1), ([cell]) => {
    // Labels that the fit takes for one are one here too.
    const level = (): number =>
      remembered(byKey, typeof cell === "string" ? labelKey(cell) : cell, () => levels.push(cell) - 1);
    return remembered(known, cell, () => (isBlank(cell) || isMissingWord(cell) ? -1 : level()));
  });
  const numbers = levels.map((level) => readNumber(level) ?? NaN);
  const isNumeric = numbers.filter(Number.isFinite).length > levels.length / 2;
  return {
    index,
    words: headers[index]
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .replace(/[_.-]/g, " ")
      .toLowerCase(),
    levels,
    codes,
    numbers: isNumeric ? numbers : undefined,
    isDiscrete: !isNumeric || numbers.every((value) => Number.isNaN(value) || Number.isInteger(value)),
    isBinary:
      levels.length > 1 &&
      levels.length <= 6 &&
      levels
        .map(answerReader(levels))
        .every((answer, i) => answer !== undefined || numbers[i] === 0 || numbers[i] === 1),
  };
}

const profiles = new WeakMap<SourceTable, ColumnProfile[]>();

export function profilesOf(table: SourceTable): ColumnProfile[] {
  if (!profiles.has(table))
    profiles.set(
      table,
      table.columns.map((_, index) => profileOf(table, index)),
    );
  return profiles.get(table) as ColumnProfile[];
}

/** The distinct combinations of values in the rows that have them all. */
export function combinations(...columns: ColumnProfile[]): number {
  const seen = new Set<number>();
  for (let row = 0; row < columns[0].codes.length; row++)
    if (columns.every(({ codes }) => codes[row] >= 0))
      seen.add(columns.reduce((key, { codes, levels }) => key * levels.length + codes[row], 0));
  return seen.size;
}

export function filledRows({ codes }: ColumnProfile): number {
  return codes.reduce((count, code) => count + Number(code >= 0), 0);
}

/** A few exceptions are slips in the data, and no part of the design. */
export function isConstantWithin(column: ColumnProfile, ...groups: ColumnProfile[]): boolean {
  const count = combinations(...groups);
  return combinations(...groups, column) - count <= (count < 10 ? 0 : Math.max(1, 0.03 * count));
}

/** Whether nearly every row has a combination of its own. */
export function identifiesRows(...columns: ColumnProfile[]): boolean {
  return combinations(...columns) >= 0.95 * Math.min(...columns.map(filledRows));
}

/** Whether the rows of each level stand together. */
export function isInRuns({ codes, levels }: ColumnProfile): boolean {
  return codes.filter((code, row) => code >= 0 && code !== codes[row - 1]).length <= 1.05 * levels.length;
}

/** For each unit, the levels of `column` in the order of `along`, or else of the rows. */
export function courses(unit: ColumnProfile, column: ColumnProfile, along?: ColumnProfile): number[][] {
  const rows: number[][] = unit.levels.map(() => []);
  unit.codes.forEach((code, row) => code >= 0 && column.codes[row] >= 0 && rows[code].push(row));
  const place = (row: number): number => (along ? (along.numbers?.[along.codes[row]] ?? along.codes[row]) : row);
  return rows.map((own) => own.sort((a, b) => place(a) - place(b)).map((row) => column.codes[row]));
}

export function neverFalls({ numbers }: ColumnProfile, within: number[][]): boolean {
  const value = (code: number): number => numbers?.[code] ?? code;
  return within.every((course) => course.every((code, j) => j === 0 || value(code) >= value(course[j - 1])));
}
