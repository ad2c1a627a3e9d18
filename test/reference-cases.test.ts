import { readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { calculate, expectClose, fixtureRange, formula, refusal } from "./support/calls";

function withRanges(inputs) {
  const given = Object.entries(inputs).filter(([, value]) => value !== "");
  return Object.fromEntries(
    given.map(([name, value]) => [name, value.file ? fixtureRange(value.file, ...(value.columns ?? [])) : value]),
  );
}

describe.each(readdirSync("test/fixtures/cases"))("%s", (file) => {
  const cases = JSON.parse(readFileSync(`test/fixtures/cases/${file}`, "utf8"));
  test.each(cases.map((each) => [`${each.function} ${each.id}`, each]))("%s", (_, each) => {
    if (each.expect.error) {
      const message = refusal(each.function, withRanges(each.inputs)).toLowerCase();
      for (const word of each.expect.error) expect(message).toContain(word);
      return;
    }
    const result = each.arguments
      ? formula(each.function, ...each.arguments)
      : calculate(each.function, withRanges(each.inputs));
    if (each.expect.has) {
      const text = [result].flat(2).join(" ").toLowerCase();
      for (const words of each.expect.has) expect(text).toContain(words);
      for (const words of each.expect.lacks) expect(text).not.toContain(words);
      return;
    }
    if (!each.expect.cells) return expectClose(result, each.expect, each.tolerance, each.absolute);
    for (const [row, column, expected] of each.expect.cells) {
      const cells = typeof row === "number" ? result[row] : result.find(([label]) => label === row);
      expectClose(
        cells[typeof column === "number" ? column : result[0].indexOf(column)],
        expected,
        each.tolerance,
        each.absolute,
      );
    }
  });
});
