import { existsSync } from "node:fs";
import { type Call, callOf, entryNamed } from "../catalog";
import type { CatalogEntry } from "../catalog/function-spec";
import type { Input } from "../catalog/input";
import type { NamedInputs } from "../catalog/named-inputs";
import { InputError, badInput } from "../core/errors";
import { wordKey } from "../tables/cells";
import { matrixIn, splitList } from "../tables/number-text";
import { type FileInput, readFileInputs, splitAddress } from "./file-input";

function toPair(assignment: string): [name: string, text: string] {
  const equals = assignment.indexOf("=");
  if (equals > 0) return [assignment.slice(0, equals), assignment.slice(equals + 1)];
  const advice = assignment.startsWith("@")
    ? ` Say which input it is, as in outcome=${assignment}`
    : splitList(assignment).length > 1
      ? " Put a list in quotes with its name."
      : " Leave no space around =, and put a value that has spaces in quotes.";
  throw new InputError(`"${assignment}" is not of the form name=value.${advice}`);
}

/** A file's name without its @ would be read as one cell of data. */
function checkNotAFile(name: string, text: string, input: Input | undefined): void {
  const [path] = splitAddress(text);
  const isFile =
    /\.(csv|tsv|txt|tab|dat|xlsx?|sav|dta|sas7bdat)$/i.test(path) || (input?.form === "data" && existsSync(path));
  if (isFile && input?.form !== "value")
    throw new InputError(`To read a file, put @ before its name: ${name}=@${text}`, { input: name });
  if (input && "role" in input && !/^\s*\{/.test(text))
    throw badInput(name, `is data, so it needs a file and a column, as in ${name}=@data.csv:${text}`);
}

/** The call that a command line states, with its files read. */
export async function readCall(name: string, assignments: string[]): Promise<Call> {
  const entry = entryNamed(name);
  // The later of two values wins, and the earlier is not read.
  const pairs = new Map(assignments.map(toPair).map((pair) => [wordKey(pair[0]), pair]));
  const called = (): CatalogEntry =>
    entry.forwards && pairs.has("function") ? entryNamed(pairs.get("function")?.[1] ?? "") : entry;
  const inputs: NamedInputs = new Map();
  const files: FileInput[] = [];
  for (const [key, [input, text]] of pairs) {
    const declared = key === "function" ? undefined : (entry.inputs.get(key) ?? called().inputs.get(key));
    if (text.startsWith("@"))
      files.push({
        name: input,
        address: text.slice(1),
        isData: declared?.form === "data",
        keepsHeader: !!declared?.keepsHeader,
      });
    else if (text !== "") checkNotAFile(input, text, declared);
    inputs.set(key, { name: input, cells: matrixIn(input, [[text]]) });
  }
  for (const given of await readFileInputs(files)) inputs.set(wordKey(given.name), given);
  return callOf(name, inputs);
}
