import { CATALOG } from "../src/catalog";
import type { CatalogEntry } from "../src/catalog/function-spec";
import type { Input } from "../src/catalog/input";

const RESULT_TYPES = { number: "number", table: "Table", text: "string", any: "number | Table" };

function inputType({ form, choices = [], allowed }: Input): string {
  if (form === "choice")
    return [
      ...choices.map(({ value }) => JSON.stringify(value)),
      ...(allowed.includes("number") ? ["number"] : []),
    ].join(" | ");
  return {
    value: allowed.includes("number") ? "number" : "Cell",
    list: "Cell | readonly Cell[]",
    matrix: "Range",
    data: "Range",
  }[form];
}

function inputsType({ name, description, inputs, forwards }: CatalogEntry): string {
  const members = [...inputs.values()].map(
    (input) => `    /** ${input.label}. ${input.help} */\n    ${input.name}?: ${inputType(input)};\n`,
  );
  return `  /** ${description} */\n  ${name}: {\n${members.join("")}${forwards ? "    [input: string]: Range | undefined;\n" : ""}  };\n`;
}

/** lib/index.d.ts. It comes from the catalog, so each function's inputs are typed and documented by name. */
export function apiTypes(): string {
  return `export type Cell = number | string | boolean | null;
/** One cell, a list, or rows. */
export type Range = Cell | readonly Cell[] | readonly (readonly Cell[])[];
/** An impossible combination in a sensitivity table. */
export interface CellError {
  error: "#VALUE!" | "#N/A";
  message: string;
}
export type Table = (number | string | CellError)[][];

export interface Inputs {
${CATALOG.map(inputsType).join("")}}

export interface Results {
${CATALOG.map(({ name, returns }) => `  ${name}: ${RESULT_TYPES[returns ?? "number"]};\n`).join("")}}

/** Calculates a worksheet function on this thread, with its inputs given by name. */
export function calculate<Name extends keyof Inputs>(name: Name, inputs: Inputs[Name]): Results[Name];
export const functionNames: readonly (keyof Inputs)[];
/** An input that cannot be used: #VALUE! in a sheet. */
export class InputError extends Error {}
/** Valid inputs for which no design reaches the target, or no fit is found: #N/A in a sheet. */
export class NoSolutionError extends Error {}
`;
}
