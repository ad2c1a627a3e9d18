import { InputError } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import type { PilotExposure } from "../../core/longitudinal/study";
import { tabulate } from "../../core/numerics/arrays";
import type { Steps } from "../../core/steps";
import { type Cell, type Cells, isBlank, isMissing, transposed } from "../../tables/cells";
import { checkedNumber, listItems } from "../input";
import { readNumber } from "../../tables/number-text";
import { DataTable, checkRowLimit } from "../../tables/data-table";
import { preambleLength } from "../../tables/header";
import { labelKey } from "../../tables/labels";
import { statusReader } from "../../tables/status";

export interface Pilot extends PilotExposure {
  visits: string[];
  /** People with a missing value. */
  leftOut: number;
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

/** A column that goes with the pilot's rows, with or without its own header; NaN where missing. */
function companion(name: string, cells: Cells, rows: number): number[] {
  const items = listItems(name, cells);
  const values = items.slice(preambleLength([items]));
  if (values.length > rows || (values.length < rows && cells.flat().length < rows + items.length - values.length)) {
    throw new InputError(
      `${name} has ${values.length} values but pilot has ${rows} rows; it needs one for each person.`,
    );
  }
  return tabulate(rows, (i) =>
    isMissing(values[i] ?? null)
      ? NaN
      : checkedNumber(name, values[i], {}, ` in row ${i + 1 + items.length - values.length}`),
  );
}

/** One row a person. A row of zeros is a person who was never exposed. */
export function readWidePilot(
  name: string,
  cells: Cells,
  control: Cell | undefined,
  entryCells?: Cells,
  priorCells?: Cells,
): Pilot {
  checkVisits(name, cells[0].length);
  const end = cells.findLastIndex((row) => !row.every(isBlank)) + 1;
  checkRowLimit(name, end - 1);
  const top = transposed(cells.slice(0, 200));
  const isControl = (row: number): boolean =>
    control !== undefined && cells[row].some((cell) => labelKey(cell) === labelKey(control));
  let start = preambleLength(top);
  while (start > 0 && (isControl(start - 1) || (control !== undefined && new Set(cells[start - 1]).size === 1)))
    start--;
  if (start < end && (control === undefined || cells[0].length > 2) && isRisingHeader(cells[start])) start++;

  const [entry, prior] = [
    entryCells && companion("pilot_entry", entryCells, end - start),
    priorCells && companion("pilot_prior", priorCells, end - start),
  ];
  const reader = statusReader(name, control);
  const rows = cells
    .slice(start, end)
    .map((row, i) =>
      row.map((cell, j) =>
        isMissing(cell) ? NaN : reader.read(cell, () => ` in row ${start + i + 1}, column ${j + 1}`),
      ),
    );
  reader.finish();
  const complete = rows.map((row, i) => ![...row, entry?.[i], prior?.[i]].includes(NaN));
  const kept = <T>(values: T[]): T[] => values.filter((_, i) => complete[i]);
  const people = kept(rows);
  return checkedPilot(name, {
    kind: "pilot",
    people,
    entry: entry && kept(entry),
    prior: prior && kept(prior),
    visits: cells[0].map((_, j) => String(start > 0 ? (cells[start - 1][j] ?? j) : j).trim()),
    leftOut: cells.slice(start, end).filter((row) => !row.every(isBlank)).length - people.length,
  });
}

/** One row a visit. A person who lacks any of the times is left out. */
export function* readLongPilot(exposure: Cells, subject: Cells, time: Cells, control: Cell | undefined): Steps<Pilot> {
  const table = yield* DataTable.read({ exposure, subject, time }, false);
  const [subjects, visits, statuses] = [
    table.factor("subject"),
    table.periods("time", "A pilot"),
    table.status("exposure", control),
  ];
  checkVisits("time", visits.labels.length);
  const rows: (number | undefined)[][] = subjects.labels.map(() => []);
  statuses.forEach((status, i) => {
    const [person, visit] = [subjects.codes[i], visits.codes[i]];
    if (rows[person][visit] !== undefined) {
      throw new InputError(
        `subject "${subjects.labels[person]}" has time ${visits.labels[visit]} twice, the second in row ${table.sourceRows[i]}; each visit needs one row.`,
      );
    }
    rows[person][visit] = status;
  });
  const people = rows.filter((row): row is number[] => visits.labels.every((_, j) => (row[j] ?? NaN) >= 0));
  return checkedPilot("exposure", {
    kind: "pilot",
    people,
    visits: visits.labels,
    leftOut: rows.length - people.length,
  });
}
