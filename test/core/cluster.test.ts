import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { calculate, expectClose, lookUp, refusal } from "../support/calls";
import { glsVariance, square } from "../support/dense";

const TRIAL = { effect: 0.3, design: 3, clusters: 2, size: 10, icc: 0.05, cac: 0.8 };
const drawn = (inputs) => calculate("SWDESIGN", inputs).map((row) => row.join(""));

test.each([
  [{ sequences: 3 }, ["0111", "0011", "0001"]],
  [{ sequences: 2, transition: 1, extra_before: 1, extra_after: 1 }, ["00.111", "000.11"]],
  [{ sequences: 2, kind: "parallel", extra_after: 1 }, ["00", "11"]],
  [{ sequences: 2, kind: "baseline", transition: 1 }, ["0.0", "0.1"]],
  [{ sequences: 2, kind: "crossover" }, ["01", "10"]],
  [{ sequences: 2, kind: "crossover", transition: 1, extra_after: 1 }, ["0.1.0", "1.0.1"]],
  [{ sequences: 3, kind: "staircase" }, ["01..", ".01.", "..01"]],
])("SWDESIGN %j", (inputs, rows) => expect(drawn(inputs)).toEqual(rows));

test("cell means give the variance of a calculation with every person", () => {
  const design = [
    [0, 0.5, 1, "."],
    [0, ".", 0.5, 1],
    [0, 0, 0, 0.5],
  ];
  const units = design.map((row) => {
    const people = row.flatMap((x, period) => (x === "." ? [] : [0, 1, 2].map((person) => ({ x, period, person }))));
    const V = square(people.length, (j, k) => {
      const [a, b] = [people[j], people[k]];
      const lag = Math.abs(a.period - b.period);
      return 0.2 * 0.7 ** lag + 0.09 * a.x * b.x + (a.person === b.person ? 1.8 * (lag ? 0.5 * 0.9 ** lag : 1) : 0);
    });
    return {
      V,
      weight: 2,
      X: new Matrix(people.map(({ x, period }) => [...row.map((_, j) => Number(j === period)), x])),
    };
  });
  const inputs = {
    design,
    clusters: 2,
    size: 3,
    sigma2: 2,
    icc: 0.1,
    cac: 0.7,
    correlation: "decay",
    treatment_sd: 0.3,
    iac: 0.5,
    iac_decay: 0.9,
  };
  expectClose(calculate("SWSE", inputs), Math.sqrt(glsVariance(units)));
});

describe("SWINFO", () => {
  const design = [
    [0, 1, 1, "."],
    [0, 0, 1, 1],
    [0, 0, 0, 1],
  ];
  test.each([
    ["equal sizes", {}],
    ["a few sizes", { size: [[5], [9], [12], [7], [30], [4]] }],
    [
      "more sizes than coefficients",
      { clusters: 7, size: Array.from({ length: 21 }, (_, i) => [i + 2]), time: "linear" },
    ],
    ["a cohort with a varying effect", { iac: 0.4, icc_treated: 0.1 }],
  ])("equals removing each cell in turn, with %s", (_, inputs) => {
    const variance = (cells) => calculate("SWSE", { ...TRIAL, ...inputs, design: cells }) ** 2;
    const without = (s, p) => design.map((row, j) => row.map((cell, k) => (j === s && k === p ? "." : cell)));
    expectClose(
      calculate("SWINFO", { ...TRIAL, ...inputs, design }),
      design.map((row, s) => row.map((cell, p) => (cell === "." ? "." : variance(without(s, p)) / variance(design)))),
    );
  });

  test("marks the cells without which nothing is estimable, and a cell alone in its period as useless", () => {
    const ratios = calculate("SWINFO", {
      ...TRIAL,
      design: [
        [0, 1, 1],
        [0, 0, "."],
      ],
    });
    expect([ratios[0][1], ratios[1][1]]).toEqual(["essential", "essential"]);
    expectClose(ratios[0][2], 1);
  });
});

test("icc_treated is the ICC under treatment, with a correlated effect too, and SWICC's block feeds SWSE", () => {
  const inputs = { ...TRIAL, icc_treated: 0.12, treatment_corr: -0.4 };
  const block = calculate("SWICC", inputs);
  const sd = lookUp(block, "treatment_sd");
  const shared = 0.05 + sd * sd - 0.8 * sd * Math.sqrt(0.04);
  expectClose(shared / (shared + 0.95), 0.12);
  expectClose(calculate("SWSE", { ...inputs, ...Object.fromEntries(block) }), calculate("SWSE", inputs));
});

test.each([["above"], ["below"]])("a detectable risk difference %s has the power asked for", (direction) => {
  const inputs = { ...TRIAL, p0: 0.3, size: 60, treatment_sd: 0.03, df: "clusters-2", power: 0.8, direction };
  const effect = calculate("SWEFFECT", inputs);
  expect(effect > 0).toBe(direction === "above");
  expectClose(calculate("SWPOWER", { ...inputs, effect }), 0.8);
});

test("sizes listed in text are by period or by cluster, as their number says", () => {
  const se = (size) => calculate("SWSE", { ...TRIAL, size });
  expect([se("5; 6; 7; 8"), se("5; 6; 7; 8; 9; 30")]).toEqual([
    se([[5, 6, 7, 8]]),
    se([[5], [6], [7], [8], [9], [30]]),
  ]);
});

test("the ceiling on power is that of the cluster variance alone", () => {
  // Two arms of four clusters, one period: the SE tends to √(2 × 0.1 / 4), and Φ(0.3 / 0.2236 − 1.96) = 0.268.
  expect(refusal("SWSIZE", { effect: 0.3, power: 0.8, design: [[0], [1]], clusters: 4, icc: 0.1 })).toMatch(
    /still 0\.268, its ceiling\. More clusters/,
  );
});

test.each([
  [{ design: 1 }, /confounded with period/],
  [
    {
      design: [
        [0, 0],
        [0, 0],
      ],
    },
    /no variation in treatment/,
  ],
  [
    {
      design: [
        [0, 2],
        [0, 0],
      ],
    },
    /design is 2 in row 1, column 2/,
  ],
  [{ transition: 1 }, /transition contradicts a number as design/],
  [{ clusters: [1, 2] }, /clusters has 2 values/],
  [{ size: [10, 20, 30] }, /size is 1 × 3.*row of 4 periods, a column of 6 clusters/],
  [{ size: "10,20" }, /ambiguous/],
  [{ size: "5; 6; 7; 8", clusters: [1, 1, 2] }, /by period or by cluster/],
  [{ p0: 0.9 }, /risk under treatment is 1.2/],
  [{ p0: 0.2, sigma2: 1 }, /sigma2 and p0 contradict/],
  [{ icc_treated: 0.1, treatment_sd: 0.5 }, /icc_treated and treatment_sd contradict/],
  [{ correlation: "decay", treatment_sd: 0.1, treatment_corr: 0.5 }, /treatment_corr is for correlation nested/],
  [{ exposure_weights: [0.5, 0.5] }, /it needs 3/],
  [{ design: 2, clusters: 1, df: "clusters-2" }, /at least 3 clusters/],
])("SWPOWER refuses %j", (inputs, message) => expect(refusal("SWPOWER", { ...TRIAL, ...inputs })).toMatch(message));

describe("crossover", () => {
  const study = { p: 4, p1: 1, sigma2: 9, rho: 0.6, n: 20 };

  test("the model's standard error is the actual one when the covariance is exchangeable, and SWSE's too", () => {
    const se = calculate("XOVERSE", study);
    expectClose(
      [
        calculate("XOVERSE", { ...study, se: "actual" }),
        calculate("SWSE", { design: [[1, 0, 0, 0]], clusters: 20, size: 1, sigma2: 9, icc: 0.6, time: "none" }),
      ],
      [se, se],
    );
  });

  test("the normal needs fewer subjects than t", () => {
    // 2 × 2 × (1.96 + 0.8416)² = 31.4
    expect(
      ["normal", "t"].map((df) => calculate("XOVERN", { p: 2, p1: 1, sigma2: 4, rho: 0.5, effect: 1, power: 0.8, df })),
    ).toEqual([32, 34]);
  });

  test.each([
    [{ sequence: [1, 1, 0, 0] }, /sequence has 4 occasions, 2 of them active/],
    [{ rho: -0.5 }, /above -0.3333/],
    [{ sigma2: [1, 2] }, /sigma2 has 2 values/],
  ])("refuses %j", (inputs, message) => expect(refusal("XOVERSE", { ...study, ...inputs })).toMatch(message));
});
