import { analysisDf } from "../../../core/longitudinal/arms/analyses";
import { asArms } from "../../../core/longitudinal/arms/study";
import { fixedGroupShare } from "../../../core/longitudinal/plan/exposure-moments";
import { dfWith, fixedGroups, unitVariance } from "../../../core/longitudinal/plan/planning";
import { longitudinalAnalyses } from "../../../core/longitudinal/plan/real-power";
import { retentionOf } from "../../../core/longitudinal/study";
import { sum } from "../../../core/numerics/arrays";
import type { Steps } from "../../../core/steps";
import { armCount } from "../../../core/test";
import { type Planning, type Summary, asCount, asTreatedShare, outcomeDoubts, plusOrMinus } from "../../answers/plan";
import type { Arguments } from "../../arguments";
import { sds } from "../../outcome/inputs";
import { readEffect } from "../../outcome/read";
import { cautions } from "./cautions";
import { cac, icc, iccSlope } from "./group-inputs";
import * as inputs from "./inputs";
import { prose } from "./prose";
import { readLongitudinalAnalysis, readLongitudinalPower, readStudy, readTestOf } from "./read-study";

function* summarise(args: Arguments): Steps<Summary> {
  const study = readStudy(args);
  const [test, n, { clusters }] = [readTestOf(args, study), args.get(inputs.n), study];
  const groups = fixedGroups(study, test);
  const [control, treated] =
    groups && study.exposure.kind === "assumed" ? groups.map(({ share }) => asCount(n * share)) : [];
  const others = n * (groups?.[0].share ?? 1);
  const expected = (count: (retention: number[]) => number): number =>
    asCount(others * count(retentionOf(study, 0)) + (n - others) * count(retentionOf(study, 1)));
  const analysis = readLongitudinalAnalysis(args, study);
  const arms = analysis && asArms(study, 0, armCount(test));
  const variance = yield* unitVariance(study, test);
  const inClusters = (people: number | undefined): number | undefined =>
    clusters && people !== undefined ? asCount(people / clusters.size) : undefined;
  return {
    n,
    n_control: control,
    n_treated: treated,
    completers: expected((retention) => retention[retention.length - 1]),
    clusters: inClusters(clusters?.controlsToo ? n : n - others),
    clusters_control: clusters?.controlsToo ? inClusters(control) : undefined,
    clusters_treated: inClusters(treated),
    observations: expected(sum),
    effect: readEffect(args, inputs.effect),
    se: Math.sqrt(variance / n),
    df: analysis && arms ? analysisDf(arms, n, analysis) : dfWith(study, n, test),
    design_effect: clusters && variance / (yield* unitVariance({ ...study, clusters: undefined }, test)),
  };
}

export const PLANNING: Planning = {
  powerFunction: "LONGPOWER",
  readTest: (args) => readTestOf(args, readStudy(args)),
  departure: (args) => readEffect(args, inputs.effect),
  suitable(args) {
    const study = readStudy(args);
    return longitudinalAnalyses(study, readTestOf(args, study));
  },
  readAnalysis: (args) => readLongitudinalAnalysis(args, readStudy(args)),
  realPower: readLongitudinalPower,
  summarise,
  fixedGroups(args) {
    const study = readStudy(args);
    if (study.exposure.kind === "pilot" || fixedGroupShare(study.exposure) === undefined) return undefined;
    return { groups: fixedGroups(study, readTestOf(args, study)) ?? [], restate: asTreatedShare(inputs.prevalence) };
  },
  doubts: [
    ...[inputs.rho, inputs.theta, inputs.slopeReliability, inputs.dropout].map((input) => plusOrMinus(input, 0.1)),
    // A rho_e of 1 is a fact of the design, and not an estimate.
    {
      input: inputs.exposureCorrelation,
      alternatives: (value) => (value < 1 ? plusOrMinus(inputs.exposureCorrelation, 0.1).alternatives(value) : []),
    },
    ...[icc, iccSlope].map((input) => ({ input, alternatives: (value: number) => [2 * value] })),
    { input: cac, alternatives: (value) => [value - 0.2] },
    ...outcomeDoubts(sds, inputs.variance),
  ],
  hopefulDefaults: [
    [cac, 0.8],
    [iccSlope, 0.05],
  ],
  cautions,
  prose,
};
