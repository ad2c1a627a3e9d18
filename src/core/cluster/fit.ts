import { checkCovariatesDistinct } from "../data-rows";
import { InputError } from "../errors";
import { type IndependentRows, MixedData } from "../mixed/data";
import { type MixedFit, MixedFitter } from "../mixed/fit";
import { contrastTester } from "../mixed/inference";
import type { Criterion } from "../mixed/likelihood";
import { sampleOf } from "../mixed/sample";
import { VARIANCES, sandwiches } from "../mixed/sandwich";
import { type ClusterRatios, type WorkingModel, clusterStructure } from "../mixed/structures/cluster";
import { dot, repeated, sum, vectorOf, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { CohortRows } from "./cohort";
import { FixedEffects, type History, notEstimable } from "./mean-model";
import { type PlanningDf, resolveDf } from "./planning";
import type { ClusterSummary, TrialSummary } from "./summaries";
import type { MeanModel } from "./trial";

export type FitDf = PlanningDf | "satterthwaite" | "bell-mccaffrey";

export interface TrialModel {
  working: WorkingModel;
  mean: MeanModel;
  criterion: Criterion;
}

export interface TrialFit extends MixedFit<ClusterRatios> {
  contrast: number[];
  estimate: number;
}

/** Refuses a working model whose variances these cells cannot tell apart. */
export function checkWorkingModel(working: WorkingModel, clusters: (History & { sizes: number[] })[]): void {
  if (clusters.every(({ sizes }) => sum(sizes) <= 1)) {
    throw new InputError(
      "Each cluster has one observation, so its variance cannot be told from the residual. Check cluster.",
    );
  }
  if (working.startsWith("exchangeable")) return;
  if (clusters.every(({ periods }) => periods[0] === periods[periods.length - 1])) {
    throw new InputError(`working is ${working}, which needs a cluster seen in two periods. Use exchangeable.`);
  }
  if (working.startsWith("nested") && clusters.every(({ periods, sizes }) => sum(sizes) <= new Set(periods).size)) {
    throw new InputError(
      `working is ${working}, which needs more than one person in a cluster-period. Use exchangeable, or give trials.`,
    );
  }
}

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

function* arrange(summary: TrialSummary, effects: FixedEffects): Steps<MixedData> {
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
    if (data.clusters % 256 === 0) yield;
  }
  for (const [seen, { df, squares }] of summary.cohort?.leftOver ?? [])
    data.scatter.push({
      occasions: { times: [], treatment: [], sizes: [], loadings: zeros(0), strata: [seen] },
      df,
      squares,
    });
  return data;
}

export function* fitTrial(summary: TrialSummary, { working, mean, criterion }: TrialModel): Steps<TrialFit> {
  const { clusters, covariates, cohort } = summary;
  const effects = new FixedEffects(mean, summary.periods, clusters);
  const sample = yield* sampleOf(yield* arrange(summary, effects));
  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  const { information } = sample.ordinary;
  checkCovariatesDistinct(information, effects.count, covariates, "period, treatment");
  if (information.inverseForm(contrast) === undefined) throw notEstimable("treatment", clusters, mean);
  const people = sum(clusters.map(({ sizes }) => sum(sizes)));
  const structure = clusterStructure(working, {
    cell: people / sum(clusters.map(({ sizes }) => sizes.length)),
    cluster: people / clusters.length,
    person: cohort && people / cohort.people,
  });
  const fit = yield* new MixedFitter(sample, criterion).fit(structure);
  return { ...fit, contrast, estimate: dot(contrast, fit.coefficients) };
}

/** An estimate with its seven standard errors and their df, in the order of VARIANCES. */
export interface RobustResult {
  estimate: number;
  standardErrors: Float64Array;
  df: number[];
  restsOnOneCluster: boolean;
}

export function* robustResult(fit: TrialFit, choice: FitDf): Steps<RobustResult> {
  const fromData = choice === "satterthwaite" || choice === "bell-mccaffrey";
  const modelDf = fromData
    ? ((yield* contrastTester(fit, "satterthwaite"))(fit.contrast)?.df ?? NaN)
    : resolveDf(choice, fit.data.clusters);
  const { standardErrors, ownDf, restsOnOneCluster } = yield* sandwiches(fit, fit.contrast);
  const df = VARIANCES.map((_, row) => (choice === "bell-mccaffrey" && row > 0 ? ownDf[row] : modelDf));
  return { estimate: fit.estimate, standardErrors, df, restsOnOneCluster };
}

/** The fitted variances as the planning functions take them. */
export function planningInputs({ scale, parameters }: TrialFit): {
  variance: number;
  icc: number;
  cac: number;
  treatmentSd: number;
  iac: number;
} {
  const { cluster, period, decay, treatment, person } = parameters;
  const shared = cluster + period;
  return {
    variance: scale * (1 + shared + person),
    icc: shared / (1 + shared + person),
    cac: shared > 0 ? (decay * cluster) / shared : 1,
    iac: person / (1 + person),
    treatmentSd: Math.sqrt(scale * treatment),
  };
}
