import type { Factor } from "../core/data-rows";
import { InputError } from "../core/errors";
import { quoted } from "./cells";

/** The first two rows that have the same unit and period. */
export function findRepeat(units: Factor, periods: Factor): [number, number] | undefined {
  const seen = new Map<number, number>();
  for (let i = 0; i < units.codes.length; i++) {
    const key = units.codes[i] * periods.labels.length + periods.codes[i];
    const first = seen.get(key);
    if (first !== undefined) return [first, i];
    seen.set(key, i);
  }
  return undefined;
}

/** `name` is the input that holds the periods. */
export function checkNoRepeats(subjects: Factor, periods: Factor, name: string, sourceRows: Int32Array): void {
  const rows = findRepeat(subjects, periods);
  if (!rows) return;
  const [subject, period] = [subjects, periods].map(({ codes, labels }) => labels[codes[rows[0]]]);
  throw new InputError(
    `subject ${quoted(subject)} has ${name} ${period} twice, in rows ${sourceRows[rows[0]]} and ${sourceRows[rows[1]]}; each needs one row. Remove a duplicate, or, if identifiers start again in each site, give both columns as subject.`,
  );
}
