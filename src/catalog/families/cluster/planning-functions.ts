import { standardDesign } from "../../../core/cluster/plan/designs";
import { impliedCorrelations } from "../../../core/cluster/plan/implied";
import { cellInformation } from "../../../core/cluster/plan/information";
import {
  clustersNeeded,
  sizeNeeded,
  trialEffect,
  trialEffectBySearch,
  trialSe,
} from "../../../core/cluster/plan/planning";
import { type Steps, mapSteps } from "../../../core/steps";
import type { Arguments } from "../../arguments";
import { direction, power } from "../../common-inputs";
import type { FunctionSpec, Wording, Work } from "../../function-spec";
import { type Result, block } from "../../results";
import { TEST_INPUTS, readDirection } from "../../test-inputs";
import * as inputs from "./inputs";
import { clusterSd } from "./outcome-inputs";
import { readPower } from "./read-analysis";
import { type StatedTrial, readModel, readTrialOutcome } from "./read-components";
import { readPlannedTrial, readTrial, readTrialTest } from "./read-trial";

const { effect, design, clusters, size, icc, df } = inputs;
export const TRIAL = [design, clusters, size, icc];
export const TRIAL_OPTIONS = [...inputs.COMPONENTS, ...inputs.MEAN, inputs.sizeCv, inputs.dropout];
const PLANNED = [...TRIAL_OPTIONS, inputs.sizeMethod];
const TESTED = [...PLANNED, df, ...TEST_INPUTS];

/** An empty cell reaches some builds of Excel's functions as 0, which would mean "observed under control". */
export const UNOBSERVED = ".";

export const ICC_LABELS = [
  "var_cluster",
  "var_cluster_period",
  "var_treatment",
  "var_error",
  "icc_between",
  "icc_between_treated",
  "cac_treated",
  "sigma2_treated",
];

function methodFor(args: Arguments): Wording | undefined {
  if (readTrialOutcome(args).link === "identity") return undefined;
  return {
    method: args.has(clusterSd)
      ? "It uses the first-order variance of a generalised linear mixed model at the true effect, as in Xia, Hughes, Voldal and Heagerty (2021, Trials)."
      : "It uses the variance of a marginal model fitted by generalised estimating equations, at the true effect, as in Li, Turner and Preisser (2018, Biometrics).",
  };
}

export const PLANNING_FUNCTIONS: FunctionSpec[] = [
  {
    name: "SWDESIGN",
    description: 'A design matrix of sequences by periods: 0 for control, 1 for treatment, "." for not observed.',
    returns: "table",
    leading: [inputs.sequences],
    options: [inputs.kind, inputs.extraBefore, inputs.extraAfter, inputs.transition],
    run: (args) =>
      standardDesign({
        kind: args.get(inputs.kind),
        sequences: args.get(inputs.sequences),
        extraBefore: args.get(inputs.extraBefore),
        extraAfter: args.get(inputs.extraAfter),
        transition: args.get(inputs.transition),
      }).map((row) => row.map((share) => share ?? UNOBSERVED)),
  },
  {
    name: "SWSE",
    description: "The standard error of the treatment effect in a stepped-wedge or other cluster trial.",
    leading: TRIAL,
    options: [...PLANNED, effect],
    says: "The treatment effect has a standard error of {}.",
    wordingFor: methodFor,
    run: (args) => trialSe(readTrial(args)),
  },
  {
    name: "SWPOWER",
    description: "The power of a stepped-wedge or other cluster trial.",
    leading: [effect, ...TRIAL],
    options: TESTED,
    solves: [],
    run: (args) => mapSteps(readPower(args), (real) => real.power),
  },
  {
    name: "SWEFFECT",
    description: "The smallest effect that a stepped-wedge or other cluster trial detects with the given power.",
    leading: [power, ...TRIAL],
    options: [...TESTED, direction],
    solves: [effect],
    run(args: Arguments): Work {
      const withEffect = (tried: number): StatedTrial => readTrial(args, { effect: tried });
      const trial = withEffect(0);
      const test = readTrialTest(args, trial);
      const asked = [args.get(power), args.get(df), test, readDirection(args, test)] as const;
      return trial.outcome.control || trial.outcome.adherence
        ? trialEffectBySearch(withEffect, ...asked)
        : trialEffect(trial, ...asked);
    },
  },
  {
    name: "SWCLUSTERS",
    description: "The fewest clusters in each sequence that give a cluster trial the power asked for.",
    leading: [effect, power, design, size, icc],
    options: TESTED,
    solves: [clusters],
    run(args: Arguments): Work {
      const single = readPlannedTrial(args, { clusters: 1 });
      return clustersNeeded(single, args.get(power), args.get(df), readTrialTest(args, single));
    },
  },
  {
    name: "SWSIZE",
    description: "The fewest people in each cluster-period that give a cluster trial the power asked for.",
    leading: [effect, power, design, clusters, icc],
    options: TESTED,
    solves: [size],
    run(args: Arguments): Work {
      const withSize = (people: number): StatedTrial => readPlannedTrial(args, { size: people });
      return sizeNeeded(withSize, args.get(power), args.get(df), readTrialTest(args, withSize(1)));
    },
  },
  {
    name: "SWINFO",
    description:
      'For each cell of the design, the variance of the effect without that cell over the variance with it; "essential" if it cannot be spared.',
    returns: "table",
    leading: TRIAL,
    options: [...PLANNED, effect],
    *run(args: Arguments): Steps<Result> {
      const ratios = yield* cellInformation(readTrial(args));
      return ratios.map((row) => row.map((ratio) => (ratio === Infinity ? "essential" : (ratio ?? UNOBSERVED))));
    },
  },
  {
    name: "SWICC",
    description:
      "The variance components, and the within- and between-period ICCs under control and treatment, that a cluster trial's inputs imply.",
    returns: "table",
    leading: [icc],
    options: [...inputs.COMPONENTS, effect],
    says: "Under treatment the within-period ICC is {:icc_treated} and the cluster autocorrelation is {:cac_treated}.",
    headline: ["icc_treated"],
    run(args: Arguments): Work {
      const read = readModel(args, readTrialOutcome(args));
      const { components, model } = read;
      const [control, treated] = [impliedCorrelations(read, 0), impliedCorrelations(read, 1)];
      const { treatmentSd, correlation } = components;
      const [variance, within, cac] =
        model !== "linear"
          ? [control.variance, control.within, control.cac]
          : [components.variance, components.icc, components.cac];
      const lasting = correlation === "nested" ? cac : 0;
      return block({
        sigma2: variance,
        var_cluster: within * variance * lasting,
        var_cluster_period: within * variance * (1 - lasting),
        var_treatment: treatmentSd ** 2,
        var_error: (1 - within) * variance,
        treatment_sd: treatmentSd,
        icc: within,
        icc_between: control.between,
        cac,
        icc_treated: treatmentSd > 0 || components.treated || model === "conditional" ? treated.within : within,
        icc_between_treated: treated.between,
        cac_treated: treated.cac,
        sigma2_treated: treated.variance,
        iac: args.has(clusterSd) ? control.iac : undefined,
      });
    },
  },
];
