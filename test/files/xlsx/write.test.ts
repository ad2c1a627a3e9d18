import fc from "fast-check";
import { expect, test } from "vitest";
import { parseReference } from "../../../src/hosts/area";
import { patchesFile, sheetsFromPatches } from "../../../src/files/xlsx/from-patches";
import { workbookFile } from "../../../src/files/xlsx/write";
import { partsOf } from "../../support/packages";
import { addInNames, open, sheetOf } from "../../support/xlsx";

const at = (address) => parseReference(address, "Plan");
const write = (sheets, options) => workbookFile(sheets, { addInNames, ...options });
const FIRST = "xl/worksheets/sheet1.xml";
const sheetNames = (parts) => [...parts["xl/workbook.xml"].matchAll(/<sheet name="([^"]*)"/g)].map(([, name]) => name);

const CHART = {
  place: at("A9:F20"),
  x: at("A4:A6"),
  numeric: true,
  series: [{ name: "r = <10>", values: at("B4:B6") }],
  xTitle: "rho\u0007",
  yTitle: "Participants",
};
const PATCH = {
  area: at("A1:B7"),
  contents: [
    ["Edit the shaded cells. [sigmatilde block 2]", 5],
    ["Participants", { formula: "=LONGN($B$1)" }],
    [{ formula: "=STUDYGRID($B$2)" }, ""],
    ["", ""],
    ["", ""],
    ["", ""],
    [{ formula: "=STUDYTEXT($B$2)" }, ""],
  ],
  styles: [
    { area: at("B1:B2"), style: { fill: "#FFF8DC", numberFormat: "0.0%" } },
    { area: at("B2"), style: { bold: true, numberFormat: undefined } },
    { area: at("A7:B7"), style: { paragraph: true } },
  ],
  columnWidths: [210, 140],
  colourScale: at("B4:B6"),
  chart: CHART,
};

/** Each result is made from the cell that its formula names, to show what the writer lets it read. */
function calculate(formula, _, read) {
  const [[input]] = read(at(/\((.*)\)/.exec(formula)[1]));
  if (formula.startsWith("=LONGN")) return 2 * input;
  if (formula.startsWith("=STUDYTEXT")) return `With ${input} participants`;
  return [
    ["rho", "n"],
    [0.1, input],
    [0.2, input + 1],
    [1.5, { error: "#VALUE!", message: "rho is 1.5" }],
  ];
}

test("patches become dynamic arrays with their results, which Excel is not asked to recalculate", async () => {
  const { bytes, notes } = await patchesFile([PATCH], calculate, { addInNames });
  const parts = partsOf(bytes);
  for (const xml of [
    'cm="1"><f t="array" ref="B2">_xldudf_LONGN($B$1)</f><v>10</v>',
    '<f t="array" ref="A3:B6">_xldudf_STUDYGRID($B$2)</f><v>rho</v>',
    '<c r="B5"><v>11</v>',
    '<c r="B6" t="e"><v>#VALUE!</v>',
    "<v>With 10 participants</v>",
    '<mergeCell ref="A7:B7"/>',
    '<col min="1" max="1" width="30"',
    '<conditionalFormatting sqref="B4:B6"><cfRule type="colorScale"',
  ])
    expect(parts[FIRST]).toContain(xml);
  expect(parts["xl/metadata.xml"]).toContain("XLDAPR");
  expect(parts["xl/workbook.xml"]).toContain('<calcPr calcId="191029"/>');
  expect(notes).toEqual([]);
  const { sheets } = await open(bytes);
  expect(sheets[0].cells[1][1].look).toEqual({ bold: true, fill: "#FFF8DC", numberFormat: "0.0%" });
});

test("a reader without the add-in has a copy of every result, with a chart of its own", async () => {
  const parts = partsOf((await patchesFile([PATCH], calculate, { addInNames })).bytes);
  expect(sheetNames(parts)).toEqual(["Plan", "Plan - as saved"]);
  expect(parts["xl/worksheets/sheet2.xml"]).toMatch(/<c r="B2"[^>]*><v>10<\/v>/);
  expect(parts["xl/worksheets/sheet2.xml"]).not.toMatch(/<f[ >]/);
  expect(parts["xl/charts/chart2.xml"]).toContain("'Plan - as saved'!$B$4:$B$5");
});

test("values only has no formula, and no longer invites edits", async () => {
  const { bytes } = await patchesFile([PATCH], calculate, { addInNames, valuesOnly: true });
  const { sheets } = await open(bytes);
  expect(sheets.map(({ name }) => name)).toEqual(["Plan"]);
  expect(sheets[0].cells.flat().filter(({ formula }) => formula)).toEqual([]);
  expect([sheets[0].cells[0][0].value, sheets[0].cells[1][1].value]).toEqual([
    expect.stringMatching(/values only/),
    10,
  ]);
});

test("a result never covers a cell that is in use", async () => {
  const note = { area: at("B5"), contents: [["mine"]], styles: [] };
  await expect(sheetsFromPatches([PATCH, note], calculate)).rejects.toThrow(/Plan!A3 needs 4 × 2 cells/);
});

test("a chart never plots an error as 0", async () => {
  const chartOf = async (column, plan) => {
    const rows = [[], [], [], ...column.map((value, row) => [row, value])];
    const { bytes, notes } = await write([sheetOf("Plan", rows, { charts: [{ ...CHART, ...plan }] })]);
    return { xml: partsOf(bytes)["xl/charts/chart1.xml"], notes };
  };
  const { xml } = await chartOf(["#VALUE!", 2, 3]);
  expect(xml).toMatch(/\$A\$5:\$A\$6.*\$B\$5:\$B\$6/);
  expect([xml.includes("r = &lt;10&gt;"), xml.includes("_x0007_")]).toEqual([true, false]);
  expect((await chartOf([1, "#N/A", 3], { numeric: false })).xml).toMatch(/<c:lineChart>.*\$B\$4:\$B\$6/);
  expect(await chartOf([1, "#VALUE!", 3])).toEqual({ xml: undefined, notes: [expect.stringMatching(/Plan!A9/)] });
});

test("any text comes back as that text, and any number as that number", async () => {
  const pieces = fc.constantFrom(
    "=",
    "+1",
    "_x0041_",
    "_x005F",
    "_",
    "<c>",
    "&amp;",
    "\0",
    "\r",
    "\n",
    " ",
    "\uFFFF",
    "😀",
  );
  const text = fc.array(fc.oneof(pieces, fc.string()), { minLength: 1 }).map((parts) => parts.join("") || "x");
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const values = fc.sample(fc.oneof(text, number, fc.boolean()), { numRuns: 1000, seed: 1 });
  const rows = values.map((value) => [value, { value, formula: "=A1" }]);
  const { bytes } = await write([sheetOf("Plan", rows)]);
  expect(Object.values(partsOf(bytes)).join("")).not.toMatch(/[^\t\n\r -\uFFFD]/);
  const [{ cells }] = (await open(bytes)).sheets;
  expect(cells).toEqual(rows.map(([value, result]) => [{ value }, result]));
});

test("what would make Excel call the file damaged is kept out of it", async () => {
  const formulas = [`="${"x".repeat(256)}"`, `=${"1+".repeat(4100)}1`, "=SUM(1", "=1+", "=LET(x,1,x)"];
  const rows = [...formulas.map((formula) => [{ value: 1, formula }]), [{ value: 2, formula: "=History!A1" }, NaN]];
  const { bytes, notes } = await write([sheetOf("Plan", rows), sheetOf("History", [[2]]), sheetOf("a/b", [])]);
  const parts = partsOf(bytes);
  expect(sheetNames(parts)).toEqual(["Plan", "History 2", "a b"]);
  expect(parts[FIRST].match(/<f>.*?<\/f>|#NUM!/g)).toEqual(["<f>'History 2'!A1</f>", "#NUM!"]);
  expect(notes.join(" ")).toMatch(/"History 2".*"a b".*Plan!A1, Plan!A2, Plan!A3, Plan!A4, Plan!A5\.$/);
  await expect(write([sheetOf("Plan", [["x".repeat(32_768)]])])).rejects.toThrow(/Plan!A1 holds more than 32,767/);
});

test("a font's parts are in the order that the format demands", async () => {
  const { bytes } = await write([
    sheetOf("Plan", [[{ value: 1, look: { underline: true, strike: true, colour: "#112233" } }]]),
  ]);
  expect(partsOf(bytes)["xl/styles.xml"]).toContain('<font><strike/><u/><sz val="11"/><color rgb="FF112233"/><name');
});

test.each([
  ["a plan", 6, "portrait", 1],
  ["a table of twelve columns", 13, "landscape", 1],
  ["data too wide to read on one page", 60, "landscape", 4],
])("%s is fitted to the width of the paper", async (_, count, orientation, pages) => {
  const sheet = sheetOf("Plan", [new Array(count).fill(1)], { columns: [{ pixels: 300 }, { pixels: 145 }] });
  const xml = partsOf((await write([sheet])).bytes)[FIRST];
  const attributes = /<pageSetup ([^>]*)\/>/.exec(xml)?.[1].split(" ");
  expect(xml).toContain('<pageSetUpPr fitToPage="1"/>');
  expect(attributes).toEqual(
    expect.arrayContaining([`orientation="${orientation}"`, `fitToWidth="${pages}"`, 'fitToHeight="0"']),
  );
});
