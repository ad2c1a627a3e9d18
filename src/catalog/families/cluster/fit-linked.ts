// SWFIT under the analyses that model risks and counts as such: a logistic or Poisson mixed model, and GEE.
import type { Analysis } from "../../../core/analyses/analysis";
import { checkOutcome } from "../../../core/analyses/gee/fit";
import { GEE_VARIANCES } from "../../../core/analyses/gee/sandwich";
import type { Interval } from "../../../core/analyses/intervals/interval";
import {
  type LinkedModel,
  SD_NAMES,
  conditionalFit,
  conditionalIntervals,
  countDispersion,
} from "../../../core/cluster/fit/conditional-fit";
import { controlMean } from "../../../core/cluster/fit/linked-design";
import { plannedCorrelations } from "../../../core/cluster/fit/marginal-equations";
import { marginalEffect, marginalFit, marginalIntervals } from "../../../core/cluster/fit/marginal-fit";
import { isYesOrNo } from "../../../core/cluster/fit/observed";
import type { TrialRows } from "../../../core/cluster/fit/summaries";
import type { TrialModel } from "../../../core/cluster/fit/trial-fit";
import { badInput } from "../../../core/errors";
import { chiSquareCritical } from "../../../core/numerics/chi-square";
import { BINOMIAL, GAUSSIAN, POISSON } from "../../../core/outcomes/distributions";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import { checkAgrees } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import { type EstimateCells, onBound } from "../../fits/estimates";
import { readLink } from "../../outcome/read";
import type { Notes, ResultCell } from "../../results";
import { type FittedTrial, TOO_FEW, correlationNotes, link } from "./fit-results";
import { shown } from "../../../core/words";

/** Whole numbers are as often a score as a count, so under GEE only person_time or the log link says that they count events. */
export function readLinkedModel(args: Arguments, rows: TrialRows, model: TrialModel, analysis: Analysis): LinkedModel {
  const isCount = analysis.model === "glmm" || !!rows.personTime || args.optional(link) === "log";
  const distribution = isYesOrNo(rows) ? BINOMIAL : isCount ? POISSON : GAUSSIAN;
  if (distribution !== BINOMIAL && args.optional(link) === "logit")
    throw badInput("link", "is logit, which needs an outcome of 0 and 1, or events with their trials.");
  if (analysis.model === "glmm" || rows.personTime) checkAgrees(args, analysis, link, distribution.links[0]);
  const linked = { ...model, distribution, link: args.infer(link, readLink(args, link, distribution)) };
  checkOutcome(rows, { ...linked, working: "exchangeable" });
  return linked;
}

function testDf({ cluster: { labels } }: TrialRows, spent: number, { name }: Analysis): number {
  if (labels.length > spent) return labels.length - spent;
  throw badInput(
    "analysis",
    `is ${name}, whose t test needs at least ${spent + 1} clusters here; there are ${labels.length}.`,
  );
}

/** The rows of a block that state the outcome. A yes-or-no outcome has no dispersion to plan for. */
function outcomeInputs(
  { distribution, link: own }: LinkedModel,
  control: number,
  dispersion: number,
): Record<string, ResultCell | undefined> {
  const sigma2 = distribution.hasFixedVariance ? undefined : dispersion;
  return distribution === GAUSSIAN ? { sigma2 } : { [distribution.mean.input]: control, sigma2, link: own };
}

function unitNotes({ personTime }: TrialRows): Notes {
  return [
    personTime &&
      noteOn(
        "person_time",
        "These inputs are for one unit of person_time, so a plan's size is the person-time in a cluster-period.",
      ),
  ];
}

/** Counts that vary this much more than Poisson's are worth a note. */
const OVERDISPERSED = 1.5;

export function* fitConditional(rows: TrialRows, model: LinkedModel, analysis: Analysis): Steps<FittedTrial> {
  const fitted = yield* conditionalFit(rows, model);
  const { design, fit } = fitted;
  const spread = model.distribution === POISSON ? yield* countDispersion(rows, fitted) : { dispersion: 1, df: 0 };
  const df = (): number => testDf(rows, model.isRoutine ? 1 : 2, analysis);
  const { cluster, period, treatment } = fit.sds;
  return {
    coefficients: design.columns,
    criterion: "ML",
    logLikelihood: fit.logLikelihood,
    notes: [
      ...fit.atZero.map((effect) => onBound(SD_NAMES[effect], 0)),
      fit.isPartlySeparated &&
        noteOn(
          "outcome",
          "In some period or category nobody has the event, or everybody has, so it says nothing of the effect.",
        ),
      spread.dispersion > OVERDISPERSED &&
        noteOn(
          "analysis",
          `Counts within a cluster-period have ${shown(spread.dispersion, 2)} times the variance that this model assumes.`,
          "Set analysis to gee-md, which allows for that.",
        ),
    ],
    inputs: {
      cluster_sd: cluster,
      period_sd: period ?? 0,
      treatment_sd: treatment,
      ...outcomeInputs(model, controlMean(design, fit.coefficients, model.link), spread.dispersion),
    },
    inputNotes: unitNotes(rows),
    *variances() {
      yield;
      return {
        rows: [{ label: "model", result: { estimate: fit.estimate, se: fit.standardError, df: df() } }],
        restsOnOneCluster: false,
      };
    },
    *intervals(tail) {
      const intervals: Interval[] = yield* conditionalIntervals(rows, model, fitted, df(), tail);
      if (spread.df === 0) return intervals;
      const [lower, upper] = [tail, 1 - tail].map(
        (own) => (spread.df * spread.dispersion) / chiSquareCritical(own, spread.df),
      );
      return [...intervals, { name: "sigma2", estimate: spread.dispersion, lower, upper }];
    },
  };
}

export function* fitMarginal(rows: TrialRows, model: LinkedModel, analysis: Analysis): Steps<FittedTrial> {
  const fit = yield* marginalFit(rows, model);
  const { icc, cac, iac } = plannedCorrelations(fit.moments);
  return {
    coefficients: fit.design.columns,
    criterion: "GEE",
    notes: correlationNotes({ icc, cac, iac }, model, !!rows.subject),
    inputs: {
      icc,
      cac,
      correlation: model.working === "decay" ? "decay" : "nested",
      iac: rows.subject && iac,
      ...outcomeInputs(model, fit.control, fit.dispersion),
    },
    inputNotes: unitNotes(rows),
    *variances() {
      const { estimate, standardErrors, restsOnOneCluster } = yield* marginalEffect(fit);
      const df = testDf(rows, fit.design.columns, analysis);
      const rowOf = (label: string, se: number): EstimateCells =>
        se > 1e-7 * standardErrors[0]
          ? { label, result: { estimate, se, df } }
          : { label, untested: estimate, note: TOO_FEW };
      return { rows: GEE_VARIANCES.map((label, row) => rowOf(label, standardErrors[row])), restsOnOneCluster };
    },
    intervals: (tail) => marginalIntervals(rows, model, fit, tail),
  };
}
