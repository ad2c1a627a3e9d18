import { InputError, badInput } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import { mapEach } from "../core/progress";
import { type Steps, complete } from "../core/steps";
import { type Cell, isBlank, quoted } from "./cells";
import { type Column, type Reading, checkRowLimit } from "./columns";
import { timeline } from "./time/timeline";

/** The times of the outcome's columns, from the option `times` or else the headers. Without `measured`, an order will do. */
export function columnTimes(wide: Column[], reading: Reading, measured: boolean): number[] {
  const { times } = reading;
  const { input } = wide[0];
  if (times) {
    if (times.length === wide.length && new Set(times).size === times.length) return times;
    throw badInput(
      "times",
      `has ${new Set(times).size} different values but ${input} has ${wide.length} columns; it needs one for each. Leave identifiers out of ${input}.`,
    );
  }
  const inOrder = wide.map(({ index }) => index + 1);
  if (wide.some(({ heading }) => isBlank(heading))) {
    if (!measured) return inOrder;
    throw badInput(
      input,
      `has a column for each visit, but no header that is clearly their times. Give the option times, such as 0; 3; 6.`,
    );
  }
  const headings = wide.map(({ heading }) => String(heading).trim());
  const line = complete(timeline(headings, reading));
  const problem = line.problem && (measured || reading.visits) ? line.problem : undefined;
  if (problem) {
    throw new InputError(
      `The headers of ${input} do not give its times: ${quoted(headings[problem.at])} ${problem.cause}. Give the option times, such as 0; 3; 6, or visits.`,
      { input },
    );
  }
  const positions = line.positions ?? inOrder;
  const twice = positions.findIndex((position, j) => positions.indexOf(position) < j);
  if (twice < 0) return positions;
  throw badInput(
    input,
    `has two columns for one time, ${quoted(headings[positions.indexOf(positions[twice])])} and ${quoted(headings[twice])}. Choose one column a visit, or give the option times.`,
  );
}

/** One row for each person and visit. A range as wide as the outcome varies by visit; any other belongs to the person. */
export function* stacked(columns: Column[], rows: number[], visits: number): Steps<Column[]> {
  checkRowLimit(`${columns[0].input}, with a row for each visit,`, rows.length * visits);
  const pile = (cellAt: (row: number, visit: number) => Cell): Cell[] =>
    tabulate(rows.length * visits, (i) => cellAt(rows[Math.floor(i / visits)], i % visits));
  const stack = (column: Column): Column | Column[] => {
    const range = columns.filter(({ input }) => input === column.input);
    if (range.length === 1 || column.role === "covariate" || column.role === "identifier")
      return { ...column, cells: pile((row) => column.cells[row]) };
    if (range.length !== visits) {
      throw badInput(
        column.input,
        `has ${range.length} columns but ${columns[0].input} has ${visits}; it must have one, or one for each visit.`,
      );
    }
    return column.index === 0 ? { ...column, cells: pile((row, visit) => range[visit].cells[row]) } : [];
  };
  return (yield* mapEach(columns, stack, rows.length)).flat();
}
