import { type Performance, simulateTrial } from "../../core/cluster/simulate";
import { VARIANCES } from "../../core/mixed/sandwich";
import { mapJob } from "../../core/steps";
import type { Arguments } from "../arguments";
import * as common from "../common-inputs";
import type { FunctionSpec, Work } from "../function-spec";
import { table } from "../results";
import { CITATION } from "./fit-functions";
import * as inputs from "./inputs";
import { TRIAL, TRIAL_OPTIONS } from "./planning-functions";
import { readTrial } from "./read-trial";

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

export const SWSIM: FunctionSpec = {
  name: "SWSIM",
  description:
    "Simulates a cluster trial and its planned analysis: the coverage and power of the model-based and six cluster-robust variances.",
  returns: "table",
  leading: [inputs.effect, ...TRIAL],
  options: [...TRIAL_OPTIONS, inputs.working, inputs.fitDf, ...common.TEST_INPUTS, common.runs, common.seed],
  says: "In simulation, the CR3 variance gave {%:CR3 power} power (Monte Carlo standard error {%:CR3 power_mcse}) to detect an effect of {effect}, and {%:CR3 coverage} coverage; {:CR3 failed} fits failed.",
  headline: ["CR3", "power"],
  method: `Each simulated trial was fitted by REML, with the cluster-robust variances studied by ${CITATION}.`,
  run(args: Arguments): Work {
    const truth = {
      trial: readTrial(args),
      effect: args.get(inputs.effect),
      controlRisk: args.optional(inputs.controlRisk),
    };
    const analysis = { working: args.get(inputs.working), df: args.get(inputs.fitDf), test: common.readTest(args) };
    return mapJob(simulateTrial(truth, analysis, common.readRuns(args)), (rows) =>
      table(
        ["variance", ...SIMULATED_COLUMNS, "note"],
        rows.map(({ performance, failed }, row) =>
          performance
            ? [VARIANCES[row], ...performanceRow(performance, failed), VARIANCES[row] === "CR3" ? "recommended" : ""]
            : [
                VARIANCES[row],
                ...SIMULATED_COLUMNS.map((column) => (column === "failed" ? failed : "")),
                "undefined: too few clusters",
              ],
        ),
      ),
    );
  },
};
