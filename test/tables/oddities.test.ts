import { describe, expect, test } from "vitest";
import { findHeader } from "../../src/tables/header";
import { transposed } from "../../src/tables/cells";
import { findUndeclaredCode } from "../../src/tables/missing";
import { calculate, expectClose, fixtureRange, lookUp, refusal } from "../support/calls";
import { numbersOf } from "../support/files";

const rangesOf = (file, columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, column]) => [name, fixtureRange(`inputs/${file}`, ...[column].flat())]),
  );
const VISITS = {
  ...rangesOf("visits.csv", { outcome: "y", subject: "id", time: "month" }),
  covariance: "AR1",
  show: "inputs",
};
const TRIAL = rangesOf("trial.csv", { outcome: "y", cluster: "site", period: "period", treatment: "treated" });
const recoded = (range, recode) => range.map(([cell], row) => [row === 0 ? cell : recode(cell, row)]);
const expectSame = (name, inputs, clean) =>
  expectClose(numbersOf(calculate(name, inputs)), numbersOf(calculate(name, clean)), 1e-6, 1e-9);

const DATA = [
  ["A", 0, 1.5],
  ["A", 3, 2.5],
  ["B", 0, 3],
  ["B", 3, 1],
];
test.each([
  ["none", [], undefined, 0],
  [
    "a title",
    [
      ["Trial", "", ""],
      ["", "", ""],
      ["id", "t", "y"],
    ],
    2,
    3,
  ],
  [
    "a preamble with numbers",
    [
      ["Rows", 4, ""],
      ["Version", 2, 1],
      ["id", "t", "y"],
    ],
    2,
    3,
  ],
  [
    "a line of units",
    [
      ["id", "t", "y"],
      ["", "months", "kg"],
    ],
    0,
    2,
  ],
  [
    "two tiers",
    [
      ["", "Visit", "Result"],
      ["id", "t", "y"],
    ],
    1,
    2,
  ],
  ["headers that look like values", [["No", "t", "Na"]], 0, 1],
  ["a first row with gaps", [["A", "NA", "NA"]], undefined, 0],
])("the header is found with %s", (_, top, header, start) =>
  expect(findHeader(transposed([...top, ...DATA]))).toEqual({ header, start }),
);

describe("missing values", () => {
  test.each([
    [[20, 25, 30, 999], 3],
    [[20, -9, 25, 30], 1],
    [[1.5, 998, 999, 2], 1],
    [[0, 1, 1, 9], 3],
    [[3, 4, 99.9], 2],
    [[20, 60, 99], -1],
    [[20, 60, 88, 99], -1],
    [[0, 1, 3, 9], -1],
    [[-1, 1, 1, -1], -1],
    [[1, 2, 500], -1],
  ])("the code in %j is at %i", (values, at) => expect(findUndeclaredCode(Float64Array.from(values))).toBe(at));

  test("a code in a covariate is blamed on it, and can be declared or kept", () => {
    const covariates = recoded(fixtureRange("inputs/visits.csv", "age"), (age, row) => (row === 7 ? 999 : age));
    expect(refusal("LONGFIT", { ...VISITS, covariates })).toMatch(/covariates: "age" is 999 in row 8.*option missing/);
    const used = (missing) =>
      lookUp(calculate("LONGFIT", { ...VISITS, covariates, missing, show: "diagnostics" }), "rows_used");
    expect(["99,999", "-9; 999", [[999], ["?"]], "none"].map(used)).toEqual([47, 47, 47, 48]);
  });

  test("a declared code spares the person who has it as a number", () => {
    const subject = recoded(VISITS.subject, (id) => 90 + Number(id.slice(1)));
    expectSame("LONGFIT", { ...VISITS, subject, missing: 99 }, VISITS);
  });

  test("a word is a label if control or none says so", () => {
    expectSame("SWFIT", { ...TRIAL, treatment: recoded(TRIAL.treatment, (x) => "-+"[x]), control: "-" }, TRIAL);
    expectSame(
      "SWFIT",
      { ...TRIAL, cluster: recoded(TRIAL.cluster, (site) => (site === "Alba" ? "Null" : site)), missing: "none" },
      TRIAL,
    );
  });

  test("losing over a tenth of the rows is noted, and explains a refusal", () => {
    const covariates = recoded(VISITS.time, (month, row) => (month > 6 ? "" : Math.sin(row)));
    expect(lookUp(calculate("LONGFIT", { ...VISITS, covariates }), "note")).toMatch(
      /12 of 48 rows were dropped .*12 in covariates: "month"/,
    );
    const early = recoded(TRIAL.period, (period, row) => (period > 1 ? "NA" : row));
    expect(refusal("SWFIT", { ...TRIAL, covariates: early })).toMatch(/rows were dropped .* in covariates/);
  });

  test("a block with a note still feeds the planner", () => {
    const block = calculate("LONGFIT", {
      ...VISITS,
      outcome: recoded(VISITS.outcome, (y, row) => (row % 5 ? y : ".")),
    });
    const study = { model: "level", r: 3, pe: 0.5, rho_e: 1 };
    expect(block.at(-1)[0]).toBe("note");
    expect(calculate("SIGMATILDE", { ...study, ...Object.fromEntries(block) })).toBe(
      calculate("SIGMATILDE", { ...study, ...Object.fromEntries(block.slice(0, -1)) }),
    );
  });
});

test("decimal settles 1.030 beside 975", () => {
  const clean = { ...TRIAL, ...rangesOf("thousands-clean.csv", { outcome: "y" }) };
  for (const [locale, decimal] of [
    ["de", "comma"],
    ["en", "point"],
  ]) {
    const outcome = recoded(clean.outcome, (y) => y.toLocaleString(locale));
    expect(refusal("SWFIT", { ...clean, outcome })).toMatch(/in row 2, which is ambiguous.*option decimal/);
    expectSame("SWFIT", { ...clean, outcome, decimal }, clean);
  }
});

describe("empty cells under a value", () => {
  const merged = (range, restarts = range) =>
    recoded(range, (cell, row) =>
      cell === range[row - 1][0] && restarts[row][0] === restarts[row - 1][0] ? "" : cell,
    );

  test("are merged cells where a column is so throughout", () => {
    const [cluster, period] = [merged(TRIAL.cluster), merged(TRIAL.period)];
    for (const restarts of [TRIAL.period, TRIAL.cluster])
      expectSame("SWFIT", { ...TRIAL, cluster, period, treatment: merged(TRIAL.treatment, restarts) }, TRIAL);
  });

  test("are refused where it is so in part", () => {
    const cluster = merged(TRIAL.cluster).map((row, i) => (i < 13 ? row : TRIAL.cluster[i]));
    expect(refusal("SWFIT", { ...TRIAL, cluster })).toMatch(
      /cluster is empty in row 3, under "Alba", as merged cells are/,
    );
  });

  test("are missing where they fall at random", () => {
    const withGaps = (gap) => ({
      ...TRIAL,
      period: recoded(TRIAL.period, (period, row) => (row % 7 === 3 ? gap : period)),
    });
    expectSame("SWFIT", withGaps(""), withGaps("NA"));
  });

  test("never carry forward a covariate that was measured twice", () => {
    const covariates = recoded(VISITS.time, (month, row) => (month % 6 === 0 && month < 12 ? Math.sin(row) : ""));
    expect(lookUp(calculate("LONGFIT", { ...VISITS, covariates, show: "diagnostics" }), "rows_used")).toBe(24);
  });
});

describe("summaries", () => {
  const withRows = (...rows) => ({
    ...VISITS,
    ...Object.fromEntries(
      ["subject", "time", "outcome"].map((name, c) => [name, [...VISITS[name], ...rows.map((row) => [row[c]])]]),
    ),
  });

  test.each([
    [[["Grand total", 252, 1300]]],
    [
      [
        ["N", 48, 48],
        ["Mean (SD)", "5.3 (4.5)", "27.1 (3.1)"],
      ],
    ],
    [
      [
        ["", "", ""],
        ["SD", 4.5, 3.1],
      ],
    ],
    [
      [
        ["Mean", 0, 29],
        ["Mean", 3, 28],
        ["Std. Dev.", 0, 2],
      ],
    ],
  ])("%j are left out, with a note", (rows) => {
    expectSame("LONGFIT", withRows(...rows), VISITS);
    expect(lookUp(calculate("LONGFIT", withRows(...rows)), "note")).toMatch(/Left out as a summary/);
  });

  test("a last person called Max is a person", () =>
    expectSame(
      "LONGFIT",
      { ...VISITS, subject: recoded(VISITS.subject, (id) => (id === "P12" ? "Max" : id)) },
      VISITS,
    ));
});

describe("wide data", () => {
  const [header, ...people] = fixtureRange("inputs/wide.csv", "m0", "m3", "m6", "m12");
  const wide = (inputs) => ({ covariance: "AR1", show: "inputs", ...inputs });
  const means = transposed(people).map((values) => Number((values.reduce((a, b) => a + b) / values.length).toFixed(2)));

  test.each([
    ["times as headers", { outcome: [[0, 3, 6, 12], ...people] }],
    ["the same with times", { outcome: [[0, 3, 6, 12], ...people], times: "0; 3; 6; 12" }],
    ["years as headers", { outcome: [[2010, 2013, 2016, 2022], ...people] }],
    ["no header", { outcome: people, times: [0, 3, 6, 12] }],
    ["columns out of order", { outcome: [header, ...people].map((row) => row.toReversed()) }],
    [
      "labels and visits",
      { outcome: [["Start", "Early", "Mid", "EOT"], ...people], visits: "{Start,0;Early,3;Mid,6;EOT,12}" },
    ],
    ["a row of means and one of SDs", { outcome: [header, ...people, means, [3, 3, 3, 3]] }],
    ["empty rows passed as 0", { outcome: [header, ...people, [0, 0, 0, 0]] }],
  ])("with %s", (_, inputs) => expectSame("LONGFIT", wide(inputs), VISITS));

  test("a covariate belongs to the person, and a treatment may be as wide", () => {
    const ages = fixtureRange("inputs/visits.csv", "age");
    expectSame(
      "LONGFIT",
      wide({ outcome: [header, ...people], covariates: ages.filter((_, row) => row === 0 || row % 4 === 1) }),
      { ...VISITS, covariates: ages },
    );
    const long = rangesOf("crossover.csv", { outcome: "y", subject: "id", treatment: "drug", period: "period" });
    const pairs = (range) => range.slice(1).flatMap(([cell], i) => (i % 2 ? [[range[i][0], cell]] : []));
    expectSame("XOVERFIT", { outcome: pairs(long.outcome), treatment: pairs(long.treatment) }, long);
  });

  test.each([
    [{ outcome: people.with(0, [20, 25, 26, 30]) }, /no header that is clearly their times. Give the option times/],
    [{ outcome: [header, ...people], times: [0, 3, 6] }, /times has 3 different values but outcome has 4 columns/],
    [
      { outcome: [["id", ...header], ...people.map((row, i) => [i, ...row])] },
      /"id" has no natural order.*option times/,
    ],
    [{ outcome: [header, ...people.with(2, [1, 2, "x", 4])] }, /outcome is "x" in row 4, column 3/],
    [{ outcome: people, time: people.map(() => [1]) }, /time must be ""/],
  ])("%#: the cause is named", (inputs, message) => expect(refusal("LONGFIT", wide(inputs))).toMatch(message));
});

test("visits orders periods, and must list every label", () => {
  const period = recoded(TRIAL.period, (p) => ["run-in", "early", "late", "EOT"][p - 1]);
  const visits = [
    ["label", "time"],
    ["Run-in", 1],
    ["early", 2],
    ["late", 5],
    ["eot", 9],
  ];
  expectSame("SWFIT", { ...TRIAL, period, visits, working: "decay" }, { ...TRIAL, working: "decay" });
  expect(refusal("SWFIT", { ...TRIAL, period, visits: visits.slice(0, -1) })).toMatch(
    /period is "EOT" in row 11, which is not listed in visits/,
  );
});

test("the diagnostics end with the outcome's range", () => {
  const values = VISITS.outcome.slice(1).flat();
  expect(calculate("LONGFIT", { ...VISITS, show: "diagnostics" }).slice(-2)).toEqual([
    ["minimum", Math.min(...values)],
    ["maximum", Math.max(...values)],
  ]);
});
