// Values that can be fitted, but that are more often a slip or a misunderstanding than meant.
import type { Factor } from "../core/data-rows";
import { type Remark, noteOn } from "../core/remarks";
import type { Steps } from "../core/steps";
import { type Cell, quoted } from "./cells";
import { type Column, nameOf } from "./columns";
import { factorOf, valueKey } from "./labels";
import { namesCategory, namesSite } from "./names";
import { readNumber } from "./number-text";
import { shown } from "../core/words";

/** More far values than this are a feature of the outcome. */
const MOST_STRAYS = 3;

/** The rows of the few highest values, if a gap wider than the range of all the others lies below them. */
function highStrays(values: Float64Array, sign: number): number[] {
  const top: number[] = [];
  const at = (row: number): number => sign * values[row];
  let [low, total] = [Infinity, 0];
  for (let row = 0; row < values.length; row++) {
    low = Math.min(low, at(row));
    total += at(row);
    if (top.length > MOST_STRAYS && at(row) <= at(top[MOST_STRAYS])) continue;
    top.push(row);
    top.sort((a, b) => at(b) - at(a)).splice(MOST_STRAYS + 1);
  }
  for (let count = Math.min(MOST_STRAYS, Math.floor(values.length / 10)); count > 0; count--) {
    const range = at(top[count]) - low;
    const others = top.slice(0, count).reduce((rest, row) => rest - at(row), total) / (values.length - count);
    // Costs and counts have a long tail of their own.
    const isSkewed = others - low < range / 3;
    if (range > 0 && at(top[count - 1]) - at(top[count]) > (isSkewed ? 3 : 1) * range) return top.slice(0, count);
  }
  return [];
}

/** `fitted` are the outcomes on the scale of the fit, and `given` as the table has them. */
export function strayOutcomeNotes(fitted: Float64Array, given: Float64Array, where: (row: number) => string): Remark[] {
  const strays = [...highStrays(fitted, 1), ...highStrays(fitted, -1)].sort((a, b) => a - b);
  if (strays.length === 0) return [];
  const places = strays.map((row) => `${shown(given[row], 10)}${where(row)}`).join(" and ");
  return [
    noteOn(
      "outcome",
      `outcome is ${places}, far from all its other values; check for a slip, such as a misplaced decimal point.`,
    ),
  ];
}

export function loneArmNotes(arms: Factor, people: Factor): Remark[] {
  const members = arms.labels.map(() => new Set<number>());
  arms.codes.forEach((arm, row) => members[arm].size < 2 && members[arm].add(people.codes[row]));
  const lone = members.findIndex(({ size }) => size === 1);
  if (lone < 0) return [];
  const problem = `The arm ${quoted(arms.labels[lone])} has one person, ${quoted(people.labels[[...members[lone]][0]])}; check that its label is not mistyped.`;
  return [noteOn("treatment", problem)];
}

/** With more numbers than this, a column is not a list of categories that a fit could take. */
const MOST_CATEGORIES = 50;

/** Whether a covariate may be numbered categories. With two, a number and a category are the same model. */
export function mayBeCategory(heading: Cell, cells: Cell[]): boolean {
  if (!namesCategory(heading)) return false;
  const levels = new Set(cells);
  return (
    levels.size > 2 && levels.size <= MOST_CATEGORIES && [...levels].every((cell) => Number.isInteger(readNumber(cell)))
  );
}

/** Doubts about a covariate. `units` are the people or clusters, which the input `unit` identifies. */
export function* covariateNotes(column: Column, units: Factor, unit: string): Steps<Remark[]> {
  const notes: Remark[] = [];
  if (column.role === "covariate" && mayBeCategory(column.heading, column.cells)) {
    const problem = `${nameOf(column)} was fitted as a straight line in its numbers.`;
    notes.push(noteOn("factors", problem, "If they are only labels, give it as factors."));
  }
  if (!namesSite(column.heading)) return notes;
  const { codes } = yield* factorOf(column.cells, valueKey);
  const siteOf = new Int32Array(units.labels.length).fill(-1);
  codes.forEach((site, row) => (siteOf[units.codes[row]] = site));
  const row = codes.findIndex((site, own) => site !== siteOf[units.codes[own]]);
  if (row < 0) return notes;
  const problem = `${unit} ${quoted(units.labels[units.codes[row]])} has rows in more than one ${quoted(column.heading)}. Do identifiers start again in each?`;
  return [...notes, noteOn(unit, problem, `If so, give both columns as ${unit}.`)];
}
