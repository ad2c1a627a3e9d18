// calc --xlsx: the call as a workbook whose formulas are live under the add-in, and whose values show without it.
import { existsSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { CATALOG, type Call, entryNamed } from "../catalog";
import { fromWorksheet } from "../catalog/named-inputs";
import { type Result, toCellError } from "../catalog/results";
import { InputError, isExplained } from "../core/errors";
import { significant } from "../core/words";
import { identityIn } from "../files/xlsx/add-in-reference";
import { type Calculate, patchesFile } from "../files/xlsx/from-patches";
import { type Area, parseReference } from "../hosts/area";
import { type FunctionCall, callIn } from "../hosts/formula-syntax";
import { callSheets } from "../wizard/blocks/call-sheets";
import { parseLiteral, withoutBlankGuard } from "../wizard/blocks/formula";
import { runCall } from "./run-call";

interface FileSettings {
  prefix: string;
  valuesOnly: boolean;
  /** That of the add-in which the file is to load, if it is to load one. */
  manifest?: string;
}

/** Before the calculation, which may be long. */
export function checkNewFile(path: string): void {
  if (!/\.xlsx$/i.test(path))
    throw new InputError(`--xlsx needs the name of a new file that ends in .xlsx, such as plan.xlsx; it is "${path}".`);
  if (existsSync(path)) throw new InputError(`${path} exists. Choose a new name, so that nothing is overwritten.`);
  if (!existsSync(dirname(path))) throw new InputError(`There is no folder ${dirname(path)} to write ${path} in.`);
}

/** The values in the file are those of its own formulas, on its own cells. */
function calculator(results: Result[]): Calculate {
  return async (formula, at, read) => {
    const written = callIn(formula) as FunctionCall;
    const entry = entryNamed(written.name);
    const args = written.args.map(
      (argument) => parseLiteral(argument) ?? read(parseReference(withoutBlankGuard(argument), at.sheet) as Area),
    );
    try {
      const result = await runCall({
        name: entry.name,
        inputs: fromWorksheet(entry, args, args.slice(entry.leading.length)),
      });
      results.push(result);
      return result;
    } catch (error) {
      if (isExplained(error)) return toCellError(error);
      throw error;
    }
  };
}

export async function writePlanFile(
  path: string,
  call: Call,
  result: Result,
  { prefix, valuesOnly, manifest }: FileSettings,
): Promise<void> {
  const describe = (name: string): Promise<string> => {
    const inputs = new Map(call.inputs).set("function", { name: "function", cells: [[name]] });
    inputs.delete("layout");
    return runCall({ name: "STUDYTEXT", inputs }) as Promise<string>;
  };
  const results: Result[] = [];
  const patches = await callSheets(call, result, describe);
  const { bytes, notes } = await patchesFile(patches, calculator(results), {
    addInNames: CATALOG.map(({ name }) => name),
    prefix,
    valuesOnly,
    addIn: identityIn(manifest ?? ""),
  });
  const digits = (own: Result): string =>
    JSON.stringify(own, (_, value: unknown) => (typeof value === "number" ? significant(value, 9) : value));
  // A file may settle how its numbers are written in a way that cells cannot.
  if (!entryNamed(call.name).forwards && !results.some((own) => digits(own) === digits(result)))
    throw new InputError(
      `In a sheet these inputs would give another result, so ${path} was not written. Give decimal, date_order or missing, as the data need.`,
    );
  writeFileSync(path, bytes, { flag: "wx" });
  for (const note of notes) console.error(note);
}
