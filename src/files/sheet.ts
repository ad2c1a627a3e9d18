import { type Cell, type Cells, isBlank, transposed } from "../tables/cells";
import type { Source } from "../tables/columns";
import { type Top, findHeader, isWord } from "../tables/header";
import { isMissingWord } from "../tables/missing";
import { namesParameter } from "../tables/names";
import { readNumber } from "../tables/number-text";
import { type Mark, markOf, numberReader } from "../tables/numbers";
import { labelledSummaries } from "../tables/summaries";

/** Stands for a formula that the program which wrote the workbook never calculated. */
export const UNCALCULATED = "#NOT_CALCULATED!";

/** Whether a column's text says more than its numbers would: 007, a long identifier, or 1.10 beside 1.9. */
function mustStayText(cells: Cell[]): boolean {
  const decimals = new Set<number>();
  let padded = false;
  for (const cell of cells) {
    if (typeof cell !== "string") continue;
    if (/^(0\d+|\d{16,}|\d+e\d+)$/i.test(cell)) return true;
    const [, whole, fraction] = /^(\d+)[.,](\d+)$/.exec(cell) ?? [];
    if (fraction === undefined) continue;
    decimals.add(fraction.length);
    padded ||= /[1-9]0+$/.test(fraction) && (fraction.length !== 3 || whole.length > 3);
  }
  return padded && decimals.size > 1;
}

/** The rows of a long file that are not among its sheet's `rows`, which are then only its first and its last. */
export interface Middle {
  /** How many rows come before them. */
  at: number;
  count: number;
  /** By column, a cell for each decimal mark that they show. */
  markedCells: Cell[][];
  /** Only for columns that were chosen as the file was read. */
  rowsOf(columns: number[]): Cells;
}

export function placeInFile(row: number, middle: Middle | undefined): number {
  return middle && row >= middle.at ? row + middle.count : row;
}

/** A text file, or one sheet of a workbook, before anything is known of what its columns are for. */
export class Sheet {
  readonly columns: Cell[][];
  readonly top: Top;
  readonly isHidden: boolean;
  readonly middle?: Middle;
  private readonly hiddenRows: number[];
  private readonly suggestsComma: boolean;
  private knownMark?: { mark: Mark | "either" | undefined };

  constructor(
    readonly name: string,
    readonly rows: Cells,
    {
      isHidden = false,
      suggestsComma = false,
      middle,
      hiddenRows = [],
    }: { hiddenRows?: number[]; isHidden?: boolean; suggestsComma?: boolean; middle?: Middle } = {},
  ) {
    [this.isHidden, this.suggestsComma, this.middle] = [isHidden, suggestsComma, middle];
    this.hiddenRows = hiddenRows;
    this.columns = transposed(rows);
    this.top = findHeader(this.columns, true);
  }

  private parameterUnder({ header, start }: Top): string | undefined {
    if (header === undefined) return undefined;
    const isLabel = (cell: Cell): boolean => isWord(cell) && !namesParameter(cell);
    const column = this.columns.find(
      (cells) => namesParameter(cells[header]) && new Set(cells.slice(start).filter(isLabel)).size > 1,
    );
    return column && String(column[header]);
  }

  /** What the whole sheet shows of the table whose data begin at `top`. */
  source(top: Top = this.top): Source {
    const firstFilled = (row: number): Cell => this.rows[row].find((cell) => !isBlank(cell)) ?? null;
    return {
      ...top,
      summaries: labelledSummaries(firstFilled, top.start, this.rows.length).map((row) =>
        placeInFile(row, this.middle),
      ),
      hidden: this.hiddenRows,
      parameter: this.parameterUnder(top),
      mark: () => {
        this.knownMark ??= {
          mark:
            markOf(
              ...this.columns.map((cells, c) => cells.slice(top.start).concat(this.middle?.markedCells[c] ?? [])),
            ) ?? (this.suggestsComma ? "either" : undefined),
        };
        return this.knownMark.mark;
      },
    };
  }

  /** The rows for a spreadsheet or a numeric input: a column's numbers become numbers, unless that would lose something. */
  withNumbers(): Cells {
    const { start, mark } = this.source();
    const columns = this.columns.map((cells) => {
      const body = cells.slice(start).filter((cell) => !isMissingWord(cell));
      const read = mustStayText(body) ? undefined : numberReader(body, { elsewhere: mark });
      // An ambiguous 1.030 keeps its 975 as text too, so that a fit sees the column as the file has it.
      const isSettled = read && body.every((cell) => read(cell) !== undefined || readNumber(cell) === undefined);
      return cells.map((cell, row) => (isSettled && row >= start ? (read(cell) ?? cell) : cell));
    });
    return transposed(columns);
  }
}
