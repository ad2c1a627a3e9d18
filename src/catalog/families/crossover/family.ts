import { crossoverEffect, crossoverPower, crossoverSe, subjectsNeeded } from "../../../core/crossover/planning";
import { simulateCrossover } from "../../../core/crossover/simulate";
import { mapJob } from "../../../core/steps";
import type { Arguments } from "../../arguments";
import * as common from "../../common-inputs";
import type { Family, Wording, Work } from "../../function-spec";
import { sds } from "../../outcome/inputs";
import { TEST_INPUTS } from "../../test-inputs";
import { XOVERFIT } from "./fit-function";
import * as inputs from "./inputs";
import { readEffect, readStudy, readTestedStudy } from "./read-study";
import { PLANNING } from "./summary";

const { effect, n, ratio } = inputs;
const { power } = common;
const STUDY = [inputs.occasions, inputs.activeOccasions, inputs.variance, inputs.rho];
const OPTIONS = [inputs.sequence, inputs.standardError, inputs.design, sds, inputs.withinSd, inputs.withinCv];
const TESTED = [...OPTIONS, inputs.df, ...TEST_INPUTS];

function wordingFor(args: Arguments): Wording | undefined {
  if (!args.has(inputs.design)) return undefined;
  return {
    method: "It is for an analysis of variance with subject, period and treatment effects and no carry-over.",
  };
}

export const CROSSOVER: Family = {
  title: "Crossover studies",
  method:
    "It is for a random-intercept model of a balanced design with no period effect or carry-over, following Ozenne (2024).",
  resultLabels: common.SIMULATED_POWER_LABELS,
  planning: PLANNING,
  functions: [
    {
      name: "XOVERSE",
      description: "The standard error of the treatment effect in a crossover study.",
      leading: [n, ...STUDY],
      options: OPTIONS,
      says: "With {n} subjects, the treatment effect has a standard error of {}.",
      wordingFor,
      run: (args) => crossoverSe(readStudy(args), args.get(n)),
    },
    {
      name: "XOVERN",
      description: "The subjects needed in a crossover study.",
      leading: [effect, power, ...STUDY],
      options: [...TESTED, ratio],
      solves: [n],
      run(args: Arguments): Work {
        const [study, test] = readTestedStudy(args);
        return subjectsNeeded(study, readEffect(args), args.get(power), test);
      },
    },
    {
      name: "XOVERPOWER",
      description: "The power of a crossover study.",
      leading: [effect, n, ...STUDY],
      options: [...TESTED, ratio],
      solves: [],
      run(args: Arguments): Work {
        const [study, test] = readTestedStudy(args);
        return crossoverPower(study, readEffect(args), args.get(n), test);
      },
    },
    {
      name: "XOVEREFFECT",
      description: "The smallest effect that a crossover study detects with the given power.",
      leading: [n, power, ...STUDY],
      options: TESTED,
      solves: [effect],
      run(args: Arguments): Work {
        const [study, test] = readTestedStudy(args);
        return crossoverEffect(study, args.get(n), args.get(power), test);
      },
    },
    {
      name: "XOVERSIM",
      description: "The power of a crossover study by simulation, with the test that se names, beside the formula's.",
      returns: "table",
      leading: [effect, inputs.wholeN, ...STUDY],
      options: [...TESTED, ratio, common.runs, common.seed],
      simulates: { df: () => undefined, finding: common.simulatedPowerFinding },
      headline: ["power"],
      run(args: Arguments): Work {
        const [study, test] = readTestedStudy(args);
        return mapJob(
          simulateCrossover(study, readEffect(args), args.get(inputs.wholeN), test, common.readRuns(args)),
          common.simulatedPowerBlock,
        );
      },
    },
    XOVERFIT,
  ],
};
