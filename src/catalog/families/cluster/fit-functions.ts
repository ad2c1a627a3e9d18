import { VARIANCES } from "../../../core/analyses/mixed/sandwich";
import { checkWorkingModel, fitTrial, planningInputs, robustResult } from "../../../core/cluster/fit/fit";
import { churnOf, observedTrial } from "../../../core/cluster/fit/observed";
import { type PermutationTest, permutationTest } from "../../../core/cluster/fit/permute";
import { type TrialRows, type TrialSummary, summarise } from "../../../core/cluster/fit/summaries";
import type { TrialFit, TrialModel } from "../../../core/cluster/fit/trial-fit";
import { type Factor, checkSeveralClusters } from "../../../core/data-rows";
import { InputError, shown } from "../../../core/errors";
import { sum } from "../../../core/numerics/arrays";
import { type Remark, noteOn } from "../../../core/remarks";
import { type Steps, mapJob } from "../../../core/steps";
import { crossed } from "../../../tables/labels";
import { checkNoRepeats } from "../../../tables/repeats";
import type { Names } from "../../answers/plan";
import { figure } from "../../answers/words";
import type { Arguments } from "../../arguments";
import * as common from "../../common-inputs";
import { estimatesTable, onBound } from "../../fits/estimates";
import { effectOn, intervalWords, isRecommended, modelFinding, pWords, testedRows } from "../../fits/finding";
import { type FitColumns, type FitData, positiveColumn, trialPeriods, withFitData } from "../../fits/fit-rows";
import * as columns from "../../fits/inputs";
import type { FunctionSpec, Work } from "../../function-spec";
import { type ColumnInput, columnInput } from "../../input";
import { type Notes, type Table, block, lookUp } from "../../results";
import * as inputs from "./inputs";
import { readMeanModel } from "./read-trial";

const period: ColumnInput = { ...columns.period, help: `${columns.period.help} "" for a trial with one period.` };
const subject: ColumnInput = {
  ...columns.subject,
  help: "For a cohort, closed or open: the column that identifies each person within their cluster. Adds a random effect for each person.",
  says: "a random effect for each person",
};
const weights = columnInput("size", {
  name: "weights",
  label: "People in each row",
  help: "Where each row is a mean, such as that of a cluster-period: the number of people in it.",
  says: "each row weighted by the number of people in its mean",
});
const show = common.showInput(
  "estimates gives the table; inputs the block for planning the next trial; observed the sizes and the risk; diagnostics the counts of clusters and rows.",
  "estimates",
  "inputs",
  "diagnostics",
  "observed",
);
const permutations = common.runsInput(1000, "permutations");

const DATA = [columns.outcome, columns.cluster, period, columns.treatment];
const MODEL = [inputs.working, columns.covariates, columns.trials, columns.control, common.criterion, ...inputs.MEAN];
const FITTED = { model: "a linear mixed model", assumed: [...MODEL, subject, weights] };
const MORE_DATA = [subject, weights, ...columns.READING];
const COLUMNS: FitColumns = {
  unit: columns.cluster,
  needed: [columns.treatment],
  optional: [period, subject, weights],
};

function readModel(args: Arguments): TrialModel {
  args.oneOf(subject, weights, columns.trials);
  return { working: args.get(inputs.working), mean: readMeanModel(args), criterion: args.get(common.criterion) };
}

function whatNeedsOrder({ working, mean }: TrialModel): string | undefined {
  if (working.startsWith("decay")) return `working ${working}`;
  return mean.time === "linear" ? "time linear" : mean.exposureWeights && "exposure_weights";
}

/** In wide data a row is a person, unless it stands for many. */
function* readSubjects({ table: data, rows }: FitData, periods: Factor): Steps<Factor | undefined> {
  const isPerson =
    data.isWide && !rows.trials && !data.has("weights") && new Set(rows.sourceRows).size > rows.cluster.labels.length;
  if (!data.has("subject") && !isPerson) return undefined;
  const people = yield* crossed(rows.cluster, yield* data.readFactor("subject"));
  yield* checkNoRepeats(people, periods, "period", rows.sourceRows);
  if (people.labels.length === rows.outcome.length)
    throw new InputError("No subject is seen twice in a cluster, so this is no cohort. Leave subject out.", {
      input: "subject",
    });
  if (people.labels.length === rows.cluster.labels.length)
    throw new InputError("Each cluster has one subject, so their variances cannot be told apart. Leave subject out.", {
      input: "subject",
    });
  return people;
}

function* readTrialRows(data: FitData, orderMattersFor: string | undefined): Steps<TrialRows> {
  const { table: read, rows } = data;
  checkSeveralClusters(rows.cluster, "cluster");
  const periods = yield* trialPeriods(read, orderMattersFor);
  yield;
  return {
    ...rows,
    period: periods,
    treatment: yield* read.readStatus("treatment", true),
    weights: yield* positiveColumn(read, "weights"),
    subject: yield* readSubjects(data, periods),
  };
}

function designNotes(
  { period: { labels }, weights: given }: TrialRows,
  { clusters, observations }: TrialSummary,
  working: string,
): Notes {
  const mixed = new Set(clusters.flatMap(({ periods }) => periods.filter((own, j) => own === periods[j - 1])));
  const [first] = mixed;
  const onlyMeans = given && observations === sum(clusters.map(({ sizes }) => sizes.length));
  return [
    mixed.size > 0 &&
      labels.length === 1 &&
      noteOn("period", "Clusters have both treated and control rows; if those were at different times, give period."),
    mixed.size === 1 &&
      labels.length > 1 &&
      noteOn(
        "period",
        `Clusters have both treated and control rows in period ${labels[first]} alone, as when two periods are read as one.`,
      ),
    onlyMeans &&
      noteOn(
        "weights",
        `With one mean for each cluster-period, ${working.startsWith("nested") || labels.length === 1 ? "only the differences in weights tell the variance between people from that between cells" : "any variation between periods counts as variation between people"}, so sigma2 and icc are rough.`,
      ),
  ];
}

function boundNotes(fit: TrialFit, { working }: TrialModel, isCohort: boolean): Notes {
  const { icc, cac, treatmentSd, iac } = planningInputs(fit);
  return [
    icc === 0 && onBound("icc", 0),
    icc > 0 && !working.startsWith("exchangeable") && (cac === 0 || cac === 1) && onBound("cac", cac),
    working.endsWith("-ri") && treatmentSd === 0 && onBound("treatment_sd", 0),
    isCohort && iac === 0 && onBound("iac", 0),
  ];
}

function whyUndefined(name: string, { clusters, rank }: TrialFit): string {
  return name === "CR1P" && clusters <= rank
    ? `undefined: needs more clusters (${clusters}) than coefficients (${rank})`
    : "undefined: too few clusters for the residuals to vary";
}

/** Workbooks find CR3 by its note, so those about the whole fit stand in the first row. */
function* variancesTable(args: Arguments, fit: TrialFit, notes: Notes): Steps<Table> {
  const { estimate, standardErrors, df, restsOnOneCluster } = yield* robustResult(fit, args.get(inputs.fitDf));
  const tooSmall = "too small: without one of the clusters the effect cannot be estimated";
  const rows = VARIANCES.map((label, row) => {
    const result = { estimate, se: standardErrors[row], df: df[row] };
    if (!(result.se > 0 && result.df > 0)) return { label, untested: estimate, note: whyUndefined(label, fit) };
    return { label, result, note: restsOnOneCluster ? tooSmall : isRecommended({ label }) ? "recommended" : "" };
  });
  return estimatesTable("variance", rows, common.readLevel(args), notes);
}

function planningBlock(
  fit: TrialFit,
  { working }: TrialModel,
  rows: TrialRows,
  summary: TrialSummary,
  notes: Notes,
): Table {
  const { variance, icc, cac, treatmentSd, iac } = planningInputs(fit);
  const churn = churnOf(rows, summary);
  const planned = {
    sigma2: variance,
    icc,
    cac,
    correlation: working.startsWith("decay") ? "decay" : "nested",
    treatment_sd: working.endsWith("-ri") ? treatmentSd : undefined,
    iac: rows.subject && iac,
  };
  return block(planned, [
    working.startsWith("exchangeable") &&
      summary.periods > 1 &&
      noteOn(
        "working",
        "The exchangeable model assumes a cac of 1, which overstates the power of most designs; set working to nested or decay to estimate it.",
      ),
    !!churn &&
      noteOn(
        "churn",
        `The cohort is open, with a churn of ${shown(churn, 2)}; give churn to the plan, as show = observed does.`,
      ),
    ...notes,
  ]);
}

function* fitted(args: Arguments, model: TrialModel, data: FitData): Steps<Table> {
  const rows = yield* readTrialRows(data, whatNeedsOrder(model));
  const summary = yield* summarise(rows);
  const view = args.get(show);
  if (view === "observed") {
    const { size, sizeCv, controlRisk, churn } = observedTrial(rows, summary);
    return block({ size, size_cv: sizeCv, p0: controlRisk, churn }, data.table.notes);
  }
  checkWorkingModel(model.working, summary.clusters);
  const fit = yield* fitTrial(summary, model);
  if (view === "diagnostics") {
    const { labels } = rows.period;
    return data.diagnostics({
      periods: labels.length,
      first_period: labels[0],
      last_period: labels[labels.length - 1],
      coefficients: fit.rank,
      working: model.working,
      fit: model.criterion,
      // Scaling each row by the root of its weight changed the density by that factor.
      log_likelihood: (sum(rows.weights?.map(Math.log) ?? []) - fit.deviance) / 2,
    });
  }
  const notes = [
    ...designNotes(rows, summary, model.working),
    ...boundNotes(fit, model, !!rows.subject),
    ...data.table.notes,
  ];
  if (view === "inputs") return planningBlock(fit, model, rows, summary, notes);
  return yield* variancesTable(args, fit, notes);
}

export const FIT_FUNCTIONS: FunctionSpec[] = [
  {
    name: "SWFIT",
    description:
      "Fits a linear mixed model to a cluster trial or cohort, with the model-based and six cluster-robust standard errors. With show = inputs, gives the block for planning.",
    returns: "table",
    leading: DATA,
    options: [...MODEL, inputs.fitDf, common.alpha, common.sides, show, ...MORE_DATA],
    finding(result: Table, args: Arguments, names: Names): string | undefined {
      const row = testedRows(result).find(isRecommended);
      if (!row) return undefined;
      const found = `${effectOn(names)} was ${intervalWords(row, common.readLevel(args))}, with the CR3 cluster-robust variance (Ouyang et al. 2024)`;
      return modelFinding(result, args, { ...FITTED, found });
    },
    headline: ["CR3", "se"],
    method: "A linear mixed model was fitted, as in Ouyang, Taljaard, Forbes and Li (2024).",
    run(args: Arguments): Work {
      const model = readModel(args);
      return withFitData(args, COLUMNS, (data) => fitted(args, model, data));
    },
  },
  {
    name: "SWPERMUTE",
    description:
      "A permutation test of the treatment effect in a cluster trial, shuffling sequences among clusters and refitting the model each time.",
    returns: "table",
    leading: DATA,
    options: [...MODEL, common.sides, permutations, common.seed, ...MORE_DATA],
    finding(result: Table, args: Arguments, names: Names): string | undefined {
      const [estimate, p, mcse, runs] = ["estimate", "p", "mcse", "runs"].map((row) => lookUp(result, row) as number);
      const test = `a ${args.get(common.sides) === 2 ? "two" : "one"}-sided test of ${figure(runs)} permutations of the sequences among clusters (seed ${args.get(common.seed)})`;
      const found = `${effectOn(names)} was ${figure(estimate, 3)}, and ${test} gave ${pWords(p)} (Monte Carlo standard error ${figure(mcse, 2)})`;
      return modelFinding(result, args, { ...FITTED, found });
    },
    headline: ["p"],
    run(args: Arguments): Work {
      const runs = common.readRuns(args, permutations);
      const readRows = (): Steps<{ rows: TrialRows; notes: Remark[] }> =>
        withFitData(args, COLUMNS, function* (data) {
          return { rows: yield* readTrialRows(data, "SWPERMUTE"), notes: data.table.notes };
        });
      const toBlock = ({ estimate, p, mcse, failed, notes }: PermutationTest): Table =>
        block({ estimate, p, mcse, runs: runs.runs, failed }, notes);
      return mapJob(permutationTest(readRows, readModel(args), args.get(common.sides), runs), toBlock);
    },
  },
];
