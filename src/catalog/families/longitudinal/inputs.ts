import { LIMITS } from "../../../core/limits";
import { dfInput, sampleSizeInputs, yesNoInput } from "../../common-inputs";
import {
  BELOW_ONE,
  type Input,
  NOT_NEGATIVE,
  POSITIVE,
  SHARE,
  choiceInput,
  columnInput,
  correlationInput,
  dataInput,
  listInput,
  numberInput,
} from "../../input";

export const effect = numberInput({
  name: "effect",
  label: "Effect to detect",
  symbol: "γ",
  unit: "outcome per unit of time",
  help: "The smallest effect that matters: a difference in slope per unit of time, or for level, final, average and change a difference in mean.",
  says: "an effect of {}",
});

export const [n, wholeN] = sampleSizeInputs({
  label: "Participants",
  help: "The total enrolled, before any dropout.",
  says: "{} participants at enrolment",
});

export const model = choiceInput(
  {
    name: "model",
    label: "How exposure acts",
    help: "The shape of the effect: cumulative, acute, level, or, with a mean at each visit, final, average or change. The within forms compare each person with themselves, which removes confounding between people but needs more of them.",
  },
  [
    {
      value: "cumulative",
      label: "Cumulative",
      says: "a cumulative effect of exposure on the rate of change",
    },
    {
      value: "cumulative-within",
      label: "Cumulative, within each person",
      says: "a cumulative effect of exposure on the rate of change, estimated within persons",
    },
    {
      value: "acute",
      label: "Acute",
      says: "an acute effect of exposure on the rate of change",
    },
    {
      value: "acute-within",
      label: "Acute, within each person",
      says: "an acute effect of exposure on the rate of change, estimated within persons",
    },
    {
      value: "level",
      label: "Level",
      says: "a constant difference in mean under exposure",
    },
    {
      value: "level-within",
      label: "Level, within each person",
      says: "a constant difference in mean under exposure, estimated within persons",
    },
    {
      value: "final",
      label: "Final visit (MMRM)",
      says: "a difference in mean at the last visit, with a free mean and effect at each visit (MMRM)",
    },
    {
      value: "average",
      label: "Mean over the visits after baseline",
      says: "a mean difference over the visits after baseline, with a free mean and effect at each visit (MMRM)",
    },
    {
      value: "change",
      label: "Change from baseline",
      says: "a difference in the change from baseline to the last visit, with a free mean and effect at each visit (MMRM)",
    },
  ],
);

const VISIT_COUNT = { min: 1, max: LIMITS.visits, whole: true };

export const visits = numberInput(
  {
    name: "r",
    label: "Visits after baseline",
    symbol: "r",
    help: "The number of measurements after the first, so each person is seen r + 1 times.",
    says: "{} visits after baseline",
  },
  VISIT_COUNT,
);
export const maxVisits = numberInput(
  {
    name: "max_r",
    label: "Most visits to consider",
    default: 50,
    help: "The search runs over r from 1 to this.",
    says: "at most {} visits after baseline",
  },
  VISIT_COUNT,
);

export const spacing = numberInput(
  {
    name: "spacing",
    label: "Time between visits",
    symbol: "s",
    unit: "units of time",
    default: 1,
    help: "In the unit of time that the effect and the correlation refer to, such as years.",
    says: "a time between visits of {}",
  },
  POSITIVE,
);
export const duration = numberInput(
  {
    name: "duration",
    label: "Total follow-up",
    unit: "units of time",
    help: "The time from baseline to the last visit, with visits spread evenly over it.",
    says: "visits spread evenly over a follow-up of {}",
  },
  POSITIVE,
);
export const times = listInput({
  name: "times",
  label: "Visit times",
  unit: "units of time",
  help: "The r + 1 visit times, baseline first, such as 0; 1; 3; 6.",
  says: "visits at times {}",
});

export const variance = listInput(
  {
    name: "sigma2",
    label: "Variance of the outcome",
    symbol: "σ²",
    unit: "outcome squared",
    help: "The total variance of one measurement: the SD squared. Under RS, at time 0. With a matrix as rho, it may be a list by visit.",
    says: "an outcome variance of {}",
  },
  POSITIVE,
);
export const rho = correlationInput(
  {
    name: "rho",
    label: "Correlation of the outcome",
    symbol: "ρ",
    help: "Between two measurements of one person (one unit of time apart, for AR1 and DEX), or a matrix. Often 0.5 to 0.9; LONGFIT estimates it.",
    says: "a within-person outcome correlation of {}",
    typical: [0.2, 0.4, 0.6, 0.8, 0.9],
  },
  { above: -1, below: 1 },
);
export const covariance = choiceInput(
  {
    name: "covariance",
    label: "How the correlation changes with time",
    help: "CS, AR1, DEX or RS; or UN, which in a plan is a matrix as rho. Most outcomes are less alike the further apart they are measured; LONGFIT compares them on pilot data.",
  },
  [
    { value: "CS", label: "It stays the same (CS)", says: "compound symmetry of the outcome" },
    { value: "AR1", label: "It fades quickly (AR1)", says: "a first-order autoregressive outcome correlation" },
    { value: "DEX", label: "It fades slowly (DEX)", says: "a damped exponential outcome correlation" },
    { value: "RS", label: "People have their own slopes (RS)", says: "random intercepts and slopes" },
    { value: "UN", label: "Any pattern (UN)", says: "an unstructured covariance" },
  ],
);
export const theta = numberInput(
  {
    name: "theta",
    label: "Damping",
    symbol: "θ",
    help: "For DEX: the correlation at a gap d is rho^(d^theta). 0 is CS and 1 is AR1; 0.1 to 0.5 is common.",
    says: "a damping coefficient of {}",
    typical: [0, 0.1, 0.25, 0.5, 1],
  },
  { min: 0, max: 2 },
);
export const slopeReliability = numberInput(
  {
    name: "slope_reliability",
    label: "Slope reliability",
    symbol: "ρ(b₁)",
    help: "For RS: the share of the variation in observed slopes that is real, in a study with reliability_r visits after baseline.",
    says: "a slope reliability of {}",
    typical: [0, 0.1, 0.25, 0.5, 0.8],
  },
  BELOW_ONE,
);
export const slopeVariance = numberInput(
  {
    name: "slope_var",
    label: "Variance of slopes",
    symbol: "σ²(b₁)",
    unit: "slope squared",
    help: "For RS: the variance of people's true slopes, as a mixed model reports it.",
    says: "a variance of slopes of {}",
  },
  NOT_NEGATIVE,
);
export const slopeCorrelation = numberInput(
  {
    name: "slope_corr",
    label: "Intercept-slope correlation",
    default: 0,
    help: "For RS: negative if people who start high tend to rise less.",
    says: "an intercept-slope correlation of {}",
    typical: [-0.5, -0.25, 0, 0.25, 0.5],
  },
  { min: -1, max: 1 },
);
export const origin = choiceInput(
  {
    name: "origin",
    label: "Time at which RS variances hold",
    help: "For RS with dates or calendar years as times: the time at which sigma2 and rho are stated, or first. Times that start nearer to 0 are already counted from it.",
    says: "variances stated at time {}",
  },
  [{ value: "first", label: "The first visit", says: "variances stated at the first visit" }],
  {},
);
export const reliabilityVisits = numberInput(
  {
    name: "reliability_r",
    label: "Visits that define reliability",
    default: 5,
    help: "The r at which slope_reliability is defined. The paper uses 5.",
    says: "reliability defined at {} visits after baseline",
  },
  VISIT_COUNT,
);

const prevalences = listInput(
  {
    name: "pe",
    label: "Share exposed",
    symbol: "pₑ",
    help: "The prevalence of exposure: one value; two, for the first and last visits (such as 0.35; 0.45); or one for each visit.",
    says: "an exposure prevalence of {}",
    typical: [0.1, 0.2, 0.3, 0.4, 0.5],
  },
  SHARE,
);
export const prevalence: Input<number[]> = {
  ...prevalences,
  describe: (given) =>
    given.length === 2 ? `an exposure prevalence that changes linearly from ${given[0]} to ${given[1]}` : undefined,
};
export const exposureCorrelation = correlationInput(
  {
    name: "rho_e",
    label: "Stability of exposure",
    symbol: "ρₑ",
    help: "The intraclass correlation of exposure, or its matrix. 1: it never changes, as in a trial. 0: it is drawn afresh at each visit.",
    says: "a within-person exposure correlation of {}",
    typical: [0, 0.2, 0.4, 0.6, 0.8],
  },
  { min: -1, max: 1 },
);
export const pilot = dataInput(
  {
    name: "pilot",
    label: "Pilot exposures",
    help: "Observed exposures in place of pe and rho_e: one row a person, one column a visit. People with a missing value are left out.",
    says: "exposure distributed as in pilot data",
  },
  "a table of 0/1, yes/no or two labels, with or without a header",
);
export const pilotEntry = dataInput({
  name: "pilot_entry",
  label: "Pilot entry times",
  help: "Each pilot person's time at entry, such as age.",
  says: "entry times as in the pilot data",
});
export const pilotPrior = dataInput({
  name: "pilot_prior",
  label: "Pilot prior exposure",
  help: "Each pilot person's cumulative exposure before entry, in units of time.",
  says: "prior cumulative exposure as in the pilot data",
});
export const entrySd = numberInput(
  {
    name: "entry_sd",
    label: "SD of time at entry",
    unit: "units of time",
    default: 0,
    help: "If time is age and people enter at different ages, the SD of those ages. Leave at 0 for time since enrolment.",
    says: "normally distributed entry times with SD {}",
    saysByDefault: "a common entry time",
  },
  NOT_NEGATIVE,
);
export const priorSd = numberInput(
  {
    name: "prior_sd",
    label: "SD of exposure before entry",
    unit: "units of time",
    default: 0,
    help: "For cumulative: the SD of the exposure that people have built up before entry.",
    says: "prior cumulative exposure with SD {}",
    saysByDefault: "",
  },
  NOT_NEGATIVE,
);
export const baselineExposure = yesNoInput(
  {
    name: "baseline_exposure",
    label: "Groups may differ at baseline",
    default: true,
    help: "For cumulative, final, average and change. FALSE: exposure has no effect at baseline, as in a randomised trial. That adjusts for baseline, as ANCOVA does.",
  },
  "an effect of exposure already at baseline",
  "no effect of exposure at baseline, so that the analysis adjusts for it",
);

export const dropout = numberInput(
  {
    name: "dropout",
    label: "Dropout",
    default: 0,
    help: "The share lost by the last visit, at a steady rate and for reasons unrelated to the outcome.",
    says: "{%} lost by the last visit, completely at random and at a constant hazard",
    saysByDefault: "no dropout",
    typical: [0, 0.1, 0.2, 0.3, 0.4],
  },
  BELOW_ONE,
);
export const retention = listInput(
  {
    name: "retention",
    label: "Retention at each visit",
    help: "The share still seen at each of the r + 1 visits, such as 1; 0.9; 0.8.",
    says: "retention at successive visits of {}, with dropout completely at random",
  },
  SHARE,
);
export const retentionExposed = listInput(
  {
    name: "retention_exposed",
    label: "Retention among the exposed",
    help: "The exposed group's own retention, when rho_e is 1.",
    says: "retention among the exposed of {}",
  },
  SHARE,
);

const OWN_DF = "t has those expected at the last visit less the arms, or with cluster_size the clusters less the arms.";
export const df = dfInput(`The normal is too hopeful below about 60 people or 30 clusters. ${OWN_DF}`);
export const simulatedDf = dfInput(
  `${OWN_DF} Satterthwaite's and Kenward and Roger's come from each simulated fit, as in LONGFIT.`,
  { value: "satterthwaite", label: "Satterthwaite", says: "Satterthwaite degrees of freedom" },
  { value: "kenward-roger", label: "Kenward-Roger", says: "the Kenward-Roger adjustment" },
);

export const costFirst = numberInput(
  {
    name: "cost_first",
    label: "Cost of the first visit",
    unit: "per person",
    help: "The cost of recruiting one person and measuring them at baseline.",
    says: "a cost of {} for recruitment and baseline",
  },
  NOT_NEGATIVE,
);
export const costLater = numberInput(
  {
    name: "cost_later",
    label: "Cost of a later visit",
    unit: "per visit",
    help: "The cost of each later visit that takes place.",
    says: "a cost of {} for each later visit",
  },
  NOT_NEGATIVE,
);
export const budget = numberInput(
  {
    name: "budget",
    label: "Budget",
    help: "The most that can be spent, in the unit of the costs. Give this or power.",
    says: "a budget of {}",
  },
  POSITIVE,
);

export const exposure = columnInput(
  "exposure",
  {
    name: "exposure",
    label: "Exposure",
    help: "Pilot exposures: one row a person and one column a visit, or one column with the options subject and time.",
  },
  "0/1, yes/no or two labels, with or without a header",
);
export const time = columnInput("time", {
  name: "time",
  label: "Time",
  help: "The column of visit times: numbers, dates (read as days), or labels such as Month 10.",
});

export const SCHEDULE: Input[] = [spacing, duration, times];
export const SLOPE: Input[] = [slopeReliability, slopeVariance, slopeCorrelation, reliabilityVisits];
export const RESPONSE: Input[] = [covariance, theta, ...SLOPE, origin];
