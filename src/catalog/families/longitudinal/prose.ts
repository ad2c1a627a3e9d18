import type { Analysis } from "../../../core/analyses/analysis";
import {
  exposureMoments,
  fixedGroupShare,
  intraclassCorrelation,
} from "../../../core/longitudinal/plan/exposure-moments";
import { type LongitudinalStudy, isByVisit, isCumulative, isWithin } from "../../../core/longitudinal/study";
import { mean } from "../../../core/numerics/arrays";
import { armCount } from "../../../core/test";
import type { Names, Plan, Prose } from "../../answers/plan";
import {
  all,
  allocation,
  armsWord,
  brief,
  counted,
  figure,
  inGroups,
  percentage,
  series,
  spelt,
} from "../../answers/words";
import { power } from "../../common-inputs";
import { sds } from "../../outcome/inputs";
import { measurement } from "../../outcome/read";
import { marginWords } from "../../outcome/words";
import { marginRatio } from "../../test-inputs";
import { covarianceWords, lasting } from "./covariance-words";
import { GROUPS, randomised } from "./group-inputs";
import * as inputs from "./inputs";
import { readStudy } from "./read-study";

/** The treated share as it was asked for, before groups were made whole. */
function askedShare({ asked }: Plan, { exposure }: LongitudinalStudy): number | undefined {
  const share = exposure.kind === "assumed" ? fixedGroupShare(exposure) : undefined;
  return share && (asked.has(inputs.prevalence) ? asked.get(inputs.prevalence)[0] : share);
}

/** Unless it is stated, fixed groups are taken for a trial if their sizes are in a simple ratio, or the test is a trial's. */
export function isTrial(plan: Plan, study: LongitudinalStudy): boolean {
  const [share, { exposure }] = [askedShare(plan, study), study];
  if (share !== undefined && plan.asked.has(randomised)) return plan.asked.get(randomised);
  if (share === undefined || exposure.kind === "pilot" || exposure.entrySd > 0 || exposure.priorSd > 0) return false;
  return !!allocation(share, 2) || !study.baselineExposure || !!plan.test.arms || !!plan.test.margins;
}

export function scheduleWords(times: number[], unit: string | undefined): string {
  const gap = times[1] - times[0];
  const isEven = times.every((time, j) => Math.abs(time - times[0] - j * gap) < 1e-9 * gap);
  const isRound = Number.isInteger(100 * gap);
  if (isEven && times[0] === 0 && (times.length > 5 || !unit || !times.every(Number.isInteger)))
    return times.length === 2
      ? `at baseline and ${lasting(gap, unit)} later`
      : `at baseline and at ${counted(times.length - 1, "visit")} after it, ${lasting(gap, unit)} apart${isRound ? "" : ` (over ${lasting(times[times.length - 1], unit)})`}`;
  return unit ? `at ${series(times)} ${unit}s` : `at times ${series(times)}`;
}

function designWords(plan: Plan, study: LongitudinalStudy, { outcome = "the outcome", unit }: Names): string {
  const [share, arms, { clusters }] = [askedShare(plan, study), armCount(plan.test), study];
  const measures = `will measure ${outcome} ${scheduleWords(study.times, unit)}`;
  if (share === undefined)
    return `A cohort study ${measures}${study.exposure.kind === "pilot" ? "" : ", in people whose exposure changes over time"}.`;
  const nested = !clusters
    ? ""
    : ` ${clusters.controlsToo ? "Participants" : `Only the ${isTrial(plan, study) ? "treated" : "exposed"}`} will be in clusters of ${brief(clusters.size)}.`;
  if (!isTrial(plan, study))
    return `A cohort study of two groups, with ${percentage(share)} exposed throughout, ${measures}.${nested}`;
  const ratio = allocation(share, arms);
  return `A ${armsWord(arms)}, ${clusters?.controlsToo ? "cluster-randomised" : "parallel-group"} trial${ratio ? ` with ${ratio} allocation` : ""} ${measures}.${nested}`;
}

function exposureWords({ exposure }: LongitudinalStudy, given: number[] | undefined): string[] {
  if (exposure.kind === "pilot") {
    const moments = exposureMoments(exposure);
    return [
      `exposure as in ${counted(exposure.people.length, "pilot participant")} (prevalence ${percentage(mean(moments.mean))}, intraclass correlation ${figure(intraclassCorrelation(moments), 2)})`,
    ];
  }
  if (fixedGroupShare(exposure) !== undefined) return [];
  const { prevalence, correlation } = exposure;
  const isLine = given?.length === 2 && given[0] !== given[1];
  return [
    `an exposure prevalence ${isLine ? `that changes steadily from ${percentage(given[0])} to ${percentage(given[1])}` : `of ${series(prevalence, percentage)}`}`,
    typeof correlation === "number"
      ? `a correlation of ${brief(correlation)} between one participant's exposures at any two visits`
      : `correlations between exposures of ${spelt(correlation, 3)}`,
  ];
}

function lossWords({ design }: Plan, { retention, retentionExposed }: LongitudinalStudy, treated: string): string {
  const lost = 1 - retention[retention.length - 1];
  const own = retentionExposed ? ` (${series(retentionExposed, percentage)} ${treated})` : "";
  if (design.has(inputs.retention) || own)
    return `retention at successive visits of ${series(retention, percentage)}${own}, with losses unrelated to the outcome`;
  return lost === 0
    ? "no dropout"
    : `${percentage(lost)} dropout by the last visit, at a steady rate and unrelated to the outcome`;
}

function analysisWords(
  { model, baselineExposure, clusters, responseExposed }: LongitudinalStudy,
  groups: string | undefined,
  analysis: Analysis | undefined,
): string {
  const levels = `${clusters ? ", allowing for clusters" : ""}${responseExposed ? ", fitting each group's own covariance" : ""}`;
  if (isByVisit(model)) {
    const compared = {
      final: "means at the last visit",
      average: "means over the visits after baseline",
      change: "mean changes from baseline to the last visit",
    }[model as "final"];
    return `compare the ${groups ? `${groups}' ${compared}` : `${compared} of the exposed and unexposed`} in ${analysis?.words.fit ?? "a mixed model for repeated measures"}${levels}, ${baselineExposure ? "without adjustment" : "adjusted"} for baseline`;
  }
  const fitted = `${isWithin(model) ? `from changes within each participant, ${analysis ? `in ${analysis.words.fit}` : "by generalised least squares"}` : `in ${analysis?.words.fit ?? "a linear mixed model"}`}${levels}`;
  if (model.startsWith("level"))
    return `${groups ? `compare the ${groups}' means over all visits` : "estimate the difference in mean while exposed"} ${fitted}`;
  if (groups)
    return `compare the ${groups}' rates of change ${fitted}${model === "cumulative" && !baselineExposure ? ", from a common baseline" : model === "cumulative" ? ", counting the period before baseline as exposed" : isWithin(model) ? "" : ", each from its own baseline"}`;
  const kind = isCumulative(model)
    ? "cumulative effect of exposure, which lasts after it stops,"
    : "acute effect of exposure on the rate of change, which ends when it stops,";
  return `estimate the ${kind} ${fitted}${baselineExposure ? "" : ", taking it to have had no effect at baseline"}`;
}

export function armsSampleWords({ summary, test }: Plan, trial: boolean, cluster: string = "cluster"): string {
  const {
    n,
    n_control: control,
    n_treated: treated,
    completers = n,
    clusters,
    clusters_control: controlClusters,
    clusters_treated: treatedClusters,
  } = summary;
  const completing = completers < n ? `of whom ${figure(Math.round(completers))} are expected to complete` : "";
  if (control === undefined || treated === undefined)
    return `${counted(n, "participant")}${completing && ` (${completing})`}`;
  const rest = completing && `, ${completing}`;
  if (controlClusters && treatedClusters)
    return `${inGroups(controlClusters, treatedClusters, armCount(test), "cluster", trial)} (${counted(clusters as number, "cluster")} and ${counted(n, "participant")} in all${rest})`;
  return `${inGroups(control, treated, armCount(test), "participant", trial)} (${figure(n)} in all${clusters ? `, with ${counted(clusters, cluster)}` : ""}${rest})`;
}

function choiceWords({ entry, asked, result }: Plan): string | undefined {
  if (entry.name === "LONGR") return "No design with fewer visits reaches that power.";
  if (entry.name !== "LONGOPT") return undefined;
  const goal = asked.has(power)
    ? "reaches that power at the least cost"
    : `has the most power for a budget of ${brief(asked.get(inputs.budget))}`;
  const cost = (result as [string, number][]).find(([label]) => label === "cost")?.[1] as number;
  return `Of the designs with up to ${counted(asked.get(inputs.maxVisits), "visit")} after baseline, this one ${goal}. It is expected to cost ${figure(cost, 3)}, at ${brief(asked.get(inputs.costFirst))} for each participant's recruitment and first visit and ${brief(asked.get(inputs.costLater))} for each later visit.`;
}

/** Only a paper that gives the method is cited. Where none does, the method is plain generalised least squares. */
function sourceOf(study: LongitudinalStudy, isFixed: boolean): string | false {
  const { model, baselineExposure, clusters, response, responseExposed, retention } = study;
  const isSlope = /^(cumulative|acute)/.test(model);
  if (clusters) {
    const isPlain = response.kind === "CS" && clusters.cac === 1 && !responseExposed && retention.at(-1) === 1;
    return model === "acute" && clusters.controlsToo && isPlain && "Heo and Leon (2009)";
  }
  if (!isFixed || isWithin(model)) return isSlope && "Basagaña and Spiegelman (2010)";
  if (model === "final") return baselineExposure ? "Lu, Luo and Chen (2008)" : "Lu, Mehrotra and Liu (2009)";
  return isByVisit(model) ? "Frison and Pocock (1992)" : "Diggle, Heagerty, Liang and Zeger (2002)";
}

export function prose(plan: Plan, names: Names): Prose {
  const { design, summary } = plan;
  const study = readStudy(design);
  const { model, times, response, responseExposed, clusters } = study;
  const [trial, isFixed, gap] = [isTrial(plan, study), askedShare(plan, study) !== undefined, times[1] - times[0]];
  const treated = trial ? "under the intervention" : "among the exposed";
  const common = covarianceWords(response, gap, names.unit);
  const own = responseExposed
    ? covarianceWords(responseExposed, gap, names.unit).filter((words) => !common.includes(words))
    : [];
  const isSlope = /^(cumulative|acute)/.test(model);
  return {
    noun: trial ? "trial" : "study",
    design: designWords(plan, study, names),
    assumptions: [
      ...common,
      design.has(inputs.slopeReliability) &&
        `for those slopes, a reliability of ${brief(design.get(inputs.slopeReliability))} over ${counted(design.get(inputs.reliabilityVisits), "visit")} after baseline`,
      own.length > 0 && `${treated}, ${all(own)}`,
      clusters &&
        `${percentage(clusters.icc)} of the outcome's variance${response.kind === "RS" ? ` and ${percentage(clusters.iccSlope)} of the slopes' variance` : ""} between clusters${clusters.controlsToo ? "" : " (a part that controls lack)"}`,
      clusters && `a cluster autocorrelation of ${brief(clusters.cac)} between visits`,
      ...exposureWords(study, design.optional(inputs.prevalence)),
      lossWords(plan, study, treated),
    ],
    analysis: analysisWords(study, isFixed ? (trial ? "arms" : "groups") : undefined, plan.analysis),
    sample: armsSampleWords(plan, trial),
    effect: isSlope
      ? `a difference ${isFixed || !isCumulative(model) ? "in slope " : ""}of ${brief(summary.effect)} per ${names.unit ?? "unit of time"}${!isFixed && isCumulative(model) ? " exposed" : ""}`
      : `a difference of ${brief(summary.effect)}`,
    ...marginWords(design, measurement(design.has(marginRatio))),
    closing: choiceWords(plan),
    sources: [sourceOf(study, isFixed)],
    told: [
      ...[inputs.effect, inputs.n, inputs.df, inputs.model, inputs.visits, ...inputs.SCHEDULE, inputs.baselineExposure],
      ...[inputs.variance, sds, inputs.rho, inputs.covariance, inputs.theta, ...inputs.SLOPE, ...GROUPS],
      ...[
        inputs.prevalence,
        inputs.exposureCorrelation,
        inputs.pilot,
        inputs.dropout,
        inputs.retention,
        inputs.retentionExposed,
      ],
    ],
  };
}
