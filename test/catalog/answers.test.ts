import { describe, expect, test } from "vitest";
import { NoSolutionError } from "../../src/core/errors";
import { CLEANERS, calculate, expectClose, formula, lookUp, refusal } from "../support/calls";
import { BIOEQUIVALENCE, DEPRESSION, FAMILIES, PARALLEL, WARDS, WEDGE } from "../support/studies";

const summary = (name, inputs) => Object.fromEntries(calculate("STUDYSUMMARY", { function: name, ...inputs }));

describe("STUDYSUMMARY", () => {
  test("makes unequal groups whole, and gives the power of those numbers", () => {
    const inputs = { ...DEPRESSION, pe: 2 / 3, arms: 3 };
    const exact = calculate("LONGN", { ...inputs, round: "none" });
    const [control, treated] = [Math.ceil(exact / 5), Math.ceil((2 * exact) / 5)];
    const own = summary("LONGN", inputs);
    expect(own).toMatchObject({ n: control + 2 * treated, n_control: control, n_treated: treated });
    expectClose(own.power, calculate("LONGPOWER", { ...inputs, n: own.n, pe: treated / (control + treated) }));
    expect(own.power).toBeGreaterThanOrEqual(0.9);
  });

  test("keeps a total that was given", () =>
    expect(summary("LONGPOWER", { ...DEPRESSION, n: 349 })).toMatchObject({ n: 349, n_control: 174, n_treated: 175 }));

  test("counts whole clusters of people, and their design effect", () => {
    const own = summary("LONGN", { ...DEPRESSION, dropout: 0, cluster_size: 11, icc: 0.05, df: "t" });
    expect([own.n, own.clusters, own.df]).toEqual([
      22 * own.clusters_treated,
      2 * own.clusters_control,
      own.clusters - 2,
    ]);
    expectClose(own.design_effect, 1 + 10 * 0.05);
  });

  test("counts people in a GEE study", () => {
    const own = summary("GEEN", FAMILIES);
    expect([own.n, own.n_control]).toEqual([5 * own.clusters, 5 * own.clusters_control]);
    expectClose(own.design_effect, 1 + 4 * 0.1);
  });

  test("counts an open cohort's stayers once", () =>
    expect(summary("SWPOWER", { ...WEDGE, iac: 0.5, churn: 0.25 })).toMatchObject({
      n: 12 * (15 + 5 * 5),
      observations: 1200,
    }));

  test("gives only the rows that apply", () => {
    expect(Object.keys(summary("LONGN", CLEANERS))).toEqual([
      "n",
      "completers",
      "observations",
      "effect",
      "se",
      "power",
    ]);
    expect(summary("XOVERN", BIOEQUIVALENCE)).toMatchObject({ n: 40, observations: 80, df: 38 });
  });

  test.each([
    ["LONGEFFECT", { ...DEPRESSION, n: 200, power: 0.8 }],
    ["GEEEFFECT", { ...FAMILIES, n: 100 }],
    ["SWEFFECT", { ...WARDS, power: 0.8 }],
    ["XOVEREFFECT", { ...BIOEQUIVALENCE, n: 60 }],
  ])("puts the answer of %s in place of the effect", (name, inputs) => {
    const own = summary(name, inputs);
    expectClose([own.effect, own.power], [calculate(name, inputs), 0.8], 1e-7);
  });

  test("has a simulation's own power, and LONGOPT's design", () => {
    expect(summary("SWSIM", { ...WEDGE, runs: 100 })).toMatchObject({
      df: 10,
      power: lookUp(calculate("SWSIM", { ...WEDGE, runs: 100 }), "CR3", "power"),
    });
    const budget = { ...CLEANERS, power: undefined, cost_first: 100, cost_later: 10, budget: 5000, max_r: 8 };
    const best = Object.fromEntries(calculate("LONGOPT", budget));
    expect(summary("LONGOPT", { ...budget, show: "all" })).toMatchObject({
      n: best.n,
      observations: best.n * (best.r + 1),
      power: best.power,
    });
  });

  test("names the functions that it serves", () =>
    expect(refusal("STUDYSUMMARY", { function: "SWICC", icc: 0.1 })).toMatch(/SWICC.*SWPOWER/));
});

describe("STUDYCOMPARE", () => {
  const compare = (...scenarios) => calculate("STUDYCOMPARE", { function: "SWPOWER", ...WEDGE, scenarios });

  test("keeps common values under blanks, asks other questions, and marks only a faulty scenario", () => {
    const table = compare(
      ["", "planned", "=solved", "faulty", ""],
      ["icc", "", 0.1, 2, ""],
      ["function", "", "SWCLUSTERS", "", ""],
    );
    expect(table[0]).toEqual(["result", "planned", "=solved", "faulty"]);
    expect(table.find(([row]) => row === "power").slice(1)).toEqual([
      calculate("SWPOWER", WEDGE),
      summary("SWCLUSTERS", { ...WEDGE, icc: 0.1 }).power,
      { error: "#VALUE!", message: expect.stringMatching(/^icc is 2/) },
    ]);
  });

  test.each([
    [
      [
        ["icc", 0.1, 0.2],
        ["cac", 1, 1],
      ],
      /header/,
    ],
    [
      [
        ["", "a"],
        ["colour", 1],
      ],
      /"colour"/,
    ],
    [
      [
        ["", "a"],
        ["icc", 0.1],
        ["ICC", 0.2],
      ],
      /two rows/,
    ],
    [
      [
        ["", "a"],
        ["icc", 3],
      ],
      /icc is 3/,
    ],
  ])("refuses %j", (rows, message) => expect(() => compare(...rows)).toThrow(message));
});

describe("STUDYSOLVE", () => {
  const solve = (name, input, target, low, high, inputs) =>
    calculate("STUDYSOLVE", { function: name, ...inputs, input, target, low, high });

  test.each([
    ["LONGPOWER", "n", "LONGN", { ...DEPRESSION, df: "t" }, 1, 1e6],
    ["LONGPOWER", "r", "LONGR", { ...CLEANERS, n: 40, r: undefined }, 1, 50],
    ["SWPOWER", "size", "SWSIZE", WEDGE, 1, 5000],
    ["SWPOWER", "effect", "SWEFFECT", WEDGE, 0, 9],
  ])("on %s finds the %s of %s", (name, input, solver, inputs, low, high) =>
    expectClose(solve(name, input, inputs.power, low, high, inputs), calculate(solver, inputs)),
  );

  test("passes over an impossible end, and follows a result that falls", () => {
    const inputs = { ...DEPRESSION, dropout: 0, baseline_exposure: false, round: "none" };
    const unadjusted = calculate("LONGN", { ...inputs, baseline_exposure: true });
    expectClose(solve("LONGN", "rho", unadjusted * (1 - 0.6 ** 2), 0, 1, inputs), 0.6, 1e-8);
  });

  test("answers low where that already reaches the target, and searches downwards too", () => {
    expect(solve("SWPOWER", "clusters", 0.5, 10, 20, WEDGE)).toBe(10);
    expect(solve("SWPOWER", "clusters", 0.9, 20, 1, WEDGE)).toBe(20);
  });

  test.each([
    ["SWSIM", "clusters", 1, "CR3 power", WEDGE],
    ["SWSIM", "clusters", 1, "model power", { ...WEDGE, effect: 0.1 }],
    ["LONGSIM", "n", 20, "power", { ...DEPRESSION, effect: 6, cluster_size: 10, icc: 0.02, df: "t", runs: 100 }],
  ])("on %s gives the %s at which the simulated power crosses", (name, input, step, result, inputs) => {
    const found = solve(name, input, 0.8, 1, 1000, { ...inputs, result });
    const [, [, before], [, at]] = calculate("STUDYGRID", {
      function: name,
      ...inputs,
      result,
      row_input: input,
      row_values: [found - step, found],
    });
    expect([before < 0.8, at >= 0.8]).toEqual([true, true]);
  });

  test("on a simulation finds an input that power falls with", () => {
    const icc = solve("SWSIM", "icc", 0.6, 0.01, 0.5, WEDGE);
    expectClose(lookUp(calculate("SWSIM", { ...WEDGE, icc }), "CR3", "power"), 0.6, 0, 0.003);
  });

  test("gives both ends of a target out of reach", () => {
    expect(() => solve("SWSIM", "size", 0.999, 2, 50, WEDGE)).toThrow(NoSolutionError);
    expect(() => solve("SWPOWER", "icc", 0.2, 0.01, 0.1, WEDGE)).toThrow(/0\.\d+ at 0.01, and 0\.\d+ at 0.1/);
  });

  test.each([
    ["time", 1, 2, /time, which is not a number/],
    ["ic", 0, 1, /Did you mean icc/],
    ["clusters", 1.5, 4, /whole/],
    ["icc", 2, 3, /icc is 2/],
  ])("refuses %s from %d to %d", (input, low, high, message) =>
    expect(() => solve("SWPOWER", input, 0.8, low, high, WEDGE)).toThrow(message),
  );
});

describe("STUDYCHECK", () => {
  const about = (name, inputs) =>
    calculate("STUDYCHECK", { function: name, ...inputs })
      .map(([input]) => input)
      .filter((input) => input !== "input");
  const SLOPES = {
    effect: 0.5,
    power: 0.8,
    model: "acute",
    times: [0, 2, 5],
    sigma2: 100,
    rho: 0.2,
    sides: 1,
    pe: 0.5,
    rho_e: 1,
  };

  test.each([
    ["LONGN", SLOPES],
    ["LONGN", { ...DEPRESSION, baseline_exposure: false, df: "t" }],
    ["XOVERN", BIOEQUIVALENCE],
    [
      "GEEN",
      {
        ...FAMILIES,
        p0: undefined,
        odds_ratio: undefined,
        family: "binomial",
        intercept: -1,
        effect: Math.LN2,
        rho: 0.02,
      },
    ],
    ["SWPOWER", { ...WEDGE, clusters: 12 }],
  ])("has no warning, and at most one doubt, about %s of %j", (name, inputs) => {
    const rows = calculate("STUDYCHECK", { ...inputs, function: name });
    expect(rows.map((row) => row.at(-1)).join()).toMatch(/^(level,sensitivity)?$/);
  });

  test.each([
    ["baseline_exposure", "LONGN", DEPRESSION],
    ["df", "LONGN", { ...DEPRESSION, cluster_size: 40, icc: 0.001 }],
    ["df", "SWPOWER", WEDGE],
    ["analysis", "SWPOWER", WARDS],
    ["df", "XOVERN", { ...BIOEQUIVALENCE, cv: 0.15, df: "normal" }],
    ["analysis", "GEEN", { ...FAMILIES, p0: 0.1, odds_ratio: 3, pe: 0.75, df: "t" }],
    ["covariance", "LONGN", { ...SLOPES, times: [0, 1, 2, 3, 4] }],
    ["max_r", "LONGOPT", { ...CLEANERS, cost_first: 100, cost_later: 1, max_r: 4 }],
    ["icc", "SWCLUSTERS", { ...PARALLEL, p_treated: undefined, odds_ratio: 0.66 }],
    ["margin", "GEEN", { ...FAMILIES, odds_ratio: 1, hypothesis: "non-inferiority", margin: 1.3 }],
    ["null_effect", "GEEN", { ...FAMILIES, odds_ratio: 1, null_effect: 1.3 }],
    ["effect", "SWPOWER", { ...WEDGE, rate: 0.5, effect: 0.75 }],
    ["effect", "XOVERPOWER", { ...BIOEQUIVALENCE, n: 40, ratio: undefined, effect: 0.95 }],
    ["intercept", "GEEN", { ...FAMILIES, p0: undefined, family: "binomial", intercept: 0.2 }],
    ["se", "XOVERPOWER", { effect: 1, n: 20, p: 3, p1: 1, sigma2: [1, 2, 3], rho: 0.5 }],
    ["subject_sd", "SWPOWER", { ...WARDS, icc: undefined, cac: undefined, cluster_sd: 0.3, subject_sd: 1 }],
  ])("queries %s in %s", (input, name, inputs) => expect(about(name, inputs)).toContain(input));

  test("does not doubt an input that has a prior", () =>
    expect(
      about("SWCLUSTERS", { ...PARALLEL, p_treated: undefined, odds_ratio: 0.66, priors: "icc,beta,0.02,0.01" }),
    ).not.toContain("icc"));

  test("repeats the note of every block, and is silent where a block agrees or is overridden", () => {
    const inputs = Object.entries(SLOPES).flat();
    const [first, second] = [
      [
        ["note", "One doubt."],
        ["rho", "0.2"],
      ],
      [
        ["note", "Another."],
        ["dropout", 0.5],
      ],
    ];
    expect(formula("STUDYCHECK", "LONGN", ...inputs, first, second, "dropout", 0).slice(1)).toEqual([
      ["note", expect.stringContaining("One doubt. Another."), expect.any(String), "warning"],
      ["sigma2", expect.any(String), expect.any(String), "sensitivity"],
    ]);
  });

  test("gives a fit's own doubts", () => {
    const column = (...values) => values.map((value) => [value]);
    const inputs = {
      outcome: column(1, 2, 4, 3, 7, 5),
      subject: column(1, 1, 2, 2, 3, 3),
      treatment: column(0, 0, 1, 1, 1, 1),
    };
    expect(calculate("STUDYCHECK", { function: "XOVERFIT", ...inputs })[1][1]).toMatch(/Nobody has two treatments/);
  });
});
