import { isExplained } from "../../../core/errors";
import { unitVariance } from "../../../core/gee/noncentrality";
import { dfWith } from "../../../core/gee/planning";
import type { ClusterSize, GeeStudy } from "../../../core/gee/study";
import { sum } from "../../../core/numerics/arrays";
import type { Remedy } from "../../../core/remarks";
import { groupsOf } from "../../../core/solve";
import { type Steps, attempt } from "../../../core/steps";
import { armCount, armsFactor } from "../../../core/test";
import { decimals } from "../../../core/words";
import {
  type Caution,
  type Plan,
  type Planning,
  type Summary,
  asCount,
  asTreatedShare,
  outcomeDoubts,
} from "../../answers/plan";
import { tooFewForNormal } from "../../answers/small-sample";
import { brief, counted, percent } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { sd } from "../../outcome/inputs";
import { readOutcome } from "../../outcome/read";
import { dispersionCaution, ratioCaution } from "../../outcome/words";
import { margin } from "../../test-inputs";
import * as inputs from "./inputs";
import { prose } from "./prose";
import { GEE_ANALYSES, readGeeAnalysis, readGeePlan, readPower } from "./read-study";

const FEW_CLUSTERS = 40;

function meanSize({ exposure }: GeeStudy): number {
  const kinds: ClusterSize[] = exposure.kind === "patterns" ? exposure.patterns : exposure.sizes;
  return sum(kinds.map(({ size, weight }) => size * weight));
}

function* summarise(args: Arguments): Steps<Summary> {
  const { study, test, effect } = readGeePlan(args);
  const clusters = args.get(inputs.n);
  const [control, treated] =
    study.exposure.kind === "groups"
      ? groupsOf(study.exposure.share, armCount(test)).map(({ share }) => asCount(clusters * share))
      : [];
  const people = (count: number): number => asCount(count * meanSize(study));
  function* varianceOf(own: GeeStudy): Steps<number | undefined> {
    const variance = effect.length > 1 ? undefined : yield* attempt(() => unitVariance(own, effect[0]));
    return isExplained(variance) ? undefined : variance;
  }
  const [variance, independent] = [
    yield* varianceOf(study),
    yield* varianceOf({ ...study, rho: 0, correlation: "exchangeable" }),
  ];
  return {
    n: people(clusters),
    n_control: control && people(control),
    n_treated: treated && people(treated),
    clusters,
    clusters_control: control,
    clusters_treated: treated,
    observations: people(clusters),
    effect: effect[0],
    se: variance && Math.sqrt((armsFactor(test) * variance) / clusters),
    df: dfWith(study, clusters, test),
    design_effect: variance && independent && variance / independent,
  };
}

function* cautions(plan: Plan): Steps<(Caution | false | undefined)[]> {
  const { entry, design, summary } = plan;
  const [scale, clusters] = [readOutcome(design, inputs.OUTCOME), summary.clusters as number];
  const simulate: Remedy[] = entry.simulates ? [] : [{ action: "simulate", by: "GEESIM" }];
  const isCorrected = !!entry.simulates && plan.asked.has(inputs.simulatedVariance);
  const intercept = design.has(inputs.intercept) && scale.link === "logit" ? design.get(inputs.intercept) : NaN;
  return [
    ratioCaution(design, inputs.effect, scale),
    ratioCaution(design, margin, scale, "margin_ratio"),
    ratioCaution(design, inputs.nullEffect, scale, "margin_ratio, with hypothesis"),
    intercept > 0 &&
      intercept < 0.5 &&
      decimals(intercept, 3) === intercept && {
        input: "intercept",
        problem: `intercept of ${brief(intercept)} looks like a risk, but is read as log odds: a risk of ${percent(scale.control?.[0] as number)}.`,
        remedies: ["If it is a risk, give it as p0."],
      },
    dispersionCaution(design, scale, inputs.dispersion),
    clusters < FEW_CLUSTERS &&
      !isCorrected &&
      summary.df === Infinity &&
      (yield* tooFewForNormal(plan, inputs.df, counted(clusters, "cluster"), simulate)),
  ];
}

export const PLANNING: Planning = {
  powerFunction: "GEEPOWER",
  readTest: (args) => readGeePlan(args).test,
  departure(args) {
    const { study, effect } = readGeePlan(args);
    return effect[0] - study.nullEffect[0];
  },
  suitable: () => GEE_ANALYSES,
  readAnalysis: readGeeAnalysis,
  realPower: readPower,
  summarise,
  fixedGroups(args) {
    const { study, test } = readGeePlan(args);
    return study.exposure.kind === "groups"
      ? { groups: groupsOf(study.exposure.share, armCount(test)), restate: asTreatedShare(inputs.exposedShare) }
      : undefined;
  },
  doubts: [
    { input: inputs.rho, alternatives: (rho) => [rho / 2, rho + Math.min(0.1, Math.max(rho / 2, 0.01))] },
    ...outcomeDoubts(sd, inputs.dispersion, inputs.controlRisk, inputs.controlRate),
  ],
  cautions,
  prose,
};
