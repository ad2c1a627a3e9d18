// Outcomes and effects in the terms that people know them in, for every family that takes them.
import type { Measure } from "../../core/outcomes/scales";
import type { Arguments } from "../arguments";
import { type About, type Input, POSITIVE, PROBABILITY, type Range, listInput, numberInput } from "../input";

const SD: About = {
  name: "sd",
  label: "SD of the outcome",
  symbol: "σ",
  unit: "outcome units",
  help: "In place of sigma2: the total standard deviation of one measurement.",
  says: "an outcome standard deviation of {}",
};
export const sd = numberInput(SD, POSITIVE);
/** Wherever sigma2 may be a list. */
export const sds = listInput(SD, POSITIVE);

export function readVariances(args: Arguments, variance: Input<number[]>): number[] {
  return args.oneOf(variance, sds) === sds ? args.get(sds).map((value) => value ** 2) : args.get(variance);
}

export const RISK: About = {
  name: "p0",
  label: "Risk under control",
  symbol: "p₀",
  help: "For a yes-or-no outcome, in place of family and intercept: the chance of the event at exposure 0.",
  says: "a binary outcome with a risk of {} under control",
};
export const RATE: About = {
  name: "rate",
  label: "Rate under control",
  help: "For a count, in place of family and intercept: the mean events in one observation at exposure 0.",
  says: "a count outcome with a mean of {} under control",
};

function measureInput(name: Measure, label: string, help: string, says: string, range: Range): Input<number> {
  return numberInput({ name, label, help: `In place of effect: ${help}`, says, isEffect: true }, range);
}

export const treatedRisk = measureInput(
  "p_treated",
  "Risk under treatment",
  "the risk under treatment. It implies the identity link.",
  "a risk of {} under treatment",
  PROBABILITY,
);
export const oddsRatio = measureInput(
  "odds_ratio",
  "Odds ratio",
  "the odds under treatment over those under control. It implies the logit link.",
  "an odds ratio of {}",
  POSITIVE,
);
export const riskRatio = measureInput(
  "risk_ratio",
  "Risk ratio",
  "the risk under treatment over that under control. It implies the log link.",
  "a risk ratio of {}",
  POSITIVE,
);
export const rateRatio = measureInput(
  "rate_ratio",
  "Rate ratio",
  "the rate under treatment over that under control. It implies the log link.",
  "a rate ratio of {}",
  POSITIVE,
);
export const MEASURES = [treatedRisk, oddsRatio, riskRatio, rateRatio];
