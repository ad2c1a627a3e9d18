import { ANALYSES, type Analysis } from "../../../core/analyses/analysis";
import { checkPeriodCount } from "../../../core/cluster/plan/designs";
import type { CrossoverStudy } from "../../../core/crossover/planning";
import { treatmentCount } from "../../../core/crossover/sequences";
import { badInput } from "../../../core/errors";
import { sum, tabulate } from "../../../core/numerics/arrays";
import { logVariance } from "../../../core/outcomes/scales";
import type { Test } from "../../../core/test";
import { checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { readVariances, sds } from "../../outcome/inputs";
import { readTest } from "../../test-inputs";
import * as inputs from "./inputs";

function readOccasions(args: Arguments): boolean[] {
  const { occasions, activeOccasions } = inputs;
  const sequence = args.optional(inputs.sequence);
  const p = sequence ? (args.optional(occasions) ?? sequence.length) : args.get(occasions);
  const p1 = sequence ? (args.optional(activeOccasions) ?? sum(sequence)) : args.get(activeOccasions);
  checkPeriodCount("sequence", p);
  if (p1 < 1 || p1 >= p)
    throw badInput(
      "p1",
      `is ${p1}; with p = ${p} it must be from 1 to ${p - 1}, so that each subject has both treatments.`,
    );
  if (sequence && (sequence.length !== p || sum(sequence) !== p1)) {
    throw badInput(
      "sequence",
      `has ${sequence.length} occasions, ${sum(sequence)} of them active; it must agree with p = ${p} and p1 = ${p1}.`,
    );
  }
  return tabulate(p, (j) => (sequence ? sequence[j] === 1 : j < p1));
}

/** Comparisons are within subjects, so the variance between them does not matter. */
function readCovariance(args: Arguments): Pick<CrossoverStudy, "variances" | "correlation"> {
  const within = args.oneOf(inputs.withinSd, inputs.withinCv);
  if (!within) return { variances: readVariances(args, inputs.variance), correlation: args.get(inputs.rho) };
  args.refuse([inputs.variance, sds, inputs.rho], `contradicts ${within.name}, which replaces sigma2 and rho`, {
    action: "leave-blank",
  });
  return {
    variances: [within === inputs.withinCv ? logVariance(args.get(within)) : args.get(within) ** 2],
    correlation: 0,
  };
}

export function readStudy(args: Arguments): CrossoverStudy {
  const sequences = args.optional(inputs.design)?.sequences;
  if (sequences)
    args.refuse(
      [inputs.occasions, inputs.activeOccasions, inputs.sequence],
      "contradicts design, which gives every sequence",
      { action: "leave-blank" },
    );
  const active = sequences ? sequences[0].map((treatment) => treatment === 1) : readOccasions(args);
  const { variances, correlation } = readCovariance(args);
  const standardError = args.get(inputs.standardError);
  if (sequences && standardError === "first-pair")
    throw badInput("se", "is first-pair, which is for one sequence. With design, use model or actual.");
  if (sequences && standardError === "model")
    args.restate(inputs.standardError, "the standard error that the analysis of variance reports");
  return { active, sequences, variances, correlation, standardError };
}

/**
 * A random intercept is the whole of an exchangeable covariance. Where every subject also has each treatment equally
 * often, that model's test is the analysis of variance's, whose power the formula gives exactly.
 */
export function suitableAnalyses({ variances, correlation, sequences = [] }: CrossoverStudy): Analysis[] {
  const isExchangeable = new Set(variances).size === 1 && typeof correlation === "number" && correlation >= 0;
  return isExchangeable && new Set(sequences.map((own) => own.toSorted().join())).size <= 1 ? [ANALYSES.mixed] : [];
}

export function readCrossoverAnalysis(args: Arguments): Analysis | undefined {
  const analysis = readAnalysis(args, () => suitableAnalyses(readStudy(args)));
  if (!analysis) return undefined;
  checkAgrees(args, analysis, inputs.df, "t");
  checkAgrees(args, analysis, inputs.standardError, "model");
  return analysis;
}

export function readTestedStudy(args: Arguments): [CrossoverStudy, Test] {
  const study = readStudy(args);
  readCrossoverAnalysis(args);
  study.df = inputs.readDf(args);
  const treatedShare = (arms: number): number => {
    if (study.sequences && treatmentCount(study.sequences) === arms) return 0.5;
    throw badInput(
      "arms",
      `is ${arms}, which in a crossover needs a design with that many treatments, such as ABC;BCA;CAB.`,
    );
  };
  return [study, readTest(args, { treatedShare })];
}

export function readEffect(args: Arguments): number {
  if (args.settled.effect !== undefined) return args.settled.effect;
  return args.oneOf(inputs.effect, inputs.ratio) === inputs.ratio
    ? Math.log(args.get(inputs.ratio))
    : args.get(inputs.effect);
}
