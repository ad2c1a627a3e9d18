import { badInput } from "../core/errors";
import { type Cell, type Cells, isBlank, isMissing, isSingle, quoted, wordKey, yesOrNo } from "../tables/cells";
import type { Role } from "../tables/columns";
import { matrixIn, notANumber, readNumber, splitList } from "../tables/number-text";
import { grouped, listed } from "../core/words";

/** What people are told about an input. The tooltip, wizard, reference and protocol text all come from here. */
export interface About {
  name: string;
  label: string;
  /** What it means and how to choose it, in at most 255 characters. */
  help: string;
  symbol?: string;
  unit?: string;
  default?: Cell;
  /** The assumption in a protocol, with {} for the value, or {%} as a percentage. Left out for inputs that are no assumption. */
  says?: string;
  /** Replaces `says` at the default; "" leaves it out. */
  saysByDefault?: string;
  /** It states the effect in other terms, and so can change its direction. */
  isEffect?: boolean;
  /** It may be a mean or an unrounded answer, but a search looks for a whole number. */
  countsPeople?: boolean;
  /** The family's other functions refuse it. Passed over in silence, it would seem to have changed their answer. */
  isOwn?: boolean;
  /** Values to offer for a sensitivity table. */
  typical?: Cell[];
}

export interface Choice<T = Cell> {
  value: T;
  label: string;
  says?: string;
}

export interface Input<T = unknown> extends About {
  /** The widest form that it takes. */
  form: "value" | "choice" | "list" | "matrix" | "data";
  allowed: string;
  choices?: Choice[];
  /** A table with words in its rows, which finds its own header. */
  keepsHeader?: boolean;
  /** That of one number, where it takes one. */
  range?: Range;
  parse(cells: Cells): T;
  /** Replaces `says` where the words depend on the value. */
  describe?(value: T): string | undefined;
}

/** The default as a sheet spells it, or "" if there is none. */
export function shownDefault(input: About): string | number {
  return typeof input.default === "boolean" ? quoted(input.default) : (input.default ?? "");
}

export interface Range {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  whole?: boolean;
  /** No other unit could enlarge it, so a tiny value is taken as 0. */
  fades?: boolean;
}

export const POSITIVE: Range = { above: 0 };
export const NOT_NEGATIVE: Range = { min: 0 };
export const PROBABILITY: Range = { above: 0, below: 1 };
export const SHARE: Range = { min: 0, max: 1 };
export const BELOW_ONE: Range = { min: 0, below: 1 };

/** Far outside any study's units, and near enough to 1 that squares and products of inputs cannot overflow. */
const [SMALLEST, LARGEST] = [1e-50, 1e50];

function describe({ min, max, above, below, whole }: Range): string {
  const noun = whole ? "a whole number" : "a number";
  if (min !== undefined && max !== undefined) return `${noun} from ${grouped(min)} to ${grouped(max)}`;
  const ends = Object.entries({ "at least": min, above, "at most": max, below }).filter(([, end]) => end !== undefined);
  return [noun, ends.map(([words, end]) => `${words} ${grouped(end as number)}`).join(" and ")]
    .join(" ")
    .replace("number at", "number of at")
    .trim();
}

/** `place` words where the cell is. It is called only for a refusal, since a matrix can have millions of cells. */
export function checkedNumber(name: string, cell: Cell, range: Range, place: () => string = nowhere): number {
  const value = readNumber(cell);
  if (value === undefined) throw badInput(name, `${notANumber(cell, place())}; it must be ${describe(range)}.`);
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity, whole } = range;
  // A count computed in the sheet can miss a whole number in its last digit.
  const snapped = whole && Math.abs(value - Math.round(value)) < 1e-9 ? Math.round(value) : value;
  if (snapped < min || snapped > max || snapped <= above || snapped >= below || (whole && !Number.isInteger(snapped))) {
    const percent =
      Math.min(max, below) === 1 && value > 2 && value < 100 ? ` For ${value}%, write ${Number(`${value}e-2`)}.` : "";
    throw badInput(name, `is ${quoted(cell)}${place()}; it must be ${describe(range)}.${percent}`);
  }
  if (range.fades && Math.abs(value) < SMALLEST) return 0;
  if (value !== 0 && (Math.abs(value) < SMALLEST || Math.abs(value) > LARGEST)) {
    throw badInput(name, `is ${value}${place()}; its size must be from 1E-50 to 1E+50. Use another unit.`);
  }
  return snapped + 0;
}

function nowhere(): string {
  return "";
}

/** Rows and columns count from 0. */
export function placeAt(row: number, column: number): () => string {
  return () => ` in row ${row + 1}, column ${column + 1}`;
}

export function singleCell(name: string, cells: Cells, allowed: string): Cell {
  if (isSingle(cells)) return cells[0][0];
  throw badInput(
    name,
    `is a ${cells.length} × ${cells[0].length} range; it must be ${allowed}. To try several values, use STUDYGRID.`,
  );
}

/** The items of a row, a column or a text list, without blanks at the end. */
export function listItems(name: string, cells: Cells): Cell[] {
  if (cells.length > 1 && cells[0].length > 1) {
    throw badInput(name, `is a ${cells.length} × ${cells[0].length} range; it must be one row or one column.`);
  }
  const [[first]] = cells;
  const items = isSingle(cells) && typeof first === "string" ? splitList(first) : cells.flat();
  return items.slice(0, Math.max(1, items.findLastIndex((item) => !isBlank(item)) + 1));
}

export function checkedList(name: string, cells: Cells, range: Range): number[] {
  if (isSingle(cells) && typeof cells[0][0] === "number") return [checkedNumber(name, cells[0][0], range)];
  const items = listItems(name, cells);
  return items.map((item, j) =>
    checkedNumber(name, item, range, () => (items.length > 1 ? ` at position ${j + 1}` : "")),
  );
}

/** `missing` is what an empty cell or "." stands for, where they are allowed. */
export function checkedMatrix<Missing = never>(
  name: string,
  cells: Cells,
  range: Range,
  missing?: Missing,
): (number | Missing)[][] {
  return cells.map((row, j) => {
    let k = 0;
    const place = (): string => placeAt(j, k)();
    // A row that needs no change is not copied, since there can be millions of cells.
    let checked = row as (number | Missing)[];
    for (; k < row.length; k++) {
      const cell = row.at(k) as Cell;
      const value = missing !== undefined && isMissing(cell) ? missing : checkedNumber(name, cell, range, place);
      if (Object.is(value, cell)) continue;
      if (checked === row) checked = checked.slice();
      checked[k] = value;
    }
    return checked;
  });
}

export function numberInput(about: About, range: Range = {}): Input<number> {
  const allowed = describe(range);
  return {
    ...about,
    form: "value",
    allowed,
    range,
    parse: (cells) => checkedNumber(about.name, singleCell(about.name, cells, allowed), range),
  };
}

export function listInput(about: About, range: Range = {}): Input<number[]> {
  return {
    ...about,
    form: "list",
    range,
    allowed: `${describe(range)}, or a list of them`,
    parse: (cells) => checkedList(about.name, cells, range),
  };
}

export function correlationInput(about: About, range: Range): Input<number | number[][]> {
  return {
    ...about,
    form: "matrix",
    range,
    allowed: `${describe(range)}, or a correlation matrix`,
    parse(given) {
      const cells = matrixIn(about.name, given);
      return isSingle(cells)
        ? checkedNumber(about.name, cells[0][0], range)
        : checkedMatrix(about.name, cells, { fades: true });
    },
  };
}

/** With `numbers`, a number in that range is allowed beside the words. */
export function choiceInput<const T extends Cell>(about: About, choices: Choice<T>[]): Input<T>;
export function choiceInput<const T extends Cell>(
  about: About,
  choices: Choice<T>[],
  numbers: Range,
): Input<T | number>;
export function choiceInput(about: About, choices: Choice[], numbers?: Range): Input<Cell> {
  const allowed = listed([
    ...choices.map(({ value }) => (typeof value === "boolean" ? quoted(value) : String(value))),
    ...(numbers ? [describe(numbers)] : []),
  ]);
  const matches = (value: Cell, cell: Cell): boolean =>
    typeof value === "string"
      ? wordKey(value) === wordKey(cell)
      : value === (typeof value === "boolean" ? yesOrNo(cell) : typeof value === "number" ? readNumber(cell) : cell);
  return {
    ...about,
    form: "choice",
    allowed,
    choices,
    parse(cells) {
      const cell = singleCell(about.name, cells, allowed);
      const choice = choices.find(({ value }) => value === cell) ?? choices.find(({ value }) => matches(value, cell));
      if (choice) return choice.value;
      if (numbers && readNumber(cell) !== undefined) return checkedNumber(about.name, cell, numbers);
      throw badInput(about.name, `is ${quoted(cell)}; it must be ${allowed}.`);
    },
  };
}

/** A word of the user's own. */
export function labelInput(about: About): Input<Cell> {
  return { ...about, form: "value", allowed: "a label", parse: (cells) => singleCell(about.name, cells, "one label") };
}

/** A range of data, which is read together with its companions. */
export function dataInput(about: About, allowed: string = "a column, with or without a header"): Input<Cells> {
  return { ...about, form: "data", allowed, parse: (cells) => cells };
}

export interface ColumnInput extends Input<Cells> {
  role: Role;
}

/** Columns of a table, which are read as their role demands. */
export function columnInput(role: Role, about: About, allowed?: string): ColumnInput {
  return { ...dataInput(about, allowed), role };
}
