import { longitudinalEffect, participantsNeeded, unitVariance } from "../../../core/longitudinal/plan/planning";
import { ROBUSTNESS_PERCENTILES, exposureRobustness } from "../../../core/longitudinal/plan/robustness";
import { factorResponse, responseCovariance } from "../../../core/longitudinal/response-covariance";
import { simulateLongitudinal } from "../../../core/longitudinal/simulate/simulate";
import { toRows } from "../../../core/numerics/flat-matrix";
import { type Steps, mapJob, mapSteps } from "../../../core/steps";
import type { Arguments } from "../../arguments";
import {
  power,
  readRuns,
  round,
  runs,
  runsInput,
  seed,
  simulatedPowerBlock,
  simulatedPowerFinding,
} from "../../common-inputs";
import { control, decimal, missing } from "../../fits/inputs";
import type { FunctionSpec, Simulates, Work } from "../../function-spec";
import { sds } from "../../outcome/inputs";
import { type Result, table } from "../../results";
import { TEST_INPUTS, arms, readArms, readTest } from "../../test-inputs";
import { GROUPS, randomised } from "./group-inputs";
import * as inputs from "./inputs";
import { readResponse } from "./read-response";
import {
  asTested,
  readLongitudinalAnalysis,
  readLongitudinalPower,
  readResponseDesign,
  readStudy,
  readTestOf,
  readTimes,
} from "./read-study";
import { averagedBy, bestDesign, fewestVisits, showAllocations } from "./visit-search";

const { effect, n, model, visits, variance, rho, prevalence, exposureCorrelation } = inputs;
const STUDY = [model, visits, variance, rho, prevalence, exposureCorrelation];
const ANY_VISITS = STUDY.filter((input) => input !== visits);
const RESPONSE_OPTIONS = [
  ...inputs.SCHEDULE,
  ...inputs.RESPONSE,
  inputs.baselineExposure,
  inputs.dropout,
  inputs.retention,
  sds,
];
const OPTIONS = [
  ...RESPONSE_OPTIONS,
  inputs.retentionExposed,
  inputs.pilot,
  inputs.pilotEntry,
  inputs.pilotPrior,
  control,
  inputs.entrySd,
  inputs.priorSd,
  missing,
  decimal,
  ...GROUPS,
];
const TESTED = [...OPTIONS, ...TEST_INPUTS, inputs.df, randomised];

function readUnitVariance(args: Arguments): Steps<number> {
  const study = readStudy(args);
  return unitVariance(study, { arms: readArms(args, asTested(study)) });
}

const processes = runsInput(2000, "random exposure processes");

function fittedDf(args: Arguments): string | undefined {
  return {
    satterthwaite: "on Satterthwaite's degrees of freedom",
    "kenward-roger": "with the Kenward-Roger adjustment",
  }[args.get(inputs.simulatedDf) as string];
}

const SIMULATES: Simulates = {
  df: (args) => fittedDf(args) && "t",
  finding: (result, args) => ({ ...simulatedPowerFinding(result), df: fittedDf(args) }),
};

export const PLANNING_FUNCTIONS: FunctionSpec[] = [
  {
    name: "SIGMATILDE",
    description:
      "The standard error of the exposure effect in a longitudinal study, times the square root of the number of participants.",
    leading: STUDY,
    options: [...OPTIONS, arms],
    says: "The standard error of the effect is {} divided by the square root of the number of participants.",
    *run(args: Arguments): Steps<Result> {
      return Math.sqrt(yield* readUnitVariance(args));
    },
  },
  {
    name: "SIGMATILDE2",
    description: "The variance of the exposure effect in a longitudinal study, times the number of participants.",
    leading: STUDY,
    options: [...OPTIONS, arms],
    says: "The variance of the effect is {} divided by the number of participants.",
    run: readUnitVariance,
  },
  {
    name: "LONGN",
    description: "The participants to enrol in a longitudinal study with a fixed or time-varying exposure.",
    leading: [effect, power, ...STUDY],
    options: [...TESTED, round],
    solves: [n],
    run(args: Arguments): Work {
      const study = readStudy(args);
      return participantsNeeded(study, args.get(effect), args.get(power), readTestOf(args, study), args.get(round));
    },
  },
  {
    name: "LONGPOWER",
    description: "The power of a longitudinal study with a fixed or time-varying exposure.",
    leading: [effect, n, ...STUDY],
    options: TESTED,
    solves: [],
    run: (args) => mapSteps(readLongitudinalPower(args), (real) => real.power),
  },
  {
    name: "LONGEFFECT",
    description: "The smallest effect that a longitudinal study detects with the given power.",
    leading: [n, power, ...STUDY],
    options: TESTED,
    solves: [effect],
    run(args: Arguments): Work {
      const study = readStudy(args);
      return longitudinalEffect(study, args.get(n), args.get(power), readTestOf(args, study));
    },
  },
  {
    name: "LONGR",
    description: "The fewest visits after baseline that give a longitudinal study the power asked for.",
    leading: [effect, n, power, ...ANY_VISITS],
    options: [inputs.maxVisits, ...TESTED],
    solves: [visits],
    run: fewestVisits,
    runSearched: (search) => fewestVisits(search.centre, averagedBy(search)),
  },
  {
    name: "LONGOPT",
    description:
      "The visits and participants that give the most power for a budget, or a given power at the least cost. Give the option budget or power.",
    returns: "table",
    leading: [effect, ...ANY_VISITS, inputs.costFirst, inputs.costLater],
    options: [inputs.budget, power, inputs.maxVisits, showAllocations, ...TESTED],
    solves: [visits, n],
    headline: ["n"],
    run: bestDesign,
    runSearched: (search) => bestDesign(search.centre, averagedBy(search)),
  },
  {
    name: "LONGCOV",
    description: "The covariance matrix of one person's r + 1 responses.",
    returns: "table",
    leading: [visits, variance, rho],
    options: [...inputs.SCHEDULE, ...inputs.RESPONSE, sds],
    run(args: Arguments): Work {
      const times = readTimes(args);
      const response = readResponse(args, times);
      const matrix = responseCovariance(response, times);
      factorResponse(matrix, response);
      return toRows(matrix, times.length);
    },
  },
  {
    name: "LONGSIM",
    description:
      "The power of a longitudinal study by simulation, re-estimating the covariance in every run, beside the formula's.",
    returns: "table",
    leading: [effect, inputs.wholeN, ...STUDY],
    options: [...OPTIONS, ...TEST_INPUTS, inputs.simulatedDf, runs, seed, randomised],
    simulates: SIMULATES,
    headline: ["power"],
    run(args: Arguments): Work {
      const study = readStudy(args);
      const analysis = readLongitudinalAnalysis(args, study);
      const df = analysis?.df ?? args.get(inputs.simulatedDf);
      const test = {
        analysis,
        ...readTest(args, asTested(study)),
        df,
        unstructured: df !== "normal" || args.optional(inputs.covariance) === "UN",
      };
      return mapJob(
        simulateLongitudinal(study, args.get(effect), args.get(inputs.wholeN), test, readRuns(args)),
        simulatedPowerBlock,
      );
    },
  },
  {
    name: "LONGROBUST",
    description:
      "How safe it is to assume exchangeable exposure: percentiles of the sample size under it over the true one, across arbitrary exposure processes.",
    returns: "table",
    leading: [model, visits, variance, rho],
    options: [...RESPONSE_OPTIONS, processes, seed],
    says: "Assuming exchangeable exposure gave a median of {:p50} times the true sample size, and under 0.9 times in {%:share_below_0.9} of arbitrary exposure processes.",
    headline: ["share_below_0.9"],
    run: (args) =>
      mapJob(
        exposureRobustness(readResponseDesign(args), readRuns(args, processes)),
        ({ percentiles, undersized, failed }) =>
          table(
            ["statistic", "value", "mcse"],
            [
              ...percentiles.map(({ value, mcse }, i) => [`p${ROBUSTNESS_PERCENTILES[i]}`, value, mcse]),
              ["share_below_0.9", undersized.value, undersized.mcse],
              ["failed", failed],
            ],
          ),
      ),
  },
];
