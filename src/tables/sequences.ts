// A crossover with a row for each person, whose treatments stand together in one cell, as in RT or Test-Placebo.
import { badInput } from "../core/errors";
import { type Cell, quoted } from "./cells";
import { type Column, type Reading, badColumn } from "./columns";
import { labelKey, plainText, ranks } from "./labels";
import { headingWords } from "./names";
import { columnTimes } from "./wide";

/** From the plainest to the most doubtful, since a treatment's own name may have a hyphen or a space in it. */
const SEPARATORS = [/ (?:then|followed by) /i, /-*>|\u2192/, /[/|;,]/, / - /, "-", "_", " ", ""];

export function treatmentsIn(cell: Cell, periods: number): string[] | undefined {
  const text = plainText(String(cell));
  return SEPARATORS.map((separator) => text.split(separator).map((part) => part.trim())).find(
    (parts) => parts.length === periods && parts.every((part) => /[\p{L}\d]/u.test(part)),
  );
}

/** A column of sequences as a column for each period; any other column as it is. Missing cells are null. */
export function spreadSequences(column: Column, columns: Column[], rows: number[], reading: Reading): Column[] {
  if (column.role !== "treatment" || columns.filter(({ input }) => input === column.input).length > 1) return [column];
  const wide = columns.filter(({ role }) => role === "outcome");
  const given = [...new Set(rows.map((row) => column.cells[row]))].filter((cell) => cell !== null);
  const sequences = new Map<Cell, string[] | undefined>(given.map((cell) => [cell, treatmentsIn(cell, wide.length)]));
  const odd = given.filter((cell) => !sequences.get(cell));
  const isControl = (cell: Cell): boolean =>
    reading.control !== undefined && labelKey(cell) === labelKey(reading.control);
  // A label that control names is a person's one arm, even if it has a letter for each period.
  if (2 * odd.length >= given.length || given.some(isControl)) return [column];
  if (odd.length > 0) {
    const row = rows.find((own) => column.cells[own] === odd[0]) as number;
    throw badColumn(
      column,
      `is ${quoted(odd[0])} in row ${row + 1}, which is no sequence of ${wide.length} treatments.`,
    );
  }
  const treatments = new Set([...sequences.values()].flatMap((own) => (own as string[]).map(labelKey)));
  const named = wide.map(({ heading }) =>
    headingWords(heading)
      .split(" ")
      .find((word) => /\D/.test(word) && treatments.has(word)),
  );
  if (!named.includes(undefined) && new Set(named).size > 1) {
    throw badInput(
      wide[0].input,
      `seems to have a column for each treatment, such as ${quoted(wide[0].heading)}, but beside sequences it needs one for each period.`,
    );
  }
  return ranks(columnTimes(wide, reading, false)).map((period, index) => ({
    ...column,
    index,
    cells: column.cells.map((cell) => sequences.get(cell)?.[period] ?? null),
  }));
}
