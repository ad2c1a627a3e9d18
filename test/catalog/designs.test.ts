// Margins, arms, t references, natural scales, clusters and sequences, in every family.
import { describe, expect, test } from "vitest";
import { criticalValue } from "../../src/core/test";
import { calculate, expectClose, lookUp, refusal } from "../support/calls";

const LONG = { n: 200, power: 0.8, effect: 0.6, model: "final", r: 3, sd: 2, rho: 0.5, pe: 0.5, rho_e: 1 };
const GEE = { n: 100, power: 0.8, p0: 0.3, size: 5, rho: 0.1 };
const WEDGE = { power: 0.8, design: 3, clusters: 6, size: 20, icc: 0.05 };
const PARALLEL = { ...WEDGE, design: [[0], [1]], clusters: 20 };
const RANDOM = { ...WEDGE, icc: undefined, cluster_sd: 0.3 };
const TWO_BY_TWO = { n: 24, power: 0.8, design: "AB;BA", sd_within: 1 };
const NON_INFERIOR = { hypothesis: "non-inferiority" };
const EQUIVALENT = { hypothesis: "equivalence" };

// From qmvt's integral in mvtnorm 1.1-3, solved to 1e-7 with an absolute error of 2e-7 in the probability.
test.each([
  [3, 0.5, Infinity, 2, 0.05, 2.212128],
  [4, 0.5, 20, 2, 0.05, 2.540349],
  [4, 0.25, 5, 1, 0.025, 3.403034],
  [5, 0.7, Infinity, 1, 0.01, 2.719402],
])("Dunnett's critical value for %d arms, share %d and %d df", (count, share, df, sides, alpha, expected) =>
  expectClose(
    criticalValue({ alpha, sides, bothTails: false, arms: { count, share, adjust: "dunnett" } }, df),
    expected,
    1e-5,
  ),
);

describe.each([
  ["superiority on t", { df: "t" }],
  ["non-inferiority", { ...NON_INFERIOR, margin: -0.1, df: "t" }],
  ["non-inferiority, lower being better", { ...NON_INFERIOR, margin: 0.1 }],
  ["equivalence", { ...EQUIVALENT, margin: [-1.2, 1.4], df: "t" }],
])("under %s", (_, options) => {
  test.each([
    ["LONG", LONG],
    ["LONG", { ...LONG, arms: 3, cluster_size: 4, icc: 0.02, n: 600 }],
    ["GEE", GEE],
    ["GEE", { ...GEE, p0: undefined, rate: 2, arms: 3, adjust: "bonferroni" }],
    ["SW", WEDGE],
    ["SW", { ...WEDGE, p0: 0.3, link: "logit", size_cv: 0.5 }],
    ["SW", { ...RANDOM, rate: [1, 1.1, 1.2, 1.3] }],
    ["SW", { ...PARALLEL, arms: 4 }],
    ["XOVER", TWO_BY_TWO],
  ])("%sEFFECT finds the effect that has the power asked for: %j", (family, study) => {
    const effect = calculate(`${family}EFFECT`, { ...study, ...options });
    expectClose(calculate(`${family}POWER`, { ...study, ...options, effect }), 0.8, 1e-7);
  });

  test.each([
    ["LONGN", "LONGPOWER", "n", 1, { ...LONG, arms: 3, dropout: 0.2 }],
    ["LONGR", "LONGPOWER", "r", 1, { ...LONG, model: "average", rho: 0.05, n: 130 }],
    ["GEEN", "GEEPOWER", "n", 1, { ...GEE, arms: 3 }],
    ["SWCLUSTERS", "SWPOWER", "clusters", 1, { ...PARALLEL, size: 3, arms: 3, size_cv: 0.6 }],
    ["SWSIZE", "SWPOWER", "size", 1, { ...RANDOM, p0: 0.3, link: "logit" }],
    ["XOVERN", "XOVERPOWER", "n", 3, { ...TWO_BY_TWO, design: "ABC;BCA;CAB", arms: 3 }],
  ])("%s is the least that suffices", (solver, powerFunction, input, step, study) => {
    const inputs = { ...study, ...options, effect: options.margin === 0.1 ? -0.6 : 0.6, [input]: undefined };
    const needed = calculate(solver, inputs);
    expect(calculate(powerFunction, { ...inputs, [input]: needed })).toBeGreaterThanOrEqual(0.8);
    expect(calculate(powerFunction, { ...inputs, [input]: needed - step })).toBeLessThan(0.8);
  });
});

describe("one study, stated in two ways", () => {
  const odds = (p) => p / (1 - p);
  test.each([
    [
      "GEEPOWER",
      { ...GEE, odds_ratio: 1.5 },
      { ...GEE, p0: undefined, family: "binomial", intercept: Math.log(odds(0.3)), effect: Math.log(1.5) },
    ],
    ["GEEPOWER", { ...GEE, risk_ratio: 1.5, link: "logit" }, { ...GEE, odds_ratio: odds(0.45) / odds(0.3) }],
    [
      "GEEPOWER",
      { ...GEE, p0: undefined, family: "binomial", intercept: Math.log(odds(0.3)), risk_ratio: 1.5 },
      { ...GEE, p_treated: 0.45, link: "logit" },
    ],
    [
      "GEEPOWER",
      { ...GEE, ...NON_INFERIOR, risk_ratio: 1, margin_ratio: 1.5, link: "identity" },
      { ...GEE, ...NON_INFERIOR, p_treated: 0.3, margin: 0.15 },
    ],
    [
      "GEEPOWER",
      { ...GEE, p0: undefined, family: "gaussian", intercept: 0, effect: 1, sd: 3 },
      { ...GEE, p0: undefined, family: "gaussian", intercept: 0, effect: 1, sigma2: 9 },
    ],
    [
      "SWPOWER",
      { ...WEDGE, p0: 0.3, odds_ratio: 1.5, link: "identity" },
      { ...WEDGE, p0: 0.3, effect: 0.45 / 1.15 - 0.3 },
    ],
    [
      "SWPOWER",
      { ...WEDGE, rate: 2, rate_ratio: 1.2, link: "identity", sigma2: 1.5 },
      { ...WEDGE, effect: 0.4, sigma2: 1.5 * 2.2 },
    ],
    [
      "SWPOWER",
      { ...RANDOM, effect: 0.4, sd: 2, period_sd: 0.1, subject_sd: 1 },
      { ...WEDGE, effect: 0.4, sigma2: 4, icc: 0.1 / 4, cac: 0.9, iac: 1 / 3.9 },
    ],
    [
      "SWPOWER",
      { ...PARALLEL, effect: 0.2, arms: 3, adjust: "bonferroni" },
      { ...PARALLEL, effect: 0.2, alpha: 0.025 },
    ],
    [
      "SWPOWER",
      { ...PARALLEL, p0: 0.3, odds_ratio: 1.5 },
      { ...PARALLEL, effect: Math.log(1.5), sigma2: (1 / 0.21 + 1.15 ** 2 / (0.45 * 0.7)) / 2 },
    ],
    ["LONGPOWER", { ...LONG, arms: 3, adjust: "none", n: 300 }, LONG],
    ["LONGPOWER", { ...LONG, sigma2_exposed: 8 }, { ...LONG, sd: Math.sqrt(6) }],
    ["LONGPOWER", { ...LONG, cluster_size: 11, icc: 0.1 }, { ...LONG, n: 100 }],
    ["LONGPOWER", { ...LONG, ...NON_INFERIOR, effect: 0.1, margin: -0.5 }, LONG],
    [
      "XOVERPOWER",
      {
        ...TWO_BY_TWO,
        effect: 0.5,
        design: [
          ["b", "a"],
          ["a", "b"],
        ],
      },
      { ...TWO_BY_TWO, effect: 0.5, sd_within: undefined, sigma2: 4, rho: 0.75 },
    ],
    [
      "XOVERPOWER",
      { ...TWO_BY_TWO, ...EQUIVALENT, effect: 0, margin_ratio: 2 },
      { ...TWO_BY_TWO, ...EQUIVALENT, ratio: 1, margin: Math.LN2 },
    ],
  ])("%s of %j", (name, first, second) => expectClose(calculate(name, first), calculate(name, second), 1e-10));
});

test("whole groups are whole clusters in each arm", () => {
  const inputs = { ...LONG, cluster_size: 12, icc: 0.05, arms: 3 };
  expect(calculate("LONGN", { ...inputs, round: "groups" })).toBe(
    36 * Math.ceil(calculate("LONGN", { ...inputs, round: "none" }) / 36),
  );
});

test("SIGMATILDE counts every arm", () => expectClose(calculate("SIGMATILDE2", { ...LONG, arms: 3 }), 4 * (3 + 3)));

// By Gauss-Hermite quadrature on 80 nodes, in NumPy.
test("SWICC gives the correlations that a conditional logit model implies", () => {
  const block = calculate("SWICC", { p0: 0.4, link: "logit", cluster_sd: 0.35, period_sd: 0.15, subject_sd: 1 });
  expectClose(
    ["sigma2", "icc", "cac", "iac"].map((row) => lookUp(block, row)),
    [0.2433790245, 0.02327995489, 0.8446371854, 0.1686969078],
    1e-7,
  );
});

test("SWINFO agrees with leaving a cell out, on the logit scale with unequal sizes", () => {
  const trial = { ...WEDGE, p0: [0.2, 0.25, 0.3, 0.35], odds_ratio: 2, cac: 0.8, size_cv: 0.7 };
  const design = calculate("SWDESIGN", { sequences: 3 });
  design[1][2] = ".";
  expectClose(
    calculate("SWINFO", trial)[1][2],
    (calculate("SWSE", { ...trial, design }) / calculate("SWSE", trial)) ** 2,
  );
});

test.each([
  ["LONGPOWER", { ...LONG, ...NON_INFERIOR }, /needs margin or margin_ratio/],
  ["LONGPOWER", { ...LONG, ...NON_INFERIOR, margin: 0 }, /margin is 0/],
  ["LONGPOWER", { ...LONG, ...NON_INFERIOR, margin: [-1, 1] }, /margin has 2 values/],
  ["LONGPOWER", { ...LONG, ...EQUIVALENT, margin: 1, both_tails: true }, /both_tails is for superiority/],
  ["LONGPOWER", { ...LONG, adjust: "none" }, /adjust needs arms/],
  ["LONGPOWER", { ...LONG, sigma2: 4 }, /sigma2 and sd contradict/],
  ["LONGPOWER", { ...LONG, n: 2, df: "t" }, /degrees of freedom/],
  ["LONGPOWER", { ...LONG, icc: 0.1 }, /icc needs cluster_size/],
  ["LONGPOWER", { ...LONG, cluster_size: 5 }, /needs icc/],
  ["LONGPOWER", { ...LONG, cluster_size: 5, icc: 0.6 }, /icc is 0.6; it must be from 0 to rho, 0.5/],
  ["LONGPOWER", { ...LONG, cluster_size: 5, icc: 0.1, icc_slope: 0.1 }, /icc_slope .* needs slope_var/],
  ["LONGPOWER", { ...LONG, cluster_size: 5, icc: 0.1, rho_e: 0.5 }, /cluster_size needs two fixed groups/],
  ["LONGPOWER", { ...LONG, cluster_size: 5, icc: 0.1, entry_sd: 1 }, /entry_sd/],
  ["LONGPOWER", { ...LONG, sigma2_exposed: 5, rho_e: 0.5 }, /sigma2_exposed.* two fixed groups/],
  ["LONGPOWER", { ...LONG, rho_exposed: -0.9 }, /exposed group's rho_exposed/],
  ["LONGPOWER", { ...LONG, slope_var_exposed: 1 }, /slope_var_exposed.* RS/],
  ["LONGEFFECT", { ...LONG, ...EQUIVALENT, margin: 0.7 }, /the most is 0\.\d+/],
  ["LONGN", { ...LONG, ...EQUIVALENT, margin: 0.5 }, /not on the acceptable side.* at most 0.025/],
  ["GEEPOWER", { ...GEE, odds_ratio: 2, intercept: 0 }, /intercept and p0 contradict/],
  ["GEEPOWER", { ...GEE, odds_ratio: 2, family: "poisson" }, /family is poisson, but p0/],
  ["GEEPOWER", { ...GEE, rate_ratio: 2 }, /rate_ratio is for a count/],
  ["GEEPOWER", { ...GEE, risk_ratio: 4 }, /risk_ratio is 4.* below 3.333/],
  ["GEEPOWER", { ...GEE, odds_ratio: 2, sd: 1 }, /sd is for family gaussian/],
  ["GEEPOWER", { ...GEE, odds_ratio: 2, arms: 3, exposure_sd: 1 }, /arms is 3/],
  ["GEEPOWER", { ...GEE, ...NON_INFERIOR, p_treated: 0.3, margin_ratio: 1.3 }, /margin_ratio does not say which ratio/],
  ["GEEPOWER", { ...GEE, ...NON_INFERIOR, effect: 0, margin: 0.3, null_effect: 0.3 }, /null_effect/],
  ["GEEPOWER", { ...GEE, ...NON_INFERIOR, effect: 0, margin: 0.3, method: "liu-liang" }, /liu-liang/],
  ["GEEEFFECT", { ...GEE, ...NON_INFERIOR, margin: 0.3, direction: "above" }, /direction contradicts the margin/],
  ["GEESIM", { ...GEE, ...NON_INFERIOR, effect: 0, margin: 0.3, test: "score" }, /test is score/],
  ["GEEPOWER", { ...GEE, ...NON_INFERIOR, p_treated: 0.3, margin: 1.3 }, /margin is 1.3.* between -1 and 1/],
  ["SWPOWER", { ...WEDGE, ...EQUIVALENT, p0: 0.3, effect: 0, margin: 5 }, /margin is 5.* between -1 and 1/],
  ["SWPOWER", { ...WEDGE, effect: 0.3, arms: 3 }, /arms is 3.* two sequences/],
  ["SWPOWER", { ...WEDGE, effect: 0.3, link: "logit" }, /link is logit, which needs p0/],
  ["SWPOWER", { ...WEDGE, odds_ratio: 2 }, /odds_ratio .* needs p0/],
  ["SWPOWER", { ...WEDGE, effect: 0.1, p0: [0.1, 0.2, 0.3, 0.4] }, /p0 has 4 values.* link/],
  ["SWPOWER", { ...WEDGE, odds_ratio: 2, p0: [0.1, 0.2] }, /p0 has 2 values.* 4 periods/],
  ["SWPOWER", { ...WEDGE, odds_ratio: 2, p0: [0.1, 0.2, 0.3, 0.4], time: "none" }, /time is none/],
  [
    "SWPOWER",
    { ...WEDGE, risk_ratio: 2, p0: [0.1, 0.2, 0.3, 0.4], link: "logit" },
    /different effect .* in each period/,
  ],
  ["SWPOWER", { ...WEDGE, effect: 1.5, p0: 0.3, link: "log" }, /1.345; it must be between 0 and 1/],
  ["SWPOWER", { ...WEDGE, odds_ratio: 9, p0: 0.1, iac: 0.5 }, /iac.* it must be from 0 to 0.333/],
  ["SWPOWER", { ...WEDGE, odds_ratio: 2, p0: 0.1, treatment_sd: 0.1 }, /treatment_sd has no place in a marginal model/],
  ["SWPOWER", { ...WEDGE, effect: 0.3, cluster_sd: 0.1 }, /^icc is for a model stated by correlations/],
  ["SWPOWER", { ...RANDOM, effect: 0.3, correlation: "decay" }, /correlation is decay/],
  ["SWPOWER", { ...RANDOM, effect: 0.3, p0: 0.2 }, /cluster_sd is 0.3.* Give link/],
  ["SWPOWER", { ...RANDOM, effect: 0.3, subject_sd: 1 }, /below the outcome's total variance/],
  ["SWPOWER", { ...WEDGE, effect: 0.3, size_method: "conservative" }, /size_method needs size_cv/],
  ["SWPOWER", { ...PARALLEL, effect: 0.3, clusters: 1, size: [[5], [9]], size_cv: 0.5 }, /size_cv contradicts size/],
  ["SWEFFECT", { ...WEDGE, clusters: 1, size: 2, p0: 0.3, link: "logit" }, /the most is 0\.\d+/],
  ["SWSIM", { ...WEDGE, odds_ratio: 2, p0: 0.1, df: "satterthwaite" }, /df is satterthwaite/],
  ["SWSIM", { ...WEDGE, odds_ratio: 2, p0: 0.1, working: "nested-ri" }, /working is nested-ri/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, design: "AB;AB" }, /confounded/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, design: "AB;BAB" }, /design has "BAB"/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, p: 2 }, /^p contradicts design/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, rho: 0.5 }, /^rho contradicts sd_within/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, arms: 3 }, /arms is 3/],
  ["XOVERPOWER", { ...TWO_BY_TWO, effect: 1, sd_within: undefined, cv: 25 }, /cv is 25/],
])("%s refuses %j", (name, inputs, message) => expect(refusal(name, inputs)).toMatch(message));

test("a table of marginal simulations shows the variance that they recommend", () => {
  const inputs = { ...WEDGE, p0: 0.3, odds_ratio: 0.6, runs: 20 };
  expect(calculate("STUDYGRID", { function: "SWSIM", row_input: "size", row_values: [20], ...inputs })).toEqual([
    ["size", "md power"],
    [20, lookUp(calculate("SWSIM", inputs), "md", "power")],
  ]);
});

test("GEEEFFECT takes no rounding error for power, where the rates are about to become impossible", () => {
  const study = { rate: 2.2, link: "identity", n: 40, size: 4, rho: 0.17, exposure_sd: 0.73, method: "shih", df: "t" };
  expectClose(calculate("GEEPOWER", { ...study, effect: 0.391 }), 0.5, 0, 0.01);
  expect(refusal("GEEPOWER", { ...study, effect: 0.392 })).toMatch(/effect/);
  expect(refusal("GEEEFFECT", { ...study, power: 0.6 })).toMatch(/the most is 0\.50/);
});
