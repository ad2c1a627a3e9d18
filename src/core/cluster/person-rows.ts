// A cluster's people, reduced to the few rows that a mixed model needs of them.
import { repeated, tabulate, vectorOf, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Flat, symmetric } from "../numerics/flat-matrix";
import { rowProducts } from "../numerics/panels";
import { clusterCovariance, personCorrelation, personVariance } from "./components";
import type { ClusterGroup, Components } from "./trial";

/** In a cohort, the rows follow cohort.ts: their errors are independent, with variances that depend only on `strata`. */
export interface PersonRows {
  /** Rows by cells. */
  loadings: Flat;
  /** For each row, how often its people are seen; 0 where a person's own effect cancels, or there is none. */
  strata: number[];
  /** The contrasts between people that carry no mean, counted by stratum. */
  leftOver: [seen: number, df: number][];
}

/** A person's variance, as the effect of their own that the model estimates and the residual. */
export function personParts(components: Components): { person: number; residual: number } {
  const lasting = components.iacDecay === 1 ? components.iac : 0;
  return { person: lasting * personVariance(components), residual: (1 - lasting) * personVariance(components) };
}

/** Helmert's basis: the mean of a person's outcomes, then each against the mean of those before it. */
function helmert(count: number): Flat {
  return vectorOf(count * count, (i) => {
    const [row, column] = [Math.floor(i / count), i % count];
    if (row === 0) return 1 / Math.sqrt(count);
    return (column < row ? 1 : column === row ? -row : 0) / Math.sqrt(row * (row + 1));
  });
}

/** Whether some of a cohort's people are seen only once, so that the cell means no longer hold all that they tell. */
export function hasVisitors({ iac, churn }: Components, { sizes }: ClusterGroup): boolean {
  return iac > 0 && sizes.length > 1 && (churn > 0 || sizes.some((size) => size !== sizes[0]));
}

/**
 * An open cohort is taken to be a core who are seen in every period, and visitors who are seen once. A correlation
 * that fades (iac_decay) is taken as known, since all of the people inform it.
 */
export function personRows(components: Components, { periods, sizes }: ClusterGroup): PersonRows {
  const cells = sizes.length;
  const isEstimated = personParts(components).person > 0;
  const core = components.iac > 0 ? (1 - components.churn) * Math.min(...sizes) : 0;
  const [loadings, strata, leftOver]: [number[], number[], PersonRows["leftOver"]] = [[], [], []];
  if (core > 0) {
    const correlation = symmetric(cells, (j, k) =>
      personCorrelation({ ...components, churn: 0 }, periods[j] - periods[k]),
    );
    const basis = isEstimated ? helmert(cells) : Cholesky.of(correlation).inverseFactor(zeros(cells * cells));
    for (const weight of basis) loadings.push(weight * Math.sqrt(core));
    strata.push(isEstimated ? cells : 0, ...repeated(cells - 1, 0));
    leftOver.push([strata[0], core - 1], [0, (core - 1) * (cells - 1)]);
  }
  sizes.forEach((size, j) => {
    if (size - core < 1e-9) return;
    loadings.push(...tabulate(cells, (k) => (j === k ? Math.sqrt(size - core) : 0)));
    strata.push(Number(isEstimated));
    leftOver.push([Number(isEstimated), size - core - 1]);
  });
  return { loadings: Float64Array.from(loadings), strata, leftOver: leftOver.filter(([, df]) => df > 0) };
}

/** The covariance of the rows that comes from a covariance between cells. */
export function overRows({ loadings, strata }: PersonRows, amongCells: Flat): Flat {
  const [rows, cells] = [strata.length, loadings.length / strata.length];
  const half = rowProducts(loadings, rows, amongCells, cells, cells, zeros(loadings.length));
  return rowProducts(half, rows, loadings, rows, cells, zeros(rows * rows));
}

/** The rows' whole covariance, for a measurement. */
export function rowCovariance(components: Components, { periods, treatment }: ClusterGroup, rows: PersonRows): Flat {
  const shared = symmetric(periods.length, (j, k) =>
    clusterCovariance(components, periods[j] - periods[k], treatment[j], treatment[k]),
  );
  const [covariance, { person, residual }] = [overRows(rows, shared), personParts(components)];
  rows.strata.forEach((seen, j) => (covariance[j * rows.strata.length + j] += residual + seen * person));
  return covariance;
}
