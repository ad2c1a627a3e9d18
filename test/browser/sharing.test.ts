import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { manifestFor } from "../../src/site/manifest";
import { siteSettings } from "../../src/site/settings";
import { CLEANERS, calculate } from "../support/calls";
import { edited, partsOf } from "../support/packages";
import { withBrowser } from "../support/with-browser";
import { openExample, state, unfold, valueCell } from "../support/wizard";

const site = withBrowser();
const message = (p) => p.page.getByRole("status", { name: "File message" }).innerText();
const sheetNames = (p) => p.page.evaluate(() => playground.workbook.sheetNames());
const showsSheet = (p, name) => expect.poll(async () => (await p.area("A1")).sheet).toBe(name);

/** The cleaners study with a table over rho (0.8, 0.88) and r (10, 14), and its paragraph. */
async function insertDesignWithTable(p) {
  await openExample(p, "Cleaning sprays");
  await unfold(p, "Sensitivity table");
  await state(p, {
    "Vary across": "Visits after",
    "Values for the rows": "0.8; 0.88",
    "Values for the columns": "10; 14",
  });
  await p.pane.getByText("Show the numbers").waitFor();
  await p.click("Insert table");
  await expect.poll(() => p.beside("Participants")).toBe(28);
  await p.pane.getByText(/^Inserted at/).waitFor();
  await unfold(p, "Paragraph");
  await p.click("Insert text");
}

async function save(p, button = "Save as .xlsx") {
  const [download] = await Promise.all([p.page.waitForEvent("download"), p.click(button)]);
  return readFileSync(await download.path());
}

async function table(p) {
  const row = await p.rowOf("rho \\ r");
  return p.values(`B${row + 1}:C${row + 2}`);
}

const tableFor = (effect) =>
  [0.8, 0.88].map((rho) => [10, 14].map((r) => calculate("LONGN", { ...CLEANERS, effect, rho, r })));
const paragraph = async (p) => (await p.values("A1:A200")).flat().find((cell) => /With \d+ participants/.test(cell));

function write(p, sheet, contents, extras = {}) {
  const area = { sheet, row: 0, column: 0, rows: contents.length, columns: contents[0].length };
  return p.page.evaluate((patch) => playground.workbook.write(patch), { area, contents, styles: [], ...extras });
}

test("a design saved with its table opens in a fresh profile, and follows its inputs", async () => {
  const author = await site.open();
  await author.newSheet("Plan");
  await insertDesignWithTable(author);
  await expect.poll(() => paragraph(author)).toMatch(/With 28 participants/);
  const file = await save(author);
  const parts = partsOf(file);
  expect(parts["xl/worksheets/sheet2.xml"]).toMatch(/_xldudf_STUDYCALC\([^<]*<\/f><v>28<\/v>/);
  expect(parts["xl/charts/chart1.xml"]).toMatch(
    /<c:scatterChart>.*Visits after baseline = 10.*Visits after baseline = 14/,
  );

  const values = partsOf(await save(author, "Save values only"));
  expect(values["xl/worksheets/sheet2.xml"]).not.toMatch(/<f[ >]/);
  expect(values["xl/sharedStrings.xml"]).toMatch(/With 28 participants/);
  expect(values["xl/charts/chart1.xml"]).toBe(parts["xl/charts/chart1.xml"]);
  await author.saved();

  const colleague = await site.open();
  await colleague.openFile("plan.xlsx", file);
  await showsSheet(colleague, "Plan");
  expect(await sheetNames(colleague)).toEqual(["Example", "Example 2", "Plan"]);
  await expect.poll(() => table(colleague)).toEqual(tableFor(5));
  // Formats, merges, widths, the colour scale and the chart all came with it.
  const again = partsOf(await save(colleague));
  for (const part of ["xl/styles.xml", "xl/charts/chart1.xml"]) expect(again[part]).toBe(parts[part]);
  expect(again["xl/worksheets/sheet3.xml"]).toBe(parts["xl/worksheets/sheet2.xml"]);

  await colleague.type(await valueCell(colleague, "effect"), "2.5");
  await expect
    .poll(async () => [await colleague.beside("Participants"), await table(colleague), await paragraph(colleague)])
    .toEqual([109, tableFor(2.5), expect.stringMatching(/With 109 participants/)]);
  await expect.poll(() => colleague.answer()).toMatch(/^109 participants/);
});

test("a word is picked from its cell's list, which is saved with the file", async () => {
  const p = await site.open();
  const [word, yesOrNo] = [await valueCell(p, "covariance"), await valueCell(p, "randomised")];
  const grid = await p.page.locator('#sheet canvas[id^="univer-sheet-main"]').boundingBox();
  async function clickRightEnd(cell) {
    const { endX, startY, endY } = await p.page.evaluate(
      (address) => playground.api.getActiveWorkbook().getActiveSheet().getRange(address).getCell(),
      cell,
    );
    await p.page.mouse.click(grid.x + endX - 8, grid.y + (startY + endY) / 2);
  }
  expect(await p.value(yesOrNo)).toBe(false);
  await clickRightEnd(yesOrNo);
  await expect.poll(() => p.value(yesOrNo)).toBe(1);
  await clickRightEnd(word);
  await p.page.locator("body > :not(#playground), #sheet").getByText("CS", { exact: true }).click();
  await expect.poll(() => p.value(word)).toBe("CS");
  const xml = partsOf(await save(p))["xl/worksheets/sheet1.xml"].replaceAll("&quot;", '"');
  expect(xml).toContain(`sqref="${word}" allowBlank="1"><formula1>"CS,AR1,DEX,RS,UN"<`);
  expect(xml).toContain(`sqref="${yesOrNo}" allowBlank="1"><formula1>"TRUE,FALSE"<`);
  expect(await message(p)).toBe("");
});

test("text stays text, references follow renamed sheets, and a long calculation is waited for", async () => {
  const p = await site.open();
  const texts = ["=1+1", "007", "<b>&amp;</b>", "_x0041_", "bell\u0007", "Example!B5", "TRUE"];
  const formulas = [
    "='Later data'!A1*2",
    '="Example!B5"',
    "=STDEV.S(1, 2, 3)",
    '=INDEX(SWSIM(0.3, 8, 4, 10, 0.05, "working", "decay-ri", "runs", 300), 8, 2)',
    "=SWDESIGN(-1)",
    "=LET(x, 2, x*3)",
    "=SWDESIGN(2)",
  ];
  const contents = texts.map((text, row) => [text, { formula: formulas[row] }]);
  await write(p, "Later data", [[21, false]], { addsSheet: true });
  await write(p, "Mine", contents, { addsSheet: true });
  const file = await save(p);
  expect(await message(p)).toMatch(/could not be written for Excel, and are values, shaded orange: Mine!B6\./);
  const shown = await p.values("Mine!A1:D8");
  expect(shown.map((row) => row[1])).toEqual([42, "Example!B5", 1, expect.any(Number), "#VALUE!", 6, 0, 0]);
  expect(partsOf(file)["xl/worksheets/sheet3.xml"]).toContain(`<v>${shown[3][1]}</v>`);

  await write(p, "Later data", [[1000]]);
  await p.openFile("mine.xlsx", file);
  await showsSheet(p, "Mine 2");
  await expect.poll(() => p.values("'Mine 2'!A1:D8")).toEqual(shown);
  expect([await p.formula("'Mine 2'!B1"), await p.formula("'Mine 2'!A1"), await p.value("Mine!B1")]).toEqual([
    "='Later data 2'!A1*2",
    "",
    2000,
  ]);
  await p.page.evaluate(() => playground.api.undo());
  await expect.poll(() => sheetNames(p)).toEqual(["Example", "Later data", "Mine"]);
});

// The first was saved in format 1, and must open whole in every later release. Never regenerate it.
// The second is the first as LibreOffice 7.4 saved it again, with #NAME? for every result.
test("a workbook of format 1 opens, also after LibreOffice, and a result that was out of date is named", async () => {
  const [saved, resaved] = ["saved-v1", "saved-v1-libreoffice"].map((name) =>
    readFileSync(`test/fixtures/workbooks/${name}.xlsx`),
  );
  const p = await site.open();
  await p.openFile("resaved.xlsx", resaved);
  await showsSheet(p, "Plan");
  await expect.poll(() => table(p)).toEqual(tableFor(5));

  const halveEffect = (xml) => xml.replace(/(?<=<c r="B5"[^>]*><v>)5</, "2.5<");
  await p.openFile("stale.xlsx", edited(saved, { "xl/worksheets/sheet2.xml": halveEffect }));
  await expect.poll(() => message(p)).toMatch(/the results in the file: Plan 2!B17, Plan 2!A24, Plan 2!A30\./);
  expect([await p.beside("Participants"), await table(p)]).toEqual([109, tableFor(2.5)]);
  await p.select("B5");
  await expect.poll(() => p.answer()).toMatch(/^109 participants/);
});

test("a file has each spill as it is now, the user's names as addresses, and the site's prefix", async () => {
  const p = await site.open();
  const body = manifestFor(readFileSync("manifest.xml", "utf8"), siteSettings("https://example.org", "ST"));
  await p.page.route("**/manifest.xml", (route) => route.fulfill({ body }));
  const design = { formula: "=SWDESIGN(3)" };
  const gap = ["", "", ""];
  await write(p, "Mine", [[design, ...gap, design, ...gap, design, ...gap, design]], { addsSheet: true });
  await expect.poll(() => p.value("Mine!P3")).toBe(1);
  await p.page.evaluate(() => {
    const book = playground.api.getActiveWorkbook();
    const sheet = book.getSheetByName("Mine");
    book.insertDefinedName("slope_change", "Example!$C$11");
    const edits = { A1: "=SWDESIGN(2)", E1: "=slope_change*2", J2: "in the way" };
    for (const [address, text] of Object.entries(edits)) sheet.getRange(address).setValue(text);
    sheet.getRange("M1").clearContent();
    sheet.insertRowsBefore(0, 1);
  });
  const xml = partsOf(await save(p))["xl/worksheets/sheet2.xml"];
  expect(xml.match(/<f[ >].*?<\/v>/g)).toEqual([
    '<f t="array" ref="A2:C3">_xldudf_ST_SWDESIGN(2)</f><v>0</v>',
    "<f>Example!$C$11*2</f><v>10</v>",
    '<f t="array" ref="I2">_xldudf_ST_SWDESIGN(3)</f><v>#SPILL!</v>',
  ]);
  expect([...xml.matchAll(/<c r="(\w+)"/g)].map(([, cell]) => cell).join(" ")).toBe("A2 B2 C2 E2 I2 A3 B3 C3 J3");
});
