import { expect, test } from "vitest";
import { calculate, expectClose, lookUp } from "../support/calls";

const RUNS = 1500;
const MEASURED = { n: 160, sd: 2 };
const VISITS = { ...MEASURED, times: [0, 1, 3], rho: 0.7 };
const CLUSTERS = { n: 320, sd: 2, cluster_size: 4, icc: 0.3 };
const RISK = { n: 400, p0: 0.3, link: "logit" };
const RATE = { n: 300, rate: 1.5 };
const RATES = { n: 3000, rate: 0.5, cluster_size: 30 };

// Each option is set where leaving it out of either side would show.
test.each([
  [MEASURED, { sd_treated: 3.5 }],
  [MEASURED, { allocation: "3:1" }],
  [MEASURED, { r2: 0.5 }],
  [MEASURED, { dropout: 0.35 }],
  [MEASURED, { non_adherence: 0.15, contamination: 0.1 }],
  [
    { ...MEASURED, n: 180 },
    { arms: 3, adjust: "dunnett" },
  ],
  [MEASURED, { hypothesis: "non-inferiority", margin: 0.4 }],
  [VISITS, { baseline: "ignored" }],
  [{ ...VISITS, rho: 0.3 }, { baseline: "change" }],
  [VISITS, { compare: "average" }],
  [VISITS, { theta: 1 }],
  [VISITS, { retention: [1, 0.8, 0.55] }],
  [{ ...VISITS, compare: "slope" }, { slope_var: 0.4 }],
  [{ ...MEASURED, n: 320 }, CLUSTERS],
  [CLUSTERS, { icc_treated: 0.8 }],
  [{ ...CLUSTERS, n: 1600, cluster_size: 20, icc: 0.06 }, { size_cv: 1 }],
  [CLUSTERS, { r2_cluster: 0.7 }],
  [
    { ...CLUSTERS, icc: 0.1 },
    { subclusters: 2, icc_subcluster: 0.5 },
  ],
  [{ ...CLUSTERS, icc: 0.05, subclusters: 2, icc_subcluster: 0.6 }, { r2_subcluster: 0.7 }],
  [{ ...CLUSTERS, n: 240, times: [0, 1], rho: 0.5, cac: 1 }, { cac: 0.3 }],
  [{ ...CLUSTERS, n: 240, times: [0, 1], rho: 0.7, cac: 1, compare: "slope", slope_var: 2 }, { icc_slope: 0.6 }],
  [CLUSTERS, { randomise: "groups" }],
  [CLUSTERS, { randomise: "within-clusters" }],
  [{ ...CLUSTERS, randomise: "within-clusters" }, { treatment_sd: 1.3 }],
  [RISK, { link: "log" }],
  [RISK, { times: [1, 2], rho: 0.2, compare: "average" }],
  [RISK, { non_adherence: 0.2 }],
  [RISK, { r2: 0.3 }],
  [RISK, { cluster_size: 4, icc: 0.2 }],
  [RATE, { follow_up: 2 }],
  [RATE, { dispersion: 2 }],
  [{ ...RATES, between_cv: 0.1 }, { between_cv: 0.3 }],
])("in a large trial %j with %j, simulated power is the formula's", (plain, options) => {
  const trial = { ...plain, ...options };
  const effect = calculate("TRIALEFFECT", { ...trial, power: 0.7, analysis: "formula" });
  expect(Math.abs(calculate("TRIALPOWER", { ...plain, effect, analysis: "formula" }) - 0.7)).toBeGreaterThan(0.07);
  const result = calculate("TRIALSIM", { ...trial, effect, runs: RUNS, seed: 26 });
  // Three Monte Carlo errors.
  expectClose(lookUp(result, "power"), lookUp(result, "formula_power"), 0, 3 * Math.sqrt((0.7 * 0.3) / RUNS));
  expectClose(lookUp(result, "formula_power"), 0.7, 0, 0.025);
  expect(lookUp(result, "failed")).toBe(0);
});
