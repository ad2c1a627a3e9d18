import { analysisDf, suitableAnalyses } from "../../../core/cluster/analyses";
import { clusterCount } from "../../../core/cluster/layout";
import { LARGEST_SIZE, trialDf, trialSe } from "../../../core/cluster/plan/planning";
import { armsOf, individualVariance, peopleIn } from "../../../core/cluster/plan/totals";
import { LIMITS } from "../../../core/limits";
import { sum } from "../../../core/numerics/arrays";
import type { Remedy } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import {
  type Caution,
  type Plan,
  type Planning,
  type Summary,
  asCount,
  outcomeDoubts,
  plusOrMinus,
} from "../../answers/plan";
import { tooFewForNormal } from "../../answers/small-sample";
import { brief, counted } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { betweenCv, sd } from "../../outcome/inputs";
import { dispersionCaution, ratioCaution } from "../../outcome/words";
import { margin } from "../../test-inputs";
import * as inputs from "./inputs";
import { clusterSd, controlRate, controlRisk, periodSd, subjectSd, variance } from "./outcome-inputs";
import { prose } from "./prose";
import { readAnalysedTrial, readPower } from "./read-analysis";
import { readTrialEffect, readTrialOutcome } from "./read-components";
import { readTrial, readTrialTest } from "./read-trial";

/** Ouyang et al. (2024) found uncorrected variances too small up to about here. */
const FEW_CLUSTERS = 32;
/** Above this, the first-order variance of a conditional model is off by points of power. */
const LARGE_SUBJECT_SD = 0.7;

function* summarise(args: Arguments): Steps<Summary> {
  const { trial, test } = readAnalysedTrial(args);
  const { groups } = trial;
  const arms = armsOf(trial);
  const [n, control, treated] = [groups, ...(arms ?? [])].map((own) => asCount(peopleIn(trial, own)));
  const se = yield* trialSe(trial);
  return {
    n,
    n_control: control,
    n_treated: treated,
    clusters: clusterCount(groups),
    clusters_control: arms && clusterCount(arms[0]),
    clusters_treated: arms && clusterCount(arms[1]),
    observations: asCount((1 - (trial.missing ?? 0)) * sum(groups.map(({ count, sizes }) => count * sum(sizes)))),
    effect: trial.stated.effect,
    se,
    df: trial.analysis ? analysisDf(trial, trial.analysis, test) : trialDf(trial, args.get(inputs.df), test),
    design_effect: se ** 2 / individualVariance(trial, control ?? n / 2, treated ?? n / 2),
  };
}

function* cautions(plan: Plan): Steps<(Caution | false | undefined)[]> {
  const { entry, design, summary } = plan;
  const [scale, clusters] = [readTrialOutcome(design), summary.clusters as number];
  const simulate: Remedy[] = entry.simulates ? [] : [{ action: "simulate", by: "SWSIM" }];
  const personSd = scale.link === "identity" ? 0 : design.get(subjectSd);
  return [
    ratioCaution(design, inputs.effect, scale),
    ratioCaution(design, margin, scale, "margin_ratio"),
    dispersionCaution(design, scale, variance),
    clusters < FEW_CLUSTERS &&
      summary.df === Infinity &&
      (yield* tooFewForNormal(plan, inputs.df, counted(clusters, "cluster"), simulate)),
    personSd > LARGE_SUBJECT_SD &&
      !plan.analysis &&
      !entry.simulates && {
        input: subjectSd.name,
        problem: `The conditional model's variance is approximate, and with a subject_sd of ${brief(personSd)} power can be out by several points.`,
        remedies: [{ action: "simulate", by: "SWSIM" }],
      },
  ];
}

export const PLANNING: Planning = {
  powerFunction: "SWPOWER",
  readTest: (args) => readTrialTest(args, readTrial(args)),
  departure: (args) => readTrialEffect(args),
  suitable(args) {
    const { trial, test } = readAnalysedTrial(args);
    return suitableAnalyses(trial, test);
  },
  readAnalysis: (args) => readAnalysedTrial(args).trial.analysis,
  realPower: readPower,
  summarise,
  sizesOf: (input, args) => ({
    most: input === inputs.size ? LARGEST_SIZE : Math.floor(LIMITS.clusters / args.get(inputs.design).length),
  }),
  doubts: [
    { input: inputs.icc, alternatives: (icc) => [icc / 2, 2 * icc] },
    { input: inputs.cac, alternatives: (cac) => [cac - 0.2] },
    { input: inputs.iac, alternatives: (iac) => [iac / 2] },
    ...[clusterSd, periodSd].map((input) => ({ input, alternatives: (sd: number) => [1.5 * sd] })),
    { input: betweenCv, alternatives: (cv) => [Math.SQRT2 * cv] },
    plusOrMinus(inputs.dropout, 0.1),
    ...outcomeDoubts(sd, variance, controlRisk, controlRate),
  ],
  hopefulDefaults: [[inputs.cac, 0.8]],
  cautions,
  prose,
};
