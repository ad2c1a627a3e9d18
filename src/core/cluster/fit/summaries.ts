import type { DataRows, Factor } from "../../data-rows";
import { indicesByCode, mean, repeated, sum, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addLowerOuter } from "../../numerics/flat-matrix";
import { Meter, mapEach } from "../../progress";
import type { Steps } from "../../steps";
import { type CohortRows, type LeftOver, reduceCohort } from "./cohort";
import type { History } from "../mean-model";
import { byPeriod, cellsOf, upperShare } from "./period-rows";

export interface TrialRows extends DataRows {
  /** Coded in time order. */
  period: Factor;
  treatment: Float64Array;
  /** In a cohort: who each row is, told apart across clusters. */
  subject?: Factor;
  /** For counts: the time at risk behind each. */
  personTime?: Float64Array;
}

/** One cluster, by cell: the people who share a period and a level of treatment (period-rows.ts). */
export interface ClusterSummary extends History {
  sizes: number[];
  means: ArrayLike<number>;
  /** Cells by covariates. */
  covariateMeans?: Flat;
  /** Rows [covariates, outcome] with the same cross-products as the deviations from the cell means. */
  within?: Float64Array[];
  /** In a cohort, these rows stand for the data, in place of the means and what lies within cells. */
  cohort?: CohortRows;
}

export interface TrialSummary {
  clusters: ClusterSummary[];
  periods: number;
  covariates: { name: string }[];
  /** The within-cell sum of squares that covariates cannot explain. */
  pureError: number;
  /** The dimension of the data. */
  observations: number;
  /** In a cohort: the number of people, and by how often they were seen, what their means leave unexplained. */
  cohort?: { people: number; leftOver: Map<number, LeftOver> };
}

/** The only pass over people. Everything after it costs by clusters and periods. */
export function* summarise(rows: TrialRows): Steps<TrialSummary> {
  const { period, treatment, trials, covariates, subject } = rows;
  const weights = trials ?? rows.weights;
  // Columns are centred as they are read, since copies of fifty would double the memory.
  const columns = [...covariates.map(({ values }) => values), rows.outcome];
  const centres = yield* mapEach(columns, (values) => mean(values), rows.outcome.length / 100);
  const [count, width] = [covariates.length, columns.length];
  const summary: TrialSummary = {
    clusters: [],
    periods: period.labels.length,
    covariates,
    pureError: 0,
    observations: trials ? sum(trials) : rows.outcome.length,
    cohort: subject && { people: subject.labels.length, leftOver: new Map() },
  };
  const [lower, upper, deviation, scale] = tabulate(4, () => zeros(width));
  const products = zeros(width * width);
  const factor = new Cholesky(width);
  const meter = new Meter();

  for (const members of indicesByCode(rows.cluster.codes, rows.cluster.labels.length)) {
    const periods = byPeriod(members, period.codes, treatment, weights);
    const history = cellsOf(periods, treatment, weights);
    const { sizes } = history;
    if (subject && summary.cohort) {
      const data = { subjects: subject.codes, treatment, columns, centres };
      const { cohort, pureError } = yield* reduceCohort(periods, data, summary.cohort.leftOver, meter);
      summary.pureError += pureError;
      summary.clusters.push({ ...history, means: [], cohort });
      continue;
    }
    const [means, covariateMeans] = [repeated(sizes.length, 0), count > 0 ? zeros(sizes.length * count) : undefined];
    products.fill(0);
    scale.fill(0);
    let cell = 0;
    for (const own of periods) {
      lower.fill(0);
      upper.fill(0);
      for (const row of own.rows) {
        const [weight, share] = [weights ? weights[row] : 1, upperShare(own, treatment[row])];
        if (share !== 1)
          for (let c = 0; c < width; c++) lower[c] += weight * (1 - share) * (columns[c][row] - centres[c]);
        if (share !== 0) for (let c = 0; c < width; c++) upper[c] += weight * share * (columns[c][row] - centres[c]);
        if (meter.isDue(10 * width)) yield;
      }
      for (let level = 0; level < own.levels.length; level++, cell++) {
        const average = level === 0 ? lower : upper;
        // A column that is constant in every cell has only rounding error left, which is tiny beside its cell means.
        for (let c = 0; c < width; c++) scale[c] += 1e-12 * sizes[cell] * (average[c] /= sizes[cell]) ** 2;
        means[cell] = average[count];
        covariateMeans?.set(average.subarray(0, count), cell * count);
      }
      for (const row of own.rows) {
        const share = upperShare(own, treatment[row]);
        for (let c = 0; c < width; c++)
          deviation[c] = columns[c][row] - centres[c] - ((1 - share) * lower[c] + share * upper[c]);
        addLowerOuter(products, deviation, weights ? weights[row] : 1);
        if (trials) summary.pureError += trials[row] * rows.outcome[row] * (1 - rows.outcome[row]);
        if (meter.isDue(width * width + 50)) yield;
      }
    }
    for (let c = 0; c < width; c++) scale[c] += products[c * width + c];
    factor.factor(products, 1e-13, scale);
    if (meter.isDue(1000 + width ** 3)) yield;
    summary.pureError += factor.lower[width * width - 1] ** 2;
    summary.clusters.push({
      ...history,
      means,
      covariateMeans,
      within: count > 0 ? factor.columns(count) : undefined,
    });
  }
  return summary;
}
