// The inputs that only trials with parallel arms have, or that they take in their own sense.
import { badInput } from "../../../core/errors";
import type { ArmsTest } from "../../../core/longitudinal/arms/planning";
import { shown } from "../../../core/words";
import { analysis as anyAnalysis } from "../../analysis-input";
import { dfInput, sampleSizeInputs, showInput } from "../../common-inputs";
import {
  BELOW_ONE,
  type Input,
  NOT_NEGATIVE,
  POSITIVE,
  PROBABILITY,
  checkedNumber,
  choiceInput,
  listInput,
  numberInput,
  singleCell,
} from "../../input";
import {
  MEASURES,
  RATE,
  RISK,
  betweenCv,
  contamination,
  followUp,
  nonAdherence,
  r2,
  r2Cluster,
  r2Subcluster,
  sds,
} from "../../outcome/inputs";
import type { OutcomeInputs } from "../../outcome/read";
import * as clusters from "../cluster/inputs";
import * as groups from "../longitudinal/group-inputs";
import * as visits from "../longitudinal/inputs";

export const effect = numberInput({
  name: "effect",
  label: "Effect to detect",
  unit: "outcome units",
  help: "The smallest difference in mean that matters, treated less control; with compare = slope, for each unit of time. For a risk or a count it is on the scale of link.",
  says: "an effect of {}",
});
export const [n, wholeN] = sampleSizeInputs({
  label: "Participants",
  help: "The people to enrol, in all arms together.",
  says: "{} participants",
});
export const sdTreated = numberInput(
  {
    name: "sd_treated",
    label: "SD under treatment",
    unit: "outcome units",
    help: "The treated arm's own SD after baseline, where it differs from sd.",
    says: "a standard deviation of {} under treatment",
  },
  POSITIVE,
);
export const controlRisk = numberInput(
  { ...RISK, help: "For a yes-or-no outcome: the chance of the event under control." },
  PROBABILITY,
);
export const controlRate = numberInput(
  { ...RATE, help: "For a count: the events for one person in one unit of follow_up, under control." },
  POSITIVE,
);
export const dispersion = numberInput(
  {
    name: "dispersion",
    label: "Dispersion",
    default: 1,
    help: "For a count: its variance over its mean. It is 1 for a Poisson count, and often 1.5 to 3 where some people have many events.",
    says: "a variance of {} times the mean",
    typical: [1, 1.5, 2, 3],
  },
  POSITIVE,
);
export const link = choiceInput(
  {
    name: "link",
    label: "Scale of the analysis",
    help: "With p0 or rate: identity (a difference), logit (an odds ratio) or log (a risk or rate ratio). Left out, it follows the input that gives the effect.",
    says: "the {} link",
  },
  (["identity", "logit", "log"] as const).map((value) => ({ value, label: value })),
);

export const OUTCOME: OutcomeInputs = {
  effect,
  risk: controlRisk,
  rate: controlRate,
  link,
  dispersion,
  riskLink: "logit",
};

/** Excel reads a typed 2:1 as a time of day, and every such ratio up to 4:1 is below this. */
const LEAST_ALLOCATION = 0.2;
const ALLOCATIONS = { min: 0.01, max: 100 };

export const allocation: Input<number> = {
  name: "allocation",
  label: "Treated for each control",
  default: 1,
  help: "The people in a treated arm for each control: 2, or the text 2:1. Enter a ratio as text, since Excel turns a typed 2:1 into a time of day.",
  typical: [0.5, 1, 1.5, 2, 3],
  form: "value",
  range: { min: LEAST_ALLOCATION, max: ALLOCATIONS.max },
  allowed: "from 0.2 to 100, or a ratio in text such as 2:1",
  parse(cells) {
    const cell = singleCell("allocation", cells, "one ratio");
    const parts = String(cell).split(":");
    if (parts.length === 2) {
      const [treated, control] = parts.map((part) => checkedNumber("allocation", part, POSITIVE));
      return checkedNumber("allocation", treated / control, ALLOCATIONS);
    }
    const value = checkedNumber("allocation", cell, { above: 0, max: ALLOCATIONS.max });
    if (value >= LEAST_ALLOCATION) return value;
    throw badInput(
      "allocation",
      `is ${shown(value, 3)}, which is what Excel makes of a typed ratio: a time of day.`,
      'Enter the ratio as text, as in "2:1".',
    );
  },
};

export const times = listInput(
  {
    name: "times",
    label: "Visit times",
    unit: "units of time",
    help: "The visits, such as 0; 3; 6; 12. A visit at time 0 is the baseline, before any treatment. Left out, there is one measurement.",
    says: "visits at times {}",
  },
  NOT_NEGATIVE,
);
export const compare = choiceInput(
  {
    name: "compare",
    label: "What is compared",
    default: "final",
    help: "The last visit (final), the mean of the visits after baseline (average), or a measurement's rate of change (slope).",
  },
  [
    { value: "final", label: "The last visit" },
    { value: "average", label: "The mean after baseline" },
    { value: "slope", label: "The rate of change" },
  ],
);
export const baseline = choiceInput(
  {
    name: "baseline",
    label: "Use of the baseline",
    default: "adjusted",
    help: "With a visit at time 0: give both arms one mean there, as ANCOVA does (adjusted); compare changes from it (change); or neither (ignored).",
  },
  [
    { value: "adjusted", label: "Adjust for it" },
    { value: "change", label: "Compare changes from it" },
    { value: "ignored", label: "Do not adjust" },
  ],
);

export const randomise = choiceInput(
  {
    name: "randomise",
    label: "What is randomised",
    help: "people; whole clusters (the default with cluster_size); people within-clusters, as in a multisite trial; or groups, where people are randomised and only the treated then meet in groups.",
  },
  [
    { value: "people", label: "People" },
    { value: "clusters", label: "Whole clusters" },
    { value: "within-clusters", label: "People within sites" },
    { value: "groups", label: "People, who are treated in groups" },
  ],
);
export const clusterSize: Input<number> = {
  ...groups.clusterSize,
  help: "The people enrolled in each cluster, site or therapy group.",
  typical: [5, 10, 20, 50, 100],
};
export const icc: Input<number> = {
  ...groups.icc,
  label: "Intracluster correlation",
  help: "The share of each arm's total variance that lies between clusters. Often 0.01 to 0.1.",
};
export const iccTreated: Input<number> = {
  ...clusters.iccTreated,
  help: "The treated arm's own icc after baseline, where it differs.",
};
export const cac: Input<number> = {
  ...groups.cac,
  default: undefined,
  help: "The correlation of a cluster's effect between two visits. It is needed where a cluster is seen twice; 0.8 is typical of real trials.",
};
export const treatmentSd: Input<number> = {
  ...clusters.treatmentSd,
  help: "With randomise = within-clusters: the SD of the sites' own treatment effects, on the scale of the analysis.",
};
export const subclusters = numberInput(
  {
    name: "subclusters",
    label: "Units in each cluster",
    help: "Each cluster's people are shared among this many units, such as classes in a school.",
    says: "{} units in each cluster",
  },
  { min: 1, max: 200, whole: true },
);
export const iccSubcluster = numberInput(
  {
    name: "icc_subcluster",
    label: "Share of the variance between units",
    help: "With subclusters: the further share of the total variance that lies between the units of one cluster.",
    says: "{%} of the variance between the units of a cluster",
  },
  BELOW_ONE,
);

export const df: Input<ArmsTest["df"]> = {
  ...dfInput<never>(
    "Under analysis = formula. t has the completers or the clusters less the arms; the sites less 1; or Welch's df where the arms' variances differ.",
  ),
  default: "t",
};
export const analysis: typeof anyAnalysis = {
  ...anyAnalysis,
  default: undefined,
  help: "The analysis that the trial will use; the power is its own. Left out: mmrm or mixed for a measurement, chi-squared for two plain risks, else gee-md. formula is the large-sample formula.",
};
export const round = choiceInput(
  {
    name: "round",
    label: "Rounding",
    default: "groups",
    help: "Each arm up to whole people or whole clusters, in the ratio asked for (groups), or not at all (none).",
  },
  [
    { value: "groups", label: "Each arm up" },
    { value: "none", label: "None" },
  ],
);

export const costCluster = numberInput(
  {
    name: "cost_cluster",
    label: "Cost of a cluster",
    help: "The cost of taking on one cluster, site or group, apart from its people.",
    says: "a cost of {} for each cluster",
  },
  NOT_NEGATIVE,
);
export const costPerson = numberInput(
  {
    name: "cost_person",
    label: "Cost of a person",
    help: "The cost of enrolling and following one person.",
    says: "a cost of {} for each participant",
  },
  POSITIVE,
);
export const maxSize = numberInput(
  {
    name: "max_size",
    label: "Largest cluster to consider",
    default: 1000,
    help: "The search runs over cluster sizes from 1 to this.",
    says: "clusters of at most {}",
  },
  { min: 1, max: 20_000, whole: true },
);
export const show = showInput("best gives the chosen design; all lists every cluster size.", "best", "all");

export const COVARIANCE: Input[] = [visits.rho, visits.covariance, visits.theta, ...visits.SLOPE];
/** Those that need cluster_size. */
export const CLUSTERING: Input[] = [
  icc,
  iccTreated,
  betweenCv,
  clusters.sizeCv,
  cac,
  groups.iccSlope,
  subclusters,
  iccSubcluster,
  treatmentSd,
  r2Cluster,
  r2Subcluster,
];
/** Everything that states a trial, but for its size and its clusters' size. */
export const DESIGN: Input[] = [
  ...[effect, sds, visits.variance, sdTreated, controlRisk, controlRate, ...MEASURES, followUp, dispersion, link],
  ...[
    allocation,
    times,
    ...COVARIANCE,
    compare,
    baseline,
    visits.dropout,
    visits.retention,
    nonAdherence,
    contamination,
    r2,
  ],
  ...[randomise, ...CLUSTERING],
];
