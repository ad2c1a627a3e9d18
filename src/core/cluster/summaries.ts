import { type DataRows, type Factor, centred } from "../data-rows";
import { indicesByCode, mean, remembered, tabulate } from "../numerics/arrays";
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
  const deviation = new Float64Array(width);
  let sincePause = 0;

  for (const members of indicesByCode(rows.cluster.codes, rows.cluster.labels.length)) {
    const byPeriod = new Map<number, Map<number, number[]>>();
    for (const row of members)
      remembered(
        remembered(byPeriod, period.codes[row], () => new Map<number, number[]>()),
        treatment[row],
        () => [],
      ).push(row);
    const cells = [...byPeriod.values()]
      .flatMap((byTreatment) => [...byTreatment.values()])
      .sort(([a], [b]) => period.codes[a] - period.codes[b] || treatment[a] - treatment[b]);

    const sizes: number[] = [];
    const cellMeans: Float64Array[] = [];
    const products = new Float64Array(width * width);
    const magnitudes = new Float64Array(width);
    for (const cell of cells) {
      const average = new Float64Array(width);
      let size = 0;
      for (const row of cell) {
        const weight = trials ? trials[row] : 1;
        size += weight;
        for (let c = 0; c < width; c++) average[c] += weight * columns[c][row];
      }
      for (let c = 0; c < width; c++) magnitudes[c] += size * (average[c] /= size) ** 2;
      for (const row of cell) {
        for (let c = 0; c < width; c++) deviation[c] = columns[c][row] - average[c];
        addOuter(products, deviation, trials ? trials[row] : 1);
        if (trials) summary.pureError += trials[row] * rows.outcome[row] * (1 - rows.outcome[row]);
        if ((sincePause += width * width + 20) > 5e5) {
          sincePause = 0;
          yield;
        }
      }
      sizes.push(size);
      cellMeans.push(average);
    }

    const factor = Cholesky.of(
      products,
      1e-13,
      magnitudes.map((magnitude, c) => magnitude * 1e-12 + products[c * width + c]),
    );
    summary.pureError += factor.lower[width * width - 1] ** 2;
    summary.clusters.push({
      periods: cells.map(([row]) => period.codes[row]),
      treatment: cells.map(([row]) => treatment[row]),
      sizes,
      means: cellMeans.map((average) => average[count]),
      covariateMeans:
        count > 0 ? Float64Array.from(cellMeans.flatMap((average) => [...average.subarray(0, count)])) : undefined,
      within: tabulate(count, (k) => k)
        .filter((k) => !factor.isAliased(k))
        .map((k) => deviation.map((_, j) => factor.lower[j * width + k])),
    });
  }
  return summary;
}
