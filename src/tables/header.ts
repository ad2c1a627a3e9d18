import { extent, remembered, tabulate } from "../core/numerics/arrays";
import { type Cell, isBlank, isErrorText, yesOrNo } from "./cells";
import { isMissingWord } from "./missing";
import { isAmbiguousNumber, readNumber } from "./number-text";

/** Rows count from 0. Anything above the header is a preamble, and anything between it and `start` a line of units. */
export interface Top {
  header?: number;
  start: number;
}

/** This many whole rows of data in a run show that the header, if any, has been passed. */
const SETTLED = 3;
const SAMPLE = 200;

function isNumeric(cell: Cell): boolean {
  return readNumber(cell) !== undefined || isAmbiguousNumber(cell);
}

/** Text that is no value: a header or a label. */
export function isWord(cell: Cell): boolean {
  return (
    typeof cell === "string" &&
    !isMissingWord(cell) &&
    !isErrorText(cell) &&
    !isNumeric(cell) &&
    yesOrNo(cell) === undefined
  );
}

/** P1 and P23 have one shape, and so have two dates. */
function shapeOf(cell: Cell): string {
  return String(cell).trim().replace(/\d+/g, "0");
}

/** What a column holds, judged from the bottom up, where no title is. */
class Body {
  readonly sample: Cell[] = [];
  readonly holdsValues: boolean;
  private readonly shapes = new Map<string, number>();

  constructor(column: Cell[]) {
    for (let row = column.length - 1; row >= 0 && this.sample.length < SAMPLE; row--)
      if (!isMissingWord(column[row])) this.sample.push(column[row]);
    // A long preamble in the first column can outnumber a short table's rows.
    const lowest = this.sample.slice(0, Math.max(12, this.sample.length / 2));
    this.holdsValues = 2 * lowest.filter((cell) => !isWord(cell)).length >= Math.max(1, lowest.length);
    for (const shape of this.sample.map(shapeOf)) this.shapes.set(shape, (this.shapes.get(shape) ?? 0) + 1);
  }

  hasShapeOf(cell: Cell): boolean {
    return /\d/.test(String(cell)) && (this.shapes.get(shapeOf(cell)) ?? 0) > 1;
  }

  /** Whether a number lies further from the rest of the column than their whole range. */
  isFarFrom(value: number): boolean {
    const values = this.sample.flatMap((cell) => readNumber(cell) ?? []);
    const own = values.lastIndexOf(value);
    const [low, high] = extent(own < 0 ? values : values.toSpliced(own, 1));
    return values.length > 4 && Math.max(low - value, value - high) > high - low;
  }
}

/**
 * The one rule that finds a header, in ranges, files and selections: of the rows of headings above the data, the one
 * with the most different headings. With `timesAsHeadings`, rising numbers that cannot be data are headings too.
 */
export function findHeader(columns: Cell[][], timesAsHeadings: boolean = false): Top {
  const bodies = columns.map((column) => new Body(column));
  const length = columns[0].length;
  const wordAmongValues = (row: number): boolean =>
    bodies.some(({ holdsValues }, c) => holdsValues && isWord(columns[c][row]));

  const counts = new Map<number, Map<Cell, number>>();
  // The header of a second, stacked file is no label, though it repeats the first.
  const countLabels = (c: number): Map<Cell, number> => {
    const seen = new Map<Cell, number>();
    const suspects = new Set(columns[c].slice(0, 5000));
    columns[c].forEach((cell, row) => {
      if (suspects.has(cell) && (seen.get(cell) ?? 0) < 2 && !wordAmongValues(row))
        seen.set(cell, (seen.get(cell) ?? 0) + 1);
    });
    return seen;
  };
  const kindOf = (row: number, c: number): "none" | "number" | "label" | "heading" => {
    const cell = columns[c][row];
    if (isMissingWord(cell) || isErrorText(cell)) return "none";
    if (isNumeric(cell)) return "number";
    if (isWord(cell) && bodies[c].holdsValues) return "heading";
    const repeats = (): boolean => (remembered(counts, c, () => countLabels(c)).get(cell) ?? 0) > 1;
    return typeof cell === "boolean" || bodies[c].hasShapeOf(cell) || repeats() ? "label" : "heading";
  };

  const isHeadingRow = (row: number): boolean => {
    const kinds = tabulate(columns.length, (c) => kindOf(row, c));
    const count = (kind: string): number => kinds.filter((own) => own === kind).length;
    if (count("number") === 0) return count("heading") > count("label");
    if (!timesAsHeadings || count("number") < 2 || count("label") > 0) return false;
    const times = kinds.flatMap((kind, c) =>
      kind === "number" ? [{ c, time: readNumber(columns[c][row]) ?? NaN }] : [],
    );
    const far = times.filter(({ c, time }) => bodies[c].isFarFrom(time)).length;
    const startsLikeTime = times[0].time === 0 || times[0].time === 1;
    return (
      times.every(({ time }, j) => j === 0 || time > times[j - 1].time) &&
      (wordAmongValues(row) || far > (startsLikeTime ? 0 : times.length / 2))
    );
  };

  const used = bodies.filter(({ sample }) => sample.length > 1).length;
  let top: Top = { start: 0 };
  let [most, run, dataSeen] = [0, 0, false];
  for (let row = 0; row < length && run < SETTLED; row++) {
    const filled = columns.map((column) => column[row]).filter((cell) => !isBlank(cell));
    if (filled.length === 0) continue;
    const headings = new Set(filled).size;
    if (!isHeadingRow(row)) {
      // A preamble's "Rows, 48" is no row of a wider table.
      const isWhole = filled.length > Math.min(used - 1, Math.max(2, most / 2));
      run = isWhole ? run + 1 : 0;
      dataSeen ||= isWhole;
    } else if (dataSeen ? headings > Math.max(most, 1) && !filled.some(isNumeric) : headings >= most) {
      [top, most, run, dataSeen] = [{ header: row, start: row + 1 }, headings, 0, false];
    } else if (!dataSeen && row === top.start && wordAmongValues(row) && filled.length > 1) top.start++;
  }
  // Words alone, with no data under them, are a list.
  return columns.some((column) => column.findLastIndex((cell) => !isBlank(cell)) >= top.start) ? top : { start: 0 };
}
