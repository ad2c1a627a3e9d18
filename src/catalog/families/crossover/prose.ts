import type { CrossoverStudy } from "../../../core/crossover/planning";
import type { Names, Plan, Prose } from "../../answers/plan";
import { brief, counted, figure, percentage, spelt, spread } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { sds } from "../../outcome/inputs";
import { measurement } from "../../outcome/read";
import { effectWords, marginWords } from "../../outcome/words";
import { marginRatio } from "../../test-inputs";
import * as inputs from "./inputs";
import { readStudy } from "./read-study";
import { listed } from "../../../core/words";

function varianceWords(args: Arguments, { variances, correlation }: CrossoverStudy): string[] {
  if (args.has(inputs.withinCv))
    return [`a within-subject coefficient of variation of ${percentage(args.get(inputs.withinCv))}`];
  if (args.has(inputs.withinSd)) return [`a within-subject standard deviation of ${brief(args.get(inputs.withinSd))}`];
  return [
    spread(variances),
    typeof correlation === "number"
      ? `a correlation of ${brief(correlation)} between any two measurements of one subject`
      : `correlations between occasions of ${spelt(correlation, 3)}`,
  ];
}

function analysisWords({ sequences, standardError }: CrossoverStudy, isLogged: boolean, isMixed: boolean): string {
  const scale = isLogged ? " on the log scale" : "";
  if (standardError === "first-pair") return `compare each subject's first occasions under the two treatments${scale}`;
  if (standardError === "actual") return `compare the treatments by each subject's own contrast${scale}`;
  return sequences && !isMixed
    ? `fit subject, period and treatment effects by analysis of variance${scale}`
    : `fit a linear mixed model${scale} with ${sequences ? "period and treatment effects and " : ""}a random intercept for each subject`;
}

export function prose({ design: args, analysis, summary: { n, effect } }: Plan, { outcome }: Names): Prose {
  const study = readStudy(args);
  const { active, variances, correlation } = study;
  const design = args.optional(inputs.design);
  const isLogged = [inputs.withinCv, inputs.ratio, marginRatio].some((input) => args.has(input));
  const measuring = outcome ? `, and measure ${outcome} in each` : "";
  const order =
    variances.length > 1 || typeof correlation !== "number"
      ? ` (occasion ${listed(
          active.flatMap((on, j) => (on ? [String(j + 1)] : [])),
          "and",
        )})`
      : "";
  const count = design?.words.length ?? 1;
  return {
    noun: design ? "trial" : "study",
    design: design
      ? `A ${count} × ${active.length} crossover trial will randomise subjects equally to the sequences ${listed(design.words, "and")}, to compare ${design.letters[1]} with ${design.letters[0]} over ${active.length} periods${measuring}.`
      : `A crossover study will measure ${outcome ? `${outcome} in ` : ""}each subject on ${active.length} occasions, ${active.filter(Boolean).length} of them on the active treatment${order}.`,
    assumptions: [
      ...varianceWords(args, study),
      design ? "no carry-over or dropout" : "no period effect, carry-over or dropout",
    ],
    analysis: analysisWords(study, isLogged, !!analysis),
    sample: `${counted(n, "subject")}${count > 1 && n % count === 0 ? ` (${figure(n / count)} in each sequence)` : ""}`,
    sequences: n % count === 0 ? { of: "subject", counts: design?.words.map(() => n / count) ?? [] } : undefined,
    effect: effectWords(measurement(isLogged), effect),
    ...marginWords(args, measurement(isLogged)),
    // A CV or a ratio says for itself which scale it is on.
    isLogged: isLogged && !args.has(inputs.withinCv),
    sources: [design ? "Senn (2002)" : "Ozenne (2024)"],
    told: [
      ...[inputs.effect, inputs.ratio, inputs.n, inputs.df, inputs.standardError],
      ...[inputs.design, inputs.occasions, inputs.activeOccasions, inputs.sequence],
      ...[inputs.variance, sds, inputs.rho, inputs.withinSd, inputs.withinCv],
    ],
  };
}
