// Outcomes and effects in the terms that people know them in, for every family that takes them.
import { badInput } from "../core/errors";
import type { Link } from "../core/outcomes/families";
import { LINK_OF, type Measure, toLinkEffect } from "../core/outcomes/scales";
import type { Arguments } from "./arguments";
import { type About, type Input, POSITIVE, PROBABILITY, type Range, listInput, numberInput } from "./input";
import type { TestedStudy } from "./test-inputs";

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

export interface GivenMeasure {
  input: Input<number>;
  measure: Measure;
  /** The link that it implies. */
  link: Link;
}

/** The measure given in place of `effect`, if any. `family` is that of the outcome. */
export function readMeasure(args: Arguments, effect: Input, family: string): GivenMeasure | undefined {
  const input = args.oneOf<Input>(effect, ...MEASURES);
  if (!input || input === effect) return undefined;
  const measure = input.name as Measure;
  if (family !== (input === rateRatio ? "poisson" : "binomial"))
    throw badInput(
      measure,
      `is for ${input === rateRatio ? "a count, which needs rate" : "a yes-or-no outcome, which needs p0"}.`,
    );
  return { input: input as Input<number>, measure, link: LINK_OF[measure] };
}

/** An outcome with its link, and the risk or rate under control where it has one. */
export interface Scale {
  link: Link;
  control?: number[];
  given?: GivenMeasure;
}

export function readEffect(args: Arguments, effect: Input<number>): number {
  return args.settled.effect ?? args.get(effect);
}

/** Nothing if no measure was given. */
export function measuredEffect(args: Arguments, { link, control, given }: Scale): number | undefined {
  return (
    args.settled.effect ?? (given && toLinkEffect(given.measure, args.get(given.input), control as number[], link))
  );
}

/** What a test must know of the scale on which its margins are given. */
export function marginScale(scale: Scale & { family: string }): Omit<TestedStudy, "treatedShare"> {
  return {
    ratioAsEffect: (ratio) => marginAsEffect(scale, ratio),
    isRiskDifference: scale.family === "binomial" && scale.link === "identity",
  };
}

/** A margin's ratio is of the same kind as the effect's, or else that of the link. */
function marginAsEffect({ link, control, given }: Scale, ratio: number): number {
  if (given && given.measure !== "p_treated")
    return toLinkEffect(given.measure, ratio, control as number[], link, "margin_ratio");
  if (link === "log" || link === "logit" || (link === "identity" && !control)) return Math.log(ratio);
  throw badInput(
    "margin_ratio",
    `does not say which ratio it is on the ${link} scale. Give margin, or the effect as a ratio too, or link log or logit.`,
  );
}
