import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { readBlock } from "../../src/wizard/blocks/read-block";
import { CATALOG } from "../../src/catalog";
import { resolve } from "../../src/wizard/designs/resolve";
import { openWorkbookFile } from "../../src/files/xlsx/read";
import { answerIn, cell } from "../support/blocks";
import { MemoryWorkbook } from "../support/memory-workbook";
import { scratchFolder } from "../support/scratch";

const TRIAL = [
  "LONGN",
  "effect=3",
  "power=0.9",
  "model=final",
  "times=0;3;6;12",
  "sd=8",
  "rho=0.5",
  "pe=0.5",
  "rho_e=1",
  "dropout=0.2",
];

function written(name, ...args) {
  const path = join(scratchFolder(), name);
  return {
    path,
    ...spawnSync(process.execPath, ["lib/cli.js", "calc", ...args, "--xlsx", path], { encoding: "utf8" }),
  };
}

async function sheetsIn(path) {
  const receiver = {
    addInNames: CATALOG.map(({ name }) => name),
    hasFunction: () => true,
    sheetNames: [],
    mostCells: 1e6,
  };
  return (await openWorkbookFile(readFileSync(path), "plan.xlsx", receiver)).sheets;
}

const xmlOf = (path) =>
  Object.values(unzipSync(readFileSync(path)))
    .map((part) => strFromU8(part))
    .join();

test("a design is written as the wizard's block, with its answer and paragraph, and opens in the wizard", async () => {
  const { path, stdout } = written("trial.xlsx", ...TRIAL, "outcome_name==HYPERLINK(1)");
  expect([stdout.trim(), xmlOf(path)]).toEqual([
    "349",
    expect.stringMatching(/175 in each arm, 350 in all, 280 completing/),
  ]);
  expect(xmlOf(path)).toMatch(/will measure =HYPERLINK\(1\) at/);
  expect(xmlOf(path)).not.toMatch(/<f[^>]*>=?HYPERLINK/);

  const workbook = new MemoryWorkbook();
  const [{ cells }] = await sheetsIn(path);
  workbook.sheets.set(
    "Sheet1",
    Array.from(cells, (row = []) =>
      Array.from(row, (own) => (own?.formula ? { formula: own.formula } : (own?.value ?? ""))),
    ),
  );
  const block = await readBlock(workbook, cell(3));
  expect([block.design.kind, answerIn(workbook, block), resolve(block.design).inputs.placeholders]).toEqual([
    "trial",
    349,
    undefined,
  ]);
});

test("a fit is written with its data, whose identifiers stay as typed", async () => {
  const columns = Object.entries({ outcome: "y", subject: "id", treatment: "drug", period: "period" });
  const { path, status } = written(
    "fit.xlsx",
    "XOVERFIT",
    ...columns.map(([name, column]) => `${name}=@test/fixtures/inputs/ids-like-numbers.csv:${column}`),
  );
  const [plan, data] = await sheetsIn(path);
  expect([status, data.cells.flat().map((own) => own?.value)]).toEqual([0, expect.arrayContaining([1.1, "1.10"])]);
  expect(plan.cells.flat().flatMap((own) => own?.formula?.slice(0, 21) ?? [])).toEqual([
    '=STUDYCALC("XOVERFIT"',
    '=STUDYTEXT("XOVERFIT"',
  ]);
});

test("it can hold values only, or formulas with a prefix", () => {
  expect(xmlOf(written("values.xlsx", ...TRIAL, "--values-only").path)).not.toMatch(/STUDYCALC/);
  expect(xmlOf(written("prefix.xlsx", ...TRIAL, "--prefix", "st").path)).toMatch(/_xldudf_ST_STUDYCALC/);
});

test("no file is overwritten, and none is left by a refusal", () => {
  const { path } = written("kept.xlsx", "SWDESIGN", "sequences=2");
  const before = readFileSync(path);
  expect([written("kept.xlsx", ...TRIAL).stderr, readFileSync(path).equals(before)]).toEqual([
    expect.stringMatching(/exists/),
    true,
  ]);
  const refused = written("refused.xlsx", ...TRIAL, "rho=2");
  expect([refused.status, existsSync(refused.path), written("plan.csv", ...TRIAL).stderr]).toEqual([
    1,
    false,
    expect.stringMatching(/ends in \.xlsx/),
  ]);
});

test("a file loads the add-in only on request", () => {
  expect(xmlOf(written("untied.xlsx", ...TRIAL).path)).not.toContain("webextension");
  expect(xmlOf(written("tied.xlsx", ...TRIAL, "--load-add-in").path)).toContain(
    'store="developer" storeType="Registry"',
  );
  expect(written("both.xlsx", ...TRIAL, "--load-add-in", "--values-only").stderr).toMatch(/not both/);
});
