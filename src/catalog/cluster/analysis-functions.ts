import {
  type RobustResult,
  type TrialFit,
  type TrialModel,
  checkWorkingModel,
  fitTrial,
  planningInputs,
  robustResult,
} from "../../core/cluster/fit";
import { checkPeriodCount } from "../../core/cluster/designs";
import { type PermutationTest, permutationTest } from "../../core/cluster/permute";
import { type Performance, simulateTrial } from "../../core/cluster/simulate";
import { type TrialRows, summarise } from "../../core/cluster/summaries";
import { checkSeveralClusters } from "../../core/data-rows";
import { VARIANCES } from "../../core/mixed/sandwich";
import { type Test, infer } from "../../core/power";
import { type Steps, mapJob } from "../../core/steps";
import type { Arguments } from "../arguments";
import * as common from "../common-inputs";
import { type FitData, withFitData } from "../data/fit-rows";
import * as columns from "../data/inputs";
import type { FunctionSpec, Work } from "../function-spec";
import { type Result, type Table, block, table } from "../results";
import * as inputs from "./inputs";
import { TRIAL, TRIAL_OPTIONS } from "./planning-functions";
import { readMeanModel, readTrial } from "./read-trial";

const DATA = [columns.outcome, columns.cluster, columns.period, columns.treatment];
const MODEL = [inputs.working, columns.covariates, columns.trials, columns.control, common.criterion, ...inputs.MEAN];
const show = common.showInput(
  "estimates gives the table; inputs the block for planning the next trial; diagnostics the counts of clusters and rows.",
  "estimates",
  "inputs",
  "diagnostics",
);
const permutations = common.runsInput(1000, "permutations");
const CITATION = "Ouyang, Taljaard, Forbes and Li (2024)";

function readModel(args: Arguments): TrialModel {
  return { working: args.get(inputs.working), mean: readMeanModel(args), criterion: args.get(common.criterion) };
}

function whatNeedsOrder({ working, mean }: TrialModel): string | undefined {
  return working.startsWith("decay")
    ? `working ${working}`
    : mean.time === "linear"
      ? "time linear"
      : mean.exposureWeights && "exposure_weights";
}

function* readTrialRows(args: Arguments, orderMattersFor: string | undefined): Steps<FitData & { rows: TrialRows }> {
  const data = yield* withFitData(
    args,
    { unit: columns.cluster, needed: [columns.period, columns.treatment] },
    function* (read) {
      yield;
      return read;
    },
  );
  checkSeveralClusters(data.rows.cluster, "cluster");
  const period = data.table.periods("period", orderMattersFor);
  checkPeriodCount("period", period.labels.length);
  yield;
  return {
    ...data,
    rows: { ...data.rows, period, treatment: data.table.status("treatment", true) },
  };
}

function whyUndefined(name: string, { data, information }: TrialFit): string {
  return name === "CR1P" && data.clusters <= information.rank
    ? `undefined: needs more clusters (${data.clusters}) than coefficients (${information.rank})`
    : "undefined: too few clusters for the residuals to vary";
}

function estimatesTable(
  fit: TrialFit,
  { estimate, standardErrors, df, restsOnOneCluster }: RobustResult,
  level: Test,
): Table {
  return table(
    ["variance", "estimate", "se", "df", "lower", "upper", "p", "note"],
    VARIANCES.map((name, row) => {
      const se = standardErrors[row];
      if (!(se > 0 && df[row] > 0)) return [name, estimate, "", "", "", "", "", whyUndefined(name, fit)];
      const { lower, upper, p } = infer(estimate, se, df[row], level);
      const note =
        restsOnOneCluster && row > 0
          ? "too small: without one of the clusters the effect cannot be estimated"
          : name === "CR3"
            ? "recommended"
            : "";
      return [name, estimate, se, df[row] === Infinity ? "normal" : df[row], lower, upper, p, note];
    }),
  );
}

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

export const ANALYSIS_FUNCTIONS: FunctionSpec[] = [
  {
    name: "SWFIT",
    description:
      "Fits a linear mixed model to a cluster trial, with the model-based and six cluster-robust standard errors. With show = inputs, gives the block for planning.",
    returns: "table",
    leading: DATA,
    options: [...MODEL, inputs.fitDf, common.alpha, common.sides, show, ...columns.READING],
    says: "The estimated treatment effect was {:CR3 estimate} (CR3 standard error {:CR3 se}; confidence interval {:CR3 lower} to {:CR3 upper}; p = {:CR3 p}).",
    headline: ["CR3", "se"],
    method: `A linear mixed model was fitted, with the cluster-robust variances studied by ${CITATION}.`,
    *run(args: Arguments): Steps<Result> {
      const model = readModel(args);
      const { rows, diagnostics } = yield* readTrialRows(args, whatNeedsOrder(model));
      const summary = yield* summarise(rows);
      checkWorkingModel(model.working, summary.clusters);
      const fit = yield* fitTrial(summary, model);
      const view = args.get(show);
      if (view === "estimates")
        return estimatesTable(fit, yield* robustResult(fit, args.get(inputs.fitDf)), common.readLevel(args));
      if (view === "diagnostics") {
        const { labels } = rows.period;
        return diagnostics({
          periods: labels.length,
          first_period: labels[0],
          last_period: labels[labels.length - 1],
          coefficients: fit.information.rank,
          working: model.working,
          fit: model.criterion,
          log_likelihood: -fit.deviance / 2,
        });
      }
      const { variance, icc, cac, treatmentSd } = planningInputs(fit);
      return block({
        sigma2: variance,
        icc,
        cac,
        correlation: model.working.startsWith("decay") ? "decay" : "nested",
        treatment_sd: model.working.endsWith("-ri") ? treatmentSd : undefined,
      });
    },
  },
  {
    name: "SWPERMUTE",
    description:
      "A permutation test of the treatment effect in a cluster trial, shuffling sequences among clusters and refitting the model each time.",
    returns: "table",
    leading: DATA,
    options: [...MODEL, common.sides, permutations, common.seed, ...columns.READING],
    says: "The estimated treatment effect was {:estimate}, with a permutation p of {:p} (Monte Carlo standard error {:mcse}).",
    headline: ["p"],
    method: `Sequences were shuffled among clusters and a linear mixed model was refitted each time, as in ${CITATION}.`,
    run(args: Arguments): Work {
      const runs = common.readRuns(args, permutations);
      function* readRows(): Steps<TrialRows> {
        return (yield* readTrialRows(args, "SWPERMUTE")).rows;
      }
      const toBlock = ({ estimate, p, mcse, failed }: PermutationTest): Table =>
        block({ estimate, p, mcse, runs: runs.runs, failed });
      return mapJob(permutationTest(readRows, readModel(args), args.get(common.sides), runs), toBlock);
    },
  },
  {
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
  },
];
