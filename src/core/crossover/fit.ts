import { checkWorkingModel, fitTrial, planningInputs } from "../cluster/fit";
import { type TrialRows, summarise } from "../cluster/summaries";
import { checkSeveralClusters } from "../data-rows";
import { satterthwaiteDf } from "../mixed/fit";
import type { Criterion } from "../mixed/likelihood";
import type { Steps } from "../steps";

export interface CrossoverFit {
  /** The mean under control, in the first period. */
  intercept: number;
  effect: number;
  se: number;
  df: number;
  variance: number;
  correlation: number;
  logLikelihood: number;
}

/** A random intercept for each subject is the exchangeable model with subjects as clusters. */
export function* fitCrossover(rows: TrialRows, criterion: Criterion): Steps<CrossoverFit> {
  checkSeveralClusters(rows.cluster, "subject");
  const summary = yield* summarise(rows);
  checkWorkingModel("exchangeable", summary.clusters, "subject");
  const fit = yield* fitTrial(summary, { working: "exchangeable", mean: { time: "categorical" }, criterion });
  const { variance, icc } = planningInputs(fit);
  return {
    intercept: summary.centre + fit.coefficients[0],
    effect: fit.estimate,
    se: Math.sqrt(fit.scale * (fit.information.inverseForm(fit.contrast) as number)),
    df: yield* satterthwaiteDf(fit, fit.contrast),
    variance,
    correlation: icc,
    logLikelihood: -fit.deviance / 2,
  };
}
