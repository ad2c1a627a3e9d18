import { badInput } from "../../core/errors";
import { type Steps, mapJob } from "../../core/steps";
import { type Cell, type Cells, isSingle } from "../../tables/cells";
import { matrixIn } from "../../tables/number-text";
import { cautionsTable } from "../answers/cautions";
import type { Names } from "../answers/plan";
import { Arguments } from "../arguments";
import type { CatalogEntry, Family, Work } from "../function-spec";
import { type About, type Input, choiceInput, labelInput, listItems, numberInput, shownDefault } from "../input";
import { type Table, table } from "../results";
import { compareScenarios, labelled, summaryBlock, summarySentences } from "./compare";
import { type AxisSpec, sensitivityGrid } from "./grid";
import { solveFor } from "./solve";
import { target } from "./target";
import { protocolText } from "./text";

function valuesInput(about: About): Input<Cell[]> {
  return {
    ...about,
    form: "list",
    allowed: "a row, a column or a text list of numbers or words",
    parse: (cells) => listItems(about.name, cells),
  };
}

const rowInput = labelInput({
  name: "row_input",
  label: "Input down the rows",
  help: 'The name of the input that varies down the table, such as "rho".',
});
const rowValues = valuesInput({
  name: "row_values",
  label: "Its values",
  help: "The values of row_input: numbers or words.",
});
const columnInput = labelInput({
  name: "column_input",
  label: "Input across the columns",
  help: 'The name of the input that varies across the table, or "" for a one-way table.',
});
const columnValues = valuesInput({
  name: "column_values",
  label: "Its values",
  help: 'The values of column_input, or "" for a one-way table.',
});
const resultLabel = labelInput({
  name: "result",
  label: "Result to show",
  help: 'Where the function returns several values, the one to use: a row such as "cost", or a row and column such as "CR3 coverage".',
});

export const ratioTo = choiceInput(
  {
    name: "ratio_to",
    label: "Show as ratios",
    help: 'Divides every result by the one in this row or column, to compare designs. For sample sizes, add "round", "none".',
  },
  [
    { value: "first_column", label: "To the first column" },
    { value: "last_column", label: "To the last column" },
    { value: "first_row", label: "To the first row" },
    { value: "last_row", label: "To the last row" },
  ],
);

export const outcomeName = labelInput({
  name: "outcome_name",
  label: "Name of the outcome",
  help: 'The outcome as a sentence would name it, such as "the depression score".',
});
export const outcomeUnit = labelInput({
  name: "outcome_unit",
  label: "Unit of the outcome",
  help: 'The unit of a measurement in a trial with parallel arms, such as "mmHg".',
});
export const timeUnit = labelInput({
  name: "time_unit",
  label: "Unit of time",
  help: 'The unit of the visit times, or the length of a period, such as "month".',
});

function layoutInput<const T extends string>(help: string, ...others: T[]): Input<"plain" | T> {
  return choiceInput<"plain" | T>(
    { name: "layout", label: "Layout", default: "plain", help },
    (["plain", ...others] as const).map((value) => ({ value, label: value })),
  );
}

const summaryLayout = layoutInput(
  "plain is a block; labelled adds a first column in plain words, and rounds for reading; sentences gives the answer in two lines.",
  "labelled",
  "sentences",
);
const cautionsLayout = layoutInput(
  "plain is a table; sentences gives each caution and its advice in one column.",
  "sentences",
);
const scenariosLayout = layoutInput(
  "plain names the rows as STUDYSUMMARY does; labelled uses plain words, and rounds for reading.",
  "labelled",
);

const LONGEST_NAME = 120;

function readNames(args: Arguments): Names {
  const [outcome, unit, measuredIn] = [outcomeName, timeUnit, outcomeUnit].map((input) => {
    const text = args
      .optional(input)
      ?.toString()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim();
    if (text && text.length > LONGEST_NAME)
      throw badInput(input.name, `has ${text.length} characters; the limit is ${LONGEST_NAME}.`);
    return text;
  });
  return { outcome, outcomeUnit: measuredIn, unit: unit?.replace(/(?<=\w{3})s$/, "") };
}

const scenarios: Input<Cells> = {
  name: "scenarios",
  label: "Scenarios",
  help: "A header with each scenario's name after its first cell, then a row for each input that differs: its name, and its value in each. A blank keeps the common value.",
  form: "matrix",
  keepsHeader: true,
  allowed: "a table with a column for each scenario",
  parse: (cells) => (isSingle(cells) ? matrixIn("scenarios", cells) : cells),
};

const solved = labelInput({
  name: "input",
  label: "Input to find",
  help: 'The name of the input to find, such as "icc" or "clusters".',
});
const goal = numberInput({
  name: "target",
  label: "Result to reach",
  help: "The result to reach, such as a power of 0.8.",
});
const low = numberInput({
  name: "low",
  label: "Start of the search",
  help: "One end of the range to search. For a whole number, the answer is the first from here that reaches the target.",
});
const high = numberInput({ name: "high", label: "End of the search", help: "The other end of the range to search." });

function inputsTable({ inputs, leading }: CatalogEntry): Table {
  return table(
    ["name", "default", "meaning", "allowed", "position"],
    [...inputs.values()].map((input) => [
      input.name,
      shownDefault(input),
      `${input.label}. ${input.help}`,
      input.allowed,
      leading.indexOf(input) + 1 || "option",
    ]),
  );
}

function forwarded(args: Arguments): [CatalogEntry, Arguments] {
  const entry = args.get(target);
  return [entry, Arguments.of(entry, args.others)];
}

export const STUDY: Family = {
  title: "Any function, by name",
  method: "",
  functions: [
    {
      name: "STUDYCALC",
      description: "The result of any sigmatilde function, with every input given by name or in blocks.",
      returns: "any",
      leading: [target],
      options: [],
      forwards: true,
      run(args: Arguments): Work {
        const [entry, inputs] = forwarded(args);
        return entry.run(inputs);
      },
    },
    {
      name: "STUDYGRID",
      description:
        "A sensitivity table of any sigmatilde function over one or two inputs, with its headings, in one spill.",
      returns: "table",
      leading: [target, rowInput, rowValues, columnInput, columnValues],
      options: [resultLabel, ratioTo],
      forwards: true,
      run(args: Arguments): Work {
        const axes: AxisSpec[] = [{ role: rowInput.name, name: args.get(rowInput), values: args.get(rowValues) }];
        if (args.has(columnInput) || args.has(columnValues))
          axes.push({ role: columnInput.name, name: args.get(columnInput), values: args.get(columnValues) });
        const reference = args.optional(ratioTo);
        const grid = sensitivityGrid(
          args.get(target),
          args.others,
          axes,
          args.optional(resultLabel)?.toString(),
          reference,
        );
        if (axes.length === 1 && reference?.endsWith("column"))
          throw badInput("ratio_to", `is ${reference}, but a one-way table has one column. Use first_row or last_row.`);
        return grid;
      },
    },
    {
      name: "STUDYINPUTS",
      description: "A table of a sigmatilde function's inputs: name, default, meaning and allowed values.",
      returns: "table",
      leading: [target],
      options: [],
      forwards: true,
      run: (args) => inputsTable(forwarded(args)[0]),
    },
    {
      name: "STUDYTEXT",
      description:
        "A paragraph for a protocol or grant: the design, every assumption, the analysis, the numbers in each arm and in all, and the method's source.",
      returns: "text",
      leading: [target],
      options: [outcomeName, timeUnit, outcomeUnit],
      forwards: true,
      run: (args) => protocolText(args.get(target), args.others, readNames(args)),
    },
    {
      name: "STUDYSUMMARY",
      description:
        "The whole design that a function's answer completes: people and clusters in each arm and in all, the standard error, df, power and design effect.",
      returns: "table",
      leading: [target],
      options: [summaryLayout, timeUnit, outcomeUnit],
      forwards: true,
      *run(args: Arguments): Steps<Table> {
        const [entry, layout] = [args.get(target), args.get(summaryLayout)];
        if (layout === "sentences") return yield* summarySentences(entry, args.others, readNames(args));
        const rows = yield* summaryBlock(entry, args.others);
        return layout === "labelled" ? labelled(rows, true) : rows;
      },
    },
    {
      name: "STUDYCHECK",
      description: "Cautions about a calculation, each with the input that it is about and what to do.",
      returns: "table",
      leading: [target],
      options: [cautionsLayout],
      forwards: true,
      run: (args) => cautionsTable(args.get(target), args.others, args.get(cautionsLayout) === "sentences"),
    },
    {
      name: "STUDYCOMPARE",
      description: "STUDYSUMMARY for each of several scenarios, side by side.",
      returns: "table",
      leading: [target, scenarios],
      options: [scenariosLayout],
      forwards: true,
      run: (args) =>
        mapJob(compareScenarios(args.get(target), args.others, args.get(scenarios)), (rows) =>
          args.get(scenariosLayout) === "labelled" ? labelled(rows, false) : rows,
        ),
    },
    {
      name: "STUDYSOLVE",
      description:
        "The value of any numeric input at which a function's result reaches a target. On a simulation, it finds the size that the planned analysis really needs.",
      leading: [target, solved, goal, low, high],
      options: [resultLabel],
      forwards: true,
      run: (args) =>
        solveFor({
          entry: args.get(target),
          named: args.others,
          input: args.get(solved),
          target: args.get(goal),
          low: args.get(low),
          high: args.get(high),
          label: args.optional(resultLabel)?.toString(),
        }),
    },
  ],
};
