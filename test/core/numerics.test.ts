import { Matrix, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { mean, tabulate, zeros } from "../../src/core/numerics/arrays";
import { chiSquareUpperTail } from "../../src/core/numerics/chi-square";
import { Cholesky, INFORMATION_TOLERANCE } from "../../src/core/numerics/cholesky";
import { symmetric, toMatrix } from "../../src/core/numerics/flat-matrix";
import { rowProducts } from "../../src/core/numerics/panels";
import { minimise } from "../../src/core/numerics/minimise";
import { normalCdf, normalQuantile } from "../../src/core/numerics/normal";
import { normalNodes } from "../../src/core/numerics/quadrature";
import { RandomStream } from "../../src/core/numerics/random";
import { studentCritical, studentUpperTail } from "../../src/core/numerics/student";
import { complete } from "../../src/core/steps";
import distributions from "../fixtures/distributions.json";
import { expectClose } from "../support/calls";

describe("distributions agree with R far into the tails", () => {
  test.each([
    ["normal", normalCdf, 1e-11, 0],
    ["normalQuantile", normalQuantile, 1e-11, 0],
    ["student", studentUpperTail, 1e-9, 0],
    ["studentCritical", studentCritical, 1e-9, 0],
    ["noncentralStudent", studentUpperTail, 1e-8, 1e-12],
    ["chiSquare", chiSquareUpperTail, 1e-9, 0],
  ])("%s", (name, f, tolerance, absolute) => {
    for (const row of distributions[name]) expectClose(f(...row.slice(0, -1)), row.at(-1), tolerance, absolute);
  });

  test("a probability outside 0 to 1 has no quantile", () => {
    expect(() => normalQuantile(1.5)).toThrow(RangeError);
  });
});

describe("Cholesky", () => {
  const random = new RandomStream(1, 0);
  const gram = (rows, columns) => {
    const x = new Matrix(tabulate(rows, () => tabulate(columns, (c) => random.normal() * 10 ** (c - 2))));
    return x.transpose().mmul(x);
  };

  test("inverts as ml-matrix does, however the columns are scaled", () => {
    const matrix = gram(12, 6);
    expectClose([...Cholesky.of(Float64Array.from(matrix.to1DArray())).inverse()], inverse(matrix).to1DArray(), 1e-8);
  });

  test("finds the rank of singular matrices", () => {
    const ranks = tabulate(
      3000,
      () => Cholesky.of(Float64Array.from(gram(3, 5).to1DArray()), INFORMATION_TOLERANCE).rank,
    );
    expect(new Set(ranks)).toEqual(new Set([3]));
  });

  test("gives the variance of an estimable contrast alone", () => {
    // Two copies of one column: only their sum can be estimated, with variance 1/4.
    const factor = Cholesky.of(Float64Array.of(4, 4, 4, 4));
    expect([factor.inverseForm([1, 1]), factor.inverseForm([1, 0])]).toEqual([0.25, undefined]);
  });
});

test("arrays cut from slabs start at zero and never overlap", () => {
  const arrays = tabulate(500, (i) => zeros(5 + (i % 300)).map((value) => value + i));
  expect(arrays.every((array, i) => array.every((value) => value === i))).toBe(true);
  const filled = tabulate(500, (i) => zeros(40).fill(i));
  expect(filled.every((array, i) => array.every((value) => value === i))).toBe(true);
});

test("quadrature handles fast growth and a nearby pole", () => {
  const average = (nodes, f) => nodes.reduce((total, { z, weight }) => total + weight * f(z), 0);
  expectClose(
    average(normalNodes(Infinity, 6), (z) => Math.exp(6 * z)),
    Math.exp(18),
  );
  // E[1/(a² + Z²)] = √(2π)·exp(a²/2)·Φ(−a)/a
  expectClose(
    average(normalNodes(0.1), (z) => 1 / (0.01 + z * z)),
    (Math.sqrt(2 * Math.PI) * Math.exp(0.005) * normalCdf(-0.1)) / 0.1,
  );
});

describe("minimise", () => {
  const run = (f, quadratic, start, bounds) => {
    let last;
    const objective = {
      *value(point) {
        yield;
        return f(...(last = point));
      },
      *quadratic() {
        yield;
        return quadratic(...last);
      },
    };
    return complete(minimise(objective, [start], bounds));
  };

  test("lands exactly on a bound", () => {
    const { point, converged } = run(
      (x, y) => (x + 1) ** 2 + (y - x - 2) ** 2,
      (x, y) => ({ gradient: [4 * x - 2 * y + 6, 2 * (y - x - 2)], hessian: Float64Array.of(4, -2, -2, 2) }),
      [3, 0],
      [
        [0, 9],
        [0, 9],
      ],
    );
    expect([converged, point[0]]).toEqual([true, 0]);
    expectClose(point[1], 2, 1e-6);
  });

  test("reports a search that cannot settle", () => {
    expect(
      run(
        (x) => (x < 1 ? Infinity : x),
        () => ({ gradient: [1], hessian: Float64Array.of(0) }),
        [3],
        [[0, 9]],
      ).converged,
    ).toBe(false);
  });
});

describe("random streams", () => {
  const COUNT = 40_000;

  test("the first draws of successive runs are standard normal and uncorrelated", () => {
    const draws = tabulate(COUNT, (run) => new RandomStream(1, run).normal());
    const moments = [
      mean(draws),
      mean(draws.map((z) => z * z - 1)) / Math.SQRT2,
      mean(draws.slice(1).map((z, i) => z * draws[i])),
    ];
    expectClose(moments, [0, 0, 0], 0, 4 / Math.sqrt(COUNT));
  });

  test.each([0.5, 3, 5000])("χ² on %d df has the right upper quartile", (df) => {
    const random = new RandomStream(7, 0);
    // R: qchisq(0.75, df)
    const quartile = { 0.5: 0.521252, 3: 4.108345, 5000: 5067.081 }[df];
    expectClose(
      mean(tabulate(COUNT, () => Number(random.chiSquare(df) > quartile))),
      0.25,
      0,
      4 * Math.sqrt(0.1875 / COUNT),
    );
  });
});

test.each([32, 37, 66])("the kernels for large matrices agree with ml-matrix at size %i", (size) => {
  const flat = symmetric(size, (j, k) => 0.7 ** Math.sqrt(j - k) + Number(j === k) * Math.sin(j) ** 2);
  const matrix = toMatrix(flat, size);
  expectClose([...Cholesky.of(flat).inverse()], inverse(matrix).to1DArray(), 0, 1e-10);
  expectClose(
    [...rowProducts(flat, size, flat, size, size, new Float64Array(size ** 2))],
    matrix.mmul(matrix).to1DArray(),
    1e-12,
  );
});

test("a small fraction of a df, as a flat likelihood can give, has the tail of R's pt", () =>
  expectClose(
    [1e-3, 1e-9].map((df) => studentUpperTail(2, df)),
    [0.497585934740858, 0.499999994126036],
    1e-10,
  ));
