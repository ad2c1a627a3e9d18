import { InputError, badInput, isExplained } from "../../../core/errors";
import {
  factorResponse,
  responseCovariance,
  slopeVarianceFromReliability,
} from "../../../core/longitudinal/response-covariance";
import { followUp } from "../../../core/longitudinal/schedule";
import type { CovarianceKind, ResponseCovariance } from "../../../core/longitudinal/study";
import type { Arguments } from "../../arguments";
import { readVariances } from "../../outcome/inputs";
import { OWN_RESPONSE, rhoExposed, slopeVarianceExposed, varianceExposed } from "./group-inputs";
import * as inputs from "./inputs";
import { listed } from "../../../core/words";

function readCovarianceKind(args: Arguments): Exclude<CovarianceKind, "UN"> {
  const slopeInput = inputs.SLOPE.find((input) => args.has(input));
  if (slopeInput) args.refuse([inputs.theta], `is for DEX and ${slopeInput.name} is for RS; give one or the other`);
  const kind = args.optional(inputs.covariance) ?? (args.has(inputs.theta) ? "DEX" : slopeInput ? "RS" : "CS");
  if (kind === "UN") throw badInput("covariance", "is UN, which needs a correlation matrix as rho.");
  if (kind !== "DEX") args.refuse([inputs.theta], `is for DEX, but covariance is ${kind}`);
  if (kind !== "RS") args.refuse(inputs.SLOPE, `is for RS, but covariance is ${kind}`);
  args.infer(inputs.covariance, kind);
  return kind;
}

function readSlopeVariance(args: Arguments, errorVariance: number, times: number[]): number {
  const given = args.oneOf(inputs.slopeReliability, inputs.slopeVariance);
  if (!given) throw badInput("covariance", "RS needs slope_reliability or slope_var.");
  if (given === inputs.slopeVariance) {
    args.refuse([inputs.reliabilityVisits], "goes with slope_reliability, not slope_var");
    return args.get(given);
  }
  const visits = args.get(inputs.reliabilityVisits);
  const spacing =
    args.has(inputs.duration) || args.cellsNamed("times") ? followUp(times) / visits : args.get(inputs.spacing);
  return slopeVarianceFromReliability(args.get(given), errorVariance, visits, spacing);
}

export function readResponse(
  args: Arguments,
  times: number[],
  variances: number[] = readVariances(args, inputs.variance),
  correlation: number | number[][] = args.get(inputs.rho),
): ResponseCovariance {
  if (typeof correlation !== "number") {
    const structured =
      args.optional(inputs.covariance) === "UN"
        ? inputs.RESPONSE.filter((input) => input !== inputs.covariance)
        : inputs.RESPONSE;
    args.refuse(structured, "cannot go with a matrix as rho, which already gives every correlation");
    return { kind: "matrix", variances, correlations: correlation };
  }
  if (variances.length > 1)
    throw badInput("sigma2", "is a list, which needs a correlation matrix as rho. With one rho, give one sigma2.");
  const [variance] = variances;
  const kind = readCovarianceKind(args);
  if (kind === "CS") return { kind, variance, correlation };
  if (kind !== "RS") return { kind, variance, correlation, damping: kind === "AR1" ? 1 : args.get(inputs.theta) };
  const slopeVariance = readSlopeVariance(args, (1 - correlation) * variance, times);
  return { kind, variance, correlation, slopeVariance, slopeCorrelation: args.get(inputs.slopeCorrelation) };
}

/** The exposed group's own covariance, if it has one. What it does not state is as in the other group. */
export function readResponseExposed(args: Arguments, times: number[]): ResponseCovariance | undefined {
  const given = OWN_RESPONSE.filter((input) => args.has(input));
  if (given.length === 0) return undefined;
  try {
    const response = readResponse(args, times, args.optional(varianceExposed), args.optional(rhoExposed));
    const slopeVariance = args.optional(slopeVarianceExposed);
    if (slopeVariance !== undefined) {
      if (response.kind !== "RS")
        throw new InputError("slopes need covariance RS, with slope_var for the other group.", {
          input: "slope_var_exposed",
        });
      response.slopeVariance = slopeVariance;
    }
    factorResponse(responseCovariance(response, times), response);
    return response;
  } catch (error) {
    if (!isExplained(error)) throw error;
    throw new InputError(
      `With the exposed group's ${listed(
        given.map(({ name }) => name),
        "and",
      )}: ${error.message}`,
      { input: given[0].name },
    );
  }
}
