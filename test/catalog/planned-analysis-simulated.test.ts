// The formulas and the simulations are separate code, and the cases in fixtures/cases/calibration.json tie both to
// simulations of people that were fitted independently.
import { describe, expect, test } from "vitest";
import { ANALYSES } from "../../src/core/analyses/analysis";
import { calculate, expectClose, lookUp } from "../support/calls";

const WEDGE = { design: 3, clusters: 3, size: 20, icc: 0.05, cac: 0.8 };
const PARALLEL = { design: "{0;1}", clusters: 6, size: 30, icc: 0.05 };
const VISITS = { sd: 1, times: [0, 1, 2], rho: 0.6, dropout: 0.2 };
const CLUSTERS = { n: 240, cluster_size: 20, icc: 0.05 };

/** For each analysis: the family, a small design, and the effect. */
const DESIGNS = {
  mixed: [
    ["SW", WEDGE, 0.42],
    ["SW", { ...WEDGE, iac: 0.5 }, 0.36],
    ["TRIAL", { n: 21, sd: 1, sd_treated: 2, allocation: 2 }, 1.8],
    ["TRIAL", { n: 96, sd: 1, cluster_size: 8, icc: 0.1, randomise: "groups" }, 0.68],
    ["TRIAL", { n: 72, sd: 1, cluster_size: 6, icc: 0.05, randomise: "within-clusters", treatment_sd: 0.1 }, 0.72],
    ["LONG", { n: 20, sd: 1, rho: 0.5, r: 3, pe: 0.4, rho_e: 0.3, model: "cumulative" }, 0.45],
    ["XOVER", { n: 12, p: 3, p1: 1, sigma2: 1, rho: 0.5 }, 0.7],
  ],
  "mixed-cr2": [
    ["SW", WEDGE, 0.42],
    ["SW", { ...PARALLEL, clusters: [4, 8] }, 0.55],
  ],
  "mixed-cr3": [
    ["SW", WEDGE, 0.5],
    ["SW", { ...PARALLEL, size_cv: 0.6 }, 0.62],
    ["TRIAL", { ...CLUSTERS, sd: 1 }, 0.6],
  ],
  mmrm: [
    ["TRIAL", { ...VISITS, n: 30 }, 0.95],
    ["LONG", { ...VISITS, n: 30, theta: 0.5, pe: 0.5, rho_e: 1, model: "final" }, 1.15],
  ],
  "gee-kc": [
    ["GEE", { n: 30, size: 4, rho: 0.1, p0: 0.3, link: "logit", pe: 0.25 }, 1.4],
    ["SW", { ...WEDGE, clusters: 4, size: 30, p0: 0.3, link: "logit" }, 0.7],
  ],
  "gee-md": [
    ["GEE", { n: 20, size: 10, rho: 0.1, rate: 1, pe: 0.5 }, 0.52],
    ["TRIAL", { ...CLUSTERS, p0: 0.3, link: "logit" }, 1.2],
    ["TRIAL", { n: 80, p0: 0.3, link: "logit", times: [1, 2], rho: 0.4, compare: "average", dropout: 0.2 }, 1.15],
  ],
  glmm: [
    ["SW", { design: 4, clusters: 3, size: 30, p0: 0.25, link: "logit", cluster_sd: 0.4, period_sd: 0.15 }, 0.68],
    ["SW", { design: "{0;1}", clusters: 6, size: 30, rate: 0.5, cluster_sd: 0.25 }, 0.55],
  ],
  "chi-squared": [
    ["TRIAL", { n: 60, p0: 0.2, link: "identity" }, 0.33],
    ["TRIAL", { n: 150, p0: 0.05, link: "identity", allocation: 2 }, 0.17],
  ],
  "cluster-means": [
    ["SW", { ...PARALLEL, size_cv: 0.5 }, 0.55],
    ["TRIAL", { n: 600, cluster_size: 50, rate: 0.4, follow_up: 2, between_cv: 0.2 }, -0.48],
  ],
};

function simulated(family, inputs, runs) {
  const result = calculate(`${family}SIM`, { ...inputs, runs, seed: 25 });
  if (family !== "SW") return lookUp(result, "power");
  return result.find((row) => /planned/.test(row.at(-1)))[result[0].indexOf("power")];
}

test("every analysis has designs here", () => {
  expect(Object.keys(DESIGNS).sort()).toEqual(Object.keys(ANALYSES).sort());
});

describe.each(Object.entries(DESIGNS))("%s", (analysis, designs) => {
  test.for(designs)("%s %j has the power that it promises", async ([family, design, effect], { annotate }) => {
    const inputs = { ...design, effect, analysis };
    const promised = calculate(`${family}POWER`, inputs);
    expect(calculate("STUDYTEXT", { ...inputs, function: `${family}POWER` })).not.toMatch(/simulated studies/);
    expect(promised).toBeGreaterThan(0.6);
    expect(promised).toBeLessThan(0.92);
    const power = simulated(family, inputs, 6000);
    const typeOne = simulated(family, { ...inputs, effect: 0 }, 2000);
    await annotate(
      `promised ${promised.toFixed(3)}, simulated ${power.toFixed(3)}, type I error ${typeOne.toFixed(3)}`,
    );
    expectClose(power, promised, 0, 0.02);
    // 8.2% is two Monte Carlo errors above the 7% at which STUDYCHECK must warn.
    const warns = /type I error/.test(calculate("STUDYCHECK", { ...inputs, function: `${family}POWER` }).join());
    expect(warns || typeOne < 0.082, `type I error ${typeOne}`).toBe(true);
  });
});

test("STUDYCHECK warns of a test whose simulated type I error is above 7%", () => {
  const inputs = { design: "{0;1}", clusters: [12, 3], size: 30, icc: 0.05, analysis: "mixed-cr2" };
  expect(simulated("SW", { ...inputs, effect: 0 }, 8000)).toBeGreaterThan(0.07);
  expect(calculate("STUDYCHECK", { ...inputs, effect: 0.5, function: "SWPOWER" }).join()).toMatch(/type I error/);
});
