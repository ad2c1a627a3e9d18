import { InputError } from "../../core/errors";
import { mapJob } from "../../core/steps";
import { Arguments } from "../arguments";
import { type Cell, quoted, wordKey } from "../../tables/cells";
import { CALCULATIONS } from "../entries";
import type { CatalogEntry, Family, Work } from "../function-spec";
import { type About, type Input, choiceInput, labelInput, listItems, shownDefault, singleCell } from "../input";
import { type Table, table } from "../results";
import { didYouMean } from "../../tables/spelling";
import { type AxisSpec, asRatios, sensitivityGrid } from "./grid";
import { protocolText } from "./text";

const target: Input<CatalogEntry> = {
  name: "function",
  label: "Function",
  help: 'The name of a sigmatilde function, in quotes, such as "LONGN".',
  form: "value",
  allowed: "the name of any function but the STUDY ones",
  parse(cells) {
    const cell = singleCell("function", cells, "one name");
    const entry = CALCULATIONS.find(({ name }) => wordKey(name) === wordKey(cell));
    if (entry) return entry;
    throw new InputError(
      `function is ${quoted(cell)}; it must name a function such as "LONGN".${didYouMean(
        String(cell),
        CALCULATIONS.map(({ name }) => name),
      )}`,
    );
  },
};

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
  help: 'Where the function returns several values, the one to tabulate: a row such as "cost", or a row and column such as "CR3 coverage".',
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
        const grid = sensitivityGrid(args.get(target), args.others, axes, args.optional(resultLabel)?.toString());
        const reference = args.optional(ratioTo);
        if (axes.length === 1 && reference?.endsWith("column"))
          throw new InputError(
            `ratio_to is ${reference}, but a one-way table has one column. Use first_row or last_row.`,
          );
        return reference ? mapJob(grid, (values) => asRatios(values, reference)) : grid;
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
        "A paragraph for a protocol or grant: a sigmatilde function's result, every assumption, the method and its citation.",
      returns: "text",
      leading: [target],
      options: [],
      forwards: true,
      run: (args) => protocolText(...forwarded(args)),
    },
  ],
};
