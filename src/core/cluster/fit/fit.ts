import type { Interval } from "../../analyses/intervals/interval";
import { type Quantity, type Variances, mixedIntervals, sdQuantity } from "../../analyses/intervals/mixed-profile";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import { forecast } from "../../analyses/mixed/forecast";
import { contrastTester } from "../../analyses/mixed/inference";
import { sampleOf } from "../../analyses/mixed/sample";
import { VARIANCES, sandwiches } from "../../analyses/mixed/sandwich";
import type { ClusterRatios, WorkingModel } from "../../analyses/mixed/structures/cluster";
import { InputError, badInput } from "../../errors";
import { dot, repeated, sum, zeros } from "../../numerics/arrays";
import { QUICK_WORK, eachIndex, mapEach } from "../../progress";
import type { Steps } from "../../steps";
import { FixedEffects, type History } from "../mean-model";
import { type PlanningDf, resolveDf } from "../plan/planning";
import { CellFitter, isCellTable } from "./fast/cell-fit";
import { cohortFit, cohortFitWork } from "./fast/cohort-fit";
import { arrange } from "./mixed-data";
import type { TrialSummary } from "./summaries";
import { type TrialFit, type TrialModel, checkEstimable, trialStructure } from "./trial-fit";

export type FitDf = PlanningDf | "satterthwaite" | "bell-mccaffrey";

/** Up to this much arithmetic in a step, one fit may as well have exact derivatives. */
const AFFORDABLE = 1e7;
/** A general fit costs about this many times the cube of each cluster's rows. */
const GENERAL_CUBES = 150;

/** Refuses a working model whose variances these cells cannot tell apart. */
export function checkWorkingModel(working: WorkingModel, clusters: (History & { sizes: number[] })[]): void {
  if (clusters.every(({ sizes }) => sum(sizes) <= 1)) {
    throw new InputError(
      "Each cluster has one observation, so its variance cannot be told from the residual. Check cluster.",
      { input: "cluster" },
    );
  }
  if (working.startsWith("exchangeable")) return;
  if (clusters.every(({ periods }) => periods[0] === periods[periods.length - 1])) {
    throw badInput("working", `is ${working}, which needs a cluster seen in two periods. Use exchangeable.`);
  }
  if (working.startsWith("nested") && clusters.every(({ periods, sizes }) => sum(sizes) <= new Set(periods).size)) {
    throw badInput(
      "working",
      `is ${working}, which needs more than one person in a cluster-period. Use exchangeable, or give trials.`,
    );
  }
}

/** By the general fitter, which takes any trial. */
export function* generalFit(summary: TrialSummary, model: TrialModel): Steps<TrialFit & MixedFit<ClusterRatios>> {
  const { working, mean, criterion } = model;
  const { clusters, covariates, cohort } = summary;
  const effects = new FixedEffects(mean, summary.periods, clusters);
  const [data, structure] = [yield* arrange(summary, effects), trialStructure(working, clusters, cohort?.people)];
  forecast(data, [{ parameters: structure.bounds.length }], true);
  const sample = yield* sampleOf(data);
  const contrast = effects.contrast.concat(repeated(covariates.length, 0));
  checkEstimable(sample.ordinary.information, contrast, summary, model);
  const fit = yield* new MixedFitter(sample, criterion).fit(structure);
  return {
    ...fit,
    estimate: dot(contrast, fit.coefficients),
    clusters: clusters.length,
    rank: fit.information.rank,
    *satterthwaiteDf() {
      return (yield* contrastTester(fit, "satterthwaite"))(contrast)?.df ?? NaN;
    },
    sandwiches: () => sandwiches(fit, contrast),
  };
}

/** The general fitter's cost grows with the cube of a cluster's rows, but clusters that are alike share it. */
function* suitsCohortFit(summary: TrialSummary): Steps<boolean> {
  const kinds = new Map<string, number>();
  yield* eachIndex(
    summary.clusters.length,
    (i) => {
      const { treatment, sizes, cohort } = summary.clusters[i];
      kinds.set([treatment, sizes, cohort?.strata.length].join(), (cohort?.strata.length ?? 0) ** 3);
    },
    summary.periods,
  );
  const work = GENERAL_CUBES * sum([...kinds.values()]);
  return work > 10 * AFFORDABLE && work > cohortFitWork(summary);
}

/** By the fitter for cell means or that for cohorts where one suits, and else by the general one. */
export function* quickFit(summary: TrialSummary, model: TrialModel): Steps<TrialFit> {
  const { clusters, periods, covariates, cohort, pureError, observations } = summary;
  if (cohort) {
    const fit = (yield* suitsCohortFit(summary)) ? yield* cohortFit(summary, model) : undefined;
    return fit ?? (yield* generalFit(summary, model));
  }
  if (covariates.length > 0 || model.isRoutine || !isCellTable(clusters, model))
    return yield* generalFit(summary, model);
  const groups = yield* mapEach(clusters, ({ periods, treatment, sizes, arm }) => ({
    periods,
    treatment,
    sizes,
    arm,
    count: 1,
  }));
  const means = zeros(sum(clusters.map(({ sizes }) => sizes.length)));
  let at = 0;
  yield* eachIndex(clusters.length, (i) => {
    means.set(clusters[i].means, at);
    at += clusters[i].sizes.length;
  });
  const fitter = new CellFitter(groups, periods, model, observations);
  if (means.length > QUICK_WORK) yield;
  const fit = yield* fitter.fit(means, pureError);
  return fit ?? (yield* generalFit(summary, model));
}

export function fitTrial(summary: TrialSummary, model: TrialModel): Steps<TrialFit> {
  const work = sum(summary.clusters.map(({ sizes: { length } }) => length * length * summary.periods));
  return work > AFFORDABLE || summary.cohort ? quickFit(summary, model) : generalFit(summary, model);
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
  const modelDf = fromData ? yield* fit.satterthwaiteDf() : resolveDf(choice, fit.clusters);
  const { standardErrors, ownDf, restsOnOneCluster } = yield* fit.sandwiches(choice === "bell-mccaffrey");
  const df = VARIANCES.map((_, row) => (choice === "bell-mccaffrey" && row > 0 ? ownDf[row] : modelDf));
  return { estimate: fit.estimate, standardErrors, df, restsOnOneCluster };
}

/** The fitted variances as the planning functions take them. */
export function planningInputs({ scale, parameters }: Variances<ClusterRatios>): {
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

/** For those of the planning inputs that the working model estimates. */
export function planningIntervals(
  fit: MixedFit<ClusterRatios>,
  { working }: TrialModel,
  isCohort: boolean,
  tail: number,
): Steps<Interval[]> {
  const share = (name: "icc" | "cac" | "iac"): Quantity<ClusterRatios> => ({
    name,
    of: (own) => planningInputs(own)[name],
    range: [0, 1],
  });
  const quantities = [sdQuantity<ClusterRatios>("sd", (own) => planningInputs(own).variance), share("icc")];
  if (!working.startsWith("exchangeable")) quantities.push({ ...share("cac"), needs: ["icc"] });
  if (working.endsWith("-ri"))
    quantities.push({
      name: "treatment_sd",
      of: (own) => planningInputs(own).treatmentSd ** 2,
      range: [0, Infinity],
      reported: Math.sqrt,
    });
  if (isCohort) quantities.push(share("iac"));
  return mixedIntervals(fit, quantities, tail);
}
