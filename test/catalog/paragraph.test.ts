import { describe, expect, test } from "vitest";
import { VERSION } from "../../src/catalog/version";
import packaged from "../../package.json";
import { CLEANERS, calculate } from "../support/calls";
import { BIOEQUIVALENCE, DEPRESSION, FAMILIES, PARALLEL, WARDS, WEDGE } from "../support/studies";
import { validInputs } from "../support/valid-inputs";

const text = (name, inputs) => calculate("STUDYTEXT", { function: name, ...inputs });

test("the version is the package's", () => expect(VERSION).toBe(packaged.version));

test.each([
  [
    "LONGN",
    { ...DEPRESSION, baseline_exposure: false, outcome_name: "the depression score", time_unit: "months" },
    [
      "measure the depression score at 0, 3, 6 and 12 months",
      "adjusted for baseline",
      "137 participants in each arm (274 in all",
    ],
  ],
  [
    "LONGN",
    { ...DEPRESSION, effect: 0, hypothesis: "non-inferiority", margin: -2 },
    ["one-sided z test at the 2.5%", "margin of -2 (higher being better)", "no true difference"],
  ],
  [
    "LONGN",
    { ...DEPRESSION, arms: 3, df: "t" },
    ["three-arm", "1:1:1", "Dunnett's adjustment for the 2 comparisons", "degrees of freedom"],
  ],
  ["LONGN", { ...DEPRESSION, pe: 0.15 }, ["cohort study of two groups, with 15% exposed", "unexposed participants"]],
  [
    "LONGN",
    CLEANERS,
    [
      "28 participants",
      "14 visits",
      "variance 4,570",
      "damping 0.12",
      "from 35% to 45%",
      "0.13",
      "within each participant",
      "Basagaña and Spiegelman (2010)",
    ],
  ],
  [
    "SWCLUSTERS",
    { ...PARALLEL, size_cv: 0.6, df: "t" },
    [
      "parallel cluster-randomised",
      "coefficient of variation of 0.6",
      "22 clusters in each arm",
      "42 degrees of freedom",
      "from 30% to 22%",
    ],
  ],
  [
    "SWPOWER",
    WARDS,
    [
      "stepped-wedge",
      "1 unobserved transition period",
      "20 clusters and 3,600 participants",
      "27.7% power",
      "odds ratio of 0.7",
      "from 12% to 8.7%",
    ],
  ],
  [
    "SWPOWER",
    { ...WEDGE, iac: 0.5, churn: 0.2 },
    ["an open cohort", "20% of participants replaced between any two periods"],
  ],
  [
    "SWPOWER",
    { ...WEDGE, priors: "icc,beta,0.05,0.03" },
    ["assurance", "a beta prior for the intracluster correlation (mean 0.05, SD 0.03)"],
  ],
  [
    "SWSIM",
    { ...WARDS, runs: 20 },
    ["Mancl-DeRouen", "20 simulations (seed 1)", "t test on 18 degrees of freedom", "Monte Carlo standard error"],
  ],
  [
    "XOVERN",
    BIOEQUIVALENCE,
    [
      "2 × 2 crossover",
      "coefficient of variation of 30%",
      "two one-sided t tests on 38",
      "margins of 0.8 and 1.25",
      "40 subjects (20 in each sequence)",
    ],
  ],
  [
    "GEEN",
    {
      ...FAMILIES,
      risk_ratio: 1,
      odds_ratio: undefined,
      link: "identity",
      hypothesis: "non-inferiority",
      margin_ratio: 1.3,
    },
    ["margin of 1.3 for the risk ratio (lower being better)"],
  ],
  [
    "SWCLUSTERS",
    { ...PARALLEL, p_treated: undefined, risk_ratio: 1, link: "identity", hypothesis: "equivalence", margin: 0.07 },
    ["margins of -7 and 7 percentage points"],
  ],
  ["SWFIT", validInputs("SWFIT"), ["95% confidence interval", "t test on 4 degrees of freedom", "CR3"]],
  ["LONGFIT", validInputs("LONGFIT"), ["the covariance with the least AIC"]],
])("%s says what a reviewer looks for", (name, inputs, parts) => {
  const paragraph = text(name, inputs);
  for (const part of parts) expect(paragraph).toContain(part);
});

test.each([
  [{ kind: "parallel", sequences: 4, extra_after: 2 }, "parallel cluster-randomised trial over 3 periods"],
  [{ kind: "baseline", sequences: 2, extra_before: 1 }, "with 2 baseline periods and 1 follow-up period"],
  [
    { kind: "crossover", sequences: 2, transition: 1 },
    "crossover trial over 3 periods, with 1 unobserved washout period",
  ],
  [{ kind: "staircase", sequences: 3, extra_after: 1 }, "observed for 1 period before its switch and 2 after"],
  [{ kind: "stepped", sequences: 3, extra_before: 2 }, "3 periods before the first switch and 1 after the last"],
])("a design is named, whatever the order of its rows: %j", (shape, words) =>
  expect(text("SWPOWER", { ...WEDGE, design: calculate("SWDESIGN", shape).reverse() })).toContain(words),
);

test("the user's words stay as they are", () =>
  expect(text("LONGN", { ...DEPRESSION, outcome_name: "=$& {n} <b>\n1 visits" })).toContain(
    "measure =$& {n} <b> 1 visits at",
  ));

// Each value has digits that nothing else in its paragraph has.
describe.each([
  [
    "LONGPOWER",
    { ...DEPRESSION, n: 200 },
    {
      effect: 3.137,
      sd: 8.137,
      rho: 0.5137,
      dropout: 0.2137,
      alpha: 0.04137,
      theta: 0.137,
      slope_var: 0.137,
      slope_reliability: 0.137,
      sigma2_exposed: 61.37,
      rho_exposed: 0.137,
      df: 137,
      times: [0, 1.37, 6, 12],
      retention_exposed: [1, 0.9137, 0.8, 0.7],
      pe: 0.137,
    },
  ],
  [
    "LONGPOWER",
    { ...CLEANERS, n: 30, model: "cumulative", theta: undefined, slope_var: 4 },
    { slope_corr: 0.137, spacing: 1.37, duration: 137, entry_sd: 1.37, prior_sd: 1.37, pe: 0.3137, rho_e: 0.137 },
  ],
  [
    "LONGPOWER",
    { ...DEPRESSION, n: 200, slope_var: 0.1, cluster_size: 10, icc: 0.01 },
    { icc: 0.0137, icc_slope: 0.137, cluster_size: 13.7, slope_var_exposed: 0.137 },
  ],
  [
    "GEEPOWER",
    { ...FAMILIES, n: 100 },
    {
      p0: 0.137,
      odds_ratio: 1.37,
      size: 137,
      rho: 0.137,
      sigma2: 1.37,
      pe: 0.137,
      exposure_sd: 1.37,
      null_effect: Math.log(1.137),
      df: 137,
    },
  ],
  [
    "GEEPOWER",
    {
      n: 100,
      effect: 0.2,
      rate: 2,
      rho: 0.1,
      patterns: [
        [1, 1, 0, 1],
        [2, 1, 1, 0],
        [3, 1, 1, 1],
      ],
      adjusters: 0.1,
    },
    { adjusters: 0.137, rate: 1.37, sigma2: 1.37 },
  ],
  [
    "SWPOWER",
    { ...WEDGE, iac: 0.3, treatment_sd: 0.1 },
    {
      sigma2: 1.37,
      icc: 0.137,
      cac: 0.137,
      iac: 0.137,
      churn: 0.137,
      iac_decay: 0.137,
      treatment_sd: 0.137,
      treatment_corr: 0.137,
      size_cv: 0.137,
      size: [[20, 137, 20, 20, 20]],
      clusters: [3, 137, 3, 3],
      exposure_weights: [0.137, 0.3, 0.3, 0.263],
    },
  ],
  [
    "SWPOWER",
    { ...WARDS, icc: undefined, cac: undefined, cluster_sd: 0.3 },
    {
      cluster_sd: 0.137,
      period_sd: 0.137,
      subject_sd: 0.137,
      treatment_sd: 0.137,
      p0: [0.1, 0.1, 0.137, 0.1, 0.1, 0.1, 0.1],
    },
  ],
  ["XOVERPOWER", { ...BIOEQUIVALENCE, n: 40 }, { cv: 0.137, ratio: 1.137, margin_ratio: [0.8, 1.37], alpha: 0.137 }],
])("%s of %j", (name, study, values) =>
  test.each(Object.entries(values))("states %s", (input, value) => {
    expect(text(name, study)).not.toMatch(/1\.?3\.?7/);
    expect(text(name, { ...study, [input]: value })).toMatch(/1\.?3\.?7/);
  }),
);

test.each([
  [
    "LONGPOWER",
    { ...DEPRESSION, n: 200 },
    { model: "change", covariance: "AR1", baseline_exposure: false, sides: 1, both_tails: true },
  ],
  [
    "GEEPOWER",
    { ...FAMILIES, n: 100 },
    { link: "probit", correlation: "ar1", working: "independence", method: "shih" },
  ],
  ["SWPOWER", { ...WEDGE, size_cv: 0.5 }, { time: "linear", correlation: "decay", size_method: "conservative" }],
  ["XOVERPOWER", { effect: 1, n: 20, p: 3, p1: 1, sigma2: [1, 2, 3], rho: 0.5 }, { se: "actual", df: "normal" }],
])("each choice changes the words of %s, and not only its numbers", (name, study, choices) => {
  const words = (inputs) => text(name, inputs).replace(/[\d.]+/g, "");
  for (const [input, value] of Object.entries(choices))
    expect(words({ ...study, [input]: value }), input).not.toBe(words(study));
});
