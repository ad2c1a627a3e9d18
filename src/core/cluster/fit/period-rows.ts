// A cluster's rows by period. Each period has one cell, or two where treatment varies in it, however many values that has.
import type { History } from "../mean-model";

export interface PeriodRows {
  period: number;
  rows: number[];
  /** The treatment of each of its cells. */
  levels: number[];
}

/**
 * A row's treatment is a mixture of two levels: the lowest, and one chosen so that the rows' shares in the two are
 * orthogonal. The shares then act as the indicators of two cells, and span all that the model has for the period.
 */
function levelsOf(rows: number[], treatment: Float64Array, weights: Float64Array | undefined): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    low = Math.min(low, treatment[row]);
    high = Math.max(high, treatment[row]);
  }
  if (low === high) return [low];
  if (rows.every((row) => treatment[row] === low || treatment[row] === high)) return [low, high];
  let [total, squares] = [0, 0];
  for (const row of rows) {
    const weighted = (weights ? weights[row] : 1) * (treatment[row] - low);
    total += weighted;
    squares += weighted * (treatment[row] - low);
  }
  return [low, low + squares / total];
}

/** In time order. */
export function byPeriod(
  members: number[],
  periods: Int32Array,
  treatment: Float64Array,
  weights: Float64Array | undefined,
): PeriodRows[] {
  const buckets: number[][] = [];
  for (const row of members) (buckets[periods[row]] ??= []).push(row);
  const found: PeriodRows[] = [];
  buckets.forEach((rows, period) => found.push({ period, rows, levels: levelsOf(rows, treatment, weights) }));
  return found;
}

/** The share of a row with this treatment in the second cell of its period. The rest is in the first. */
export function upperShare({ levels }: PeriodRows, treatment: number): number {
  return levels.length > 1 ? (treatment - levels[0]) / (levels[1] - levels[0]) : 0;
}

export function cellsOf(
  periods: PeriodRows[],
  treatment: Float64Array,
  weights: Float64Array | undefined,
): History & { sizes: number[] } {
  const cells: History & { sizes: number[] } = { periods: [], treatment: [], sizes: [] };
  for (const own of periods) {
    let [lower, upper] = [0, 0];
    for (const row of own.rows) {
      const [weight, share] = [weights ? weights[row] : 1, upperShare(own, treatment[row])];
      lower += weight * (1 - share) ** 2;
      upper += weight * share ** 2;
    }
    own.levels.forEach((level, j) => {
      cells.periods.push(own.period);
      cells.treatment.push(level);
      cells.sizes.push(j === 0 ? lower : upper);
    });
  }
  return cells;
}
