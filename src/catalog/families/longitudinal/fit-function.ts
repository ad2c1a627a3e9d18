import { ANALYSES } from "../../../core/analyses/analysis";
import { contrastTester } from "../../../core/analyses/mixed/inference";
import { type ExplainedError, badInput, isExplained } from "../../../core/errors";
import { responseOf } from "../../../core/longitudinal/fit/covariance-fit";
import { type CovarianceFit, covarianceFitter } from "../../../core/longitudinal/fit/fit";
import { covarianceIntervals } from "../../../core/longitudinal/fit/intervals";
import type { FittedMean } from "../../../core/longitudinal/fit/mean-model";
import { type Visits, observedSchedule, usualOrigin } from "../../../core/longitudinal/fit/visits";
import {
  COVARIANCE_KINDS,
  type CovarianceKind,
  type ResponseCovariance,
  isByVisit,
  isWithin,
} from "../../../core/longitudinal/study";
import { extent } from "../../../core/numerics/arrays";
import { type Remark, noteOn } from "../../../core/remarks";
import { type Steps, attempt } from "../../../core/steps";
import type { Names } from "../../answers/plan";
import { all, assumption, figure } from "../../answers/words";
import { analysis, checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { alpha, criterion, readLevel, sides } from "../../common-inputs";
import { estimatesTable, logScaleNote } from "../../fits/estimates";
import { effectWords, estimateRows, followedByNotes, isEffect, modelFinding } from "../../fits/finding";
import { type FitData, withFitData } from "../../fits/fit-rows";
import { LAYOUT, READING, control, covariates, outcome, subject, times, treated } from "../../fits/inputs";
import { intervalsTable, readTail, smallPilotNote } from "../../fits/intervals";
import type { FunctionSpec } from "../../function-spec";
import type { Input } from "../../input";
import { NOTE, type ResultCell, type Table, asList, asMatrix, block, noteCell, table, withNotes } from "../../results";
import { type VisitData, readVisitData } from "./fit-baseline";
import { boundNotes, meanNotes } from "./fit-notes";
import * as inputs from "./fit-inputs";
import { RESPONSE, baselineExposure, covariance, rho, time, variance } from "./inputs";
import { readMean } from "./read-fit";
import { shown } from "../../../core/words";

const PARAMETERS = ["sigma2", "rho", "theta", "slope_var", "slope_corr"] as const;
const PLANNED = [variance, rho, ...RESPONSE];

function parametersOf(response: ResponseCovariance): Partial<Record<(typeof PARAMETERS)[number], ResultCell>> {
  if (response.kind === "matrix") return { sigma2: asList(response.variances), rho: asMatrix(response.correlations) };
  const slopes = response.kind === "RS" ? response : undefined;
  return {
    sigma2: response.variance,
    rho: response.correlation,
    theta: response.kind === "DEX" ? response.damping : undefined,
    slope_var: slopes?.slopeVariance,
    slope_corr: slopes?.slopeCorrelation,
  };
}

function readOrigin(args: Arguments, visits: Visits): number {
  const origin = args.optional(inputs.origin);
  return origin === "first" ? extent(visits.time)[0] : (origin ?? usualOrigin(visits));
}

function originNote(args: Arguments, origin: number): Remark | false {
  return (
    origin !== 0 &&
    !args.has(inputs.origin) &&
    noteOn(
      "origin",
      `Time is counted from the first visit, ${shown(origin, 10)}, in the pilot's own unit (days, for dates).`,
    )
  );
}

function observed(args: Arguments, { visits, hasBaseline }: VisitData): Table {
  const origin = readOrigin(args, visits);
  const { times: schedule, dropout } = observedSchedule(visits, origin);
  const note = visits.shared
    ? originNote(args, origin)
    : noteOn("time", "People have times of their own, so times holds each visit's median since entry.");
  return block({ r: schedule.length - 1, times: asList(schedule), dropout }, [
    note,
    !hasBaseline &&
      noteOn(
        "baseline",
        "None of these times is a baseline, so a plan from them needs baseline_exposure TRUE, and a model other than change.",
      ),
  ]);
}

/** What the option analysis settles: Kenward and Roger's test, and for an MMRM the covariance. Nothing without it. */
function readPlanned(args: Arguments, { model }: FittedMean): { kind?: CovarianceKind } | undefined {
  const planned = readAnalysis(args, () => [...(isByVisit(model) ? [ANALYSES.mmrm] : []), ANALYSES.mixed]);
  if (!planned) return undefined;
  checkAgrees(args, planned, inputs.df, "kenward-roger");
  checkAgrees(args, planned, criterion, "REML");
  if (planned.model !== "mmrm") return {};
  checkAgrees(args, planned, covariance, "UN");
  return { kind: args.infer(covariance, "UN") };
}

function* estimates(args: Arguments, data: FitData, mean: FittedMean): Steps<Table> {
  const { model, visits } = mean;
  const df = readPlanned(args, mean) ? args.infer(inputs.df, "kenward-roger") : args.get(inputs.df);
  const fitBy = args.get(criterion);
  if (df === "kenward-roger" && fitBy === "ML")
    throw badInput("df", "is kenward-roger, which is for fit REML. With ML use satterthwaite.");
  const kind =
    args.optional(covariance) ?? args.infer(covariance, isByVisit(model) ? "UN" : visits.gapsVary ? "RS" : "CS");
  const fitted = yield* (yield* covarianceFitter(mean, fitBy, [kind]))(kind);
  const { fit } = fitted;
  const test = yield* contrastTester(fit, df === "normal" ? Infinity : df === "t" ? "satterthwaite" : df);
  const origin = readOrigin(args, visits);
  const rows = [...mean.effects(), ...mean.otherTerms(origin)].map(({ label, contrast, shift }) => {
    const result = test(contrast);
    return { label, result: result && { ...result, estimate: result.estimate + shift } };
  });
  const isOnBound = fit.point.some((x, j) => fit.structure.bounds[j].includes(x));
  const bounds = isWithin(model)
    ? [isOnBound && noteOn("covariance", `A parameter of ${kind} is on its bound.`)]
    : boundNotes(responseOf(kind, fit, visits.scales, origin));
  const notes = [...(yield* meanNotes(mean, fitted)), ...bounds, ...data.table.notes];
  return estimatesTable("term", rows, readLevel(args), notes);
}

function* fitted(args: Arguments, given: FitData): Steps<Table> {
  const [view, data] = [args.get(inputs.show), yield* readVisitData(args, given)];
  if (view === "observed") return observed(args, data);
  const mean = yield* readMean(args, data, view !== "estimates");
  if (view === "estimates") return yield* estimates(args, data, mean);

  const chosen = readPlanned(args, mean)?.kind ?? args.optional(covariance);
  const kinds: CovarianceKind[] =
    chosen && view !== "comparison" ? [chosen] : [...COVARIANCE_KINDS, ...(chosen === "UN" ? [chosen] : [])];
  const fitOne = yield* covarianceFitter(mean, args.get(criterion), kinds);
  const fits: (CovarianceFit | ExplainedError)[] = [];
  for (const kind of kinds) fits.push(yield* attempt(() => fitOne(kind)));
  const [best] = fits.filter((fit): fit is CovarianceFit => !isExplained(fit)).sort((a, b) => a.aic - b.aic);
  if (!best) throw fits[0] as Error;
  if (view === "diagnostics")
    return data.diagnostics({ covariance: best.kind, fit: args.get(criterion), log_likelihood: best.logLikelihood });

  const origin = readOrigin(args, mean.visits);
  const responseIn = ({ kind, fit }: CovarianceFit): ResponseCovariance =>
    responseOf(kind, fit, mean.visits.scales, origin);
  const notes = [
    ...(yield* meanNotes(mean, best)),
    ...boundNotes(responseIn(best)),
    best.kind !== "CS" && best.kind !== "UN" && originNote(args, origin),
    ...data.table.notes,
  ];
  if (view === "intervals") {
    const choice =
      !chosen && noteOn("covariance", `These limits are under ${best.kind}, the covariance with the least AIC.`);
    return intervalsTable(yield* covarianceIntervals(best, mean.visits, origin, readTail(args)), [choice, ...notes]);
  }
  if (view === "inputs") {
    const isSmall = smallPilotNote(args, mean.visits.people.length - 1 - mean.arms.length);
    const shownOrigin = best.kind === "RS" && usualOrigin(mean.visits) !== 0 ? origin : undefined;
    return block({ covariance: best.kind, ...parametersOf(responseIn(best)), origin: shownOrigin }, [
      ...notes,
      logScaleNote(args),
      isSmall,
    ]);
  }
  const noteOnly = (label: string, text: string): ResultCell[] => [label, "", "", ...PARAMETERS.map(() => ""), text];
  const rows = fits.map((fit, k) => {
    if (isExplained(fit)) return noteOnly(kinds[k], fit.message);
    const parameters = parametersOf(responseIn(fit));
    return [
      fit.kind,
      fit.aic,
      fit.logLikelihood,
      ...PARAMETERS.map((name) => parameters[name]),
      fit === best ? "best" : noteCell(boundNotes(responseIn(fit))),
    ];
  });
  // Workbooks find the best fit by its note, so that fit's notes have a row of their own.
  const note = noteCell(notes);
  if (note) rows.push(noteOnly(NOTE, note));
  return withNotes(table(["covariance", "aic", "log_likelihood", ...PARAMETERS, NOTE], rows), notes);
}

function bestCovariance(result: Table): string {
  const rows = result.filter((row) => typeof row[1] === "number");
  const best = rows.find((row) => row[row.length - 1] === "best") as ResultCell[];
  const estimates = PARAMETERS.flatMap((name) => {
    const [value, input] = [best[result[0].indexOf(name)], PLANNED.find((own) => own.name === name) as Input];
    return value === "" ? [] : [assumption(input, input.parse([[value as number]]), 3)];
  });
  return `Of ${all(rows.map(([kind]) => kind as string))}, the covariance with the least AIC (${figure(best[1] as number, 5)}) was ${best[0] as string}, with ${all(estimates)}.`;
}

function finding(result: Table, args: Arguments, names: Names): string | undefined {
  const view = args.get(inputs.show);
  if (view !== "estimates") return view === "comparison" ? followedByNotes(bestCovariance(result), result) : undefined;
  const rows = estimateRows(result);
  const effects = rows.filter(isEffect);
  const hasNone = args.consulted?.get(inputs.baseline) === "none";
  const adjusts = hasNone ? [inputs.baseline] : args.has(baselineExposure) ? [baselineExposure] : [];
  return modelFinding(result, args, {
    model: "a linear mixed model",
    assumed: [inputs.model, ...adjusts, covariance, covariates, criterion, inputs.df],
    found:
      effects.length > 0 ? effectWords(effects, args, names, "effect") : effectWords(rows, args, names, "estimate"),
  });
}

export const LONGFIT: FunctionSpec = {
  name: "LONGFIT",
  description:
    "Fits longitudinal data: compares covariances by AIC, gives the block for planning (show = inputs), or estimates the effect of any planning model, MMRM included (show = estimates).",
  returns: "table",
  leading: [outcome, subject, time],
  options: [
    covariates,
    covariance,
    criterion,
    inputs.show,
    inputs.mean,
    inputs.treatment,
    control,
    inputs.model,
    baselineExposure,
    inputs.df,
    alpha,
    sides,
    inputs.origin,
    times,
    ...READING,
    ...LAYOUT,
    treated,
    inputs.baseline,
    analysis,
  ],
  finding,
  method:
    "A linear mixed model was fitted, with the means and covariances of Basagaña and Spiegelman (2010, Statistics in Medicine, doi:10.1002/sim.3772).",
  run: (args) =>
    withFitData(args, { unit: subject, needed: [time], optional: [inputs.treatment] }, (data) => fitted(args, data)),
};
