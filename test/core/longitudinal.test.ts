import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { sum } from "../../src/core/numerics/arrays";
import { CLEANERS, calculate, expectClose, lookUp, refusal } from "../support/calls";
import { glsVariance, square } from "../support/dense";

const STUDY = { model: "acute", r: 4, sigma2: 2, rho: 0.5, pe: 0.3, rho_e: 0.4 };
const MODELS = ["cumulative", "cumulative-within", "acute", "acute-within", "level", "level-within", "final"];
const PILOT = [
  [0, 1, 1, 0],
  [0, 0, 0, 0],
  [1, 1, 1, 1],
  [1, 0, 0, 1],
  [0, 0, 1, 1],
  [1, 1, 0, 0],
  [0, 1, 0, 0],
];
const variance = (inputs) => calculate("SIGMATILDE2", { ...STUDY, ...inputs });

describe("the general path", () => {
  test.each(MODELS)("%s equals a sum over people and patterns of dropout", (model) => {
    const [times, entry, retention] = [
      [0, 1, 3, 4.5],
      [1, 4, 2, 7, 3, 5, 6],
      [1, 0.9, 0.7, 0.6],
    ];
    const within = model.endsWith("within");
    const units = PILOT.flatMap((exposure, person) => {
      const t = times.map((time) => time + entry[person]);
      let accrued = 0;
      const cumulative = exposure.map((e, j) => (accrued += e * [1, 1, 2, 1.5][j]));
      const rows = exposure.map((e, j) => {
        const visit = times.map((_, k) => Number(j === k));
        if (model === "final") return [...visit, ...visit.map((at) => at * e)];
        return [
          ...(within ? [] : [1]),
          t[j],
          ...(model.startsWith("cumulative") ? [cumulative[j]] : model.startsWith("acute") ? [e, e * t[j]] : [e]),
        ];
      });
      const cross = -0.3 * Math.sqrt(1 * 0.2);
      return retention.flatMap((share, last) => {
        const seen = last + 1;
        if (within && last === 0) return [];
        const change = within
          ? new Matrix(
              Array.from({ length: last }, (_, j) =>
                Array.from({ length: seen }, (_, k) => Number(k === j + 1) - Number(k === j)),
              ),
            )
          : Matrix.eye(seen);
        const V = square(seen, (j, k) => 1 + Number(j === k) + cross * (t[j] + t[k]) + 0.2 * t[j] * t[k]);
        return [
          {
            X: change.mmul(new Matrix(rows.slice(0, seen))),
            V: change.mmul(V).mmul(change.transpose()),
            weight: (share - (retention[seen] ?? 0)) / PILOT.length,
          },
        ];
      });
    });
    expectClose(
      calculate("SIGMATILDE2", {
        model,
        times,
        sigma2: 2,
        rho: 0.5,
        slope_var: 0.2,
        slope_corr: -0.3,
        retention,
        pilot: PILOT,
        pilot_entry: entry,
      }),
      glsVariance(units),
    );
  });

  test("DEX is CS at theta 0 and AR1 at 1, and a matrix equals the structure that made it", () => {
    expectClose([variance({ theta: 0 }), variance({ theta: 1 })], [variance({}), variance({ covariance: "AR1" })]);
    expectClose(
      variance({ rho: calculate("LONGCOV", { r: 4, sigma2: 1, rho: 0.5, theta: 0.3 }) }),
      variance({ theta: 0.3 }),
    );
  });

  test("calendar years as times change nothing, and the unit of time rescales a slope", () => {
    expectClose(variance({ times: [2020, 2021, 2022, 2023, 2024] }), variance({}));
    expectClose(variance({ spacing: 1e6 }), variance({}) / 1e12);
  });

  test("a pilot equals its own prevalences and correlations", () => {
    const pe = calculate("EXPOSURESTATS", { exposure: PILOT, show: "prevalence" })
      .slice(1)
      .map(([, share]) => share);
    const rho_e = calculate("EXPOSURESTATS", { exposure: PILOT, show: "correlation" });
    expectClose(variance({ r: 3, pe, rho_e }), variance({ r: 3, pe: undefined, rho_e: undefined, pilot: PILOT }));
  });

  test("an effect is estimable even where a nuisance column is not", () => {
    // Table I, model 6, at rho_e = 1: 12σ²(1 − ρ) / (p(1 − p) r(r + 1)(r + 2))
    expectClose(variance({ model: "acute-within", rho_e: 1 }), 12 / (0.21 * 120));
  });
});

describe("the paper's figures, as tables of ratios", () => {
  const ratios = (inputs) =>
    calculate("STUDYGRID", { function: "LONGN", ...STUDY, effect: 0.1, power: 0.8, round: "none", ...inputs })
      .slice(1)
      .map((row) => row.slice(1));
  const byVisits = {
    row_input: "r",
    row_values: [2, 5, 10],
    column_input: "rho_e",
    column_values: [0, 0.5, 1],
    ratio_to: "last_column",
    slope_reliability: 0,
  };
  const closedForm = (f) => byVisits.row_values.map((r) => byVisits.column_values.map((rhoE) => f(r, rhoE)));

  test("Figure 3 rises with theta, and faster for a higher rho", () => {
    const table = ratios({
      model: "cumulative-within",
      r: 5,
      row_input: "theta",
      row_values: [0, 0.5, 1],
      column_input: "rho",
      column_values: [0.2, 0.5, 0.8],
      ratio_to: "first_row",
    });
    expect(table[0]).toEqual([1, 1, 1]);
    expect(table[1].every((value, c) => value > 1 && table[2][c] > value)).toBe(true);
    expect(table[2]).toEqual(table[2].toSorted((a, b) => a - b));
  });

  test("Figures 5 and 6 follow the formulas of section 4.3", () => {
    expectClose(
      ratios({ ...byVisits, model: "cumulative-within" }),
      closedForm((r, rhoE) => (r + 1) / (2 + (r - 1) * rhoE)),
    );
    expectClose(
      ratios(byVisits),
      closedForm((r, rhoE) => (1 + r * 0.5) / (1 + r * 0.5 - 0.5 * (1 - rhoE))),
    );
  });
});

test.each([-0.19, -0.05, 0, 0.3, 0.99])(
  "exposed periods have the mean and variance that rho_e = %d implies",
  (rho_e) => {
    const rows = calculate("EXPOSUREDIST", { r: 4, pe: 0.3, rho_e }).slice(1);
    const moment = (f) => sum(rows.map(([count, share]) => share * f(count)));
    expectClose(
      [moment(() => 1), moment((k) => k), moment((k) => (k - 1.5) ** 2)],
      [1, 1.5, 5 * 0.21 * (1 + 4 * rho_e)],
    );
    expect(rows.every(([, share]) => share >= 0)).toBe(true);
  },
);

describe("choosing the visits", () => {
  const costs = { ...STUDY, effect: 0.3, cost_first: 100, cost_later: 20, duration: 4, max_r: 8 };

  test("LONGOPT takes the best of the rows that it lists, and its block feeds LONGPOWER", () => {
    const rows = calculate("LONGOPT", { ...costs, budget: 8000, show: "all" }).slice(1);
    const best = calculate("LONGOPT", { ...costs, budget: 8000 });
    expect(lookUp(best, "power")).toBe(Math.max(...rows.map((row) => row[3])));
    expect(rows.map((row) => row[1])).toEqual([66, 57, 50, 44, 40, 36, 33, 30]);
    expectClose(calculate("LONGPOWER", { ...costs, ...Object.fromEntries(best) }), lookUp(best, "power"));
  });

  test("an r that rho_e rules out is passed over, with the reason", () => {
    const rows = calculate("LONGOPT", { ...costs, pe: 0.5, rho_e: -0.3, power: 0.8, show: "all" });
    expect(rows[3][1]).toBeTypeOf("number");
    expect(rows[4][4]).toMatch(/rho_e is -0.3/);
  });

  test.each([
    ["LONGR", { n: 5, power: 0.99, effect: 0.01, max_r: 3 }, /No r up to max_r = 3.*Raise n/],
    ["LONGR", { n: 50, power: 0.8, effect: 0.3, times: [0, 1, 2] }, /times fixes the number of visits/],
    ["LONGOPT", { ...costs, budget: 50 }, /budget does not pay/],
    ["LONGOPT", { ...costs, budget: 5000, power: 0.8 }, /budget and power contradict/],
  ])("%s explains %j", (name, inputs, message) => expect(refusal(name, { ...STUDY, ...inputs })).toMatch(message));
});

test.each([
  [{ times: [0, 1, 2, 0, 0] }, /times has 0 after 2.*empty cell/],
  [{ times: [0, 1, 2] }, /times has 3 values.*5/],
  [{ time: [0, 1, 2, 4, 8] }, /Did you mean times/],
  [{ spacing: 2, duration: 8 }, /spacing and duration contradict/],
  [{ covariance: "RS", theta: 0.2 }, /theta is for DEX/],
  [{ covariance: "DEX" }, /needs theta/],
  [{ slope_corr: 0.2 }, /slope_reliability or slope_var/],
  [{ pilot: PILOT }, /pe contradicts pilot/],
  [{ pe: undefined, rho_e: undefined, pilot: PILOT }, /r must be 3/],
  [{ pe: 0 }, /pe is 0/],
  [{ retention: [1, 0.8, 0.9, 0.7, 0.6] }, /retention rises/],
  [{ retention_exposed: [1, 1, 1, 1, 1] }, /two fixed groups/],
  [{ round: "groups" }, /two fixed groups/],
  [{ baseline_exposure: false }, /cumulative model/],
  [
    {
      r: 2,
      rho: [
        [1, 0.9, -0.9],
        [0.9, 1, 0.9],
        [-0.9, 0.9, 1],
      ],
    },
    /rho is not positive definite/,
  ],
  [
    {
      r: 1,
      rho: [
        [1, 0.5],
        [0.4, 1],
      ],
    },
    /symmetric/,
  ],
  [
    {
      r: 1,
      pe: [0.1, 0.9],
      rho_e: [
        [1, 0.5],
        [0.5, 1],
      ],
    },
    /rho_e has 0.5 in row 2/,
  ],
  [{ power: 0.02 }, /power is 0.02.*above 0.025/],
])("LONGN refuses %j", (inputs, message) =>
  expect(refusal("LONGN", { ...STUDY, effect: 0.3, power: 0.8, ...inputs })).toMatch(message),
);

test("both tails: n, power and effect invert one another", () => {
  const inputs = { ...CLEANERS, power: 0.2, both_tails: true, round: "none" };
  const n = calculate("LONGN", inputs);
  expectClose([calculate("LONGPOWER", { ...inputs, n }), calculate("LONGEFFECT", { ...inputs, n })], [0.2, 5]);
});
