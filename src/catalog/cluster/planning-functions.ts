import { armCorrelations } from "../../core/cluster/components";
import { standardDesign } from "../../core/cluster/designs";
import { cellInformation } from "../../core/cluster/information";
import {
  clustersNeeded,
  sizeNeeded,
  trialEffect,
  trialPower,
  trialRiskDifference,
  trialSe,
} from "../../core/cluster/planning";
import type { Steps } from "../../core/steps";
import type { Arguments } from "../arguments";
import { TEST_INPUTS, direction, power, readTest } from "../common-inputs";
import type { FunctionSpec, Work } from "../function-spec";
import { type Result, block } from "../results";
import * as inputs from "./inputs";
import { readComponents, readTrial } from "./read-trial";

const { effect, design, clusters, size, icc, df } = inputs;
export const TRIAL = [design, clusters, size, icc];
export const TRIAL_OPTIONS = [...inputs.COMPONENTS, ...inputs.MEAN];
const TESTED = [...TRIAL_OPTIONS, df, ...TEST_INPUTS];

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
    options: [...TRIAL_OPTIONS, effect],
    says: "The treatment effect has a standard error of {}.",
    run: (args) => trialSe(readTrial(args)),
  },
  {
    name: "SWPOWER",
    description: "The power of a stepped-wedge or other cluster trial.",
    leading: [effect, ...TRIAL],
    options: TESTED,
    says: "The trial has {%} power to detect an effect of {effect}.",
    run: (args) => trialPower(readTrial(args), args.get(effect), args.get(df), readTest(args)),
  },
  {
    name: "SWEFFECT",
    description: "The smallest effect that a stepped-wedge or other cluster trial detects with the given power.",
    leading: [power, ...TRIAL],
    options: [...TESTED, direction],
    says: "The trial has {power} power to detect an effect of {}.",
    *run(args: Arguments): Steps<Result> {
      const sign = args.get(direction) === "above" ? 1 : -1;
      const target = [args.get(power), args.get(df), readTest(args)] as const;
      if (args.oneOf(inputs.variance, inputs.controlRisk) !== inputs.controlRisk)
        return sign * (yield* trialEffect(readTrial(args), ...target));
      return yield* trialRiskDifference(
        (variance) => readTrial(args, { variance }),
        args.get(inputs.controlRisk),
        sign,
        ...target,
      );
    },
  },
  {
    name: "SWCLUSTERS",
    description: "The fewest clusters in each sequence that give a cluster trial the power asked for.",
    leading: [effect, power, design, size, icc],
    options: TESTED,
    says: "The trial needs {} clusters in each sequence to detect an effect of {effect} with {power} power.",
    run: (args) =>
      clustersNeeded(readTrial(args, { clusters: 1 }), args.get(effect), args.get(power), args.get(df), readTest(args)),
  },
  {
    name: "SWSIZE",
    description: "The fewest people in each cluster-period that give a cluster trial the power asked for.",
    leading: [effect, power, design, clusters, icc],
    options: TESTED,
    says: "The trial needs {} people in each cluster-period to detect an effect of {effect} with {power} power.",
    run: (args) =>
      sizeNeeded(
        (people) => readTrial(args, { size: people }),
        args.get(effect),
        args.get(power),
        args.get(df),
        readTest(args),
      ),
  },
  {
    name: "SWINFO",
    description:
      'For each cell of the design, the variance of the effect without that cell over the variance with it; "essential" if it cannot be spared.',
    returns: "table",
    leading: TRIAL,
    options: [...TRIAL_OPTIONS, effect],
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
      const components = readComponents(args);
      const { variance, icc: within, cac, treatmentSd, correlation } = components;
      const [control, treated] = [armCorrelations(components, 0), armCorrelations(components, 1)];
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
        icc_treated: treatmentSd > 0 ? treated.within : within,
        icc_between_treated: treated.between,
        cac_treated: treated.cac,
        sigma2_treated: treated.variance,
      });
    },
  },
];
