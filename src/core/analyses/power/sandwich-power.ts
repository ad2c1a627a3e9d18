// The power of a test that uses a corrected robust variance. docs/methods.md derives it, in this notation.
import { InputError } from "../../errors";
import { type Numbers, addScaled, dot, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addOuter, symmetric, times } from "../../numerics/flat-matrix";
import type { Level, Outcome } from "../../outcomes/outcome";
import { powerOf } from "../../power";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import type { Test } from "../../test";
import { Leverage } from "../gee/leverage";
import { type Cell, waldPower } from "./wald-power";

/** Clusters that are alike, on the scale of the link. */
export interface WeighedClusters {
  /** It need not be whole. */
  count: number;
  /** The columns of X. */
  columns: Float64Array[];
  /** Multiply a vector by the inverse of the working covariance, and by the true covariance. */
  weigh(vector: Float64Array): Float64Array;
  spread(vector: Float64Array): Float64Array;
  /** For each row, where the outcome's variance or its slope follows its mean. */
  levels?: Level[];
  /** See `Cell.tracking`. */
  tracking?: number;
}

export interface WeighedModel {
  kinds: WeighedClusters[];
  contrast: number[];
  outcome?: Outcome;
}

/** The usual case, with covariances small enough to write out. */
export function denseClusters(
  count: number,
  columns: Float64Array[],
  truth: Flat,
  working: Flat = truth,
): WeighedClusters {
  const factor = Cholesky.of(working);
  return { count, columns, weigh: (vector) => factor.solve(vector), spread: (vector) => times(truth, vector) };
}

/** One cluster's information J = X′WX, and the covariance S of its score. */
function momentsOf({ columns, weigh, spread }: WeighedClusters): { information: Flat; variability: Flat } {
  const weighted = columns.map(weigh);
  const spreads = weighted.map(spread);
  return {
    information: symmetric(columns.length, (a, b) => dot(weighted[a], columns[b])),
    variability: symmetric(columns.length, (a, b) => dot(weighted[a], spreads[b])),
  };
}

function cellsOf({ kinds }: WeighedModel, direction: Float64Array): Cell[] {
  return kinds.flatMap(({ count, columns, weigh, spread, levels = [], tracking = 1 }) => {
    const rows = levels.map((_, j) => vectorOf(columns.length, (a) => columns[a][j]));
    const weights = weigh(vectorOf(rows.length, (j) => dot(rows[j], direction)));
    const spreads = spread(weights);
    return levels.map((level, j) => ({
      level,
      tracking,
      row: rows[j],
      weight: count * weights[j],
      variance: count * weights[j] * spreads[j],
    }));
  });
}

/**
 * The sandwich is a sum of squares of the clusters' corrected scores, so its mean is the trace of their covariance G,
 * and it is nearly a χ² on (tr G)² / tr G² df. Gives nothing where events are too rare for a formula.
 */
export function* sandwichPower(
  model: WeighedModel,
  effect: number,
  correction: 0.5 | 1,
  df: number,
  test: Test,
): Steps<number | undefined> {
  const { kinds, contrast, outcome } = model;
  const [size, meter] = [contrast.length, new Meter()];
  const [information, variability] = [zeros(size * size), zeros(size * size)];
  const moments: ReturnType<typeof momentsOf>[] = [];
  for (const kind of kinds) {
    const own = momentsOf(kind);
    addScaled(information, own.information, kind.count);
    addScaled(variability, own.variability, kind.count);
    moments.push(own);
    if (meter.isDue(size * size * kind.columns[0].length + 2000)) yield;
  }
  const leverage = new Leverage(information);
  const solve = (vector: Numbers): Float64Array => leverage.factor.solve(vector);
  const direction = solve(contrast);
  const se = Math.sqrt(dot(direction, times(variability, direction)));

  // G is diagonal but for m′w + w′m, so the sum of its squares needs only the products of those vectors.
  const [mm, ww, mw] = tabulate(3, () => zeros(size * size));
  let [trace, squares] = [0, 0];
  for (const [i, own] of moments.entries()) {
    const { count } = kinds[i];
    const a = solve(leverage.inflated(own.information, Float64Array.from(contrast), correction));
    const [m, q] = [solve(times(own.information, a)), times(own.variability, a)];
    const w = times(variability, m).map((value, j) => value / 2 - q[j]);
    const [diagonal, shared] = [dot(a, q), 2 * dot(m, w)];
    trace += count * (diagonal + shared);
    squares += count * diagonal * (diagonal + 2 * shared);
    addOuter(mm, m, count);
    addOuter(ww, w, count);
    for (let j = 0; j < size; j++) for (let k = 0; k < size; k++) mw[j * size + k] += count * m[j] * w[k];
    if (meter.isDue(size ** 3 + 2000)) yield;
  }
  squares += 2 * dot(mm, ww);
  for (let j = 0; j < size; j++) for (let k = 0; k < size; k++) squares += 2 * mw[j * size + k] * mw[k * size + j];
  if (!(trace > 0) || contrast.some((weight, a) => weight !== 0 && leverage.unsupported[a]))
    throw new InputError(
      "One cluster alone would determine the effect, so a robust variance cannot be used. Add clusters.",
      { input: "analysis" },
    );

  const reported = { se: Math.sqrt(trace), df: trace ** 2 / squares };
  if (!outcome || !kinds[0].levels) return powerOf(effect, se, df, test, reported);
  const covary = (vector: Numbers): Float64Array => solve(times(variability, solve(vector)));
  return yield* waldPower({ outcome, cells: cellsOf(model, direction), contrast, covary }, effect, reported, df, test);
}
