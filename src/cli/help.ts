import { CATALOG, entryNamed } from "../catalog";
import { type Input, shownDefault } from "../catalog/input";

function wrapped(text: string, indent: number): string {
  return text.replace(new RegExp(`(.{1,${96 - indent}})(?: |$)`, "g"), `${" ".repeat(indent)}$1\n`).trimEnd();
}

export const USAGE = `Usage:
  sigmatilde [serve] [--port 3000]                serve the playground on this machine
  sigmatilde calc FUNCTION name=value … [--json]  calculate without a spreadsheet
      [--xlsx FILE [--values-only] [--prefix NAME] [--load-add-in]]
                                                  and write its block, answer and paragraph
  sigmatilde calc FUNCTION --help                 list a function's inputs
  sigmatilde export DIR --url https://… [--prefix ST] [--revision 1] [--support https://…]
                                                  write the add-in's static site and manifest

A value is a number, a word, a list ("pe=0.35;0.45"), a matrix ("design={0,1,1;0,0,1}"),
a text or .xlsx file (pilot=@stress.csv), or columns of one (outcome=@trial.csv:score).
Name a sheet as in 'outcome=@book.xlsx:Trial!score'. @- is standard input.

Functions:
${wrapped(CATALOG.map(({ name }) => name).join(" "), 2)}`;

function describe(input: Input): string {
  const usual = input.default === undefined ? "" : ` (default ${shownDefault(input)})`;
  return `  ${input.name}${usual}\n${wrapped(`${input.label}. ${input.help} Takes ${input.allowed}.`, 6)}`;
}

export function functionHelp(given: string): string {
  const { name, description, leading, options, forwards } = entryNamed(given);
  const section = (title: string, inputs: Input[]): string[] =>
    inputs.length > 0 ? [`${title}:\n${inputs.map(describe).join("\n")}`] : [];
  return [
    `Usage: sigmatilde calc ${name} name=value … [--json] [--xlsx FILE]`,
    wrapped(description, 0),
    ...section("Main inputs", leading),
    ...section("Options", options),
    ...(forwards ? ["It also takes the inputs of the function that it names."] : []),
  ].join("\n\n");
}
