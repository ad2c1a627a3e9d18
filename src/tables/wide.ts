import { InputError, badInput } from "../core/errors";
import { tabulate } from "../core/numerics/arrays";
import { mapEach } from "../core/progress";
import { type Remark, noteOn } from "../core/remarks";
import { type Steps, complete } from "../core/steps";
import { type Cell, isBlank, quoted } from "./cells";
import { type Column, type Reading, checkRowLimit, isCovariate } from "./columns";
import { ranks } from "./labels";
import { headingWords, stemOf } from "./names";
import { timeline } from "./time/timeline";
import { listed } from "../core/words";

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

/** Covariates that are one measurement at each visit would each be fitted at every visit. */
export function visitCovariateNotes(columns: Column[], visits: number): Remark[] {
  const headings = columns.flatMap(({ role, heading }) => (role === "covariate" && !isBlank(heading) ? [heading] : []));
  const stems = headings.map((heading) => stemOf(headingWords(heading)));
  const alike = stems
    .map((stem) => headings.filter((_, c) => stems[c] === stem))
    .find(({ length }) => length === visits);
  if (!alike) return [];
  const problem = `${listed(alike.slice(0, 4).map(quoted), "and")} look like one covariate with a column for each visit, but each was used at every visit.`;
  return [noteOn("covariates", problem, "If each belongs to its own visit, give them as visit_covariates.")];
}

function headedOrder(range: Column[]): string | undefined {
  const { positions } = complete(timeline(range.map(({ heading }) => String(heading ?? ""))));
  return positions && new Set(positions).size === range.length ? ranks(positions).join() : undefined;
}

/** The columns are paired with the outcome's by their place, so their headings must not say otherwise. */
function checkSameOrder(range: Column[], outcome: Column[]): void {
  const [own, wanted] = [headedOrder(range), headedOrder(outcome)];
  if (own && wanted && own !== wanted)
    throw badInput(range[0].input, `has its visits in another order than ${outcome[0].input}. Give both in one order.`);
}

/** "base" for the columns base1 and base2. */
function sharedHeading(range: Column[]): string {
  const words = range.map(({ heading }) => headingWords(heading).split(" "));
  return words[0].filter((word) => words.every((own) => own.includes(word))).join(" ") || "by visit";
}

/** One row for each person and visit. A range as wide as the outcome varies by visit; any other belongs to the person. */
export function* stacked(columns: Column[], rows: number[], visits: number): Steps<Column[]> {
  checkRowLimit(`${columns[0].input}, with a row for each visit,`, rows.length * visits);
  const pile = (cellAt: (row: number, visit: number) => Cell): Cell[] =>
    tabulate(rows.length * visits, (i) => cellAt(rows[Math.floor(i / visits)], i % visits));
  const stack = (column: Column): Column | Column[] => {
    const range = columns.filter(({ input }) => input === column.input);
    const isByVisit = column.role === "visit-covariate";
    if (!isByVisit && (range.length === 1 || isCovariate(column) || column.role === "identifier"))
      return { ...column, cells: pile((row) => column.cells[row]) };
    if (range.length !== visits) {
      throw badInput(
        column.input,
        `has ${range.length} columns but ${columns[0].input} has ${visits}; it must have ${isByVisit ? "" : "one, or "}one for each visit.`,
      );
    }
    if (column.index > 0) return [];
    if (isByVisit) checkSameOrder(range, columns.slice(0, visits));
    const heading = isByVisit ? sharedHeading(range) : column.heading;
    return { ...column, heading, cells: pile((row, visit) => range[visit].cells[row]) };
  };
  return (yield* mapEach(columns, stack, rows.length)).flat();
}
