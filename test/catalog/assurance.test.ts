import jStat from "jstat";
import { expect, test } from "vitest";
import { CLEANERS, calculate, expectClose, refusal } from "../support/calls";
import { BIOEQUIVALENCE, DEPRESSION, FAMILIES, PARALLEL, WEDGE } from "../support/studies";

const TWO_VISITS = { model: "final", r: 1, rho: 0, sd: 1, pe: 0.5, rho_e: 1 };
const Z = jStat.normal.inv(0.975, 0, 1);

// Under a normal prior the estimate is normal, with the two variances added.
test.each([10, 200, 1e4, 1e8].flatMap((n) => [0.3, -0.3].map((mean) => [n, mean])))(
  "with n = %d, a normal effect about %d has its closed form",
  (n, mean) => {
    const se = 2 / Math.sqrt(n);
    const expected = jStat.normal.cdf((0.3 - Z * se) / Math.hypot(se, 0.25), 0, 1);
    const priors = [["effect", "normal", mean, 0.25]];
    expectClose(calculate("LONGPOWER", { ...TWO_VISITS, n, priors }), expected, 0, 1e-4);
    expectClose(
      calculate("GEEPOWER", { n, family: "gaussian", intercept: 0, size: 1, rho: 0, priors }),
      expected,
      0,
      1e-4,
    );
  },
);

// By Gauss-Legendre rules of 200 points on each prior's quantiles, in SciPy.
test.each([
  [
    "LONGPOWER",
    { ...TWO_VISITS, sd: undefined, n: 200, baseline_exposure: false },
    "effect,normal,3,1; rho,beta,0.6,0.15; sd,pilot,8,15; pe,uniform,0.3,0.6",
    0.790305,
  ],
  [
    "SWPOWER",
    { effect: 0.3, design: [[0], [1]], clusters: 10, size: 30 },
    "icc,normal,0.02,0.03; sd,lognormal,1,0.3",
    0.732393,
  ],
])("%s agrees with a separate integration", (name, inputs, priors, expected) =>
  expectClose(calculate(name, { ...inputs, priors }), expected, 0, 1e-4),
);

test.each([
  ["LONGN", "LONGPOWER", "n", 1, { ...DEPRESSION, df: "t" }, "sd,pilot,8,20"],
  ["LONGR", "LONGPOWER", "r", 1, { ...CLEANERS, n: 40 }, "rho,beta,0.88,0.03"],
  ["GEEN", "GEEPOWER", "n", 1, FAMILIES, "odds_ratio,lognormal,1.5,0.1"],
  ["SWCLUSTERS", "SWPOWER", "clusters", 1, { ...PARALLEL, df: "t" }, "p_treated,beta,0.22,0.02; icc,uniform,0.01,0.04"],
  ["SWSIZE", "SWPOWER", "size", 1, WEDGE, "cac,uniform,0.6,1"],
  ["XOVERN", "XOVERPOWER", "n", 2, BIOEQUIVALENCE, "ratio,lognormal,0.95,0.04"],
])("%s is the least that reaches the assurance", (solver, name, input, step, study, priors) => {
  const needed = calculate(solver, { ...study, priors });
  const [before, at] = [needed - step, needed].map((value) => calculate(name, { ...study, priors, [input]: value }));
  expect([before < study.power, at >= study.power]).toEqual([true, true]);
});

test.each([
  ["LONGN", { ...DEPRESSION, round: "none" }],
  ["LONGN", { ...DEPRESSION, round: "groups", pe: 0.3 }],
  ["LONGOPT", { ...CLEANERS, rho: 0.5, cost_first: 100, cost_later: 30, duration: 5, max_r: 4 }],
  ["LONGOPT", { ...CLEANERS, rho: 0.5, power: undefined, budget: 50_000, cost_first: 100, cost_later: 30, max_r: 4 }],
])("a prior with no spread changes nothing in %s of %j", (name, inputs) =>
  expectClose(
    calculate(name, {
      ...inputs,
      rho: 0.9,
      priors: [
        ["input", "prior", "a", "b"],
        ["rho", "normal", 0.5, 0],
      ],
    }),
    calculate(name, inputs),
    1e-6,
  ),
);

test.each([
  ["SWPOWER", "icc,gamma,1,1", /distribution must be/],
  ["SWPOWER", "ic,beta,0.1,0.01", /Did you mean icc/],
  ["SWPOWER", "icc,beta,0.1,0.4", /SD must be below 0.3/],
  ["SWPOWER", "icc,uniform,0.1,1.4", /icc must be/],
  ["SWPOWER", "icc,pilot,0.1,10", /pilot is for a variance/],
  ["SWPOWER", "clusters,normal,4,1", /need not be whole/],
  ["SWPOWER", "icc,beta,0.1,0.01; icc,beta,0.1,0.01", /twice/],
  ["SWPOWER", "icc,beta,0.1", /3 columns/],
  ["SWPOWER", "icc_treated,uniform,0.03,0.1", /impossible studies.*icc_treated is 0.0\d+; it must be at least icc/],
  ["SWSIZE", "effect,normal,0.2,0.2", /ceiling.* is 0\.\d+/],
  ["SWEFFECT", "icc,beta,0.1,0.01", /not for SWEFFECT/],
  ["SWSIM", "icc,beta,0.1,0.01", /not for SWSIM/],
])("%s refuses the priors %s", (name, priors, message) => expect(refusal(name, { ...WEDGE, priors })).toMatch(message));
