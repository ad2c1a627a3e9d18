import type { Estimate } from "../../core/analyses/mixed/inference";
import { type Remark, type Remedy, noteOn } from "../../core/remarks";
import { type Test, infer } from "../../core/test";
import { NOTE, type Notes, type ResultCell, type Table, noteCell, table, withNotes } from "../results";

export function dfCell(df: number): ResultCell {
  return df === Infinity ? "normal" : df;
}

export function onBound(name: string, value: number, ...remedies: Remedy[]): Remark {
  const problem = `${name} is estimated on its bound of ${value}, which often means too few data to tell.`;
  return noteOn(name, problem, ...remedies);
}

/** A row for each estimate. `notes` are about the whole fit, and stand in the first in place of its own. */
export function estimatesTable(
  heading: string,
  rows: { label: string; result?: Estimate; untested?: number; note?: string }[],
  level: Test,
  notes: Notes,
): Table {
  const cells = rows.map(({ label, result, untested, note }, row) => {
    if (!result) return [label, untested, "", "", "", "", "", note ?? "cannot be estimated from these data"];
    const { estimate, se, df } = result;
    const { lower, upper, p } = infer(estimate, se, df, level);
    return [label, estimate, se, dfCell(df), lower, upper, p, row === 0 ? noteCell(notes) : note];
  });
  return withNotes(table([heading, "estimate", "se", "df", "lower", "upper", "p", NOTE], cells), notes);
}
