import type { Estimate } from "../../core/analyses/mixed/inference";
import { type Remark, type Remedy, noteOn } from "../../core/remarks";
import { type Test, infer } from "../../core/test";
import type { Arguments } from "../arguments";
import { NOTE, type Notes, type ResultCell, type Table, noteCell, table, withNotes } from "../results";
import { transform } from "./inputs";

export function dfCell(df: number): ResultCell {
  return df === Infinity ? "normal" : df;
}

export function onBound(name: string, value: number, ...remedies: Remedy[]): Remark {
  const problem = `${name} is estimated on its bound of ${value}, which often means too few data to tell.`;
  return noteOn(name, problem, ...remedies);
}

/** A row of a table of estimates. `untested` is an estimate that has no standard error. */
export interface EstimateCells {
  label: string;
  result?: Estimate;
  untested?: number;
  note?: string;
}

/** For a block of planning inputs, which does not otherwise show its scale. */
export function logScaleNote(args: Arguments): Remark | false {
  return (
    args.get(transform) === "log" &&
    noteOn("transform", "These inputs are for the log of the outcome, so a plan's effect is the log of a ratio.")
  );
}

/**
 * A row for each estimate. `notes` are about the whole fit, and stand in the first after its own. `withRatios` adds
 * the exponentials of the estimate and its limits.
 */
export function estimatesTable(
  heading: string,
  rows: EstimateCells[],
  level: Test,
  notes: Notes,
  withRatios: boolean = false,
): Table {
  const cells = rows.map(({ label, result, untested, note }, row) => {
    if (!result) return [label, untested, "", "", "", "", "", note ?? "cannot be estimated from these data"];
    const { estimate, se, df } = result;
    const { lower, upper, p } = infer(estimate, se, df, level);
    return [
      label,
      estimate,
      se,
      dfCell(df),
      lower,
      upper,
      p,
      [note, row === 0 && noteCell(notes)].filter(Boolean).join(". "),
      ...[estimate, lower, upper].map(Math.exp),
    ];
  });
  const ratios = withRatios ? ["ratio", "ratio_lower", "ratio_upper"] : [];
  return withNotes(table([heading, "estimate", "se", "df", "lower", "upper", "p", NOTE, ...ratios], cells), notes);
}
