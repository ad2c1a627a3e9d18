import { describe, expect, test } from "vitest";
import { generalFit } from "../../src/core/cluster/fit/fit";
import { summarise } from "../../src/core/cluster/fit/summaries";
import { covarianceFitter } from "../../src/core/longitudinal/fit/fit";
import { FittedMean } from "../../src/core/longitudinal/fit/mean-model";
import { visitsOf } from "../../src/core/longitudinal/fit/visits";
import { contrastTester } from "../../src/core/analyses/mixed/inference";
import { Likelihood } from "../../src/core/analyses/mixed/likelihood";
import { inPortions } from "../../src/core/analyses/mixed/pieces";
import { WORKING_MODELS } from "../../src/core/analyses/mixed/structures/cluster";
import { mean, sum, tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { complete } from "../../src/core/steps";
import { toFactor } from "../../src/tables/labels";
import { asColumns, calculate, expectClose, lookUp } from "../support/calls";

function wedge(seed, clusters, sizeOf) {
  const random = new RandomStream(seed, 0);
  const [between, drift, varying] = [0.5 * random.uniform(), 0.3 * random.uniform(), 0.6 * random.uniform()];
  return tabulate(clusters, (cluster) => {
    const [level, response, size] = [between * random.normal(), varying * random.normal(), sizeOf(random)];
    return tabulate(4, (period) => {
      const treatment = Number(period > cluster % 3);
      const expected = level + drift * random.normal() + response * treatment;
      return tabulate(size, (subject) => ({
        outcome: expected + random.normal(),
        cluster,
        period,
        treatment,
        subject,
      }));
    }).flat();
  }).flat();
}

function visits(seed, people, count, jitter) {
  const random = new RandomStream(seed, 0);
  return tabulate(people, (subject) => {
    const [level, slope] = [random.normal(), 0.2 * random.normal()];
    let error = random.normal();
    return tabulate(count, (j) => ({
      outcome: level + slope * j + (error = 0.5 * error + random.normal()),
      subject,
      time: j + jitter * random.uniform(),
      treatment: Number(random.uniform() < 0.5),
    })).filter((_, j) => j < 2 || random.uniform() > 0.15);
  }).flat();
}

const numbers = (records, name) => Float64Array.from(records, (record) => record[name]);
const factor = (records, ...names) => toFactor(records.map((record) => names.map((name) => record[name]).join()));
const dataRows = (records, unit) => ({
  outcome: numbers(records, "outcome"),
  cluster: factor(records, unit),
  covariates: [{ name: "x", values: numbers(records, "outcome").map((_, i) => Math.sin(i * i)) }],
  sourceRows: Int32Array.from(records.keys()),
});

function fitVisits(records, model, kind, criterion) {
  const rows = dataRows(records, "subject");
  const seen = complete(visitsOf(rows.cluster, numbers(records, "time"), rows.sourceRows));
  const mean = new FittedMean(rows, seen, [{ label: "1", exposure: numbers(records, "treatment") }], {
    model,
    baselineExposure: true,
  });
  return { mean, fit: complete(complete(covarianceFitter(mean, criterion))(kind)).fit };
}

/** Away from the optimum, where no term vanishes. */
function expectDerivatives({ likelihood, point: fitted, structure }) {
  const point = fitted.map((x, j) =>
    structure.bounds[j][1] < 3 ? 0.6 : structure.name.endsWith("UN") ? 0.97 * x : Math.min(x, 1.5) + 0.3,
  );
  const at = (own) => ({ value: complete(likelihood.value(own)), ...complete(likelihood.quadratic(true)) });
  const { gradient, hessian } = at(point);
  const h = 1e-5;
  point.forEach((_, k) => {
    const [up, down] = [h, -h].map((step) => at(point.with(k, point[k] + step)));
    expectClose(gradient[k], (up.value - down.value) / (2 * h), 1e-5, 1e-6);
    point.forEach((_x, l) =>
      expectClose(hessian[k * point.length + l], (up.gradient[l] - down.gradient[l]) / (2 * h), 1e-5, 1e-6),
    );
  });
  complete(likelihood.value(point));
  expectClose(complete(likelihood.quadratic(false)).gradient, gradient, 1e-9, 1e-9);
}

describe.each(["REML", "ML"])("under %s the derivatives are those of the deviance", (criterion) => {
  test.each(
    WORKING_MODELS.flatMap((working) => [
      [working, false],
      [working, true],
    ]),
  )("%s, cohort %s", (working, isCohort) => {
    const records = wedge(1, 6, () => 5).filter((_, i) => i % 7 > 0);
    const rows = {
      ...dataRows(records, "cluster"),
      period: factor(records, "period"),
      treatment: numbers(records, "treatment"),
    };
    const summary = complete(
      summarise({ ...rows, subject: isCohort ? factor(records, "cluster", "subject") : undefined }),
    );
    expectDerivatives(complete(generalFit(summary, { working, mean: { time: "categorical" }, criterion })));
  });

  test.each(
    ["acute", "acute-within"]
      .flatMap((model) => ["CS", "AR1", "DEX", "RS", "UN"].map((kind) => [model, kind]))
      .filter((pair) => pair.join() !== "acute-within,CS"),
  )("%s, %s", (model, kind) =>
    expectDerivatives(
      fitVisits(kind === "UN" ? visits(2, 40, 4, 0) : visits(2, 8, 12, 0.5), model, kind, criterion).fit,
    ),
  );
});

test("a piece so large that its Hessian is taken a few rows at a time has the same derivatives", () =>
  expectDerivatives(fitVisits(visits(5, 2, 260, 0.5), "level", "DEX", "REML").fit));

test.each(["CS", "DEX"])(
  "a mean at each of 160 visits, taken a few columns at a time, gives the t test under %s",
  (covariance) => {
    // With complete data and free means the estimate is a difference of means, whatever the covariance.
    const random = new RandomStream(1, 0);
    const people = tabulate(8, () => random.normal()).map((level) => tabulate(160, () => level + random.normal()));
    const records = people.flatMap((own, subject) =>
      own.map((outcome, time) => ({ outcome, subject, time, treatment: subject % 2 })),
    );
    const inputs = { ...asColumns(records), model: "final", covariance };
    const [, [, estimate, se]] = calculate("LONGFIT", { ...inputs, show: "estimates", df: "kenward-roger" });
    const armMean = (arm, time) => mean(people.filter((_, i) => i % 2 === arm).map((own) => own[time]));
    expectClose(estimate, armMean(1, 159) - armMean(0, 159), 1e-8);
    const squares = sum(records.map(({ outcome, treatment, time }) => (outcome - armMean(treatment, time)) ** 2));
    const variance =
      covariance === "CS" ? squares / (6 * 160) : lookUp(calculate("LONGFIT", { ...inputs, show: "inputs" }), "sigma2");
    expectClose(se, Math.sqrt(variance / 2), 1e-6);
  },
);

test("a piece taken in portions has the same deviance and derivatives", () => {
  const { likelihood, point } = fitVisits(visits(2, 40, 4, 0), "acute", "DEX", "REML").fit;
  const pieces = likelihood.sample.pieces.flatMap((piece) => inPortions(piece, 1));
  expect(pieces.length).toBeGreaterThan(likelihood.pieces.length);
  const portioned = complete(Likelihood.of({ ...likelihood.sample, pieces }, likelihood.structure, "REML"));
  const [actual, expected] = [portioned, likelihood].map((own) => [
    complete(own.value(point)),
    ...complete(own.quadratic(true)).hessian,
  ]);
  expectClose(actual, expected, 1e-10);
});

test("AR(1) in pairs of visits equals AR(1) with whole matrices", () => {
  const { fit, mean } = fitVisits(visits(3, 6, 30, 0.5), "acute", "AR1", "REML");
  const structure = { ...fit.structure, split: undefined, overlaps: false };
  const likelihood = complete(Likelihood.of(fit.likelihood.sample, structure, "REML"));
  expectClose(complete(likelihood.value(fit.point)), fit.deviance, 1e-11);
  const tested = (own) => Object.values(complete(contrastTester(own, "kenward-roger"))(mean.effects()[0].contrast));
  expectClose(tested(fit), tested({ ...fit, ...likelihood.profile(), structure, likelihood }), 1e-8);
});

test("a costly fit, with its sampled Hessian and its early stop, is within a hundredth of a standard error of the optimum", () => {
  const { fit } = fitVisits(
    visits(4, 20, 290, 0.5).map((record) => ({ ...record, outcome: Math.sin(record.outcome) + record.subject / 20 })),
    "level",
    "DEX",
    "REML",
  );
  const {
    gradient: [a, b],
    hessian: h,
  } = complete(fit.likelihood.quadratic(true));
  expect(fit.likelihood.isCostly).toBe(true);
  // The squared distance in standard errors is half of g′H⁻¹g.
  expect((h[3] * a * a - 2 * h[1] * a * b + h[0] * b * b) / (h[0] * h[3] - h[1] ** 2) / 2).toBeLessThan(1e-4);
});

describe("no model fits worse than one nested in it", () => {
  const expectNested = (likelihoods, pairs) => {
    for (const [larger, smaller] of pairs)
      expect(likelihoods[larger], `${larger} and ${smaller}`).toBeGreaterThan(likelihoods[smaller] - 1e-6);
  };

  test("in 400 small trials", () => {
    for (let seed = 1; seed <= 400; seed++) {
      const data = {
        ...asColumns(wedge(seed, 5, (random) => Math.ceil(Math.exp(3.5 * random.uniform())) + 1)),
        subject: undefined,
      };
      const likelihoods = WORKING_MODELS.map((working) =>
        lookUp(calculate("SWFIT", { ...data, working, show: "diagnostics" }), "log_likelihood"),
      );
      expectNested(likelihoods, [
        [1, 0],
        [2, 0],
        [3, 0],
        [4, 1],
        [4, 3],
        [5, 2],
        [5, 3],
      ]);
    }
  });

  test("in 300 small cohorts", () => {
    for (let seed = 1; seed <= 300; seed++) {
      const records = visits(seed, 25, 3, 0).map((record, i) => ({
        ...record,
        outcome: seed % 2 ? record.outcome : Math.sin(i * i * seed),
        treatment: undefined,
      }));
      const table = calculate("LONGFIT", { ...asColumns(records), treatment: undefined, covariance: "UN" });
      const likelihoods = Object.fromEntries(table.map(([kind, , value]) => [kind, value]));
      expectNested(likelihoods, [
        ["DEX", "CS"],
        ["DEX", "AR1"],
        ["RS", "CS"],
        ["UN", "DEX"],
        ["UN", "RS"],
      ]);
    }
  });
});

test("AR1 lands on a correlation of 0 at irregular times, where that is a cusp", () => {
  for (let seed = 1; seed <= 200; seed++) {
    const records = visits(seed, 6, 4, 0.4).map((record, i) => ({
      outcome: Math.sin(i * i * seed),
      subject: record.subject,
      time: record.time,
    }));
    expect(
      lookUp(calculate("LONGFIT", { ...asColumns(records), covariance: "AR1", show: "inputs" }), "rho"),
    ).toBeGreaterThanOrEqual(0);
  }
});
