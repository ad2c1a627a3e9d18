// Work is counted between pauses, and never timed.
import { afterEach, describe, expect, test, vi } from "vitest";
import { startJob } from "../../src/catalog";
import { namedInputs } from "../../src/catalog/named-inputs";
import { CallRun } from "../../src/catalog/running/call-run";
import { TimeLeft } from "../../src/catalog/running/time-left";
import { roughly } from "../../src/core/durations";
import * as designs from "../../src/core/longitudinal/design-columns";
import { tabulate } from "../../src/core/numerics/arrays";
import { Cholesky } from "../../src/core/numerics/cholesky";
import { RandomStream } from "../../src/core/numerics/random";
import { inOrder } from "../../src/core/steps";
import * as dates from "../../src/tables/time/date-text";
import { CLEANERS, asColumns, calculate, expectClose, lookUp, refusal } from "../support/calls";

let work = 0;
afterEach(() => vi.restoreAllMocks());

/** Runs a call, for at most so much work in all. Gives the most work between two pauses, and the shares reported. */
function watch(name, inputs, enough = Infinity) {
  const named = namedInputs(inputs);
  const steps = (function* () {
    return yield* inOrder(yield* startJob({ name, inputs: named }));
  })();
  const seen = { most: 0, total: 0, shares: [], result: undefined };
  for (let step = {}; !step.done && seen.total < enough;) {
    work = 0;
    step = steps.next();
    [seen.most, seen.total] = [Math.max(seen.most, work), seen.total + work];
    if (step.done) seen.result = step.value;
    else if (step.value >= 0) seen.shares.push(step.value);
  }
  return seen;
}

/** Counts each call of a method as so much work. */
function count(owner, method, cost = () => 1) {
  const plain = owner[method];
  const spy = vi.spyOn(owner, method).mockImplementation(function (...args) {
    work += cost.call(this, ...args);
    if (spy.mock.calls.length > 1000) spy.mockClear();
    return plain.apply(this, args);
  });
}

const random = new RandomStream(1, 0);
const column = (rows, entry) => tabulate(rows, (i) => [entry(i)]);
const stamp = (i) => new Date(1.6e12 + 61e3 * i).toISOString().slice(0, 19);

function expectRising(shares) {
  expect(shares.every((share, i) => share >= (shares[i - 1] ?? 0) - 1e-12 && share <= 1)).toBe(true);
  expect(new Set(shares).size).toBeGreaterThan(10);
}

describe("a call pauses long before it is done", () => {
  const pilot = () =>
    tabulate(
      12_000,
      () =>
        new Proxy(
          tabulate(20, () => Number(random.uniform() < 0.4)),
          { get: (row, key) => (work++, row[key]) },
        ),
    );

  test.each([
    ["EXPOSURESTATS", (cells) => ({ exposure: cells })],
    ["LONGN", (cells) => ({ ...CLEANERS, r: 19, pe: undefined, rho_e: undefined, pilot: cells })],
  ])("reading a pilot for %s", (name, inputsWith) => {
    const { most, total } = watch(name, inputsWith(pilot()));
    expect(most).toBeLessThan(total / 5);
  });

  test("reading times that are all different", () => {
    count(dates, "readDate");
    const data = { outcome: column(6000, () => random.normal()), subject: column(6000, (i) => i >> 1) };
    const { most, total } = watch("LONGFIT", { ...data, time: column(6000, stamp), show: "observed" });
    expect([total, most <= 1024]).toEqual([6000, true]);
  });

  test.each([
    ["SWSIM", { effect: 0.1, design: 40, clusters: 50, size: 10, icc: 0.05 }],
    ["GEESIM", { effect: 0.1, n: 400, family: "gaussian", intercept: 0, sigma2: 1, size: 200, rho: 0.2 }],
    ["LONGSIM", { effect: 0.1, n: 8000, model: "acute", r: 9, sigma2: 1, rho: 0.5, pe: 0.5, rho_e: 1 }],
  ])("drawing one large study in %s", (name, inputs) => {
    count(RandomStream.prototype, "uniform");
    const { most, total } = watch(name, inputs, 100_000);
    expect(most).toBeLessThan(total / 5);
  });

  test("fitting many people who share a long schedule, with a share that only rises", () => {
    count(Cholesky.prototype, "whitenEach", function (_, vectors) {
      return vectors * this.size ** 2;
    });
    const rows = 400 * 120;
    const data = { outcome: column(rows, () => random.normal()), subject: column(rows, (i) => Math.floor(i / 120)) };
    const covariates = tabulate(rows, () => tabulate(5, () => random.normal()));
    const seen = watch(
      "LONGFIT",
      { ...data, time: column(rows, (i) => i % 120), covariates, covariance: "DEX", show: "inputs" },
      1e8,
    );
    expect(seen.most).toBeLessThan(0.7 * 400 * 8 * 120 ** 2);
    expectRising(seen.shares);
  });
});

describe("no matrix grows with a cluster's people", () => {
  /** Four clusters of 150 people over twelve periods. */
  function trial(isSeen, dose) {
    const records = tabulate(4 * 150 * 12, (i) => {
      const [cluster, subject, period] = [i % 4, Math.floor(i / 4) % 150, Math.floor(i / 600)];
      const outcome = Math.sin(subject) + Math.cos(cluster) / 3 + random.normal();
      return { outcome, cluster, subject, period, treatment: Number(period > 2 * cluster + 1) * dose() };
    });
    return asColumns(records.filter(isSeen));
  }

  test.each([
    [
      "in an open cohort",
      () =>
        trial(
          ({ subject }) => random.uniform() < subject / 150,
          () => 1,
        ),
    ],
    [
      "with a dose for each person",
      () => ({
        ...trial(
          () => true,
          () => random.uniform(),
        ),
        subject: undefined,
      }),
    ],
  ])("%s", (_, data) => {
    const factored = vi.spyOn(Cholesky.prototype, "factorRows");
    const { result } = watch("SWFIT", { ...data(), working: "nested" });
    expect(lookUp(result, "CR2", "se")).toBeGreaterThan(0);
    expect(Math.max(...factored.mock.contexts.map(({ size }) => size))).toBeLessThanOrEqual(24);
  });
});

test("a search over visits pauses between the long ones", () => {
  count(Cholesky.prototype, "factor", function () {
    return this.size ** 3;
  });
  const inputs = { ...CLEANERS, r: undefined, max_r: 100, cost_first: 100, cost_later: 1 };
  const { most, total, shares } = watch("LONGOPT", inputs);
  expect(most).toBeLessThan(total / 10);
  expectRising(shares);
});

test("a fit with a mean at each of many visits has a forecast before it makes any X", () => {
  count(designs, "designRows");
  const records = tabulate(100 * 300, (i) => ({
    outcome: random.normal(),
    subject: i % 100,
    time: Math.floor(i / 100),
    treatment: i % 2,
  }));
  const { total, shares } = watch("LONGFIT", asColumns(records.filter(() => random.uniform() < 0.98)), 3);
  expect([total, shares.at(-1) > 0.2]).toEqual([3, true]);
});

test("timestamps as periods are refused without being read as dates", () => {
  count(dates, "readDate");
  work = 0;
  const [outcome, cluster] = [column(12_000, () => random.normal()), column(12_000, (i) => i % 2)];
  expect(refusal("SWFIT", { outcome, cluster, period: column(12_000, stamp), treatment: cluster })).toBe(
    "period gives 12000 periods; the limit is 200.",
  );
  expect(work).toBe(0);
});

test("counts too dispersed to tabulate are refused", () =>
  expect(
    refusal("SWSIM", { rate_ratio: 1.2, rate: 1, sigma2: 500, design: 2, clusters: 3, size: 90_000, icc: 0.1 }),
  ).toMatch(/too wide to simulate/));

describe("the share that a call reports rises to its end", () => {
  const TRIAL = { effect: 0.3, design: 4, clusters: 2, size: 10, icc: 0.05, runs: 100 };
  test.each([
    ["SWSIM", TRIAL],
    ["STUDYGRID", { ...TRIAL, function: "SWSIM", row_input: "icc", row_values: [0.01, 0.1] }],
    ["SWPOWER", { ...TRIAL, runs: undefined, priors: "effect,normal,0.3,0.1; icc,beta,0.05,0.03" }],
    ["STUDYSOLVE", { ...TRIAL, function: "SWSIM", input: "clusters", target: 0.8, low: 1, high: 40 }],
  ])("%s", (name, inputs) => {
    const { shares, result } = watch(name, inputs);
    expectRising(shares);
    expect([shares.at(-1) > 0.45, result]).toEqual([true, calculate(name, inputs)]);
  });
});

test("a slow set-up of a simulation has a share of its own, and then the runs start from 0", () => {
  const inputs = {
    effect: 0.3,
    n: 40,
    family: "binomial",
    intercept: 0,
    size: 3,
    rho: 0.2,
    exposure_mean: 0,
    exposure_sd: 1,
  };
  const run = new CallRun({ name: "GEESIM", inputs: namedInputs(inputs) });
  vi.spyOn(Date, "now").mockReturnValue(Date.now() + 5000);
  const shares = tabulate(110, () => (run.advance(0), run.shownShare ?? 0));
  const end = shares.indexOf(Math.max(...shares));
  expectRising(shares.slice(0, end + 1));
  expect([shares[end] > 0.95, shares[end + 1]]).toEqual([true, 0]);
});

describe("the time left", () => {
  /** The estimate after each tenth of a second. */
  function estimates(seconds, shareAt) {
    const timeLeft = new TimeLeft();
    return tabulate(10 * seconds + 1, (tick) => timeLeft.at(100 + tick / 10, shareAt(tick / 10)));
  }

  test("is known within two seconds at a steady pace", () => {
    const left = estimates(2, (seconds) => seconds / 600);
    expect(left[10]).toBeUndefined();
    expectClose(left[20], 598);
  });

  test("follows a slow stage that comes after a quick one", () =>
    expectClose(estimates(6, (seconds) => Math.min(seconds / 10, 0.2 + (seconds - 2) / 1000)).at(-1), 796, 1e-6));

  test("grows while one long run goes on", () => {
    const left = estimates(8, (seconds) => (seconds > 0 ? 0.5 / 2000 : 0));
    expectClose([left[20], left[80]], [2 * 3999, 8 * 3999], 1e-6);
  });

  test("starts again with a stage that does", () =>
    expectClose(estimates(6, (seconds) => (seconds < 3 ? seconds / 4 : (seconds - 3) / 100)).at(-1), 97, 1e-6));

  test("is said roughly", () =>
    expect([1, 42, 59, 200, 7300, 3e5].map(roughly)).toEqual(
      ["5 seconds", "40 seconds", "1 minute", "3 minutes", "2 hours", "3 days"].map((words) => `about ${words}`),
    ));
});

test("a correlation matrix may fade to entries that no unit could enlarge", () => {
  const study = { ...CLEANERS, model: "acute", r: 120, theta: undefined, round: "none" };
  const matrix = tabulate(121, (j) => tabulate(121, (k) => 0.3 ** Math.abs(j - k)));
  expectClose(
    calculate("LONGN", { ...study, rho: matrix }),
    calculate("LONGN", { ...study, rho: 0.3, covariance: "AR1" }),
  );
});
