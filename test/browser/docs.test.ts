import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { sampleData } from "../../src/wizard/blocks/sample-data";
import { withBrowser } from "../support/with-browser";

const site = withBrowser();
const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
].map((path) => ({ path, text: readFileSync(path, "utf8") }));
const SAMPLE_SHEETS = { Trial: "cluster", Pilot: "cohort", Crossover: "crossover", Families: "clustered" };
const ROWS_EACH = 12;

/** A stated result as rows of tokens: a number, a quoted text or an error. */
function stated(text) {
  return text
    .replace(/^\{(.*)\}$/, "$1")
    .split(";")
    .map((row) => row.match(/"[^"]*"|[^,]+/g));
}

/** A value to as many decimals as its token has. */
function asToken(value, token) {
  if (typeof value === "number") return value.toFixed(token.split(".")[1]?.length ?? 0);
  return value.startsWith("#") ? value : `"${value}"`;
}

test("every formula in the docs gives its stated result", async () => {
  const examples = PAGES.flatMap(({ text }) =>
    [...text.matchAll(/^ *(=[A-Z].*?)\s+→ (.*?)\r?$/gm)].map(([, formula, result]) => ({
      formula,
      expected: stated(result),
    })),
  );
  expect(examples.length).toBe(PAGES.flatMap(({ text }) => text.match(/(?<![\w"])=[A-Z]+\(/g) ?? []).length);
  expect(examples.length).toBeGreaterThan(30);

  const p = await site.open();
  const write = (patch) => p.page.evaluate((sent) => playground.workbook.write(sent), patch);
  for (const [sheet, study] of Object.entries(SAMPLE_SHEETS)) {
    await p.newSheet(sheet);
    await write(sampleData(study, { sheet, row: 0, column: 0 }));
  }
  const areas = examples.map(({ expected }, i) => ({
    sheet: "Example",
    row: 70 + ROWS_EACH * i,
    column: 0,
    rows: expected.length,
    columns: expected[0].length,
  }));
  for (const [i, { formula }] of examples.entries())
    await write({ area: { ...areas[i], rows: 1, columns: 1 }, contents: [[{ formula }]], styles: [] });

  async function results() {
    const values = await p.page.evaluate(
      (all) => Promise.all(all.map((area) => playground.workbook.values(area))),
      areas,
    );
    return examples.map(({ formula, expected }, i) => ({
      formula,
      expected: values[i].map((row, j) => row.map((value, k) => asToken(value, expected[j][k]))),
    }));
  }
  await expect.poll(results).toEqual(examples);
});

test("every link between the pages leads somewhere", () => {
  const broken = PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\(([^):#]*)(?:#([^)]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(path), file) : path;
      const found =
        existsSync(target) &&
        (!anchor || new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im").test(readFileSync(target, "utf8")));
      return found ? [] : [`${path}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
