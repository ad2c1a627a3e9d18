import type { Analysis } from "../../../core/analyses/analysis";
import type { RealPower } from "../../../core/analyses/power/simulated-power";
import { badInput } from "../../../core/errors";
import { LIMITS } from "../../../core/limits";
import { armsAnalyses } from "../../../core/longitudinal/arms/analyses";
import { type ArmsTest, armsPower } from "../../../core/longitudinal/arms/planning";
import { armsRealPower } from "../../../core/longitudinal/arms/simulate";
import { type ArmsPlan, type ArmsStudy, type Clustering, armsStudy } from "../../../core/longitudinal/arms/study";
import { checkTimes, checkedRetention } from "../../../core/longitudinal/schedule";
import type { ResponseCovariance } from "../../../core/longitudinal/study";
import { tabulate } from "../../../core/numerics/arrays";
import type { Outcome } from "../../../core/outcomes/outcome";
import { type Group, groupsOf } from "../../../core/solve";
import type { Steps } from "../../../core/steps";
import { shown } from "../../../core/words";
import { checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import type { Input } from "../../input";
import { r2Cluster, r2Subcluster, readVariances, sds } from "../../outcome/inputs";
import { type StatedOutcome, marginScale, measuredEffect, readOutcome } from "../../outcome/read";
import { arms, readTest } from "../../test-inputs";
import { sizeCv } from "../cluster/inputs";
import { iccSlope } from "../longitudinal/group-inputs";
import * as visits from "../longitudinal/inputs";
import { readResponse } from "../longitudinal/read-response";
import * as inputs from "./inputs";

export interface StatedPlan extends ArmsPlan {
  outcome: StatedOutcome;
}

/** One measurement is a visit at time 1. */
function readTimes(args: Arguments): number[] {
  const times = args.optional(inputs.times) ?? [1];
  checkTimes(times);
  if (times.length > LIMITS.visits + 1)
    throw badInput("times", `has ${times.length} values; the limit is ${LIMITS.visits + 1}.`);
  if (times.at(-1) === 0)
    throw badInput("times", "has only the baseline, at time 0. Add a later visit, or leave times out.");
  return times;
}

function readCovariance(args: Arguments, { control, distribution }: Outcome, times: number[]): ResponseCovariance {
  if (control) {
    args.refuse(
      [sds, visits.variance, inputs.sdTreated],
      `is for a measurement; with ${distribution.mean.input} the variance follows from the mean`,
    );
    args.refuse(
      visits.SLOPE,
      "is for a measurement, since random slopes would change the variance of a risk or a count",
    );
  } else {
    args.refuse([inputs.dispersion], "is for a count, which needs rate");
    if (!args.has(visits.variance)) args.get(sds);
  }
  const variances = control ? [1] : readVariances(args, visits.variance);
  if (variances.length > 1) args.refuse([inputs.sdTreated], "needs one sd, and not one for each visit");
  if (times.length > 1) return readResponse(args, times, variances);
  args.refuse(inputs.COVARIANCE, "needs several visits in times");
  if (variances.length > 1) throw badInput("sd", "is a list, which needs several visits in times.");
  return { kind: "CS", variance: variances[0], correlation: 0 };
}

function readComparison(
  args: Arguments,
  { control }: Outcome,
  times: number[],
): Pick<ArmsPlan, "model" | "baselineExposure" | "visitWeights"> {
  const [compare, first] = [args.get(inputs.compare), Number(times[0] === 0)];
  if (!first) args.refuse([inputs.baseline], "needs a visit at time 0 in times");
  const baseline = first ? args.get(inputs.baseline) : "ignored";
  if (compare !== "final" && times.length === 1)
    throw badInput("compare", `is ${compare}, which needs several visits in times.`);
  if (compare === "slope") {
    if (control) throw badInput("compare", "is slope, which is for a measurement. Use final or average.");
    if (first && baseline === "ignored")
      throw badInput(
        "baseline",
        "is ignored, but a slope starts from it. Use adjusted or change, or leave time 0 out of times.",
      );
    return baseline === "adjusted"
      ? { model: "cumulative", baselineExposure: false }
      : { model: "acute", baselineExposure: true };
  }
  const later = (j: number): number =>
    compare === "average" ? 1 / (times.length - first) : Number(j === times.length - 1);
  const visitWeights = times.map((_, j) => (j >= first ? later(j) : baseline === "change" ? -1 : 0));
  return { model: compare, baselineExposure: baseline !== "adjusted", visitWeights };
}

function readRetention(args: Arguments, times: number[]): number[] {
  if (args.oneOf<Input>(visits.dropout, visits.retention) === visits.retention) {
    const retention = args.get(visits.retention);
    if (retention.length !== times.length)
      throw badInput(
        "retention",
        `has ${retention.length} values; it needs one for each of the ${times.length} visits.`,
      );
    if (retention.at(-1) === 0) throw badInput("retention", "leaves nobody at the last visit. Leave that visit out.");
    return checkedRetention("retention", retention, times);
  }
  return times.map((time) => (1 - args.get(visits.dropout)) ** (time / times[times.length - 1]));
}

const KINDS = { clusters: "clusters", "within-clusters": "sites", groups: "groups" } as const;

/** Inputs that have no meaning for each way of randomising. */
const UNUSED: Record<keyof typeof KINDS, Input[]> = {
  clusters: [inputs.treatmentSd],
  "within-clusters": [inputs.iccTreated, inputs.subclusters],
  groups: [inputs.iccTreated, inputs.subclusters, inputs.treatmentSd, r2Cluster],
};

function readClustering(
  args: Arguments,
  outcome: Outcome,
  times: number[],
  { kind }: ResponseCovariance,
): Clustering | undefined {
  const randomised = args.optional(inputs.randomise) ?? (args.has(inputs.clusterSize) ? "clusters" : "people");
  if (randomised === "people") {
    args.refuse(
      [inputs.clusterSize],
      "contradicts randomise, which is people. For a multisite trial use within-clusters",
    );
    args.refuse(inputs.CLUSTERING, "needs cluster_size, the people in each cluster");
    return undefined;
  }
  args.refuse(UNUSED[randomised], `does not apply where randomise is ${randomised}`);
  if (args.get(inputs.compare) === "slope")
    args.refuse([inputs.treatmentSd], "is for a difference in mean, and not for compare = slope");
  if (kind !== "RS")
    args.refuse([iccSlope], "is a share of the variance of slopes, which needs slope_var or slope_reliability");
  if (!args.has(inputs.clusterSize)) args.refuse([inputs.randomise], `is ${randomised}, which needs cluster_size`);
  const [size, subclusters] = [args.get(inputs.clusterSize), args.optional(inputs.subclusters) ?? 1];
  if (subclusters === 1) args.refuse([inputs.iccSubcluster, r2Subcluster], "needs subclusters of 2 or more");
  else if (!args.has(inputs.iccSubcluster)) args.refuse([inputs.subclusters], "needs icc_subcluster");
  if (subclusters > size)
    throw badInput("subclusters", `is ${subclusters}; it must be at most cluster_size, ${shown(size)}.`);
  if (randomised === "within-clusters" && size < args.get(arms))
    throw badInput(
      "cluster_size",
      `is ${shown(size)}; a site needs at least one person for each of the ${args.get(arms)} arms.`,
    );
  const isSeenTwice = times.length - Number(randomised === "groups" && times[0] === 0) > 1;
  if (!isSeenTwice) args.refuse([inputs.cac], "is for clusters that are seen at two visits or more");
  if (outcome.betweenCv !== undefined)
    args.refuse([inputs.icc, inputs.iccTreated], "contradicts between_cv, which replaces it");
  const icc = outcome.betweenCv === undefined ? args.get(inputs.icc) : 0;
  return {
    kind: KINDS[randomised],
    size,
    // Less than this changes nothing in eight digits.
    sizeCv: args.get(sizeCv) < 1e-4 ? 0 : args.get(sizeCv),
    icc: [icc, args.optional(inputs.iccTreated) ?? icc],
    cac: isSeenTwice ? args.get(inputs.cac) : 1,
    iccSlope: kind === "RS" ? args.get(iccSlope) : 0,
    subclusters,
    iccSubcluster: subclusters > 1 ? args.get(inputs.iccSubcluster) : 0,
    effectSd: args.get(inputs.treatmentSd),
  };
}

function treatedShare(args: Arguments): number {
  return args.get(inputs.allocation) / (1 + args.get(inputs.allocation));
}

/** `effect` is given by the function that finds it. */
export function readPlan(args: Arguments, effect?: number): StatedPlan {
  const [outcome, times] = [readOutcome(args, inputs.OUTCOME), readTimes(args)];
  const [response, retention] = [readCovariance(args, outcome, times), readRetention(args, times)];
  const { model, baselineExposure, visitWeights } = readComparison(args, outcome, times);
  return {
    model,
    baselineExposure,
    visitWeights,
    times,
    outcome,
    effect: effect ?? measuredEffect(args, outcome) ?? args.get(inputs.effect),
    hasBaseline: times[0] === 0,
    shares: groupsOf(treatedShare(args), args.get(arms)).map(({ share }) => share),
    retentions: [retention, retention],
    responses: [response, response],
    sdRatio: args.has(inputs.sdTreated)
      ? args.get(inputs.sdTreated) / Math.sqrt(readVariances(args, visits.variance)[0])
      : 1,
    clustering: readClustering(args, outcome, times, response),
  };
}

export function readArmsTest(args: Arguments, { outcome }: StatedPlan): ArmsTest {
  const test = readTest(args, { treatedShare: () => treatedShare(args), ...marginScale(outcome) });
  return Object.assign(test, { df: args.get(inputs.df) });
}

export interface AnalysedArms {
  study: ArmsStudy;
  plan: StatedPlan;
  test: ArmsTest;
  /** Left out under the formula. */
  analysis?: Analysis;
}

export function readArmsTrial(args: Arguments): AnalysedArms {
  const plan = readPlan(args);
  const [study, test] = [armsStudy(plan), readArmsTest(args, plan)];
  const analysis = readAnalysis(args, () => armsAnalyses(study, test), inputs.analysis);
  if (analysis) checkAgrees(args, analysis, inputs.df, analysis.df === "normal" ? "normal" : "t");
  return { study, plan, test, analysis };
}

export function* readTrialPower(args: Arguments): Steps<RealPower> {
  const [{ study, test, analysis }, n] = [readArmsTrial(args), args.get(inputs.n)];
  if (analysis) return yield* armsRealPower(study, n, analysis, test, !args.settled.isHurried);
  return { power: armsPower(study, n, test), isSimulated: false };
}

/** The allocation as whole numbers, treated first, where it is a ratio of small ones. */
export function wholeRatio(args: Arguments): [treated: number, control: number] | undefined {
  for (let control = 1; control <= 5; control++) {
    const treated = control * args.get(inputs.allocation);
    if (Math.abs(treated - Math.round(treated)) < 1e-6 && treated < 10.5) return [Math.round(treated), control];
  }
  return undefined;
}

/** What must be whole. A size that is to be found also keeps a simple ratio exactly. */
export function wholeUnits(args: Arguments, keepsRatio: boolean): Group[] {
  const { kind, size = 1 } = readPlan(args, 0).clustering ?? {};
  if (kind === "sites") return [{ share: 1, unit: size }];
  const [treated, control] = (keepsRatio && wholeRatio(args)) || [1, 1];
  if (kind !== "groups") return groupsOf(treatedShare(args), args.get(arms), [control * size, treated * size]);
  // The fewest groups whose people have a whole number of controls beside them.
  const groups = tabulate(treated, (i) => i + 1).find((count) => Number.isInteger((count * size * control) / treated));
  const isExact = keepsRatio && !!wholeRatio(args) && groups !== undefined;
  return groupsOf(
    treatedShare(args),
    args.get(arms),
    isExact ? [(groups * size * control) / treated, groups * size] : [1, size],
  );
}
