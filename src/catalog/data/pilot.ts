import { InputError } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import type { PilotExposure } from "../../core/longitudinal/study";
import { repeated, tabulate } from "../../core/numerics/arrays";
import type { Steps } from "../../core/steps";
import { type Cell, type Cells, isBlank, transposed } from "../../tables/cells";
import { type DataRange, type Reading, type Source, checkRowLimit } from "../../tables/columns";
import { DataTable } from "../../tables/data-table";
import { findHeader } from "../../tables/header";
import { labelKey } from "../../tables/labels";
import { missingTest } from "../../tables/missing";
import { readNumber } from "../../tables/number-text";
import { toMeasurements } from "../../tables/numbers";
import { checkNoRepeats } from "../../tables/repeats";
import { toStatus } from "../../tables/status";
import { listItems } from "../input";

export interface Pilot extends PilotExposure {
  visits: string[];
  /** People with a missing value. */
  leftOut: number;
  doubts: string[];
}

/** Visit times as a header: rising numbers, which three or more exposures cannot be. */
function isRisingHeader(row: Cell[]): boolean {
  const values = row.map((cell) => readNumber(cell) ?? NaN);
  return (
    values.every((value, j) => j === 0 || value > values[j - 1]) && values.some((value) => value !== 0 && value !== 1)
  );
}

function checkVisits(name: string, count: number): void {
  if (count < 2)
    throw new InputError(`${name} has one visit; it needs one row a person and one column a visit, at least two.`);
  if (count > LIMITS.visits + 1)
    throw new InputError(
      `${name} has ${count} visits; the limit on r is ${LIMITS.visits}, so ${LIMITS.visits + 1} visits.`,
    );
}

function checkedPilot(name: string, pilot: Pilot): Pilot {
  const { people } = pilot;
  if (people.length < 2)
    throw new InputError(
      `${name} has ${people.length} ${people.length ? "person" : "people"} with no missing value; it needs at least 2.`,
    );
  if (people.every((person) => person.every((status) => status === people[0][0]))) {
    throw new InputError(
      `${name} has no variation: ${people[0][0] ? "everybody is always" : "nobody is ever"} exposed.`,
    );
  }
  return pilot;
}

/** A range that is read by itself. */
export interface PilotRange {
  cells: Cells;
  source?: Source;
}

/** A column that goes with the pilot's rows, with or without its own header; NaN where missing. */
function companion(name: string, { cells, source }: PilotRange, rows: number, reading: Reading): number[] {
  const items = listItems(name, cells);
  const { start } = source ?? findHeader([items]);
  const values = items.slice(start);
  if (values.length > rows || cells.flat().length < rows + start)
    throw new InputError(
      `${name} has ${values.length} values but pilot has ${rows} rows; it needs one for each person.`,
    );
  const isMissing = missingTest(reading.missing);
  const present = [...values.keys()].filter((i) => !isMissing(values[i]));
  const numbers = toMeasurements(
    name,
    present.map((i) => values[i]),
    { declared: reading.decimal, elsewhere: source?.mark },
    (i) => ` in row ${start + present[i] + 1}`,
    !reading.missing.none,
  );
  const result = repeated(rows, NaN);
  present.forEach((i, at) => (result[i] = numbers[at]));
  return result;
}

/** Exposures have two values, which settles what the general rule for headers leaves open. */
function firstPerson({ cells, source }: PilotRange, control: Cell | undefined): number {
  if (source?.header !== undefined) return source.start;
  const isLabels = (row: Cell[]): boolean =>
    control !== undefined && (row.some((cell) => labelKey(cell) === labelKey(control)) || new Set(row).size === 1);
  let { start } = findHeader(transposed(cells));
  while (start > 0 && isLabels(cells[start - 1])) start--;
  const isTimes =
    start < cells.length && (control === undefined || cells[0].length > 2) && isRisingHeader(cells[start]);
  return start + Number(isTimes);
}

/** One row a person. A row of zeros is a person who was never exposed. */
export function readWidePilot(
  name: string,
  range: PilotRange,
  reading: Reading,
  entryRange?: PilotRange,
  priorRange?: PilotRange,
): Pilot {
  const { cells, source } = range;
  const width = cells[0].length;
  checkVisits(name, width);
  const end = cells.findLastIndex((row) => !row.every(isBlank)) + 1;
  checkRowLimit(name, end - 1);
  const start = Math.min(end, firstPerson(range, reading.control));
  const [entry, prior] = [
    entryRange && companion("pilot_entry", entryRange, end - start, reading),
    priorRange && companion("pilot_prior", priorRange, end - start, reading),
  ];
  const isMissing = missingTest(reading.missing, reading.control);
  const statuses = toStatus(
    name,
    tabulate((end - start) * width, (i) => {
      const cell = cells[start + Math.floor(i / width)][i % width];
      return isMissing(cell) ? null : cell;
    }),
    reading.control,
    (i) => ` in row ${start + Math.floor(i / width) + 1}, column ${(i % width) + 1}`,
  );
  const rows = tabulate(end - start, (i) => tabulate(width, (j) => statuses[i * width + j]));
  const complete = rows.map((row, i) => ![...row, entry?.[i], prior?.[i]].includes(NaN));
  const kept = <T>(values: T[]): T[] => values.filter((_, i) => complete[i]);
  const people = kept(rows);
  return checkedPilot(name, {
    kind: "pilot",
    people,
    entry: entry && kept(entry),
    prior: prior && kept(prior),
    visits: cells[0].map((_, j) => String(start > 0 ? (cells[source?.header ?? start - 1][j] ?? j) : j).trim()),
    leftOut: cells.slice(start, end).filter((row) => !row.every(isBlank)).length - people.length,
    doubts: [],
  });
}

/** One row a visit, from the ranges exposure, subject and time. A person who lacks any of the times is left out. */
export function* readLongPilot(ranges: DataRange[], reading: Reading): Steps<Pilot> {
  const table = yield* DataTable.read(ranges, reading);
  const [subjects, visits] = [table.factor("subject"), table.periods("time", "A pilot")];
  checkVisits("time", visits.labels.length);
  checkNoRepeats(subjects, visits, "time", table.sourceRows);
  const rows: (number | undefined)[][] = subjects.labels.map(() => []);
  table.status("exposure").forEach((status, i) => (rows[subjects.codes[i]][visits.codes[i]] = status));
  const people = rows.filter((row): row is number[] => visits.labels.every((_, j) => (row[j] ?? NaN) >= 0));
  return checkedPilot("exposure", {
    kind: "pilot",
    people,
    visits: visits.labels,
    leftOut: rows.length - people.length,
    doubts: table.doubts,
  });
}
