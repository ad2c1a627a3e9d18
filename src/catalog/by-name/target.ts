import { badInput } from "../../core/errors";
import { type Cell, quoted, wordKey } from "../../tables/cells";
import { didYouMean } from "../../tables/spelling";
import { CALCULATIONS } from "../entries";
import type { CatalogEntry } from "../function-spec";
import { type Input, singleCell } from "../input";

export const target: Input<CatalogEntry> = {
  name: "function",
  label: "Function",
  help: 'The name of a sigmatilde function, in quotes, such as "LONGN".',
  form: "value",
  allowed: "the name of any function but the STUDY ones",
  parse(cells) {
    const cell = singleCell("function", cells, "one name");
    const entry = CALCULATIONS.find(({ name }) => wordKey(name) === wordKey(cell));
    if (entry) return entry;
    throw badInput(
      "function",
      `is ${quoted(cell)}; it must name a function such as "LONGN".${didYouMean(
        String(cell),
        CALCULATIONS.map(({ name }) => name),
      )}`,
    );
  },
};

/** `role` is the input that names it, for the message. */
export function inputNamed({ name: functionName, inputs }: CatalogEntry, role: string, name: Cell): Input {
  const input = inputs.get(wordKey(name));
  if (input) return input;
  const hint = didYouMean(
    String(name),
    [...inputs.values()].map((own) => own.name),
  );
  throw badInput(role, `is ${quoted(name)}, which is not an input of ${functionName}.${hint}`);
}
