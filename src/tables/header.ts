import { type Cell, isBlank, isErrorText, isMissing, yesOrNo } from "./cells";
import { isAmbiguousNumber, readNumber } from "./number-text";

/** How far down a title, empty rows and the header can reach. */
const PREAMBLE_ROWS = 10;

/** Text that is no value: a header or a label. */
export function isWord(cell: Cell): boolean {
  return (
    typeof cell === "string" &&
    !isMissing(cell) &&
    !isErrorText(cell) &&
    readNumber(cell) === undefined &&
    !isAmbiguousNumber(cell) &&
    yesOrNo(cell) === undefined
  );
}

/**
 * How many rows come before the data; the last of them is the header. Such rows hold words alone, and none that
 * the data below repeat in the same column: that would make it a label, and its row data.
 */
export function preambleLength(columns: Cell[][]): number {
  const [first] = columns;
  let length = 0;
  for (let row = 0; row < Math.min(PREAMBLE_ROWS, first.length); row++) {
    const filled = columns.filter((column) => !isBlank(column[row]));
    // A header that is repeated whole, as in stacked files, is still a header; its copy is reported as text.
    const isCopy = (other: number): boolean => filled.every((column) => column[other] === column[row]);
    const repeats = (column: Cell[]): boolean =>
      column.some((cell, other) => other > row && cell === column[row] && !isCopy(other));
    if (filled.some((column) => !isWord(column[row]) || repeats(column))) break;
    if (filled.length > 0) length = row + 1;
  }
  return length;
}
