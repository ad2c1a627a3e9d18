import { type Factor, repeatRemedy } from "../core/data-rows";
import { badInput } from "../core/errors";
import { indicesByCode } from "../core/numerics/arrays";
import type { Steps } from "../core/steps";
import { quoted } from "./cells";

/** The first two rows that have the same unit and period. */
export function* findRepeat(units: Factor, periods: Factor): Steps<[number, number] | undefined> {
  const lastRow = new Int32Array(periods.labels.length).fill(-1);
  const members = indicesByCode(units.codes, units.labels.length);
  yield;
  let first: [number, number] | undefined;
  for (const rows of members) {
    for (const row of rows) {
      const before = lastRow[periods.codes[row]];
      if (before < 0 || units.codes[before] !== units.codes[row]) lastRow[periods.codes[row]] = row;
      else if (!first || row < first[1]) first = [before, row];
    }
  }
  return first;
}

/** `name` is the input that holds the periods. */
export function* checkNoRepeats(subjects: Factor, periods: Factor, name: string, sourceRows: Int32Array): Steps<void> {
  const rows = yield* findRepeat(subjects, periods);
  if (!rows) return;
  const [subject, period] = [subjects, periods].map(({ codes, labels }) => labels[codes[rows[0]]]);
  throw badInput(
    "subject",
    `${quoted(subject)} has ${name} ${period} twice, in rows ${sourceRows[rows[0]]} and ${sourceRows[rows[1]]}; each needs one row. Remove any duplicate.`,
    repeatRemedy("subject"),
  );
}
