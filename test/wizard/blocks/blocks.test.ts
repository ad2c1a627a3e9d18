import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CATALOG } from "../../../src/catalog";
import { inputStyle } from "../../../src/wizard/blocks/layout";
import { protocolParagraph } from "../../../src/wizard/blocks/follow-ups";
import { insertBlock, insertFollowUp } from "../../../src/wizard/blocks/placement";
import { readBlock } from "../../../src/wizard/blocks/read-block";
import { sensitivityTable } from "../../../src/wizard/blocks/sensitivity-table";
import { withRange } from "../../../src/wizard/designs/design";
import { CLEANERS, EXAMPLES } from "../../../src/wizard/designs/examples";
import { KINDS, newDesign } from "../../../src/wizard/designs/kinds";
import { resolve, sameDesign } from "../../../src/wizard/designs/resolve";
import { axesOf } from "../../../src/wizard/designs/sensitivity";
import { answerIn, cell, formulaRow, inserted, neverAsked, resultOf, rowNamed } from "../../support/blocks";
import { calculate, expectClose } from "../../support/calls";
import { DEPRESSION, WARDS, edited, stated } from "../../support/designs";
import { MemoryWorkbook } from "../../support/memory-workbook";

test.each([
  ...Object.values(KINDS).flatMap(({ id, questions }) =>
    questions.map(({ name }) => [`${id} ${name}`, () => newDesign(id, name)]),
  ),
  ...EXAMPLES.map(({ title, design }) => [title, design]),
])("the block of %s loads back, and gives the wizard's answer", async (_, make) => {
  const design = make();
  const [workbook, block] = await inserted(design);
  expect([sameDesign(block.design, design), block.design.others]).toEqual([true, []]);
  expectClose(answerIn(workbook, block), calculate(design.question, resolve(design).inputs));
});

test("every input's list fits in a cell's rule, and each entry is taken as its choice even if it stays text", () => {
  const inputs = new Set(CATALOG.flatMap((entry) => [...entry.inputs.values()]).filter((input) => input.choices));
  expect(inputs.size).toBeGreaterThan(10);
  for (const input of inputs) {
    const source = inputStyle(input).choices.join();
    expect(source, input.name).toMatch(/^[^"=]{1,255}$/);
    expect(source.split(",").map((entry) => input.parse([[entry]]))).toEqual(input.choices.map(({ value }) => value));
  }
});

test("rows of data that stand inside a block are read with their address, which is all that a draft keeps", async () => {
  const cells = [
    [0, 1],
    [1, 1],
    [1, 0],
  ];
  const [, { design }] = await inserted(
    withRange(stated("cohort", { "@exposure": "pilot", r: "1" }), "pilot", { cells }),
  );
  expect(design.ranges.pilot).toMatchObject({ cells, source: { sheet: "Sheet1", column: 2, rows: 3 } });
});

describe("inserting", () => {
  test.each([
    ["a value", "mine"],
    ["a formula that shows nothing", { formula: "=$Z$99" }],
  ])("asks before covering %s", async (_, content) => {
    const workbook = new MemoryWorkbook();
    workbook.set("C9", content);
    expect(await insertBlock(workbook, DEPRESSION, async () => "cancel")).toBeUndefined();
    expect((await insertBlock(workbook, DEPRESSION, async () => "new sheet")).sheet).toBe("Design");
    expect(workbook.sheets.get("Sheet1").flat()).toEqual([content]);
  });

  test("gives each input a plain label, and the whole answer and its cautions as formulas", async () => {
    const [workbook] = await inserted(edited(DEPRESSION, { "@baseline": "unadjusted", df: "normal" }));
    expect(workbook.sheets.get("Sheet1")[rowNamed(workbook, "sd")]).toEqual([
      "SD of the outcome (outcome units)",
      "sd",
      8,
    ]);
    expect(resultOf(workbook, 2)[0]).toEqual(["175 in each arm, 350 in all, 280 completing"]);
    expect(resultOf(workbook, formulaRow(workbook, /labelled/))).toContainEqual([
      "People in the control group",
      "n_control",
      175,
    ]);
    expect(resultOf(workbook, formulaRow(workbook, /STUDYCHECK/))[0][0]).toMatch(/no credit for its baseline/);
  });

  test("remarks on a placeholder until its cell is typed over", async () => {
    const [workbook] = await inserted(stated("trial", { times: "0, 6", dropout: "0", effect: "3", rho: "0.5" }));
    const cautions = () => resultOf(workbook, formulaRow(workbook, /STUDYCHECK/)).join();
    expect([cautions(), (await readBlock(workbook, cell(4))).design.sources.sd]).toEqual([
      expect.stringMatching(/^sd is still a placeholder/),
      "placeholder",
    ]);
    workbook.set(`C${rowNamed(workbook, "sd") + 1}`, 8);
    expect([cautions(), (await readBlock(workbook, cell(4))).design.sources.sd]).toEqual([
      expect.not.stringMatching(/placeholder/),
      undefined,
    ]);
  });

  test("leaves pilot data where they are, and their blanks blank", async () => {
    const source = { sheet: "It's data", row: 0, column: 0, rows: 3, columns: 2 };
    const design = withRange(stated("cohort", { "@exposure": "pilot", r: "1" }), "pilot", {
      source,
      cells: [
        [0, 1],
        [1, 0],
        [1, ""],
      ],
    });
    const workbook = new MemoryWorkbook();
    workbook.sheets.set(source.sheet, design.ranges.pilot.cells);
    await insertBlock(workbook, design, neverAsked);
    const block = await readBlock(workbook, cell(4));
    expect(block.args.slice(1)).toEqual(['"pilot"', `IF('It''s data'!$A$1:$B$3="","",'It''s data'!$A$1:$B$3)`]);
    expect(block.design.ranges).toEqual(design.ranges);
  });

  test("puts a table and a text below everything, and they refer to the block", async () => {
    const design = CLEANERS.design();
    const [workbook, block] = await inserted(design);
    workbook.set("A80", "my note");
    const axes = axesOf(
      { rows: { input: "rho", values: "0.5; 0.88" }, columns: { input: "r", values: "10; 14" } },
      design,
    );
    const table = await insertFollowUp(workbook, block, sensitivityTable(design, axes, ""));
    const text = await insertFollowUp(workbook, block, protocolParagraph(design, 900));
    expect([table.row, text.row > table.row + table.rows - 1]).toEqual([81, true]);
    expect(resultOf(workbook, 85)[2]).toEqual([0.88, expect.any(Number), 28]);
    expect(
      workbook.patches[1].chart.series.map(({ name, values }) => [name, values.row, values.column, values.rows]),
    ).toEqual([
      ["r = 10", 86, 1, 2],
      ["r = 14", 86, 2, 2],
    ]);
    expect(workbook.read(cell(text.row + 1), true)[0][0]).toMatch(/With 28 participants/);
  });

  test("gives every formula the add-in's prefix", async () => {
    const workbook = Object.assign(new MemoryWorkbook(), { prefix: "ST." });
    await insertBlock(workbook, WARDS, neverAsked);
    const formulas = workbook.sheets
      .get("Sheet1")
      .flat()
      .flatMap(({ formula }) => formula ?? []);
    expect(formulas.map((formula) => /^=ST\.(\w+)/.exec(formula)?.[1])).toEqual([
      "STUDYSUMMARY",
      "STUDYCALC",
      "STUDYCALC",
      "STUDYSUMMARY",
      "STUDYCHECK",
    ]);
  });
});

describe("loading", () => {
  test("follows edits, and shows an input that the kind would hide", async () => {
    const [workbook, { spare }] = await inserted(DEPRESSION);
    workbook.set(`C${rowNamed(workbook, "model") + 1}`, "Average");
    workbook.set(`C${rowNamed(workbook, "rho_e") + 1}`, 0.5);
    workbook.set(`B${spare[0].row + 1}`, "Entry SD");
    workbook.set(`C${spare[0].row + 1}`, 2);
    const { design } = await readBlock(workbook, cell(3));
    expect(design).toMatchObject({ kind: "trial", values: { "@compared": "average" }, others: ["rho_e", "entry_sd"] });
    expect(resolve(design).inputs).toMatchObject({ model: "average", rho_e: 0.5, entry_sd: 2 });
  });

  test("takes an emptied cell as missing, and not as a placeholder", async () => {
    const [workbook] = await inserted(DEPRESSION);
    workbook.set(`C${rowNamed(workbook, "sd") + 1}`, "");
    expect(resolve((await readBlock(workbook, cell(3))).design).errors).toEqual({ sd: "SD of the outcome is needed." });
  });

  test("finds nothing outside a block, and refuses what it cannot load faithfully", async () => {
    const [workbook] = await inserted(DEPRESSION);
    expect([await readBlock(workbook, cell(90)), await readBlock(workbook, cell(4, 9))]).toEqual([
      undefined,
      undefined,
    ]);
    workbook.set("B9", "dropuot");
    await expect(readBlock(workbook, cell(3))).rejects.toThrow(/"dropuot"/);
    workbook.set("A2", "[sigmatilde block 3]");
    await expect(readBlock(workbook, cell(3))).rejects.toThrow(/newer sigmatilde/);
  });

  // These cells were written by their version, and must load in every later release. Never regenerate them.
  const released = [1, 2].flatMap((version) =>
    JSON.parse(readFileSync(`test/fixtures/blocks-v${version}.json`, "utf8")).map((block) => ({ version, ...block })),
  );
  test.each(released)("a version $version block of $question", async ({ question, cells, answer }) => {
    const workbook = new MemoryWorkbook();
    workbook.sheets.set("Sheet1", cells);
    const block = await readBlock(workbook, cell(3));
    expectClose(
      [block.design.question, answerIn(workbook, block), calculate(question, resolve(block.design).inputs)],
      [question, answer, answer],
      1e-7,
    );
    expect(block.design.others).toEqual([]);
  });
});
