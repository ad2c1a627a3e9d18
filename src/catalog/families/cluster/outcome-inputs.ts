// The outcome of a cluster trial, and the scale on which it is modelled.
import { NOT_NEGATIVE, POSITIVE, PROBABILITY, choiceInput, listInput, numberInput } from "../../input";
import { RATE, RISK } from "../../outcome/inputs";

export const variance = numberInput(
  {
    name: "sigma2",
    label: "Variance of the outcome",
    symbol: "σ²",
    unit: "outcome squared",
    default: 1,
    help: "The total variance under control: the SD squared. At 1, the effect is in SDs. With rate, the variance over the mean.",
    says: "a total outcome variance of {} under control",
  },
  POSITIVE,
);
export const controlRisk = listInput(
  {
    ...RISK,
    help: "For a yes-or-no outcome, in place of sigma2. The effect is then a difference in risk, unless a ratio or link is given; then it may be a list by period.",
  },
  PROBABILITY,
);
export const controlRate = listInput(
  {
    ...RATE,
    help: "For a count: the mean events for one person in one period. On the log scale it may be a list by period.",
  },
  POSITIVE,
);
export const link = choiceInput(
  {
    name: "link",
    label: "Scale of the analysis",
    help: "With p0 or rate: identity (a difference), logit (an odds ratio) or log (a risk or rate ratio). Left out, it follows the ratio given; else identity with p0, and log with rate.",
    says: "the {} link",
  },
  (["identity", "logit", "log"] as const).map((value) => ({ value, label: value })),
);

export const clusterSd = numberInput(
  {
    name: "cluster_sd",
    label: "SD between clusters",
    unit: "link scale",
    help: "In place of icc: the SD of the cluster's random effect in a mixed model. The effect is then conditional on the cluster.",
    says: "a conditional model, with a cluster effect of SD {} on the scale of the analysis",
  },
  NOT_NEGATIVE,
);
export const periodSd = numberInput(
  {
    name: "period_sd",
    label: "SD between a cluster's periods",
    unit: "link scale",
    default: 0,
    help: "With cluster_sd, in place of cac: the SD of the cluster-period random effect.",
    says: "a cluster-period effect of SD {}",
    saysByDefault: "no cluster-period effect",
  },
  NOT_NEGATIVE,
);
export const subjectSd = numberInput(
  {
    name: "subject_sd",
    label: "SD between people",
    unit: "link scale",
    default: 0,
    help: "With cluster_sd, in place of iac: in a cohort, the SD of each person's random effect.",
    says: "a cohort with a person effect of SD {}",
    saysByDefault: "different people in each period",
  },
  NOT_NEGATIVE,
);
export const RANDOM_EFFECTS = [clusterSd, periodSd, subjectSd];
