import type { Covariate, Factor } from "../core/data-rows";
import { InputError } from "../core/errors";
import { LIMITS } from "../core/limits";
import type { Steps } from "../core/steps";
import { isErrorText, quoted } from "./cells";
import { type Column, type DataRange, type Reading, covariateName, nameOf } from "./columns";
import { type CompleteRows, type RowCounts, completeRows } from "./complete-rows";
import { indicators, tooMany } from "./covariates";
import { crossed, ranks, toFactor } from "./labels";
import { type MarkHints, ambiguousNumber, markOf, numberReader, toMeasurements } from "./numbers";
import { toArms, toStatus } from "./status";
import { type Timeline, type TimeProblem, timeline } from "./time/timeline";
import { columnTimes } from "./wide";

/** Coded in time order. */
export interface Periods extends Factor {
  /** Where each lies in time, if the labels say. */
  positions?: number[];
}

/** Aligned ranges of data as typed columns: the one way in for cells, files and the wizard. */
export class DataTable {
  /** Each row's place in the ranges, from 1. */
  readonly sourceRows: Int32Array;
  readonly counts: RowCounts;
  /** What was assumed or lost in reading, as sentences. */
  readonly doubts: string[];
  readonly losses?: string;
  readonly isWide: boolean;

  private constructor(
    private readonly rows: CompleteRows,
    private readonly reading: Reading,
  ) {
    ({ sourceRows: this.sourceRows, counts: this.counts, doubts: this.doubts, losses: this.losses } = rows);
    this.isWide = rows.wide !== undefined;
  }

  static *read(ranges: DataRange[], reading: Reading): Steps<DataTable> {
    return new DataTable(yield* completeRows(ranges, reading), reading);
  }

  /** Rising numbers that tell the rows apart, and that `withIncompleteRows` keeps. */
  get places(): number[] {
    return this.rows.places;
  }

  /** The identifiers, times and treatments, with the rows that lack only an outcome or a covariate. */
  withIncompleteRows(): DataTable {
    return new DataTable(this.rows.withIncompleteRows(), this.reading);
  }

  has(input: string): boolean {
    return this.columnsOf(input).length > 0;
  }

  private columnsOf(input: string): Column[] {
    return this.rows.columns.filter((column) => column.input === input);
  }

  private whereIn({ role }: Column): (i: number) => string {
    const { wide } = this.rows;
    return (i) => ` in row ${this.sourceRows[i]}${wide && role === "outcome" ? `, column ${wide.visits[i] + 1}` : ""}`;
  }

  private hints({ source }: Column): MarkHints {
    const measurements = this.rows.columns.filter(({ role }) => role !== "identifier").map(({ cells }) => cells);
    return { declared: this.reading.decimal, elsewhere: source?.mark ?? (() => markOf(...measurements)) };
  }

  private numbersIn(column: Column, mayHoldCodes: boolean): Float64Array {
    const checked = mayHoldCodes && !this.reading.missing.none;
    return toMeasurements(nameOf(column), column.cells, this.hints(column), this.whereIn(column), checked);
  }

  /** With `mayHoldCodes`, a usual code for a missing value is refused unless it is declared. */
  numbers(input: string, mayHoldCodes: boolean = false): Float64Array {
    return this.numbersIn(this.columnsOf(input)[0], mayHoldCodes);
  }

  private factorIn(column: Column): Factor {
    const factor = toFactor(column.cells);
    const error = factor.labels.findIndex(isErrorText);
    if (error < 0) return factor;
    throw new InputError(
      `${nameOf(column)} is ${quoted(factor.labels[error])}${this.whereIn(column)(factor.codes.indexOf(error))}; mend that cell, or list it in the option missing.`,
    );
  }

  /** Identifiers, from one column or several. In wide data without them, each row is its own. */
  factor(input: string): Factor {
    if (!this.has(input)) return toFactor(Array.from(this.sourceRows));
    return this.columnsOf(input)
      .map((column) => this.factorIn(column))
      .reduce(crossed);
  }

  private timelineOf(
    input: string,
  ): Factor & { line: Timeline; refuse(problem: TimeProblem, need?: string): InputError } {
    const [column] = this.columnsOf(input);
    const { codes, labels } = this.factorIn(column);
    const where = (at: number): string => this.whereIn(column)(codes.indexOf(at));
    const read = numberReader(column.cells, this.hints(column));
    // A number that arrived as one is not text to be read by a decimal mark.
    const asNumber = column.cells.some((cell) => typeof cell === "string") ? read : undefined;
    return {
      codes,
      labels,
      line: timeline(labels, this.reading, asNumber),
      refuse: ({ at, cause, remedy }, need) =>
        (asNumber?.(labels[at]) === undefined ? ambiguousNumber(input, labels[at], where(at)) : undefined) ??
        new InputError(
          `${input} is ${quoted(labels[at])}${where(at)}, which ${cause}. ${need ? `${need} needs their order. ` : ""}${remedy}`,
        ),
    };
  }

  /** `orderMattersFor` says what needs the order; without it, any labels that are surely different periods will do. */
  periods(input: string, orderMattersFor?: string): Periods {
    const { wide } = this.rows;
    const { codes, labels, line, refuse } = wide
      ? {
          codes: wide.visits,
          labels: wide.columns.map(({ heading, index }) => String(heading ?? index + 1)),
          line: { positions: columnTimes(wide.columns, this.reading, false) },
          refuse: undefined,
        }
      : this.timelineOf(input);
    const { positions, problem, sameAs } = line as Timeline;
    if (!positions && refuse && problem && (orderMattersFor || !sameAs))
      throw refuse(problem, sameAs && orderMattersFor);
    const places = positions ?? (sameAs as number[]);
    const used = new Set(codes);
    const present = [...places.keys()].filter((code) => used.has(code));
    const rank = new Map(ranks(present.map((code) => places[code])).map((own, i) => [present[i], own]));
    const periods: Periods = {
      codes: codes.map((code) => rank.get(code) as number),
      labels: [],
      positions: positions && [],
    };
    for (const [code, own] of rank) {
      periods.labels[own] ??= labels[code];
      if (periods.positions) periods.positions[own] = places[code];
    }
    return periods;
  }

  /** Time as a measurement: numbers, dates in days, or the number in "Month 10". */
  times(input: string): Float64Array {
    const { wide } = this.rows;
    if (wide) {
      const times = columnTimes(wide.columns, this.reading, true);
      return Float64Array.from(wide.visits, (visit) => times[visit]);
    }
    const { codes, line, refuse } = this.timelineOf(input);
    if (line.problem) throw refuse(line.problem);
    return Float64Array.from(codes, (code) => (line.positions as number[])[code]);
  }

  /** Treatment or exposure as 0 or 1; NaN for a gap in an exposure. */
  status(input: string, fractions: boolean = false): Float64Array {
    const [column] = this.columnsOf(input);
    return toStatus(input, column.cells, this.reading.control, this.whereIn(column), fractions);
  }

  /** Any number of treatments, with control first. */
  arms(input: string): Factor {
    const [column] = this.columnsOf(input);
    this.factorIn(column);
    return toArms(input, column.cells, this.reading.control, this.whereIn(column));
  }

  /** A column of labels becomes an indicator for each label but the first. */
  *covariates(): Steps<Covariate[]> {
    const covariates: Covariate[] = [];
    for (const column of this.rows.columns.filter(({ role }) => role === "covariate")) {
      const levels = indicators(column, this.whereIn(column));
      covariates.push(...(levels ?? [{ name: covariateName(column), values: this.numbersIn(column, true) }]));
      if (covariates.length > LIMITS.covariates) throw tooMany(column);
      yield;
    }
    return covariates;
  }
}
