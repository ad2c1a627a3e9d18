import type { Covariate, Factor } from "../core/data-rows";
import { InputError, grouped } from "../core/errors";
import { LIMITS } from "../core/limits";
import { tabulate, vectorOf } from "../core/numerics/arrays";
import type { Steps } from "../core/steps";
import { type Cell, type Cells, isBlank, isErrorText, isMissing, quoted, yesOrNo } from "./cells";
import { notANumber, readNumber } from "./number-text";
import { isWord, preambleLength } from "./header";
import { toFactor } from "./labels";
import { ranks, timeline } from "./time/timeline";
import { statusReader } from "./status";

export interface RowCounts {
  used: number;
  missing: number;
  empty: number;
  trailingZeros: number;
}

const SUMMARY_LABEL = /^\s*((grand )?totals?|sum|mean|average)\W*$/i;

function columnOf(name: string, cells: Cells): Cell[] {
  if (cells[0].length === 1) return cells.map((row) => row[0]);
  if (cells.length === 1) return cells[0];
  throw new InputError(`${name} is a ${grouped(cells.length)} × ${cells[0].length} range; it must be one column.`);
}

export function checkRowLimit(name: string, rows: number): void {
  if (rows > LIMITS.dataRows)
    throw new InputError(`${name} has ${grouped(rows)} rows; the limit is ${grouped(LIMITS.dataRows)}.`);
}

/** Aligned ranges of data, less their header and the rows that cannot be used. Row numbers count within the ranges. */
export class DataTable {
  private constructor(
    private readonly columns: Map<string, Cell[]>,
    private readonly covariateColumns: { name: string; cells: Cell[] }[],
    /** From 1. */
    readonly sourceRows: Int32Array,
    readonly counts: RowCounts,
  ) {}

  /** `isFit` drops the zeros that trail the ranges; otherwise they are data, and so are gaps in the first range. */
  static *read(ranges: Record<string, Cells | undefined>, isFit: boolean, covariates?: Cells): Steps<DataTable> {
    const columns = new Map<string, Cell[]>();
    for (const [name, cells] of Object.entries(ranges)) if (cells) columns.set(name, columnOf(name, cells));
    const [[firstName, first]] = columns;
    if (covariates && covariates[0].length > LIMITS.covariates && covariates.length > 1) {
      throw new InputError(`covariates has ${covariates[0].length} columns; the limit is ${LIMITS.covariates}.`);
    }
    const extras: Cell[][] = [];
    for (let c = 0; covariates && c < (covariates.length > 1 ? covariates[0].length : 1); c++) {
      extras.push(covariates.length > 1 ? covariates.map((row) => row[c]) : covariates[0]);
      yield;
    }
    for (const [name, { length }] of [...columns, ...extras.map((cells) => ["covariates", cells] as const)]) {
      if (length !== first.length) {
        throw new InputError(
          `${name} has ${grouped(length)} rows but ${firstName} has ${grouped(first.length)}; the ranges must have the same length, all with a header or all without.`,
        );
      }
    }

    const all = [...columns.values(), ...extras];
    const start = preambleLength([...columns.values()]);
    const counts = { used: 0, missing: 0, empty: 0, trailingZeros: 0 };
    const isEmpty = (row: number): boolean => all.every((column) => isBlank(column[row]));
    let end = first.length;
    for (; end > start && all.every((column) => isBlank(column[end - 1]) || (isFit && column[end - 1] === 0)); end--) {
      counts[isEmpty(end - 1) ? "empty" : "trailingZeros"]++;
    }
    checkRowLimit(firstName, end - start);

    const needed = isFit ? all : all.slice(1);
    const kept = new Int32Array(end - start);
    for (let row = start; row < end; row++) {
      if (!needed.some((column) => isMissing(column[row]))) kept[counts.used++] = row + 1;
      else counts[isEmpty(row) ? "empty" : "missing"]++;
      if (row % 16384 === 16383) yield;
    }
    if (counts.used === 0) {
      const [name] = [...columns].find(([, column]) => column.slice(start).every(isMissing)) ?? [];
      throw new InputError(
        name ? `${name} has no values.` : `Every row has a missing value in ${firstName} or another of the ranges.`,
      );
    }
    const named = extras.map((cells, c) => ({
      cells,
      name: start > 0 && !isBlank(cells[start - 1]) ? String(cells[start - 1]).trim() : `x${c + 1}`,
    }));
    return new DataTable(columns, named, kept.subarray(0, counts.used), counts);
  }

  has(name: string): boolean {
    return this.columns.has(name);
  }

  private used(column: Cell[]): Cell[] {
    return tabulate(this.sourceRows.length, (i) => column[this.sourceRows[i] - 1]);
  }

  private toNumbers(name: string, column: Cell[]): Float64Array {
    const { sourceRows } = this;
    const values = new Float64Array(sourceRows.length);
    for (let i = 0; i < values.length; i++) {
      const cell = column[sourceRows[i] - 1];
      values[i] = readNumber(cell) ?? Number(yesOrNo(cell));
      if (Math.abs(values[i]) < 1e50) continue;
      throw new InputError(
        `${name} ${notANumber(cell, ` in row ${sourceRows[i]}`)}; it must be a number, or "", "." or NA if missing.`,
      );
    }
    return values;
  }

  numbers(name: string): Float64Array {
    return this.toNumbers(name, this.columns.get(name) as Cell[]);
  }

  factor(name: string): Factor {
    const cells = this.used(this.columns.get(name) as Cell[]);
    const at = cells.findIndex(isErrorText);
    if (at >= 0)
      throw new InputError(
        `${name} is ${quoted(cells[at])} in row ${this.sourceRows[at]}; mend that cell, or mark it missing.`,
      );
    const last = cells.length - 1;
    if (SUMMARY_LABEL.test(String(cells[last])) && cells.indexOf(cells[last]) === last) {
      throw new InputError(
        `${name} is ${quoted(cells[last])} in row ${this.sourceRows[last]}, which looks like a summary and not data. End the ranges above it.`,
      );
    }
    return toFactor(cells);
  }

  /** Coded in time order. `orderMattersFor` says what needs the order; without it, any labels will do. */
  periods(name: string, orderMattersFor?: string): Factor {
    const { codes, labels } = this.factor(name);
    const line = timeline(labels);
    if ("problem" in line) {
      // A sheet that turned only some dates into numbers may have split one period in two.
      const halfConverted =
        labels.some((label) => Number(label) > 20000) && labels.some((label) => /^\d+\D\d+\D\d+$/.test(label));
      if (!orderMattersFor && !halfConverted) return { codes, labels };
      throw new InputError(
        `${name}: ${line.problem}. ${orderMattersFor ?? "The fit"} needs their order; use numbers, or dates as 2016-03-01.`,
      );
    }
    const rank = ranks(line.positions);
    const ordered: string[] = [];
    labels.forEach((label, code) => (ordered[rank[code]] ??= label));
    return { codes: codes.map((code) => rank[code]), labels: ordered };
  }

  /** Time as a measurement: numbers, dates in days, or the number in "Month 10". */
  times(name: string): Float64Array {
    const cells = this.used(this.columns.get(name) as Cell[]);
    if (cells.every((cell) => typeof cell === "number")) return this.numbers(name);
    const { codes, labels } = this.factor(name);
    const line = timeline(labels);
    if ("positions" in line && line.measured) return Float64Array.from(codes, (code) => line.positions[code]);
    if (cells.some((cell) => readNumber(cell) !== undefined)) return this.numbers(name);
    const problem =
      "problem" in line
        ? line.problem
        : `labels such as "${labels[0]}" have an order, but the time between them is ambiguous`;
    throw new InputError(`${name}: ${problem}. Use numbers, or dates as 2016-03-01.`);
  }

  /** Treatment or exposure; NaN where it is missing in a table that keeps such rows. */
  status(name: string, control: Cell | undefined, fractions: boolean = false): Float64Array {
    const reader = statusReader(name, control, fractions);
    const column = this.columns.get(name) as Cell[];
    const { sourceRows } = this;
    let row = 0;
    const where = (): string => ` in row ${row}`;
    const values = vectorOf(sourceRows.length, (i) =>
      isMissing(column[(row = sourceRows[i]) - 1]) ? NaN : reader.read(column[row - 1], where),
    );
    reader.finish();
    return values;
  }

  /** A column of labels alone becomes an indicator for each label but the first. */
  *covariates(): Steps<Covariate[]> {
    const covariates: Covariate[] = [];
    for (const { name, cells } of this.covariateColumns) {
      if (this.sourceRows.every((row) => isWord(cells[row - 1]))) {
        const { codes, labels } = toFactor(this.used(cells));
        if (labels.length < 2)
          throw new InputError(`covariates: "${name}" is collinear, being "${labels[0]}" in every row. Remove it.`);
        for (let code = 1; code < labels.length && covariates.length <= LIMITS.covariates; code++) {
          covariates.push({
            name: `${name}: ${labels[code]}`,
            values: Float64Array.from(codes, (own) => Number(own === code)),
          });
        }
      } else covariates.push({ name, values: this.toNumbers(`covariates: "${name}"`, cells) });
      if (covariates.length > LIMITS.covariates)
        throw new InputError(
          `covariates: the labels in "${name}" take the count past the limit of ${LIMITS.covariates}.`,
        );
      yield;
    }
    return covariates;
  }
}
