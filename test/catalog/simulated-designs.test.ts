// In a large study the planned analysis has the formula's power, whatever the design.
import { describe, expect, test } from "vitest";
import { calculate, lookUp } from "../support/calls";

const RUNS = 2000;
const NON_INFERIOR = { hypothesis: "non-inferiority" };
const EQUIVALENT = { hypothesis: "equivalence" };

/** Powers are chosen near a half, where they are most sensitive to the standard error. */
function expectAgreement(simulated, formula, runs = RUNS) {
  expect(formula).toBeGreaterThan(0.3);
  expect(formula).toBeLessThan(0.85);
  expect(Math.abs(simulated - formula), `${simulated} against ${formula}`).toBeLessThan(
    3.3 * Math.sqrt((formula * (1 - formula)) / runs),
  );
}

function expectBlockAgrees(name, inputs, runs = RUNS) {
  const block = calculate(name, { ...inputs, runs });
  expect(lookUp(block, "failed")).toBe(0);
  expectAgreement(lookUp(block, "power"), lookUp(block, "formula_power"), runs);
}

const LONG = { effect: 0.6, n: 300, model: "final", r: 3, sd: 2, rho: 0.5, pe: 0.5, rho_e: 1, dropout: 0.2 };
const SLOPES = { n: 600, model: "acute", slope_var: 0.3, cluster_size: 10, icc: 0.05, icc_slope: 0.1, df: "t" };
test.each([
  { model: "average", effect: 0.45 },
  { model: "change" },
  { baseline_exposure: false },
  { sigma2_exposed: 9, rho_exposed: 0.3, effect: 0.8 },
  { model: "acute", slope_var: 0.2, slope_var_exposed: 0.6, effect: 0.25 },
  { n: 600, cluster_size: 10, icc: 0.05, df: "t", effect: 0.5 },
  { ...SLOPES, effect: 0.18 },
  { ...SLOPES, n: 800, effect: 0.15, clustered: "exposed" },
  { arms: 3, n: 450 },
  { ...NON_INFERIOR, effect: 0, margin: 0.6 },
  { ...EQUIVALENT, effect: 0.1, margin: 0.8 },
  { df: "kenward-roger" },
  { df: "satterthwaite", rho: "{1,.5,.4,.3;.5,1,.5,.4;.4,.5,1,.5;.3,.4,.5,1}" },
])("LONGSIM with %j", (options) => expectBlockAgrees("LONGSIM", { ...LONG, ...options }));

test.each([
  { p0: 0.3, odds_ratio: 1.3 },
  { p0: 0.3, p_treated: 0.36, df: "t" },
  { rate: 1, rate_ratio: 1.14, sigma2: 1.5 },
  { ...NON_INFERIOR, p0: 0.3, odds_ratio: 1, margin_ratio: 1.3 },
  { ...EQUIVALENT, p0: 0.3, risk_ratio: 1, margin_ratio: 1.27 },
  { p0: 0.3, odds_ratio: 1.4, arms: 3 },
])("GEESIM with %j", (options) => expectBlockAgrees("GEESIM", { n: 400, size: 5, rho: 0.1, ...options }));

test.each([
  { ...EQUIVALENT, design: "RT;TR", cv: 0.3, ratio: 0.95, margin_ratio: 1.25, sides: 1 },
  { ...NON_INFERIOR, design: "RTRT;TRTR", cv: 0.4, ratio: 0.95, margin_ratio: 0.8 },
  { design: "ABC;BCA;CAB", sd_within: 1, effect: 0.7, arms: 3 },
  { design: "ABB;BAA", sigma2: [1, 2, 3], rho: 0.5, effect: 0.5, se: "actual" },
])("XOVERSIM, whose formula is exact at any size, with %j", (options) =>
  expectBlockAgrees("XOVERSIM", { n: 24, ...options }, 40_000),
);

const WEDGE = { design: 3, clusters: 20, size: 20, df: "t" };
const MARGINAL = { icc: 0.05, cac: 0.7 };
const PARALLEL = { design: [[0], [1]], clusters: 40, icc: 0.05 };
test.each([
  { ...MARGINAL, p0: 0.3, odds_ratio: 0.75 },
  { ...MARGINAL, iac: 0.3, p0: [0.3, 0.32, 0.34, 0.36], odds_ratio: 0.78 },
  { ...MARGINAL, correlation: "decay", p0: 0.3, risk_ratio: 0.82 },
  { ...MARGINAL, rate: 0.8, sigma2: 1.5, rate_ratio: 0.85 },
  { ...MARGINAL, p0: 0.3, odds_ratio: 0.75, size_cv: 0.8 },
  { icc: 0.05, p0: 0.3, odds_ratio: 0.73, exposure_weights: [0.5, 0.5, 0] },
  { icc: 0.05, rate: 0.8, rate_ratio: 0.9, link: "identity" },
  { cluster_sd: 0.3, period_sd: 0.1, p0: 0.3, odds_ratio: 0.78 },
  { cluster_sd: 0.3, period_sd: 0.1, subject_sd: 0.5, p0: 0.3, odds_ratio: 0.78 },
  { cluster_sd: 0.3, period_sd: 0.1, treatment_sd: 0.1, rate: 0.5, rate_ratio: 0.85 },
  { ...NON_INFERIOR, cluster_sd: 0.3, p0: 0.3, odds_ratio: 1, margin_ratio: 1.28 },
  { ...NON_INFERIOR, icc: 0.05, effect: 0, margin: -0.1 },
  { ...EQUIVALENT, icc: 0.05, effect: 0.02, margin: 0.13 },
  { ...PARALLEL, effect: 0.17, size_cv: 0.8 },
  { ...PARALLEL, p0: 0.3, p_treated: 0.23, size_cv: 0.8 },
  { ...PARALLEL, p0: 0.3, odds_ratio: 0.65, arms: 3 },
  {
    design: [
      [0, 0],
      [0, 1],
    ],
    clusters: [40, 25],
    icc: 0.05,
    effect: 0.17,
    arms: 4,
  },
])("SWSIM with %j", (options) => {
  const table = calculate("SWSIM", { ...WEDGE, ...options, runs: RUNS });
  const cell = (column) => lookUp(table, "model", column);
  expect(cell("failed")).toBe(0);
  expectAgreement(cell("power"), calculate("SWPOWER", { ...WEDGE, ...options }));
  expect(Math.abs(cell("bias"))).toBeLessThan(3.3 * cell("bias_mcse"));
  expect(Math.abs(cell("coverage") - 0.95)).toBeLessThan(3.3 * Math.sqrt((0.95 * 0.05) / RUNS));
});

describe("with no effect, a small study's test keeps its size", () => {
  const small = { ...LONG, effect: 0, n: 8, dropout: 0, r: 1, rho: "{1,0.5;0.5,1}", runs: 10_000 };
  const size = (inputs) => lookUp(calculate("LONGSIM", { ...small, ...inputs }), "power");
  const band = 3.3 * Math.sqrt((0.05 * 0.95) / small.runs);

  test.each(["t", "satterthwaite", "kenward-roger"])("on %s", (df) =>
    expect(Math.abs(size({ df }) - 0.05)).toBeLessThan(band),
  );

  // P(|t| > 1.96) on 6 df.
  test("but not on the normal", () => expect(Math.abs(size({ covariance: "UN" }) - 0.0977)).toBeLessThan(1.4 * band));
});

test("SWSIM on the logit scale reports GEEFIT's variances", () => {
  const table = calculate("SWSIM", { ...WEDGE, ...MARGINAL, p0: 0.3, odds_ratio: 0.75, runs: 10 });
  expect(table.slice(1).map(([label]) => label)).toEqual(["model", "robust", "kc", "md", "fg"]);
});
