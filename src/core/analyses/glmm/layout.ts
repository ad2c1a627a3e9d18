// What a GLMM is fitted to, but for the outcomes. One layout serves every simulated trial of a design.
import { type Numbers, remembered, repeated, tabulate } from "../../numerics/arrays";
import { eachIndex } from "../../progress";
import type { Steps } from "../../steps";
import { type EventsLikelihood, FAMILIES } from "./families";

/** Normal, and independent of one another: for a cluster, for each of its periods, and for its response to treatment. */
export const EFFECTS = ["cluster", "period", "treatment"] as const;
export type Effect = (typeof EFFECTS)[number];

/** People of one cluster and period who share a row of X. */
export interface GlmmCell {
  /** Whole, or as its non-zero entries. */
  row: Numbers | { columns: Numbers; values: Numbers };
  period: number;
  /** What the cluster's own treatment effect is multiplied by. */
  treatment: number;
}

export interface GlmmModel {
  family: keyof typeof FAMILIES;
  clusters: GlmmCell[][];
  /** A weight for each column of X, which gives the effect that is tested. */
  contrast: number[];
  effects: Effect[];
}

/** The non-zero entries of a column of X. */
export interface Column {
  cells: number[];
  values: number[];
}

/** Cells are numbered through all clusters, in the order given. So are periods: no two clusters share one. */
export interface Layout {
  family: EventsLikelihood;
  contrast: number[];
  /** In the order of EFFECTS. */
  effects: Effect[];
  columns: Column[];
  clusterCount: number;
  clusterOfPeriod: Int32Array;
  periodOfCell: Int32Array;
  treatment: Float64Array;
}

export function* glmmLayout({ family, clusters, contrast, effects }: GlmmModel): Steps<Layout> {
  const columns = tabulate(contrast.length, (): Column => ({ cells: [], values: [] }));
  const clusterOfPeriod: number[] = [];
  const periodOfCell: number[] = [];
  const treatment: number[] = [];

  function addRow(row: GlmmCell["row"], cell: number): void {
    const values = "columns" in row ? row.values : row;
    for (let i = 0; i < values.length; i++) {
      if (values[i] === 0) continue;
      const column = columns["columns" in row ? row.columns[i] : i];
      column.cells.push(cell);
      column.values.push(values[i]);
    }
  }

  const clusterOfCell = clusters.flatMap((own, cluster) => repeated(own.length, cluster));
  const periods = clusters.map(() => new Map<number, number>());
  const cells = clusters.flat();
  yield* eachIndex(cells.length, (cell) => {
    const cluster = clusterOfCell[cell];
    const period = remembered(periods[cluster], cells[cell].period, () => clusterOfPeriod.length);
    clusterOfPeriod[period] = cluster;
    periodOfCell.push(period);
    treatment.push(cells[cell].treatment);
    addRow(cells[cell].row, cell);
  });
  return {
    family: FAMILIES[family],
    contrast,
    effects: EFFECTS.filter((effect) => effects.includes(effect)),
    columns,
    clusterCount: clusters.length,
    clusterOfPeriod: Int32Array.from(clusterOfPeriod),
    periodOfCell: Int32Array.from(periodOfCell),
    treatment: Float64Array.from(treatment),
  };
}

/** out += weight × column */
export function addColumn(out: Float64Array, { cells, values }: Column, weight: number): Float64Array {
  for (let i = 0; i < cells.length; i++) out[cells[i]] += weight * values[i];
  return out;
}

export function columnDot({ cells, values }: Column, vector: Float64Array): number {
  let total = 0;
  for (let i = 0; i < cells.length; i++) total += values[i] * vector[cells[i]];
  return total;
}
