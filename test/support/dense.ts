// Plain calculations with a row for every person, straight from the definitions. They share no code with src/core.
import { EigenvalueDecomposition, Matrix, inverse } from "ml-matrix";

export const square = (size, entry) =>
  new Matrix(Array.from({ length: size }, (_, j) => Array.from({ length: size }, (_, k) => entry(j, k))));
export const total = (matrices) => matrices.reduce((sum, matrix) => Matrix.add(sum, matrix));

export function power(matrix, exponent) {
  const parts = new EigenvalueDecomposition(Matrix.add(matrix, matrix.transpose()).div(2), { assumeSymmetric: true });
  const vectors = parts.eigenvectorMatrix;
  return vectors.mmul(Matrix.diag(parts.realEigenvalues.map((value) => value ** exponent))).mmul(vectors.transpose());
}

/** The variance of the last coefficient, for units { X, V, weight }. */
export function glsVariance(units) {
  const covariance = inverse(
    total(units.map(({ X, V, weight = 1 }) => X.transpose().mmul(inverse(V)).mmul(X).mul(weight))),
  );
  return covariance.get(covariance.rows - 1, covariance.rows - 1);
}

/** The last coefficient and its model-based, CR0, CR2 and CR3 standard errors, for clusters { X, V, y }. */
export function denseSandwiches(clusters) {
  const bread = inverse(total(clusters.map(({ X, V }) => X.transpose().mmul(inverse(V)).mmul(X))));
  const beta = bread.mmul(total(clusters.map(({ X, V, y }) => X.transpose().mmul(inverse(V)).mmul(y))));
  const last = bread.rows - 1;
  const se = (adjustment) =>
    Math.hypot(
      ...clusters.map(({ X, V, y }) => {
        const left = Matrix.sub(V, X.mmul(bread).mmul(X.transpose()));
        return bread
          .mmul(X.transpose())
          .mmul(inverse(V))
          .mmul(adjustment(V, left))
          .mmul(Matrix.sub(y, X.mmul(beta)))
          .get(last, 0);
      }),
    );
  const cr2 = (V, left) =>
    power(V, 0.5)
      .mmul(power(power(V, 0.5).mmul(left).mmul(power(V, 0.5)), -0.5))
      .mmul(power(V, 0.5));
  return {
    estimate: beta.get(last, 0),
    model: Math.sqrt(bread.get(last, last)),
    CR0: se((V) => Matrix.eye(V.rows)),
    CR2: se(cr2),
    CR3: se((V, left) => V.mmul(inverse(left))),
  };
}
