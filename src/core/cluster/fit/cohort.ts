import { remembered, sum, zeros } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { RowSum, reducedProducts } from "../../numerics/row-sum";
import { type Meter, eachIndex } from "../../progress";
import type { Steps } from "../../steps";
import { type PeriodRows, upperShare } from "./period-rows";

/**
 * One cluster of a cohort, in an orthonormal basis. A person's own effect cancels in contrasts within people, and has
 * one variance in the means of all who were seen equally often. So each of those strata reduces to a few rows.
 */
export interface CohortRows {
  /** Rows by cells. */
  loadings: Flat;
  /** For each row, how often its people were seen; 0 for contrasts within people. */
  strata: number[];
  /** Rows by covariates. */
  covariates: Flat;
  outcome: Float64Array;
}

/** The part of a stratum's sum of squares that neither cells nor covariates reach. */
export interface LeftOver {
  df: number;
  squares: number;
}

export interface CohortData {
  subjects: Int32Array;
  treatment: Float64Array;
  /** The covariates and then the outcome, and what is taken away from each. */
  columns: Float64Array[];
  centres: number[];
}

interface Visit {
  row: number;
  /** The first cell of its period, and its share in the next. */
  cell: number;
  share: number;
}

function* visitsByPerson(periods: PeriodRows[], { subjects, treatment }: CohortData): Steps<Iterable<Visit[]>> {
  const people = new Map<number, Visit[]>();
  let cell = 0;
  for (const own of periods) {
    yield* eachIndex(own.rows.length, (i) => {
      const row = own.rows[i];
      remembered(people, subjects[row], () => []).push({ row, cell, share: upperShare(own, treatment[row]) });
    });
    cell += own.levels.length;
  }
  return people.values();
}

/** Adds to `leftOver`. */
export function* reduceCohort(
  periods: PeriodRows[],
  data: CohortData,
  leftOver: Map<number, LeftOver>,
  meter: Meter,
): Steps<{ cohort: CohortRows; pureError: number }> {
  const { columns, centres } = data;
  const valueAt = (c: number, row: number): number => columns[c][row] - centres[c];
  const cells = sum(periods.map(({ levels }) => levels.length));
  const width = cells + columns.length;
  // Each has the columns [cells, covariates, outcome].
  const [within, between] = [zeros(width * width), new Map<number, RowSum>()];
  const [average, deviation, floor] = [zeros(width), zeros(columns.length), zeros(width)];
  /** The lower triangle of the products of deviations from a person's mean, for a row's share in one cell. */
  const addWithin = (cell: number, share: number): void => {
    if (share === 0) return;
    for (let other = 0, at = cell * width; other <= cell; other++) within[at + other] -= share * average[other];
    within[cell * width + cell] += share * share;
    for (let c = 0; c < columns.length; c++) within[(cells + c) * width + cell] += share * deviation[c];
  };
  for (const visits of yield* visitsByPerson(periods, data)) {
    average.fill(0);
    for (const { row, cell, share } of visits) {
      average[cell] = (1 - share) / visits.length;
      if (share !== 0) average[cell + 1] = share / visits.length;
      for (let c = 0; c < columns.length; c++) average[cells + c] += valueAt(c, row) / visits.length;
    }
    remembered(between, visits.length, () => new RowSum()).add(average, visits.length);
    for (const { row, cell, share } of visits) {
      for (let c = 0; c < columns.length; c++) {
        const at = (cells + c) * width + cells;
        deviation[c] = valueAt(c, row) - average[cells + c];
        for (let d = 0; d <= c; d++) within[at + d] += deviation[c] * deviation[d];
        // A covariate that is constant in each person leaves only rounding error within them.
        floor[cells + c] += 1e-12 * valueAt(c, row) ** 2;
      }
      addWithin(cell, 1 - share);
      addWithin(cell + 1, share);
      if (share !== 0) within[(cell + 1) * width + cell] += share * (1 - share);
    }
    if (meter.isDue(500 + visits.length * (5 * width + columns.length ** 2))) yield;
  }

  const { rows: contrasts, squares: pureError } = yield* reducedProducts(within, floor, meter);
  const rows = contrasts.map((values) => ({ seen: 0, values }));
  for (const [seen, people] of [...between].sort(([a], [b]) => a - b)) {
    const { rows: own, squares } = yield* people.reduced(floor, meter);
    rows.push(...own.map((values) => ({ seen, values })));
    if (people.count <= own.length) continue;
    const total = remembered(leftOver, seen, () => ({ df: 0, squares: 0 }));
    total.df += people.count - own.length;
    total.squares += squares;
  }
  const part = (from: number, count: number): Flat => {
    const matrix = zeros(rows.length * count);
    rows.forEach(({ values }, j) => {
      for (let k = 0; k < count; k++) matrix[j * count + k] = values[from + k];
    });
    return matrix;
  };
  return {
    cohort: {
      loadings: part(0, cells),
      strata: rows.map(({ seen }) => seen),
      covariates: part(cells, columns.length - 1),
      outcome: part(width - 1, 1),
    },
    pureError,
  };
}
