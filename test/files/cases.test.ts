import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose, lookUp } from "../support/calls";
import { command, numbersOf } from "../support/files";

const CASES = ["file", "layout"].flatMap((kind) =>
  JSON.parse(readFileSync(`test/fixtures/${kind}-cases.json`, "utf8")),
);
/** The cases allow a refusal for many, and only here is one needed. */
const REFUSED = ["thousands-dots", "dates-with-no-year"];
const run = (name, args) => command(name, ...args.map((arg) => arg.replace("=@", "=@test/fixtures/")));

test.each(CASES.map((each) => [each.id, each]))("%s", async (id, each) => {
  const { error, or_error: allowed, has, cells, same_as: clean } = each.expect;
  const result = await run(each.function, each.command);
  const words = error ?? (REFUSED.includes(id) ? allowed : undefined);
  if (words) return words.forEach((word) => expect(result.toLowerCase()).toContain(word));
  const numbers = numbersOf(result);
  if (has) return has.forEach((word) => expect(result.flat().join(" ")).toContain(word));
  if (clean) return expectClose(numbers, numbersOf(await run(each.function, clean)), each.tolerance, each.absolute);
  for (const [row, column, expected] of cells)
    expectClose(lookUp(result, row, column === 1 ? undefined : column), expected, each.tolerance, each.absolute);
});
