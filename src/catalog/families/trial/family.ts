import { type Analysis, analysisName } from "../../../core/analyses/analysis";
import { armsAnalyses } from "../../../core/longitudinal/arms/analyses";
import { armsEffect, armsPower, armsSize } from "../../../core/longitudinal/arms/planning";
import { armsFormula } from "../../../core/longitudinal/arms/real-power";
import { simulateArms } from "../../../core/longitudinal/arms/simulate";
import { fixedDf, roundSample } from "../../../core/solve";
import { type Steps, mapJob, mapSteps } from "../../../core/steps";
import type { Test } from "../../../core/test";
import type { Arguments } from "../../arguments";
import {
  SIMULATED_POWER_LABELS,
  direction,
  power,
  readRuns,
  runs,
  seed,
  simulatedPowerBlock,
  simulatedPowerFinding,
} from "../../common-inputs";
import type { Family, Work } from "../../function-spec";
import type { Input } from "../../input";
import { MEASURES } from "../../outcome/inputs";
import { TEST_INPUTS, readDirection } from "../../test-inputs";
import { budget } from "../longitudinal/inputs";
import { cheapestSize } from "./cheapest";
import * as inputs from "./inputs";
import { type AnalysedArms, readArmsTest, readArmsTrial, readPlan, readTrialPower, wholeUnits } from "./read-trial";
import { PLANNING } from "./summary";

const ANY_SIZE = [...inputs.DESIGN, inputs.df, ...TEST_INPUTS];
const OPTIONS = [inputs.clusterSize, ...ANY_SIZE];
const STATES_EFFECT: Input[] = [inputs.effect, ...MEASURES];

/** Under the formula, a simulation runs the usual analysis. */
function simulated({ study, test, analysis }: AnalysedArms): Analysis {
  return analysis ?? armsAnalyses(study, test)[0];
}

export const TRIAL: Family = {
  title: "Trials with parallel arms",
  method: "It is for a randomised trial with parallel arms.",
  resultLabels: [...SIMULATED_POWER_LABELS, "clusters", "cost"],
  planning: PLANNING,
  functions: [
    {
      name: "TRIALN",
      description:
        "The people to enrol in a randomised trial of a measurement, a risk or a count, with one visit or many, with or without clusters.",
      leading: [power],
      options: [...OPTIONS, inputs.round],
      solves: [inputs.n],
      run(args: Arguments): Work {
        const { study, test } = readArmsTrial(args);
        return roundSample(armsSize(study, args.get(power), test), args.get(inputs.round), wholeUnits(args, true));
      },
    },
    {
      name: "TRIALPOWER",
      description: "The power of a randomised trial with parallel arms, for the analysis that it will use.",
      leading: [inputs.n],
      options: OPTIONS,
      solves: [],
      run: (args) => mapSteps(readTrialPower(args), (real) => real.power),
    },
    {
      name: "TRIALEFFECT",
      description:
        "The smallest effect that a randomised trial with parallel arms detects with the given power, on the scale of its link.",
      leading: [inputs.n, power],
      options: [...OPTIONS.filter((input) => !STATES_EFFECT.includes(input)), direction],
      solves: [inputs.effect],
      run(args: Arguments): Work {
        const plan = readPlan(args, 0);
        const test = readArmsTest(args, plan);
        return armsEffect(plan, args.get(inputs.n), args.get(power), test, readDirection(args, test));
      },
    },
    {
      name: "TRIALSIM",
      description:
        "The power of a randomised trial by simulation: it draws the trial and runs the planned analysis, many times.",
      returns: "table",
      leading: [inputs.wholeN],
      options: [...OPTIONS, runs, seed],
      headline: ["power"],
      simulates: {
        df: () => undefined,
        finding: (result, args) => ({
          ...simulatedPowerFinding(result),
          analysis: analysisName(simulated(readArmsTrial(args))),
        }),
      },
      run(args: Arguments): Work {
        const [trial, n] = [readArmsTrial(args), args.get(inputs.wholeN)];
        const { study, test, analysis } = trial;
        function* promised(counted: Test): Steps<number> {
          return (
            (analysis && (yield* armsFormula(study, n, analysis, counted))) ??
            armsPower(study, n, { ...counted, df: test.df })
          );
        }
        const df = analysis || test.df === "t" ? undefined : fixedDf(test.df).base;
        const job = simulateArms(
          study,
          n,
          { analysis: simulated(trial), test, df },
          { ...readRuns(args), countsFailures: true },
          promised,
        );
        return mapJob(job, simulatedPowerBlock);
      },
    },
    {
      name: "TRIALOPT",
      description:
        "The cluster size and number of clusters that give the most power for a budget, or a given power at the least cost. Give the option budget or power.",
      returns: "table",
      leading: [inputs.costCluster, inputs.costPerson],
      options: [budget, power, inputs.maxSize, inputs.show, ...ANY_SIZE],
      solves: [inputs.clusterSize, inputs.n],
      headline: ["cluster_size"],
      runSearched: cheapestSize,
    },
  ],
};
