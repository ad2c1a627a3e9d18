import { InputError, badInput } from "../core/errors";
import { remembered } from "../core/numerics/arrays";
import { type Cell, type Cells, isBlank, isErrorText, isSingle, quoted, toCells, wordKey } from "../tables/cells";
import type { Source } from "../tables/columns";
import { readNumber } from "../tables/number-text";
import type { Input } from "./input";
import { NOTE } from "./results";

export interface Given {
  /** As the user spelt it. */
  name: string;
  cells: Cells;
  /** Where the cells are columns of a file. */
  source?: Source;
  /** Where a block gave this: the different value that had been typed before it, as a message shows it. */
  overrides?: string;
}

/** By wordKey of the name. Every way of calling a function comes down to this. */
export type NamedInputs = Map<string, Given>;

/** A sheet repeats a few names in every call. */
const keys = new Map<string, string>();

/** Returns its key. */
function setInput(named: NamedInputs, name: string, cells: Cells): string {
  if (keys.size > 1000) keys.clear();
  const key = remembered(keys, name, () => wordKey(name));
  named.set(key, { name: name.trim(), cells });
  return key;
}

export function namedInputs(inputs: Record<string, unknown>): NamedInputs {
  const named: NamedInputs = new Map();
  for (const [name, value] of Object.entries(inputs)) if (value !== undefined) setInput(named, name, toCells(value));
  return named;
}

export function withValue(named: NamedInputs, name: string, value: Cell): NamedInputs {
  return new Map(named).set(wordKey(name), { name, cells: [[value]] });
}

function isName(cell: Cell): cell is string {
  return typeof cell === "string" && readNumber(cell) === undefined && !isErrorText(cell);
}

function addRow(named: NamedInputs, typed: Map<string, Cells>, name: string, value: Cell): void {
  const key = wordKey(name);
  const [before, note] = [typed.get(key), key === NOTE ? named.get(key)?.cells[0][0] : undefined];
  setInput(named, name, [[note && note !== value ? `${note} ${value}` : value]]);
  if (
    !before ||
    (isSingle(before) && (readNumber(before[0][0]) ?? wordKey(before[0][0])) === (readNumber(value) ?? wordKey(value)))
  )
    return;
  (named.get(key) as Given).overrides = isSingle(before) ? quoted(before[0][0]) : "a range";
}

function addBlock(named: NamedInputs, typed: Map<string, Cells>, rows: Cells): void {
  if (rows[0].length !== 2) {
    throw badInput(
      "options",
      `has a ${rows.length} × ${rows[0].length} range where a name should be. A block has two columns, names and values; any other range follows its name.`,
    );
  }
  rows.forEach(([name, value], row) => {
    if (isBlank(name) || name === 0 || wordKey(value) === "value") return;
    if (!isName(name))
      throw new InputError(
        `A block in options has ${quoted(name)} in row ${row + 1} of its first column, which holds the names of inputs.`,
        { input: "options" },
      );
    addRow(named, typed, name, value);
  });
}

/** Gathers a call as Excel makes it: the leading arguments, then pairs and blocks. The later of two values wins. */
export function fromWorksheet(
  { name: functionName, leading }: { name: string; leading: Input[] },
  values: unknown[],
  options: unknown[],
): NamedInputs {
  const [named, typed] = [new Map<string, Given>(), new Map<string, Cells>()];
  const addTyped = (name: string, cells: Cells): unknown => typed.set(setInput(named, name, cells), cells);
  leading.forEach(({ name }, position) => {
    const cells = toCells(values[position]);
    if (!isSingle(cells) || !isBlank(cells[0][0])) addTyped(name, cells);
  });
  for (let position = 0; position < options.length; position++) {
    const cells = toCells(options[position]);
    const [[name]] = cells;
    if (!isSingle(cells)) addBlock(named, typed, cells);
    else if (isBlank(name)) continue;
    else if (!isName(name)) {
      throw new InputError(
        `${functionName} found ${quoted(name)} where an option's name should be. After ${leading[leading.length - 1].name}, give "name", value pairs or blocks.`,
        { input: "options" },
      );
    } else if (++position < options.length) addTyped(name, toCells(options[position]));
    else throw new InputError(`The option ${quoted(name)} has no value after it.`, { input: name });
  }
  return named;
}
