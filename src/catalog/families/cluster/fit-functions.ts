import { ANALYSES, type Analysis, type AnalysisName } from "../../../core/analyses/analysis";
import { checkWorkingModel } from "../../../core/cluster/fit/fit";
import { churnOf, isYesOrNo, mayBeCounts, observedTrial } from "../../../core/cluster/fit/observed";
import { type PermutationTest, permutationTest } from "../../../core/cluster/fit/permute";
import { type TrialRows, type TrialSummary, summarise } from "../../../core/cluster/fit/summaries";
import type { TrialModel } from "../../../core/cluster/fit/trial-fit";
import { type Factor, checkSeveralClusters, rarerEvents } from "../../../core/data-rows";
import { InputError, badInput } from "../../../core/errors";
import { sum } from "../../../core/numerics/arrays";
import { type Remark, noteOn } from "../../../core/remarks";
import { type Steps, mapJob } from "../../../core/steps";
import { shown } from "../../../core/words";
import { crossed } from "../../../tables/labels";
import { checkNoRepeats } from "../../../tables/repeats";
import { analysis, checkAgrees, readAnalysis } from "../../analysis-input";
import type { Names } from "../../answers/plan";
import { figure } from "../../answers/words";
import type { Arguments } from "../../arguments";
import * as common from "../../common-inputs";
import { estimatesTable, logScaleNote } from "../../fits/estimates";
import { effectOn, intervalWords, leadingVariance, modelFinding, pWords, testedRows } from "../../fits/finding";
import { type FitColumns, type FitData, positiveColumn, trialPeriods, withFitData } from "../../fits/fit-rows";
import * as columns from "../../fits/inputs";
import { intervalsTable, readTail, smallPilotNote } from "../../fits/intervals";
import type { FunctionSpec, Work } from "../../function-spec";
import { type ColumnInput, columnInput } from "../../input";
import { type Notes, ROW_MARKS, type Table, block, lookUp } from "../../results";
import { fitLinear } from "./fit-linear";
import { fitConditional, fitMarginal, readLinkedModel } from "./fit-linked";
import { type FittedTrial, link } from "./fit-results";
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
  "estimates gives the table; inputs the block for planning the next trial; intervals their confidence limits; observed the sizes and the risk; diagnostics the counts of clusters and rows.",
  "estimates",
  "inputs",
  "diagnostics",
  "observed",
  "intervals",
);
const permutations = common.runsInput(1000, "permutations");

const DATA = [columns.outcome, columns.cluster, period, columns.treatment];
const MODEL = [inputs.working, columns.covariates, columns.trials, columns.control, common.criterion, ...inputs.MEAN];
const FITTED = { model: "a linear mixed model", assumed: [...MODEL, subject, weights] };
const MORE_DATA = [subject, weights, ...columns.READING, ...columns.LAYOUT, columns.treated];
const COLUMNS: FitColumns = {
  unit: columns.cluster,
  needed: [columns.treatment],
  optional: [period, subject, weights],
};

function readModel(args: Arguments): TrialModel {
  args.oneOf(subject, weights, columns.trials);
  return { working: args.get(inputs.working), mean: readMeanModel(args), criterion: args.get(common.criterion) };
}

/** Whether the analysis models risks and counts on a link scale, where the others fit a linear model. */
function hasLink(name: AnalysisName | "formula"): boolean {
  return name !== "formula" && ["glmm", "gee"].includes(ANALYSES[name].model);
}

function checkRoutine(args: Arguments, { working }: TrialModel): void {
  args.refuse([inputs.exposureWeights, columns.control], "needs treatment");
  if (working.endsWith("-ri")) throw badInput("working", `is ${working}, whose effect that varies needs treatment.`);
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
    treatment: read.has("treatment")
      ? yield* read.readStatus("treatment", true)
      : new Float64Array(rows.outcome.length),
    personTime: yield* positiveColumn(read, columns.personTime.name),
    weights: yield* positiveColumn(read, "weights"),
    subject: yield* readSubjects(data, periods),
  };
}

function hasOnlyMeans({ clusters, observations }: TrialSummary): boolean {
  return observations === sum(clusters.map(({ sizes }) => sizes.length));
}

function designNotes({ period: { labels }, weights: given }: TrialRows, summary: TrialSummary, working: string): Notes {
  const { clusters } = summary;
  const mixed = new Set(clusters.flatMap(({ periods }) => periods.filter((own, j) => own === periods[j - 1])));
  const [first] = mixed;
  const onlyMeans = given && hasOnlyMeans(summary);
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

function suitableAnalyses(rows: TrialRows, { working }: TrialModel): Analysis[] {
  const offered: [AnalysisName[], boolean][] = [
    [["mixed", "mixed-cr2", "mixed-cr3"], !rows.personTime],
    [
      ["glmm"],
      !rows.weights && (isYesOrNo(rows) || mayBeCounts(rows)) && !rows.subject && !working.startsWith("decay"),
    ],
    [["gee-kc", "gee-md"], !rows.weights && !working.endsWith("-ri")],
  ];
  return offered.flatMap(([names, suits]) => (suits ? names.map((name) => ANALYSES[name]) : []));
}

function readTrialAnalysis(args: Arguments, rows: TrialRows, model: TrialModel): Analysis | undefined {
  const planned = readAnalysis(args, () => suitableAnalyses(rows, model));
  if (!planned) {
    args.refuse([columns.personTime], "needs a model for counts", "Set analysis to glmm, gee-kc or gee-md.");
    return undefined;
  }
  checkAgrees(args, planned, inputs.fitDf, "t", ...(planned.model === "gee" ? [] : ["clusters-2"]));
  checkAgrees(args, planned, common.criterion, ...({ mixed: ["REML"], glmm: ["ML"] }[planned.model as string] ?? []));
  if (planned.model === "mixed") checkAgrees(args, planned, link, "identity");
  else args.restate(common.criterion, "");
  return planned;
}

/** Workbooks find CR3 by its note, so those about the whole fit stand in the first row. */
function* variancesTable(args: Arguments, fit: FittedTrial, notes: Notes): Steps<Table> {
  const { rows, restsOnOneCluster } = yield* fit.variances();
  const mark = args.get(analysis) === "formula" ? ROW_MARKS.recommended : ROW_MARKS.planned;
  const tooSmall = "too small: without one of the clusters the effect cannot be estimated";
  const noteFor = (label: string): string | undefined =>
    restsOnOneCluster && label !== "model"
      ? tooSmall
      : label === leadingVariance(args.get(analysis))
        ? mark
        : undefined;
  const marked = rows.map((row) => ({ ...row, note: row.note ?? noteFor(row.label) }));
  return estimatesTable("variance", marked, common.readLevel(args), notes);
}

/** With one mean for each cell, only unequal weights tell the variance between people from that of the cell itself. */
function checkIdentified({ weights: given }: TrialRows, summary: TrialSummary, { working }: TrialModel): void {
  if (!given || !hasOnlyMeans(summary) || given.some((weight) => weight !== given[0])) return;
  if (summary.periods > (working.startsWith("nested") ? Infinity : working.startsWith("decay") ? 2 : 1)) return;
  throw badInput(
    "weights",
    `are all ${shown(given[0])}, with one mean for each cluster-period, so the variance between people cannot be told from that between cells, and there are no inputs for planning.`,
    "Give a row for each person, or take sd and icc from elsewhere.",
  );
}

function planningNotes(
  args: Arguments,
  { working, isRoutine }: TrialModel,
  rows: TrialRows,
  summary: TrialSummary,
): Notes {
  const churn = churnOf(rows, summary);
  const hasEvents = isYesOrNo(rows) || !!rows.personTime;
  return [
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
    logScaleNote(args),
    smallPilotNote(args, summary.clusters.length - (isRoutine ? 1 : 2), hasEvents ? rarerEvents(rows) : undefined),
  ];
}

/** Routine data have no effect to show, so they give their block. */
function readView(args: Arguments, { isRoutine }: TrialModel): ReturnType<typeof show.parse> {
  if (!isRoutine || args.get(show) !== "estimates") return args.get(show);
  if (args.has(show)) throw badInput("treatment", "is needed for show = estimates. Without it, use show = inputs.");
  return "inputs";
}

function* fitted(args: Arguments, model: TrialModel, data: FitData): Steps<Table> {
  const rows = yield* readTrialRows(data, whatNeedsOrder(model));
  const [summary, view] = [yield* summarise(rows), readView(args, model)];
  if (view === "observed") {
    const { size, sizeCv, controlRisk, churn } = observedTrial(rows, summary);
    const unit = rows.personTime && noteOn("person_time", "size is the person-time in a cluster-period.");
    // On a link scale p0 belongs to the model, and the block of inputs gives it.
    const isLinked = hasLink(args.get(analysis));
    return block({ size, size_cv: sizeCv, p0: isLinked ? undefined : controlRisk, churn }, [unit, ...data.table.notes]);
  }
  const planned = readTrialAnalysis(args, rows, model);
  // Poisson counts have a known variance, so one for each cell is enough.
  const cells =
    planned?.model === "glmm" && !isYesOrNo(rows)
      ? summary.clusters.map((own) => ({ ...own, sizes: own.sizes.map((size) => size + 1) }))
      : summary.clusters;
  checkWorkingModel(model.working, cells);
  if (view === "inputs" || view === "intervals") checkIdentified(rows, summary, model);
  const fit =
    !planned || planned.model === "mixed"
      ? yield* fitLinear(args, rows, summary, model)
      : yield* (planned.model === "glmm" ? fitConditional : fitMarginal)(
          rows,
          readLinkedModel(args, rows, model, planned),
          planned,
        );
  if (view === "diagnostics") {
    const { labels } = rows.period;
    return data.diagnostics({
      periods: labels.length,
      first_period: labels[0],
      last_period: labels[labels.length - 1],
      coefficients: fit.coefficients,
      working: model.working,
      fit: fit.criterion,
      log_likelihood: fit.logLikelihood,
    });
  }
  const notes = [...designNotes(rows, summary, model.working), ...fit.notes, ...data.table.notes];
  if (view === "intervals") return intervalsTable(yield* fit.intervals(readTail(args)), notes);
  if (view === "inputs")
    return block(fit.inputs, [...notes, ...fit.inputNotes, ...planningNotes(args, model, rows, summary)]);
  return yield* variancesTable(args, fit, notes);
}

function finding(result: Table, args: Arguments, names: Names): string | undefined {
  const row = testedRows(result).find(({ label }) => label === leadingVariance(args.get(analysis)));
  if (!row) return undefined;
  const name = args.get(analysis);
  const { model, words } = ANALYSES[name === "formula" ? "mixed-cr3" : name];
  const scale = model === "mixed" ? "identity" : args.consulted?.get(link);
  const isCount = args.consulted?.get(link) === "log" && !args.has(columns.trials);
  const ratio =
    scale === "logit" ? "odds ratio" : scale === "log" ? (isCount ? "ratio of means" : "risk ratio") : undefined;
  const noun = args.has(columns.personTime) ? "rate ratio" : ratio;
  const interval = intervalWords(row, { ...common.readLevel(args), scale: ratio ? Math.exp : Number });
  const effect = noun ? `the ${noun}${names.outcome ? ` for ${names.outcome}` : ""}` : effectOn(names);
  const variance = words.variance ? `, with ${words.variance}${model === "mixed" ? " (Ouyang et al. 2024)" : ""}` : "";
  return modelFinding(result, args, {
    model: words.fit,
    assumed: [...FITTED.assumed, ...(model === "mixed" ? [] : [link, columns.personTime])].filter(
      (input) => model === "mixed" || input !== common.criterion,
    ),
    found: `${effect} was ${interval}${variance}`,
  });
}

export const FIT_FUNCTIONS: FunctionSpec[] = [
  {
    name: "SWFIT",
    description:
      "Fits a linear mixed model to a cluster trial or cohort, with the model-based and six cluster-robust standard errors; with analysis, a logistic, Poisson or GEE model. With show = inputs, gives the block for planning.",
    returns: "table",
    leading: DATA,
    options: [
      ...MODEL,
      inputs.fitDf,
      common.alpha,
      common.sides,
      show,
      ...MORE_DATA,
      analysis,
      link,
      columns.personTime,
    ],
    finding,
    headline: ["CR3", "se"],
    wordingFor: (args) => ({
      headline: args.has(columns.treatment) ? [leadingVariance(args.get(analysis)), "se"] : undefined,
      ...(hasLink(args.get(analysis)) && {
        method: `The model was ${ANALYSES[args.get(analysis) as AnalysisName].words.fit}.`,
      }),
    }),
    method: "A linear mixed model was fitted, as in Ouyang, Taljaard, Forbes and Li (2024).",
    run(args: Arguments): Work {
      const model = { ...readModel(args), isRoutine: !args.has(columns.treatment) };
      if (model.isRoutine) checkRoutine(args, model);
      args.oneOf(columns.personTime, weights, columns.trials);
      const optional = [columns.treatment, period, subject, weights, columns.personTime];
      return withFitData(args, { unit: columns.cluster, optional }, (data) => fitted(args, model, data));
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
      if (args.cellsNamed(columns.personTime.name))
        throw badInput(
          "person_time",
          "is for SWFIT; this test fits a linear model.",
          "Give rates as outcome, with the person-time as weights.",
        );
      const named = args.cellsNamed(analysis.name);
      if (named && hasLink(analysis.parse(named)))
        throw badInput("analysis", `is ${analysis.parse(named)}, but this test fits a linear mixed model.`);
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
