import { InputError } from "../../core/errors";
import { fitGee } from "../../core/gee/fit";
import { GEE_VARIANCES } from "../../core/gee/sandwich";
import { infer } from "../../core/power";
import type { Steps } from "../../core/steps";
import type { Arguments } from "../arguments";
import { alpha, readLevel, showInput, sides } from "../common-inputs";
import { type FitData, withFitData } from "../data/fit-rows";
import { READING, cluster, covariates, outcome, times, trials } from "../data/inputs";
import type { FunctionSpec } from "../function-spec";
import { type Result, block, noteOf, table } from "../results";
import { fitFamily, fitVariance, fitWorking, link, time } from "./inputs";
import { readLink } from "./read-study";

const show = showInput(
  "coefficients gives the table; inputs the block for planning; diagnostics the counts of clusters and rows.",
  "coefficients",
  "inputs",
  "diagnostics",
);

function* fitted(args: Arguments, { rows, table: data, diagnostics }: FitData): Steps<Result> {
  const family = args.get(fitFamily);
  const model = { family, link: readLink(args, family), working: args.get(fitWorking) };
  const fit = yield* fitGee(
    {
      ...rows,
      time:
        (data.has("time") || data.isWide) && model.working === "ar1" ? data.periods("time", "working ar1") : undefined,
    },
    model,
  );
  const view = args.get(show);
  if (view === "diagnostics")
    return diagnostics({ ...model, rho: fit.correlation, sigma2: fit.dispersion, mean_size: fit.meanSize });
  if (view === "inputs") {
    if (model.working === "independence")
      throw new InputError(
        "working is independence, which estimates no rho; for show = inputs use exchangeable or ar1.",
      );
    // A yes-or-no outcome has no dispersion to plan for.
    const sigma2 = family === "binomial" ? undefined : fit.dispersion;
    return block({
      family,
      link: model.link,
      intercept: fit.coefficients[0].estimate,
      sigma2,
      rho: fit.correlation,
      correlation: model.working,
      size: Math.round(fit.meanSize),
      note: noteOf(data.doubts),
    });
  }

  const df = rows.cluster.labels.length - fit.coefficients.length;
  if (df < 1)
    throw new InputError(
      `cluster has ${rows.cluster.labels.length} values, too few for ${fit.coefficients.length} coefficients. Use fewer covariates.`,
    );
  const [chosen, level] = [GEE_VARIANCES.indexOf(args.get(fitVariance)), readLevel(args)];
  const names = ["intercept", ...rows.covariates.map(({ name }) => name)];
  return table(
    ["coefficient", "estimate", ...GEE_VARIANCES.map((kind) => `se_${kind}`), "df", "lower", "upper", "p", "note"],
    fit.coefficients.map(({ estimate, standardErrors }, a) => {
      const usable = standardErrors[chosen] > 1e-7 * standardErrors[0];
      const { lower, upper, p } = usable
        ? infer(estimate, standardErrors[chosen], df, level)
        : { lower: "", upper: "", p: "" };
      const note =
        fit.restsOnOneCluster[a] || !usable
          ? "one cluster alone determines this coefficient, so the robust errors are too small"
          : "";
      return [names[a], estimate, ...standardErrors, df, lower, upper, p, note];
    }),
  );
}

export const GEEFIT: FunctionSpec = {
  name: "GEEFIT",
  description:
    "Fits a marginal model to clustered data by GEE, with model-based, robust, Kauermann-Carroll, Mancl-DeRouen and Fay-Graubard standard errors.",
  returns: "table",
  leading: [outcome, cluster, covariates],
  options: [fitFamily, link, fitWorking, time, trials, fitVariance, alpha, sides, show, times, ...READING],
  method:
    "The model was fitted by generalised estimating equations, with moment estimators of the dispersion and the working correlation.",
  run: (args) => withFitData(args, { unit: cluster, optional: [time] }, (data) => fitted(args, data)),
};
