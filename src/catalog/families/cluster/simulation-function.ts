import { ANALYSES, type Analysis } from "../../../core/analyses/analysis";
import { analysisDf, plannedWorking } from "../../../core/cluster/analyses";
import type { FitDf } from "../../../core/cluster/fit/fit";
import type { Performance } from "../../../core/cluster/simulate/performance";
import { type Fitting, simulateTrial, variancesOf } from "../../../core/cluster/simulate/simulate";
import type { Trial } from "../../../core/cluster/trial";
import { mapJob } from "../../../core/steps";
import { analysis as analysisInput } from "../../analysis-input";
import { all, assumption, percent } from "../../answers/words";
import type { Arguments } from "../../arguments";
import * as common from "../../common-inputs";
import type { FunctionSpec, Simulates, Work } from "../../function-spec";
import { ROW_MARKS, lookUp, table } from "../../results";
import { TEST_INPUTS, arms } from "../../test-inputs";
import * as inputs from "./inputs";
import { TRIAL, TRIAL_OPTIONS } from "./planning-functions";
import { type AnalysedTrial, readAnalysedTrial } from "./read-analysis";
import { readTrialOutcome } from "./read-components";

function performanceRow(
  { coverage, power, bias, meanSe, empiricalSe, seError }: Performance,
  failed: number,
): number[] {
  const [shares, errors] = [
    [coverage, power],
    [bias, meanSe, empiricalSe, seError],
  ];
  return [
    ...[...shares, ...errors].map(({ value }) => value),
    ...shares.map(({ mcse }) => mcse),
    failed,
    ...errors.map(({ mcse }) => mcse),
  ];
}

const SIMULATED_COLUMNS = [
  "coverage",
  "power",
  "bias",
  "mean_se",
  "empirical_se",
  "se_error",
  "coverage_mcse",
  "power_mcse",
  "failed",
  "bias_mcse",
  "mean_se_mcse",
  "empirical_se_mcse",
  "se_error_mcse",
];

function readDf(args: Arguments): FitDf {
  return args.get(arms) > 2 && !args.has(inputs.fitDf) ? "t" : args.get(inputs.fitDf);
}

/** Where none is named, the table leads with the variance that is recommended for its model. */
function leadingAnalysis({ analysis, model }: Trial): Analysis {
  return analysis ?? ANALYSES[model === "linear" ? "mixed-cr3" : "gee-md"];
}

/** The marginal model is fitted with the correlation that the formula assumes, unless another is asked for. */
function readFitting(args: Arguments, { trial, test }: AnalysedTrial): Fitting {
  const analysis = leadingAnalysis(trial);
  if (trial.analysis)
    return { analysis, test, working: plannedWorking(trial, analysis), df: analysisDf(trial, analysis, test) };
  const isChosen = trial.model === "linear" || args.has(inputs.working);
  return {
    analysis,
    test,
    working: isChosen ? args.get(inputs.working) : plannedWorking(trial, analysis),
    df: readDf(args),
  };
}

const SIMULATES: Simulates = {
  df(args) {
    const df = readDf(args);
    return df === "satterthwaite" || df === "bell-mccaffrey" ? "t" : df;
  },
  finding(result, args) {
    const analysed = readAnalysedTrial(args);
    const [{ trial }, { analysis, working, df }] = [analysed, readFitting(args, analysed)];
    const cell = (column: string): number => lookUp(result, analysis.variance, column) as number;
    const model = all([
      assumption(inputs.working, working),
      trial.design[0].length > 1 && assumption(inputs.time, trial.mean.time),
      trial.mean.exposureWeights && assumption(inputs.exposureWeights, trial.mean.exposureWeights),
      analysis.words.variance,
    ]);
    return {
      mcse: cell("power_mcse"),
      failed: cell("failed"),
      analysis:
        analysis.model === "gee"
          ? `generalised estimating equations on the cluster-period totals (${trial.outcome.link} link, ${model})`
          : `${analysis.words.fit} (${model})`,
      df: df === "satterthwaite" || df === "bell-mccaffrey" ? `on ${assumption(inputs.fitDf, df)}` : undefined,
      more: `, the confidence interval covered the true effect in ${percent(cell("coverage"))}`,
    };
  },
};

function noteOn(variance: string, trial: Trial): string {
  const { model, variance: leading } = leadingAnalysis(trial);
  const scales: Record<string, string> = {
    "conditional gee": "Bias and coverage are for the marginal effect that the conditional one implies.",
    "marginal glmm": "Bias and coverage are for the marginal effect, which is not the one that this model estimates.",
  };
  const mark = trial.analysis ? ROW_MARKS.planned : ROW_MARKS.recommended;
  return [variance === leading && mark, variance === "model" && scales[`${trial.model} ${model}`]]
    .filter(Boolean)
    .join(". ");
}

export const SWSIM: FunctionSpec = {
  name: "SWSIM",
  description:
    "Simulates a cluster trial and its planned analysis: the coverage and power of the model-based and the cluster-robust variances.",
  returns: "table",
  leading: [inputs.effect, ...TRIAL],
  options: [...TRIAL_OPTIONS, inputs.working, inputs.fitDf, ...TEST_INPUTS, common.runs, common.seed],
  headline: ["CR3", "power"],
  wordingFor: (args) => {
    const named = args.get(analysisInput);
    const usual = readTrialOutcome(args).link === "identity" ? "mixed-cr3" : "gee-md";
    return { headline: [ANALYSES[named === "formula" ? usual : named].variance, "power"] };
  },
  simulates: SIMULATES,
  run(args: Arguments): Work {
    const analysed = readAnalysedTrial(args);
    const [{ trial }, fitting] = [analysed, readFitting(args, analysed)];
    const variances = variancesOf(fitting.analysis);
    return mapJob(simulateTrial(trial, fitting, common.readRuns(args)), (rows) =>
      table(
        ["variance", ...SIMULATED_COLUMNS, "note"],
        rows.map(({ performance, failed }, row) =>
          performance
            ? [variances[row], ...performanceRow(performance, failed), noteOn(variances[row], trial)]
            : [
                variances[row],
                ...SIMULATED_COLUMNS.map((column) => (column === "failed" ? failed : "")),
                "undefined: too few clusters",
              ],
        ),
      ),
    );
  },
};
