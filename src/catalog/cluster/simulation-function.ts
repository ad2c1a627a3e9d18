import type { Performance } from "../../core/cluster/performance";
import { simulateTrial, variancesOf } from "../../core/cluster/simulate";
import type { Trial } from "../../core/cluster/trial";
import type { WorkingModel } from "../../core/mixed/structures/cluster";
import { mapJob } from "../../core/steps";
import type { Arguments } from "../arguments";
import * as common from "../common-inputs";
import type { FunctionSpec, Wording, Work } from "../function-spec";
import { table } from "../results";
import { TEST_INPUTS } from "../test-inputs";
import { CITATION } from "./fit-functions";
import * as inputs from "./inputs";
import { TRIAL, TRIAL_OPTIONS } from "./planning-functions";
import { readEffect, readScale } from "./read-outcome";
import { readTrial, readTrialTest } from "./read-trial";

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

function wordingAbout(variance: string, name: string = variance): Wording {
  return {
    says: `In simulation, the ${name} variance gave {%:${variance} power} power (Monte Carlo standard error {%:${variance} power_mcse}) to detect an effect of {effect}, and {%:${variance} coverage} coverage; {:${variance} failed} fits failed.`,
    headline: [variance, "power"],
  };
}

const MARGINAL: Wording = {
  ...wordingAbout("md", "Mancl-DeRouen"),
  method: "Each simulated trial's cluster-period totals were fitted by generalised estimating equations.",
};

/** The marginal model is fitted with the correlation that the formula assumes, unless another is asked for. */
function readWorking(args: Arguments, { outcome, components, groups }: Trial): WorkingModel {
  if (!outcome || args.has(inputs.working)) return args.get(inputs.working);
  const fades = components.cac < 1 && groups.some(({ periods }) => periods.length > 1);
  return args.infer(inputs.working, fades ? components.correlation : "exchangeable");
}

export const SWSIM: FunctionSpec = {
  name: "SWSIM",
  description:
    "Simulates a cluster trial and its planned analysis: the coverage and power of the model-based and the cluster-robust variances.",
  returns: "table",
  leading: [inputs.effect, ...TRIAL],
  options: [...TRIAL_OPTIONS, inputs.working, inputs.fitDf, ...TEST_INPUTS, common.runs, common.seed],
  ...wordingAbout("CR3"),
  method: `Each simulated trial was fitted by REML, with the cluster-robust variances studied by ${CITATION}.`,
  wordingFor: (args) => (readScale(args).link === "identity" ? undefined : MARGINAL),
  run(args: Arguments): Work {
    const scale = readScale(args);
    const trial = readTrial(args, {}, scale);
    args.restate(inputs.sizeMethod, "gamma-distributed sizes, drawn afresh in each run");
    const controlRisk = scale.family === "binomial" && !trial.outcome ? scale.control?.[0] : undefined;
    const truth = { trial, effect: readEffect(args, scale), controlRisk };
    const test = readTrialTest(args, trial, scale);
    const df = test.arms && !args.has(inputs.fitDf) ? args.infer(inputs.fitDf, "t") : args.get(inputs.fitDf);
    const variances = variancesOf(truth);
    const noteOn = (variance: string): string =>
      variance === "CR3" || variance === "md"
        ? "recommended"
        : variance === "model" && trial.outcome?.kind === "conditional"
          ? "Bias and coverage are for the marginal effect that the conditional one implies."
          : "";
    return mapJob(
      simulateTrial(truth, { working: readWorking(args, trial), df, test }, common.readRuns(args)),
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
