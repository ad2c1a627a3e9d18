import { describe, expect, test } from "vitest";
import { entryNamed, jobFor } from "../../src/catalog";
import { Arguments } from "../../src/catalog/arguments";
import { readTrial } from "../../src/catalog/families/cluster/read-trial";
import { readGeeStudy } from "../../src/catalog/families/gee/read-study";
import { readStudy } from "../../src/catalog/families/longitudinal/read-study";
import { namedInputs } from "../../src/catalog/named-inputs";
import { BalancedFit } from "../../src/core/cluster/fit/fast/balanced-fit";
import { trialDraw } from "../../src/core/cluster/simulate/draw";
import { geeDraw } from "../../src/core/gee/draw";
import { peopleDraw } from "../../src/core/longitudinal/simulate/draw";
import { VARIANCES } from "../../src/core/analyses/mixed/sandwich";
import { mean, tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { complete } from "../../src/core/steps";
import { asColumns, calculate, expectClose, lookUp, refusal } from "../support/calls";

const TRIAL = { effect: 0.3, design: 4, clusters: 2, size: 10, icc: 0.05, cac: 0.8, icc_treated: 0.1 };
const argumentsOf = (name, inputs) => Arguments.of(entryNamed(name), namedInputs(inputs));
const covariance = (a, b) => mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);
const correlation = (a, b) => covariance(a, b) / Math.sqrt(covariance(a, a) * covariance(b, b));

describe("the closed form equals SWFIT on the same people", () => {
  const DESIGNS = {
    stepped: 4,
    parallel: [
      [0, 0, 0],
      [1, 1, 1],
    ],
    crossover: [
      [0, 1],
      [1, 0],
    ],
    partial: [
      [0, 0.5, 1],
      [0, 0, 0.5],
      [0, 0, 0],
    ],
  };
  test.each(Object.keys(DESIGNS).flatMap((name) => ["exchangeable", "nested"].map((working) => [name, working])))(
    "%s, %s",
    (name, working) => {
      const trial = readTrial(argumentsOf("SWSE", { ...TRIAL, design: DESIGNS[name], clusters: 3, size: 4 }));
      const balanced = BalancedFit.for(trial, working);
      // Small random effects put many of these fits on a boundary.
      for (let run = 0; run < 40; run++) {
        const random = new RandomStream(1, run);
        const spread = [0, 0.3, 3][run % 3];
        const cells = trial.groups
          .flatMap(({ treatment }) => [0, 1, 2].map(() => treatment))
          .flatMap((row, cluster) => {
            const level = spread * random.normal();
            return row.map((treatment, period) => {
              const expected = level + period + treatment + (run % 2) * spread * random.normal();
              return tabulate(4, () => ({ outcome: expected + random.normal(), cluster, period, treatment }));
            });
          });
        const outcomes = cells.map((cell) => cell.map(({ outcome }) => outcome));
        expect(
          balanced.fit(
            Float64Array.from(outcomes, mean),
            outcomes.reduce((total, cell) => total + 4 * covariance(cell, cell), 0),
          ),
        ).toBe(true);
        const table = calculate("SWFIT", { ...asColumns(cells.flat()), working });
        expectClose(
          [balanced.estimate, ...[...balanced.standardErrors].map((se) => se || "")],
          [lookUp(table, "model", "estimate"), ...VARIANCES.map((row) => lookUp(table, row, "se"))],
          1e-5,
        );
      }
    },
  );

  test("and is not used where it does not hold", () => {
    const usable = (inputs, working = "nested") =>
      !!BalancedFit.for(readTrial(argumentsOf("SWSE", { ...TRIAL, ...inputs })), working);
    const others = [
      { size: [9, 10, 10, 10, 10] },
      { time: "linear" },
      {
        design: [
          [0, ".", 1],
          [0, 0, 1],
          [0, 1, 1],
        ],
      },
      {
        design: [
          [0, 1],
          [0, 0],
        ],
        clusters: [1, 5],
      },
    ];
    expect([usable({}), usable({}, "decay"), ...others.map((inputs) => usable(inputs))]).toEqual([
      true,
      false,
      false,
      false,
      false,
      false,
    ]);
  });
});

describe("draws have the moments asked for", () => {
  const RUNS = 30_000;
  function drawTrials(inputs) {
    const trial = readTrial(argumentsOf("SWSE", { design: [[0, 1]], clusters: 1, time: "none", ...inputs }));
    const draw = complete(trialDraw({ ...trial, effect: inputs.effect }));
    const runs = tabulate(RUNS, (run) => {
      const means = new Float64Array(2);
      const squares = complete(draw(new RandomStream(1, run), means));
      return [...means, squares];
    });
    return [0, 1, 2].map((c) => runs.map((run) => run[c]));
  }

  test("a cohort", () => {
    const [before, after, squares] = drawTrials({
      effect: 1,
      size: 5,
      icc: 0.2,
      cac: 0.5,
      iac: 0.6,
      treatment_sd: 0.5,
    });
    expectClose(
      [mean(after) - mean(before), covariance(before, before), covariance(after, after), covariance(before, after)],
      [1, 0.36, 0.61, 0.1 + 0.096],
      0.04,
    );
    // Four pairs of contrasts, each with variance 0.8 and correlation 0.6.
    expectClose([mean(squares), covariance(squares, squares)], [6.4, 4 * 4 * 0.64 * 1.36], 0.04);
  });

  test("a rare binary outcome", () => {
    const [before, after] = drawTrials({ effect: 0.03, p0: 0.05, size: 40, icc: 0.05, cac: 0.8 });
    const shared = (0.05 * (0.0475 + 0.0736)) / 2;
    expectClose(
      [mean(before), mean(after), covariance(before, before), covariance(before, after)],
      [0.05, 0.08, shared + (0.0475 - shared) / 40, 0.8 * shared],
      0.04,
    );
  });

  test("exposures", () => {
    const study = readStudy(
      argumentsOf("SIGMATILDE", { model: "acute", r: 2, sigma2: 1, rho: 0.5, pe: 0.2, rho_e: 0.6 }),
    );
    const people = complete(peopleDraw(study, RUNS))(new RandomStream(1, 0));
    const [first, last] = [0, 2].map((j) => people.map(({ exposure }) => exposure[j]));
    expectClose([mean(first), correlation(first, last)], [0.2, 0.6], 0.04);
  });

  test.each([
    ["binomial", 1, -1, 0.2689, 0.2689 * 0.7311],
    ["poisson", 1, -0.5, 0.6065, 0.6065],
    ["poisson", 2.5, 1, 2.718, 2.5 * 2.718],
    ["gamma", 0.8, 1, 2.718, 0.8 * 2.718 ** 2],
    ["gaussian", 3, 5, 5, 3],
  ])("%s outcomes with dispersion %d", (family, sigma2, intercept, expected, variance) => {
    const { study } = readGeeStudy(
      argumentsOf("GEEN", { family, sigma2, intercept, size: 3, exposed: 1, rho: 0.5, correlation: "ar1" }),
    );
    const { outcome } = complete(complete(geeDraw(study, [0.4], 2 * RUNS)).draw(new RandomStream(1, 0)));
    const [a, b, c] = [0, 1, 2].map((j) => [...outcome].filter((_, i) => i % 3 === j));
    expectClose([mean(a), covariance(a, a)], [expected, variance], 0.04);
    expectClose([correlation(a, b), correlation(b, c), correlation(a, c)], [0.5, 0.5, 0.25], 0, 0.02);
  });
});

describe("in large studies, simulated power is the formula's", () => {
  const LONG = { r: 3, sigma2: 1, rho: 0.6, pe: 0.4, rho_e: 0.4, n: 120, power: 0.6 };
  const GEE = { intercept: -0.5, size: 3, rho: 0.2, n: 250, power: 0.6 };
  const THREE_ARMS = [0, 1, 2].flatMap((arm) =>
    [0, 1].map((visit) => [arm, 1, Number(arm === 1), Number(arm === 2), visit]),
  );
  test.each([
    ["LONG", { ...LONG, model: "cumulative", slope_var: 0.1, entry_sd: 1, prior_sd: 1, n: 80 }],
    ["LONG", { ...LONG, model: "cumulative-within", theta: 0.4, dropout: 0.3 }],
    ["LONG", { ...LONG, model: "acute-within", rho_e: 1, slope_reliability: 0.5 }],
    ["LONG", { ...LONG, model: "level-within", times: [0, 1, 4, 5] }],
    [
      "LONG",
      {
        ...LONG,
        model: "final",
        rho_e: 1,
        covariance: "AR1",
        retention: [1, 0.9, 0.8, 0.8],
        retention_exposed: [1, 0.8, 0.7, 0.5],
      },
    ],
    [
      "LONG",
      {
        ...LONG,
        model: "level",
        r: 1,
        pe: undefined,
        rho_e: undefined,
        rho: [
          [1, 0.5],
          [0.5, 1],
        ],
        sigma2: [1, 3],
        pilot: [
          [0, 0],
          [0, 1],
          [1, 1],
        ],
      },
    ],
    ["GEE", { ...GEE, family: "binomial", exposure_sd: 1, correlation: "ar1" }],
    ["GEE", { ...GEE, family: "poisson", sigma2: 1.5, test: "score", exposed: 1 }],
    ["GEE", { ...GEE, family: "gaussian", size: [2, 6], working: "independence", variance: "md", null_effect: 1 }],
    ["GEE", { ...GEE, family: "binomial", size: undefined, patterns: THREE_ARMS, adjusters: 0.2, effect: [0.3, 0.6] }],
    ["XOVER", { p: 3, p1: 1, sigma2: 2, rho: 0.5, n: 12, power: 0.6 }],
    ["XOVER", { p: 3, p1: 1, sigma2: [1, 4, 9], rho: 0.5, n: 12, power: 0.6, se: "actual" }],
  ])("%sSIM %j", (family, inputs) => {
    const effect = inputs.effect ?? calculate(`${family}EFFECT`, inputs);
    const { power, mcse, formula_power, failed } = Object.fromEntries(
      calculate(`${family}SIM`, { ...inputs, effect, runs: 800 }),
    );
    expect(failed).toBe(0);
    expectClose(mcse, Math.sqrt((power * (1 - power)) / 800));
    expectClose(power, formula_power, 0, 3.3 * mcse);
  });

  test.each([
    ["nested", { icc_treated: undefined }],
    [
      "decay-ri",
      {
        correlation: "decay",
        design: [
          [0, ".", 1, 1],
          [0, 0, ".", 1],
          [0, 0, 0, 0],
        ],
      },
    ],
    ["nested", { icc_treated: undefined, design: 3, exposure_weights: [0, 1, 1], time: "linear" }],
  ])("SWSIM with the true model, %s, has SWSE's standard error and no bias", (working, inputs) => {
    const trial = { ...TRIAL, clusters: 20, ...inputs };
    const table = calculate("SWSIM", { ...trial, working, runs: 500 });
    const at = (column) => lookUp(table, "model", column);
    expect(at("failed")).toBe(0);
    expectClose(
      [at("bias"), at("empirical_se"), at("coverage")].map(
        (value, i) =>
          (value - [0, calculate("SWSE", trial), 0.95][i]) / at(["bias_mcse", "empirical_se_mcse", "coverage_mcse"][i]),
      ),
      [0, 0, 0],
      0,
      3.3,
    );
    expectClose(at("mean_se"), calculate("SWSE", trial), 0.02);
  });
});

test("a seed gives the same digits however the parts are shared out", () => {
  const call = { name: "SWSIM", inputs: namedInputs({ ...TRIAL, runs: 450, seed: 9 }) };
  const threads = tabulate(3, () => jobFor(call));
  const parts = tabulate(threads[0].parts, (part) => part)
    .reverse()
    .map((part) => complete(threads[part % 3].runPart(part)))
    .reverse();
  expect(threads[0].combine(parts)).toEqual(calculate("SWSIM", { ...TRIAL, runs: 450, seed: 9 }));
  expect(calculate("SWSIM", { ...TRIAL, runs: 450, seed: 10 })).not.toEqual(threads[0].combine(parts));
});

test("failed fits are counted, and left out of power", () => {
  const { power, mcse, failed } = Object.fromEntries(
    calculate("GEESIM", { effect: 2, n: 12, family: "binomial", intercept: -2.5, size: 2, rho: 0.1, runs: 400 }),
  );
  expect(failed).toBeGreaterThan(40);
  expectClose(mcse, Math.sqrt((power * (1 - power)) / (400 - failed)));
});

test("decay-ri converges in the paper's worst scenario", () => {
  const table = calculate("SWSIM", {
    ...TRIAL,
    effect: 0,
    icc: 0.01,
    icc_treated: 0.05,
    correlation: "decay",
    working: "decay-ri",
    runs: 500,
  });
  expect(lookUp(table, "model", "failed")).toBeLessThan(5);
});

test("with no effect, power is the size of the test", () => {
  const table = calculate("SWSIM", { ...TRIAL, effect: 0, runs: 500 });
  expectClose(lookUp(table, "CR3", "power"), 1 - lookUp(table, "CR3", "coverage"));
});

describe("SWPERMUTE", () => {
  // Two arms of three clusters: of the 20 allocations, only the one observed and its mirror are as extreme.
  const data = asColumns(
    [0, 1, 2, 10, 11, 12].flatMap((level, cluster) =>
      [-0.3, 0.3].map((error) => ({ outcome: level + error, cluster, period: 1, treatment: Number(cluster > 2) })),
    ),
  );

  test.each([
    [2, 0.1],
    [1, 0.05],
  ])("on %d sides gives the exact p of %d", (sides, exact) => {
    const { estimate, p, mcse, failed } = Object.fromEntries(calculate("SWPERMUTE", { ...data, sides, runs: 3000 }));
    expectClose([estimate, failed], [10, 0]);
    expectClose(p, exact, 0, 3.3 * mcse);
  });

  test("needs each cluster to have one sequence", () => {
    expect(refusal("SWPERMUTE", { ...data, treatment: data.treatment.with(0, [1]) })).toMatch(
      /varies within a period in cluster "0"/,
    );
  });
});

test("LONGROBUST finds, as the paper does, that exchangeable exposure is a safe assumption under CS", () => {
  const value = (inputs, row) =>
    lookUp(calculate("LONGROBUST", { r: 5, sigma2: 1, rho: 0.8, runs: 400, ...inputs }), row);
  expectClose(value({ model: "cumulative-within" }, "p50"), 1, 0.02);
  expect(value({ model: "acute" }, "share_below_0.9")).toBeLessThan(0.05);
  expect(value({ model: "acute", covariance: "AR1" }, "share_below_0.9")).toBeGreaterThan(0.05);
  // With two visits there is one correlation, so every process is exchangeable.
  expectClose([value({ model: "acute", r: 1 }, "p5"), value({ model: "acute", r: 1 }, "p95")], [1, 1]);
});
