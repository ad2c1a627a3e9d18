// A cluster trial with its test and its planned analysis.
import type { RealPower } from "../../../core/analyses/power/simulated-power";
import { plannedWorking, suitableAnalyses } from "../../../core/cluster/analyses";
import { trialPower } from "../../../core/cluster/plan/planning";
import { trialRealPower } from "../../../core/cluster/plan/real-power";
import type { Steps } from "../../../core/steps";
import type { Test } from "../../../core/test";
import { checkAgrees, readAnalysis } from "../../analysis-input";
import type { Arguments } from "../../arguments";
import * as inputs from "./inputs";
import type { StatedTrial } from "./read-components";
import { readPlannedTrial, readTrialTest } from "./read-trial";

export interface AnalysedTrial {
  trial: StatedTrial;
  test: Test;
}

export function readAnalysedTrial(args: Arguments): AnalysedTrial {
  const trial = readPlannedTrial(args);
  const test = readTrialTest(args, trial);
  const analysis = (trial.analysis = readAnalysis(args, () => suitableAnalyses(trial, test)));
  if (analysis) {
    checkAgrees(args, analysis, inputs.sizeMethod, "expected");
    checkAgrees(args, analysis, inputs.fitDf, "t", ...(analysis.model === "gee" || test.arms ? [] : ["clusters-2"]));
    checkAgrees(
      args,
      analysis,
      inputs.working,
      ...(analysis.model === "cluster-means" ? [] : [plannedWorking(trial, analysis)]),
    );
  }
  return { trial, test };
}

export function* readPower(args: Arguments): Steps<RealPower> {
  const { trial, test } = readAnalysedTrial(args);
  if (trial.analysis) return yield* trialRealPower(trial, trial.analysis, test, !args.settled.isHurried);
  return { power: yield* trialPower(trial, args.get(inputs.df), test), isSimulated: false };
}
