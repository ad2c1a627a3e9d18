import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { CATALOG } from "../../src/catalog";
import { functionsJson } from "../../src/site/host-files";
import { referenceMarkdown } from "../../src/site/reference";
import { DEVELOPMENT_URL } from "../../src/site/settings";

const text = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
const { functions } = JSON.parse(text("functions.json"));

test("functions.json and the reference are current (npm run generate)", () => {
  expect(text("functions.json")).toBe(functionsJson(DEVELOPMENT_URL));
  expect(text("docs/reference.md")).toBe(referenceMarkdown());
});

test("every function keeps Excel's rules, has tooltips, and has a help page", () => {
  const page = text("dist/reference.html");
  for (const { name, description, parameters, helpUrl } of functions) {
    expect(name).toMatch(/^[A-Z]{4,}\d?$/);
    expect(parameters.map(({ repeating }) => !!repeating)).toEqual(
      parameters.map((_, i) => i === parameters.length - 1),
    );
    for (const tooltip of [description, ...parameters.map((parameter) => parameter.description)])
      expect(tooltip).toMatch(/^.{20,255}$/);
    expect(page).toContain(`id="${new URL(helpUrl).hash.slice(1)}"`);
  }
});

// Workbooks depend on these. A release may add to contract.json, and never change or remove an entry.
test("names, the order of arguments, options and defaults are those released", () => {
  const current = CATALOG.map(({ name, leading, inputs }) => [
    name,
    {
      leading: leading.map((input) => input.name).join(),
      defaults: Object.fromEntries([...inputs.values()].map((input) => [input.name, input.default ?? null])),
    },
  ]);
  expect(Object.fromEntries(current)).toMatchObject(JSON.parse(text("test/fixtures/contract.json")));
});

test("functions.js is under 300 kB gzipped, and runs with no DOM and no Worker", async () => {
  expect(gzipSync(readFileSync("dist/functions.js")).length).toBeLessThan(300_000);
  const handlers = {};
  runInNewContext(text("dist/functions.js"), {
    setTimeout,
    AbortController,
    CustomFunctions: { associate: (id, handler) => (handlers[id] = handler) },
  });
  expect(Object.keys(handlers)).toEqual(functions.map(({ id }) => id));
  expect(
    await handlers.LONGN(
      ...[5, 0.9, "cumulative-within", 14, 4570, 0.88, "0.35; 0.45", 0.13].map((value) => [[value]]),
      [[["theta", 0.12]]],
      {},
    ),
  ).toBe(28);
});

test("functions.json has only the flag that Excel 2021 survives, and declares single values as scalar", () => {
  expect(Object.keys(JSON.parse(text("functions.json")))).toEqual(["allowCustomDataForDataTypeAny", "functions"]);
  const shapeOf = (name) => functions.find(({ id }) => id === name).result.dimensionality;
  expect(["LONGN", "STUDYTEXT", "STUDYSOLVE", "STUDYCALC", "SWSIM"].map(shapeOf)).toEqual([
    "scalar",
    "scalar",
    "scalar",
    "matrix",
    "matrix",
  ]);
});
