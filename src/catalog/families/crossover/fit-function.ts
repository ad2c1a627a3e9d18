import { ANALYSES } from "../../../core/analyses/analysis";
import { type CrossoverRows, crossoverIntervals, fitCrossover } from "../../../core/crossover/fit";
import { badInput } from "../../../core/errors";
import { indicesByCode } from "../../../core/numerics/arrays";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import { infer } from "../../../core/test";
import { checkNoRepeats } from "../../../tables/repeats";
import { loneArmNotes } from "../../../tables/slips";
import type { Names } from "../../answers/plan";
import { analysis, checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { alpha, criterion, readLevel, showInput, sides } from "../../common-inputs";
import { dfCell, estimatesTable, logScaleNote, onBound } from "../../fits/estimates";
import { effectWords, estimateRows, modelFinding } from "../../fits/finding";
import { type FitData, trialPeriods, withFitData } from "../../fits/fit-rows";
import {
  LAYOUT,
  READING,
  control,
  covariates,
  outcome,
  subject,
  transform,
  treated,
  treatment,
} from "../../fits/inputs";
import { intervalsTable, readTail, smallPilotNote } from "../../fits/intervals";
import type { FunctionSpec } from "../../function-spec";
import { choiceInput } from "../../input";
import { type Table, block } from "../../results";
import { df, period, readDf } from "./inputs";

const MOST_TREATMENTS = 26;

const show = showInput(
  "estimates gives the fit; inputs the block for planning; intervals their confidence limits; observed the occasions; diagnostics the counts of subjects and rows.",
  "estimates",
  "inputs",
  "diagnostics",
  "observed",
  "intervals",
);

const subjects = choiceInput(
  {
    name: "subjects",
    label: "Each subject's level",
    default: "random",
    help: "A random intercept (random), or a fixed one, as in a bioequivalence analysis of variance (fixed). Fixed stays valid if rho is negative.",
  },
  [
    { value: "random", label: "Random", says: "a random intercept for each subject" },
    { value: "fixed", label: "Fixed", says: "a fixed effect for each subject" },
  ],
);

function* readRows({ rows, table }: FitData): Steps<CrossoverRows> {
  const periods = yield* trialPeriods(table);
  if (table.has("period") || table.isWide) yield* checkNoRepeats(rows.cluster, periods, "period", rows.sourceRows);
  const arms = yield* table.readArms("treatment");
  if (arms.labels.length > MOST_TREATMENTS)
    throw badInput("treatment", `has ${arms.labels.length} labels; the limit is ${MOST_TREATMENTS}.`);
  return { ...rows, period: periods, treatment: arms };
}

/** The occasions of the subjects who have the most, and how many of them are usually not under control. */
function observed({ cluster, treatment: { codes } }: CrossoverRows): Table {
  const people = indicesByCode(cluster.codes, cluster.labels.length);
  const p = people.reduce((most, { length }) => Math.max(most, length), 0);
  const active = people.filter(({ length }) => length === p).map((own) => own.filter((row) => codes[row] > 0).length);
  const short = people.length - active.length;
  const p1 = active.sort((a, b) => a - b)[Math.floor((active.length - 1) / 2)];
  return block({ p, p1 }, [
    short > 0 && noteOn("subject", `${short} of ${people.length} subjects have fewer than ${p} occasions.`),
  ]);
}

function checkAnalysis(args: Arguments): void {
  const planned = readAnalysis(args, () => [ANALYSES.mixed]);
  if (!planned) return;
  checkAgrees(args, planned, df, "t");
  checkAgrees(args, planned, subjects, "random");
  checkAgrees(args, planned, criterion, "REML");
}

function* fitted(args: Arguments, data: FitData): Steps<Table> {
  checkAnalysis(args);
  const [rows, view, levels, fitBy] = [yield* readRows(data), args.get(show), args.get(subjects), args.get(criterion)];
  if (view === "observed") return observed(rows);
  if (levels === "fixed" && fitBy === "ML")
    throw badInput("fit", "is ML, which is for subjects random; with fixed subjects the fit is by least squares.");
  const fit = yield* fitCrossover(rows, levels, fitBy);
  if (view === "diagnostics") return data.diagnostics({ fit: fitBy, log_likelihood: fit.logLikelihood });
  const notes = [
    !fit.crossesOver &&
      noteOn(
        "treatment",
        "Nobody has two treatments, so this is no crossover: the effect compares different subjects.",
      ),
    levels === "random" &&
      fit.correlation === 0 &&
      onBound("rho", 0, "If it is really negative, this test rejects too often; set subjects to fixed."),
    ...loneArmNotes(rows.treatment, rows.cluster),
    ...data.table.notes,
  ];
  const planning = { sigma2: fit.variance, rho: fit.correlation };
  if (view === "inputs")
    return block(planning, [...notes, logScaleNote(args), smallPilotNote(args, fit.effects[0].df)]);
  if (view === "intervals") return intervalsTable(yield* crossoverIntervals(rows, fit, levels, readTail(args)), notes);
  const isLogged = args.get(transform) === "log";
  const effects = fit.effects.map((effect, arm) => ({
    label: rows.treatment.labels[arm + 1],
    result: { ...effect, df: readDf(args) ?? effect.df },
  }));
  if (effects.length > 1) return estimatesTable("treatment", effects, readLevel(args), notes, isLogged);
  const { estimate, se, df: own } = effects[0].result;
  const tested = { effect: estimate, se, df: dfCell(own), ...infer(estimate, se, own, readLevel(args)) };
  const ratios = isLogged && {
    ratio: Math.exp(estimate),
    ratio_lower: Math.exp(tested.lower),
    ratio_upper: Math.exp(tested.upper),
    cv: Math.sqrt(Math.expm1(fit.mixed.scale)),
  };
  return block({ intercept: fit.intercept, ...tested, ...planning, ...ratios }, notes);
}

function finding(result: Table, args: Arguments, names: Names): string | undefined {
  if (args.get(show) !== "estimates") return undefined;
  return modelFinding(result, args, {
    model: "a linear model",
    assumed: [subjects, period, covariates, ...(args.get(subjects) === "fixed" ? [] : [criterion])],
    found:
      args.get(transform) === "log"
        ? effectWords(estimateRows(result), args, names, "treatment effect as a ratio of geometric means", Math.exp)
        : effectWords(estimateRows(result), args, names),
  });
}

export const XOVERFIT: FunctionSpec = {
  name: "XOVERFIT",
  description:
    "Fits crossover data, balanced or not, with two or more treatments and a random or fixed level for each subject. With show = inputs, gives the block for planning.",
  returns: "table",
  leading: [outcome, subject, treatment],
  options: [
    period,
    control,
    criterion,
    df,
    alpha,
    sides,
    show,
    covariates,
    subjects,
    ...READING,
    ...LAYOUT,
    treated,
    analysis,
  ],
  finding,
  headline: ["effect"],
  method: "A linear model with a level for each subject was fitted, as in Ozenne (2024).",
  run: (args) =>
    withFitData(args, { unit: subject, needed: [treatment], optional: [period], hasSequences: true }, (data) =>
      fitted(args, data),
    ),
};
