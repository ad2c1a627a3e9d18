import { checkCovariatesDistinct } from "../data-rows";
import { InputError } from "../errors";
import { type IndependentRows, MixedData } from "../mixed/data";
import { type MixedFit, fitMixed, satterthwaiteDf } from "../mixed/fit";
import { type Criterion, leastSquares } from "../mixed/likelihood";
import { VARIANCES, sandwiches } from "../mixed/sandwich";
import { type ClusterRatios, type WorkingModel, clusterStructure } from "../mixed/structures";
import { dot, repeated, sum, vectorOf, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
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
export function checkWorkingModel(
  working: WorkingModel,
  clusters: (History & { sizes: number[] })[],
  name: string = "cluster",
): void {
  if (clusters.every(({ sizes }) => sum(sizes) <= 1)) {
    throw new InputError(
      `Each ${name} has one observation, so its variance cannot be told from the residual. Check ${name}.`,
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

export function* fitTrial(summary: TrialSummary, { working, mean, criterion }: TrialModel): Steps<TrialFit> {
  const { clusters, covariates } = summary;
  const effects = new FixedEffects(mean, summary.periods, clusters);
  const data = new MixedData(effects.count + covariates.length);
  data.pureError = summary.pureError;
  for (const cluster of clusters) {
    const { periods, treatment, sizes, means } = cluster;
    data.add(
      `${periods.join()} ${treatment.join()} ${sizes.join()}`,
      () => ({ times: periods, treatment, sizes }),
      covariates.length > 0 ? undefined : 0,
      () => cellDesign(cluster, effects, data.columns),
      vectorOf(sizes.length, (j) => Math.sqrt(sizes[j]) * means[j]),
      withinRows(cluster, data.columns),
    );
    if (data.clusters % 256 === 0) yield;
  }

  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  const { information } = yield* leastSquares(data);
  checkCovariatesDistinct(information, effects.count, covariates, "period, treatment");
  if (information.inverseForm(contrast) === undefined) throw notEstimable("treatment", clusters, mean);
  const cells = sum(clusters.map(({ sizes }) => sizes.length));
  const structure = clusterStructure(working, data.observations / cells, data.observations / data.clusters);
  const fit = yield* fitMixed(data, structure, criterion);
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
  const modelDf = fromData ? yield* satterthwaiteDf(fit, fit.contrast) : resolveDf(choice, fit.data.clusters);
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
} {
  const { cluster, period, decay, treatment } = parameters;
  const shared = cluster + period;
  return {
    variance: scale * (1 + shared),
    icc: shared / (1 + shared),
    cac: shared > 0 ? (decay * cluster) / shared : 1,
    treatmentSd: Math.sqrt(scale * treatment),
  };
}
