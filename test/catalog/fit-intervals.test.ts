import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { RandomStream } from "../../src/core/numerics/random";
import { calculate, expectClose, fixtureRange, lookUp, refusal } from "../support/calls";
import { clusterPilot, visitPilot } from "../support/pilots";

const CASES = JSON.parse(readFileSync("test/fixtures/interval-cases.json", "utf8"));
const from = (file, columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, own]) => [name, fixtureRange(`inputs/${file}`, ...[own].flat())]),
  );
const limitsOf = (table, name) => ["estimate", "lower", "upper"].map((column) => lookUp(table, name, column));

test.each(CASES.map((each) => [each.function, JSON.stringify(each.options), each]))(
  "%s %s has R's limits",
  (name, _, each) => {
    const table = calculate(name, { ...from(each.file, each.columns), ...each.options, show: "intervals" });
    for (const [input, expected] of Object.entries(each.rows))
      expectClose(limitsOf(table, input), expected, each.tolerance, 1e-5);
  },
);

test("fixed subjects have the chi-squared limits of R's lm for the SD within them", () => {
  const data = from("crossover-by-subject.csv", { outcome: ["P1", "P2"], treatment: ["t1", "t2"] });
  const table = calculate("XOVERFIT", { ...data, transform: "log", subjects: "fixed", show: "intervals" });
  const sd = Math.sqrt(Math.log1p(0.104033604101807 ** 2));
  expectClose(limitsOf(table, "sd_within"), [sd, sd * Math.sqrt(12 / 23.336664), sd * Math.sqrt(12 / 4.403789)], 1e-6);
});

test("limits follow the outcome's unit, and narrow with alpha", () => {
  const pilot = {
    ...visitPilot(new RandomStream(3, 0), { people: 40, visits: 4, levelSd: 1, slopeSd: 0.5 }),
    covariance: "RS",
    show: "intervals",
  };
  const [plain, scaled, narrow] = [{}, { outcome: pilot.outcome.map(([y]) => [1e4 * y]) }, { alpha: 0.4 }].map((more) =>
    calculate("LONGFIT", { ...pilot, ...more }),
  );
  for (const [name, factor] of Object.entries({ sd: 1e4, rho: 1, slope_var: 1e8, slope_corr: 1 })) {
    expectClose(
      limitsOf(scaled, name),
      limitsOf(plain, name).map((value) => factor * value),
      1e-3,
      1e-4,
    );
    expect(lookUp(narrow, name, "lower")).toBeGreaterThan(lookUp(plain, name, "lower"));
    expect(lookUp(narrow, name, "upper")).toBeLessThan(lookUp(plain, name, "upper"));
  }
});

test("only a small pilot's block sends its reader to the intervals", () => {
  const random = new RandomStream(4, 0);
  const noteWith = (clusters) => {
    const pilot = clusterPilot(random, { clusters, size: 10, clusterSd: 0.5 }, (level) => ({
      outcome: level + random.normal(),
    }));
    return lookUp(calculate("SWFIT", { ...pilot, show: "inputs" }), "note");
  };
  expect(noteWith(20)).toMatch(/half as many people again.*intervals/);
  expect(noteWith(80)).toBeUndefined();
});

test("a jackknife needs four clusters", () =>
  expect(refusal("GEEFIT", { outcome: [1, 2, 4, 3, 7, 5], cluster: [1, 1, 2, 2, 3, 3], show: "intervals" })).toMatch(
    /cluster has 3 values; .* at least 4/,
  ));

describe("95% intervals cover the truth in at least 92% of small pilots", () => {
  const measured = (random) => (level) => ({ outcome: level + random.normal() });
  const crossed = ({ time, subject, ...rest }) => ({
    ...rest,
    subject,
    period: time,
    treatment: time.map(([own], row) => [(own + subject[row][0]) % 2]),
  });
  test.each([
    [
      "six clusters of 20",
      "SWFIT",
      (random) => clusterPilot(random, { clusters: 6, size: 20, clusterSd: 1 / 3 }, measured(random)),
      { sd: Math.sqrt(10 / 9), icc: 0.1 },
    ],
    [
      "a wedge of eight clusters",
      "SWFIT",
      (random) => ({
        ...clusterPilot(random, { clusters: 8, periods: 3, size: 6, clusterSd: 0.4, periodSd: 0.3 }, measured(random)),
        working: "nested",
      }),
      { sd: Math.sqrt(1.25), icc: 0.2, cac: 0.64 },
    ],
    [
      "12 people at three visits",
      "LONGFIT",
      (random) => ({ ...visitPilot(random, { people: 12, visits: 3, levelSd: 1 }), covariance: "CS" }),
      { sd: Math.SQRT2, rho: 0.5 },
    ],
    [
      "a crossover of 10",
      "XOVERFIT",
      (random) => crossed(visitPilot(random, { people: 10, visits: 2, levelSd: 2 })),
      { sd: Math.sqrt(5), rho: 0.8, sd_within: 1 },
    ],
  ])("%s", (_, name, draw, truth) => {
    const [random, runs] = [new RandomStream(27, 0), 500];
    const tables = Array.from({ length: runs }, () => calculate(name, { ...draw(random), show: "intervals" }));
    for (const [input, value] of Object.entries(truth)) {
      const covered = tables.filter(
        (table) => lookUp(table, input, "lower") <= value && value <= lookUp(table, input, "upper"),
      );
      expect(covered.length / runs, input).toBeGreaterThanOrEqual(0.92);
    }
  });
});
