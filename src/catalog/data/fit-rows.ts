import type { DataRows } from "../../core/data-rows";
import { InputError, shown } from "../../core/errors";
import { extent, indicesByCode, sum } from "../../core/numerics/arrays";
import type { Steps } from "../../core/steps";
import type { Arguments } from "../arguments";
import type { Cells } from "../../tables/cells";
import * as common from "../common-inputs";
import type { Input } from "../input";
import { type ResultCell, type Table, block } from "../results";
import { DataTable } from "../../tables/data-table";

export interface FitData {
  table: DataTable;
  rows: DataRows;
  /** The rows that every fit reports, then its own. */
  diagnostics(own: Record<string, ResultCell | undefined>): Table;
}

/** Rows with no trials hold nobody. Blanking their outcome lets the table drop and count them. */
function withoutEmptyCounts(outcome: Cells, trials: Cells | undefined): Cells {
  if (!trials || trials.length !== outcome.length || outcome[0].length > 1) return outcome;
  const last = trials.findLastIndex(([count]) => count !== 0);
  return outcome.map((row, i) => (row[0] === 0 && trials[i][0] === 0 && i < last ? ["."] : row));
}

/** The columns that every fit reads. `unit` identifies the top level; `extras` are the fit's own columns. */
export function* readFitData(
  args: Arguments,
  unit: Input<Cells>,
  extras: Record<string, Cells | undefined>,
): Steps<FitData> {
  const trialCells = args.optional(common.trials);
  const ranges = {
    outcome: withoutEmptyCounts(args.get(common.outcome), trialCells),
    [unit.name]: args.get(unit),
    ...extras,
    trials: trialCells,
  };
  const table = yield* DataTable.read(ranges, true, args.optional(common.covariates));
  const { sourceRows, counts } = table;
  const given = table.numbers("outcome");
  const trials = trialCells && table.numbers("trials");
  trials?.forEach((count, i) => {
    if (!Number.isInteger(count) || count < 1)
      throw new InputError(
        `trials is ${shown(count)} in row ${sourceRows[i]}; it must be a whole number of at least 1.`,
      );
    if (!Number.isInteger(given[i]) || given[i] < 0 || given[i] > count) {
      throw new InputError(
        `outcome is ${shown(given[i])} in row ${sourceRows[i]}; it must be a whole number of events from 0 to trials, ${count}.`,
      );
    }
  });
  yield;
  const cluster = table.factor(unit.name);
  yield;
  return {
    table,
    rows: {
      outcome: trials ? given.map((events, i) => events / trials[i]) : given,
      cluster,
      covariates: yield* table.covariates(),
      trials,
      sourceRows,
    },
    diagnostics: (own) =>
      block({
        top_level: unit.name,
        [`${unit.name}s`]: cluster.labels.length,
        rows_used: counts.used,
        rows_dropped: counts.missing + counts.empty + counts.trailingZeros,
        rows_with_missing: counts.missing,
        rows_empty: counts.empty,
        rows_trailing_zero: counts.trailingZeros,
        zero_outcomes: given.filter((value) => value === 0).length,
        // A mistyped identifier shows here, as a cluster of one row.
        fewest_rows: extent(indicesByCode(cluster.codes, cluster.labels.length).map(({ length }) => length))[0],
        observations: trials ? sum(trials) : counts.used,
        ...own,
      }),
  };
}
