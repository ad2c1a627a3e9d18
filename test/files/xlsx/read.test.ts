import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { changedResults } from "../../../src/playground/changed-results";
import { parseReference } from "../../../src/hosts/area";
import { valuesIn } from "../../../src/hosts/plain-sheet";
import { workbookFile } from "../../../src/files/xlsx/write";
import { edited } from "../../support/packages";
import { addInNames, open, sheetOf } from "../../support/xlsx";

const at = (address) => parseReference(address, "Plan");
const bytesOf = async (...sheets) => (await workbookFile(sheets, { addInNames })).bytes;
const FIRST = "xl/worksheets/sheet1.xml";

/** A saved workbook whose first sheet another program has rewritten. */
async function withRows(xml, edits = {}) {
  const bytes = await bytesOf(sheetOf("Plan", [[{ value: 1, look: { numberFormat: "yyyy-mm-dd" } }]]));
  const rewrite = (sheet) => sheet.replace(/<sheetData>.*<\/sheetData>/, () => `<sheetData>${xml}</sheetData>`);
  return edited(bytes, { [FIRST]: rewrite, ...edits });
}

test("a sheet comes back as it was saved", async () => {
  const look = {
    ...{ font: "Georgia", size: 14, bold: true, italic: true, underline: true, strike: true, wrap: true },
    ...{ colour: "#102030", fill: "#FFF8DC", align: "center", vertical: "top", numberFormat: "yyyy-mm-dd" },
    borders: [{ side: "bottom", line: "double", colour: "#FF0000" }],
  };
  const spilt = { value: 0, formula: "=SWDESIGN('Other sheet'!A1)", spill: { rows: 1, columns: 2 } };
  const plan = sheetOf("Plan", [[{ value: 45_000.25, look }], [spilt, 1], [{ value: "#N/A", formula: "=LONGN(1)" }]], {
    rows: [{ pixels: 40 }, { hidden: true }],
    columns: [{ pixels: 220 }, { pixels: 130, hidden: true }],
    frozen: { rows: 1, columns: 0 },
    merges: [at("A1:B1")],
    colourScales: [{ area: at("A2:B2"), low: "#FFFFFF", high: "#7FB8E6" }],
  });
  const other = sheetOf("Other sheet", [[2]], { hidden: true, columns: [{ pixels: 88 }] });
  expect(await open(await bytesOf(plan, other))).toEqual({
    sheets: [
      { ...plan, active: true },
      { ...other, active: false },
    ],
    notes: ['Not kept: the copies named "as saved".'],
  });
});

test("a sheet takes no name that is in use, here or in the file", async () => {
  const bytes = await bytesOf(sheetOf("Plan", [[1]]), sheetOf("Plan 2", [[{ value: 1, formula: "=Plan!A1" }]]));
  const { sheets, notes } = await open(bytes, { sheetNames: ["PLAN"] });
  expect(sheets.map(({ name }) => name)).toEqual(["Plan 3", "Plan 2"]);
  expect([sheets[1].cells[0][0].formula, notes]).toEqual(["='Plan 3'!A1", [expect.stringContaining('"Plan 3"')]]);
});

test("formulas as Excel saves them stay live: filled down, prefixed, or through a name", async () => {
  const names = '<definedNames><definedName name="effect">Plan!$C$1</definedName></definedNames><calcPr';
  const bytes = await withRows(
    `<row r="1"><c r="A1"><f t="shared" ref="A1:A2" si="0">C1*$C$1</f><v>4</v></c><c r="B1"><f>_xldudf_ST_LONGN(effect)</f><v>28</v></c></row>
     <row r="2"><c r="A2"><f t="shared" si="0"/><v>6</v></c><c r="B2"><f>_xldudf_OTHER_ADDIN(1)</f><v>9</v></c></row>`,
    { "xl/workbook.xml": (xml) => xml.replace("<calcPr", () => names), "xl/media/image1.png": () => "" },
  );
  const { sheets, notes } = await open(bytes);
  expect(sheets[0].cells.flat().map(({ formula, value }) => formula ?? value)).toEqual([
    "=C1*$C$1",
    "=LONGN(Plan!$C$1)",
    "=C2*$C$1",
    9,
  ]);
  expect(notes).toEqual([
    "These formulas cannot run here, and are now fixed values, shaded orange: Plan!B2.",
    "Not kept: the names of ranges and pictures.",
  ]);
});

test("a date counted from 1904 is the same day", async () => {
  const bytes = await withRows('<row r="1"><c r="A1" s="1"><v>43538</v></c></row>', {
    "xl/workbook.xml": (xml) => xml.replace("<bookViews>", '<workbookPr date1904="1"/><bookViews>'),
  });
  expect((await open(bytes)).sheets[0].cells[0][0].value).toBe(45_000);
});

test("a workbook that never calls the add-in is data, and what it loses is said", async () => {
  const { sheets, notes } = await open(readFileSync("test/fixtures/workbooks/libreoffice.xlsx"));
  expect([sheets, notes.join(" ")]).toEqual([undefined, expect.stringMatching(/as data\. Not kept: \d+ formulas/)]);
});

test("a newer format, a false size and a damaged file are refused by name", async () => {
  const newer = await withRows("", { "docProps/custom.xml": (xml) => xml.replace(">1<", ">2<") });
  await expect(open(newer)).rejects.toThrow("plan.xlsx was saved by a newer sigmatilde");
  const vast = await withRows('<row r="1"><c r="A1"><f t="array" ref="A1:XFD1048576">1</f><v>1</v></c></row>');
  await expect(open(vast)).rejects.toThrow("plan.xlsx has more than 100,000 cells");
  await expect(open(newer.subarray(0, 900))).rejects.toThrow("plan.xlsx is damaged");
});

test("a result that is no longer what the file held is found, anywhere in its spill", async () => {
  const formula = (value, spill) => ({ value, formula: "=LONGN(1)", spill });
  const saved = sheetOf("Plan", [[formula(28)], [formula(1, { rows: 1, columns: 2 }), 2], [formula("#NAME?")]]);
  const now = sheetOf("Plan", [[28 + 1e-9], [1, 3], [5]]);
  expect(await changedResults({ values: async (area) => valuesIn(now, area) }, [saved])).toEqual([at("A2:B2")]);
});

test("a block's lists are kept, also where Excel has joined them, and a rule that refuses entries is said to be lost", async () => {
  const lists = [{ area: at("C2"), choices: ["CS", "DEX"] }];
  const bytes = await bytesOf(sheetOf("Plan", [[1]], { lists }));
  const changed = (from, to) => open(edited(bytes, { "xl/worksheets/sheet1.xml": (xml) => xml.replace(from, to) }));
  expect(await open(bytes)).toMatchObject({ sheets: [{ lists }], notes: [] });
  expect((await changed('"C2"', '"C2 C5:C6"')).sheets[0].lists.map(({ area }) => area)).toEqual([
    at("C2"),
    at("C5:C6"),
  ]);
  expect(await changed("allowBlank", "showErrorMessage")).toMatchObject({
    sheets: [{ lists: [] }],
    notes: ["Not kept: data validation."],
  });
});
