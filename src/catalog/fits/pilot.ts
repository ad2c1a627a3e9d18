import { badInput } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import type { PilotExposure } from "../../core/longitudinal/study";
import { repeated } from "../../core/numerics/arrays";
import { Meter, eachIndex, filterEach } from "../../core/progress";
import type { Remark } from "../../core/remarks";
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
import { grouped } from "../../core/words";

export interface Pilot extends PilotExposure {
  visits: string[];
  /** People with a missing value. */
  leftOut: number;
  notes: Remark[];
}

const CELL_WORK = 15;
/** Two statuses are never spelt in more ways, so the rest of such a range need not be read to refuse it. */
const MOST_SPELLINGS = 10_000;
/** A header is found from this many rows at each end of a long range. */
const EXCERPT = 250;

/** Visit times as a header: rising numbers, which three or more exposures cannot be. */
function isRisingHeader(row: Cell[]): boolean {
  const values = row.map((cell) => readNumber(cell) ?? NaN);
  return (
    values.every((value, j) => j === 0 || value > values[j - 1]) && values.some((value) => value !== 0 && value !== 1)
  );
}

function checkVisits(name: string, count: number): void {
  if (count < 2) throw badInput(name, `has one visit; it needs one row a person and one column a visit, at least two.`);
  if (count > LIMITS.visits + 1)
    throw badInput(name, `has ${count} visits; the limit on r is ${LIMITS.visits}, so ${LIMITS.visits + 1} visits.`);
}

function checkedPilot(name: string, pilot: Pilot): Pilot {
  const { people } = pilot;
  if (people.length < 2)
    throw badInput(
      name,
      `has ${people.length} ${people.length ? "person" : "people"} with no missing value; it needs at least 2.`,
    );
  if (people.every((person) => person.every((status) => status === people[0][0]))) {
    throw badInput(name, `has no variation: ${people[0][0] ? "everybody is always" : "nobody is ever"} exposed.`);
  }
  return pilot;
}

/** A range that is read by itself. */
export interface PilotRange {
  cells: Cells;
  source?: Source;
}

/** A column that goes with the pilot's rows, with or without its own header; NaN where missing. */
function* companion(name: string, { cells, source }: PilotRange, rows: number, reading: Reading): Steps<number[]> {
  const items = listItems(name, cells);
  const { start } = source ?? findHeader([items]);
  const values = items.slice(start);
  if (values.length > rows || cells.flat().length < rows + start)
    throw badInput(name, `has ${values.length} values but pilot has ${rows} rows; it needs one for each person.`);
  const isMissing = missingTest(reading.missing);
  const present = [...values.keys()].filter((i) => !isMissing(values[i]));
  const numbers = yield* toMeasurements(
    {
      cells: present.map((i) => values[i]),
      hints: { declared: reading.decimal, elsewhere: source?.mark },
      where: (i) => ` in row ${start + present[i] + 1}`,
      refuse: (problem) => badInput(name, problem),
    },
    !reading.missing.none,
  );
  const result = repeated(rows, NaN);
  present.forEach((i, at) => (result[i] = numbers[at]));
  return result;
}

function excerptOf(cells: Cells): Cells {
  const end = cells.findLastIndex((row) => !row.every(isBlank)) + 1;
  return [...cells.slice(0, EXCERPT), ...cells.slice(Math.max(EXCERPT, end - EXCERPT), end)];
}

/** Exposures have two values, which settles what the general rule for headers leaves open. */
function firstPerson({ cells, source }: PilotRange, control: Cell | undefined): number {
  if (source?.header !== undefined) return source.start;
  const isLabels = (row: Cell[]): boolean =>
    control !== undefined && (row.some((cell) => labelKey(cell) === labelKey(control)) || new Set(row).size === 1);
  let { start } = findHeader(transposed(cells.length > 10 * EXCERPT ? excerptOf(cells) : cells));
  while (start > 0 && isLabels(cells[start - 1])) start--;
  const isTimes =
    start < cells.length && (control === undefined || cells[0].length > 2) && isRisingHeader(cells[start]);
  return start + Number(isTimes);
}

/** The status that each different cell stands for. A missing value has none. */
function* statusesIn(
  name: string,
  cells: Cells,
  start: number,
  end: number,
  reading: Reading,
  meter: Meter,
): Steps<Map<Cell, number>> {
  const seen = new Map<Cell, { cell: Cell; where: string; count: number }>();
  const isMissing = missingTest(reading.missing, reading.control);
  const present: { cell: Cell; where: string; count: number }[] = [];
  for (let row = start; row < end && present.length <= MOST_SPELLINGS; row++) {
    const own = cells[row];
    for (let j = 0; j < own.length; j++) {
      let known = seen.get(own[j]);
      if (!known) {
        seen.set(own[j], (known = { cell: own[j], where: ` in row ${row + 1}, column ${j + 1}`, count: 0 }));
        if (!isMissing(own[j])) present.push(known);
      }
      known.count++;
    }
    if (meter.isDue(CELL_WORK * own.length)) yield meter.share;
  }
  const [distinct, counts] = [present.map(({ cell }) => cell), present.map(({ count }) => count)];
  const statuses = yield* toStatus(name, distinct, reading, (i) => present[i].where, false, counts);
  if (present.length > MOST_SPELLINGS)
    throw badInput(name, `has over ${grouped(MOST_SPELLINGS)} different values; it must have two.`);
  return new Map(distinct.map((cell, i) => [cell, statuses[i]]));
}

/** Nothing if a value is missing. */
function personIn(row: Cell[], statusOf: Map<Cell, number>): number[] | undefined {
  const person = new Array<number>(row.length);
  for (let j = 0; j < row.length; j++) {
    const status = statusOf.get(row[j]);
    if (status === undefined) return undefined;
    person[j] = status;
  }
  return person;
}

/** One row a person. A row of zeros is a person who was never exposed. */
export function* readWidePilot(
  name: string,
  range: PilotRange,
  reading: Reading,
  entryRange?: PilotRange,
  priorRange?: PilotRange,
): Steps<Pilot> {
  const { cells, source } = range;
  const width = cells[0].length;
  checkVisits(name, width);
  const end = cells.findLastIndex((row) => !row.every(isBlank)) + 1;
  checkRowLimit(name, end - 1);
  const start = Math.min(end, firstPerson(range, reading.control));
  const [entry, prior] = [
    entryRange && (yield* companion("pilot_entry", entryRange, end - start, reading)),
    priorRange && (yield* companion("pilot_prior", priorRange, end - start, reading)),
  ];
  const meter = new Meter(2 * CELL_WORK * width * (end - start));
  const statusOf = yield* statusesIn(name, cells, start, end, reading, meter);
  const [people, complete]: [number[][], boolean[]] = [[], []];
  let leftOut = 0;
  for (let i = 0; i < end - start; i++) {
    const person = personIn(cells[start + i], statusOf);
    complete.push(!!person && ![entry?.[i], prior?.[i]].includes(NaN));
    if (person && complete[i]) people.push(person);
    else if (!cells[start + i].every(isBlank)) leftOut++;
    if (meter.isDue(CELL_WORK * width)) yield meter.share;
  }
  const kept = (values: number[]): number[] => values.filter((_, i) => complete[i]);
  return checkedPilot(name, {
    kind: "pilot",
    people,
    entry: entry && kept(entry),
    prior: prior && kept(prior),
    visits: cells[0].map((_, j) => String(start > 0 ? (cells[source?.header ?? start - 1][j] ?? j) : j).trim()),
    leftOut,
    notes: [],
  });
}

/** One row a visit, from the ranges exposure, subject and time. A person who lacks any of the times is left out. */
export function* readLongPilot(ranges: DataRange[], reading: Reading): Steps<Pilot> {
  const table = yield* DataTable.read(ranges, reading);
  const [subjects, visits] = [
    yield* table.readFactor("subject"),
    yield* table.readPeriods("time", "A pilot", (count) => checkVisits("time", count)),
  ];
  yield* checkNoRepeats(subjects, visits, "time", table.sourceRows);
  const rows = subjects.labels.map((): number[] => []);
  const statuses = yield* table.readStatus("exposure");
  yield* eachIndex(statuses.length, (i) => (rows[subjects.codes[i]][visits.codes[i]] = statuses[i]));
  const people = yield* filterEach(rows, (row) => visits.labels.every((_, j) => row[j] >= 0));
  return checkedPilot("exposure", {
    kind: "pilot",
    people,
    visits: visits.labels,
    leftOut: rows.length - people.length,
    notes: table.notes,
  });
}
