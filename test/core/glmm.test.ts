import { describe, expect, test } from "vitest";
import { bestGlmmFit, fitGlmm } from "../../src/core/analyses/glmm/fit";
import { Laplace } from "../../src/core/analyses/glmm/laplace";
import { glmmLayout } from "../../src/core/analyses/glmm/layout";
import { InputError, NoSolutionError } from "../../src/core/errors";
import { indicesByCode, tabulate } from "../../src/core/numerics/arrays";
import { RandomStream } from "../../src/core/numerics/random";
import { complete } from "../../src/core/steps";
import glmer from "../fixtures/glmm.json";
import { expectClose } from "../support/calls";

/** A fixture's model, with a record for each cell. Treatment is the last column. */
function study(id) {
  const { family, effects, rows, cells } = glmer.cases[id];
  return {
    family,
    effects,
    contrast: rows[0].map((_, j) => Number(j === rows[0].length - 1)),
    cells: rows.map((row, i) => ({
      row,
      ...Object.fromEntries(Object.keys(cells).map((key) => [key, cells[key][i]])),
    })),
  };
}

function prepared({ cells, ...model }) {
  const codes = cells.map(({ cluster }) => cluster);
  const clusters = indicesByCode(codes, Math.max(...codes) + 1).map((own) => own.map((i) => cells[i]));
  const totals = {
    events: clusters.flat().map(({ events }) => events),
    sizes: clusters.flat().map(({ size }) => size),
  };
  return [complete(glmmLayout({ ...model, clusters })), totals];
}

const fitted = (model, start?) => complete(fitGlmm(...prepared(model), start));
const withCells = (model, change) => ({ ...model, cells: model.cells.flatMap(change) });

/** The search ends within 0.00003 standard errors of the maximum, and these are all below 1. */
function expectSameFit(actual, expected) {
  expectClose(actual.estimate, expected.estimate, 0, 5e-5);
  expectClose(actual.standardError, expected.standardError, 1e-4);
  expectClose(Object.values(actual.sds), Object.values(expected.sds), 0, 5e-5);
}

/** Two arms of clusters that are seen once, each with 100 people. */
function parallel(family, effects, events) {
  const cells = events.map((own, cluster) => {
    const treatment = cluster % 2;
    return { cluster, period: 0, treatment, row: [1, treatment], size: 100, events: own };
  });
  return { family, effects, contrast: [0, 1], cells };
}

describe("against glmer", () => {
  test.each(Object.keys(glmer.cases))("%s", (id) => {
    const expected = glmer.cases[id];
    const fit = complete(bestGlmmFit(...prepared(study(id))));
    expectSameFit(fit, { ...expected, estimate: expected.coefficients.at(-1) });
    expectClose(fit.coefficients, expected.coefficients, 0, 5e-5);
    expectClose(fit.logLikelihood, expected.logLikelihood, 0, 1e-6);
    expect(fit.atZero).toEqual(expected.effects.filter((effect) => expected.sds[effect] < 1e-6));
    expect(fit.isPartlySeparated).toBe(false);
  });
});

describe.each(["binomial with every effect", "poisson with every effect"])("identities: %s", (id) => {
  const model = study(id);
  const fit = fitted(model);

  test("the gradient is the slope of the value", () => {
    const laplace = new Laplace(...prepared(model));
    const point = Float64Array.of(-1, 0.1, 0.2, 0.3, 0.4, 0.2, 0.1);
    const valueAt = (j, change) => {
      complete(laplace.moveTo(point.with(j, point[j] + change)));
      return laplace.value();
    };
    const slopes = tabulate(point.length, (j) => (valueAt(j, 1e-5) - valueAt(j, -1e-5)) / 2e-5);
    valueAt(0, 0);
    expectClose([...laplace.gradient()], slopes, 1e-6, 1e-6);
  });

  test("the order of rows and the start change nothing", () => {
    const shuffled = { ...model, cells: new RandomStream(1, 0).shuffle([...model.cells]) };
    const relabelled = withCells(shuffled, (cell) => ({ ...cell, cluster: 10 - cell.cluster }));
    expectSameFit(fitted(relabelled), fit);
    expectSameFit(fitted(model, { sds: { cluster: 0, period: 3, treatment: 0 }, coefficients: [4, -2, 1, 0] }), fit);
  });

  test("nor do splitting a cell and adding an empty one", () => {
    const split = withCells(model, (cell) => {
      const events = Math.min(cell.events, 7);
      const rest = { ...cell, size: cell.size - 7, events: cell.events - events };
      return [{ ...cell, size: 7, events }, rest, { ...cell, period: 9, size: 0, events: 0 }];
    });
    expectSameFit(fitted(split), fit);
  });

  test("nor do sparse rows, an aliased column, or a covariate's units", () => {
    const recoded = withCells(model, ({ row: [one, period, age, treatment], ...cell }) => ({
      ...cell,
      row: { columns: [4, 0, 1, 2, 3], values: [treatment, one, 2020 + period, 1e6 * age, 3 - period] },
    }));
    const again = fitted({ ...recoded, contrast: [0, 0, 0, 0, 1] });
    expectSameFit(again, fit);
    expect(again.coefficients[3]).toBe(0);
  });
});

describe("boundaries", () => {
  const alike = [20, 30, 21, 31, 19, 29];

  test("with no variance, the fit is that of the 2 × 2 table", () => {
    const logistic = fitted(parallel("binomial", ["cluster"], alike));
    expect(logistic.atZero).toEqual(["cluster"]);
    expectClose(logistic.estimate, Math.log(90 / 210 / (60 / 240)), 1e-5);
    expectClose(logistic.standardError, Math.sqrt(1 / 90 + 1 / 210 + 1 / 60 + 1 / 240), 1e-5);
    const counts = fitted(parallel("poisson", [], alike));
    expectClose([counts.estimate, counts.standardError], [Math.log(90 / 60), Math.sqrt(1 / 90 + 1 / 60)], 1e-5);
  });

  test("a period effect is left out where each cluster has one period", () => {
    const events = [10, 45, 31, 22, 19, 60];
    const fit = fitted(parallel("binomial", ["cluster", "period"], events));
    expect(Object.keys(fit.sds)).toEqual(["cluster"]);
    expectSameFit(fit, fitted(parallel("binomial", ["cluster"], events)));
  });

  test("a period with no events counts for nothing, however the periods are coded", () => {
    const wedge = study("logistic wedge");
    const expected = fitted(withCells(wedge, (cell) => (cell.period === 2 ? [] : cell)));
    const empty = withCells(wedge, (cell) => (cell.period === 2 ? { ...cell, events: 0 } : cell));
    for (const model of [empty, withCells(empty, (cell) => ({ ...cell, row: cell.row.with(1, 1) }))]) {
      expectSameFit(fitted(model), expected);
      expect(fitted(model).isPartlySeparated).toBe(true);
    }
  });

  test.each([
    ["binomial", [0, 0, 0, 0], /no events/],
    ["binomial", [100, 100, 100, 100], /Everyone/],
    ["binomial", [5, 0, 9, 0], /separation/],
    ["binomial", [100, 40, 100, 70], /separation/],
    ["poisson", [0, 3, 0, 250], /separation/],
    ["poisson", [3], /confounded/],
  ])("%s events of %j are refused", (family, events, reason) => {
    const fit = () => fitted(parallel(family, ["cluster"], events));
    expect(fit).toThrow(NoSolutionError);
    expect(fit).toThrow(reason);
  });

  test("impossible totals are refused", () => {
    for (const events of [101, -1, NaN])
      expect(() => fitted(parallel("binomial", ["cluster"], [5, events, 9, 4]))).toThrow(InputError);
  });
});

test("one layout serves many small trials, and none fails to converge", () => {
  const [layout, { sizes }] = prepared({ ...study("rare events"), effects: ["cluster", "period", "treatment"] });
  const fits = tabulate(300, (run) => {
    const random = new RandomStream(3, run);
    const levels = tabulate(9, () => Math.exp(-2 + 0.5 * random.normal()));
    const events = sizes.map((size, cell) => random.binomial(size, 1 - 1 / (1 + levels[Math.floor(cell / 4)])));
    return complete(fitGlmm(layout, { events, sizes }));
  });
  expect(fits.every(({ standardError }) => standardError > 0.1 && standardError < 2)).toBe(true);
  expect(new Set(fits.map(({ atZero }) => atZero.length))).toEqual(new Set([0, 1, 2, 3]));
});

test("a large fit pauses", () => {
  const wedge = study("logistic wedge");
  const large = withCells(wedge, (cell) => tabulate(100, (copy) => ({ ...cell, cluster: cell.cluster + 12 * copy })));
  expect([...fitGlmm(...prepared(large))].length).toBeGreaterThan(10);
  expectClose(fitted(large).standardError, glmer.cases["logistic wedge"].standardError / 10, 1e-4);
});
