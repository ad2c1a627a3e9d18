import { expect, test } from "vitest";
import { readDelimited } from "../../src/files/delimited";

const EXPECTED = [
  ["site", "score"],
  ["Zoë’s ward", 12.908],
  ["B", -0.5],
];
const CLEAN = "site,score\nZoë’s ward,12.908\nB,-0.5\n";
const read = (content) => readDelimited(Buffer.from(content), "data.csv").withNumbers();

test.each([
  ["UTF-8", CLEAN],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(CLEAN.replace("’", "\x92"), "latin1")],
  ["mixed line ends", "site,score\r\nZoë’s ward,12.908\rB,-0.5\n\n\n"],
  ["semicolons and decimal commas", "site;score\nZoë’s ward;12,908\nB;-0,5"],
  ["a declared delimiter", "sep=|\nsite|score\nZoë’s ward|12.908\nB|-0.5"],
  ["quotes and stray spaces", '"site", "score"\n Zoë’s ward ,"12,908"\n"B","−0,5"'],
  ["spaces", 'site score\n"Zoë’s ward" 12.908\nB -0.5'],
  ["spaces that line up, and decimal commas", 'site          score\n"Zoë’s ward"  12,908\n  B            -0,5'],
  ["a delimiter after every row but the header", "site,score\nZoë’s ward,12.908,\nB,-0.5,"],
  ["a delimiter after every row", CLEAN.replaceAll("\n", ",\n")],
])("%s", (_, content) => expect(read(content)).toEqual(EXPECTED));

test("a title and empty rows keep their places, and do not mislead the delimiter", () => {
  expect(read("Trial, phase 2\n\na;b;c\n1;2;3\n\n4;5;6")).toEqual([
    ["Trial, phase 2", "", ""],
    ["", "", ""],
    ["a", "b", "c"],
    [1, 2, 3],
    ["", "", ""],
    [4, 5, 6],
  ]);
});

test.each([
  ["a comma is shown to be decimal", "a;b\n1,234;0,5\n1.234;1", [1.234, 1234]],
  ["a point is shown to be decimal", 'a,b\n"1,234",0.5\n1.234,1', [1234, 1.234]],
  ["nothing shows which", "a;b\n1,234;1\n2,345;1", ["1,234", "2,345"]],
  ["there is one column", "a\n0,5\n1,25", [0.5, 1.25]],
])("1,234 where %s", (_, content, column) =>
  expect(
    read(content)
      .slice(1)
      .map(([cell]) => cell),
  ).toEqual(column),
);

test("text stays text", () => {
  const texts = ["=1+1", "+SUM(A1)", "@x", "007", "12345678901234567", "2016-03-01", "01.02.2016", "TRUE"];
  expect(
    read(`a,b\n${texts.map((text) => `${text},1`).join("\n")}`)
      .slice(1)
      .map(([cell]) => cell),
  ).toEqual(texts);
});

test.each([
  ["", /data.csv is empty/],
  [
    Buffer.concat([Buffer.from("a,b\nZoë,1\nZoë"), Buffer.of(0xff), Buffer.from(",2")]),
    /line 3 has a character that is not/,
  ],
  ["ab\0cdefghijkl", /not a text file/],
  ["a b c\n1 2 3\n4 5\n7 8 9\n1 1 1", /2 values in row 3 but 3 columns. Between spaces/],
  ["id,y\nA,1,5\nA,2,5\nB,3,5", /2 headers in row 1 but 3 values/],
  ["id,y\n1,28,5\n2,30,1\n3,27,9", /2 headers in row 1 but 3 values/],
  ['a,b\n1,"open\n2,3', /quotation mark in row 2/],
  ["a,b\n1,2\n3,4,5\n6,7", /3 values in row 3 but 2 columns/],
])("%j is refused", (content, message) => expect(() => read(content)).toThrow(message));

test.each([
  ["tabs", '"id"\t"y"\n"1"\t"P1"\t2.5\n"2"\t"P1"\t3'],
  ["spaces", "id y\n1 P1 2.5\n2 P1 3"],
  ["commas", '"id","y"\n"a","P1",2.5\n"b","P1",3'],
  ["semicolons", "id;y\n4;P1;2,5\n9;P1;3"],
  ["a header for them", '"","id","y"\n"1","P1",2.5\n"2","P1",3'],
])("R's row names shift nothing, with %s", (_, content) =>
  expect(read(content).map((row) => row.slice(1))).toEqual([
    ["id", "y"],
    ["P1", 2.5],
    ["P1", 3],
  ]),
);

test("labels with spaces do not make spaces the delimiter", () => {
  expect(read("visit\nMonth 1\nMonth 2\nMonth 3")).toEqual([["visit"], ["Month 1"], ["Month 2"], ["Month 3"]]);
  expect(read("site name,y\nWard 1 East,2\nWard 2 East,3")[1]).toEqual(["Ward 1 East", 2]);
});

test("a column stays text where numbers would lose something", () => {
  const column = (...texts) =>
    read(`a;b\n${texts.map((text) => `${text};x`).join("\n")}`)
      .slice(1)
      .map(([cell]) => cell);
  for (const texts of [
    ["1.1", "1.10", "1.2"],
    ["2022.9", "2022.10"],
    ["007", "7"],
    ["1.030", "975"],
  ])
    expect(column(...texts)).toEqual(texts);
  expect(column("1.10", "2.25", "3")).toEqual([1.1, 2.25, 3]);
});
