import { expect, test } from "vitest";
import { dot, tabulate, vectorOf, zeros } from "../../src/core/numerics/arrays";
import { Cholesky } from "../../src/core/numerics/cholesky";
import { Differenced } from "../../src/core/numerics/differences";
import { eigenSteps } from "../../src/core/numerics/eigen";
import { applySpectral, spectrumOf, symmetric, times, toMatrix } from "../../src/core/numerics/flat-matrix";
import { InverseRoot } from "../../src/core/numerics/inverse-root";
import { RandomStream } from "../../src/core/numerics/random";
import { sortedBy } from "../../src/core/progress";
import { complete } from "../../src/core/steps";
import { expectClose } from "../support/calls";

const random = new RandomStream(1, 0);
function positiveDefinite(size) {
  const rows = tabulate(size, () => random.fillNormal(zeros(size + 2)));
  return symmetric(size, (j, k) => dot(rows[j], rows[k]) + Number(j === k));
}

test.each([1, 2, 5, 9, 40])("the inverse root of a product of size %i is that of ml-matrix's eigenvectors", (size) => {
  const [matrix, metric, vector] = [positiveDefinite(size), positiveDefinite(size), random.fillNormal(zeros(size))];
  // With the metric as LL′, (matrix × metric)^(−1/2) is L′⁻¹(L′ × matrix × L)^(−1/2)L′.
  const factor = Cholesky.of(metric);
  const upper = toMatrix(factor.lower, size).transpose();
  const inner = spectrumOf(upper.mmul(toMatrix(matrix, size)).mmul(upper.transpose()).to1DArray(), size);
  const expected = factor.backSubstitute(
    applySpectral(inner, (value) => value ** -0.5, times(upper.to1DArray(), vector)),
  );
  expectClose([...new InverseRoot(size).apply(matrix, metric, vector, zeros(size))], [...expected], 1e-9, 1e-11);
});

test("the inverse root of a multiple of the identity takes one step, and that of no vector none", () => {
  const [double, root] = [symmetric(4, (j, k) => 2 * Number(j === k)), new InverseRoot(4)];
  expectClose([...root.apply(double, double, Float64Array.of(2, 4, 0, -6), zeros(4))], [1, 2, 0, -3], 1e-14);
  expect([...root.apply(double, double, zeros(4), zeros(4))]).toEqual([0, 0, 0, 0]);
});

test.each([
  ["no pattern", 30, () => random.normal()],
  ["repeated eigenvalues", 12, (j, k) => (j === k ? 1 : -0.3)],
  ["a diagonal", 3, (j, k) => (j === k ? j : 0)],
  ["one entry", 1, () => 2],
])("eigenvectors in steps rebuild a matrix with %s", (_, size, entry) => {
  const matrix = symmetric(size, entry);
  const { values, vectors } = complete(eigenSteps(matrix, size));
  const rebuilt = symmetric(size, (j, k) =>
    dot(
      values,
      vectorOf(size, (i) => vectors[i][j] * vectors[i][k]),
    ),
  );
  expectClose([...rebuilt], [...matrix], 0, 1e-11);
  expectClose([...values.toSorted()], spectrumOf(matrix, size).values, 0, 1e-11);
});

test.each([[[0.5, 0.3]], [[0, 0.3]], [[0.5, 2]], [[1e-5, 1.9999]]])(
  "differences give the derivatives at %j",
  (point) => {
    const bounds = tabulate(2, () => [0, 2]);
    const inside = (x) => (x >= 0 && x <= 2 ? x : NaN);
    const objective = new Differenced(([x, y]) => Math.exp(inside(y) - inside(x)) + x * x * y, bounds);
    complete(objective.value(point));
    const { gradient, hessian } = complete(objective.quadratic(true));
    const [x, y] = point;
    const growth = Math.exp(y - x);
    expectClose(gradient, [2 * x * y - growth, x * x + growth], 1e-6);
    expectClose([...hessian], [growth + 2 * y, 2 * x - growth, 2 * x - growth, growth], 2e-3);
  },
);

test("normals drawn together are those drawn one by one", () => {
  const [together, singly] = [new RandomStream(5, 2), new RandomStream(5, 2)];
  const drawn = [3, 0, 4, 1, 2].flatMap((count) => [...together.fillNormal(zeros(count))]);
  expect(drawn).toEqual(tabulate(10, () => singly.normal()));
});

test("sorting with pauses is sorting, and keeps ties in order", () => {
  const items = tabulate(20_000, (i) => ({ i, key: Math.floor(100 * random.uniform()) }));
  const order = (sorted) => sorted.map(({ i }) => i).join();
  const compare = (a, b) => a.key - b.key;
  expect(order(complete(sortedBy(items, compare)))).toBe(order(items.toSorted(compare)));
});
