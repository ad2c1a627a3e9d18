import { ANALYSES } from "../../../core/analyses/analysis";
import {
  type GeeFit,
  type GeeModel,
  type GeeRows,
  fitGee,
  geeEstimates,
  meanClusterSize,
} from "../../../core/analyses/gee/fit";
import { GEE_VARIANCES, type GeeVariance } from "../../../core/analyses/gee/sandwich";
import type { Interval } from "../../../core/analyses/intervals/interval";
import { LOG_SCALE, fisherScale, jackknifeIntervals, plainScale } from "../../../core/analyses/intervals/jackknife";
import { rarerEvents, repeatRemedy } from "../../../core/data-rows";
import { badInput } from "../../../core/errors";
import { observedSizes, timesAreOwn } from "../../../core/gee/observed";
import { extent, mean } from "../../../core/numerics/arrays";
import { DISTRIBUTIONS, GAUSSIAN } from "../../../core/outcomes/distributions";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import { infer } from "../../../core/test";
import { quoted } from "../../../tables/cells";
import { findRepeat } from "../../../tables/repeats";
import type { Names } from "../../answers/plan";
import { all, assumption } from "../../answers/words";
import { analysis, checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { alpha, readLevel, showInput, sides } from "../../common-inputs";
import { type EstimateRow, estimateRows, intervalWords, modelFinding } from "../../fits/finding";
import { type FitData, positiveColumn, withFitData } from "../../fits/fit-rows";
import { LAYOUT, READING, cluster, covariates, outcome, personTime, times, trials } from "../../fits/inputs";
import { intervalsTable, readTail, smallPilotNote } from "../../fits/intervals";
import type { FunctionSpec } from "../../function-spec";
import { readLink } from "../../outcome/read";
import { ratioName } from "../../outcome/words";
import { NOTE, type Notes, type Table, asList, block, noteCell, table, withNotes } from "../../results";
import { fitFamily, fitVariance, fitWorking, link, time } from "./inputs";
import { listed, shown } from "../../../core/words";

const show = showInput(
  "coefficients gives the table; inputs the block for planning; intervals their confidence limits; observed the cluster sizes; diagnostics the counts of clusters and rows.",
  "coefficients",
  "inputs",
  "diagnostics",
  "observed",
  "intervals",
);

/** Adds to the table's notes. */
function* readTime({ table: data, rows }: FitData, { working }: GeeModel): Steps<Pick<GeeRows, "time" | "lagsByRank">> {
  if (!data.has("time") && !data.isWide) return {};
  if (working !== "ar1") {
    const repeat = data.isWide ? undefined : yield* findRepeat(rows.cluster, yield* data.readFactor("time"));
    if (repeat) {
      const problem = `time repeats within cluster ${quoted(rows.cluster.labels[rows.cluster.codes[repeat[0]]])}, in rows ${rows.sourceRows[repeat[0]]} and ${rows.sourceRows[repeat[1]]}.`;
      data.notes.push(noteOn("time", problem, repeatRemedy("cluster")));
    }
    return {};
  }
  const periods = yield* data.readPeriods("time", "working ar1");
  yield;
  const lagsByRank = timesAreOwn(rows.cluster, periods, periods.positions as number[]);
  const byRank = "Clusters have times of their own, so rho is between successive rows of a cluster, however far apart.";
  if (lagsByRank) data.notes.push(noteOn("time", byRank));
  return { time: periods, lagsByRank };
}

function readVariance(args: Arguments): GeeVariance {
  const planned = readAnalysis(args, () => [ANALYSES["gee-md"], ANALYSES["gee-kc"]]);
  if (!planned) return args.get(fitVariance);
  checkAgrees(args, planned, fitVariance, planned.variance);
  return args.infer(fitVariance, planned.variance as GeeVariance);
}

function planningIntervals(rows: GeeRows, model: GeeModel, tail: number): Steps<Interval[]> {
  const { distribution, working } = model;
  const offset = Math.log(rows.personTime ? mean(rows.personTime) : 1);
  function* estimator(own: GeeRows): Steps<Record<string, number>> {
    const { intercept, dispersion, correlation } = yield* geeEstimates(own, model);
    return { intercept: intercept + offset, sd: Math.sqrt(dispersion), sigma2: dispersion, rho: correlation };
  }
  const scales = {
    intercept: plainScale(),
    ...(!distribution.hasFixedVariance && { [distribution === GAUSSIAN ? "sd" : "sigma2"]: LOG_SCALE }),
    rho: fisherScale(working === "ar1" ? 2 : meanClusterSize(rows)),
  };
  return jackknifeIntervals(rows, estimator, scales, { unit: "cluster", tail });
}

function planningBlock(
  fit: GeeFit,
  { distribution, link: own, working }: GeeModel,
  rows: GeeRows,
  notes: Notes,
): Table {
  const outside = rows.covariates
    .filter(({ values }) => extent(values)[0] > 0 || extent(values)[1] < 0)
    .map(({ name }) => quoted(name));
  const usualTime = rows.personTime && mean(rows.personTime);
  const planned = {
    family: distribution.name,
    link: own,
    // A plan's intercept is for one observation, not for one unit of time.
    intercept: fit.coefficients[0].estimate + Math.log(usualTime ?? 1),
    // A yes-or-no outcome has no dispersion to plan for.
    sigma2: distribution.hasFixedVariance ? undefined : fit.dispersion,
    rho: fit.correlation,
    correlation: working,
    size: Math.round(fit.meanSize),
  };
  return block(planned, [
    outside.length > 0 &&
      noteOn(
        "covariates",
        `intercept is at covariates of 0, which lies outside the data for ${listed(outside.slice(0, 3), "and")}; centre them before planning from it.`,
      ),
    usualTime !== undefined &&
      noteOn("person_time", `intercept is for one observation with the mean person_time, ${shown(usualTime)}.`),
    ...notes,
  ]);
}

function coefficientsTable(args: Arguments, fit: GeeFit, rows: GeeRows, notes: Notes): Table {
  const clusters = rows.cluster.labels.length;
  const df = clusters - fit.coefficients.length;
  if (df < 1)
    throw badInput(
      "cluster",
      `has ${clusters} values, too few for ${fit.coefficients.length} coefficients. Use fewer covariates.`,
    );
  const [chosen, level] = [GEE_VARIANCES.indexOf(readVariance(args)), readLevel(args)];
  const names = ["intercept", ...rows.covariates.map(({ name }) => name)];
  const isUsable = fit.coefficients.map(({ standardErrors }) => standardErrors[chosen] > 1e-7 * standardErrors[0]);
  const notesIn = (row: number): Notes => [
    ...(row === 0 ? notes : []),
    (fit.restsOnOneCluster[row] || !isUsable[row]) &&
      noteOn("cluster", "one cluster alone determines this coefficient, so the robust errors are too small"),
  ];
  const cells = fit.coefficients.map(({ estimate, standardErrors }, a) => {
    const test = isUsable[a] ? infer(estimate, standardErrors[chosen], df, level) : undefined;
    return [names[a], estimate, ...standardErrors, df, test?.lower, test?.upper, test?.p, noteCell(notesIn(a))];
  });
  const header = ["coefficient", "estimate", ...GEE_VARIANCES.map((kind) => `se_${kind}`), "df", "lower", "upper", "p"];
  return withNotes(table([...header, NOTE], cells), notesIn(0));
}

function* fitted(args: Arguments, data: FitData): Steps<Table> {
  const [family, view] = [args.get(fitFamily), args.get(show)];
  const { notes } = data.table;
  readVariance(args);
  if (view === "observed") {
    const sizes = observedSizes(data.rows.cluster, data.rows.trials);
    const [size, weights] = [asList(sizes.map((own) => own.size)), asList(sizes.map((own) => own.weight))];
    return block({ size, size_weights: sizes.length > 1 ? weights : undefined }, notes);
  }
  const distribution = DISTRIBUTIONS[family];
  const model = {
    distribution,
    link: args.infer(link, readLink(args, link, distribution)),
    working: args.get(fitWorking),
  };
  if (args.oneOf(trials, personTime) === personTime && model.link !== "log")
    throw badInput("person_time", `needs the log link, but link is ${model.link}. For counts, set family to poisson.`);
  const rows = {
    ...data.rows,
    ...(yield* readTime(data, model)),
    personTime: yield* positiveColumn(data.table, personTime.name),
  };
  if (model.working === "independence" && (view === "inputs" || view === "intervals"))
    throw badInput("working", `is independence, which estimates no rho; for show = ${view} use exchangeable or ar1.`);
  if (view === "intervals") return intervalsTable(yield* planningIntervals(rows, model, readTail(args)), notes);
  const fit = yield* fitGee(rows, model);
  if (view === "diagnostics")
    return data.diagnostics({
      family,
      link: model.link,
      working: model.working,
      rho: fit.correlation,
      sigma2: fit.dispersion,
      mean_size: fit.meanSize,
    });
  if (view === "coefficients") return coefficientsTable(args, fit, rows, notes);
  const isSmall = smallPilotNote(args, rows.cluster.labels.length - 1, distribution.counting && rarerEvents(rows));
  return planningBlock(fit, model, rows, [...notes, isSmall]);
}

function finding(result: Table, args: Arguments, names: Names): string | undefined {
  if (args.get(show) !== "coefficients") return undefined;
  const family = args.get(fitFamily);
  const distribution = DISTRIBUTIONS[family];
  const ratio = ratioName({ distribution, link: readLink(args, link, distribution) });
  const [intercept, ...others] = estimateRows(result);
  const was = (row: EstimateRow, scale: (value: number) => number): string =>
    `was ${row.p === undefined ? "not testable" : intervalWords(row, { ...readLevel(args), scale })}`;
  const effects = others.map(
    (row) => `the ${ratio ?? "coefficient"} for ${row.label} ${was(row, ratio ? Math.exp : Number)}`,
  );
  return modelFinding(result, args, {
    model: `generalised estimating equations for ${names.outcome ?? assumption(fitFamily, family)}`,
    assumed: [link, fitWorking, trials, personTime, fitVariance],
    found: all(effects) || `the intercept ${was(intercept, Number)}`,
  });
}

export const GEEFIT: FunctionSpec = {
  name: "GEEFIT",
  description:
    "Fits a marginal model to clustered data by GEE, with model-based, robust, Kauermann-Carroll, Mancl-DeRouen and Fay-Graubard standard errors.",
  returns: "table",
  leading: [outcome, cluster, covariates],
  options: [
    fitFamily,
    link,
    fitWorking,
    time,
    trials,
    fitVariance,
    alpha,
    sides,
    show,
    personTime,
    times,
    ...READING,
    ...LAYOUT,
    analysis,
  ],
  finding,
  method:
    "The model was fitted by generalised estimating equations, with moment estimators of the dispersion and the working correlation.",
  run: (args) => withFitData(args, { unit: cluster, optional: [time, personTime] }, (data) => fitted(args, data)),
};
