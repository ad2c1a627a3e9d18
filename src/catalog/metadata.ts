import type { FunctionSpec } from "./function-spec";
import { CATALOG } from "./index";

export interface ParameterMetadata {
  name: string;
  description: string;
  type: "any";
  dimensionality: "matrix";
  optional?: true;
  repeating?: true;
}

export interface FunctionMetadata {
  id: string;
  name: string;
  description: string;
  helpUrl: string;
  parameters: ParameterMetadata[];
  result: { type: "any"; dimensionality: "matrix" | "scalar" };
  options: { cancelable: true };
}

export interface Metadata {
  allowCustomDataForDataTypeAny: true;
  functions: FunctionMetadata[];
}

/** Everything is an untyped matrix, so that Excel coerces nothing and our own messages explain a wrong argument. */
const ANY = { type: "any", dimensionality: "matrix" } as const;
const TOOLTIP_LENGTH = 255;

function optionsTooltip(names: string[]): string {
  const lead = 'Pairs of "name", value, or two-column blocks of them';
  for (let count = names.length; count > 0; count--) {
    const text = `${lead}: ${names.slice(0, count).join(", ")}${count < names.length ? " and more (see STUDYINPUTS)" : ""}.`;
    if (text.length <= TOOLTIP_LENGTH) return text;
  }
  return `${lead}, holding the inputs of the function named.`;
}

/** A scalar cannot give #SPILL! in a merged cell or a table, as a matrix of one cell might. */
export function givesOneValue({ returns }: Pick<FunctionSpec, "returns">): boolean {
  return returns === undefined || returns === "text";
}

/** The content of functions.json for an add-in served from `siteUrl`. */
export function functionsMetadata(siteUrl: string): Metadata {
  return {
    // This admits error cells too. With allowErrorForDataTypeAny beside it, Excel 2021 crashes.
    allowCustomDataForDataTypeAny: true,
    functions: CATALOG.map(({ name, description, leading, options, forwards, returns }) => ({
      id: name,
      name,
      description,
      helpUrl: `${siteUrl}/reference.html#${name.toLowerCase()}`,
      parameters: [
        ...leading.map((input): ParameterMetadata => ({ name: input.name, description: input.help, ...ANY })),
        {
          name: "options",
          description: optionsTooltip(forwards ? [] : options.map((input) => input.name)),
          ...ANY,
          optional: true,
          repeating: true,
        },
      ],
      result: givesOneValue({ returns }) ? { type: "any", dimensionality: "scalar" } : ANY,
      options: { cancelable: true },
    })),
  };
}
