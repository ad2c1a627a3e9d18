import { isWelch } from "../../../core/longitudinal/arms/planning";
import type { ArmsPlan } from "../../../core/longitudinal/arms/study";
import { armCount } from "../../../core/test";
import type { Names, Plan, Prose } from "../../answers/plan";
import { all, armsWord, brief, counted, figure, percentage, series } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { measurement } from "../../outcome/read";
import { effectWords, furtherAssumptions, marginWords, outcomeAssumptions } from "../../outcome/words";
import { type Table, lookUp } from "../../results";
import { marginRatio } from "../../test-inputs";
import { covarianceWords } from "../longitudinal/covariance-words";
import * as visits from "../longitudinal/inputs";
import { armsSampleWords, scheduleWords } from "../longitudinal/prose";
import * as inputs from "./inputs";
import { type AnalysedArms, type StatedPlan, readArmsTrial, wholeRatio } from "./read-trial";

function designWords(
  { asked, test }: Plan,
  { times, clustering }: ArmsPlan,
  { outcome = "the outcome", unit }: Names,
): string {
  const [count, ratio] = [armCount(test), wholeRatio(asked) ?? [asked.get(inputs.allocation), 1]];
  const allocated = `${armsWord(count)}${clustering?.kind === "clusters" ? ", cluster-randomised" : clustering?.kind === "sites" ? ", multisite" : ""} trial with ${`${brief(ratio[0])}:`.repeat(count - 1)}${ratio[1]} allocation`;
  const when = times.length > 1 ? ` ${scheduleWords(times, unit)}` : "";
  const opening = `A ${allocated} will measure ${outcome}${when}.`;
  if (!clustering) return opening;
  const { kind, size, sizeCv, subclusters } = clustering;
  const people = `${sizeCv > 0 ? "an average of " : ""}${counted(size, "participant")}`;
  if (kind === "groups")
    return `${opening} The intervention will be given in groups of ${people}, and controls will not be in groups.`;
  if (kind === "sites") return `${opening} Each site will enrol ${people}, who will be randomised within it.`;
  return `${opening} Each cluster will enrol ${people}${subclusters > 1 ? `, shared among ${subclusters} units` : ""}.`;
}

function spreadWords(
  args: Arguments,
  { outcome, times, responses: [response] }: StatedPlan,
  { unit, outcomeUnit }: Names,
): (string | false)[] {
  const words = covarianceWords(response, times[1] - times[0], unit, outcomeUnit);
  const correlations = times.length > 1 ? words.slice(1) : [];
  if (outcome.control) return [...outcomeAssumptions(outcome, "under control"), ...correlations];
  const treated = args.has(inputs.sdTreated)
    ? ` under control and ${brief(args.get(inputs.sdTreated))} under treatment`
    : "";
  return [`${words[0]}${treated}`, ...correlations];
}

function clusteringWords({ clustering, outcome, times }: ArmsPlan, args: Arguments): (string | false)[] {
  if (!clustering) return [];
  const { kind, icc, cac, iccSlope, subclusters, iccSubcluster, effectSd, sizeCv } = clustering;
  return [
    outcome.betweenCv === undefined &&
      `an intracluster correlation of ${brief(icc[0])}${icc[0] === icc[1] ? "" : ` under control and ${brief(icc[1])} under treatment`}`,
    subclusters > 1 && `a further ${percentage(iccSubcluster)} of the variance between the units of a cluster`,
    times.length > 1 && args.has(inputs.cac) && `a cluster autocorrelation of ${brief(cac)} between visits`,
    iccSlope > 0 && `${percentage(iccSlope)} of the slopes' variance between clusters`,
    kind === "sites" &&
      (effectSd > 0
        ? `an effect that varies between sites with a standard deviation of ${brief(effectSd)}`
        : "the same effect at every site"),
    sizeCv > 0 &&
      `${kind === "clusters" ? "cluster" : kind === "sites" ? "site" : "group"} sizes with a coefficient of variation of ${brief(sizeCv)} (gamma-distributed)`,
  ];
}

function lossWords(args: Arguments, { times, retentions: [retention] }: ArmsPlan): string | false {
  if (args.has(visits.retention))
    return `retention of ${series(retention, percentage)}${times.length > 1 ? " at successive visits" : ""}, with losses unrelated to the outcome`;
  const dropout = args.get(visits.dropout);
  if (dropout === 0) return times.length > 1 && "no dropout";
  return `${percentage(dropout)} dropout${times.length > 1 ? " by the last visit, at a steady rate and" : ","} unrelated to the outcome`;
}

function analysisWords(args: Arguments, { study, plan, analysis }: AnalysedArms): string {
  const { outcome, times, hasBaseline, clustering } = plan;
  const [compare, baseline] = [args.get(inputs.compare), hasBaseline ? args.get(inputs.baseline) : undefined];
  const noun = `${outcome.distribution.mean.noun}s`;
  const where =
    times.length === 1
      ? ""
      : compare === "average"
        ? ` over the visits${hasBaseline ? " after baseline" : ""}`
        : " at the last visit";
  const compared =
    compare === "slope"
      ? "rates of change"
      : baseline === "change"
        ? `changes in ${noun.slice(0, -1)} from baseline,${where}`
        : `${noun}${where}`;
  const adjusters = all([baseline === "adjusted" && "baseline", study.covariates.length > 0 && "the covariates"]);
  const adjusted = adjusters
    ? `, adjusted for ${adjusters}`
    : baseline === "ignored"
      ? ", without adjustment for baseline"
      : "";
  const isPlainTest =
    analysis?.model === "two-risks" || (analysis?.name === "mixed" && times.length === 1 && !clustering);
  const link = outcome.control && outcome.link !== "identity" ? ` on the ${outcome.link} scale` : "";
  if (isPlainTest) return `compare the arms' ${compared}${adjusted}`;
  if (analysis?.model === "cluster-means")
    return `compare the arms' ${compared} through one summary of each cluster${adjusted}`;
  const allowed = all([
    clustering && { clusters: "clusters", sites: "sites", groups: "groups", exposed: "clusters" }[clustering.kind],
    study.hasOwnVariances && "each arm's own variance",
  ]);
  return `compare the arms' ${compared}${link}${analysis ? ` in ${analysis.words.fit}` : ""}${allowed && `, allowing for ${allowed}`}${adjusted}`;
}

function testName({ plan, study, analysis }: AnalysedArms): string | undefined {
  if (analysis?.model === "two-risks") return "Pearson chi-squared test";
  return isWelch(study) && analysis?.name === "mixed" && plan.times.length === 1 && !plan.clustering
    ? "Welch t test"
    : undefined;
}

function costWords({ entry, asked, result }: Plan): string | undefined {
  if (entry.name !== "TRIALOPT") return undefined;
  const goal = asked.has(visits.budget)
    ? `has the most power for a budget of ${brief(asked.get(visits.budget))}`
    : "reaches that power at the least cost";
  return `Of all cluster sizes up to ${figure(asked.get(inputs.maxSize))}, this one ${goal}. The trial is expected to cost ${figure(lookUp(result as Table, "cost") as number)}, at ${brief(asked.get(inputs.costCluster))} for each cluster and ${brief(asked.get(inputs.costPerson))} for each participant.`;
}

function sourcesOf({ entry }: Plan, { study, plan: { clustering, outcome, times } }: AnalysedArms): (string | false)[] {
  const isOnce = times.length === 1;
  const isMeasuredOnce = isOnce && !outcome.control;
  return [
    isOnce && outcome.betweenCv !== undefined && "Hayes and Bennett (1999)",
    isMeasuredOnce &&
      !!clustering &&
      clustering.kind !== "groups" &&
      study.covariates.length > 0 &&
      "Dong and Maynard (2013)",
    isMeasuredOnce && clustering?.kind === "sites" && "Raudenbush and Liu (2000)",
    entry.name === "TRIALOPT" && "Raudenbush (1997)",
  ];
}

export function prose(plan: Plan, names: Names): Prose {
  const { design: args, summary } = plan;
  const trial = readArmsTrial(args);
  const { outcome, times, clustering } = trial.plan;
  const per = args.get(inputs.compare) === "slope" ? ` in slope per ${names.unit ?? "unit of time"}` : "";
  const unit = !outcome.control && names.outcomeUnit ? ` ${names.outcomeUnit}` : "";
  return {
    noun: "trial",
    isPlain: times.length === 1 && !clustering,
    design: designWords(plan, trial.plan, names),
    assumptions: [
      ...spreadWords(args, trial.plan, names),
      ...clusteringWords(trial.plan, args),
      ...furtherAssumptions(outcome),
      lossWords(args, trial.plan),
    ],
    analysis: analysisWords(args, trial),
    test: testName(trial),
    sample: armsSampleWords(
      plan,
      true,
      clustering?.kind === "sites" ? "site" : clustering?.kind === "groups" ? "group" : "cluster",
    ),
    effect: effectWords(outcome, summary.effect, `${unit}${per}`),
    ...marginWords(args, outcome.control ? outcome : measurement(args.has(marginRatio))),
    closing: costWords(plan),
    sources: sourcesOf(plan, trial),
    // Slopes that were stated by their reliability are also listed in those terms.
    told: [inputs.n, inputs.df, inputs.clusterSize, ...inputs.DESIGN].filter(
      (input) => input !== visits.slopeReliability && input !== visits.reliabilityVisits,
    ),
  };
}
