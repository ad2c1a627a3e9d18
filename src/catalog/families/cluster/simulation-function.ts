import type { WorkingModel } from "../../../core/analyses/mixed/structures/cluster";
import type { FitDf } from "../../../core/cluster/fit/fit";
import type { Performance } from "../../../core/cluster/simulate/performance";
import { simulateTrial, variancesOf } from "../../../core/cluster/simulate/simulate";
import type { Trial } from "../../../core/cluster/trial";
import { mapJob } from "../../../core/steps";
import { all, assumption, percent } from "../../answers/words";
import type { Arguments } from "../../arguments";
import * as common from "../../common-inputs";
import type { FunctionSpec, Simulates, Work } from "../../function-spec";
import { lookUp, table } from "../../results";
import { TEST_INPUTS, arms } from "../../test-inputs";
import * as inputs from "./inputs";
import { TRIAL, TRIAL_OPTIONS } from "./planning-functions";
import { readTrialOutcome } from "./read-components";
import { readPlannedTrial, readTrial, readTrialTest } from "./read-trial";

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

/** The marginal model is fitted with the correlation that the formula assumes, unless another is asked for. */
function readWorking(args: Arguments, { model, components, groups }: Trial): WorkingModel {
  if (model === "linear" || args.has(inputs.working)) return args.get(inputs.working);
  const fades = components.cac < 1 && groups.some(({ periods }) => periods.length > 1);
  return fades ? components.correlation : "exchangeable";
}

const SIMULATES: Simulates = {
  df(args) {
    const df = readDf(args);
    return df === "satterthwaite" || df === "bell-mccaffrey" ? "t" : df;
  },
  finding(result, args) {
    const [trial, df] = [readTrial(args), readDf(args)];
    const cell = (column: string): number => lookUp(result, trial.model !== "linear" ? "md" : "CR3", column) as number;
    const model = [
      assumption(inputs.working, readWorking(args, trial)),
      trial.design[0].length > 1 && assumption(inputs.time, trial.mean.time),
      trial.mean.exposureWeights && assumption(inputs.exposureWeights, trial.mean.exposureWeights),
    ];
    return {
      mcse: cell("power_mcse"),
      failed: cell("failed"),
      analysis:
        trial.model !== "linear"
          ? `generalised estimating equations on the cluster-period totals (${trial.outcome.link} link, ${all([...model, "the Mancl-DeRouen variance"])})`
          : `a linear mixed model (${all([...model, "the CR3 cluster-robust variance"])})`,
      df: df === "satterthwaite" || df === "bell-mccaffrey" ? `on ${assumption(inputs.fitDf, df)}` : undefined,
      more: `, the confidence interval covered the true effect in ${percent(cell("coverage"))}`,
    };
  },
};

export const SWSIM: FunctionSpec = {
  name: "SWSIM",
  description:
    "Simulates a cluster trial and its planned analysis: the coverage and power of the model-based and the cluster-robust variances.",
  returns: "table",
  leading: [inputs.effect, ...TRIAL],
  options: [...TRIAL_OPTIONS, inputs.working, inputs.fitDf, ...TEST_INPUTS, common.runs, common.seed],
  headline: ["CR3", "power"],
  wordingFor: (args) => (readTrialOutcome(args).link === "identity" ? undefined : { headline: ["md", "power"] }),
  simulates: SIMULATES,
  run(args: Arguments): Work {
    const trial = readPlannedTrial(args);
    const test = readTrialTest(args, trial);
    const df = readDf(args);
    const variances = variancesOf(trial);
    const noteOn = (variance: string): string =>
      variance === "CR3" || variance === "md"
        ? "recommended"
        : variance === "model" && trial.model === "conditional"
          ? "Bias and coverage are for the marginal effect that the conditional one implies."
          : "";
    return mapJob(
      simulateTrial(trial, { working: readWorking(args, trial), df, test }, common.readRuns(args)),
      (rows) =>
        table(
          ["variance", ...SIMULATED_COLUMNS, "note"],
          rows.map(({ performance, failed }, row) =>
            performance
              ? [variances[row], ...performanceRow(performance, failed), noteOn(variances[row])]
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
