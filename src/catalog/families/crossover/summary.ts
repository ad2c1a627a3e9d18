import { crossoverPower, crossoverSe, dfWith, ownDf } from "../../../core/crossover/planning";
import { dfAt } from "../../../core/solve";
import { type Steps, atOnce } from "../../../core/steps";
import {
  type Caution,
  type Plan,
  type Planning,
  type Summary,
  largerSd,
  outcomeDoubts,
  plusOrMinus,
} from "../../answers/plan";
import { tooFewForNormal } from "../../answers/small-sample";
import { counted, figure } from "../../answers/words";
import type { Arguments } from "../../arguments";
import { sds } from "../../outcome/inputs";
import { measurement } from "../../outcome/read";
import { ratioCaution } from "../../outcome/words";
import { margin } from "../../test-inputs";
import * as inputs from "./inputs";
import { prose } from "./prose";
import { readCrossoverAnalysis, readEffect, readStudy, readTestedStudy, suitableAnalyses } from "./read-study";

const FEW_DF = 38;

function* summarise(args: Arguments): Steps<Summary> {
  const [[study], n] = [readTestedStudy(args), args.get(inputs.n)];
  yield;
  return {
    n,
    observations: n * study.active.length,
    effect: readEffect(args),
    se: crossoverSe(study, n),
    df: dfWith(study, n),
  };
}

function* cautions(plan: Plan): Steps<(Caution | false | undefined)[]> {
  const { entry, design, summary } = plan;
  const [study] = readTestedStudy(design);
  const [reported, actual] = (["model", "actual"] as const).map((standardError) =>
    crossoverSe({ ...study, standardError }, summary.n),
  );
  const [isLogged, scale] = [design.has(inputs.withinCv), measurement(true)];
  return [
    isLogged && ratioCaution(design, inputs.effect, scale, "ratio"),
    isLogged && ratioCaution(design, margin, scale, "margin_ratio"),
    summary.df === Infinity &&
      dfAt(ownDf(study), summary.n) < FEW_DF &&
      (yield* tooFewForNormal(plan, inputs.df, counted(summary.n, "subject"), [])),
    study.standardError === "model" &&
      Math.abs(reported / actual - 1) > 0.02 && {
        input: "se",
        problem: `The model would report a standard error of ${figure(reported, 3)} where the real one is ${figure(actual, 3)}, so its test does not have its nominal size.`,
        remedies: [
          "Set se to actual, and analyse each subject's difference.",
          entry.simulates ? "" : { action: "simulate", by: "XOVERSIM" },
        ],
      },
  ];
}

export const PLANNING: Planning = {
  powerFunction: "XOVERPOWER",
  readTest: (args) => readTestedStudy(args)[1],
  departure: readEffect,
  suitable: (args) => suitableAnalyses(readStudy(args)),
  readAnalysis: readCrossoverAnalysis,
  realPower(args) {
    const [study, test] = readTestedStudy(args);
    return atOnce({ power: crossoverPower(study, readEffect(args), args.get(inputs.n), test), isSimulated: false });
  },
  summarise,
  sizesOf: (_, args) => ({ step: args.optional(inputs.design)?.sequences.length }),
  doubts: [
    plusOrMinus(inputs.rho, 0.1),
    ...[inputs.withinCv, inputs.withinSd].map(largerSd),
    ...outcomeDoubts(sds, inputs.variance),
  ],
  cautions,
  prose,
};
