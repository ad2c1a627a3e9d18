import { describe, expect, test } from "vitest";
import { calculate, expectClose, fixtureRange, lookUp, refusal } from "../support/calls";

const FILE = "data/generated-trial.csv";
const CLEAN = Object.fromEntries(
  Object.entries({ outcome: "y", cluster: "site", period: "period", treatment: "treated", covariates: "age" }).map(
    ([name, column]) => [name, fixtureRange(FILE, column)],
  ),
);
const ROWS = CLEAN.outcome.length - 1;
const fit = (inputs) => calculate("SWFIT", { ...CLEAN, working: "decay", ...inputs });
const everyRange = (change) =>
  Object.fromEntries(Object.entries(CLEAN).map(([name, range]) => [name, change(range, name)]));
const recoded = (name, recode) => ({
  [name]: CLEAN[name].map(([cell], row) => [row === 0 ? cell : recode(cell, row)]),
});
const periodsAs = (labels) => recoded("period", (period) => labels[period - 1]);

describe("messy ranges give the clean result", () => {
  const expected = fit({});
  test.each([
    ["no header", everyRange((range) => range.slice(1))],
    [
      "a title above the header",
      everyRange((range, name) => [[name === "cluster" ? "Trial export" : ""], [""], ...range]),
    ],
    ["empty rows", everyRange((range) => [[null], ...range.toSpliced(9, 0, [""], [" "]), [""]])],
    ["zeros at the end", everyRange((range) => [...range, [0], [0], [""]])],
    [
      "rows with missing values",
      everyRange((range, name) => [
        ...range,
        ...["", ".", "NA", { code: "#N/A" }].map((cell, i) => [Object.keys(CLEAN)[i] === name ? cell : 1]),
      ]),
    ],
    ["rows in place of columns", everyRange((range) => range.flat())],
    ["numbers as text", recoded("outcome", (value) => ` ${value.toFixed(4)}`.replace(".", ",").replace("-", "−"))],
    ["labels in mixed case", recoded("cluster", (site, row) => (row % 2 ? ` ward  ${site}` : `WARD ${site} `))],
    ["yes and no", recoded("treatment", (value, row) => (row % 2 ? ["No", "YES"][value] : value === 1))],
    ["two labels", { ...recoded("treatment", (value) => ["usual care", "New"][value]), control: "Usual Care" }],
    ["quarters", periodsAs(["2015Q3", "2015Q4", "2016Q1", "2016Q2", "2016Q3"])],
    ["months by number", periodsAs(["Month 8", "month 9", "Month 10", "Month 11", "Month 12"])],
    ["dates", periodsAs(["15/11/2015", "15/12/2015", "15/01/2016", "15/02/2016", "15/03/2016"])],
    ["date serials", periodsAs([42309, 42339, 42370, 42401, 42430])],
  ])("%s", (_, inputs) => expectClose(fit(inputs), expected, 1e-6));
});

test("the diagnostics count what was dropped, and zero outcomes", () => {
  const ranges = everyRange((range, name) => [
    ...range.toSpliced(5, 0, [name === "outcome" ? "NA" : 1], [""], [0]),
    [0],
    [0],
  ]);
  const counts = Object.fromEntries(calculate("SWFIT", { ...ranges, show: "diagnostics" }));
  expect(counts).toMatchObject({
    top_level: "cluster",
    clusters: 15,
    rows_used: ROWS + 1,
    rows_dropped: 4,
    rows_with_missing: 1,
    rows_empty: 1,
    rows_trailing_zero: 2,
    zero_outcomes: 1,
    fewest_rows: 1,
  });
});

test("periods with no clear order are refused only where the order matters", () => {
  const ambiguous = periodsAs(["01/02/2016", "02/01/2016", "03/04/2016", "04/03/2016", "05/05/2016"]);
  const unordered = periodsAs(["pilot", "early", "middle", "late", "end"]);
  expect(refusal("SWFIT", { ...CLEAN, ...ambiguous, working: "decay" })).toMatch(
    /period is "01\/02\/2016" in row 2, which is ambiguous.*working decay needs their order.*date_order/,
  );
  expect(refusal("SWFIT", { ...CLEAN, ...unordered, time: "linear" })).toMatch(/no natural order/);
  const errors = (inputs) => fit({ ...inputs, working: "nested" }).map((row) => row.slice(0, 3));
  // The estimate is near 0, so it is held to a millionth of its standard error.
  expectClose(errors(unordered), errors({}), 0, 1e-6 * errors({})[1][2]);
  expect(
    refusal("SWFIT", { ...CLEAN, ...periodsAs([42370, 42371, "13/01/2016", "14/01/2016", "15/01/2016"]) }),
  ).toMatch(/different form/);
});

test("labels need a control, which must be one of them", () => {
  const labelled = { ...CLEAN, ...recoded("treatment", (value) => "RT"[value]) };
  expect(refusal("SWFIT", labelled)).toMatch(/treatment is "R" in row 2.*option control/);
  expect(refusal("SWFIT", { ...labelled, control: "P" })).toMatch(
    /"P", which does not occur in treatment. It has "R" and "T"/,
  );
  expectClose(
    lookUp(fit({ ...labelled, control: "T" }), "model", "estimate"),
    -lookUp(fit({}), "model", "estimate"),
    1e-6,
  );
});

test("a covariate of labels becomes indicators, named from its header", () => {
  const gee = { outcome: CLEAN.outcome, cluster: CLEAN.cluster };
  const table = calculate("GEEFIT", {
    ...gee,
    covariates: recoded("covariates", (age) => (age > 50 ? "older" : "Adult")).covariates,
  });
  expect(table[2][0]).toBe("age: older");
  expectClose(
    table[2].slice(1),
    calculate("GEEFIT", { ...gee, ...recoded("covariates", (age) => Number(age > 50)) })[2].slice(1),
  );
});

test("time may be a wording or a date", () => {
  const [outcome, subject, time] = ["gaussian", "id", "month"].map((column) =>
    fixtureRange("data/generated-visits.csv", column),
  );
  const inputsWith = (recode) =>
    calculate("LONGFIT", {
      outcome,
      subject,
      time: time.map(([cell], row) => [row ? recode(cell) : cell]),
      covariance: "AR1",
      show: "inputs",
    }).slice(0, 3);
  const expected = inputsWith((month) => month);
  expectClose(
    [inputsWith((month) => `Month ${month}`), inputsWith((month) => `2016-03-${10 + month}`)],
    [expected, expected],
    1e-6,
  );
});

describe("pilot exposures", () => {
  const PEOPLE = [
    [0, 1, 1],
    [1, 1, 0],
    [1, 1, 1],
    [0, 0, 1],
    [0, 0, 0],
  ];
  // p = 8/15; the counts 2, 2, 3, 1, 0 have variance 1.04; rho_e = (1.04 / (3p(1 − p)) − 1) / 2
  const EXPECTED = [
    ["r", 2],
    ["pe", 8 / 15],
    ["rho_e", (1.04 / ((3 * 56) / 225) - 1) / 2],
  ];

  test.each([
    ["a last row of zeros", { exposure: PEOPLE }],
    ["a title and a header", { exposure: [["Pilot", "", ""], ["day 1", "day 2", "day 3"], ...PEOPLE] }],
    ["times as the header", { exposure: [[0, 6, 12], ...PEOPLE] }],
    ["people with gaps", { exposure: [[1, "", 1], ...PEOPLE, ["NA", 0, 0], ["", "", ""]] }],
    ["labels", { exposure: PEOPLE.map((row) => row.map((e) => ["low", "high"][e])), control: "low" }],
    [
      "one row a visit",
      {
        exposure: ["exposed", ...PEOPLE.flat(), 1, "."].toReversed().slice(0, -1),
        subject: [...PEOPLE.flatMap((row, i) => row.map(() => `P${i}`)), "P9", "P9"].toReversed(),
        time: [...PEOPLE.flatMap(() => [1, 2, 10]), 1, 2].toReversed(),
      },
    ],
    ["Y and N", { exposure: PEOPLE.map((row) => row.map((e) => "NY"[e])) }],
    ["a code for a gap", { exposure: [...PEOPLE, [1, -9, 0]], missing: -9 }],
  ])("with %s", (_, inputs) => expectClose(calculate("EXPOSURESTATS", inputs).slice(0, 3), EXPECTED));

  test("entry times stay with their people when some are left out", () => {
    const study = { model: "acute", sigma2: 1, rho: 0.5 };
    const expected = calculate("SIGMATILDE", { ...study, pilot: PEOPLE, pilot_entry: [1, 2, 3, 4, 9] });
    expectClose(
      calculate("SIGMATILDE", {
        ...study,
        pilot: [["a", "b", "c"], [1, "", 1], ...PEOPLE, [1, 1, 1]],
        pilot_entry: ["age", 50, 1, 2, 3, 4, 9, ""],
      }),
      expected,
    );
    expect(refusal("SIGMATILDE", { ...study, pilot: PEOPLE, pilot_entry: [1, 2, 3] })).toMatch(
      /pilot_entry has 3 values but pilot has 5/,
    );
  });

  test("a column of identifiers is not taken for exposure", () => {
    expect(refusal("EXPOSURESTATS", { exposure: PEOPLE.map((row, i) => [i + 1, ...row]) })).toMatch(
      /exposure is 2 in row 2, column 1/,
    );
  });
});
