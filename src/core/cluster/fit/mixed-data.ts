// A trial's summaries as the general fitter's data.
import { type IndependentRows, MixedData } from "../../analyses/mixed/data";
import { vectorOf, zeros } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import type { CohortRows } from "./cohort";
import type { FixedEffects } from "../mean-model";
import type { ClusterSummary, TrialSummary } from "./summaries";

function cellDesign(cluster: ClusterSummary, effects: FixedEffects, columns: number): Flat {
  const covariates = columns - effects.count;
  const design = zeros(cluster.sizes.length * columns);
  effects.rows(cluster).forEach((row, j) => {
    const root = Math.sqrt(cluster.sizes[j]);
    row.columns.forEach((column, i) => (design[j * columns + column] = root * row.values[i]));
    for (let c = 0; c < covariates; c++)
      design[j * columns + effects.count + c] = root * (cluster.covariateMeans as Flat)[j * covariates + c];
  });
  return design;
}

function withinRows({ within }: ClusterSummary, columns: number): IndependentRows | undefined {
  if (!within?.length) return undefined;
  const covariates = within[0].length - 1;
  const design = zeros(within.length * columns);
  within.forEach((row, j) => design.set(row.subarray(0, covariates), (j + 1) * columns - covariates));
  return { design, outcome: Float64Array.from(within, (row) => row[covariates]) };
}

/** Each row of a cohort is a sum of cells, and has covariates of its own. */
function cohortDesign(
  cluster: ClusterSummary,
  { loadings, covariates, strata }: CohortRows,
  effects: FixedEffects,
  columns: number,
): Flat {
  const cells = effects.rows(cluster);
  const count = columns - effects.count;
  const design = zeros(strata.length * columns);
  for (let row = 0; row < strata.length; row++) {
    cells.forEach((cell, j) =>
      cell.columns.forEach(
        (column, i) => (design[row * columns + column] += loadings[row * cells.length + j] * cell.values[i]),
      ),
    );
    design.set(covariates.subarray(row * count, (row + 1) * count), row * columns + effects.count);
  }
  return design;
}

export function* arrange(summary: TrialSummary, effects: FixedEffects): Steps<MixedData> {
  const data = new MixedData(effects.count + summary.covariates.length);
  [data.pureError, data.observations] = [summary.pureError, summary.observations];
  for (const cluster of summary.clusters) {
    const { periods, treatment, sizes, means, cohort } = cluster;
    data.add(
      `${periods.join()} ${treatment.join()} ${cohort ? `${cohort.loadings.join()} ${cohort.strata.join()}` : sizes.join()}`,
      () => ({ times: periods, treatment, sizes, loadings: cohort?.loadings, strata: cohort?.strata }),
      summary.covariates.length > 0 ? undefined : (cluster.arm ?? 0),
      () =>
        cohort ? cohortDesign(cluster, cohort, effects, data.columns) : cellDesign(cluster, effects, data.columns),
      cohort?.outcome ?? vectorOf(sizes.length, (j) => Math.sqrt(sizes[j]) * means[j]),
      withinRows(cluster, data.columns),
    );
    if (data.meter.isDue(2000 + (cohort?.strata ?? sizes).length * (data.columns + 200))) yield;
  }
  for (const [seen, { df, squares }] of summary.cohort?.leftOver ?? [])
    data.scatter.push({
      occasions: { times: [], treatment: [], sizes: [], loadings: zeros(0), strata: [seen] },
      df,
      squares,
    });
  return data;
}
