import type { Analysis } from "../../../core/analyses/analysis";
import type { RealPower } from "../../../core/analyses/power/simulated-power";
import { badInput } from "../../../core/errors";
import { LIMITS } from "../../../core/limits";
import { fixedGroupShare } from "../../../core/longitudinal/plan/exposure-moments";
import { type LongitudinalTest, longitudinalPower } from "../../../core/longitudinal/plan/planning";
import { analysedPower, longitudinalAnalyses } from "../../../core/longitudinal/plan/real-power";
import type { StudyByVisits } from "../../../core/longitudinal/plan/visit-search";
import {
  checkOnePerVisit,
  checkTimes,
  checkedRetention,
  evenTimes,
  prevalenceByVisit,
  retentionFromDropout,
} from "../../../core/longitudinal/schedule";
import {
  type Clusters,
  type Exposure,
  type LongitudinalModel,
  type LongitudinalStudy,
  type ResponseCovariance,
  type ResponseDesign,
  isByVisit,
  isCumulative,
} from "../../../core/longitudinal/study";
import type { Steps } from "../../../core/steps";
import { analysis, checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import type { Pilot } from "../../fits/pilot";
import type { Input } from "../../input";
import { readEffect } from "../../outcome/read";
import { type TestedStudy, readTest } from "../../test-inputs";
import * as groups from "./group-inputs";
import * as inputs from "./inputs";
import { readPilot } from "./read-pilot";
import { readResponse, readResponseExposed } from "./read-response";

/** A pilot in calendar years states its variances at its first visit, and a plan's times may be in years too, or from 0. */
function fromOrigin(args: Arguments, times: number[]): number[] {
  const given = args.optional(inputs.origin) ?? 0;
  const origin = given === "first" ? times[0] : given;
  return Math.abs(times[0] - origin) < Math.abs(times[0]) ? times.map((time) => time - origin) : times;
}

/** `visits` is given when a search or the pilot data fix r. */
export function readTimes(args: Arguments, visits?: number): number[] {
  const schedule = args.oneOf(...inputs.SCHEDULE);
  if (schedule === inputs.times) {
    const times = args.get(inputs.times);
    if (times.length < 2 || times.length > LIMITS.visits + 1)
      throw badInput(
        "times",
        `has ${times.length} values; it needs from 2 to ${LIMITS.visits + 1}, as r is at most ${LIMITS.visits}.`,
      );
    checkTimes(times);
    checkOnePerVisit("times", times, evenTimes(args.optional(inputs.visits) ?? times.length - 1, 1));
    return fromOrigin(args, times);
  }
  const count = args.optional(inputs.visits) ?? visits ?? args.get(inputs.visits);
  // "time" is a sibling's input and would be passed over, leaving even visits where the user meant their own.
  if (!schedule && args.others.get("time")?.cells.flat().length === count + 1)
    throw badInput("time", "is a column of data, for the fits. Did you mean times?");
  return evenTimes(count, schedule === inputs.duration ? args.get(inputs.duration) / count : args.get(inputs.spacing));
}

export function readBaselineExposure(args: Arguments, model: LongitudinalModel): boolean {
  const matters = model === "cumulative" || isByVisit(model);
  const baselineExposure = matters || args.has(inputs.baselineExposure) ? args.get(inputs.baselineExposure) : true;
  if (baselineExposure || matters || isCumulative(model)) return baselineExposure;
  throw badInput(
    "baseline_exposure",
    `is for the cumulative model and for final, average and change, but model is ${model}.`,
  );
}

export function readResponseDesign(args: Arguments, visits?: number): ResponseDesign {
  const model = args.get(inputs.model);
  const times = readTimes(args, visits);
  const response = readResponse(args, times);
  const baselineExposure = readBaselineExposure(args, model);
  const retention =
    args.oneOf<Input>(inputs.dropout, inputs.retention) === inputs.retention
      ? checkedRetention("retention", args.get(inputs.retention), times)
      : retentionFromDropout(args.get(inputs.dropout), times);
  return { model, times, response, baselineExposure, retention };
}

export function readExposure(args: Arguments, times: number[], pilot: Pilot | undefined): Exposure {
  if (pilot) {
    if (pilot.visits.length !== times.length)
      throw badInput(
        "pilot",
        `has ${pilot.visits.length} columns, so r must be ${pilot.visits.length - 1}; it is ${times.length - 1}.`,
      );
    return pilot;
  }
  return {
    kind: "assumed",
    prevalence: prevalenceByVisit(args.get(inputs.prevalence), times),
    correlation: args.get(inputs.exposureCorrelation),
    entrySd: args.get(inputs.entrySd),
    priorSd: args.get(inputs.priorSd),
  };
}

function readClusters(args: Arguments, { kind }: ResponseCovariance, exposure: Exposure): Clusters | undefined {
  const size = args.optional(groups.clusterSize);
  if (size === undefined) {
    args.refuse(
      [groups.icc, groups.iccSlope, groups.clustered, groups.cac],
      "needs cluster_size, the people in each cluster",
    );
    return undefined;
  }
  if (exposure.kind === "pilot" ? exposure.entry || exposure.prior : exposure.entrySd || exposure.priorSd)
    throw badInput(
      "cluster_size",
      "needs a common entry, so it cannot go with entry_sd, prior_sd, pilot_entry or pilot_prior.",
    );
  const iccSlope = kind === "RS" || args.has(groups.iccSlope) ? args.get(groups.iccSlope) : 0;
  if (iccSlope > 0 && kind !== "RS")
    throw badInput("icc_slope", "is a share of the variance of slopes, which needs slope_var or slope_reliability.");
  const icc = args.has(groups.iccSlope)
    ? (args.optional(groups.icc) ?? args.infer(groups.icc, 0))
    : args.get(groups.icc);
  return { size, icc, iccSlope, cac: args.get(groups.cac), controlsToo: args.get(groups.clustered) === "both" };
}

export function asTested({ exposure }: LongitudinalStudy): TestedStudy {
  return {
    treatedShare(arms: number): number {
      const share = fixedGroupShare(exposure);
      if (share === undefined) throw badInput("arms", `is ${arms}, which needs fixed groups: rho_e of 1 and one pe.`);
      return share;
    },
  };
}

export function readTestOf(args: Arguments, study: LongitudinalStudy): LongitudinalTest {
  return Object.assign(readTest(args, asTested(study)), {
    df: args.get(analysis) === "formula" ? args.get(inputs.df) : "t",
  });
}

export function readStudy(args: Arguments, visits?: number): LongitudinalStudy {
  const pilot = readPilot(args);
  const { model, times, response, baselineExposure, retention } = readResponseDesign(
    args,
    visits ?? (pilot && pilot.visits.length - 1),
  );
  const ownRetention = args.optional(inputs.retentionExposed);
  const retentionExposed = ownRetention && checkedRetention("retention_exposed", ownRetention, times);
  const exposure = readExposure(args, times, pilot);
  return {
    model,
    times,
    response,
    baselineExposure,
    retention,
    exposure,
    retentionExposed,
    responseExposed: readResponseExposed(args, times),
    clusters: readClusters(args, response, exposure),
  };
}

/** For the functions that choose r, so no input may fix it. */
export function readStudyByVisits(args: Arguments): StudyByVisits {
  const reason =
    "fixes the number of visits, which this function chooses; use spacing or duration, dropout, one or two values of pe, and single correlations";
  const isMatrix = (value: unknown): boolean => Array.isArray(value);
  args.refuse([inputs.times, inputs.retention, inputs.retentionExposed, inputs.pilot], reason);
  args.refuse(
    [inputs.rho, groups.rhoExposed, inputs.exposureCorrelation].filter((input) => isMatrix(args.optional(input))),
    `as a matrix ${reason}`,
  );
  if (args.get(inputs.prevalence).length > 2) args.refuse([inputs.prevalence], `by visit ${reason}`);
  return (visits) => readStudy(args, visits);
}

export function readLongitudinalAnalysis(args: Arguments, study: LongitudinalStudy): Analysis | undefined {
  const chosen = readAnalysis(args, () => longitudinalAnalyses(study, readTestOf(args, study)));
  if (chosen) checkAgrees(args, chosen, inputs.simulatedDf, ...(chosen.df === "t" ? ["t"] : [chosen.df, "t"]));
  return chosen;
}

export function* readLongitudinalPower(args: Arguments): Steps<RealPower> {
  const study = readStudy(args);
  const [effect, n, test] = [readEffect(args, inputs.effect), args.get(inputs.n), readTestOf(args, study)];
  const chosen = readLongitudinalAnalysis(args, study);
  const power = yield* chosen
    ? analysedPower(study, effect, n, chosen, test)
    : longitudinalPower(study, effect, n, test);
  return { power, isSimulated: false };
}
