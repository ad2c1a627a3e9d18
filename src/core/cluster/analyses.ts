// Which analyses suit a cluster trial, and what each of them fits.
import { ANALYSES, type Analysis, type AnalysisName } from "../analyses/analysis";
import type { WorkingModel } from "../analyses/mixed/structures/cluster";
import { badInput } from "../errors";
import { sum } from "../numerics/arrays";
import type { Test } from "../test";
import { clusterCount } from "./layout";
import { FixedEffects } from "./mean-model";
import { hasVisitors } from "./person-rows";
import { spentDf } from "./plan/planning";
import type { Trial } from "./trial";

function isRepeated({ groups }: Trial): boolean {
  return groups.some(({ periods }) => periods.length > 1);
}

/** The model with every random effect that the plan assumes. A marginal model has no effect that varies. */
export function plannedWorking(trial: Trial, analysis: Analysis): WorkingModel {
  const { cac, correlation, treatmentSd } = trial.components;
  const isSeparable =
    correlation === "decay" ||
    analysis.model !== "mixed" ||
    trial.groups.some(({ sizes }) => sum(sizes) > sizes.length);
  const overTime = cac < 1 && isRepeated(trial) && isSeparable ? correlation : "exchangeable";
  return treatmentSd > 0 && analysis.model !== "gee" ? `${overTime}-ri` : overTime;
}

/** Whether every cluster is wholly treated or wholly not, over the same periods. */
function isParallel({ groups, mean }: Trial): boolean {
  const [{ periods }] = groups;
  return (
    !mean.exposureWeights &&
    groups.every(
      (group) =>
        group.periods.join() === periods.join() &&
        group.treatment.every((share) => share === Number(group.treatment[0] > 0)),
    )
  );
}

/** The usual one comes first. */
export function suitableAnalyses(trial: Trial, test: Test): Analysis[] {
  const { components, outcome, model, groups, design } = trial;
  const { iac, cac, correlation, treatmentCorrelation } = components;
  // Risks and counts are drawn as cell totals, which do not tell a cohort's core from its visitors.
  const isLinear = model === "linear" && !(outcome.control && groups.some((group) => hasVisitors(components, group)));
  const isIndependent = treatmentCorrelation === 0;
  // A margin on the marginal scale is not one on the scale of a model with random effects.
  const isGlmm =
    outcome.link === outcome.distribution.links[0] &&
    model !== "linear" &&
    iac === 0 &&
    isIndependent &&
    (correlation === "nested" || cac === 1 || !isRepeated(trial)) &&
    (model === "conditional" || !test.margins);
  const offered: [AnalysisName, boolean][] = [
    ["glmm", isGlmm && model === "conditional"],
    ["mixed", isLinear && isIndependent && design.length <= 2],
    ["mixed-cr3", isLinear],
    ["mixed", isLinear && isIndependent && design.length > 2],
    ["mixed-cr2", isLinear],
    ["gee-md", true],
    ["gee-kc", true],
    ["glmm", isGlmm && model === "marginal"],
    ["cluster-means", isParallel(trial) && !outcome.explained && (model === "linear" || !test.margins)],
  ];
  return offered.flatMap(([name, suits]) => (suits ? [ANALYSES[name]] : []));
}

/** A marginal model's t test has GEEFIT's df, which count every coefficient. The others count only the arms. */
export function analysisDf(trial: Trial, { model, name }: Analysis, test: Test): number {
  const { groups, mean, design } = trial;
  const unobserved =
    mean.time === "categorical" ? design[0].length - new Set(groups.flatMap(({ periods }) => periods)).size : 0;
  const spent =
    model === "gee"
      ? new FixedEffects(mean, design[0].length, groups).count - unobserved + Number(!!trial.outcome.explained?.cluster)
      : spentDf(trial.outcome, test);
  const clusters = clusterCount(groups);
  if (clusters > spent) return clusters - spent;
  throw badInput(
    "analysis",
    `is ${name}, whose t test needs at least ${spent + 1} clusters in this design; there are ${clusters}.`,
  );
}
