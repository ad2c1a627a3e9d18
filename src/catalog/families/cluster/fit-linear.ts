// SWFIT's linear mixed model.
import { VARIANCES } from "../../../core/analyses/mixed/sandwich";
import { fitTrial, generalFit, planningInputs, planningIntervals, robustResult } from "../../../core/cluster/fit/fit";
import { isYesOrNo, mayBeCounts } from "../../../core/cluster/fit/observed";
import type { TrialRows, TrialSummary } from "../../../core/cluster/fit/summaries";
import type { TrialFit, TrialModel } from "../../../core/cluster/fit/trial-fit";
import { extent, mean, sum } from "../../../core/numerics/arrays";
import { type Remark, noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import type { Arguments } from "../../arguments";
import { onBound } from "../../fits/estimates";
import { type FittedTrial, TOO_FEW, correlationNotes, link } from "./fit-results";
import { fitDf } from "./inputs";

function whyUndefined(name: string, { clusters, rank }: TrialFit): string {
  return name === "CR1P" && clusters <= rank
    ? `undefined: needs more clusters (${clusters}) than coefficients (${rank})`
    : TOO_FEW;
}

/** Counts reach down towards 0, and vary at least about as much as their mean. Beside rate, a plan reads sigma2 otherwise. */
function countsNote(rows: TrialRows, variance: number): Remark | false {
  const level = mean(rows.outcome);
  return (
    !isYesOrNo(rows) &&
    mayBeCounts(rows) &&
    variance > level / 2 &&
    extent(rows.outcome)[0] < level / 2 &&
    noteOn(
      "analysis",
      "sigma2 is a variance, and not the dispersion that goes with rate.",
      "If outcome counts events, set analysis to glmm, or to gee-md with link log.",
    )
  );
}

export function* fitLinear(
  args: Arguments,
  rows: TrialRows,
  summary: TrialSummary,
  model: TrialModel,
): Steps<FittedTrial> {
  const fit = yield* fitTrial(summary, model);
  const { variance, icc, cac, treatmentSd, iac } = planningInputs(fit);
  const [varies, scale] = [model.working.endsWith("-ri"), args.has(link) && link.parse(args.cells(link) ?? [])];
  return {
    coefficients: fit.rank,
    criterion: model.criterion,
    // Scaling each row by the root of its weight changed the density by that factor.
    logLikelihood: (sum(rows.weights?.map(Math.log) ?? []) - fit.deviance) / 2,
    notes: [
      ...correlationNotes({ icc, cac, iac }, model, !!rows.subject),
      varies && treatmentSd === 0 && onBound("treatment_sd", 0),
      // A plan's block may hold a link, and has always been accepted here.
      !!scale &&
        scale !== "identity" &&
        noteOn(
          "link",
          `link is ${scale}, but this linear model estimates a difference.`,
          "For a ratio, set analysis to glmm or gee-md.",
        ),
    ],
    inputs: {
      sigma2: variance,
      icc,
      cac,
      correlation: model.working.startsWith("decay") ? "decay" : "nested",
      treatment_sd: varies ? treatmentSd : undefined,
      iac: rows.subject && iac,
    },
    inputNotes: [countsNote(rows, variance)],
    *variances() {
      const { estimate, standardErrors, df, restsOnOneCluster } = yield* robustResult(fit, args.get(fitDf));
      const cells = VARIANCES.map((label, row) => {
        const result = { estimate, se: standardErrors[row], df: df[row] };
        return result.se > 0 && result.df > 0
          ? { label, result }
          : { label, untested: estimate, note: whyUndefined(label, fit) };
      });
      return { rows: cells, restsOnOneCluster };
    },
    *intervals(tail) {
      return yield* planningIntervals(yield* generalFit(summary, model), model, !!rows.subject, tail);
    },
  };
}
