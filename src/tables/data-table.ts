import type { Covariate, Factor } from "../core/data-rows";
import { type InputError, badInput } from "../core/errors";
import { LIMITS } from "../core/limits";
import { extent, repeated } from "../core/numerics/arrays";
import { eachIndex } from "../core/progress";
import { type Remark, noteOn } from "../core/remarks";
import type { Steps } from "../core/steps";
import { type Cell, isErrorText, quoted } from "./cells";
import { type Column, type DataRange, type Reading, badColumn, covariateName, isCovariate } from "./columns";
import { type CompleteRows, type RowCounts, completeRows } from "./complete-rows";
import { indicators, tooMany } from "./covariates";
import { crossedAll, factorOf, ranks, someLabels, valueKey } from "./labels";
import { findTimeCode } from "./missing";
import { type MarkHints, ambiguity, markOf, numberReader, toMeasurements } from "./numbers";
import { covariateNotes, strayOutcomeNotes } from "./slips";
import { toArms, toStatus } from "./status";
import { type Timeline, type TimeProblem, timeline } from "./time/timeline";
import { columnTimes } from "./wide";

/** Coded in time order. */
export interface Periods extends Factor {
  /** Where each lies in time, if the labels say. */
  positions?: number[];
}

interface LabelledTimes extends Factor {
  line: Timeline;
  refuse(problem: TimeProblem, need?: string): InputError;
}

/** More labels than this are not just other spellings of the periods that any function allows. */
const MOST_SPELLINGS = 10_000;

function valuesAt(values: number[], codes: Int32Array): Float64Array {
  const picked = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) picked[i] = values[codes[i]];
  return picked;
}

/** Aligned ranges of data as typed columns: the one way in for cells, files and the wizard. */
export class DataTable {
  /** Each row's place in the ranges, from 1. */
  readonly sourceRows: Int32Array;
  readonly counts: RowCounts;
  /** What was assumed or lost in reading. A fit adds its own. */
  readonly notes: Remark[];
  readonly losses?: string;
  readonly isWide: boolean;

  private constructor(
    private readonly rows: CompleteRows,
    private readonly reading: Reading,
  ) {
    ({ sourceRows: this.sourceRows, counts: this.counts, notes: this.notes, losses: this.losses } = rows);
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
  *withIncompleteRows(): Steps<DataTable> {
    return new DataTable(yield* this.rows.withIncompleteRows(), this.reading);
  }

  /** The same table with only these of its rows, and without the notes that were added to it. */
  *only(rows: number[]): Steps<DataTable> {
    return new DataTable(yield* this.rows.only(rows), this.reading);
  }

  headingOf(input: string): Cell {
    return this.columnsOf(input)[0].heading;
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

  private numbersIn(column: Column, mayHoldCodes: boolean): Steps<Float64Array> {
    const refuse = (problem: string): InputError => badColumn(column, problem);
    const measured = { cells: column.cells, hints: this.hints(column), where: this.whereIn(column), refuse };
    return toMeasurements(measured, mayHoldCodes && !this.reading.missing.none);
  }

  /** With `mayHoldCodes`, a usual code for a missing value is refused unless it is declared. */
  readNumbers(input: string, mayHoldCodes: boolean = false): Steps<Float64Array> {
    return this.numbersIn(this.columnsOf(input)[0], mayHoldCodes);
  }

  private *factorIn(column: Column): Steps<Factor> {
    const factor = yield* factorOf(column.cells);
    const error = factor.labels.findIndex(isErrorText);
    if (error < 0) return factor;
    throw badColumn(
      column,
      `is ${quoted(factor.labels[error])}${this.whereIn(column)(factor.codes.indexOf(error))}; mend that cell, or list it in the option missing.`,
    );
  }

  /** Identifiers, from one column or several. In wide data without them, each row is its own. */
  *readFactor(input: string): Steps<Factor> {
    if (!this.has(input)) return yield* factorOf(Array.from(this.sourceRows));
    const factors: Factor[] = [];
    for (const column of this.columnsOf(input)) factors.push(yield* this.factorIn(column));
    return yield* crossedAll(factors);
  }

  private *timelineOf(input: string, checkCount?: (count: number) => void): Steps<LabelledTimes> {
    const [column] = this.columnsOf(input);
    const { codes, labels } = yield* this.factorIn(column);
    if (labels.length > MOST_SPELLINGS && !this.reading.visits) checkCount?.(labels.length);
    const where = (at: number): string => this.whereIn(column)(codes.indexOf(at));
    const read = numberReader(column.cells, this.hints(column));
    // A number that arrived as one is not text to be read by a decimal mark.
    const asNumber = column.cells.some((cell) => typeof cell === "string") ? read : undefined;
    const line = yield* timeline(labels, this.reading, asNumber);
    const code = this.reading.visits || this.reading.missing.none ? -1 : findTimeCode(line.positions ?? []);
    if (code >= 0 && labels[code].includes(String(line.positions?.[code]))) {
      throw badInput(
        input,
        `is ${quoted(labels[code])}${where(code)}, far beyond its other values, as a code for an unscheduled or unknown visit is. List it in the option missing, or add none to that option if it is a real time.`,
      );
    }
    return {
      codes,
      labels,
      line,
      refuse: ({ at, cause, remedy }, need) =>
        badInput(
          input,
          (asNumber?.(labels[at]) === undefined ? ambiguity(labels[at], where(at)) : undefined) ??
            `is ${quoted(labels[at])}${where(at)}, which ${cause}. ${need ? `${need} needs their order. ` : ""}${remedy}`,
        ),
    };
  }

  /**
   * `orderMattersFor` says what needs the order; without it, any labels that are surely different periods will do.
   * `checkCount` refuses too many periods, as soon as that is plain.
   */
  *readPeriods(input: string, orderMattersFor?: string, checkCount?: (count: number) => void): Steps<Periods> {
    const { wide } = this.rows;
    const { codes, labels, line, refuse } = wide
      ? {
          codes: wide.visits,
          labels: wide.columns.map(({ heading, index }) => String(heading ?? index + 1)),
          line: { positions: columnTimes(wide.columns, this.reading, false) },
          refuse: undefined,
        }
      : yield* this.timelineOf(input, checkCount);
    const { positions, problem, sameAs } = line as Timeline;
    if (!positions && refuse && problem && (orderMattersFor || !sameAs))
      throw refuse(problem, sameAs && orderMattersFor);
    const places = positions ?? (sameAs as number[]);
    const isUsed = new Uint8Array(places.length);
    for (const code of codes) isUsed[code] = 1;
    const present = [...places.keys()].filter((code) => isUsed[code]);
    yield;
    const [rankOf, order] = [new Int32Array(places.length), ranks(present.map((code) => places[code]))];
    const count = extent(order)[1] + 1;
    checkCount?.(count);
    const periods: Periods = { codes, labels: new Array<string>(count), positions: positions && repeated(count, 0) };
    yield* eachIndex(present.length, (i) => {
      const [code, own] = [present[i], order[i]];
      rankOf[code] = own;
      periods.labels[own] ??= labels[code];
      if (periods.positions) periods.positions[own] = places[code];
    });
    return { ...periods, codes: codes.map((code) => rankOf[code]) };
  }

  /** Time as a measurement: numbers, dates in days, or the number in "Month 10". */
  *readTimes(input: string): Steps<Float64Array> {
    const { wide } = this.rows;
    if (wide) return valuesAt(columnTimes(wide.columns, this.reading, true), wide.visits);
    const { codes, line, refuse } = yield* this.timelineOf(input);
    if (line.problem) throw refuse(line.problem);
    yield;
    return valuesAt(line.positions as number[], codes);
  }

  /** Treatment or exposure as 0 or 1; NaN for a gap in an exposure. */
  readStatus(input: string, fractions: boolean = false): Steps<Float64Array> {
    const [column] = this.columnsOf(input);
    return toStatus(input, column.cells, this.reading, this.whereIn(column), fractions);
  }

  /** Any number of treatments, with control first. */
  *readArms(input: string): Steps<Factor> {
    const [column] = this.columnsOf(input);
    yield* this.factorIn(column);
    return yield* toArms(input, column.cells, this.reading, this.whereIn(column));
  }

  /** A column of labels becomes an indicator for each label but the first. */
  *covariates(): Steps<Covariate[]> {
    const covariates: Covariate[] = [];
    for (const column of this.rows.columns.filter(isCovariate)) {
      if (column.role === "category") yield* this.factorIn(column);
      const levels = yield* indicators(column, this.whereIn(column));
      covariates.push(
        ...(levels ?? [
          { name: covariateName(column), input: column.input, values: yield* this.numbersIn(column, true) },
        ]),
      );
      if (covariates.length > LIMITS.covariates) throw tooMany(column);
      yield;
    }
    return covariates;
  }

  /** Adds a note on any outcome that is far from the rest. `fitted` are the `given` values on the scale of the fit. */
  noteStrays(fitted: Float64Array, given: Float64Array): void {
    this.notes.push(...strayOutcomeNotes(fitted, given, this.whereIn(this.rows.columns[0])));
  }

  /** Adds notes on columns that may not mean what they were taken to. `units` are what the input `unit` identifies. */
  *noteDoubtfulColumns(units: Factor, unit: string): Steps<void> {
    for (const column of this.rows.columns.filter(isCovariate))
      this.notes.push(...(yield* covariateNotes(column, units, unit)));
    const { treated, control } = this.reading;
    if (!treated || control !== undefined || !this.has("treatment")) return;
    const [{ cells }, { codes }] = [this.columnsOf("treatment")[0], yield* this.readArms("treatment")];
    const { labels } = yield* factorOf(
      cells.filter((_, row) => codes[row] === 0),
      valueKey,
    );
    if (labels.length > 1) this.notes.push(noteOn("treated", `These all count as control: ${someLabels(labels)}.`));
  }
}
