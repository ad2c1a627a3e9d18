import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { wordFile } from "../../../src/wizard/report/docx";
import { partsOf } from "../../support/packages";

const PNG = readFileSync("assets/icon-80.png");
const picture = { kind: "picture", png: PNG.toString("base64"), width: 200, height: 100, description: "Power by n" };
const reportOf = (...parts) => ({ title: "Sample size", subtitle: "Draft", sections: [{ heading: "Answer", parts }] });
const bodyOf = async (...parts) => partsOf(await wordFile(reportOf(...parts)))["word/document.xml"];
const texts = (xml) => [...xml.matchAll(/<w:t(?: [^>]*)?>([^<]*)</g)].map(([, text]) => text);
const tables = (xml) => xml.match(/<w:tbl>.*?<\/w:tbl>/g) ?? [];

test("every part is there in order, in a named style", async () => {
  const xml = await bodyOf(
    { kind: "paragraph", text: "With 28 participants." },
    { kind: "list", items: ["one", "two"] },
    { kind: "code", text: "=LONGN(5,\n0.9)" },
    { kind: "table", header: ["Input", "Value"], rows: [["rho", "0.88"]] },
  );
  expect(texts(xml).join("|")).toBe(
    "Sample size|Draft|Answer|With 28 participants.|one|two|=LONGN(5,|0.9)|Input|Value|rho|0.88",
  );
  expect(new Set([...xml.matchAll(/pStyle w:val="(\w+)"/g)].map(([, style]) => style))).toEqual(
    new Set(["Title", "Subtitle", "Heading1", "ListParagraph", "Code", "TableText"]),
  );
  expect([xml.match(/<w:numPr>/g).length, xml.match(/<w:br\/>/g).length]).toEqual([2, 1]);
});

test("a table repeats its header, aligns numbers, fills the cells that it is told to, and pads short rows", async () => {
  const fills = [
    [undefined, "#7FB8E6"],
    ["red", "#102030"],
  ];
  const xml = await bodyOf({
    kind: "table",
    header: ["rho", "n"],
    rows: [["0.8", "81"], ["0.9"]],
    fills,
    numeric: true,
  });
  expect(xml.match(/<w:tblHeader\/>/g)).toHaveLength(1);
  const cells = xml.match(/<w:tc>.*?<\/w:tc>/g);
  expect(cells.map((cell) => [/w:fill="(\w+)"/.exec(cell)?.[1], cell.includes('w:jc w:val="right"')])).toEqual([
    [undefined, false],
    [undefined, true],
    [undefined, false],
    ["7FB8E6", true],
    [undefined, false],
    ["102030", true],
  ]);
  expect(cells[5]).toContain('<w:color w:val="FFFFFF"/>');
});

test("a table wider than the page goes on below, with its first column and every number", async () => {
  const numbers = Array.from({ length: 100 }, (_, column) => String(10_000 + column));
  const table = { kind: "table", header: ["r", ...numbers], rows: [["rho", ...numbers]], numeric: true };
  const panels = tables(await bodyOf(table));
  const widths = panels.map((xml) =>
    [...xml.matchAll(/gridCol w:w="(\d+)"/g)].reduce((sum, [, w]) => sum + Number(w), 0),
  );
  // A4 less two inches, in twips, with room for rounding each column.
  expect(Math.max(...widths)).toBeLessThan(11_906 - 2880 + 10);
  expect(panels.flatMap((xml) => texts(xml).slice(texts(xml).indexOf("rho") + 1))).toEqual(numbers);
  expect(tables(await bodyOf({ kind: "table", header: [], rows: [] }))).toEqual([]);
});

test("a picture keeps its bytes, shape and description, and fits the page", async () => {
  const bytes = await wordFile(reportOf(picture, { ...picture, width: 2000, height: 1000 }));
  const xml = partsOf(bytes)["word/document.xml"];
  const points = [...xml.matchAll(/wp:extent cx="(\d+)" cy="(\d+)"/g)].map((size) =>
    size.slice(1).map((emu) => Math.round(emu / 12_700)),
  );
  expect(points).toEqual([
    [200, 100],
    [451, 226],
  ]);
  expect(xml).toContain('descr="Power by n"');
  expect(new Set(xml.match(/docPr id="\d+"/g)).size).toBe(2);
  expect(Object.values(unzipSync(bytes, { filter: ({ name }) => name.endsWith(".png") }))).toEqual([
    new Uint8Array(PNG),
  ]);
  await expect(wordFile(reportOf({ ...picture, png: "" }))).rejects.toThrow(/"Power by n" is empty, or is not a PNG/);
});

test("markup and control characters are harmless text wherever they stand", async () => {
  const text = '</w:t><w:fldSimple w:instr="DDE"/> &amp; {bullets-0} \0\u001b\uFFFF\uD800\u202E82';
  const parts = [
    ...["paragraph", "code"].map((kind) => ({ kind, text })),
    { kind: "list", items: [text] },
    { kind: "table", header: [text], rows: [[text]] },
    { ...picture, description: text },
  ];
  const file = partsOf(await wordFile({ title: text, subtitle: text, sections: [{ heading: text, parts }] }));
  const xml = Object.keys(file).flatMap((name) => (name.endsWith(".xml") ? file[name] : []));
  expect(xml.join("")).not.toMatch(/[^\t\n\r -\uFFFD]|\u202E|<w:fldSimple/);
  expect(texts(file["word/document.xml"]).join("").replaceAll("&quot;", '"')).toBe(
    '&lt;/w:t&gt;&lt;w:fldSimple w:instr="DDE"/&gt; &amp;amp; {bullets-0}   \uFFFD\uFFFD82'.repeat(8),
  );
});
