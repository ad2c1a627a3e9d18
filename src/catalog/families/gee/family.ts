import { badInput } from "../../../core/errors";
import { type GeeTest, geeClusters, geeEffect } from "../../../core/gee/planning";
import { geeFormula, simulatedTest } from "../../../core/gee/real-power";
import { simulateGee } from "../../../core/gee/simulate";
import { type Steps, mapJob, mapSteps } from "../../../core/steps";
import { assumption } from "../../answers/words";
import type { Arguments } from "../../arguments";
import {
  SIMULATED_POWER_LABELS,
  direction,
  power,
  readRuns,
  round,
  runs,
  seed,
  simulatedPowerBlock,
  simulatedPowerFinding,
} from "../../common-inputs";
import type { Family, Simulates, Work } from "../../function-spec";
import { MEASURES, sd } from "../../outcome/inputs";
import { readOutcome } from "../../outcome/read";
import { TEST_INPUTS, readDirection } from "../../test-inputs";
import { GEEFIT } from "./fit-function";
import * as inputs from "./inputs";
import { readGeeAnalysis, readGeePlan, readGeeStudy, readPower } from "./read-study";
import { PLANNING } from "./summary";

const { effect, n, wholeN } = inputs;
const STUDY = [inputs.family, inputs.intercept, inputs.size, inputs.rho];
const OPTIONS = [
  inputs.link,
  inputs.dispersion,
  inputs.nullEffect,
  inputs.sizeWeights,
  inputs.correlation,
  inputs.working,
  inputs.exposedShare,
  inputs.exposureMean,
  inputs.exposureSd,
  inputs.exposed,
  inputs.patterns,
  inputs.adjusters,
  inputs.method,
  ...TEST_INPUTS,
  inputs.df,
  sd,
  inputs.controlRisk,
  inputs.controlRate,
  ...MEASURES,
];

/** A small-sample variance makes the test GEEFIT's, which is on t. */
function impliedDf(args: Arguments): "t" | undefined {
  return args.has(inputs.simulatedVariance) && !args.has(inputs.df) ? "t" : undefined;
}

const SIMULATES: Simulates = {
  df: impliedDf,
  finding(result, args) {
    const [variance, working] = [args.optional(inputs.simulatedVariance) ?? "robust", args.get(inputs.working)];
    return {
      ...simulatedPowerFinding(result),
      analysis: `generalised estimating equations (${readOutcome(args, inputs.OUTCOME).link} link, ${assumption(inputs.working, working)} and ${assumption(inputs.simulatedVariance, variance)})`,
      test: args.get(inputs.statistic) === "score" ? "score test" : "Wald test",
    };
  },
};

export const GEE: Family = {
  title: "Generalised estimating equations",
  method:
    "It is for an analysis by generalised estimating equations, with the large-sample formulas set out by Li and McKeague (2013, Statistica Sinica).",
  resultLabels: SIMULATED_POWER_LABELS,
  planning: PLANNING,
  functions: [
    {
      name: "GEEN",
      description: "The clusters needed for a GEE analysis of a binary, count or continuous outcome.",
      leading: [effect, power, ...STUDY],
      options: [...OPTIONS, round],
      solves: [n],
      run(args: Arguments): Work {
        const plan = readGeePlan(args);
        return geeClusters(plan.study, plan.effect, args.get(power), plan.test, args.get(round));
      },
    },
    {
      name: "GEEPOWER",
      description: "The power of a GEE analysis of a binary, count or continuous outcome.",
      leading: [effect, n, ...STUDY],
      options: OPTIONS,
      solves: [],
      run: (args) => mapSteps(readPower(args), (real) => real.power),
    },
    {
      name: "GEEEFFECT",
      description: "The effect nearest the null, on the link scale, that a GEE analysis detects with the given power.",
      leading: [n, power, ...STUDY],
      options: [...OPTIONS, direction],
      solves: [effect],
      run(args: Arguments): Work {
        const { study, test } = readGeeStudy(args);
        return geeEffect(study, readDirection(args, test), args.get(n), args.get(power), test);
      },
    },
    GEEFIT,
    {
      name: "GEESIM",
      description: "The power of a GEE analysis by simulation, refitting the model in every run, beside the formula's.",
      returns: "table",
      leading: [effect, wholeN, ...STUDY],
      options: [...OPTIONS, inputs.statistic, inputs.simulatedVariance, runs, seed],
      simulates: SIMULATES,
      headline: ["power"],
      run(args: Arguments): Work {
        const plan = readGeePlan(args);
        const statistic = args.get(inputs.statistic);
        if (statistic === "score") args.refuse([inputs.simulatedVariance], "is for the Wald test, but test is score");
        if (statistic === "score" && plan.test.margins)
          throw badInput("test", "is score, which is for superiority. With a margin, use wald.");
        const [{ study, test }, analysis, clusters] = [plan, readGeeAnalysis(args), args.get(wholeN)];
        const chosen = {
          ...test,
          statistic,
          variance: args.optional(inputs.simulatedVariance),
          simulatedDf: impliedDf(args),
        };
        const promised =
          analysis &&
          ((own: GeeTest): Steps<number | undefined> => geeFormula(study, plan.effect, clusters, analysis, own));
        return mapJob(
          simulateGee(
            study,
            plan.effect,
            clusters,
            analysis ? simulatedTest(test, analysis) : chosen,
            readRuns(args),
            promised,
          ),
          simulatedPowerBlock,
        );
      },
    },
  ],
};
