// A long file that is streamed must give what it gives when it is read whole.
import { describe, expect, test } from "vitest";
import { readFileInputs } from "../../src/cli/file-input";
import { tabulate } from "../../src/core/numerics/arrays";
import { readDelimited } from "../../src/files/delimited";
import { readLongText } from "../../src/files/long-text";
import { fileWith } from "../support/files";

const ROWS = 3000;
const HEADER = ["site", "note", "y", "other"];
const rowAt = (i) => [`Café${i % 7}`, "none", String((i * 37) % 1000), "1"];

/** The table's text, with some rows changed. */
function table(delimiter, changes = {}, ending = "\n") {
  return [HEADER, ...tabulate(ROWS, (i) => changes[i] ?? rowAt(i))].map((row) => row.join(delimiter) + ending).join("");
}

async function* inChunks(bytes, length) {
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

/** Chunks of an odd length cut through characters, line ends and quoted values. */
function streamed(bytes, columns = [0, 2]) {
  return readLongText(bytes.subarray(0, 2001), inChunks(bytes.subarray(2001), 101), "f", () => [columns]);
}

function shown(sheet, columns) {
  const rows = sheet.rows.map((row) => columns.map((c) => row[c]));
  const { mark, ...source } = sheet.source();
  const all = sheet.middle ? rows.toSpliced(sheet.middle.at, 0, ...sheet.middle.rowsOf(columns)) : rows;
  return { ...source, mark: mark(), rows: all.join("\n") };
}

const utf8 = (text) => Buffer.from(text);
const FILES = {
  commas: utf8(table(",")),
  "Windows line ends and a byte-order mark": utf8(`\ufeff${table(";", {}, "\r\n")}`),
  "UTF-16": Buffer.from(`\ufeff${table("\t", {}, "\r\n")}`, "utf16le"),
  "Windows-1252": Buffer.from(table(","), "latin1"),
  spaces: utf8(table(" ")),
  "a declared delimiter, a title and a row of means": utf8(`sep=|\nThe trial\n\n${table("|")}\nMean||3|\n`),
  "line ends inside quotes": utf8(table(",", { 1500: ["A", `"${"one,\ntwo ".repeat(60)}"`, "5", "1"] })),
  "empty rows, short rows and comments": utf8(
    `${table(",", { 1400: [""], 1401: ["B"], 1402: ["# a, b, c, d, e"], 1403: ["C", "x", ' "4"', "1", "", ""] })}${",,,\n".repeat(2000)}`,
  ),
  "one decimal comma, far down in another column": utf8(table("\t", { 1500: ["A", "none", "1.030", "2,5"] })),
  "R's row names": utf8(`${HEADER.join()}\n${tabulate(ROWS, (i) => [`"${i + 1}"`, ...rowAt(i)].join()).join("\n")}`),
};

describe("a streamed file is the file read whole", () =>
  test.each(Object.keys(FILES))("with %s", async (name) => {
    const sheet = await streamed(FILES[name]);
    expect(sheet.middle.count).toBeGreaterThan(1000);
    expect(shown(sheet, [0, 2])).toEqual(shown(readDelimited(FILES[name], "f"), [0, 2]));
  }));

describe.each([1500, ROWS - 5])("a fault in row %i has the same message", (row) =>
  test.each([
    ["too many values", utf8(table(",", { [row]: [...rowAt(row), "9"] })), /5 values in row/],
    ["a value missing between spaces", utf8(table(" ", { [row]: ["A", "none", "1"] })), /3 values in row/],
    ["an unclosed quotation mark", utf8(table(",", { [row]: ['"A', "none", "1", "1"] })), /quotation mark in row/],
    [
      "a byte of another encoding",
      utf8(table(",", { [row]: ["A~", "none", "1", "1"] })).map((byte) => (byte === 0x7e ? 0xe9 : byte)),
      /line \d+/,
    ],
  ])("for %s", async (_, bytes, pattern) => {
    const { message } = await streamed(bytes).catch((error) => error);
    expect(message).toMatch(pattern);
    expect(() => readDelimited(bytes, "f")).toThrow(message);
  }),
);

test("an endless file is refused at the limit on rows", async () => {
  const chunk = utf8("1,2\n".repeat(20_000));
  let rows = 0;
  async function* endless() {
    for (;;) yield ((rows += 20_000), chunk);
  }
  await expect(readLongText(utf8("a,b\n"), endless(), "f", () => [[1]])).rejects.toThrow(/more than 500,000 rows/);
  expect(rows).toBe(520_000);
});

test("the command line's columns of a long file keep their rows' places", async () => {
  const lines = tabulate(30_000, (i) => `${i},site ${i % 9},${i % 13}.5`);
  const path = fileWith(`A title\nid,site,y\n${lines.join("\n")}\nTotal,,7\n`);
  const request = (name, list) => ({ name, address: `${path}:${list}`, isData: true, keepsHeader: false });
  const [outcome, both] = await readFileInputs([request("outcome", "y"), request("covariates", "site,id")]);
  expect([0, 1, 15_002, 30_001, 30_002].map((row) => outcome.cells[row][0])).toEqual(["", "y", "11.5", "8.5", ""]);
  expect([both.cells[15_002], both.source.summaries, both.source.mark()]).toEqual([["site 6", "15000"], [30_002], "."]);
});
