import { expect, test } from "vitest";
import { ProgressLine } from "../../src/cli/progress-line";

function written(output, seconds, shareAt) {
  const texts = [];
  const line = new ProgressLine("LONGSIM", { ...output, write: (text) => texts.push(text) });
  for (let now = 0; now <= seconds; now += 0.25) line.show(now, shareAt(now));
  line.clear();
  return texts;
}

test("away from a terminal, a long call is announced once, within two seconds", () => {
  const announcement = ["LONGSIM has about 10 minutes left. Ctrl+C cancels.\n"];
  expect([2, 590].map((seconds) => written({}, seconds, (now) => now / 600))).toEqual([announcement, announcement]);
});

test("and again if it proves far longer", () =>
  expect(written({}, 20, (now) => Math.min(now / 100, 0.05 + (now - 5) / 7200)).at(-1)).toMatch(
    /about \d+ (minutes|hours)/,
  ));

test("a short call says nothing there", () => expect(written({}, 20, (now) => now / 20)).toEqual([]));

test("a terminal has one line, which fits and is wiped at the end", () => {
  const texts = written({ isTTY: true, columns: 80 }, 5, (now) => now / 20);
  expect(texts.at(-2)).toBe("\rLONGSIM [######------------------] 25%, about 15 seconds left. Ctrl+C cancels.");
  expect(texts.at(-1)).toBe(`\r${" ".repeat(texts.at(-2).length - 1)}\r`);
  expect(
    Math.max(
      ...written({ isTTY: true, columns: 30 }, 5, (now) => now / 20).map((text) => text.replaceAll("\r", "").length),
    ),
  ).toBe(29);
});
