// How little a pilot knows of the inputs that it gives for planning.
import type { Interval } from "../../core/analyses/intervals/interval";
import { badInput } from "../../core/errors";
import { chiSquareUpperTail } from "../../core/numerics/chi-square";
import { type Remark, noteOn } from "../../core/remarks";
import type { Arguments } from "../arguments";
import { readLevel } from "../common-inputs";
import { NOTE, type Notes, type ResultCell, type Table, noteCell, table, withNotes } from "../results";

/** The chance beyond each limit, as for an effect's interval. */
export function readTail(args: Arguments): number {
  const { alpha, sides } = readLevel(args);
  if (alpha / sides >= 0.5) throw badInput("alpha", `is ${alpha}; for one-sided limits it must be below 0.5.`);
  return alpha / sides;
}

/** Notes about the whole fit stand in the first row. */
export function intervalsTable(intervals: Interval[], notes: Notes): Table {
  const cell = (limit: number): ResultCell => (Number.isFinite(limit) ? limit : "");
  const rows = intervals.map(({ name, estimate, lower, upper }, row) => [
    name,
    estimate,
    cell(lower),
    cell(upper),
    noteCell([upper === Infinity && noteOn(name, "These data set no upper limit."), ...(row === 0 ? notes : [])]),
  ]);
  return withNotes(table(["input", "estimate", "lower", "upper", NOTE], rows), notes);
}

/**
 * The next study's size is in proportion to a variance, which the pilot estimates on `df` degrees of freedom. This notes
 * where the upper limit of that variance is half as large again, without the cost of finding every interval. A count of
 * `events` is as precise as a variance on twice as many degrees of freedom.
 */
export function smallPilotNote(args: Arguments, df: number, events: number = Infinity): Remark | false {
  const { alpha, sides } = readLevel(args);
  const least = Math.max(1, Math.min(df, 2 * events));
  return (
    least < 1000 &&
    1 - chiSquareUpperTail(least / 1.5, least) >= alpha / sides &&
    noteOn(
      "show",
      "The pilot is small: within the confidence limits of these inputs, the next study could need half as many people again, or more.",
      "Set show to intervals for the limits.",
    )
  );
}
