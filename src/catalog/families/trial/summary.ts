import { analysisDf, armsAnalyses } from "../../../core/longitudinal/arms/analyses";
import { armsDf, armsVariance } from "../../../core/longitudinal/arms/planning";
import { armsStudy } from "../../../core/longitudinal/arms/study";
import { unitKinds } from "../../../core/longitudinal/arms/units";
import { sum } from "../../../core/numerics/arrays";
import { type Steps, atOnce, attempt } from "../../../core/steps";
import {
  type Caution,
  type Plan,
  type Planning,
  type Summary,
  asCount,
  outcomeDoubts,
  plusOrMinus,
} from "../../answers/plan";
import type { Arguments } from "../../arguments";
import { betweenCv, sds } from "../../outcome/inputs";
import { ratioCaution } from "../../outcome/words";
import { margin } from "../../test-inputs";
import { unusedBaseline } from "../longitudinal/cautions";
import { iccSlope } from "../longitudinal/group-inputs";
import * as visits from "../longitudinal/inputs";
import * as inputs from "./inputs";
import { prose } from "./prose";
import { readArmsTest, readArmsTrial, readPlan, readTrialPower, wholeRatio, wholeUnits } from "./read-trial";

function* summarise(args: Arguments): Steps<Summary> {
  const [{ study, plan, test, analysis }, n] = [readArmsTrial(args), args.get(inputs.n)];
  const {
    clustering,
    retentions: [retention],
    outcome,
  } = plan;
  const own = armsVariance(study);
  const [control, treated] = plan.shares.map((share) => asCount(n * share));
  const counts = unitKinds(study, n).map(({ count, isCluster }) => (isCluster ? asCount(count) : 0));
  const unclustered = {
    ...plan,
    clustering: undefined,
    outcome: {
      ...outcome,
      betweenCv: undefined,
      explained: { person: outcome.explained?.person ?? 0, subcluster: 0, cluster: 0 },
    },
  };
  const alone = clustering && (yield* attempt(() => atOnce(armsVariance(armsStudy(unclustered)).variance)));
  return {
    n,
    n_control: control,
    n_treated: treated,
    completers: asCount(n * retention[retention.length - 1]),
    clusters: clustering && sum(counts),
    clusters_control: clustering?.kind === "clusters" ? counts[0] : undefined,
    clusters_treated: counts[1] || undefined,
    observations: asCount(n * sum(retention)),
    effect: plan.effect,
    se: Math.sqrt(own.variance / n),
    df: analysis ? analysisDf(study, n, analysis) : armsDf(study, n, test, own),
    design_effect: typeof alone === "number" ? own.variance / alone : undefined,
  };
}

function* cautions(plan: Plan): Steps<(Caution | false | undefined)[]> {
  const { entry, asked, design } = plan;
  const { outcome, hasBaseline, clustering } = readPlan(design);
  return [
    ratioCaution(design, inputs.effect, outcome),
    ratioCaution(design, margin, outcome, "margin_ratio"),
    hasBaseline && (yield* unusedBaseline(plan, [inputs.baseline, "adjusted"], "Set baseline to adjusted.")),
    entry.name === "TRIALOPT" &&
      clustering?.size === asked.get(inputs.maxSize) && {
        input: inputs.maxSize.name,
        problem: "The best design has the largest clusters allowed, so larger ones might be better still.",
        remedies: ["Raise max_size if larger clusters are feasible."],
      },
  ];
}

export const PLANNING: Planning = {
  powerFunction: "TRIALPOWER",
  analysis: inputs.analysis,
  readTest: (args) => readArmsTest(args, readPlan(args)),
  suitable(args) {
    const { study, test } = readArmsTrial(args);
    return armsAnalyses(study, test);
  },
  readAnalysis: (args) => readArmsTrial(args).analysis,
  realPower: readTrialPower,
  departure: (args) => readPlan(args).effect,
  summarise,
  fixedGroups: (args, isFound) => ({
    groups: wholeUnits(args, isFound),
    // As text, since a number this small would be taken for a time of day.
    restate: ([control, treated]) => (treated ? [[inputs.allocation, `${treated}:${control}`]] : []),
  }),
  sizesOf(input, args) {
    if (input !== inputs.n) return {};
    const units = wholeUnits(args, true).map(({ unit }) => unit);
    return { step: wholeRatio(args) ? sum(units) : Math.max(...units) };
  },
  doubts: [
    ...[visits.rho, visits.theta, visits.slopeReliability, visits.dropout].map((input) => plusOrMinus(input, 0.1)),
    ...[inputs.icc, inputs.iccTreated, inputs.iccSubcluster, iccSlope].map((input) => ({
      input,
      alternatives: (icc: number) => [2 * icc],
    })),
    { input: inputs.cac, alternatives: (cac) => [cac - 0.2] },
    { input: betweenCv, alternatives: (cv) => [Math.SQRT2 * cv] },
    ...outcomeDoubts(sds, visits.variance, inputs.controlRisk, inputs.controlRate),
  ],
  hopefulDefaults: [[iccSlope, 0.05]],
  cautions,
  prose,
};
