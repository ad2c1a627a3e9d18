import { ANALYSES, type Analysis } from "../../../core/analyses/analysis";
import { plannedWorking } from "../../../core/cluster/analyses";
import type { Trial } from "../../../core/cluster/trial";
import { extent, repeated } from "../../../core/numerics/arrays";
import { POISSON } from "../../../core/outcomes/distributions";
import { armCount } from "../../../core/test";
import type { Names, Plan, Prose } from "../../answers/plan";
import { all, brief, counted, figure, inGroups, percentage, series } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { betweenCv } from "../../outcome/inputs";
import { measurement } from "../../outcome/read";
import { effectWords, furtherAssumptions, marginWords, outcomeAssumptions } from "../../outcome/words";
import { marginRatio } from "../../test-inputs";
import { designName, shapeOf } from "./design-words";
import * as inputs from "./inputs";
import { clusterSd, periodSd, subjectSd } from "./outcome-inputs";
import { readAnalysedTrial } from "./read-analysis";

function sizeWords(
  args: Arguments,
  { groups, sizeVariation, components, design }: Trial,
  unit: string | undefined,
): string {
  const [least, most] = extent(groups.flatMap((group) => extent(group.sizes)));
  const given = args.get(inputs.size);
  const isListed = given.length === 1 || (given[0].length === 1 && given.length <= 12);
  const number =
    least === most
      ? brief(least)
      : isListed
        ? series(given.flat().filter(Boolean))
        : `from ${brief(least)} to ${brief(most)}`;
  const [isCohort, isRepeated] = [components.iac > 0, design[0].length > 1];
  const people = `${sizeVariation ? "an average of " : ""}${number} ${isRepeated && !isCohort && most > 1 ? "different " : ""}participant${most === 1 ? "" : "s"}`;
  const where = `${given.length > 1 && isListed && least < most ? "in successive clusters" : "per cluster"}${isRepeated ? ` in ${given[0].length > 1 && isListed && least < most ? "successive periods" : `each ${unit ?? "period"}`}` : ""}`;
  return `${isCohort && isRepeated ? `${components.churn > 0 ? "an open" : "a closed"} cohort of ` : ""}${people} ${where}`;
}

function clusteringWords(args: Arguments, { components, design, outcome: { link } }: Trial): (string | false)[] {
  const { icc, cac, correlation, iac, churn, iacDecay, treatmentSd, treatmentCorrelation } = components;
  const isRepeated = design[0].length > 1;
  const fading = iacDecay < 1 ? `, multiplied by ${brief(iacDecay)} for each period apart` : "";
  const correlated =
    treatmentCorrelation === 0
      ? ""
      : ` and a correlation of ${brief(treatmentCorrelation)} with the cluster's own level`;
  const treatedIcc = args.has(inputs.iccTreated)
    ? `, so that the intracluster correlation under the intervention is ${brief(args.get(inputs.iccTreated))}`
    : "";
  const shared = [
    iac > 0 && churn > 0 && isRepeated && `${percentage(churn)} of participants replaced between any two periods`,
    treatmentSd > 0 &&
      `an effect that varies between clusters with a standard deviation of ${brief(treatmentSd)}${correlated}${treatedIcc}`,
  ];
  if (args.has(clusterSd)) {
    const others = [
      [periodSd, "cluster-periods"],
      [subjectSd, "participants"],
    ] as const;
    const more = others.flatMap(([input, noun]) =>
      args.get(input) > 0 ? [`, and ${brief(args.get(input))} for ${noun}${input === subjectSd ? fading : ""}`] : [],
    );
    return [
      `random effects${link === "identity" ? "" : ` on the ${link} scale`} with a standard deviation of ${brief(args.get(clusterSd))} for clusters${more.join("")}`,
      ...shared,
    ];
  }
  return [
    !args.has(betweenCv) && `${isRepeated ? "a within-period" : "an"} intracluster correlation of ${brief(icc)}`,
    isRepeated &&
      `a cluster autocorrelation of ${brief(cac)}${cac === 1 ? " (the same correlation between periods as within them)" : correlation === "decay" ? " for each period apart" : " between any two periods"}`,
    isRepeated && iac > 0 && `an individual autocorrelation of ${brief(iac)}${fading}`,
    ...shared,
  ];
}

const WORKING_WORDS = {
  mixed: {
    exchangeable: "each cluster",
    nested: "each cluster and each cluster-period",
    decay: "each cluster that decays from period to period",
  },
  gee: { exchangeable: "an exchangeable", nested: "a nested exchangeable", decay: "a decaying" },
};

/** What a named analysis allows for. */
function workingWords(trial: Trial, analysis: Analysis): string {
  const [overTime, varies] = plannedWorking(trial, analysis).split("-") as ["exchangeable", string?];
  if (analysis.model === "gee") return `${WORKING_WORDS.gee[overTime]} working correlation`;
  const isCohort = trial.components.iac > 0 && trial.design[0].length > 1;
  return all([
    `a random effect for ${WORKING_WORDS.mixed[overTime]}`,
    isCohort && "one for each participant",
    varies && "a treatment effect that varies between clusters",
  ]);
}

function analysisWords(trial: Trial): string {
  const { outcome, mean, design, analysis } = trial;
  const { noun } = outcome.distribution.mean;
  if (analysis?.model === "cluster-means") return `compare the arms by the ${noun} in each cluster`;
  const { words } =
    analysis ?? ANALYSES[({ linear: "mixed", marginal: "gee-md", conditional: "glmm" } as const)[trial.model]];
  const scale =
    trial.model === "linear"
      ? outcome.control
        ? ` for the difference in ${noun}`
        : ""
      : ` with the ${outcome.link} link`;
  const model = `${words.fit}${scale}${analysis ? ` (${workingWords(trial, analysis)})` : ""}`;
  const time = {
    categorical: ", adjusting for period",
    linear: ", adjusting for a linear trend in time",
    none: ", without adjustment for time",
  }[mean.time];
  const weights = mean.exposureWeights
    ? `, and test the sum of the effects in successive periods since the switch with weights of ${series(mean.exposureWeights)}`
    : "";
  return `fit ${model}${design[0].length > 1 ? time : ""}${outcome.explained ? ", with the covariates" : ""}${weights}`;
}

function sampleWords({ summary, test, design: args }: Plan): string {
  const { n, observations = n, clusters = 0, clusters_control: control, clusters_treated: treated } = summary;
  const people = `${counted(Math.round(n), "participant")}${observations > n ? `, giving ${counted(observations, "observation")}` : ""}`;
  const each = args.get(inputs.clusters);
  const groups =
    control && treated
      ? inGroups(control, treated, armCount(test), "cluster")
      : new Set(each).size === 1
        ? `${counted(each[0], "cluster")} in each sequence`
        : `${series(each)} clusters in successive sequences`;
  const inflation = control && summary.design_effect ? `; design effect ${figure(summary.design_effect, 3)}` : "";
  return `${groups} (${figure(clusters)} clusters and ${people}${observations > n ? "," : ""} in all${inflation})`;
}

/** Only a paper that gives the method is cited. Where none does, the method is plain generalised least squares. */
function sourcesOf({ model, components, design, sizeVariation, analysis }: Trial): (string | false | undefined)[] {
  const { cac, iac, iacDecay, churn, correlation, treatmentSd } = components;
  const isDecay = cac < 1 && correlation === "decay";
  const methods: [applies: boolean, source?: string][] = [
    [model === "marginal", "Li, Turner and Preisser (2018)"],
    [model === "conditional", "Xia, Hughes, Voldal and Heagerty (2021)"],
    [design[0].length === 1, "Donner, Birkett and Buck (1981)"],
    [treatmentSd > 0],
    [iac > 0 && churn > 0, "Kasza, Hooper, Copas and Forbes (2020)"],
    [iac > 0 && (iacDecay < 1 || isDecay)],
    [isDecay, "Kasza et al. (2019)"],
    [cac < 1 || iac > 0, "Hooper et al. (2016)"],
    [true, "Hussey and Hughes (2007)"],
  ];
  return [
    methods.find(([applies]) => applies)?.[1],
    !analysis &&
      sizeVariation &&
      (sizeVariation.method === "expected" ? "Girling (2018)" : "Eldridge, Ashby and Kerry (2006)"),
  ];
}

export function prose(plan: Plan, { outcome = "the outcome", unit }: Names): Prose {
  const { design: args, summary, test } = plan;
  const { trial: analysed } = readAnalysedTrial(args);
  const trial = { ...analysed, ...analysed.stated };
  const { design, sizeVariation, outcome: scale } = trial;
  const counts = repeated(design.length, 0);
  for (const { sequence, count } of trial.groups) counts[sequence] += count;
  const isRatio = !scale.control && args.has(marginRatio);
  const allowance =
    sizeVariation?.method === "conservative" && !trial.analysis
      ? "allowed for by the usual design effect"
      : "gamma-distributed";
  return {
    noun: "trial",
    design: `A ${designName(design, shapeOf(design), armCount(test))} will measure ${outcome} in ${sizeWords(args, trial, unit)}.`,
    assumptions: [
      ...outcomeAssumptions(scale, `${scale.distribution === POISSON ? "events per participant " : ""}under control`),
      ...clusteringWords(args, trial),
      ...furtherAssumptions(scale),
      sizeVariation
        ? `cluster sizes with a coefficient of variation of ${brief(sizeVariation.cv)} (${allowance})`
        : args.get(inputs.size).length === 1 && "clusters of equal size",
    ],
    analysis: analysisWords(trial),
    sample: sampleWords(plan),
    sequences: {
      of: "cluster",
      counts,
    },
    cell: design[0].length > 1 ? "cluster-period" : "cluster",
    effect: effectWords(scale, summary.effect),
    ...marginWords(args, isRatio ? measurement(true) : scale),
    sources: sourcesOf(trial),
    told: [
      inputs.effect,
      inputs.design,
      inputs.clusters,
      inputs.size,
      inputs.sizeCv,
      inputs.sizeMethod,
      inputs.icc,
      inputs.df,
      ...inputs.COMPONENTS,
      ...inputs.MEAN,
    ],
  };
}
