import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose } from "../support/calls";
import { command, numbersOf } from "../support/files";

const CASES = JSON.parse(readFileSync("test/fixtures/file-cases.json", "utf8"));
/** The cases allow a refusal for any of these, and only here is one needed. */
const REFUSED = ["thousands-dots"];
const run = (name, args) => command(name, ...args.map((arg) => arg.replace("=@", "=@test/fixtures/")));

test.each(CASES.map((each) => [each.id, each]))("%s", async (id, each) => {
  const result = await run(each.function, each.command);
  const words = each.expect.error ?? (REFUSED.includes(id) ? each.expect.or_error : undefined);
  if (words) for (const word of words) expect(result.toLowerCase()).toContain(word);
  else
    expectClose(
      numbersOf(result),
      numbersOf(await run(each.function, each.expect.same_as)),
      each.tolerance,
      each.absolute,
    );
});
