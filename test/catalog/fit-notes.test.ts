import { describe, expect, test } from "vitest";
import { jobFor } from "../../src/catalog";
import { namedInputs } from "../../src/catalog/named-inputs";
import { tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { remarkWords } from "../../src/core/remarks";
import { complete, inOrder } from "../../src/core/steps";
import { asColumns, calculate, expectClose, fixtureRange, lookUp, refusal } from "../support/calls";

const from = (file, columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, column]) => [name, fixtureRange(`inputs/${file}.csv`, column)]),
  );
const COHORT = from("pilot-cohort", { outcome: "y", subject: "id", time: "t" });
const PLATEAU = { ...COHORT, ...from("pilot-cohort", { outcome: "plateau" }) };
const ARM = { ...COHORT, ...from("pilot-cohort", { treatment: "arm" }), show: "estimates" };
const WEDGE = from("wedge-open-cohort", { outcome: "y", cluster: "site", period: "period", treatment: "treated" });
const PEOPLE = from("wedge-open-cohort", { subject: "person" });
const OPPOSED = from("crossover-baselines", {
  outcome: "opposed",
  subject: "id",
  treatment: "active",
  period: "period",
});
const STAGGERED = from("staggered-visits", { outcome: "y", cluster: "id", covariates: "treated", time: "date" });
const DATED = from("staggered-visits", { outcome: "y", subject: "id", time: "date" });
const textOf = (name, inputs) => calculate(name, inputs).flat().join(" ");

test.each([
  ["LONGFIT", { ...PLATEAU, show: "inputs" }, /plainly misfits.*mean to visit/],
  ["LONGFIT", PLATEAU, / best .*note .*plainly misfits/],
  ["LONGFIT", { ...ARM, ...PLATEAU, model: "acute" }, /plainly misfits.*model final/],
  [
    "LONGFIT",
    { ...COHORT, ...from("pilot-cohort", { time: "year" }), covariance: "RS", show: "inputs" },
    /origin 2015 .*counted from the first visit, 2015/,
  ],
  ["LONGFIT", { ...DATED, covariance: "RS", show: "inputs" }, /start at different times/],
  ["SWFIT", { ...WEDGE, show: "inputs" }, /assumes a cac of 1/],
  [
    "SWFIT",
    {
      ...WEDGE,
      working: "nested",
      show: "inputs",
      outcome: WEDGE.outcome.map((row, i) => (i ? [WEDGE.cluster[i][0] + (-1) ** i] : row)),
    },
    /cac is estimated on its bound of 1/,
  ],
  ["SWFIT", { ...WEDGE, ...PEOPLE, show: "inputs" }, /cohort is open, with a churn of 0\.\d/],
  ["SWFIT", { ...WEDGE, period: undefined }, /different times, give period/],
  ["SWFIT", { ...WEDGE, cluster: WEDGE.cluster.with(9, ["1."]) }, /cluster "1\." stands only in row 10/],
  ["XOVERFIT", OPPOSED, /rho is estimated on its bound of 0.*subjects to fixed/],
  [
    "XOVERFIT",
    { ...OPPOSED, treatment: OPPOSED.subject.map(([id], i) => [i ? id % 2 : "arm"]) },
    /Nobody has two treatments/,
  ],
  ["GEEFIT", { ...STAGGERED, working: "ar1" }, /times of their own/],
  ["GEEFIT", { ...STAGGERED, covariates: STAGGERED.time, show: "inputs" }, /intercept is at covariates of 0, .*"date"/],
  [
    "GEEFIT",
    { ...from("crossover", { outcome: "y", cluster: "person", time: "period" }) },
    /time repeats within cluster "1"/,
  ],
])("%#: %s says what is in doubt", (name, inputs, note) => expect(textOf(name, inputs)).toMatch(note));

test.each([
  ["LONGFIT", { ...COHORT, covariance: "RS" }],
  ["LONGFIT", { ...PLATEAU, mean: "visit", covariance: "CS" }],
  [
    "SWFIT",
    {
      ...from("wedge-closed-cohort", {
        outcome: "y",
        cluster: "site",
        period: "period",
        treatment: "treated",
        subject: "person",
      }),
      working: "nested",
    },
  ],
  ["XOVERFIT", { ...OPPOSED, subjects: "fixed" }],
  ["GEEFIT", { ...STAGGERED, ...from("staggered-visits", { time: "visit" }), working: "ar1" }],
])("%#: %s has no note where nothing is in doubt, but on the pilot's size", (name, inputs) =>
  expect(lookUp(calculate(name, { ...inputs, show: "inputs" }), "note") ?? "").toMatch(
    /^(The pilot is small[^.]*\. Set show to intervals for the limits\.)?$/,
  ),
);

test("a line that fits is seldom doubted, however correlated the errors", () => {
  const doubted = tabulate(200, (seed) => {
    const random = new RandomStream(seed, 0);
    const records = tabulate(15, (subject) => {
      let error = 0;
      return tabulate(8, (time) => ({ outcome: time + (error += random.normal()), subject, time }));
    }).flat();
    return /misfits/.test(textOf("LONGFIT", { ...asColumns(records), covariance: "CS", show: "inputs" }));
  });
  expect(doubted.filter(Boolean).length).toBeLessThan(3);
});

test.each([
  ["LONGFIT", { ...ARM, model: "level-within" }, /treatment does not change enough within people. Use model level/],
  ["LONGFIT", { ...ARM, mean: "linear" }, /mean is linear, but .* model final/],
  ["LONGFIT", { ...ARM, df: "kenward-roger", fit: "ML" }, /for fit REML/],
  ["LONGFIT", { ...ARM, model: "acute", baseline_exposure: false }, /baseline_exposure is for/],
  ["LONGFIT", { ...DATED, mean: "visit" }, /mean visit needs visits that people share/],
  ["LONGFIT", { ...DATED, covariance: "UN", show: "inputs" }, /covariance UN needs visits that people share/],
  [
    "LONGFIT",
    {
      ...asColumns(tabulate(63, (i) => ({ outcome: Math.sin(i * i), subject: i % 3, time: Math.floor(i / 3) }))),
      covariance: "UN",
      show: "inputs",
    },
    /up to 20 visits/,
  ],
  [
    "LONGN",
    { effect: 1, power: 0.8, model: "final", r: 2, sigma2: 1, rho: 0.5, pe: 0.5, rho_e: 1, covariance: "UN" },
    /needs a correlation matrix/,
  ],
  ["SWFIT", { ...WEDGE, subject: WEDGE.cluster }, /has period 1 twice/],
  ["SWFIT", { ...WEDGE, subject: WEDGE.cluster.map((row, i) => (i ? [i] : row)) }, /no cohort/],
  ["SWFIT", { ...WEDGE, ...PEOPLE, weights: WEDGE.period }, /subject and weights contradict/],
  ["SWFIT", { ...WEDGE, weights: WEDGE.period.with(3, [-1]) }, /weights is -1 in row 4/],
  ["GEEFIT", { ...STAGGERED, person_time: STAGGERED.time }, /person_time needs the log link/],
  ["XOVERFIT", { ...OPPOSED, subjects: "fixed", covariates: OPPOSED.subject }, /collinear.*subject/],
])("%#: %s names the cause", (name, inputs, message) => expect(refusal(name, inputs)).toMatch(message));

test("origin restates RS, and changes no covariance", () => {
  const fitted = (origin) =>
    Object.fromEntries(calculate("LONGFIT", { ...COHORT, covariance: "RS", show: "inputs", origin }));
  expectClose(
    calculate("LONGCOV", { ...fitted(3), times: [-3, -1, 1] }),
    calculate("LONGCOV", { ...fitted(0), times: [0, 2, 4] }),
    1e-9,
  );
});

test("observed gives what was counted", () => {
  const records = [
    [4, 4],
    [8, 4],
    [9, 9],
  ].flatMap((sizes, cluster) =>
    sizes.flatMap((size, period) =>
      tabulate(size, (i) => ({
        outcome: Number(i < 2),
        cluster,
        period,
        treatment: Number(period > 0 && cluster > 0),
      })),
    ),
  );
  // The clusters' mean sizes are 4, 6 and 9; under control 8 of 25 have the event.
  expectClose(calculate("SWFIT", { ...asColumns(records), show: "observed" }), [
    ["size", 19 / 3],
    ["size_cv", Math.sqrt(19 / 3) / (19 / 3)],
    ["p0", 8 / 25],
  ]);
  const { outcome, cluster } = asColumns(records);
  expect(calculate("GEEFIT", { outcome, cluster, show: "observed" })).toEqual([
    ["size", "8; 12; 18"],
    ["size_weights", "1; 1; 1"],
  ]);
  expect(calculate("LONGFIT", { ...DATED, show: "observed" }).slice(0, 3)).toEqual([
    ["r", 3],
    ["times", "0; 30; 60; 90"],
    ["dropout", 0],
  ]);
});

describe("SWPERMUTE", () => {
  const trial = (design, each, seen = () => true) => {
    const random = new RandomStream(1, 0);
    const rows = design.flatMap((sequence, s) =>
      tabulate(each, (c) =>
        sequence.flatMap((treatment, period) =>
          treatment === "." || !seen(random, s, period)
            ? []
            : tabulate(3, () => ({ outcome: treatment + random.normal(), cluster: s * each + c, period, treatment })),
        ),
      ).flat(),
    );
    return { ...asColumns(rows), runs: 50 };
  };
  const design = (options) => calculate("SWDESIGN", { sequences: 4, ...options });

  test.each([
    ["a staircase", trial(design({ kind: "staircase" }), 3)],
    ["one with a cluster a sequence", trial(design({ kind: "staircase" }), 1)],
    [
      "one with further gaps",
      trial(design({ kind: "staircase", extra_after: 1 }), 5, (random) => random.uniform() > 0.1),
    ],
    ["transition periods", trial(design({ transition: 1 }), 2)],
    ["the same with further gaps", trial(design({ transition: 1 }), 6, (random) => random.uniform() > 0.1)],
    [
      "an arm that stops early",
      trial(design({ kind: "parallel", sequences: 2, extra_after: 2 }), 4, (_, s, period) => s === 0 || period < 2),
    ],
  ])("refuses %s", (_, inputs) => expect(refusal("SWPERMUTE", inputs)).toMatch(/depend on its sequence.*CR3/));

  test.each([2, 5, 100])("keeps its power where cells are missing at random, with %i clusters a sequence", (each) =>
    expect(
      lookUp(
        calculate(
          "SWPERMUTE",
          trial(design(), each, (random) => random.uniform() > 0.15),
        ),
        "p",
      ),
    ).toBeLessThan(0.05),
  );
});

describe("notes as data", () => {
  const run = (name, inputs) => complete(inOrder(jobFor({ name, inputs: namedInputs(inputs) })));
  const GAPPY = { ...COHORT, outcome: COHORT.outcome.map((row, i) => (i % 4 === 1 ? [null] : row)) };

  test.each([
    ["mean", "LONGFIT", PLATEAU],
    ["model", "LONGFIT", { ...ARM, ...PLATEAU, model: "acute" }],
    ["outcome", "LONGFIT", { ...GAPPY, show: "inputs" }],
    ["rho", "XOVERFIT", OPPOSED],
    ["working", "SWFIT", { ...WEDGE, show: "inputs" }],
    ["time", "GEEFIT", { ...STAGGERED, family: "gaussian", working: "ar1" }],
  ])("one about %s goes with the result of %s, whose cell has their words", (input, name, inputs) => {
    const result = run(name, inputs);
    expect(result.remarks).toContainEqual(expect.objectContaining({ kind: "note", input }));
    expect(result.flat()).toContain(result.remarks.map((remark) => remarkWords(remark)).join(" "));
  });

  test("a refusal's remark tells of dropped rows too, and keeps its input", () => {
    const problem = expect.stringMatching(/^df is kenward-roger.* rows were dropped/);
    expect(() => run("LONGFIT", { ...ARM, ...GAPPY, df: "kenward-roger", fit: "ML" })).toThrow(
      expect.objectContaining({
        name: "InputError",
        message: problem,
        remark: expect.objectContaining({ input: "df", problem }),
      }),
    );
  });
});

test("a crossover's count of occasions, p, is not reported as a p-value", () =>
  expect(calculate("STUDYTEXT", { function: "XOVERFIT", ...OPPOSED, show: "observed" })).not.toMatch(/NaN|p = /));
