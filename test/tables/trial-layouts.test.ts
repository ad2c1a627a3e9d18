import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readFile } from "../../src/files/read-file";
import { complete } from "../../src/core/steps";
import { timeline } from "../../src/tables/time/timeline";
import { calculate, expectClose, fixtureRange, lookUp, refusal } from "../support/calls";
import { columnsFrom, command, numbersOf } from "../support/files";

const from = (file, columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, own]) => [name, fixtureRange(`inputs/${file}.csv`, ...[own].flat())]),
  );
const changed = (range, change, heading = range[0]) => [
  heading,
  ...range.slice(1).map((row, i) => [change(row[0], i)]),
];
const beside = (...ranges) => ranges[0].map((_, row) => ranges.flatMap((range) => range[row]));
const textOf = (name, inputs) => calculate(name, inputs).flat().join(" ");
const expectSame = (name, inputs, clean) =>
  expectClose(numbersOf(calculate(name, inputs)), numbersOf(calculate(name, clean)), 1e-6, 1e-9);
const visits = (file, outcome, more = {}) => ({
  ...from(file, { outcome, subject: "id", time: "week", treatment: "arm", ...more }),
  control: "Placebo",
  show: "estimates",
});

describe("a trial with no baseline visit", () => {
  const after = { ...visits("after-baseline-only", "value", { covariates: "BASE" }), model: "average" };
  const zero = { ...visits("change-zero-at-baseline", "change", { covariates: "BASE" }), model: "average" };
  const twice = { ...zero, ...from("change-zero-at-baseline", { outcome: "value" }) };
  const renamed = (range, name) => changed(range, (value) => value, [name]);

  test.each([
    [
      "a baseline named for its outcome",
      {
        ...after,
        outcome: renamed(after.outcome, "sbp"),
        covariates: changed(after.covariates, (x) => x - 140, ["SBP_0"]),
      },
    ],
    ["a baseline known by its values", { ...after, covariates: renamed(after.covariates, "x") }],
    [
      "a change",
      {
        ...after,
        ...from("after-baseline-only", { outcome: "change" }),
        covariates: changed(after.covariates, (x) => x / 10, ["x"]),
      },
    ],
    ["a centred copy of the first visit", { ...twice, covariates: changed(twice.covariates, (x) => x - 140, ["x"]) }],
    ["100 at the first visit", { ...zero, outcome: changed(zero.outcome, (y) => y + 100, ["y"]) }],
    ["visits numbered from 1", { ...twice, time: changed(twice.time, (week) => 1 + week / 4) }],
  ])("is told by %s", (_, inputs) => {
    const table = calculate("LONGFIT", inputs);
    // nlme's gls.
    expectClose([lookUp(table, "effect", "estimate"), lookUp(table, "effect", "se")], [-5.489417, 1.650919], 2e-3);
    expect(lookUp(table, "effect", "note")).toMatch(/baseline/);
  });

  test("is not told by the baseline of something else", () => {
    const inputs = {
      ...after,
      covariates: changed(after.subject, (id) => 30 + ((7 * Number(id.slice(1))) % 23), ["baseline_age"]),
    };
    expectSame("LONGFIT", inputs, { ...inputs, baseline: "first" });
    expect(textOf("LONGFIT", inputs)).toMatch(/at time 4, was taken as the baseline/);
    expect(textOf("LONGFIT", { ...inputs, baseline: "first" })).not.toMatch(/baseline\./);
  });

  test("has slopes that part at time 0", () => {
    const slopes = { model: "cumulative", baseline_exposure: false, covariance: "CS" };
    expectSame(
      "LONGFIT",
      { ...after, ...slopes },
      { ...twice, ...slopes, outcome: changed(twice.outcome, (y, i) => (twice.time[i + 1][0] ? y : "")) },
    );
  });

  test.each([
    [{ ...after, model: "change" }, /model is change.*baseline is none/],
    [{ ...twice, baseline: "first" }, /baseline is first, but the outcome there repeats the covariate "BASE"/],
    [
      { ...twice, outcome: changed(twice.outcome, (y, i) => (twice.time[i + 1][0] > 4 ? "" : y)) },
      /at baseline, and without that visit nobody has two/,
    ],
  ])("%#: is refused where the model needs one", (inputs, message) =>
    expect(refusal("LONGFIT", inputs)).toMatch(message),
  );
});

describe("where and equals", () => {
  const all = visits("two-parameters", "value", { where: "PARAMCD" });
  const clean = visits("change-blank-at-baseline", "value");
  const flag = (yes, no) => changed(all.where, (name) => (name === "SYSBP" ? yes : no), ["flag"]);

  test.each([
    ["any case", { equals: "sysbp " }],
    ["a label with a comma", { where: flag("BP, systolic", "BP, diastolic"), equals: "BP, systolic" }],
    ["a number held as text", { where: flag("1.0", "2.0"), equals: 1 }],
    ["a flag that is otherwise empty", { where: flag("Y", ""), equals: "Y" }],
    ["empty cells", { where: flag("", "LOCF"), equals: "NA" }],
    ["two columns", { where: beside(all.where, flag(1, 1)), equals: "SYSBP; 1" }],
  ])("choose rows by %s", (_, inputs) => expectSame("LONGFIT", { ...all, ...inputs }, clean));

  test.each([
    [{}, /where needs equals/],
    [{ equals: "SBP" }, /"SBP", which does not occur in "PARAMCD"\. It has "SYSBP" and/],
    [{ equals: ["SYSBP", "Y"] }, /one value for each column/],
    [{ where: undefined, equals: "SYSBP" }, /equals needs where/],
  ])("%#: are refused with the cause", (inputs, message) =>
    expect(refusal("LONGFIT", { ...all, ...inputs })).toMatch(message),
  );

  test("choose the rows of an exposure too", () => {
    const exposed = ({ treatment: exposure, subject, time, control }) => ({ exposure, subject, time, control });
    expectSame("EXPOSURESTATS", { ...exposed(all), where: all.where, equals: "SYSBP" }, exposed(clean));
  });

  test("are named where a file has several parameters and nothing repeats a time", async () => {
    const columns = (more) =>
      columnsFrom("test/fixtures/inputs/two-parameters.csv", { outcome: "value", cluster: "id", ...more });
    expect(String(await command("GEEFIT", ...columns()))).toMatch(/"PARAMCD" names several measurements.*where/);
    expect(String(await command("GEEFIT", ...columns({ where: "PARAMCD" }), "equals=SYSBP"))).not.toMatch(/PARAMCD/);
  });
});

describe("a crossover with a row for each person", () => {
  const { sequence, ...clean } = from("crossover-by-subject", {
    outcome: ["P1", "P2"],
    treatment: ["t1", "t2"],
    sequence: "sequence",
  });
  const spelt = (RT, TR) => changed(sequence, (own) => (own === "RT" ? RT : TR));

  test.each([
    ["R-T", "T-R", "R"],
    ["Ref → Test", "Test → Ref", "ref"],
    ["usual-care/new drug", "new drug/usual-care", "usual-care"],
    ["A then B", "B then A", "A"],
    [12, 21, 1],
  ])("may give its sequences as %s", (first, second, control) =>
    expectSame("XOVERFIT", { ...clean, treatment: spelt(first, second), control }, clean),
  );

  test("pairs the letters with the periods, in whatever order their columns stand", () =>
    expectSame(
      "XOVERFIT",
      { ...from("crossover-by-subject", { outcome: ["P2", "P1"] }), treatment: sequence, control: "R" },
      clean,
    ));

  test.each([
    [{ treatment: sequence.with(3, ["TRT"]), control: "R" }, /"TRT" in row 4, which is no sequence of 2/],
    [
      { treatment: sequence, control: "R", outcome: clean.outcome.with(0, ["AUC_R", "AUC_T"]) },
      /a column for each treatment/,
    ],
    [
      from("crossover-by-subject", { visit_covariates: ["base2", "base1"] }),
      /visit_covariates has its visits in another order/,
    ],
    [from("crossover-by-subject", { visit_covariates: "base1" }), /visit_covariates has 1 columns but outcome has 2/],
    [{ outcome: clean.outcome.with(2, [0, 5]), transform: "log" }, /is 0 in row 3; with transform log/],
  ])("%#: is refused where it cannot be read", (inputs, message) =>
    expect(refusal("XOVERFIT", { ...clean, ...inputs })).toMatch(message),
  );
});

describe("a cluster trial", () => {
  const { phase, ...clean } = from("phases", {
    outcome: "y",
    cluster: "site",
    period: "period",
    treatment: "treated",
    phase: "phase",
  });
  const named = changed(phase, (own) => ["usual care", "roll-out", "full"][own]);

  test("may have several labels for treated", () => {
    expectSame("SWFIT", { ...clean, treatment: named, treated: "Roll-out, full" }, clean);
    expect(textOf("SWFIT", { ...clean, treatment: named, treated: "full" })).toMatch(
      /all count as control: "roll-out" and "usual care"/,
    );
    expect(refusal("SWFIT", { ...clean, treatment: named, treated: "full", control: "usual care" })).toMatch(
      /"roll-out" in row \d+, which is neither/,
    );
    expect(refusal("SWFIT", { ...clean, treatment: named, treated: "full; ful" })).toMatch(
      /treated has "ful", which does not occur/,
    );
  });

  test.each([
    ["SITEID", true],
    ["stratum_no", true],
    ["hospital_days", false],
    ["parity", false],
  ])("is asked whether %s is a category: %s", (heading, isAsked) =>
    expect(
      /factors/.test(textOf("SWFIT", { ...clean, covariates: changed(clean.cluster, (site) => site % 4, [heading]) })),
    ).toBe(isAsked),
  );

  test.each([
    [[6], 0.01],
    [[6, 30], 100],
  ])("names the rows of slipped points", (rows, factor) => {
    const outcome = changed(clean.outcome, (y, i) => (rows.includes(i + 2) ? factor * (y + 100) : y + 100));
    for (const row of rows)
      expect(textOf("SWFIT", { ...clean, outcome })).toMatch(new RegExp(`in row ${row}\\b.*misplaced`));
  });

  test.each(["TOTAL (all sites)", "All sites", "Total for all schools", "Totaal", "Combined", "Sum", "ALL", "Overall"])(
    "leaves out a last row named %s",
    (label) => {
      const last = { outcome: [10.9], cluster: [label], period: [1], treatment: [0] };
      const inputs = Object.fromEntries(Object.entries(clean).map(([name, range]) => [name, [...range, last[name]]]));
      expectSame("SWFIT", inputs, clean);
    },
  );

  test("keeps a cluster that is named like a total", () =>
    expectSame(
      "SWFIT",
      { ...clean, cluster: changed(clean.cluster, (site) => (site === clean.cluster.at(-1)[0] ? "Pooled" : site)) },
      clean,
    ));

  test("takes a date written as a number for a covariate", () => {
    const days = changed(clean.period, (period) => 3 * period);
    const [near, far] = [days, changed(days, (day) => 20220300 + day)].map((covariates) =>
      calculate("GEEFIT", { outcome: clean.outcome, cluster: clean.cluster, covariates }),
    );
    expectClose(far[2].slice(1, 6), near[2].slice(1, 6), 1e-6);
    expectClose(far[1][1], near[1][1] - 20220300 * near[2][1], 1e-6);
  });
});

describe("visits", () => {
  const trial = visits("change-blank-at-baseline", "value");
  const timed = (last) => ({
    ...trial,
    covariance: "CS",
    time: changed(trial.time, (week, i) => (i === 3 ? last : week)),
  });

  test.each([
    [
      ["post", "pre"],
      [1, 0],
    ],
    [
      ["After", "Before"],
      [1, 0],
    ],
    [
      ["end", "start"],
      [1, 0],
    ],
    [
      ["Posttest", "Pretest"],
      [1, 0],
    ],
    [
      ["phq9_post", "phq9_pre"],
      [1, 0],
    ],
    [
      ["pressure_post", "pressure_pre"],
      [1, 0],
    ],
    [
      ["post-treatment", "Baseline"],
      [1, 0],
    ],
    [["weight_post", "height_pre"], undefined],
    [["01-Dec", "01-Jan", "01-Nov"], undefined],
    [["01-Apr", "01-Jan", "01-Jul", "01-Oct"], undefined],
    [["Dec 15", "Jan 15", "Nov 15"], undefined],
    [["15-Oct", "16-Nov", "17-Dec", "15-Jan"], undefined],
  ])("%j are in the order %j", (labels, positions) => expect(complete(timeline(labels)).positions).toEqual(positions));

  test.each([99, 999, -99, "9999"])("have no time %s unless that is said", (code) => {
    expect(refusal("LONGFIT", timed(code))).toMatch(/in row 5, far beyond.*missing/);
    expectSame("LONGFIT", { ...timed(code), missing: code }, timed("NA"));
    expect(calculate("LONGFIT", { ...timed(code), missing: "none", model: "level" })).toBeInstanceOf(Array);
  });

  test.each([1e-6, 1e-9])("are not blamed for covariates that differ by %s", (gap) => {
    const first = changed(trial.time, (_, i) => Math.sin(i), ["a"]);
    const covariates = beside(
      first,
      changed(first, (x, i) => x + gap * Math.cos(7 * i), ["b"]),
    );
    expect(refusal("LONGFIT", { ...trial, covariates })).toMatch(/covariates: "b" is collinear/);
  });
});

test("a workbook whose cells no longer have their checksum is refused", async () => {
  const stored = Buffer.from(zipSync(unzipSync(readFileSync("test/fixtures/inputs/chart-sheet.xlsx")), { level: 0 }));
  expect(await readFile(stored, "book.xlsx")).toHaveLength(1);
  stored.write("32.8", stored.indexOf("22.8"));
  await expect(readFile(stored, "book.xlsx")).rejects.toThrow(/is damaged/);
});
