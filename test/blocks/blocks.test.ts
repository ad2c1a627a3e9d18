import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { entryNamed } from "../../src/catalog";
import { CLEANERS, EXAMPLES } from "../../src/designs/examples";
import { allControls, isField, withValue } from "../../src/designs/fields";
import { designFromInputs } from "../../src/designs/from-inputs";
import { fieldNamedIn, resolve } from "../../src/designs/resolve";
import { gridInputs, readAxis, suggestedTable } from "../../src/designs/sensitivity";
import { protocolParagraph, sensitivityTable } from "../../src/blocks/follow-ups";
import { blockUpdates, insertBlock, insertFollowUp, sameDesign } from "../../src/blocks/placement";
import { readBlock } from "../../src/blocks/read-block";
import { STUDIES, newDesign } from "../../src/designs/kinds";
import { calculate, expectClose, refusal } from "../support/calls";
import { MemoryWorkbook } from "../support/memory-workbook";

const neverAsked = () => Promise.reject(new Error("asked"));
const cell = (row, column = 0, sheet = "Sheet1") => ({ sheet, row, column, rows: 1, columns: 1 });
const answerIn = (workbook, { answer }) => workbook.evaluate(workbook.read(answer, false)[0][0], answer.sheet);
const ARSENIC = EXAMPLES.find(({ title }) => title.startsWith("Arsenic")).design;

async function inserted(design) {
  const workbook = new MemoryWorkbook();
  await insertBlock(workbook, design, neverAsked);
  return [workbook, await readBlock(workbook, cell(4, 1))];
}

/** Every question of every study, with each choice of each mode and of the inputs that reveal others. */
const PATHS = Object.values(STUDIES).flatMap(({ id, questions }) =>
  questions.flatMap(({ name }) => {
    const start = { ...newDesign(id), question: name };
    const variants = (design) =>
      allControls(design).flatMap((control) => {
        if (!isField(control)) return control.options.map(({ value }) => withValue(design, control.mode.id, value));
        return ["family", "covariance", "model"].includes(control.input.name)
          ? control.input.choices.map(({ value }) => withValue(design, control.input.name, value))
          : [];
      });
    const all = [start, ...variants(start).flatMap((design) => [design, ...variants(design)])];
    return [
      ...new Map(
        all.map((design) => [
          JSON.stringify(resolve(design).inputs) + resolve(design).fields.map(({ input }) => input.name),
          design,
        ]),
      ).values(),
    ];
  }),
);

describe("the wizard's paths", () => {
  test("between them show every input of every question", () => {
    for (const question of new Set(PATHS.map((design) => design.question))) {
      const shown = new Set(
        PATHS.filter((design) => design.question === question).flatMap((design) =>
          resolve(design).fields.map(({ input }) => input.name),
        ),
      );
      const fixingVisits = /LONG(R|OPT)/.test(question)
        ? ["times", "retention", "retention_exposed", "pilot", "pilot_entry", "pilot_prior", "control", "show"]
        : [];
      // These restate an input that the steps ask for, and are shown once a block has them.
      const restating = /^(sd|p0|rate|p_treated|\w+_ratio|(cluster|period|subject)_sd|design|sd_within|cv|ratio)$/;
      const isPinned = (name) =>
        restating.test(name) &&
        resolve(
          designFromInputs(PATHS.find((design) => design.question === question).study, question, { [name]: 1 }),
        ).fields.some(({ input }) => input.name === name);
      expect(
        [...entryNamed(question).inputs.values()]
          .map(({ name }) => name)
          .filter((name) => !shown.has(name) && !fixingVisits.includes(name) && !isPinned(name)),
        question,
      ).toEqual([]);
    }
  });

  test("each gives an answer or points to a field, and its block loads back and gives that answer", async () => {
    let answered = 0;
    for (const design of [...PATHS, ...EXAMPLES.map((example) => example.design)]) {
      const { inputs, errors, fields } = resolve(design);
      if (Object.keys(errors).length > 0) continue;
      let expected;
      try {
        expected = calculate(design.question, inputs);
      } catch (error) {
        expect(error.name === "NoSolutionError" || !!fieldNamedIn(error.message, fields), error.message).toBe(true);
        continue;
      }
      const [workbook, block] = await inserted(design);
      expect(sameDesign(block.design, design), JSON.stringify(inputs)).toBe(true);
      expectClose(answerIn(workbook, block), expected);
      answered++;
    }
    expect(answered).toBeGreaterThan(200);
  });

  test.each(
    PATHS.filter((design, i) => PATHS.findIndex(({ question }) => question === design.question) === i).map((design) => [
      design.question,
      design,
    ]),
  )("%s suggests a table with no impossible cell", (_, design) => {
    const resolved = resolve(design);
    const { rows, columns } = suggestedTable(resolved, design);
    const axes = [rows, columns].map(({ input, values }) =>
      readAxis(
        resolved.fields.find((field) => field.input.name === input),
        values,
      ),
    );
    const body = calculate("STUDYGRID", gridInputs(design, resolved.inputs, axes, ""))
      .slice(1)
      .flatMap((row) => row.slice(1));
    expect(body.filter((value) => value.error === "#VALUE!")).toEqual([]);
    expect(body.filter((value) => typeof value === "number").length).toBeGreaterThan(12);
  });

  test("an alternative that is chosen but empty is an error, and not the default", () => {
    expect(resolve(withValue(CLEANERS.design, "@schedule", "duration")).errors).toEqual({
      duration: expect.stringMatching(/Total follow-up is needed/),
    });
  });

  test("a message points to the field that it is about", () => {
    const { inputs, fields } = resolve(withValue(CLEANERS.design, "rho_e", "0.85"));
    expect(fieldNamedIn(refusal("LONGN", inputs), fields)).toBe("rho_e");
  });
});

describe("inserting", () => {
  test.each([
    ["a value", "mine"],
    ["a formula that shows nothing", { formula: "=$Z$99" }],
  ])("asks before covering %s", async (_, content) => {
    const workbook = new MemoryWorkbook();
    workbook.set("C9", content);
    expect(await insertBlock(workbook, CLEANERS.design, async () => "cancel")).toBeUndefined();
    expect((await insertBlock(workbook, CLEANERS.design, async () => "new sheet")).sheet).toBe("Design");
    expect(workbook.sheets.get("Sheet1").flat()).toEqual([content]);
  });

  test("GEE inputs are formulas of what the user knows", async () => {
    const [workbook, block] = await inserted(ARSENIC);
    expect(workbook.read({ ...cell(8, 1), rows: 2 }, false)).toEqual([
      ['=IF($B$4="","",LN($B$4/(1-$B$4)))'],
      ['=IF($B$5="","",LN($B$5))'],
    ]);
    expect(answerIn(workbook, block)).toBe(92);
  });

  test("pilot data stay where they are, and their blanks stay blank", async () => {
    const source = { sheet: "It's data", row: 0, column: 0, rows: 3, columns: 2 };
    const design = {
      ...withValue(withValue(CLEANERS.design, "@exposure", "pilot"), "r", "1"),
      ranges: {
        pilot: {
          source,
          cells: [
            [0, 1],
            [1, 0],
            [1, ""],
          ],
        },
      },
    };
    const workbook = new MemoryWorkbook();
    workbook.sheets.set(source.sheet, design.ranges.pilot.cells);
    await insertBlock(workbook, design, neverAsked);
    const block = await readBlock(workbook, cell(4));
    expect(block.args.slice(1)).toEqual(['"pilot"', `IF('It''s data'!$A$1:$B$3="","",'It''s data'!$A$1:$B$3)`]);
    expect(block.design.ranges).toEqual(design.ranges);
  });

  test("a table and a text go below everything, and refer to the block", async () => {
    const [workbook, block] = await inserted(CLEANERS.design);
    workbook.set("A30", "my note");
    const axes = [
      ["rho", "0.5; 0.88"],
      ["r", "10; 14"],
    ].map(([name, values]) =>
      readAxis(
        resolve(CLEANERS.design).fields.find(({ input }) => input.name === name),
        values,
      ),
    );
    const table = await insertFollowUp(workbook, block, sensitivityTable(CLEANERS.design, axes, ""));
    const text = await insertFollowUp(workbook, block, protocolParagraph(CLEANERS.design, 900));
    expect([table.row, text.row > table.row + table.rows - 1]).toEqual([31, true]);
    expect(workbook.evaluate(workbook.read(cell(36), false)[0][0], "Sheet1")[2]).toEqual([
      0.88,
      expect.any(Number),
      28,
    ]);
    expect(
      workbook.patches[1].chart.series.map(({ name, values }) => [name, values.row, values.column, values.rows]),
    ).toEqual([
      ["r = 10", 37, 1, 2],
      ["r = 14", 37, 2, 2],
    ]);
    expect(workbook.read(cell(text.row + 1), true)[0][0]).toMatch(/With 28 participants/);
  });

  test("formulas carry the add-in's prefix", async () => {
    const workbook = Object.assign(new MemoryWorkbook(), { prefix: "ST." });
    await insertBlock(workbook, CLEANERS.design, neverAsked);
    expect(workbook.read(cell(16, 1), false)[0][0]).toBe('=ST.STUDYCALC("LONGN", IF($A$4:$B$14="","",$A$4:$B$14))');
  });
});

describe("loading", () => {
  test("follows edits, and keeps an input that the steps would hide", async () => {
    const [workbook] = await inserted(CLEANERS.design);
    workbook.set("B4", "Acute");
    workbook.set("A7", "Prior SD");
    const { design } = await readBlock(workbook, cell(3));
    expect(resolve(design).inputs).toMatchObject({ model: "acute", prior_sd: 1 });
  });

  test("a number typed over a conversion is what counts", async () => {
    const [workbook] = await inserted(ARSENIC);
    workbook.set("B10", 0.7);
    expect(resolve((await readBlock(workbook, cell(3))).design).inputs.effect).toBe(0.7);
  });

  test("finds nothing outside a block, and refuses what it cannot load faithfully", async () => {
    const [workbook] = await inserted(CLEANERS.design);
    expect([await readBlock(workbook, cell(40)), await readBlock(workbook, cell(4, 9))]).toEqual([
      undefined,
      undefined,
    ]);
    workbook.set("A7", "dropuot");
    await expect(readBlock(workbook, cell(3))).rejects.toThrow(/"dropuot"/);
    workbook.set("A2", "[sigmatilde block 2]");
    await expect(readBlock(workbook, cell(3))).rejects.toThrow(/newer sigmatilde/);
  });

  test("an update touches only the cells that changed", async () => {
    const [workbook, block] = await inserted(CLEANERS.design);
    expect(
      (await blockUpdates(workbook, block, withValue(block.design, "effect", "4"))).map(({ area, contents }) => [
        area,
        contents,
      ]),
    ).toEqual([[cell(4, 1), [[4]]]]);
    expect(await blockUpdates(workbook, block, withValue(block.design, "dropout", "0.1"))).toBeUndefined();
  });

  // These cells were written by version 1, and must load in every later release. Never regenerate them.
  test.each(JSON.parse(readFileSync("test/fixtures/blocks-v1.json", "utf8")))(
    "a version 1 block of $question",
    async ({ question, cells, answer }) => {
      const workbook = new MemoryWorkbook();
      workbook.sheets.set("Sheet1", cells);
      const block = await readBlock(workbook, cell(3));
      expectClose(
        [block.design.question, answerIn(workbook, block), calculate(question, resolve(block.design).inputs)],
        [question, answer, answer],
        1e-7,
      );
    },
  );
});
