// Inputs for a trial's two fixed groups: their own covariances, and the clusters that their people come in.
import { yesNoInput } from "../../common-inputs";
import {
  BELOW_ONE,
  type Input,
  NOT_NEGATIVE,
  POSITIVE,
  SHARE,
  choiceInput,
  correlationInput,
  listInput,
  numberInput,
} from "../../input";

export const randomised = yesNoInput(
  {
    name: "randomised",
    label: "The groups are randomised",
    help: "Whether two fixed groups are a trial or a cohort. It changes the paragraph and the cautions, and no number. Left out, a simple allocation ratio means a trial.",
  },
  "",
  "",
);

export const varianceExposed = listInput(
  {
    name: "sigma2_exposed",
    label: "Variance among the exposed",
    unit: "outcome squared",
    help: "The exposed group's own sigma2, when rho_e is 1.",
    says: "an outcome variance of {} among the exposed",
  },
  POSITIVE,
);
export const rhoExposed = correlationInput(
  {
    name: "rho_exposed",
    label: "Correlation among the exposed",
    help: "The exposed group's own rho, when rho_e is 1.",
    says: "a within-person correlation of {} among the exposed",
  },
  { above: -1, below: 1 },
);
export const slopeVarianceExposed = numberInput(
  {
    name: "slope_var_exposed",
    label: "Variance of slopes among the exposed",
    unit: "slope squared",
    help: "For RS: the exposed group's own slope_var, when rho_e is 1.",
    says: "a variance of slopes of {} among the exposed",
  },
  NOT_NEGATIVE,
);

export const clusterSize = numberInput(
  {
    name: "cluster_size",
    label: "People in a cluster",
    help: "Where people come in clusters, such as clinics or therapists, each wholly in one group. Needs icc, and rho_e of 1.",
    says: "people in clusters of {}",
    countsPeople: true,
  },
  { min: 1, max: 1e7 },
);
export const icc = numberInput(
  {
    name: "icc",
    label: "Share of the variance between clusters",
    symbol: "ICC",
    help: "With cluster_size: the share of sigma2 that lies between clusters.",
    says: "{%} of the outcome's variance between clusters",
    typical: [0, 0.01, 0.02, 0.05, 0.1],
  },
  BELOW_ONE,
);
export const iccSlope = numberInput(
  {
    name: "icc_slope",
    label: "Share of the slopes' variance between clusters",
    default: 0,
    help: "With cluster_size and RS: the share of the variance of slopes that lies between clusters. Even 0.05 costs much power.",
    says: "{%} of the variance of slopes between clusters",
    typical: [0, 0.025, 0.05, 0.1, 0.2],
  },
  SHARE,
);
export const cac = numberInput(
  {
    name: "cac",
    label: "Cluster autocorrelation",
    symbol: "CAC",
    default: 1,
    help: "With cluster_size: the correlation of a cluster's effect between two visits. 1 is optimistic; 0.8 is typical of real trials. rho stays a person's total correlation.",
    says: "a cluster autocorrelation of {}",
    typical: [0.5, 0.7, 0.8, 0.9, 1],
  },
  SHARE,
);
export const clustered = choiceInput(
  {
    name: "clustered",
    label: "Who is in clusters",
    default: "both",
    help: "Both groups, or only the exposed, as when therapy is compared with a waiting list. Controls then have only a person's own part of the variance.",
  },
  [
    { value: "both", label: "Both groups", says: "clusters in both groups" },
    { value: "exposed", label: "Only the exposed", says: "clusters only among the exposed" },
  ],
);

export const OWN_RESPONSE: Input[] = [varianceExposed, rhoExposed, slopeVarianceExposed];
export const GROUPS: Input[] = [...OWN_RESPONSE, clusterSize, icc, iccSlope, clustered, cac];
