import { isExplained } from "../../core/errors";
import { type CovarianceFit, type FittedResponse, compareCovariances } from "../../core/longitudinal/fit";
import { COVARIANCE_KINDS } from "../../core/longitudinal/study";
import type { Steps } from "../../core/steps";
import type { Arguments } from "../arguments";
import { criterion, showInput } from "../common-inputs";
import { type FitData, withFitData } from "../data/fit-rows";
import { READING, covariates, outcome, subject, times } from "../data/inputs";
import type { FunctionSpec } from "../function-spec";
import { type Result, block, noteOf, table } from "../results";
import { covariance, time } from "./inputs";

const show = showInput(
  "comparison lists the four fits; inputs gives the block for planning, for covariance or else the best; diagnostics counts the rows.",
  "comparison",
  "inputs",
  "diagnostics",
);
const PARAMETERS = ["sigma2", "rho", "theta", "slope_var", "slope_corr"] as const;

function parametersOf(response: FittedResponse): Record<(typeof PARAMETERS)[number], number | undefined> {
  const slopes = response.kind === "RS" ? response : undefined;
  return {
    sigma2: response.variance,
    rho: response.correlation,
    theta: response.kind === "DEX" ? response.damping : undefined,
    slope_var: slopes?.slopeVariance,
    slope_corr: slopes?.slopeCorrelation,
  };
}

function* fitted(args: Arguments, data: FitData): Steps<Result> {
  const [view, chosen] = [args.get(show), args.optional(covariance)];
  const kinds = chosen && view !== "comparison" ? [chosen] : COVARIANCE_KINDS;
  const fits = yield* compareCovariances({ ...data.rows, time: data.table.times("time") }, kinds, args.get(criterion));
  const [best] = fits.filter((fit): fit is CovarianceFit => !isExplained(fit)).sort((a, b) => a.aic - b.aic);
  if (!best) throw fits[0] as Error;
  if (view === "inputs")
    return block({ covariance: best.response.kind, ...parametersOf(best.response), note: noteOf(data.table.doubts) });
  if (view === "diagnostics")
    return data.diagnostics({
      covariance: best.response.kind,
      fit: args.get(criterion),
      log_likelihood: best.logLikelihood,
    });
  const noParameters = PARAMETERS.map(() => "");
  return table(
    ["covariance", "aic", "log_likelihood", ...PARAMETERS, "note"],
    fits.map((fit, k) =>
      isExplained(fit)
        ? [kinds[k], "", "", ...noParameters, fit.message]
        : [
            kinds[k],
            fit.aic,
            fit.logLikelihood,
            ...Object.values(parametersOf(fit.response)),
            fit === best ? "best" : "",
          ],
    ),
  );
}

export const LONGFIT: FunctionSpec = {
  name: "LONGFIT",
  description:
    "Fits CS, AR1, DEX and RS covariances to longitudinal pilot data and compares them by AIC. With show = inputs, gives the block for planning.",
  returns: "table",
  leading: [outcome, subject, time],
  options: [covariates, covariance, criterion, show, times, ...READING],
  method:
    "Each covariance was fitted with a mean linear in time; the structures are those of Basagaña and Spiegelman (2010, Statistics in Medicine, doi:10.1002/sim.3772).",
  run: (args) => withFitData(args, { unit: subject, needed: [time] }, (data) => fitted(args, data)),
};
