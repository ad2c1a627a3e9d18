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
    value: allowed.includes("number") ? "number" : "Value",
    list: "Data",
    matrix: "Data",
    data: "Data",
  }[form];
}

function inputsType({ name, description, inputs, leading, forwards }: CatalogEntry): string {
  const members = [...inputs.values()].map((input) => {
    const notGiven = leading.includes(input) ? '"" | undefined' : "undefined";
    return `    /** ${input.label}. ${input.help} */\n    ${input.name}?: ${inputType(input)} | ${notGiven};\n`;
  });
  return `  /** ${description} */\n  ${name}: {\n${members.join("")}${forwards ? "    [input: string]: Data | undefined;\n" : ""}  };\n`;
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
/** One value of an input. A Date is read as a sheet's date. */
export type Value = Cell | Date;
export type List =
  | readonly (Value | CellError | undefined)[]
  | Float64Array | Float32Array | Int32Array | Int16Array | Int8Array
  | Uint32Array | Uint16Array | Uint8Array | Uint8ClampedArray;
/** One value, a list, or rows, such as another function's result. */
export type Data = Value | List | readonly List[];

export interface Inputs {
${CATALOG.map(inputsType).join("")}}

export interface Results {
${CATALOG.map(({ name, returns }) => `  ${name}: ${RESULT_TYPES[returns ?? "number"]};\n`).join("")}}

/** Calculates a worksheet function on this thread, with its inputs given by name. */
export function calculate<Name extends keyof Inputs>(name: Name, inputs: Inputs[Name]): Results[Name];
export interface AsyncOptions {
  /** An AbortSignal. When it aborts, the promise is rejected with its reason. */
  signal?: { throwIfAborted(): void } | undefined;
  /** Told the share of the work that is done, from 0 to 1. */
  onProgress?: ((share: number) => void) | undefined;
}
/** The same result, calculated in short slices between which the program can do other work. */
export function calculateAsync<Name extends keyof Inputs>(
  name: Name,
  inputs: Inputs[Name],
  options?: AsyncOptions,
): Promise<Results[Name]>;
export const functionNames: readonly (keyof Inputs)[];
/** An input that cannot be used: #VALUE! in a sheet. */
export class InputError extends Error {
  /** The name of the input at fault, where there is one. */
  readonly input?: string | undefined;
}
/** Valid inputs for which no design reaches the target, or no fit is found: #N/A in a sheet. */
export class NoSolutionError extends Error {
  /** The name of the input at fault, where there is one. */
  readonly input?: string | undefined;
}
`;
}
