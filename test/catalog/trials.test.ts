import { describe, expect, test } from "vitest";
import { entryNamed } from "../../src/catalog";
import { isExplained } from "../../src/core/errors";
import { calculate, expectClose, lookUp, refusal } from "../support/calls";

const MEANS = { effect: 5, sd: 10 };
const VISITS = { effect: 3, sd: 8, times: [0, 3, 6, 12], rho: 0.5, dropout: 0.2 };
const RISKS = { p0: 0.3, p_treated: 0.22 };
const CLUSTERS = { ...RISKS, cluster_size: 50, icc: 0.02 };
const RATES = { rate: 0.8, rate_ratio: 0.7 };
const TRIALS = [MEANS, VISITS, RISKS, CLUSTERS, RATES, { ...VISITS, cluster_size: 10, icc: 0.05, cac: 0.8 }];

const OPTIONS = {
  sd_treated: 14,
  follow_up: 2,
  dispersion: 1.5,
  allocation: 2,
  rho: 0.3,
  theta: 0.5,
  slope_var: 0.05,
  compare: "average",
  baseline: "change",
  dropout: 0.3,
  non_adherence: 0.1,
  contamination: 0.1,
  r2: 0.2,
  icc: 0.08,
  icc_treated: 0.1,
  between_cv: 0.3,
  size_cv: 0.6,
  cac: 0.5,
  icc_slope: 0.1,
  subclusters: 2,
  icc_subcluster: 0.05,
  treatment_sd: 0.5,
  r2_cluster: 0.3,
  r2_subcluster: 0.3,
  randomise: "groups",
  arms: 3,
};

describe.each(TRIALS)("%j", (trial) => {
  test.each(Object.entries(OPTIONS))("%s changes the power, or is refused by name", (name, value) => {
    const plain = { ...trial, n: 1200, alpha: 1e-6, analysis: "formula" };
    let power;
    try {
      power = calculate("TRIALPOWER", { ...plain, [name]: value });
    } catch (error) {
      expect(isExplained(error)).toBe(true);
      expect(error.message).toContain(name);
      return;
    }
    expect(power).not.toBe(calculate("TRIALPOWER", plain));
  });

  test("TRIALN is the least number of whole groups with the power, and the STUDY functions agree", () => {
    const n = calculate("TRIALN", { ...trial, power: 0.8 });
    const step = 2 * (trial.cluster_size ?? 1);
    expect(n % step).toBe(0);
    const power = calculate("TRIALPOWER", { ...trial, n });
    expect(power).toBeGreaterThanOrEqual(0.8);
    expect(calculate("TRIALPOWER", { ...trial, n: n - step })).toBeLessThan(0.8);
    const summary = calculate("STUDYSUMMARY", { ...trial, power: 0.8, function: "TRIALN" });
    expectClose([lookUp(summary, "n"), lookUp(summary, "power")], [n, power]);
    const grid = calculate("STUDYGRID", { ...trial, function: "TRIALN", row_input: "power", row_values: [0.8, 0.9] });
    expect(grid[1][1]).toBe(n);
  });
});

test("the options above are inputs of the family", () => {
  expect([...entryNamed("TRIALN").inputs.values()].map(({ name }) => name)).toEqual(
    expect.arrayContaining(Object.keys(OPTIONS)),
  );
});

test.each([
  [{ ...VISITS, cluster_size: 10, icc: 0.05 }, /cac/],
  [{ ...MEANS, allocation: 0.084 }, /allocation.*text/],
  [{ ...RISKS, times: [1, 2], rho: 0.5, compare: "slope" }, /compare/],
  [{ p0: 0.1, p_treated: 0.6, times: [0, 1], rho: 0.8 }, /rho.*0\.27/],
  [{ p0: 0.6, risk_ratio: 2 }, /risk_ratio/],
  [{ ...MEANS, analysis: "glmm" }, /analysis.*mixed/],
  [{ ...VISITS, df: "normal" }, /df/],
])("%j is refused", (inputs, words) => {
  expect(refusal("TRIALN", { ...inputs, power: 0.8 })).toMatch(words);
});

test("the paragraph gives the assumptions as they were stated, in the outcome's unit", () => {
  const text = (inputs) => calculate("STUDYTEXT", { ...inputs, function: "TRIALN", power: 0.8 });
  expect(text({ ...MEANS, r2: 0.3, outcome_unit: "mmHg" })).toMatch(
    /^(?=.*5 mmHg)(?=.*10 mmHg)(?=.*30%)(?=.*covariates)/is,
  );
  expect(text({ ...RATES, cluster_size: 20, between_cv: 0.25 })).toMatch(/^(?=.*0\.25)(?=.*Hayes)(?!.*intracluster)/s);
});

test("TRIALOPT's design is the cheapest that TRIALN offers at any size", () => {
  const trial = { ...MEANS, effect: 3, icc: 0.05, power: 0.8, analysis: "formula" };
  const costs = Array.from({ length: 60 }, (_, i) => {
    const n = calculate("TRIALN", { ...trial, cluster_size: i + 1 });
    return (500 * n) / (i + 1) + 20 * n;
  });
  const best = calculate("TRIALOPT", { ...trial, cost_cluster: 500, cost_person: 20 });
  expect(lookUp(best, "cost")).toBe(Math.min(...costs));
});

describe("under a planned analysis", () => {
  const wedge = { design: 3, size: 20, icc: 0.05, cac: 0.8, iac: 0.4, analysis: "mixed-cr3" };
  const gee = { size: 4, rho: 0.2, p0: 0.2, link: "logit", pe: 0.75, analysis: "gee-md" };
  const visits = { sd: 1, r: 3, rho: 0.6, pe: 0.5, rho_e: 1, model: "final", dropout: 0.2, analysis: "mmrm" };

  test.each([
    ["SWCLUSTERS", "SWPOWER", "clusters", { ...wedge, effect: 0.35 }],
    ["SWSIZE", "SWPOWER", "size", { ...wedge, size: undefined, clusters: 4, effect: 0.35 }],
    ["GEEN", "GEEPOWER", "n", { ...gee, effect: 1.1 }],
    ["LONGN", "LONGPOWER", "n", { ...visits, effect: 1 }],
  ])("%s gives the least that has the power, and more than the formula asks", (solver, power, input, inputs) => {
    const least = calculate(solver, { ...inputs, power: 0.8 });
    expect(calculate(power, { ...inputs, [input]: least })).toBeGreaterThanOrEqual(0.8);
    expect(calculate(power, { ...inputs, [input]: least - 1 })).toBeLessThan(0.8);
    expect(least).toBeGreaterThan(calculate(solver, { ...inputs, power: 0.8, analysis: "formula" }));
  });

  test.each([
    ["SW", { ...wedge, clusters: 4 }],
    ["GEE", { ...gee, n: 90 }],
    ["LONG", { ...visits, n: 40 }],
    ["TRIAL", { ...VISITS, effect: undefined, n: 60 }],
  ])("%sEFFECT has the power asked for, and a prior averages that analysis's power", (family, inputs) => {
    const effect = calculate(`${family}EFFECT`, { ...inputs, power: 0.8 });
    const powerAt = (share) => calculate(`${family}POWER`, { ...inputs, effect: share * effect });
    expectClose(powerAt(1), 0.8, 0, 1e-5);
    const midpoints = Array.from({ length: 20 }, (_, i) => powerAt(0.6 + (0.8 * (i + 0.5)) / 20));
    const priors = [["effect", "uniform", 0.6 * effect, 1.4 * effect]];
    expectClose(calculate(`${family}POWER`, { ...inputs, priors }), midpoints.reduce((a, b) => a + b) / 20, 0, 1e-3);
  });

  test.each([{ df: "normal" }, { working: "exchangeable" }])("%j contradicts the analysis", (other) => {
    const inputs = { ...wedge, ...other, clusters: 4, effect: 0.3, runs: 5 };
    expect(refusal("SWSIM", inputs)).toMatch(new RegExp(`^(?=.*${Object.keys(other)[0]})(?=.*mixed-cr3)`));
  });
});
