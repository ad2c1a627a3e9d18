import { type DataRows, type Factor, centred } from "../data-rows";
import { indicesByCode, mean, repeated, sum, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Flat, addOuter } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { History } from "./mean-model";

export interface TrialRows extends DataRows {
  /** Coded in time order. */
  period: Factor;
  treatment: Float64Array;
}

/** One cluster, by cell: the people who share a period and a treatment. */
export interface ClusterSummary extends History {
  sizes: number[];
  means: ArrayLike<number>;
  /** Cells by covariates. */
  covariateMeans?: Flat;
  /** Rows [covariates, outcome] with the same cross-products as the deviations from the cell means. */
  within?: Float64Array[];
}

export interface TrialSummary {
  clusters: ClusterSummary[];
  periods: number;
  covariates: { name: string }[];
  /** The within-cell sum of squares that covariates cannot explain. */
  pureError: number;
  /** Taken from every outcome. */
  centre: number;
}

/** A cluster's rows, split into cells in time order. */
function cellsOf(members: number[], { period: { codes }, treatment }: TrialRows): number[][] {
  const order = (a: number, b: number): number => codes[a] - codes[b] || treatment[a] - treatment[b];
  const cells: number[][] = [];
  members
    .sort(order)
    .forEach((row, i) =>
      i > 0 && order(members[i - 1], row) === 0 ? cells[cells.length - 1].push(row) : cells.push([row]),
    );
  return cells;
}

/** The only pass over people. Everything after it costs by clusters and periods. */
export function* summarise(rows: TrialRows): Steps<TrialSummary> {
  const { period, treatment, trials, covariates } = rows;
  const columns = [...covariates.map(({ values }) => centred(values)), centred(rows.outcome)];
  const [count, width] = [covariates.length, columns.length];
  const summary: TrialSummary = {
    clusters: [],
    periods: period.labels.length,
    covariates,
    pureError: 0,
    centre: mean(rows.outcome),
  };
  const [average, deviation, scale, products] = [zeros(width), zeros(width), zeros(width), zeros(width * width)];
  const factor = new Cholesky(width);
  let sincePause = 0;

  for (const members of indicesByCode(rows.cluster.codes, rows.cluster.labels.length)) {
    const cells = cellsOf(members, rows);
    const sizes = cells.map((cell) => (trials ? sum(cell.map((row) => trials[row])) : cell.length));
    const [means, covariateMeans] = [repeated(cells.length, 0), count > 0 ? zeros(cells.length * count) : undefined];
    products.fill(0);
    scale.fill(0);
    for (let j = 0; j < cells.length; j++) {
      average.fill(0);
      for (const row of cells[j])
        for (let c = 0; c < width; c++) average[c] += (trials ? trials[row] : 1) * columns[c][row];
      // A column that is constant in every cell has only rounding error left, which is tiny beside its cell means.
      for (let c = 0; c < width; c++) scale[c] += 1e-12 * sizes[j] * (average[c] /= sizes[j]) ** 2;
      means[j] = average[count];
      covariateMeans?.set(average.subarray(0, count), j * count);
      for (const row of cells[j]) {
        for (let c = 0; c < width; c++) deviation[c] = columns[c][row] - average[c];
        addOuter(products, deviation, trials ? trials[row] : 1);
        if (trials) summary.pureError += trials[row] * rows.outcome[row] * (1 - rows.outcome[row]);
        if ((sincePause += width * width + 50) > 5e5) {
          sincePause = 0;
          yield;
        }
      }
    }
    for (let c = 0; c < width; c++) scale[c] += products[c * width + c];
    factor.factor(products, 1e-13, scale);
    summary.pureError += factor.lower[width * width - 1] ** 2;
    summary.clusters.push({
      periods: cells.map((cell) => period.codes[cell[0]]),
      treatment: cells.map((cell) => treatment[cell[0]]),
      sizes,
      means,
      covariateMeans,
      within: count > 0 ? factor.columns(count) : undefined,
    });
  }
  return summary;
}
