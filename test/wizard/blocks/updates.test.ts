import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { protocolParagraph, simulationBlock } from "../../../src/wizard/blocks/follow-ups";
import { insertFollowUp } from "../../../src/wizard/blocks/placement";
import { readBlock } from "../../../src/wizard/blocks/read-block";
import { sensitivityTable } from "../../../src/wizard/blocks/sensitivity-table";
import { blockUpdates } from "../../../src/wizard/blocks/update-block";
import { RandomStream } from "../../../src/core/numerics/random";
import { answerRequest } from "../../../src/wizard/designs/answer";
import { KINDS } from "../../../src/wizard/designs/kinds";
import { about } from "../../../src/wizard/designs/requests";
import { isComplete, resolve, sameDesign } from "../../../src/wizard/designs/resolve";
import { axesOf } from "../../../src/wizard/designs/sensitivity";
import { simulationSettings } from "../../../src/wizard/designs/simulation";
import { answerIn, cell, formulaRow, inserted, resultOf, rowNamed } from "../../support/blocks";
import { calculate, expectClose, lookUp } from "../../support/calls";
import { DEPRESSION, WARDS, ask, edited, everyPath } from "../../support/designs";
import { MemoryWorkbook } from "../../support/memory-workbook";

async function updated(workbook, design, base) {
  const block = await readBlock(workbook, cell(3));
  await workbook.write(...(await blockUpdates(workbook, block, base ?? block.design, design)));
  return readBlock(workbook, cell(3));
}

const answerOf = (design) => calculate(design.question, resolve(design).inputs);
const BY_SD = { rows: { input: "sd", values: "8; 10" }, columns: { input: "" } };

test("an update touches only the rows that changed", async () => {
  const [workbook, block] = await inserted(DEPRESSION);
  const patches = await blockUpdates(workbook, block, DEPRESSION, edited(DEPRESSION, { sd: "9" }));
  expect(patches.map(({ area, contents }) => [area.row, contents[0][2]])).toEqual([[rowNamed(workbook, "sd"), 9]]);
});

test("a block that gains more rows than it has spare keeps every input in its place, and its table follows", async () => {
  const [workbook, block] = await inserted(DEPRESSION);
  const table = await insertFollowUp(workbook, block, sensitivityTable(DEPRESSION, axesOf(BY_SD, DEPRESSION), ""));
  workbook.set("E9", "my note");
  const rows = ["sd", "power", "df"].map((name) => rowNamed(workbook, name));
  const grown = edited(DEPRESSION, {
    arms: "3",
    adjust: "bonferroni",
    outcome_name: "mood",
    sides: "1",
    "@nesting": "clusters",
    cluster_size: "8",
    icc: "0.02",
  });
  const after = await updated(workbook, grown);
  expect([sameDesign(after.design, grown), after.args.length, answerIn(workbook, after)]).toEqual([
    true,
    2,
    answerOf(grown),
  ]);
  expect(["sd", "power", "df"].map((name) => rowNamed(workbook, name))).toEqual(rows);
  expect([resultOf(workbook, table.row + 3)[1], workbook.read(cell(8, 4), true)]).toEqual([
    [8, answerOf(grown)],
    [["my note"]],
  ]);
});

test.each([
  ["in place", "6", 0],
  ["below everything", "12", 1],
])("a layout grows %s", async (_, sequences, moved) => {
  const [workbook, block] = await inserted(WARDS);
  const larger = edited(WARDS, { sequences });
  const after = await updated(workbook, larger);
  expect([
    sameDesign(after.design, larger),
    after.answer,
    Math.sign(after.pairs.get("design").own.row - block.pairs.get("design").own.row),
  ]).toEqual([true, block.answer, moved]);
  expectClose(answerIn(workbook, after), answerOf(larger));
});

test("a layout never grows over a cell in use", async () => {
  const [workbook, block] = await inserted(WARDS);
  const { row, column, columns } = block.pairs.get("design").own;
  workbook.sheets.get("Sheet1")[row][column + columns] = "mine";
  await updated(workbook, edited(WARDS, { sequences: "6" }));
  expect(workbook.sheets.get("Sheet1")[row][column + columns]).toBe("mine");
});

test("under another question the text and the simulation follow, and a table keeps its own", async () => {
  const [workbook, block] = await inserted(DEPRESSION);
  const table = await insertFollowUp(workbook, block, sensitivityTable(DEPRESSION, axesOf(BY_SD, DEPRESSION), ""));
  const text = await insertFollowUp(workbook, block, protocolParagraph(DEPRESSION, 900));
  await insertFollowUp(
    workbook,
    block,
    simulationBlock(DEPRESSION, simulationSettings(DEPRESSION, { runs: "5" }), [["power", 1]]),
  );
  const power = edited(DEPRESSION, { question: "LONGPOWER", n: "100" });
  const after = await updated(workbook, power);
  expect([sameDesign(after.design, power), workbook.read(cell(0), true)[0][0]]).toEqual([
    true,
    expect.stringMatching(/What power/),
  ]);
  expect(resultOf(workbook, text.row + 1)).toMatch(/With 50 participants in each arm/);
  expectClose(lookUp(resultOf(workbook, formulaRow(workbook, /LONGSIM/)), "formula_power"), answerOf(power));
  expect(resultOf(workbook, table.row + 3)[1]).toEqual([8, answerOf(DEPRESSION)]);
});

test("an edit made in the sheet meanwhile is kept", async () => {
  const [workbook] = await inserted(DEPRESSION);
  workbook.set(`C${rowNamed(workbook, "sd") + 1}`, 11);
  const after = await updated(workbook, edited(DEPRESSION, { effect: "4" }), DEPRESSION);
  expect(resolve(after.design).inputs).toMatchObject({ sd: 11, effect: 4 });
});

test.each(Object.keys(KINDS))("one %s block follows a walk through its paths", async (kind) => {
  const paths = everyPath().filter((design) => design.kind === kind && isComplete(design));
  const random = new RandomStream(7, 0);
  const [workbook] = await inserted(paths[0]);
  for (let step = 0; step < 12; step++) {
    const design = paths[Math.floor(Math.abs(1e6 * random.normal())) % paths.length];
    const expected = await ask(answerRequest(design));
    if (expected.error) continue;
    const after = await updated(workbook, design);
    expect(sameDesign(after.design, design), JSON.stringify(resolve(design).inputs)).toBe(true);
    expectClose(
      [answerIn(workbook, after), resultOf(workbook, 2)],
      [expected, await ask(about("STUDYSUMMARY", design, { layout: "sentences" }))],
    );
  }
});

describe("a block of version 1", () => {
  const RELEASED = readFileSync("test/fixtures/blocks-v1.json", "utf8");
  async function released(question) {
    const workbook = new MemoryWorkbook();
    workbook.sheets.set("Sheet1", JSON.parse(RELEASED).find((block) => block.question === question).cells);
    return [workbook, await readBlock(workbook, cell(3))];
  }

  test("gains a row", async () => {
    const [workbook, { design }] = await released("LONGN");
    const next = edited(design, { round: "none", dropout: "10%" });
    const after = await updated(workbook, next);
    expect([after.version, sameDesign(after.design, next)]).toEqual([1, true]);
    expectClose(answerIn(workbook, after), answerOf(next));
  });

  test("shows a risk and an odds ratio as such, and updates the cell that its conversion reads", async () => {
    const [workbook, { design }] = await released("GEEN");
    expect(design.values).toMatchObject({ p0: "6.2%", odds_ratio: "1.5" });
    const next = edited(design, { odds_ratio: "2" });
    const after = await updated(workbook, next);
    expect([workbook.read(cell(4, 1), true), workbook.read(cell(9, 1), false), answerIn(workbook, after)]).toEqual([
      [[2]],
      [["=LN($B$5)"]],
      answerOf(next),
    ]);
  });

  test("counts a number typed over a conversion", async () => {
    const [workbook] = await released("GEEN");
    workbook.set("B10", 0.7);
    const block = await readBlock(workbook, cell(3));
    expect([resolve(block.design).inputs.effect, answerOf(block.design)]).toEqual([0.7, answerIn(workbook, block)]);
  });

  test("is left whole where it cannot hold the change", async () => {
    const [workbook, block] = await released("GEEN");
    for (const change of [{ question: "GEEPOWER" }, { "@measure": "risk_ratio" }])
      expect(await blockUpdates(workbook, block, block.design, edited(block.design, change))).toBeUndefined();
  });
});
