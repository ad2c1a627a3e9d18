import { expect, test } from "vitest";
import { asJson, asText } from "../../src/cli/print";
import { columnsFrom, command, fileWith } from "../support/files";

const HEADER = ["id", "y", "a, b", "a", "b", "t: 1", "Dose", "dose", "x", "x", "=1+1", "bell\u0007\u009b"];
const PATH = fileWith(
  [
    HEADER,
    ...Array.from({ length: 60 }, (_, i) =>
      HEADER.map((_, c) => (c === 0 ? i % 20 : Math.sin((i + 1) ** 2 * c).toFixed(4))),
    ),
  ]
    .map((row) => row.join("\t"))
    .join("\n"),
  "tsv",
);
const fit = (covariates) =>
  command("GEEFIT", ...columnsFrom(PATH, { outcome: "y", cluster: "id", covariates }), "working=independence");

test.each([
  ["a, b", ["a, b"]],
  ["b,a", ["b", "a"]],
  ['"a","b"', ["a", "b"]],
  ["t: 1,a, b,dose", ["t: 1", "a, b", "dose"]],
  ["T_:1,#10", ["t: 1", "x"]],
])("%s selects %j", async (list, names) => expect((await fit(list)).slice(2).map(([name]) => name)).toEqual(names));

test("a header that stands twice is chosen by its place", async () =>
  expect(await fit("x")).toMatch(/2 columns named "x". Choose one by its place: #9 or #10/));

test("a label can neither start a formula nor command the terminal", async () => {
  const result = await fit("#11,#12");
  expect(
    asText(result)
      .split("\n")
      .slice(2)
      .map((line) => line.split(" ")[0]),
  ).toEqual(["'=1+1", "bell\\u0007\\u009b"]);
  expect(asJson(result)).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(asJson(result))).toEqual(result);
  expect(
    asText([
      ["-x", -1],
      ["a\n@b", 2],
      ["a  +b", 3],
    ]),
  ).toBe("'-x   -1\na @b   2\na +b   3");
});

test("a list of words is taken from a file without its header", async () => {
  const grid = await command(
    "STUDYGRID",
    "function=SIGMATILDE",
    "row_input=model",
    `row_values=@${fileWith("kind\nlevel\nacute\nfinal")}:kind`,
    ...["r=2", "sigma2=1", "rho=0.5", "pe=0.5", "rho_e=1"],
  );
  expect(grid.map(([label]) => label)).toEqual(["model", "level", "acute", "final"]);
});

test("a file of priors or scenarios keeps its first row", async () => {
  const trial = ["effect=0.3", "design=4", "clusters=3", "size=20", "icc=0.1"];
  const priors = "icc,beta,0.05,0.03\ncac,uniform,0.5,1";
  const typed = await command("SWPOWER", ...trial, `priors=${priors.replace("\n", ";")}`);
  for (const text of [priors, `input,prior,a,b\n${priors}`])
    expect(await command("SWPOWER", ...trial, `priors=@${fileWith(text, "csv")}`)).toBe(typed);
  const compared = await command(
    "STUDYCOMPARE",
    "function=SWPOWER",
    ...trial,
    `scenarios=@${fileWith(",A,B\nicc,0.05,\ncac,,0.5", "csv")}`,
  );
  expect(compared[0]).toEqual(["result", "A", "B"]);
});
