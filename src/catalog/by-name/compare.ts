import { badInput, isExplained } from "../../core/errors";
import { type Job, type Steps, attempt } from "../../core/steps";
import { significant } from "../../core/words";
import { type Cells, isBlank, quoted, wordKey } from "../../tables/cells";
import { completePlan } from "../answers/complete";
import { SUMMARY_LABELS, headlines } from "../answers/headline";
import { type Names, type Planning, SUMMARY_ROWS } from "../answers/plan";
import type { CatalogEntry } from "../function-spec";
import type { NamedInputs } from "../named-inputs";
import {
  type CellError,
  type ResultCell,
  type Table,
  block,
  fromCellError,
  isCellError,
  lookUp,
  table,
  toCellError,
} from "../results";
import { target } from "./target";

const MOST_SCENARIOS = 100;

export function* summaryBlock(entry: CatalogEntry, named: NamedInputs): Steps<Table> {
  const { summary } = yield* completePlan(entry, named);
  return block(
    Object.fromEntries(SUMMARY_ROWS.map((row) => [row, summary[row] === Infinity ? undefined : summary[row]])),
  );
}

export function* summarySentences(entry: CatalogEntry, named: NamedInputs, names: Names): Steps<Table> {
  const plan = yield* completePlan(entry, named);
  return headlines(plan, (entry.family.planning as Planning).prose, names).map((line) => [line]);
}

/** For reading: each row starts with its name in plain words, and has four digits or a whole number. */
export function labelled(rows: Table, keepsNames: boolean): Table {
  const rounded = (cell: ResultCell): ResultCell =>
    typeof cell !== "number" ? cell : Math.abs(cell) >= 1000 ? Math.round(cell) : significant(cell, 4);
  return rows.map(([name, ...cells]) => [
    SUMMARY_LABELS[name as keyof typeof SUMMARY_LABELS] ?? "",
    ...(keepsNames ? [name] : []),
    ...cells.map(rounded),
  ]);
}

/** A blank cell keeps the common value. A row named function asks another question. */
export function compareScenarios(
  entry: CatalogEntry,
  common: NamedInputs,
  [header, ...cells]: Cells,
): Job<Table, Table | CellError> {
  const rows = cells.filter((row) => !row.every(isBlank));
  const columns = header.flatMap((name, c) =>
    c > 0 && !(isBlank(name) && rows.every((row) => isBlank(row[c]))) ? [c] : [],
  );
  if (rows.length === 0 || columns.length === 0 || columns.length > MOST_SCENARIOS)
    throw badInput(
      "scenarios",
      `needs a header with the names of 1 to ${MOST_SCENARIOS} scenarios after its first cell, then a row for each input that differs.`,
    );
  if (entry.inputs.has(wordKey(header[0])))
    throw badInput(
      "scenarios",
      `starts with the input ${quoted(header[0])}; its first row must be a header of the scenarios' names.`,
    );
  const keys = rows.map(([name]) => wordKey(name));
  rows.forEach(([name], j) => {
    if (keys.indexOf(keys[j]) < j) throw badInput("scenarios", `has two rows for ${quoted(name)}.`);
    if (keys[j] !== target.name && !entry.inputs.has(keys[j]) && !keys.includes(target.name))
      throw badInput("scenarios", `has a row for ${quoted(name)}, which is not an input of ${entry.name}.`);
  });

  function summaryOf(column: number): Steps<Table> {
    const named = new Map(common);
    rows.forEach(
      (row, j) => isBlank(row[column]) || named.set(keys[j], { name: String(row[0]), cells: [[row[column]]] }),
    );
    const own = named.get(target.name);
    named.delete(target.name);
    return summaryBlock(own ? target.parse(own.cells) : entry, named);
  }
  return {
    parts: columns.length,
    *runPart(index: number): Steps<Table | CellError> {
      const summary = yield* attempt(() => summaryOf(columns[index]));
      return isExplained(summary) ? toCellError(summary) : summary;
    },
    combine(summaries) {
      const labels = SUMMARY_ROWS.filter((row) =>
        summaries.some((own) => !isCellError(own) && lookUp(own, row) !== undefined),
      );
      if (labels.length === 0) throw fromCellError(summaries[0] as CellError);
      const names = columns.map((c) => (isBlank(header[c]) ? `scenario ${c}` : String(header[c]).trim()));
      return table(
        ["result", ...names],
        labels.map((row) => [row, ...summaries.map((own) => (isCellError(own) ? own : lookUp(own, row)))]),
      );
    },
  };
}
