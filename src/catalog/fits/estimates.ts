import type { Estimate } from "../../core/analyses/mixed/inference";
import { type Test, infer } from "../../core/test";
import { NOTE, type ResultCell, type Table, table } from "../results";

export function dfCell(df: number): ResultCell {
  return df === Infinity ? "normal" : df;
}

/** A row for each estimate. `note` is for the whole fit, and stands in the first. */
export function estimatesTable(
  heading: string,
  rows: { label: string; result?: Estimate }[],
  level: Test,
  note?: string,
): Table {
  return table(
    [heading, "estimate", "se", "df", "lower", "upper", "p", NOTE],
    rows.map(({ label, result }, row) => {
      if (!result) return [label, "", "", "", "", "", "", "cannot be estimated from these data"];
      const { estimate, se, df } = result;
      const { lower, upper, p } = infer(estimate, se, df, level);
      return [label, estimate, se, dfCell(df), lower, upper, p, row === 0 ? note : ""];
    }),
  );
}
