import { type ExplainedError, badInput, isExplained } from "../../core/errors";
import { LIMITS } from "../../core/limits";
import { tabulate } from "../../core/numerics/arrays";
import { portion } from "../../core/progress";
import { type Steps, atOnce, attempt, complete, partition } from "../../core/steps";
import { type Cell, quoted, wordKey } from "../../tables/cells";
import { readNumber } from "../../tables/number-text";
import { Arguments, type Bound, tryToBind } from "../arguments";
import type { CatalogEntry } from "../function-spec";
import type { Input } from "../input";
import { type NamedInputs, withValue } from "../named-inputs";
import { type ResultCell, type Table, fromCellError, isCellError, toCellError } from "../results";
import { type Rounds, type StagedJob, resultSteps } from "../run";
import { headlineOf, pickedCell } from "./cell-address";
import { inputNamed } from "./target";
import { grouped } from "../../core/words";

export interface AxisSpec {
  /** The input of STUDYGRID that names it, for messages. */
  role: string;
  name: Cell;
  values: Cell[];
}

type Reference = `${"first" | "last"}_${"row" | "column"}`;

interface Axis {
  input: Input;
  headings: ResultCell[];
  values: (Bound | ExplainedError)[];
}

function axisOf(target: CatalogEntry, { role, name, values }: AxisSpec): Axis {
  const input = inputNamed(target, role, name);
  const heading = (cell: Cell): ResultCell =>
    readNumber(cell) ?? (typeof cell === "boolean" ? quoted(cell) : String(cell ?? "").trim());
  return { input, headings: values.map(heading), values: values.map((cell) => tryToBind(input, [[cell]])) };
}

/** As the first cell has it. Inputs that are at fault are reported by the cells. */
function headlineAt(target: CatalogEntry, base: Arguments, axes: Axis[]): string | undefined {
  const first = axes.flatMap(({ input, values: [value] }): [Input, Bound][] =>
    isExplained(value) ? [] : [[input, value]],
  );
  try {
    return headlineOf(target, base.with(first));
  } catch (error) {
    if (isExplained(error)) return headlineOf(target);
    throw error;
  }
}

/** A sensitivity table. `label` picks the cell to show where the function returns several. */
export function sensitivityGrid(
  target: CatalogEntry,
  inputs: NamedInputs,
  specs: AxisSpec[],
  label: string | undefined,
  reference: Reference | undefined,
): StagedJob {
  const count = specs.reduce((product, { values }) => product * values.length, 1);
  if (count > LIMITS.gridCells)
    throw badInput(
      "row_values",
      `and column_values make ${grouped(count)} grid cells; the limit is ${grouped(LIMITS.gridCells)}.`,
    );
  const axes = specs.map((spec) => axisOf(target, spec));
  const [rows, columns] = axes as [Axis, Axis?];
  if (rows.input === columns?.input)
    throw badInput("row_input", `and column_input are both ${rows.input.name}; they must differ.`);
  const fixed = new Map(inputs);
  for (const { input } of axes) fixed.delete(wordKey(input.name));
  const base = Arguments.of(target, fixed);
  const width = columns?.values.length ?? 1;
  const wanted = label ?? headlineAt(target, base, axes);

  const placeOf = (index: number, axis: number): number => (axis === 0 ? Math.floor(index / width) : index % width);

  function* cellAt(index: number): Steps<ResultCell> {
    const replacements = axes.map(({ input, values }, axis): [Input, Bound] => {
      const value = values[placeOf(index, axis)];
      if (isExplained(value)) throw value;
      return [input, value];
    });
    return pickedCell(target, yield* resultSteps(target, base.with(replacements)), wanted);
  }

  function* rounds(): Rounds<Table> {
    const cells: ResultCell[] = [];
    for (let index = 0; index < count; index++) {
      const own = axes.reduce(
        (named, { input }, axis) => withValue(named, input.name, specs[axis].values[placeOf(index, axis)]),
        fixed,
      );
      const result = yield { entry: target, inputs: own };
      const cell = isExplained(result) ? result : complete(attempt(() => atOnce(pickedCell(target, result, wanted))));
      cells.push(isExplained(cell) ? toCellError(cell) : cell);
    }
    return tableOf(cells);
  }

  function tableOf(cells: ResultCell[]): Table {
    const [first] = cells;
    // One fault in every cell is a fault of the whole call, such as a missing input.
    if (
      isCellError(first) &&
      first.error === "#VALUE!" &&
      count > 1 &&
      cells.every((cell) => isCellError(cell) && cell.message === first.message)
    )
      throw fromCellError(first);
    const header = columns
      ? [`${rows.input.name} \\ ${columns.input.name}`, ...columns.headings]
      : [rows.input.name, wanted ?? target.name];
    const table = [
      header,
      ...tabulate(rows.values.length, (row) => [rows.headings[row], ...cells.slice(row * width, (row + 1) * width)]),
    ];
    return reference ? asRatios(table, reference) : table;
  }

  return {
    ...partition(count, function* (from, to) {
      const cells: ResultCell[] = [];
      const shareAt = (index: number): number => (index - from) / (to - from);
      for (let index = from; index < to; index++) {
        const cell = yield* portion(
          attempt(() => cellAt(index)),
          shareAt(index),
          shareAt(index + 1),
        );
        cells.push(isExplained(cell) ? toCellError(cell) : cell);
        yield shareAt(index + 1);
      }
      return cells;
    }),
    combine: (parts) => tableOf(parts.flat() as ResultCell[]),
    ...(target.simulates && { rounds, calls: count }),
  };
}

/** The same table, each result divided by its counterpart in the `reference` row or column. */
function asRatios([header, ...rows]: Table, reference: Reference): Table {
  const first = reference.startsWith("first");
  const ratio = (cell: ResultCell, row: number, column: number): ResultCell => {
    const divisor = reference.endsWith("row")
      ? rows[first ? 0 : rows.length - 1][column]
      : rows[row][first ? 1 : header.length - 1];
    if (typeof cell !== "number") return cell;
    return typeof divisor === "number" && divisor !== 0
      ? cell / divisor
      : { error: "#N/A", message: `The result that ratio_to points to is ${divisor === 0 ? "0" : "not a number"}.` };
  };
  return [
    header,
    ...rows.map((cells, row) => cells.map((cell, column) => (column === 0 ? cell : ratio(cell, row, column)))),
  ];
}
