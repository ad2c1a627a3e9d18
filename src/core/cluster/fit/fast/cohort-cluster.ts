// A faster form of mixed/likelihood.ts for one cluster of a cohort. Its covariance W = D + ZGZ′ is never formed: D,
// which holds the people's own variance, is diagonal, and G is only as large as the cells. See docs/methods.md.
import { type ClusterRatios, sharedCovariance } from "../../../analyses/mixed/structures/cluster";
import { addScaled, dot, tabulate, vectorOf, zeros } from "../../../numerics/arrays";
import { Cholesky } from "../../../numerics/cholesky";
import { type Flat, symmetric, times, transposeTimes } from "../../../numerics/flat-matrix";
import { addLowerProducts, rowProducts } from "../../../numerics/panels";
import { type Meter, eachRange } from "../../../progress";
import type { Steps } from "../../../steps";
import type { CohortRows } from "../cohort";
import { type FixedEffects, type History, type SparseRow, addCongruence } from "../../mean-model";

/** The least squares of the covariates and the outcome on the cells, weighted by D⁻¹. */
interface Regression {
  person: number;
  /** C, the covariance of the cell means. */
  sampling: Flat;
  /** The cell means of each column, end to end. */
  means: Flat;
  /** The cross-products of the residuals from those means. */
  residualProducts: Flat;
  /** log |D| − log |C| */
  logDeterminant: number;
}

/** The costs of `regress`, of `weigh`, and of one step of Lanczos's method for CR2. */
export type CohortWork = Record<"regression" | "weighing" | "step", number>;

export function cohortWork(rows: number, cells: number, covariates: number): CohortWork {
  const width = cells + covariates + 1;
  return {
    regression: 5000 + (width * (width + 8) * (rows + width)) / 3,
    weighing: 5000 + (cells * cells * (cells + 100)) / 3 + cells * width * (covariates + 1),
    step: 5000 + rows * (10 * width + rows),
  };
}

export class CohortCluster {
  readonly outcome: Float64Array;
  readonly work: CohortWork;
  private readonly cellRows: SparseRow[];
  private readonly cells: number;
  /** The number of covariates, and one more for the outcome. */
  private readonly dataColumns: number;
  private regression?: Regression;

  constructor(
    private readonly history: History,
    private readonly rows: CohortRows,
    private readonly effects: FixedEffects,
  ) {
    this.outcome = rows.outcome.slice();
    this.cellRows = effects.rows(history);
    this.cells = history.periods.length;
    this.dataColumns = rows.covariates.length / rows.outcome.length + 1;
    this.work = cohortWork(rows.outcome.length, this.cells, this.dataColumns - 1);
  }

  /** X × coefficients */
  fitted(coefficients: Float64Array): Float64Array {
    const byCell = this.cellRows.map(({ columns, values }) =>
      values.reduce((total, value, i) => total + value * coefficients[columns[i]], 0),
    );
    const fitted = times(this.rows.loadings, byCell);
    if (this.dataColumns === 1) return fitted;
    return addScaled(fitted, times(this.rows.covariates, coefficients.subarray(this.effects.count)), 1);
  }

  /** X′ × vector */
  scores(vector: Float64Array): Float64Array {
    const scores = zeros(this.effects.count + this.dataColumns - 1);
    transposeTimes(this.rows.loadings, vector).forEach((total, j) => {
      const { columns, values } = this.cellRows[j];
      columns.forEach((column, i) => (scores[column] += values[i] * total));
    });
    scores.set(transposeTimes(this.rows.covariates, vector), this.effects.count);
    return scores;
  }

  /** Subtracts X × coefficients from the outcome. */
  subtract(coefficients: Float64Array): void {
    addScaled(this.outcome, this.fitted(coefficients), -1);
    this.regression = undefined;
  }

  /** It depends only on the variance between people, so it is kept until a search changes that. */
  private *regress(person: number, meter: Meter): Steps<Regression> {
    if (this.regression?.person === person) return this.regression;
    const [{ cells, dataColumns, outcome }, { loadings, covariates, strata }] = [this, this.rows];
    const [count, width] = [strata.length, cells + dataColumns];
    const columns = zeros(width * count);
    let logDeterminant = 0;
    for (let j = 0; j < count; j++) {
      const scale = 1 / Math.sqrt(1 + person * strata[j]);
      logDeterminant += Math.log1p(person * strata[j]);
      for (let a = 0; a < cells; a++) columns[a * count + j] = scale * loadings[j * cells + a];
      for (let c = 0; c < dataColumns - 1; c++)
        columns[(cells + c) * count + j] = scale * covariates[j * (dataColumns - 1) + c];
      columns[(width - 1) * count + j] = scale * outcome[j];
    }
    const products = zeros(width * width);
    yield* eachRange(width, this.work.regression, (from, to) =>
      addLowerProducts(products, columns, columns, width, count, 1, from, to),
    );
    const factor = yield* Cholesky.inSteps(products, 1e-14);
    const factorRow = (c: number, from: number, to: number): Float64Array =>
      factor.lower.slice((cells + c) * width + from, (cells + c) * width + to);
    const means = zeros(dataColumns * cells);
    for (let c = 0; c < dataColumns; c++) means.set(factor.backSubstitute(factorRow(c, 0, cells)), c * cells);
    const residualRows = tabulate(dataColumns, (c) => factorRow(c, cells, width));
    this.regression = {
      person,
      sampling: factor.leading(cells).inverse(),
      means,
      residualProducts: symmetric(dataColumns, (c, d) => dot(residualRows[c], residualRows[d])),
      logDeterminant: logDeterminant + factor.logDeterminant(cells),
    };
    if (meter.isDue(this.work.regression)) yield meter.share;
    return this.regression;
  }

  /** The factor of C + G, which is the covariance of the cell means. */
  private factorOf(ratios: ClusterRatios, { sampling }: Regression): Cholesky {
    const { cells } = this;
    const shared = sharedCovariance(ratios, this.history.periods, this.history.treatment);
    return Cholesky.of(symmetric(cells, (j, k) => sampling[j * cells + k] + shared(j, k)));
  }

  /** Adds the lower triangle of [X y]′W⁻¹[X y], and returns log |W|. */
  *weigh(ratios: ClusterRatios, products: Flat, meter: Meter): Steps<number> {
    const regression = yield* this.regress(ratios.person, meter);
    const [{ cells, dataColumns, cellRows }, { means, residualProducts }] = [this, regression];
    const [first, width] = [this.effects.count, this.effects.count + dataColumns];
    const factor = this.factorOf(ratios, regression);
    if (!factor.fullRank) return Infinity;
    const precision = factor.inverse();
    addCongruence(products, width, cellRows, precision, 1);
    const weighted = rowProducts(means, dataColumns, precision, cells, cells, zeros(means.length));
    const betweenCells = rowProducts(weighted, dataColumns, means, dataColumns, cells, zeros(residualProducts.length));
    for (let c = 0; c < dataColumns; c++) {
      const at = (first + c) * width;
      for (let d = 0; d <= c; d++)
        products[at + first + d] += betweenCells[c * dataColumns + d] + residualProducts[c * dataColumns + d];
      cellRows.forEach(({ columns, values }, j) =>
        columns.forEach((column, i) => (products[at + column] += values[i] * weighted[c * cells + j])),
      );
    }
    if (meter.isDue(this.work.weighing)) yield meter.share;
    return regression.logDeterminant + factor.logDeterminant();
  }

  /** Functions that multiply a vector by W and by W⁻¹. */
  *covariance(
    ratios: ClusterRatios,
    meter: Meter,
  ): Steps<Record<"multiply" | "solve", (vector: Float64Array) => Float64Array>> {
    const regression = yield* this.regress(ratios.person, meter);
    const [{ loadings, strata }, { sampling }] = [this.rows, regression];
    const diagonal = vectorOf(strata.length, (j) => 1 + ratios.person * strata[j]);
    const shared = symmetric(this.cells, sharedCovariance(ratios, this.history.periods, this.history.treatment));
    const factor = this.factorOf(ratios, regression);
    return {
      multiply: (vector) =>
        times(loadings, times(shared, transposeTimes(loadings, vector))).map(
          (value, j) => value + diagonal[j] * vector[j],
        ),
      solve(vector) {
        const means = times(
          sampling,
          transposeTimes(
            loadings,
            vector.map((value, j) => value / diagonal[j]),
          ),
        );
        const predicted = times(loadings, times(shared, factor.solve(means)));
        return vector.map((value, j) => (value - predicted[j]) / diagonal[j]);
      },
    };
  }
}
