import { checkPeriodCount } from "../../core/cluster/designs";
import {
  type CrossoverStudy,
  crossoverEffect,
  crossoverPower,
  crossoverSe,
  subjectsNeeded,
} from "../../core/crossover/planning";
import { simulateCrossover } from "../../core/crossover/simulate";
import { InputError } from "../../core/errors";
import { sum, tabulate } from "../../core/numerics/arrays";
import { mapJob } from "../../core/steps";
import type { Arguments } from "../arguments";
import * as common from "../common-inputs";
import type { Family } from "../function-spec";
import { XOVERFIT } from "./fit-function";
import * as inputs from "./inputs";

const { effect, n, occasions, activeOccasions } = inputs;
const { power, readTest } = common;
const STUDY = [occasions, activeOccasions, inputs.variance, inputs.rho];
const OPTIONS = [inputs.sequence, inputs.standardError];
const TESTED = [...OPTIONS, inputs.df, ...common.TEST_INPUTS];

function readStudy(args: Arguments): CrossoverStudy {
  const sequence = args.optional(inputs.sequence);
  const p = sequence ? (args.optional(occasions) ?? sequence.length) : args.get(occasions);
  const p1 = sequence ? (args.optional(activeOccasions) ?? sum(sequence)) : args.get(activeOccasions);
  checkPeriodCount("sequence", p);
  if (p1 < 1 || p1 >= p)
    throw new InputError(
      `p1 is ${p1}; with p = ${p} it must be from 1 to ${p - 1}, so that each subject has both treatments.`,
    );
  if (sequence && (sequence.length !== p || sum(sequence) !== p1)) {
    throw new InputError(
      `sequence has ${sequence.length} occasions, ${sum(sequence)} of them active; it must agree with p = ${p} and p1 = ${p1}.`,
    );
  }
  return {
    active: tabulate(p, (j) => (sequence ? sequence[j] === 1 : j < p1)),
    variances: args.get(inputs.variance),
    correlation: args.get(inputs.rho),
    standardError: args.get(inputs.standardError),
  };
}

function readTestedStudy(args: Arguments): CrossoverStudy {
  return { ...readStudy(args), df: inputs.readDf(args) };
}

export const CROSSOVER: Family = {
  title: "Crossover studies",
  method:
    "It is for a random-intercept model of a balanced design with no period effect or carry-over, following Ozenne (2024).",
  resultLabels: common.SIMULATED_POWER_LABELS,
  functions: [
    {
      name: "XOVERSE",
      description: "The standard error of the treatment effect in a crossover study.",
      leading: [n, ...STUDY],
      options: OPTIONS,
      says: "With {n} subjects, the treatment effect has a standard error of {}.",
      run: (args) => crossoverSe(readStudy(args), args.get(n)),
    },
    {
      name: "XOVERN",
      description: "The subjects needed in a crossover study.",
      leading: [effect, power, ...STUDY],
      options: TESTED,
      says: "The study needs {} subjects to detect an effect of {effect} with {power} power.",
      run: (args) => subjectsNeeded(readTestedStudy(args), args.get(effect), args.get(power), readTest(args)),
    },
    {
      name: "XOVERPOWER",
      description: "The power of a crossover study.",
      leading: [effect, n, ...STUDY],
      options: TESTED,
      says: "With {n} subjects, the study has {%} power to detect an effect of {effect}.",
      run: (args) => crossoverPower(readTestedStudy(args), args.get(effect), args.get(n), readTest(args)),
    },
    {
      name: "XOVEREFFECT",
      description: "The smallest effect that a crossover study detects with the given power.",
      leading: [n, power, ...STUDY],
      options: TESTED,
      says: "With {n} subjects, the study has {power} power to detect an effect of {}.",
      run: (args) => crossoverEffect(readTestedStudy(args), args.get(n), args.get(power), readTest(args)),
    },
    {
      name: "XOVERSIM",
      description: "The power of a crossover study by simulation, with the test that se names, beside the formula's.",
      returns: "table",
      leading: [effect, inputs.wholeN, ...STUDY],
      options: [...TESTED, common.runs, common.seed],
      says: "In simulation, a study of {n} subjects had {%:power} power (Monte Carlo standard error {%:mcse}) to detect an effect of {effect}.",
      headline: ["power"],
      run: (args) =>
        mapJob(
          simulateCrossover(
            readTestedStudy(args),
            args.get(effect),
            args.get(inputs.wholeN),
            readTest(args),
            common.readRuns(args),
          ),
          common.simulatedPowerBlock,
        ),
    },
    XOVERFIT,
  ],
};
