import { readFileSync } from "node:fs";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readFile } from "../../src/files/read-file";
import { expectClose } from "../support/calls";
import { columnsFrom, command, numbersOf } from "../support/files";

const at = (name) => `test/fixtures/workbooks/${name}.xlsx`;
const fit = (path, outcome, time = "month", subject = "id") =>
  command("LONGFIT", ...columnsFrom(path, { outcome, subject, time }), "covariance=AR1", "show=inputs");
const [sigma2, rho] = numbersOf(await fit("test/fixtures/inputs/visits.csv", "y"));

/** A fixture with its second sheet's XML changed. */
function withSheet(change) {
  const parts = unzipSync(readFileSync(at("openpyxl")));
  const name = "xl/worksheets/sheet2.xml";
  return zipSync({ ...parts, [name]: strToU8(change(strFromU8(parts[name]))) });
}

describe.each(["openpyxl", "openpyxl-1904", "libreoffice"])("a workbook from %s", (name) => {
  test("has the same dates, under a title and beside merged cells", async () => {
    const [, visits] = await readFile(readFileSync(at(name)), name);
    expect(visits.rows[4].slice(0, 4)).toEqual(["P1", "2023-12-28", 3, 26.4]);
    expectClose(numbersOf(await fit(at(name), "y", "date")), [sigma2, rho], 1e-6);
  });

  test("needs its sheet named where two have the columns", async () => {
    expect(await fit(at(name), "y")).toMatch(
      /several sheets .*"Visits" and "Follow-up 2!"\. Name one, as in @.*:Visits!y/,
    );
    expectClose(numbersOf(await fit(at(name), "Follow-up 2!!y")), [100 * sigma2, rho], 1e-6);
    expect(await fit(at(name), "Visit!y")).toMatch(/has no sheet "Visit"/);
  });
});

test("a formula gives its saved value, or is refused without one", async () => {
  expectClose(numbersOf(await fit(at("libreoffice"), "twice")), [4 * sigma2, rho], 1e-6);
  expect(await fit(at("openpyxl"), "twice")).toMatch(/outcome: row 4 of .* has a formula with no saved value/);
});

test("inline strings and error cells are read", async () => {
  const cells =
    '<c r="A60" t="inlineStr"><is><r><t>Zo</t></r><r><t>ë &amp; co</t></r></is></c><c r="B60" t="e"><v>#N/A</v></c>';
  const [, { rows }] = await readFile(
    withSheet((xml) => xml.replace("</sheetData>", `<row r="60">${cells}</row>$&`)),
    "book",
  );
  expect(rows[59].slice(0, 2)).toEqual(["Zoë & co", "#N/A"]);
});

/** Rewrites the size that a part declares in the archive's directory. */
function declaring(size) {
  const bytes = Buffer.from(withSheet((xml) => xml));
  bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/worksheets/sheet2.xml") - 22);
  return bytes;
}

test.each([
  [
    "big.xlsx",
    zipSync({ "xl/sharedStrings.xml": new Uint8Array(21e7) }, { level: 1 }),
    /unpacks to 210 MB; the limit is 200 MB/,
  ],
  ["false.xlsx", declaring(2000), /is damaged/],
  [
    "far.xlsx",
    withSheet((xml) => xml.replace("</sheetData>", '<row r="900000"><c r="XFD900000"><v>1</v></c></row>$&')),
    /spans .* cells; the limit/,
  ],
  ["cut.xlsx", readFileSync(at("openpyxl")).subarray(0, 3000), /is damaged/],
  ["other.zip", zipSync({ "a.txt": strToU8("a") }), /is not an .xlsx workbook/],
  ["data.sav", Buffer.from("x"), /an SPSS file.*Export > CSV/],
  ["standard input", Buffer.from("<stata_dta><header>"), /a Stata file.*export delimited/],
  ["data.sas7bdat", Buffer.alloc(300), /a SAS file.*proc export/],
  ["old.xls", Buffer.from("d0cf11e0a1b11ae1", "hex"), /old or a password-protected workbook/],
])("%s is refused", (name, bytes, message) => expect(readFile(bytes, name)).rejects.toThrow(message));
