import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { leftOut } from "../../src/core/analyses/mixed/leverage";
import { dot, tabulate, vectorOf, zeros } from "../../src/core/numerics/arrays";
import { Cholesky } from "../../src/core/numerics/cholesky";
import { Differenced } from "../../src/core/numerics/differences";
import { eigenSteps } from "../../src/core/numerics/eigen";
import { applySpectral, spectrumOf, symmetric, times, toMatrix } from "../../src/core/numerics/flat-matrix";
import { InverseRoot } from "../../src/core/numerics/inverse-root";
import { addLowerProducts, lowerTimesEach } from "../../src/core/numerics/panels";
import { RandomStream } from "../../src/core/numerics/random";
import { toeplitzWhitener } from "../../src/core/numerics/toeplitz";
import { Meter, sortedBy } from "../../src/core/progress";
import { NormalPool } from "../../src/core/simulation/normal-pool";
import { RowSum } from "../../src/core/numerics/row-sum";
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

const plainFactor = (matrix, size) => new CholeskyDecomposition(toMatrix(matrix, size)).lowerTriangularMatrix;

test.each([1, 2, 7, 60])("Durbin's recursion inverts the factor of a Toeplitz matrix of size %i", (size) => {
  const byLag = vectorOf(size, (lag) => 3 * 0.9 ** (lag ** 0.4));
  const whitener = zeros(size * size);
  expect(toeplitzWhitener(byLag, whitener)).toBe(true);
  const factor = plainFactor(
    symmetric(size, (j, k) => byLag[j - k]),
    size,
  );
  expectClose([...whitener], inverse(factor).to1DArray(), 0, 1e-12);
});

test.each([[[0]], [[1, 1]], [[1, 0.9, -0.9]], [[1, NaN]]])("Durbin's recursion refuses %j", (byLag) =>
  expect(toeplitzWhitener(Float64Array.from(byLag), zeros(byLag.length ** 2))).toBe(false),
);

test.each([
  [3, 2],
  [9, 1],
  [9, 5],
  [35, 11],
])("the panels' products of size %i with %i vectors are ml-matrix's", (size, count) => {
  const [matrix, vectors] = [positiveDefinite(size), random.fillNormal(zeros(count * size))];
  const [factor, lower, rows] = [Cholesky.of(matrix), plainFactor(matrix, size), toMatrix(vectors, size)];
  const expectSame = (ours, theirs) => expectClose([...ours], theirs.to1DArray(), 1e-11, 1e-12);
  expectSame(lowerTimesEach(factor.lower, size, vectors, count, zeros(vectors.length)), rows.mmul(lower.transpose()));
  const [whitened, products] = [zeros(vectors.length), zeros(count * count)];
  for (let from = 0; from < count; from += 4) {
    const to = Math.min(count, from + 4);
    addLowerProducts(products, factor.whitenEach(vectors, to, whitened, from), whitened, count, size, 2, from, to);
  }
  const expected = rows.mmul(inverse(toMatrix(matrix, size))).mmul(rows.transpose());
  expectSame(
    products,
    expected.apply((j, k) => expected.set(j, k, k > j ? 0 : 2 * expected.get(j, k))),
  );
});

test("a large factorisation pauses, and gives the same factor", () => {
  const matrix = symmetric(403, (j, k) => 0.9 ** (j - k));
  const factor = new Cholesky(403);
  expect([...factor.factorInSteps(matrix)].length).toBeGreaterThan(1);
  expect([factor.rank, factor.lower.join()]).toEqual([403, Cholesky.of(matrix).lower.join()]);
});

test.each([0, 1, 3, 300])("a pool of %i normal vectors keeps their count, sum and products", (people) => {
  const [size, pool, out] = [5, new NormalPool(5), zeros(5)];
  const [direct, pooled] = [new RandomStream(3, 0), new RandomStream(3, 0)];
  const drawn = tabulate(people, () => [1, ...direct.fillNormal(zeros(size))]);
  const few = [];
  for (let i = 0; i < people; i++) pool.draw(pooled);
  pool.empty(out, (count) => few.push([Math.sqrt(count), ...out]));
  const moments = (rows) => [...symmetric(size + 1, (j, k) => rows.reduce((total, row) => total + row[j] * row[k], 0))];
  expectClose(moments(few), moments(drawn), 1e-11, 1e-11);
  expect(few.length).toBe(Math.min(people, size + 1));
});

test.each([4, 12, 90])("%i rows of rank three reduce to three with the same cross-products", (count) => {
  const [width, random] = [40, new RandomStream(count, 0)];
  const basis = tabulate(3, () => random.fillNormal(new Float64Array(width)));
  const given = tabulate(count, () => {
    const weights = basis.map(() => random.normal());
    const row = basis[0].map((_, c) => weights.reduce((total, weight, k) => total + weight * basis[k][c], 0));
    return row.with(-1, random.normal());
  });
  const sum = new RowSum();
  for (const row of given) sum.add(row, 5);
  const { rows, squares } = complete(sum.reduced(new Float64Array(width), new Meter()));
  const [actual, expected] = [rows, given]
    .map((own) => new Matrix(own.map((row) => [...row])))
    .map((own) => own.transpose().mmul(own));
  actual.set(width - 1, width - 1, actual.get(width - 1, width - 1) + squares);
  expect(rows).toHaveLength(3);
  expectClose(actual.to1DArray(), expected.mul(5).to1DArray(), 1e-9, 1e-9);
});

test("directions that one cluster alone determines are all found, even after a small pivot", () => {
  let misjudged = 0;
  for (let trial = 0; trial < 50; trial++) {
    // I − H projects away from two directions, which the last row hardly reaches.
    const columns = new Matrix(tabulate(8, (j) => tabulate(2, () => (j < 7 ? 1 : 1e-4) * random.normal())));
    const projection = Matrix.eye(8).sub(
      columns.mmul(inverse(columns.transpose().mmul(columns))).mmul(columns.transpose()),
    );
    // Whitening by a covariance leaves rounding errors of this size.
    const unexplained = symmetric(8, (j, k) => projection.get(j, k) + 1e-14 * random.normal());
    const vector = random.fillNormal(zeros(8));
    const { solution, sole, lost } = complete(leftOut(unexplained, vector));
    const kept = projection.mmul(Matrix.columnVector([...vector])).to1DArray();
    expectClose([sole.length, lost, ...solution], [2, dot(vector, vector) - dot(kept, kept), ...kept], 1e-9, 1e-12);
    misjudged += Number(Cholesky.of(unexplained, 1e-8, zeros(8).fill(1)).rank !== 6);
  }
  expect(misjudged).toBeGreaterThan(0);
});
