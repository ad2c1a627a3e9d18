// Outcomes and effects in the terms that people know them in, for every family that takes them.
import type { Measure } from "../../core/outcomes/scales";
import type { Arguments } from "../arguments";
import { type About, BELOW_ONE, type Input, POSITIVE, PROBABILITY, type Range, listInput, numberInput } from "../input";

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

export const followUp = numberInput(
  {
    name: "follow_up",
    label: "Follow-up for one count",
    unit: "units of time",
    default: 1,
    help: "For a count: the time for which one person is observed for one count, in the unit that rate is for.",
    says: "a follow-up of {} for each count",
    saysByDefault: "",
  },
  POSITIVE,
);
export const betweenCv = numberInput(
  {
    name: "between_cv",
    label: "Variation between clusters",
    symbol: "k",
    help: "In place of icc, for a risk or a rate: Hayes and Bennett's k, the SD of the clusters' true means over their mean. Often 0.15 to 0.35.",
    says: "a coefficient of variation of {} between clusters",
    typical: [0.1, 0.15, 0.25, 0.35, 0.5],
  },
  { min: 0, max: 5 },
);

function shareInput(name: string, label: string, help: string, says: string): Input<number> {
  return numberInput(
    { name, label, help, says, default: 0, saysByDefault: "", typical: [0, 0.1, 0.2, 0.3, 0.5] },
    BELOW_ONE,
  );
}

export const nonAdherence = shareInput(
  "non_adherence",
  "Non-adherence",
  "The share of the treated who get control in place of treatment. The arms are compared as randomised.",
  "{%} of the treated receiving control",
);
export const contamination = shareInput(
  "contamination",
  "Contamination",
  "The share of controls who get treatment. The arms are compared as randomised.",
  "{%} of controls receiving treatment",
);
export const r2 = shareInput(
  "r2",
  "Variance explained by covariates",
  "The share of the variance between people (within clusters, if there are any) that covariates explain. Do not count the baseline visit as one.",
  "covariates that explain {%} of the variance between participants",
);
export const r2Cluster = shareInput(
  "r2_cluster",
  "Cluster variance explained by covariates",
  "The share of the variance between clusters that a covariate explains. It costs one degree of freedom.",
  "a covariate that explains {%} of the variance between clusters",
);
export const r2Subcluster = shareInput(
  "r2_subcluster",
  "Unit variance explained by covariates",
  "With subclusters: the share of the variance between a cluster's units that covariates explain.",
  "covariates that explain {%} of the variance between the units of a cluster",
);
