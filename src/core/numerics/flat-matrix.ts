import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { type Numbers, tabulate, zeros } from "./arrays";

/** A matrix stored row after row. Inner loops use this form; its size travels beside it. */
export type Flat = Float64Array;

export function symmetric(size: number, entry: (row: number, column: number) => number): Flat {
  const matrix = zeros(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) matrix[j * size + k] = matrix[k * size + j] = entry(j, k);
  }
  return matrix;
}

export function toRows(matrix: Flat, columns: number): number[][] {
  return tabulate(matrix.length / columns, (j) => Array.from(matrix.subarray(j * columns, (j + 1) * columns)));
}

export function toMatrix(matrix: Flat, columns: number): Matrix {
  return Matrix.from1DArray(matrix.length / columns, columns, matrix);
}

/** matrix × vector */
export function times(matrix: Flat, vector: Numbers): Float64Array {
  const columns = vector.length;
  const product = zeros(matrix.length / columns);
  for (let j = 0; j < product.length; j++) {
    let total = 0;
    for (let k = 0; k < columns; k++) total += matrix[j * columns + k] * vector[k];
    product[j] = total;
  }
  return product;
}

/** matrix′ × vector */
export function transposeTimes(matrix: Flat, vector: Numbers): Float64Array {
  const product = zeros(matrix.length / vector.length);
  const columns = product.length;
  for (let j = 0; j < vector.length; j++) {
    for (let k = 0; k < columns; k++) product[k] += matrix[j * columns + k] * vector[j];
  }
  return product;
}

/** matrix += weight × vector × vector′ */
export function addOuter(matrix: Flat, vector: Numbers, weight: number): void {
  const size = vector.length;
  for (let j = 0; j < size; j++) {
    const scaled = weight * vector[j];
    if (scaled !== 0) for (let k = 0; k < size; k++) matrix[j * size + k] += scaled * vector[k];
  }
}

/** The same, in the lower triangle alone. */
export function addLowerOuter(matrix: Flat, vector: Float64Array, weight: number): void {
  for (let j = 0, row = 0; j < vector.length; j++, row += vector.length) {
    const scaled = weight * vector[j];
    if (scaled !== 0) for (let k = 0; k <= j; k++) matrix[row + k] += scaled * vector[k];
  }
}

export interface Spectrum {
  /** Ascending. */
  values: number[];
  /** One eigenvector a column. */
  vectors: Matrix;
}

/** ml-matrix treats a matrix as general unless it is symmetric to the last bit, so symmetrise first. */
export function spectrumOf(matrix: Flat, size: number): Spectrum {
  const balanced = new Matrix(size, size);
  for (let j = 0; j < size; j++)
    for (let k = 0; k < size; k++) balanced.set(j, k, (matrix[j * size + k] + matrix[k * size + j]) * 0.5);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(balanced, { assumeSymmetric: true });
  return { values: realEigenvalues, vectors: eigenvectorMatrix };
}

/** f(A) × vector, where f acts on the eigenvalues of A. */
export function applySpectral(
  { values, vectors }: Spectrum,
  transform: (value: number, index: number) => number,
  vector: Numbers,
): Float64Array {
  const size = values.length;
  const result = zeros(size);
  for (let k = 0; k < size; k++) {
    let coordinate = 0;
    for (let j = 0; j < size; j++) coordinate += vectors.get(j, k) * vector[j];
    coordinate *= transform(values[k], k);
    for (let j = 0; j < size; j++) result[j] += coordinate * vectors.get(j, k);
  }
  return result;
}

/** ΔΣΔ′: the covariance of the changes between visits. */
export function differenced(covariance: Flat, size: number, out: Flat = zeros((size - 1) ** 2)): Flat {
  for (let j = 1; j < size; j++) {
    for (let k = 1; k < size; k++) {
      const at = j * size + k;
      out[(j - 1) * (size - 1) + k - 1] =
        covariance[at] - covariance[at - 1] - covariance[at - size] + covariance[at - size - 1];
    }
  }
  return out;
}

/** Δ′MΔ: the weights on `size` visits that a matrix M puts on the changes between them. */
export function undifferenced(changes: Flat, size: number): Flat {
  const weights = zeros(size * size);
  for (let j = 1; j < size; j++) {
    for (let k = 1; k < size; k++) {
      const value = changes[(j - 1) * (size - 1) + k - 1];
      const at = j * size + k;
      weights[at] += value;
      weights[at - 1] -= value;
      weights[at - size] -= value;
      weights[at - size - 1] += value;
    }
  }
  return weights;
}

/** Copies the lower triangle to the upper. */
export function mirror(matrix: Flat, size: number): Flat {
  for (let j = 0; j < size; j++) for (let k = 0; k < j; k++) matrix[k * size + j] = matrix[j * size + k];
  return matrix;
}

/** The first `count` rows and columns of a square matrix. */
export function leading(matrix: Flat, count: number): Flat {
  const size = Math.sqrt(matrix.length);
  return count === size ? matrix : symmetric(count, (j, k) => matrix[j * size + k]);
}

/** Rows, or columns, as one flat matrix. */
export function endToEnd(vectors: Numbers[]): Flat {
  const matrix = zeros(vectors.length * (vectors[0]?.length ?? 0));
  vectors.forEach((vector, j) => matrix.set(vector, j * vector.length));
  return matrix;
}
