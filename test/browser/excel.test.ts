// The built add-in under Microsoft's unmodified office.js, on a host that has ExcelApi 1.7 and passes blanks as 0.
import { mkdirSync, readFileSync } from "node:fs";
import axe from "axe-core";
import { afterEach, describe, expect, test } from "vitest";
import { calculate } from "../support/calls";
import { openInExcel } from "../support/office";
import { withBrowser } from "../support/with-browser";

const site = withBrowser();
const metadata = JSON.parse(readFileSync("functions.json", "utf8"));
const RELEASED = JSON.parse(readFileSync("test/fixtures/blocks-v1.json", "utf8"));
const CLEANERS = [5, 0.9, "cumulative-within", 14, 4570, 0.88, "0.35; 0.45", 0.13];

let excel;
const open = async (...args) => (excel = await openInExcel(site, ...args));
afterEach(async ({ task }) => {
  mkdirSync("screenshots", { recursive: true });
  await excel.page.screenshot({ path: `screenshots/excel-${task.name.replace(/\W+/g, "-").slice(0, 54)}.png` });
  const faults = await excel.faults();
  await excel.page.close();
  expect(faults).toEqual([]);
});

const value = async (address) => (await excel.act("values", address))[0][0];
const firstSheet = (read) => excel.page.evaluate(`(${read})(excel.sheets.get("Sheet1"))`);
const rowOf = async (label) => (await excel.act("values", "A1:B199")).findIndex((row) => row.includes(label)) + 1;
const valueCell = async (label) => `C${await rowOf(label)}`;
const answers = (count) => expect.poll(excel.answer).toMatch(new RegExp(`^${count} participants`));

/** Waits until the pane has stopped asking Excel anything, and leaves its count of requests at 0. */
async function quiet() {
  do {
    await excel.set({ requests: 0 });
    await excel.page.waitForTimeout(700);
  } while (await excel.page.evaluate(() => excel.requests));
}

async function openExample(options, name = /^Cleaning sprays/) {
  await open(options);
  await excel.click("Examples from the papers");
  await excel.click(name);
}

async function insertExample(options, name) {
  await openExample(options, name);
  await excel.click("Insert into sheet");
  await excel.sees("Inserted at Sheet1!A1");
}

describe("the functions", () => {
  const call = (name, ...args) =>
    excel.act(
      "callFunction",
      name,
      args.map((argument) => (Array.isArray(argument) ? argument : [[argument]])),
    );

  test("are all registered, and give results of the shape that they declare", async () => {
    await open();
    const results = await Promise.all(
      metadata.functions.map(({ id, parameters }) => call(id, ...parameters.slice(1).map(() => ""))),
    );
    expect(results.flat(2).filter(({ message }) => !/needs/.test(message))).toEqual([]);
    expect([await call("LONGN", ...CLEANERS, "theta", 0.12), await call("SWDESIGN", 1)]).toEqual([[[28]], [[0, 1]]]);
  });

  test("keep the messages of their errors, in a grid too, and name an error that they are given", async () => {
    await open();
    expect(await call("SWSIZE", 0.2, 0.8, 3, 1, 0.08, "cac", 0.5)).toEqual([
      [{ error: "#N/A", message: expect.stringMatching(/More clusters/) }],
    ]);
    const grid = await call("STUDYGRID", "SWICC", "icc", [[0.1, 7]], "", "");
    expect([grid[1][1], grid[2][1]]).toEqual([0.1, { error: "#VALUE!", message: expect.stringMatching(/icc is 7/) }]);
    expect((await call("SWICC", { error: "#DIV/0!" }))[0][0].message).toMatch(/^icc is the error #DIV\/0!/);
  });

  test("simulate on workers to the digits of one thread, and can be cancelled", async () => {
    await open();
    const cancelled = await excel.page.evaluate(async () => {
      const { id, result } = excel.invoke("SWSIM", [
        [[0.3]],
        [[4]],
        [[2]],
        [[10]],
        [[0.05]],
        [
          [
            ["working", "decay"],
            ["runs", 100_000],
          ],
        ],
      ]);
      await new Promise((resolve) => setTimeout(resolve, 200));
      excel.cancel(id);
      return result;
    });
    expect(cancelled.value).toMatch(/cancelled/);
    const shares = (table) => table.map((row) => row.slice(0, 3));
    const simulated = await call("SWSIM", 0.3, 4, 2, 10, 0.05, "working", "decay", "runs", 1000);
    expect(excel.page.workers().length).toBeGreaterThan(0);
    expect(shares(simulated)).toEqual(
      shares(
        calculate("SWSIM", { effect: 0.3, design: 4, clusters: 2, size: 10, icc: 0.05, working: "decay", runs: 1000 }),
      ),
    );
  });
});

test("a design goes to a block, a table, a chart and a paragraph, and a cleared input is an error", async () => {
  await insertExample();
  const answer = await valueCell("Participants");
  expect([await value(answer), await excel.act("cell", await valueCell("pe"))]).toMatchObject([
    28,
    { value: "0.35; 0.45", FillColor: "#FFF8DC" },
  ]);

  await excel.click(/^Sensitivity table/);
  await excel.click("Insert table");
  await expect
    .poll(() =>
      firstSheet(({ charts }) =>
        charts.map(({ type, Series }) => [type, ...Series.items.map(({ Name, x, y }) => [Name, x[1], y[1]])]),
      ),
    )
    .toEqual([["XYScatterLines", ...[3, 4, 5, 6, 7].map((effect, i) => [`effect = ${effect}`, 1, i + 1])]]);
  expect(await firstSheet(({ scales }) => scales.map(({ ColorScale }) => ColorScale.Criteria.minimum))).toMatchObject([
    { type: "LowestValue" },
  ]);
  await excel.click(/^Paragraph/);
  await excel.click("Insert text");
  await expect.poll(() => rowOf("Text for the protocol")).toBeGreaterThan(0);
  const paragraph = `A${(await rowOf("Text for the protocol")) + 1}`;
  const [text, [{ rows }]] = [await value(paragraph), await firstSheet(({ merged }) => merged)];
  expect(text).toMatch(/With 28 participants/);
  expect(60 * rows).toBeGreaterThan(text.length);

  for (const [input, was] of [
    ["theta", 0.12],
    ["rho", 0.88],
  ]) {
    const cell = await valueCell(input);
    await excel.act("paste", cell, [[""]]);
    const blank = { error: "#VALUE!", message: expect.stringMatching(`^${input} is blank`) };
    expect([await value(answer), await value(paragraph)]).toEqual([blank, blank]);
    await excel.act("paste", cell, [[was]]);
  }
  const heading = await rowOf("Down: Correlation between close visits");
  await excel.act("paste", `B${heading}`, [[""]]);
  expect((await value(`B${heading + 4}`)).message).toMatch(/^rho is blank/);
});

test.each([
  ["LONGN", "rho", "Participants"],
  ["GEEN", "control_risk", "Clusters"],
])("a released block of %s is offered its guard", async (question, input, label) => {
  const { cells, answer } = RELEASED.find((block) => block.question === question);
  await open();
  await excel.sees("What are you planning?");
  await excel.act(
    "paste",
    "A1",
    cells.map((row) => row.map((cell) => cell.formula ?? (typeof cell === "string" && cell ? `'${cell}` : cell))),
  );
  await excel.act("select", "B4");
  await excel.click("Guard its formulas");
  await excel.sees("The block is guarded");
  const at = `B${await rowOf(label)}`;
  expect(await value(at)).toBe(answer);
  await excel.act("paste", `B${await rowOf(input)}`, [[""]]);
  expect((await value(at)).message).toMatch(/is blank/);
});

describe("undoing", () => {
  const MINE = [
    ["'007", "=LN(1)", 5],
    ["'=text", true, ""],
  ];
  const snapshot = () =>
    Promise.all(
      ["A1", "B1", "C1", "A2", "B2", "A9"].map(async (address) =>
        (({ value, formula, Bold = false, FillColor = "#FFFFFF", NumberFormat = "General" }) => [
          value,
          formula,
          Bold,
          FillColor,
          NumberFormat,
        ])(await excel.act("cell", address)),
      ),
    );

  test("puts back what an insert overwrote, but not over newer work", async () => {
    await openExample();
    await excel.act("paste", "A1", MINE, { Bold: false, FillColor: "#FF0000", NumberFormat: "@" });
    const before = await snapshot();
    await excel.click("Insert into sheet");
    await excel.click("Overwrite them");
    await excel.sees("Inserted at");
    const effect = await valueCell("effect");
    await excel.act("paste", effect, [[2.5]]);
    await excel.click("Undo");
    await excel.sees("would lose newer work");
    await excel.act("paste", effect, [[5]]);
    await answers(28);
    await excel.click("Undo");
    await excel.sees("Undone");
    expect(await snapshot()).toEqual(before);
  });

  test("removes a new sheet, and a table with its chart", async () => {
    await insertExample();
    await excel.click(/^Sensitivity table/);
    await excel.click("Insert table");
    await expect.poll(() => rowOf("Sensitivity: Participants")).toBeGreaterThan(0);
    const title = `A${await rowOf("Sensitivity: Participants")}`;
    await excel.sees(`Inserted at Sheet1!${title}`);
    await excel.click("Undo");
    await excel.sees("Undone");
    expect([
      await firstSheet(({ charts, scales }) => charts.length + scales.length),
      await value(title),
      await value(await valueCell("Participants")),
    ]).toEqual([0, null, 28]);
    await excel.act("select", "A1");
    await excel.click("Insert into sheet");
    await excel.click("Use a new sheet");
    await excel.sees("Inserted at Design!");
    await excel.click("Undo");
    await expect.poll(() => excel.page.evaluate(() => [...excel.sheets.keys()])).toEqual(["Sheet1"]);
  });

  test("leaves nothing of a write that fails part of the way", async () => {
    await insertExample();
    await excel.set({ failsCharts: true });
    await excel.click(/^Sensitivity table/);
    await excel.click("Insert table");
    await excel.sees("GeneralException");
    expect(await rowOf("Sensitivity: Participants")).toBe(0);
  });

  test("asks a recent Excel for one step of its own", async () => {
    await openExample({ api: "1.20" });
    await excel.page.evaluate(() => {
      const { run } = Excel;
      window.grouped = 0;
      Excel.run = (...args) => ((window.grouped += Number(args[0].mergeUndoGroup === true)), run(...args));
    });
    await excel.click("Insert into sheet");
    await excel.sees("Inserted at");
    expect(await excel.page.evaluate(() => window.grouped)).toBe(1);
  });
});

test("the pane says what to do when Excel refuses", async () => {
  await openExample();
  const refusedWith = async (words) => {
    await excel.click("Insert into sheet");
    await excel.sees(words);
  };
  await excel.set({ isEditing: true });
  await refusedWith("Press Enter or Esc");
  await excel.set({ isEditing: false, hasSeveralAreas: true });
  await refusedWith("Select one rectangle");
  await excel.set({ hasSeveralAreas: false, isManual: true });
  await firstSheet((sheet) => (sheet.isProtected = true));
  await refusedWith("Review > Unprotect Sheet");
  await firstSheet((sheet) => (sheet.isProtected = false));
  await refusedWith("Press F9 after each change");
});

test("an Excel without ExcelApi 1.7 is named as too old", async () => {
  await openExample({ api: "1.6" });
  await excel.click("Insert into sheet");
  await excel.sees("needs ExcelApi 1.7");
});

test("a visible pane follows a paste, and a hidden one asks nothing until it is shown", async () => {
  await insertExample();
  await expect.poll(() => firstSheet(({ isWatched }) => isWatched)).toBe(true);
  // Until the look that followed the insert is over, it would see the paste too.
  await quiet();
  const [effect, answer] = [await valueCell("effect"), await valueCell("Participants")];
  await excel.act("paste", effect, [[2.5]]);
  await answers(109);

  await excel.act("show", false);
  await quiet();
  await excel.act("paste", effect, [[5]]);
  await excel.act("select", "B6");
  await excel.page.waitForTimeout(600);
  expect([await excel.page.evaluate(() => excel.requests), await value(answer)]).toEqual([0, 28]);
  await excel.act("show", true);
  await answers(28);
});

test("a picture goes into the sheet, and a Mac is offered no download", async () => {
  await openExample({ platform: "Mac" });
  await excel.click(/^Sensitivity table/);
  await excel.click("Put picture in sheet");
  await excel.sees("The picture is in the sheet");
  const [png] = await excel.page.evaluate(() => excel.pictures);
  expect([
    Buffer.from(png, "base64").toString("latin1", 1, 4),
    await excel.page.getByText("Save as image").count(),
  ]).toEqual(["PNG", 0]);
});

test("a Mac gets the report on a sheet, with its pictures", async () => {
  await openExample({ platform: "Mac" });
  await excel.click(/^Report and link/);
  await excel.click("Put the report on a sheet");
  await excel.sees("The report is on the sheet Report");
  const text = (await excel.act("values", "'Report'!A1:A120")).flat().join("\n");
  expect(text).toMatch(/With 28 participants[^]*Assumptions[^]*Sensitivity[^]*References[^]*=STUDYCALC\("LONGN"/);
  expect([
    await excel.page.evaluate(() => excel.pictures.length),
    await excel.page.getByText("Save a Word report").count(),
  ]).toEqual([2, 0]);
});

test("a cell that takes one of a few words has a list, and Undo brings back the rule that it replaced", async () => {
  const mine = { list: { source: "yes,no", inCellDropDown: true } };
  await openExample({ api: "1.8" });
  await excel.page.evaluate((Rule) => excel.sheets.get("Sheet1").validation.set("6 2", { Rule }), mine);
  await excel.click("Insert into sheet");
  await excel.sees("Inserted at");
  const covariance = await valueCell("covariance");
  expect(await excel.act("cell", covariance)).toMatchObject({
    Rule: { list: { source: expect.stringMatching(/^CS,.*DEX/), inCellDropDown: true } },
    ErrorAlert: { showAlert: false },
  });
  expect(await excel.act("cell", "C7")).not.toHaveProperty("Rule");
  await excel.click("Undo");
  await excel.sees("Undone");
  expect(await firstSheet(({ validation }) => [...validation].map(([at, { Rule }]) => [at, Rule]))).toEqual([
    ["6 2", mine],
  ]);
});

test("a block gains a row in one step, which Undo takes back", async () => {
  await insertExample();
  await excel.page.getByRole("textbox", { name: /^Dropout/ }).fill("20%");
  await excel.click("Update the block");
  await excel.sees("The block is updated");
  const answer = await valueCell("Participants");
  expect([await value(await valueCell("dropout")), (await value(answer)) > 28]).toEqual([0.2, true]);
  await excel.click("Undo");
  await excel.sees("Undone");
  expect([await rowOf("dropout"), await value(answer)]).toEqual([0, 28]);
});

test("data with more text than one response holds are read whole", async () => {
  await open({ mostBytes: 60_000 });
  await excel.click(/^Start from data/);
  const rows = Array.from({ length: 600 }, (_, i) => [
    `Site ${i % 6}`,
    ((i / 6) % 4) | 0,
    Number((((i / 6) % 4) | 0) > i % 3),
    Math.sin(i * i),
    "remark ".repeat(40),
  ]);
  await excel.act("paste", "A1", [["site", "period", "treated", "score", "remark"], ...rows]);
  await excel.click("Use selected table");
  await excel.sees("600 rows");
});

test("the page registers the functions at once, and loads the wizard only when it is shown", async () => {
  const chunks = [];
  await open({ background: 0x262626 }, async (page) => {
    page.on("request", (request) => request.url().includes("/chunks/") && chunks.push(request.url()));
    await page.addInitScript(() => Object.defineProperty(document, "visibilityState", { value: "hidden" }));
  });
  expect([await excel.act("callFunction", "SWDESIGN", [[[1]]]), chunks]).toEqual([[[0, 1]], []]);
  await excel.act("show", true);
  await excel.click("Examples from the papers");
  await excel.click(/^Cleaning sprays/);
  await answers(28);
  expect(await excel.page.locator(".pane").evaluate((pane) => getComputedStyle(pane).color)).toBe("rgb(255, 255, 255)");
  await excel.page.evaluate(axe.source);
  expect((await excel.page.evaluate(() => window.axe.run())).violations.map(({ id }) => id)).toEqual([]);
});
