import { describe, expect, test } from "vitest";
import { RandomStream } from "../../src/core/numerics/random";
import { calculate, expectClose, fixtureRange, formula, lookUp, refusal } from "../support/calls";
import { clusterPilot } from "../support/pilots";

const from = (file, columns) =>
  Object.fromEntries(Object.entries(columns).map(([name, own]) => [name, fixtureRange(`inputs/${file}.csv`, own)]));
const TRIAL = { cluster: "site", period: "period", treatment: "treated" };
const WEDGE = from("phases", { ...TRIAL, outcome: "y" });
const RISKS = from("cell-counts", { ...TRIAL, outcome: "yes", trials: "people" });
const COUNTS = from("cell-counts", { ...TRIAL, outcome: "events", person_time: "years" });
const VISITS = {
  ...from("change-blank-at-baseline", { outcome: "value", subject: "id", time: "week", treatment: "arm" }),
  control: "Placebo",
  show: "estimates",
};
const CROSSOVER = from("crossover-baselines", {
  outcome: "opposed",
  subject: "id",
  treatment: "active",
  period: "period",
});
const textOf = (name, inputs) => calculate("STUDYTEXT", { function: name, ...inputs });

test.each([
  ["mixed", "model", /linear mixed model .*freedom\)\./],
  ["mixed-cr2", "CR2", /with the CR2 cluster-robust variance/],
  ["gee-kc", "kc", /marginal model .*Kauermann-Carroll/],
])("SWFIT marks and reports the row of %s", (analysis, row, words) => {
  const table = calculate("SWFIT", { ...WEDGE, analysis });
  expect(table.filter((cells) => /planned analysis|recommended/.test(cells[7])).map(([label]) => label)).toEqual([row]);
  expect(textOf("SWFIT", { ...WEDGE, analysis })).toMatch(words);
  expect(textOf("SWFIT", { ...WEDGE, analysis })).toContain(String(Number(lookUp(table, row, "upper").toPrecision(3))));
});

test("a logistic model's finding is glmer's odds ratio", () =>
  expect(textOf("SWFIT", { ...RISKS, analysis: "glmm", working: "nested" })).toMatch(/the odds ratio was 1\.46 /));

test.each([
  ["LONGFIT", VISITS, "mmrm", { covariance: "UN", df: "kenward-roger" }],
  ["LONGFIT", { ...VISITS, covariance: "CS" }, "mixed", { df: "kenward-roger" }],
  ["GEEFIT", { outcome: WEDGE.outcome, cluster: WEDGE.cluster }, "gee-kc", { variance: "kc" }],
  ["XOVERFIT", CROSSOVER, "mixed", {}],
])("%#: %s under an analysis is the fit that it names", (name, inputs, analysis, spelt) =>
  expect(calculate(name, { ...inputs, analysis })).toEqual(calculate(name, { ...inputs, ...spelt })),
);

test.each([
  ["SWFIT", { ...WEDGE, analysis: "glmm" }, /does not suit.*mixed, mixed-cr2, mixed-cr3, gee-kc, gee-md or formula/],
  ["SWFIT", { ...RISKS, analysis: "glmm", working: "decay" }, /does not suit/],
  ["SWFIT", { ...RISKS, analysis: "glmm", link: "log" }, /link is log, which contradicts/],
  ["SWFIT", { ...RISKS, analysis: "gee-md", df: "normal" }, /df is normal, which contradicts/],
  ["SWFIT", { ...WEDGE, analysis: "gee-md", link: "logit" }, /needs an outcome of 0 and 1/],
  ["SWFIT", COUNTS, /person_time needs a model for counts.*glmm/],
  ["SWFIT", { ...WEDGE, treatment: "", show: "estimates" }, /treatment is needed/],
  ["LONGFIT", { ...VISITS, analysis: "mmrm", covariance: "CS" }, /covariance is CS, which contradicts/],
  ["LONGFIT", { ...VISITS, analysis: "mmrm", model: "acute" }, /does not suit.*Use mixed or formula/],
  ["GEEFIT", { outcome: WEDGE.outcome, cluster: WEDGE.cluster, analysis: "gee-md", variance: "kc" }, /variance is kc/],
  ["XOVERFIT", { ...CROSSOVER, analysis: "mmrm" }, /Use mixed or formula/],
])("%#: %s refuses an analysis that does not suit", (name, inputs, message) =>
  expect(refusal(name, inputs)).toMatch(message),
);

test.each([
  [WEDGE, "gaussian"],
  [RISKS, "binomial"],
  [COUNTS, "poisson"],
])("%#: SWFIT's exchangeable marginal model is GEEFIT's", ({ period, treatment, ...rest }, family) => {
  const own = calculate("SWFIT", { ...rest, period, treatment, analysis: "gee-md" });
  const general = calculate("GEEFIT", {
    ...rest,
    covariates: treatment,
    factors: period,
    family,
    working: "exchangeable",
  });
  for (const kind of ["model", "robust", "kc", "md"])
    expectClose(lookUp(own, kind, "se"), lookUp(general, "treated", `se_${kind}`), 1e-6);
  for (const column of ["estimate", "df", "p"])
    expectClose(lookUp(own, "md", column), lookUp(general, "treated", column), 1e-6);
});

test.each([
  ["nested", [0.35283672, 0.21969033, 0.042874579, 0.86320016]],
  ["decay", [0.36319778, 0.22692819, 0.043043883, 0.89575692]],
])("a %s marginal model agrees with its equations written out in R", (working, expected) => {
  const table = calculate("SWFIT", { ...RISKS, analysis: "gee-md", working });
  const block = calculate("SWFIT", { ...RISKS, analysis: "gee-md", working, show: "inputs" });
  expectClose(
    [lookUp(table, "md", "estimate"), lookUp(table, "md", "se"), lookUp(block, "icc"), lookUp(block, "cac")],
    expected,
    1e-6,
  );
});

test("a linear model's variance of counts is not offered as a dispersion", () => {
  const random = new RandomStream(8, 0);
  const pilot = clusterPilot(random, { clusters: 10, size: 20, clusterSd: 0.2 }, (level) => ({
    outcome: random.poisson(5 * Math.exp(level)),
  }));
  expect(lookUp(calculate("SWFIT", { ...pilot, show: "inputs" }), "note")).toMatch(/not the dispersion.*glmm/);
});

describe("a large pilot leads through its block to the true number of clusters", () => {
  const random = new RandomStream(5, 0);
  const layout = { clusters: 600, periods: 4, size: 12, clusterSd: 0.4, periodSd: 0.2 };
  const risks = clusterPilot(random, { ...layout, size: 1 }, (level) => ({
    outcome: random.binomial(60, 1 / (1 + 3 * Math.exp(-level))),
    trials: 60,
  }));
  const counts = clusterPilot(random, layout, (level) => ({
    outcome: random.poisson(6 * Math.exp(level)),
    person_time: 2,
  }));
  const conditional = { cluster_sd: 0.4, period_sd: 0.2 };
  // The moments of a Poisson count with a lognormal mean.
  const rate = 3 * Math.exp(0.1);
  const [shared, lasting] = [0.2, 0.16].map((variance) => rate * Math.expm1(variance));
  const marginal = { rate, sigma2: 1 + shared, icc: shared / (1 + shared), cac: lasting / shared };
  const clustersFor = (effect, block) => formula("SWCLUSTERS", "", 0.8, 3, 30, "", ...effect, block);

  test.each([
    ["risks", risks, "glmm", ["odds_ratio", 1.15], { ...conditional, p0: 0.25 }],
    ["counts", counts, "glmm", ["rate_ratio", 1.06], { ...conditional, rate: 3 }],
    ["counts", counts, "gee-md", ["rate_ratio", 1.06], marginal],
  ])("%#: %s", (_, pilot, analysis, effect, truth) => {
    const block = calculate("SWFIT", { ...pilot, analysis, working: "nested", show: "inputs" });
    expectClose(clustersFor(effect, block), clustersFor(effect, Object.entries(truth)), 0.08);
  });
});
