// Each kernel that makes a simulation quick, against the general calculation.
import { afterEach, describe, expect, test, vi } from "vitest";
import { entryNamed } from "../../src/catalog";
import { Arguments } from "../../src/catalog/arguments";
import { readTrial } from "../../src/catalog/families/cluster/read-trial";
import { readGeeStudy } from "../../src/catalog/families/gee/read-study";
import { readStudy } from "../../src/catalog/families/longitudinal/read-study";
import { namedInputs } from "../../src/catalog/named-inputs";
import { DropoutLikelihood } from "../../src/core/analyses/mixed/fast/dropout-likelihood";
import { MixedFitter } from "../../src/core/analyses/mixed/fit";
import { BalancedFit } from "../../src/core/cluster/fit/fast/balanced-fit";
import { CellEquations } from "../../src/core/cluster/fit/fast/cell-equations";
import { CellFitter, summaryOf } from "../../src/core/cluster/fit/fast/cell-fit";
import { CellLikelihood } from "../../src/core/cluster/fit/fast/cell-likelihood";
import { CellSandwich } from "../../src/core/cluster/fit/fast/cell-sandwich";
import { CohortCluster } from "../../src/core/cluster/fit/fast/cohort-cluster";
import { cohortFit } from "../../src/core/cluster/fit/fast/cohort-fit";
import { generalFit } from "../../src/core/cluster/fit/fit";
import { summarise } from "../../src/core/cluster/fit/summaries";
import { trialInformation } from "../../src/core/cluster/plan/information";
import { MarginalFit } from "../../src/core/cluster/simulate/marginal-fit";
import { asRows, geeDraw } from "../../src/core/gee/draw";
import { EstimatingEquations } from "../../src/core/analyses/gee/equations";
import { MeanCursor } from "../../src/core/outcomes/links";
import { GEE_VARIANCES, geeCovariances } from "../../src/core/analyses/gee/sandwich";
import { solveEquations } from "../../src/core/analyses/gee/solve";
import { UniformEquations } from "../../src/core/gee/uniform-equations";
import { firstArmContrast } from "../../src/core/longitudinal/people";
import { sampleMoments } from "../../src/core/longitudinal/plan/pilot-moments";
import { PeopleRun } from "../../src/core/longitudinal/simulate/people";
import { WORKING_MODELS } from "../../src/core/analyses/mixed/structures/cluster";
import { mean, sum, tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { complete } from "../../src/core/steps";
import { toFactor } from "../../src/tables/labels";
import { asColumns, calculate, expectClose, lookUp } from "../support/calls";

const argumentsOf = (name, inputs) => Arguments.of(entryNamed(name), namedInputs(inputs));

afterEach(() => vi.restoreAllMocks());

/** The quick fitters give nothing where they leave a fit to the general one, and that fails here. */
function expectAgreement(...fits) {
  const [quick, general] = fits.map(complete).map((fit) => {
    const { standardErrors, ownDf, restsOnOneCluster } = complete(fit.sandwiches(true));
    const errors = [...standardErrors].map((se) => se || 0);
    return {
      exact: [fit.deviance, fit.rank, restsOnOneCluster],
      close: [fit.estimate, fit.scale, ...errors, ...ownDf.slice(1)],
      df: complete(fit.satterthwaiteDf()),
    };
  });
  expectClose(quick.exact, general.exact, 1e-11);
  expectClose(quick.close, general.close, 1e-6, 1e-8);
  expectClose(quick.df, general.df, 1e-4);
  return quick;
}

describe("the fitter for cell means agrees with the general one", () => {
  /** A wedge with gaps, whose sequences have one to three like clusters; with seed 2, one each. */
  function drawn(seed, periods, seen = (random) => random.uniform() > 0.15, arms = 1) {
    const random = new RandomStream(seed, 0);
    const groups = tabulate(10, (g) => {
      const own = tabulate(periods, (j) => j).filter((j) => seen(random, j, g));
      const treatment = own.map((j) => Number(j > g % (periods - 1)));
      const sizes = own.map(() => 2 + Math.floor(20 * random.uniform()));
      return { count: seed === 2 ? 1 : 1 + (g % 3), periods: own, treatment, sizes, arm: g % arms };
    });
    const means = groups.flatMap(({ count, treatment, sizes }) =>
      tabulate(count, () => {
        const [level, effect] = [0.3 * random.normal(), 0.3 * random.normal()];
        return sizes.map(
          (size, j) => 50 + level + effect * treatment[j] + Math.sqrt(0.03 + 1 / size) * random.normal(),
        );
      }).flat(),
    );
    const pureError = random.chiSquare(sum(groups.map(({ count, sizes }) => count * (sum(sizes) - sizes.length))));
    return { groups, periods, means: Float64Array.from(means), pureError };
  }

  function expectSameFit({ groups, periods, means, pureError }, model, hasOwnSandwich = true) {
    const finished = vi.spyOn(CellSandwich.prototype, "df").mockClear();
    expectAgreement(
      new CellFitter(groups, periods, model).fit(means, pureError),
      generalFit(summaryOf(groups, periods, means, pureError), model),
    );
    expect(finished).toHaveBeenCalledTimes(Number(hasOwnSandwich));
  }

  test.each(WORKING_MODELS.flatMap((working) => ["categorical", "linear", "none"].map((time) => [working, time])))(
    "%s, with %s time",
    (working, time) => {
      for (const seed of [1, 2, 3])
        expectSameFit(drawn(seed, 5), { working, mean: { time }, criterion: seed === 3 ? "ML" : "REML" });
    },
  );

  const model = { working: "decay", mean: { time: "categorical" }, criterion: "REML" };
  test("over more periods than Lanczos's method takes steps", () => expectSameFit(drawn(4, 45), model));
  test("with two treated arms", () => expectSameFit(drawn(5, 4, undefined, 2), model));
  test("where one cluster alone has a period, and nobody another", () =>
    expectSameFit(
      drawn(6, 6, (_, period, group) => period !== 2 && (period < 5 || group === 0)),
      model,
      false,
    ));

  test("and leaves to it an effect that cannot be estimated", () => {
    const { groups, means, pureError } = drawn(7, 4, () => true);
    const together = groups.map((group) => ({ ...group, treatment: [0, 0, 1, 1] }));
    expect(complete(new CellFitter(together, 4, model).fit(means, pureError))).toBeUndefined();
  });
});

describe("the fitter for open cohorts agrees with the general one", () => {
  const PERIODS = 6;
  const switching = (cluster, period) => Number(period > cluster % (PERIODS - 1));

  /** Each person is seen with a chance of their own. */
  function summarised(seed, { treated = switching, isOpen = () => true, covariates = () => [] } = {}) {
    const random = new RandomStream(seed, 0);
    const records = tabulate(10, (cluster) => {
      const [level, effect] = [0.4 * random.normal(), 1 + 0.4 * random.normal()];
      const drift = tabulate(PERIODS, () => 0.3 * random.normal());
      return tabulate(25, (person) => {
        const [own, chance] = [random.normal(), 0.2 + 0.8 * random.uniform()];
        return tabulate(PERIODS, (period) => {
          const treatment = treated(cluster, period, random);
          const outcome = 50 + level + drift[period] + effect * treatment + own + random.normal();
          return { outcome, cluster, period, treatment, person: 25 * cluster + person };
        }).filter(({ period }) => isOpen(cluster, period) && random.uniform() < chance);
      }).flat();
    }).flat();
    const numbers = (read) => Float64Array.from(records, read);
    const rows = {
      outcome: numbers(({ outcome }) => outcome),
      cluster: toFactor(records.map(({ cluster }) => cluster)),
      period: { codes: Int32Array.from(records, ({ period }) => period), labels: tabulate(PERIODS, String) },
      treatment: numbers(({ treatment }) => treatment),
      subject: toFactor(records.map(({ person }) => person)),
      covariates: covariates().map((read, c) => ({ name: `x${c + 1}`, values: numbers(read) })),
    };
    return complete(summarise(rows));
  }

  const model = { working: "nested", mean: { time: "categorical" }, criterion: "REML" };
  const expectSameFit = (summary, own = model) => expectAgreement(cohortFit(summary, own), generalFit(summary, own));
  /** By visit, by person and by cluster. */
  const covariates = () => [(_, row) => Math.sin(row * row), ({ person }) => person % 3, ({ cluster }) => cluster % 2];

  test.each(WORKING_MODELS.flatMap((working) => ["categorical", "linear", "none"].map((time) => [working, time])))(
    "%s, with %s time",
    (working, time) => {
      expectSameFit(summarised(1), { working, mean: { time }, criterion: "REML" });
      expectSameFit(summarised(2, { covariates }), { working, mean: { time }, criterion: "ML" });
    },
  );

  test("with an effect for each period since the switch", () =>
    expectSameFit(summarised(3), { ...model, mean: { time: "categorical", exposureWeights: [1, 1, 1, 0, 0] } }));

  test("with a dose for each visit", () => {
    const treated = (cluster, period, random) => switching(cluster, period) * random.uniform();
    expectSameFit(summarised(4, { treated, covariates }), { ...model, working: "nested-ri" });
  });

  test("where one cluster alone has two periods, and nobody another", () =>
    expectSameFit(summarised(5, { isOpen: (cluster, period) => period !== 2 && (period < 4 || cluster === 0) })));

  test("where one cluster alone is treated", () => {
    const { exact } = expectSameFit(
      summarised(6, { treated: (cluster, period) => Number(cluster === 0 && period > 2) }),
    );
    expect(exact[2]).toBe(true);
  });

  test("and refuses what it refuses", () => {
    const together = summarised(7, { treated: (_, period) => Number(period > 2) });
    expect(() => complete(cohortFit(together, model))).toThrow(/confounded with period/);
    const trend = summarised(7, { covariates: () => [({ period }) => period] });
    expect(() => complete(cohortFit(trend, model))).toThrow(/"x1" is collinear/);
  });
});

describe("the fitter for dropout agrees with the general one", () => {
  const RESPONSES = {
    CS: {},
    AR1: { covariance: "AR1" },
    DEX: { theta: 0.4 },
    RS: { slope_var: 0.05, slope_corr: -0.3 },
    "RS with no true slopes": { slope_var: 0 },
  };
  const DESIGNS = {
    "two arms": { model: "acute" },
    "a mean at each visit": { model: "change" },
    "a mean at each visit, with one baseline": { model: "average", baseline_exposure: false },
    "a mean at each visit, and an exposure that varies": { model: "final", rho_e: 0.3, r: 17, n: 30 },
    "arms large enough to be pooled": { model: "acute", n: 150 },
    "changes in such arms": { model: "acute-within", n: 150 },
    "uneven visits": { model: "acute", times: [0, 1, 3, 6, 12] },
    "changes in two arms": { model: "acute-within" },
    "an exposure that varies": { model: "cumulative", rho_e: 0.3 },
    "changes in a few people at many visits": { model: "cumulative-within", rho_e: 0.3, r: 35, n: 9 },
    "a covariance for each arm": { model: "final", sigma2_exposed: 3 },
  };
  const cases = Object.keys(RESPONSES).flatMap((response) => Object.keys(DESIGNS).map((design) => [response, design]));
  /** Under CS and RS the general fitter reduces a person to a row or two, and is the quicker if exposure varies. */
  const suitsGeneral = ([response, design]) => /^(CS|RS)/.test(response) && "rho_e" in DESIGNS[design];

  function fourRuns(response, design, df) {
    const inputs = { n: 40, r: 4, sigma2: 2, rho: 0.5, pe: 0.5, rho_e: 1, dropout: 0.3 };
    Object.assign(inputs, RESPONSES[response], DESIGNS[design]);
    const study = readStudy(argumentsOf("LONGSIM", inputs));
    const analysis = { arms: 2, contrast: firstArmContrast(study, 2), unstructured: false, df };
    const run = complete(PeopleRun.of(study, inputs.n, analysis));
    const [quick, general] = [DropoutLikelihood, MixedFitter].map(({ prototype }) =>
      vi.spyOn(prototype, "fit").mockClear(),
    );
    const estimates = tabulate(4, (i) => complete(run.estimate(new RandomStream(1, i))));
    return { estimates, ran: { quick: quick.mock.calls.length > 0, general: general.mock.calls.length > 0 } };
  }

  test.each(cases.filter((own) => !suitsGeneral(own)))("%s, for %s", (response, design) => {
    // Satterthwaite's df need the general fitter, and leave the standard error as it is.
    const [quick, general] = [Infinity, "satterthwaite"].map((df) => fourRuns(response, design, df));
    expect(quick.ran).toEqual({ quick: true, general: false });
    expect(general.ran).toEqual({ quick: false, general: true });
    general.estimates.forEach(({ estimate, se }, i) =>
      expectClose([quick.estimates[i].estimate, quick.estimates[i].se], [estimate, se], 0, 1e-6 * se),
    );
  });

  test.each(cases.filter(suitsGeneral))("and is not used under %s, for %s", (response, design) =>
    expect(fourRuns(response, design, Infinity).ran).toEqual({ quick: false, general: true }),
  );
});

test.each([
  { family: "binomial", intercept: -1, exposure_mean: 0, exposure_sd: 1 },
  { family: "poisson", intercept: 1, sigma2: 2 },
  { family: "gaussian", intercept: 1e4, sigma2: 3 },
  { family: "gamma", intercept: 1, sigma2: 0.5, exposure_mean: 0, exposure_sd: 1 },
])("clusters with one mean, taken by kind, give the fit of their rows: $family", (inputs) => {
  const { study } = readGeeStudy(argumentsOf("GEESIM", { ...inputs, effect: 0.4, size: [2, 5], rho: 0.2 }));
  const { patterns, draw } = complete(geeDraw(study, [0.4], 40));
  const sample = complete(draw(new RandomStream(1, 0)));
  const outcome = new MeanCursor(study.outcome);
  const byKind = Object.assign(new UniformEquations(patterns, 40, outcome), { working: "exchangeable" });
  byKind.load(sample.kinds, sample.starts, sample.outcome);
  const [quick, general] = [byKind, new EstimatingEquations(asRows(patterns, sample), outcome, "exchangeable")].map(
    (equations) => {
      const estimates = complete(solveEquations(equations, Float64Array.of(inputs.intercept, 0.4), 2, 1e-9));
      const matrices = [GEE_VARIANCES, ["robust"]].flatMap(
        (kinds) => complete(geeCovariances(equations, kinds)).covariances,
      );
      return [...estimates, equations.alpha, equations.dispersion, ...matrices.flatMap((matrix) => [...matrix])];
    },
  );
  expectClose(quick, general, 1e-8);
});

test.each([{ cac: 0.7 }, { cac: 0.9, correlation: "decay", treatment_sd: 0.2 }, { cac: 1, size_cv: 0.5, size: 12 }])(
  "the filter gives the power that inverting each cluster's covariance does: %j",
  (inputs) => {
    const size = tabulate(24, (cluster) => tabulate(13, (period) => (7 * cluster + 5 * period) % 17));
    const trial = { effect: 0.1, design: 12, clusters: 2, size, icc: 0.05, ...inputs };
    const filter = vi.spyOn(CellLikelihood.prototype, "weigh");
    // Any correlation within people, however slight, needs the inverses.
    const byInverses = calculate("SWPOWER", { ...trial, iac: 1e-15 });
    expect(filter).not.toHaveBeenCalled();
    expectClose(calculate("SWPOWER", trial), byInverses, 1e-11);
    expect(filter).toHaveBeenCalled();
  },
);

test.each([
  { family: "binomial", link: "logit", truth: { p0: 0.3 } },
  { family: "binomial", link: "log", truth: { p0: 0.3 } },
  { family: "poisson", link: "log", truth: { rate: 2 } },
])("GEE on cell totals gives GEEFIT's fit of the same people: $family, $link", ({ family, link, truth }) => {
  const [random, size] = [new RandomStream(1, 0), tabulate(12, (i) => tabulate(4, (j) => 10 + ((7 * i + 5 * j) % 13)))];
  // Fay and Graubard's variance depends on how time is coded, and both code a linear trend alike.
  const trialWith = (icc) =>
    readTrial(argumentsOf("SWSE", { ...truth, link, effect: 0.3, design: 3, clusters: 4, size, icc, time: "linear" }));
  const cells = trialWith(0.05).groups.flatMap(({ treatment, sizes }, cluster) => {
    const level = 0.1 + 0.4 * random.uniform();
    const event = (period) => Number(random.uniform() < level + 0.1 * treatment[period]);
    return sizes.map((people, period) =>
      tabulate(people, () => ({
        outcome: sum(tabulate(family === "poisson" ? 5 : 1, () => event(period))),
        cluster,
        covariates: [treatment[period], period],
      })),
    );
  });
  const people = { ...asColumns(cells.flat()), family, link };
  const [table, rho] = [calculate("GEEFIT", people), lookUp(calculate("GEEFIT", { ...people, show: "inputs" }), "rho")];
  // The two estimate the correlation with different divisors, so the cells are given GEEFIT's.
  const trial = trialWith(rho);
  const means = Float64Array.from(cells, (cell) => mean(cell.map(({ outcome }) => outcome)));
  const weighed = vi.spyOn(CellEquations.prototype, "weigh");
  const fitter = new MarginalFit(trial, complete(trialInformation(trial)));
  const [known, estimated] = ["known", "exchangeable"].map((own) => complete(fitter.fit(trial.groups, means, own)));
  expect(weighed).toHaveBeenCalled();
  const columns = ["estimate", ...GEE_VARIANCES.slice(1).map((kind) => `se_${kind}`)];
  const expected = columns.map((column) => lookUp(table, "x1", column));
  expectClose([known.estimate, ...known.standardErrors.slice(1)], expected, 1e-5);
  expectClose([estimated.estimate, ...estimated.standardErrors.slice(1)], expected, 0, 0.05 * expected[1]);
});

const WEDGE = { effect: 0.3, design: 4, clusters: 3, size: 10, icc: 0.05, runs: 100 };
const OPEN_COHORT = asColumns(
  tabulate(4 * 12 * 200, (i) => ({ cluster: i % 4, period: (i >> 2) % 12, subject: Math.floor(i / 48) }))
    .filter((_, i) => Math.sin(i * i) > 0)
    .map((row, i) => ({
      ...row,
      treatment: Number(row.period > 2 * row.cluster),
      outcome: Math.sin(i ** 3) + Math.sin(row.subject * (row.cluster + 1)) + Math.cos(row.cluster),
    })),
);
test.each([
  ["the closed form", BalancedFit, "fit", "SWSIM", WEDGE],
  ["the fitter for cell means", CellFitter, "fit", "SWSIM", { ...WEDGE, size_cv: 0.5 }],
  ["the fitter for open cohorts", CohortCluster, "covariance", "SWFIT", OPEN_COHORT],
  [
    "clusters taken by kind",
    UniformEquations,
    "load",
    "GEESIM",
    { family: "poisson", intercept: 1, effect: 0.4, n: 40, size: 3, rho: 0.2, runs: 100 },
  ],
])("%s is used where it suits, and the general fitter is not", (_, { prototype }, method, name, inputs) => {
  const [quick, general] = [vi.spyOn(prototype, method), vi.spyOn(MixedFitter.prototype, "fit")];
  calculate(name, inputs);
  expect([quick.mock.calls.length > 0, general.mock.calls.length]).toEqual([true, 0]);
});

test("counting bits gives a pilot's moments", () => {
  const random = new RandomStream(1, 0);
  const people = tabulate(101, () => tabulate(3, (j) => Number(random.uniform() < 0.3 * (j + 1))));
  const average = (of) => mean(people.map(of));
  const covariance = (j, k) => average((e) => e[j] * e[k]) - average((e) => e[j]) * average((e) => e[k]);
  const moments = complete(sampleMoments(people));
  expectClose(
    [...moments.covariance],
    tabulate(9, (i) => covariance(Math.floor(i / 3), i % 3)),
    1e-12,
  );
  expect([moments.isFixed, complete(sampleMoments(people.map(([e]) => [e, e, e]))).isFixed]).toEqual([false, true]);
});
