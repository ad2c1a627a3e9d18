// Which rows of a table are meant: those that `where` and `equals` choose.
import { badInput } from "../core/errors";
import { remembered } from "../core/numerics/arrays";
import { filterEach } from "../core/progress";
import { type Remark, noteOn } from "../core/remarks";
import type { Steps } from "../core/steps";
import { type Cell, quoted } from "./cells";
import type { Column } from "./columns";
import { fillMerged } from "./gaps";
import { labelKey, someLabels, valueKey } from "./labels";
import { isMissingWord } from "./missing";
import { splitList } from "./number-text";
import { grouped, listed } from "../core/words";

/** One value is taken whole, since a label may have commas in it. */
function valuesFor(filters: Column[], equals: Cell[] | undefined): Cell[] {
  if (!equals) throw badInput("where", "needs equals, the value that the rows to be used have in each of its columns.");
  const values = filters.length > 1 && equals.length === 1 ? splitList(String(equals[0])) : equals;
  if (values.length === filters.length) return values;
  throw badInput(
    "equals",
    `needs one value for each column of where, which is ${filters.length}; it has ${values.length}.`,
  );
}

function* matching({ cells, heading }: Column, rows: number[], value: Cell): Steps<number[]> {
  const emptyKey = (cell: Cell): string => (isMissingWord(cell) ? "" : valueKey(cell));
  // As typed first, so that 1.1 is not 1.10 where both occur.
  for (const keyOf of [labelKey, emptyKey]) {
    const [wanted, known] = [keyOf(value), new Map<Cell, boolean>()];
    const found = yield* filterEach(rows, (row) => remembered(known, cells[row], () => keyOf(cells[row]) === wanted));
    if (found.length > 0) return found;
  }
  const present = someLabels([...new Set(rows.map((row) => cells[row]))]);
  throw badInput(
    "equals",
    `is ${quoted(value)}, which does not occur in ${heading === null ? "where" : quoted(heading)}. It has ${present}.`,
  );
}

export function* chosenRows(filters: Column[], rows: number[], equals: Cell[] | undefined): Steps<number[]> {
  if (filters.length === 0) {
    if (equals) throw badInput("equals", "needs where, the column that must have that value.");
    return rows;
  }
  const values = valuesFor(filters, equals);
  if (rows.length === 0) return rows;
  let chosen = rows;
  for (const [j, column] of filters.entries()) {
    fillMerged(column, rows, []);
    const own = new Set(yield* matching(column, rows, values[j]));
    chosen = yield* filterEach(chosen, (row) => own.has(row));
  }
  if (chosen.length > 0) return chosen;
  throw badInput("equals", `is ${listed(values.map(quoted), "and")}, but no row has all of them in where.`);
}

/** What a file shows of rows that may not be meant, and that its columns alone do not show. */
export function unchosenNotes(columns: Column[], rows: number[]): Remark[] {
  const { hidden = [], parameter } = columns[0].source ?? {};
  const unseen = new Set(hidden);
  const count = unseen.size > 0 ? rows.filter((row) => unseen.has(row)).length : 0;
  const remedy = "Choose the rows that you mean with where and equals.";
  const notes: Remark[] = [];
  if (count > 0) {
    const problem = `The workbook has ${grouped(count)} of these rows hidden, as a filter does; they were fitted with the rest.`;
    notes.push(noteOn("where", problem, remedy));
  }
  if (parameter && !columns.some(({ role, heading }) => role === "filter" || heading === parameter))
    notes.push(
      noteOn(
        "where",
        `The file's column ${quoted(parameter)} names several measurements, which were fitted as one.`,
        remedy,
      ),
    );
  return notes;
}
