import { InputError } from "../core/errors";
import { type Cell, quoted, yesOrNo } from "./cells";
import { readNumber } from "./number-text";
import { labelKey } from "./labels";

export interface StatusReader {
  /** 1 for treated or exposed, 0 for not. `where` is called only to word an error. */
  read(cell: Cell, where: () => string): number;
  /** Call after the last cell. */
  finish(): void;
}

/** Reads 0/1, TRUE/FALSE and yes/no, or two labels of which `control` is the untreated one. */
export function statusReader(name: string, control: Cell | undefined, fractions: boolean = false): StatusReader {
  const keyOf = (cell: Cell): string => String(yesOrNo(cell) ?? labelKey(cell));
  const known = new Map<Cell, number>();
  const treated = new Map<string, Cell>();
  const interpret = (cell: Cell, where: () => string): number => {
    if (control !== undefined) {
      if (keyOf(cell) === keyOf(control)) return 0;
      if (treated.set(keyOf(cell), cell).size === 1) return 1;
      const [one, other] = [...treated.values()].map(quoted);
      throw new InputError(
        `${name} has both ${one} and ${other}${where()}; it may have only control, ${quoted(control)}, and one other label.`,
      );
    }
    const value = yesOrNo(cell) ?? readNumber(cell);
    if (value !== undefined && (fractions ? +value >= 0 && +value <= 1 : +value === 0 || +value === 1)) return +value;
    throw new InputError(
      `${name} is ${quoted(cell)}${where()}; it must be 0/1, TRUE/FALSE or yes/no, or one of two labels with the option control naming the untreated one.`,
    );
  };
  return {
    read(cell, where) {
      let value = known.get(cell);
      if (value === undefined) known.set(cell, (value = interpret(cell, where)));
      return value;
    },
    finish() {
      if (control !== undefined && ![...known.values()].includes(0))
        throw new InputError(`control is ${quoted(control)}, which does not occur in ${name}.`);
    },
  };
}
