import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { WORKING_MODELS } from "../../src/core/analyses/mixed/structures/cluster";
import { mean, sum, tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { asColumns, calculate, expectClose, lookUp, refusal } from "../support/calls";
import { denseSandwiches, square } from "../support/dense";

/** A small unbalanced stepped wedge with a covariate. */
function trialRecords(seed, clusters = 8) {
  const random = new RandomStream(seed, 0);
  return tabulate(clusters, (cluster) => {
    const [level, response] = [0.7 * random.normal(), 0.6 * random.normal()];
    return tabulate(4, (period) => {
      const treatment = Number(period > cluster % 3);
      const expected = level + 0.5 * random.normal() + (0.5 + response) * treatment;
      return tabulate(cluster === period + 3 ? 0 : 2 + Math.floor(3 * random.uniform()), () => {
        const covariates = random.normal();
        return { outcome: expected + 0.3 * covariates + random.normal(), cluster, period, treatment, covariates };
      });
    }).flat();
  }).flat();
}

const seeded = (property, numRuns = 12) => fc.assert(property, { seed: 1, numRuns });
const seeds = fc.integer({ min: 1, max: 1e6 });
const column = (table, name) => table.slice(1).map((row) => row[table[0].indexOf(name)]);

describe("SWFIT", () => {
  /** A dose of its own for each row, which is 0 for some of the treated. */
  const dosed = (records) => records.map((record, i) => ({ ...record, treatment: (record.treatment * (i % 5)) / 4 }));
  /** The first, second, third and fourth in a cell are the same people in every period. */
  const followed = (records) =>
    records.map((record, i) => {
      const subject =
        i - records.findIndex(({ cluster, period }) => cluster === record.cluster && period === record.period);
      return { ...record, subject, outcome: record.outcome + Math.sin(7 * record.cluster + 2 * subject) };
    });

  test.each([
    ["a stepped wedge", (records) => records],
    ["doses that vary within a period", dosed],
    ["an open cohort with such doses", (records) => followed(dosed(records))],
  ])("summaries equal a dense calculation: %s", (_, change) =>
    seeded(
      fc.property(seeds, fc.constantFrom(...WORKING_MODELS), (seed, working) => {
        const records = change(trialRecords(seed));
        const inputs = { ...asColumns(records), working };
        const {
          iac = 0,
          sigma2,
          icc,
          cac,
          correlation,
          treatment_sd = 0,
        } = Object.fromEntries(calculate("SWFIT", { ...inputs, show: "inputs" }));
        const dense = denseSandwiches(
          tabulate(8, (cluster) => {
            const rows = records.filter((record) => record.cluster === cluster);
            const V = square(rows.length, (j, k) => {
              const lag = Math.abs(rows[j].period - rows[k].period);
              return (
                sigma2 * (j === k ? 1 : icc * cac ** (correlation === "decay" ? lag : Math.sign(lag))) +
                (j !== k && rows[j].subject === rows[k].subject ? sigma2 * (1 - icc) * iac : 0) +
                treatment_sd ** 2 * rows[j].treatment * rows[k].treatment
              );
            });
            return {
              V,
              y: Matrix.columnVector(rows.map(({ outcome }) => outcome)),
              X: new Matrix(
                rows.map((row) => [...tabulate(4, (j) => Number(j === row.period)), row.covariates, row.treatment]),
              ),
            };
          }),
        );
        const table = calculate("SWFIT", inputs);
        expectClose(
          [
            lookUp(table, "model", "estimate"),
            ...["model", "CR0", "CR2", "CR3"].map((row) => lookUp(table, row, "se")),
          ],
          Object.values(dense),
          1e-8,
          1e-10,
        );
      }),
      24,
    ),
  );

  test("counts equal the yes-or-no outcomes that they stand for, in GEEFIT too", () => {
    const counts = trialRecords(3).map((record, i) => ({
      ...record,
      trials: 1 + (i % 4),
      outcome: Math.min(1 + (i % 4), Math.max(0, Math.round(record.outcome + 1))),
    }));
    const people = counts.flatMap(({ trials, outcome, ...rest }) =>
      tabulate(trials, (i) => ({ ...rest, outcome: Number(i < outcome) })),
    );
    for (const [name, options] of [
      ["SWFIT", { working: "nested-ri" }],
      ["GEEFIT", { family: "binomial", period: undefined, treatment: undefined }],
    ]) {
      expectClose(
        calculate(name, { ...asColumns(counts), ...options }),
        calculate(name, { ...asColumns(people), ...options }),
        1e-6,
      );
    }
  });

  test("CR1P is undefined with too few clusters, and CR3 is recommended", () => {
    const table = calculate("SWFIT", asColumns(trialRecords(1, 6)));
    expect([lookUp(table, "CR1P", "se"), lookUp(table, "CR1P", "note"), lookUp(table, "CR3", "note")]).toEqual([
      "",
      "undefined: needs more clusters (6) than coefficients (6)",
      "recommended",
    ]);
  });

  test("warns when one cluster alone is treated", () => {
    const records = trialRecords(1).map((record) => ({
      ...record,
      treatment: Number(record.cluster === 0 && record.period > 1),
    }));
    expect(lookUp(calculate("SWFIT", asColumns(records)), "CR3", "note")).toMatch(/too small/);
  });

  test("a residual variance that vanishes is reported, and not returned", () => {
    const records = trialRecords(1).map((record) => ({
      ...record,
      outcome: Math.sin(record.cluster),
      covariates: undefined,
    }));
    expect(refusal("SWFIT", { ...asColumns(records), covariates: undefined })).toMatch(/did not converge|exactly/);
  });
});

describe("row order, relabelling and rescaling change nothing", () => {
  const FITS = {
    SWFIT: [
      (records) => asColumns(records),
      fc.constantFrom(...WORKING_MODELS).map((working) => ({ working, df: "bell-mccaffrey" })),
      (table) => column(table, "se").slice(0, 3),
      1,
    ],
    XOVERFIT: [
      (records) => asColumns(records.map(({ cluster, ...rest }) => ({ ...rest, subject: cluster, covariates: 0 }))),
      fc.constant({ covariates: undefined, period: undefined }),
      (block) => [lookUp(block, "effect"), lookUp(block, "se")],
      1,
    ],
    GEEFIT: [
      (records) =>
        asColumns(
          records.map(({ outcome, cluster, treatment, covariates }) => ({
            outcome,
            cluster,
            covariates: [treatment, covariates],
          })),
        ),
      fc.constant({}),
      (table) => table[2].slice(1, 7),
      1,
    ],
    LONGFIT: [
      (records) => asColumns(records.map(({ outcome, cluster, time }) => ({ outcome, subject: cluster, time }))),
      fc.constantFrom("CS", "AR1", "DEX", "RS").map((covariance) => ({ covariance, show: "inputs" })),
      (block) => [lookUp(block, "sigma2")],
      2,
    ],
  };
  test.each(Object.entries(FITS))("%s", (name, [arrange, options, read, dimension]) =>
    seeded(
      fc.property(seeds, options, fc.constantFrom(1e-4, 3, 1e5), (seed, chosen, factor) => {
        const timed = trialRecords(seed).map((record, i, all) => ({
          ...record,
          time: i - all.findIndex(({ cluster }) => cluster === record.cluster),
        }));
        const changed = timed.map((record) => ({
          ...record,
          outcome: factor * (record.outcome + 1000),
          cluster: `Ward ${(record.cluster * 5) % 8}`,
          period: `Month ${record.period + 8}`,
          covariates: 50 * record.covariates,
        }));
        const fit = (records) =>
          read(
            calculate(name, {
              ...arrange(records),
              time: name === "LONGFIT" ? arrange(records).time : undefined,
              ...chosen,
            }),
          );
        expectClose(
          fit(new RandomStream(seed, 1).shuffle(changed)).map((value) => value / factor ** dimension),
          fit(timed),
          1e-5,
        );
      }),
    ),
  );
});

test("a balanced crossover has the closed forms of Ozenne's appendix B, and n(p − 1) − 1 df", () => {
  const random = new RandomStream(5, 0);
  const subjects = tabulate(12, () => 2 * random.normal()).map((level) =>
    tabulate(3, (j) => level + Number(j === 0) + random.normal()),
  );
  const inputs = asColumns(
    subjects.flatMap((values, subject) =>
      values.map((outcome, j) => ({ outcome, subject, treatment: Number(j === 0) })),
    ),
  );
  const [active, control] = [
    mean(subjects.map(([first]) => first)),
    mean(subjects.flatMap((values) => values.slice(1))),
  ];
  const residuals = subjects.map((values) => values.map((value, j) => value - (j === 0 ? active : control)));
  const sigma2 = mean(residuals.flat().map((value) => value * value));
  const covariance = mean(
    residuals.map((values) => (sum(values) ** 2 - sum(values.map((value) => value * value))) / 6),
  );
  const fit = Object.fromEntries(calculate("XOVERFIT", { ...inputs, fit: "ML" }));
  expectClose(
    [fit.intercept, fit.effect, fit.sigma2, fit.rho],
    [control, active - control, sigma2, covariance / sigma2],
    1e-6,
  );
  expectClose(lookUp(calculate("XOVERFIT", inputs), "df"), 23, 1e-5);
});

describe("the cause is named", () => {
  const data = asColumns(trialRecords(2));
  const withCell = (name, row, cell) => ({ [name]: data[name].with(row - 1, [cell]) });
  const twice = data.covariates.map(([value]) => [value, 2 * value + 1]);
  const visits = { outcome: data.outcome, subject: data.cluster, time: data.period };
  const gee = { outcome: data.outcome, cluster: data.cluster, covariates: data.covariates };

  test.each([
    ["one cluster", "SWFIT", { ...data, cluster: data.cluster.map(() => ["A"]) }, /cluster has only one value, "A"/],
    ["nobody treated", "SWFIT", { ...data, treatment: data.cluster.map(() => [0]) }, /no variation in treatment/],
    [
      "all switch together",
      "SWFIT",
      { ...data, treatment: data.period.map(([period]) => [Number(period > 1)]) },
      /confounded with period/,
    ],
    ["collinear covariates", "SWFIT", { ...data, covariates: twice }, /"x2" is collinear/],
    ["a covariate that is the treatment", "SWFIT", { ...data, covariates: data.treatment }, /"x1" is collinear/],
    ["unequal lengths", "SWFIT", { ...data, period: data.period.slice(1) }, /period has \d+ rows but outcome has/],
    ["text among numbers", "SWFIT", { ...data, ...withCell("outcome", 7, "n.d.") }, /outcome is "n.d." in row 7/],
    ["text in the first row", "SWFIT", { ...data, ...withCell("outcome", 1, "n.d.") }, /outcome is "n.d." in row 1/],
    ["text in a covariate", "SWFIT", { ...data, ...withCell("covariates", 9, "high") }, /"x1" is "high" in row 9/],
    ["an error cell", "SWFIT", { ...data, ...withCell("cluster", 3, "#REF!") }, /cluster is the error #REF! in row 3/],
    ["a third treatment", "SWFIT", { ...data, ...withCell("treatment", 4, 2) }, /treatment is 2 in row 4/],
    [
      "more events than trials",
      "SWFIT",
      { ...data, outcome: data.cluster.map(() => [3]), trials: data.cluster.map(() => [2]) },
      /outcome is 3 in row 1/,
    ],
    ["an empty column", "SWFIT", { ...data, period: data.period.map(() => [""]) }, /period has no values/],
    ["a repeated visit", "LONGFIT", visits, /subject "0" has time 0 twice, in rows 1 and 2/],
    ["a measurement as yes or no", "GEEFIT", { ...gee, family: "binomial" }, /in row 1; for family binomial/],
    ["collinear covariates", "GEEFIT", { ...gee, covariates: twice }, /"x2" is collinear/],
    [
      "separation",
      "GEEFIT",
      { ...gee, family: "binomial", outcome: data.covariates.map(([x]) => [Number(x > 0)]) },
      /did not converge/,
    ],
  ])("%s in %s", (_, name, inputs, message) => expect(refusal(name, inputs)).toMatch(message));
});
