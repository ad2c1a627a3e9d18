import { remembered, vectorOf, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Flat, addOuter } from "../numerics/flat-matrix";
import { Meter, eachIndex } from "../progress";
import type { Steps } from "../steps";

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

interface Stratum {
  /** Of [cells, covariates, outcome]. */
  products: Flat;
  dimension: number;
}

/** A pivot this small beside its column is rounding error. */
const TOLERANCE = 1e-11;

/** `cells` holds each cell's rows, and `columns` the covariates and then the outcome, which have `centres` taken away. Adds to `leftOver`. */
export function* reduceCohort(
  cells: number[][],
  subjects: Int32Array,
  columns: Float64Array[],
  centres: number[],
  leftOver: Map<number, LeftOver>,
): Steps<{ cohort: CohortRows; pureError: number }> {
  const people = new Map<number, [cell: number, row: number][]>();
  for (const [cell, rows] of cells.entries())
    yield* eachIndex(rows.length, (i) => remembered(people, subjects[rows[i]], () => []).push([cell, rows[i]]));
  const valueAt = (c: number, row: number): number => columns[c][row] - centres[c];
  const width = cells.length + columns.length;
  const strata = new Map<number, Stratum>();
  const stratumOf = (seen: number): Stratum =>
    remembered(strata, seen, () => ({ products: zeros(width * width), dimension: 0 }));
  const within = stratumOf(0);
  const [average, deviation, scale] = [zeros(width), zeros(columns.length), zeros(width)];
  const meter = new Meter();
  for (const visits of people.values()) {
    average.fill(0);
    for (const [cell, row] of visits) {
      average[cell] = 1 / visits.length;
      for (let c = 0; c < columns.length; c++) average[cells.length + c] += valueAt(c, row) / visits.length;
    }
    const between = stratumOf(visits.length);
    addOuter(between.products, average, visits.length);
    between.dimension++;
    within.dimension += visits.length - 1;
    // The lower triangle of the products of deviations from the person's mean, of which a row has one cell.
    for (const [cell, row] of visits) {
      for (const [other] of visits) within.products[cell * width + other] += Number(other === cell) - 1 / visits.length;
      for (let c = 0; c < columns.length; c++) {
        const at = (cells.length + c) * width;
        deviation[c] = valueAt(c, row) - average[cells.length + c];
        within.products[at + cell] += deviation[c];
        for (let d = 0; d <= c; d++) within.products[at + cells.length + d] += deviation[c] * deviation[d];
        scale[cells.length + c] += valueAt(c, row) ** 2;
      }
    }
    if (meter.isDue(5 * visits.length * width)) yield;
  }

  const rows: { seen: number; values: Float64Array }[] = [];
  let pureError = 0;
  for (const [seen, { products, dimension }] of [...strata].sort(([a], [b]) => a - b)) {
    // A covariate that is constant in each person leaves only rounding error within them.
    const factor = Cholesky.of(
      products,
      TOLERANCE,
      vectorOf(width, (c) => products[c * width + c] + 1e-12 * scale[c]),
    );
    if (width > 30) yield;
    const own = factor.columns(width - 1);
    rows.push(...own.map((values) => ({ seen, values })));
    const squares = factor.lower[width * width - 1] ** 2;
    if (seen === 0) pureError = squares;
    else if (dimension > own.length) {
      const total = remembered(leftOver, seen, () => ({ df: 0, squares: 0 }));
      total.df += dimension - own.length;
      total.squares += squares;
    }
  }
  const part = (from: number, count: number): Flat =>
    vectorOf(rows.length * count, (i) => rows[Math.floor(i / count)].values[from + (i % count)]);
  return {
    cohort: {
      loadings: part(0, cells.length),
      strata: rows.map(({ seen }) => seen),
      covariates: part(cells.length, columns.length - 1),
      outcome: part(width - 1, 1),
    },
    pureError,
  };
}
