import { checkPeriodCount } from "../../core/cluster/plan/designs";
import type { DataRows, Factor } from "../../core/data-rows";
import { InputError, NoSolutionError, badInput, isExplained } from "../../core/errors";
import { extent, sum, zeros } from "../../core/numerics/arrays";
import { portion } from "../../core/progress";
import { noteOn } from "../../core/remarks";
import { type Steps, attempt } from "../../core/steps";
import { quoted } from "../../tables/cells";
import { DataTable } from "../../tables/data-table";
import type { Arguments } from "../arguments";
import type { ColumnInput } from "../input";
import { type ResultCell, type Table, block } from "../results";
import * as inputs from "./inputs";
import { shown } from "../../core/words";

export interface FitData {
  table: DataTable;
  rows: DataRows;
  /** The same data with these of the rows alone. Notes that the fit has added are not kept. */
  only(rows: number[]): Steps<FitData>;
  /** The rows that every fit reports, with its own. */
  diagnostics(own: Record<string, ResultCell | undefined>): Table;
}

/** The columns that a fit reads beside the outcome, the covariates and the trials. */
export interface FitColumns {
  /** Identifies the top level. */
  unit: ColumnInput;
  needed?: ColumnInput[];
  optional?: ColumnInput[];
  /** Whether a person's treatments may stand together in one cell. */
  hasSequences?: boolean;
}

/** The part of a fit's progress that stands for reading its data. */
const READING_SHARE = 0.2;

function checkTrials(events: Float64Array, trials: Float64Array, sourceRows: Int32Array): void {
  trials.forEach((count, i) => {
    if (!Number.isInteger(count) || count < 1)
      throw badInput("trials", `is ${shown(count)} in row ${sourceRows[i]}; it must be a whole number of at least 1.`);
    if (!Number.isInteger(events[i]) || events[i] < 0 || events[i] > count) {
      throw badInput(
        "outcome",
        `is ${shown(events[i])} in row ${sourceRows[i]}; it must be a whole number of events from 0 to trials, ${count}. If it marks a missing value, list it in the option missing.`,
      );
    }
  });
}

function logsOf(values: Float64Array, sourceRows: Int32Array): Float64Array {
  const at = values.findIndex((value) => value <= 0);
  if (at < 0) return values.map(Math.log);
  throw badInput("outcome", `is ${shown(values[at])} in row ${sourceRows[at]}; with transform log it must be above 0.`);
}

function* readTable(args: Arguments, { unit, needed = [], optional = [], hasSequences }: FitColumns): Steps<DataTable> {
  const cells = args.get(inputs.outcome);
  const isWide = cells.length > 1 && cells[0].length > 1;
  // Wide data say by their shape whose each value is, and when.
  const wanted = [unit, ...needed].filter((input) => args.has(input) || !isWide || input.role === "treatment");
  const given = [
    ...optional,
    inputs.trials,
    inputs.covariates,
    inputs.factors,
    inputs.visitCovariates,
    inputs.where,
  ].filter((input) => args.has(input));
  if (![...wanted, ...given].some(({ role }) => role === "treatment")) args.refuse([inputs.treated], "needs treatment");
  return yield* DataTable.read(
    [inputs.outcome, ...wanted, ...given].map((input) => inputs.rangeOf(args, input)),
    { ...inputs.readReading(args), hasSequences, times: isWide ? args.optional(inputs.times) : undefined },
  );
}

function* fitData(table: DataTable, unit: string, isLogged: boolean): Steps<FitData> {
  const { sourceRows, counts } = table;
  const trials = table.has("trials") ? yield* table.readNumbers("trials") : undefined;
  const given = yield* table.readNumbers("outcome", !trials);
  if (trials) checkTrials(given, trials, sourceRows);
  yield;
  const cluster = yield* table.readFactor(unit);
  yield;
  const sizes = zeros(cluster.labels.length);
  for (const code of cluster.codes) sizes[code]++;
  const lone = sizes.indexOf(1);
  if (lone >= 0 && sizes.filter((size) => size < 8).length <= Math.max(1, sizes.length / 10) && sizes.length > 2) {
    const row = sourceRows[cluster.codes.indexOf(lone)];
    const problem = `${unit} ${quoted(cluster.labels[lone])} stands only in row ${row}; check that it is not mistyped.`;
    table.notes.push(noteOn(unit, problem));
  }
  const outcome = trials ? given.map((events, i) => events / trials[i]) : isLogged ? logsOf(given, sourceRows) : given;
  // A count may be large only because it covers many people or a long time.
  if (!trials && !table.has("person_time")) table.noteStrays(outcome, given);
  yield* table.noteDoubtfulColumns(cluster, unit);
  return {
    table,
    rows: { outcome, cluster, covariates: yield* table.covariates(), trials, sourceRows },
    *only(rows) {
      return yield* fitData(yield* table.only(rows), unit, isLogged);
    },
    diagnostics(own) {
      const [minimum, maximum] = extent(given);
      return block({
        top_level: unit,
        [`${unit}s`]: cluster.labels.length,
        rows_used: counts.used,
        rows_dropped: counts.missing + counts.empty + counts.trailingZeros,
        rows_with_missing: counts.missing,
        rows_empty: counts.empty,
        rows_trailing_zero: counts.trailingZeros,
        zero_outcomes: given.filter((value) => value === 0).length,
        // A mistyped identifier shows here, as a cluster of one row.
        fewest_rows: extent(sizes)[0],
        observations: trials ? sum(trials) : counts.used,
        ...own,
        minimum,
        maximum,
      });
    },
  };
}

/** Reads a fit's data and does its work. A refusal also says so if many rows were dropped, which is often its cause. */
export function* withFitData<T>(args: Arguments, columns: FitColumns, work: (data: FitData) => Steps<T>): Steps<T> {
  const isLogged = args.get(inputs.transform) === "log";
  if (isLogged) args.refuse([inputs.trials], "counts events, so it cannot go with transform log");
  const table = yield* portion(readTable(args, columns), 0, READING_SHARE / 2);
  const result = yield* attempt(function* () {
    yield READING_SHARE / 2;
    const data = yield* fitData(table, columns.unit.name, isLogged);
    yield READING_SHARE;
    return yield* portion(work(data), READING_SHARE, 1);
  });
  if (!isExplained(result)) return result;
  if (!table.losses) throw result;
  const Refusal = result instanceof NoSolutionError ? NoSolutionError : InputError;
  throw new Refusal(`${result.remark.problem} ${table.losses}`, result.remark);
}

/** A column of weights or of person-time, if it was given. */
export function* positiveColumn(table: DataTable, name: string): Steps<Float64Array | undefined> {
  const values = table.has(name) ? yield* table.readNumbers(name) : undefined;
  const at = values?.findIndex((value) => value <= 0) ?? -1;
  if (!values || at < 0) return values;
  throw badInput(
    name,
    `is ${shown(values[at])} in row ${table.sourceRows[at]}; it must be above 0. If it marks a missing value, list it in the option missing.`,
  );
}

/** A trial with no column of periods has one period. `orderMattersFor` says what needs their order, if anything. */
export function* trialPeriods(table: DataTable, orderMattersFor?: string): Steps<Factor> {
  if (!table.has("period") && !table.isWide) return { codes: new Int32Array(table.counts.used), labels: [""] };
  return yield* table.readPeriods("period", orderMattersFor, (count) => checkPeriodCount("period", count));
}
