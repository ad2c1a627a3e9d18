// Intervals for estimates that have no likelihood, from how they move when clusters are left out.
import { type DataRows, type Factor } from "../../data-rows";
import { NoSolutionError, badInput, isExplained } from "../../errors";
import { clamp, mean, sum, vectorOf } from "../../numerics/arrays";
import type { Bounds } from "../../numerics/minimise";
import { studentCritical } from "../../numerics/student";
import { filterEach, series } from "../../progress";
import { type Steps, attempt } from "../../steps";
import { type Interval, rescaled } from "./interval";

/** A scale on which an estimate is nearer to normal, and the way back to the planning input. */
export interface Scale {
  to(value: number): number;
  from(scaled: number): number;
}

export const LOG_SCALE: Scale = { to: Math.log, from: Math.exp };

export function plainScale([low, high]: Bounds = [-Infinity, Infinity]): Scale {
  return { to: Number, from: (value) => clamp(value, low, high) };
}

/** Fisher's z for the correlation within clusters of this size: the log of the variance between them over that within. */
export function fisherScale(size: number, lowest: number = -1): Scale {
  const others = Math.max(1, size - 1);
  return {
    to: (rho) => Math.log(Math.max(1e-6, 1 + others * rho) / Math.max(1e-6, 1 - rho)),
    from: (z) => Math.max(lowest, 1 - (others + 1) / (Math.exp(z) + others)),
  };
}

/** Beyond this many clusters they are left out in groups, which costs no more and is nearly as precise. */
const MOST_GROUPS = 30;
const FEWEST_CLUSTERS = 4;

function isFactor(value: unknown): value is Factor {
  return typeof value === "object" && value !== null && "codes" in value;
}

/** Every column of the data at these rows alone, with the clusters that are left numbered afresh. */
function rowsAt<Rows extends DataRows>(rows: Rows, kept: number[]): Rows {
  const values = (own: Float64Array): Float64Array => vectorOf(kept.length, (i) => own[kept[i]]);
  const codes = (own: Int32Array): Int32Array => new Int32Array(kept.length).map((_, i) => own[kept[i]]);
  const picked = Object.entries(rows).map(([name, column]: [string, unknown]) => [
    name,
    column instanceof Float64Array
      ? values(column)
      : isFactor(column)
        ? { ...column, codes: codes(column.codes) }
        : column,
  ]);
  const clusters = codes(rows.cluster.codes);
  const renumbered = new Map([...new Set(clusters)].map((code, place) => [code, place]));
  return {
    ...(Object.fromEntries(picked) as Rows),
    cluster: {
      codes: clusters.map((code) => renumbered.get(code) as number),
      labels: [...renumbered.keys()].map((code) => rows.cluster.labels[code]),
    },
    covariates: rows.covariates.map((covariate) => ({ ...covariate, values: values(covariate.values) })),
    sourceRows: codes(rows.sourceRows),
  };
}

/** An interval for each of `scales`, on t with one less than the groups left out. `unit` is the input that holds the clusters. */
export function* jackknifeIntervals<Rows extends DataRows>(
  rows: Rows,
  estimator: (rows: Rows) => Steps<Record<string, number>>,
  scales: Record<string, Scale>,
  { unit, tail }: { unit: string; tail: number },
): Steps<Interval[]> {
  const { codes, labels } = rows.cluster;
  if (labels.length < FEWEST_CLUSTERS)
    throw badInput(unit, `has ${labels.length} values; intervals for this model need at least ${FEWEST_CLUSTERS}.`);
  const groups = Math.min(MOST_GROUPS, labels.length);
  const [inTurn, everyRow] = [series(groups + 1), [...codes.keys()]];
  const whole = yield* inTurn(estimator(rows));
  const partial: Record<string, number>[] = [];
  for (let group = 0; group < groups; group++) {
    const kept = yield* filterEach(everyRow, (row) => codes[row] % groups !== group);
    const own = yield* attempt(() => inTurn(estimator(rowsAt(rows, kept))));
    if (isExplained(own))
      throw new NoSolutionError(
        `There are no intervals, because the fit fails without ${unit} "${labels[group]}". ${own.message}`,
        { input: unit },
      );
    partial.push(own);
  }
  return Object.entries(scales).map(([name, { to, from }]) => {
    const values = partial.map((own) => to(own[name]));
    const [centre, estimate] = [mean(values), to(whole[name])];
    const variance = ((groups - 1) / groups) * sum(values.map((value) => (value - centre) ** 2));
    const reach = studentCritical(tail, groups - 1) * Math.sqrt(variance);
    return rescaled({ name, estimate, lower: estimate - reach, upper: estimate + reach }, from);
  });
}
