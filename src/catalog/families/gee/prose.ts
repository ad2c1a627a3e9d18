import type { GeeStudy } from "../../../core/gee/study";
import { inverseLink } from "../../../core/outcomes/links";
import { armCount } from "../../../core/test";
import type { Names, Plan, Prose } from "../../answers/plan";
import { all, brief, counted, figure, inGroups, percentage, series, spelt } from "../../answers/words";
import { MEASURES, sd } from "../../outcome/inputs";
import { measurement } from "../../outcome/read";
import { effectWords, marginWords, outcomeAssumptions, vocabularyOf } from "../../outcome/words";
import { marginRatio } from "../../test-inputs";
import * as inputs from "./inputs";
import { readGeePlan } from "./read-study";

const SOURCES = { local: "Li and McKeague (2013)", "liu-liang": "Liu and Liang (1997)", shih: "Shih (1997)" };

function designWords({ asked, test }: Plan, { outcome, exposure }: GeeStudy, name: string | undefined): string {
  const { kind } = vocabularyOf(outcome);
  const observed = `The study will observe ${name ? `${name} (${kind})` : kind}`;
  if (exposure.kind === "patterns") {
    const patterns = exposure.patterns.map(
      ({ weight, rows }) => `${spelt(rows.map((row) => row.slice(1)))} in ${percentage(weight)}`,
    );
    return `${observed} in clusters with ${patterns.length > 6 ? `${patterns.length} patterns of covariates, given in the workbook` : `these covariates, adjusters first: ${all(patterns)}`}.`;
  }
  const { sizes } = exposure;
  const shares =
    sizes.length > 1
      ? ` (in ${series(
          sizes.map(({ weight }) => weight),
          percentage,
        )} of clusters${sizes.every(({ weight }) => weight === sizes[0].weight) ? " each" : ""})`
      : "";
  const clusters = `${observed} in clusters of ${series(sizes.map(({ size }) => size))}${shares}`;
  if (exposure.kind === "within")
    return `${clusters}, with the last ${counted(exposure.exposed, "member")} of each exposed.`;
  if (exposure.kind === "normal")
    return `${clusters}. Each cluster has one exposure, normally distributed with mean ${brief(exposure.mean)} and standard deviation ${brief(exposure.sd)}.`;
  const share = asked.get(inputs.exposedShare);
  return `${clusters}, comparing ${test.arms ? `each of ${test.arms.count - 1} groups of clusters with a control group` : `two groups of clusters${share === 0.5 ? "" : `, with ${percentage(share)} exposed`}`}.`;
}

function correlationWords({ rho, correlation }: GeeStudy): string {
  if (typeof rho !== "number") return `correlations within a cluster of ${spelt(rho, 3)}`;
  return correlation === "ar1"
    ? `a correlation of ${brief(rho)} between neighbouring observations, which decays with distance (first-order autoregressive)`
    : `a correlation of ${brief(rho)} between any two observations in a cluster`;
}

export function prose(plan: Plan, { outcome }: Names): Prose {
  const { design, summary } = plan;
  const { study, effect } = readGeePlan(design);
  const { exposure, nuisance, nullEffect, working } = study;
  const { link } = study.outcome;
  const scale = link === "identity" ? study.outcome : { ...study.outcome, control: [inverseLink(link, nuisance[0])] };
  const isLogged = !scale.control && design.has(marginRatio);
  const isMeasured = exposure.kind === "normal" || exposure.kind === "patterns";
  const per = isMeasured ? ` per unit of ${effect.length > 1 ? "its covariate" : "exposure"}` : "";
  const { clusters, clusters_control: controls, clusters_treated: treated, n } = summary;
  const observations = `${Number.isInteger(n) ? "" : "about "}${counted(Math.round(n), "observation")}`;
  const structure = working
    ? { independence: "an independence", exchangeable: "an exchangeable", ar1: "an autoregressive" }[working]
    : "a correctly specified";
  const margins = marginWords(design, isLogged ? measurement(true) : scale);
  const nulls = nullEffect.some((value) => value !== 0)
    ? `, against a null value of ${series(nullEffect, margins.margin)}`
    : "";
  return {
    noun: "study",
    design: designWords(plan, study, outcome),
    assumptions: [
      ...outcomeAssumptions(scale, isMeasured ? "at an exposure of 0" : "in the reference group"),
      correlationWords(study),
    ],
    analysis: `fit a marginal model by generalised estimating equations (${link} link${plan.analysis ? " and" : ","} ${structure} working correlation${plan.analysis ? "" : " and robust standard errors"})`,
    sample:
      controls && treated
        ? `${inGroups(controls, treated, armCount(plan.test), "cluster", !!plan.test.arms)} (${figure(clusters as number)} in all; ${observations})`
        : `${counted(clusters as number, "cluster")} (${observations})`,
    effect: `${all(effect.map((value) => effectWords(scale, value, per)))}${nulls}`,
    ...margins,
    test: effect.length > 1 ? `joint Wald test of the ${effect.length} coefficients` : undefined,
    sources: [!plan.analysis && (plan.test.margins ? SOURCES.shih : SOURCES[study.method])],
    told: [
      ...[inputs.effect, inputs.nullEffect, ...MEASURES, inputs.n, inputs.df, inputs.method, inputs.working],
      ...[inputs.family, inputs.link, inputs.intercept, inputs.controlRisk, inputs.controlRate, inputs.dispersion, sd],
      ...[inputs.size, inputs.sizeWeights, inputs.rho, inputs.correlation],
      ...[inputs.exposedShare, inputs.exposureMean, inputs.exposureSd, inputs.exposed, inputs.patterns],
    ],
  };
}
