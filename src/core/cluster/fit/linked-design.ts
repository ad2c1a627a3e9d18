// The mean of a cluster trial on a link scale, as the marginal and the conditional model both fit it.
import { centredColumns } from "../../data-rows";
import { badInput } from "../../errors";
import { dot, indicesByCode, repeated, sum, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, addLowerOuter } from "../../numerics/flat-matrix";
import { type Link, inverseLink } from "../../outcomes/links";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { FixedEffects, type History, periodsSinceSwitch } from "../mean-model";
import type { TrialRows } from "./summaries";
import { type TrialModel, checkEstimable } from "./trial-fit";
import { grouped } from "../../words";

/** Entries of X. */
const MOST_ENTRIES = 6e7;

export interface LinkedDesign {
  /** Each cluster's rows, in order of period and then of treatment. */
  clusters: number[][];
  /** X for those rows in turn, with centred covariates and without aliased columns. */
  matrix: Flat;
  columns: number;
  contrast: number[];
  /** For each period with data: X under control at the mean covariates, and its share of the people or person-time. */
  periods: { period: number; row: number[]; share: number }[];
}

/** The people or the person-time that a row stands for. */
export function sizeOf({ trials, personTime }: TrialRows, row: number): number {
  return (trials ?? personTime)?.[row] ?? 1;
}

export function* linkedDesign(rows: TrialRows, model: TrialModel): Steps<LinkedDesign> {
  const { period, treatment, cluster, covariates } = rows;
  const [clusters, histories, meter] = [
    indicesByCode(cluster.codes, cluster.labels.length),
    [] as History[],
    new Meter(),
  ];
  for (const own of clusters) {
    own.sort((a, b) => period.codes[a] - period.codes[b] || treatment[a] - treatment[b]);
    histories.push({ periods: own.map((row) => period.codes[row]), treatment: own.map((row) => treatment[row]) });
    if (meter.isDue(100 * own.length)) yield;
  }
  const effects = new FixedEffects(model.mean, period.labels.length, histories);
  const [width, values] = [effects.count + covariates.length, yield* centredColumns(covariates)];
  if (width * treatment.length > MOST_ENTRIES)
    throw badInput(
      "outcome",
      `has ${grouped(treatment.length)} rows, too many for ${width} coefficients in this analysis. Give totals, with trials or person_time.`,
    );
  const whole = (at: number, share: number, since: number, out: Float64Array): Float64Array => {
    const sparse = effects.row(at, share, since);
    sparse.columns.forEach((column, i) => (out[column] = sparse.values[i]));
    return out;
  };
  const [matrix, products, sizes] = [
    zeros(width * treatment.length),
    zeros(width * width),
    zeros(period.labels.length),
  ];
  let count = 0;
  for (const [i, own] of clusters.entries()) {
    const since = periodsSinceSwitch(histories[i]);
    for (const [j, row] of own.entries()) {
      const x = whole(period.codes[row], treatment[row], since[j], matrix.subarray(count * width, ++count * width));
      values.forEach((column, c) => (x[effects.count + c] = column[row]));
      addLowerOuter(products, x, 1);
      sizes[period.codes[row]] += sizeOf(rows, row);
      if (meter.isDue(200 + width * width)) yield;
    }
  }
  const information = Cholesky.of(products, INFORMATION_TOLERANCE);
  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  checkEstimable(information, contrast, { clusters: histories, covariates }, model);
  const kept = tabulate(width, (column) => column).filter((column) => !information.isAliased(column));
  if (kept.length < width)
    for (let i = 0; i < count; i++)
      kept.forEach((column, c) => (matrix[i * kept.length + c] = matrix[i * width + column]));
  const keptOf = (row: ArrayLike<number>): number[] => kept.map((column) => row[column]);
  return {
    clusters,
    matrix: matrix.subarray(0, count * kept.length),
    columns: kept.length,
    contrast: keptOf(contrast),
    periods: [...sizes.keys()]
      .filter((at) => sizes[at] > 0)
      .map((at) => ({ period: at, row: keptOf(whole(at, 0, 0, zeros(width))), share: sizes[at] / sum(sizes) })),
  };
}

/** The risk or rate under control, averaged over the periods, with `shift` added to each on the link scale. */
export function controlMean(
  { periods }: LinkedDesign,
  coefficients: ArrayLike<number>,
  link: Link,
  shift: number = 0,
): number {
  return sum(periods.map(({ row, share }) => share * inverseLink(link, dot(row, coefficients) + shift)));
}
