// Draw a large pilot from known inputs, fit it, feed its blocks to the planner, and get the true size back.
import { describe, expect, test } from "vitest";
import { tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { asColumns, calculate, expectClose } from "../support/calls";

const isoDate = (days) => new Date(Date.UTC(2015, 0, 1 + days)).toISOString().slice(0, 10);
/** Each way to write step t, and the length of a step in the unit that it is read in. */
const CODINGS = [
  ["numbers", (t) => t, 1],
  ["years", (t) => 2015 + t, 1],
  ["dates", (t) => isoDate(365 * t), 365],
  ["serial numbers", (t) => 42005 + 365 * t, 365],
];
const blockOf = (name, data, options) => Object.fromEntries(calculate(name, { ...data, ...options }));
/** The pilots are large enough for a size to have a standard error of at most 2.5%. */
const TOLERANCE = 0.075;

describe.each(CODINGS)("with time as %s", (_, code, step) => {
  test.each([
    ["RS", "acute", { slope_var: 0.2, slope_corr: -0.3 }],
    ["RS", "level", { slope_var: 0.2, slope_corr: -0.3 }],
    ["AR1", "acute", { covariance: "AR1" }],
    ["UN", "final", { covariance: "AR1" }],
  ])("a cohort under %s plans model %s", (covariance, model, truth) => {
    const random = new RandomStream(1, 0);
    const records = tabulate(6000, (subject) => {
      const level = random.normal();
      const slope = Math.sqrt(0.2) * (-0.3 * level + Math.sqrt(0.91) * random.normal());
      const luck = random.uniform();
      let error = random.normal();
      return tabulate(5, (t) => {
        error = 0.7 * error + Math.sqrt(0.51) * random.normal();
        const deviation =
          covariance === "RS" ? Math.sqrt(2.8) * level + slope * t + Math.sqrt(1.2) * random.normal() : 2 * error;
        return { outcome: 20 + 6 * Math.exp(-t) + deviation, subject, time: code(t) };
      }).filter((_record, t) => luck < 0.7 ** (t / 4));
    }).flat();
    const data = asColumns(records);
    const plan = { power: 0.9, model, pe: 0.5, rho_e: 1, round: "none" };
    const effect = model === "acute" ? 0.2 / step : 0.2;
    const fitted = blockOf("LONGFIT", data, { mean: "visit", covariance, show: "inputs" });
    const expected = calculate("LONGN", { ...plan, effect: 0.2, r: 4, sigma2: 4, rho: 0.7, dropout: 0.3, ...truth });
    const n = calculate("LONGN", { ...plan, effect, ...fitted, ...blockOf("LONGFIT", data, { show: "observed" }) });
    expectClose(n, expected, TOLERANCE);
    // The plan may state its times as the pilot did.
    if (typeof code(0) === "number")
      expectClose(
        calculate("LONGN", { ...plan, effect, ...fitted, dropout: 0.3, times: tabulate(5, code) }),
        expected,
        TOLERANCE,
      );
  });

  test.each([0, 0.3])("a cohort wedge with a churn of %d", (churn) => {
    const random = new RandomStream(2, 0);
    const records = tabulate(1200, (cluster) => {
      const level = Math.sqrt(0.06) * random.normal();
      const people = tabulate(10, () => random.normal());
      return tabulate(4, (t) => {
        const [drift, treatment] = [0.2 * random.normal(), Number(t > cluster % 3)];
        return people.map((own, i) => {
          const stays = i >= 10 * churn;
          const outcome =
            level + drift + 0.3 * treatment + Math.sqrt(0.54) * (stays ? own : random.normal()) + 0.6 * random.normal();
          return { outcome, cluster, period: code(t), treatment, subject: stays ? i : 100 * (t + 1) + i };
        });
      }).flat();
    }).flat();
    const data = { ...asColumns(records), working: "nested" };
    const plan = { effect: 0.05, power: 0.9, design: 3 };
    expectClose(
      calculate("SWCLUSTERS", {
        ...plan,
        ...blockOf("SWFIT", data, { show: "inputs" }),
        ...blockOf("SWFIT", data, { show: "observed" }),
      }),
      calculate("SWCLUSTERS", { ...plan, size: 10, icc: 0.1, cac: 0.6, iac: 0.6, churn }),
      TOLERANCE,
    );
  });

  test("GEE with ar1, where dates are each person's own", () => {
    const random = new RandomStream(3, 0);
    const records = tabulate(4000, (cluster) => {
      const start = step > 1 ? Math.floor(365 * random.uniform()) / 365 : 0;
      let error = random.normal();
      return tabulate(4, (t) => ({
        outcome: 3 + 1.5 * (error = 0.5 * error + Math.sqrt(0.75) * random.normal()),
        cluster,
        covariates: cluster % 2,
        time: code(t + start),
      }));
    }).flat();
    const plan = { effect: 0.3, power: 0.9, round: "none" };
    expectClose(
      calculate("GEEN", { ...plan, ...blockOf("GEEFIT", asColumns(records), { working: "ar1", show: "inputs" }) }),
      calculate("GEEN", {
        ...plan,
        family: "gaussian",
        intercept: 3,
        sigma2: 2.25,
        size: 4,
        rho: 0.5,
        correlation: "ar1",
      }),
      TOLERANCE,
    );
  });

  test.each([
    ["random", 0.6],
    ["fixed", -0.4],
  ])("a crossover with %s subjects and a rho of %d", (subjects, rho) => {
    const random = new RandomStream(4, 0);
    const records = tabulate(5000, (subject) => {
      const first = random.normal();
      return [first, rho * first + Math.sqrt(1 - rho ** 2) * random.normal()].map((z, t) => ({
        outcome: 2 * z + t,
        subject,
        period: code(t),
        treatment: (subject + t) % 2,
      }));
    }).flat();
    const [data, plan] = [
      { ...asColumns(records), subjects },
      { effect: 0.3, power: 0.9 },
    ];
    const fitted = blockOf("XOVERFIT", data, { show: "inputs" });
    expectClose(fitted.rho, rho, 0, 0.04);
    expectClose(
      calculate("XOVERN", { ...plan, ...fitted, ...blockOf("XOVERFIT", data, { show: "observed" }) }),
      calculate("XOVERN", { ...plan, p: 2, p1: 1, sigma2: 4, rho }),
      TOLERANCE,
    );
  });
});

test("counts with person-time plan for an observation of the usual length", () => {
  const random = new RandomStream(5, 0);
  const records = tabulate(9000, (i) => {
    const time = 1 + 2 * random.uniform();
    let count = 0;
    for (let waited = -Math.log(random.uniform()); waited < 0.4 * time; waited -= Math.log(random.uniform())) count++;
    return { outcome: count, cluster: Math.floor(i / 3), person_time: time };
  });
  const plan = { effect: -0.2, power: 0.9, round: "none" };
  expectClose(
    calculate("GEEN", { ...plan, ...blockOf("GEEFIT", asColumns(records), { family: "poisson", show: "inputs" }) }),
    calculate("GEEN", { ...plan, family: "poisson", intercept: Math.log(0.8), size: 3, rho: 0 }),
    TOLERANCE,
  );
  expect(blockOf("GEEFIT", asColumns(records), { family: "poisson", show: "inputs" }).note).toMatch(/mean person_time/);
});
