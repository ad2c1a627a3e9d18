import type { Sizes } from "../../../core/cluster/layout";
import { checkPeriodCount, steppedWedge } from "../../../core/cluster/plan/designs";
import type { Design } from "../../../core/cluster/trial";
import { badInput } from "../../../core/errors";
import { LIMITS } from "../../../core/limits";
import { isSingle, quoted } from "../../../tables/cells";
import { matrixIn, readNumber } from "../../../tables/number-text";
import {
  BELOW_ONE,
  type Choice,
  type Input,
  NOT_NEGATIVE,
  SHARE,
  checkedList,
  checkedMatrix,
  checkedNumber,
  choiceInput,
  listInput,
  numberInput,
} from "../../input";
import { MEASURES, betweenCv, contamination, followUp, nonAdherence, r2, r2Cluster, sd } from "../../outcome/inputs";
import { RANDOM_EFFECTS, controlRate, controlRisk, link, variance } from "./outcome-inputs";
import { grouped } from "../../../core/words";

export const effect = numberInput({
  name: "effect",
  label: "Effect to detect",
  symbol: "θ",
  unit: "outcome units",
  help: "The smallest difference in mean that matters; with p0, a difference in risk; with link, on its scale.",
  says: "an effect of {}",
});

export const design: Input<Design> = {
  name: "design",
  label: "Design",
  help: "A number S, for S sequences over S + 1 periods; or a matrix of sequences by periods holding 0, 1, a fraction of the effect, or . for not observed.",
  typical: [2, 3, 4, 6, 8],
  range: { min: 1, whole: true },
  form: "matrix",
  allowed: `a whole number from 1 to ${LIMITS.periods - 1}, or a matrix of 0, 1, fractions and "."`,
  parse(given) {
    const cells = matrixIn("design", given);
    if (isSingle(cells)) return steppedWedge(checkedNumber("design", cells[0][0], { min: 1, whole: true }));
    checkPeriodCount("design", cells[0].length);
    if (cells.length > LIMITS.clusters)
      throw badInput(
        "design",
        `has ${grouped(cells.length)} sequences; the limit is ${grouped(LIMITS.clusters)} clusters.`,
      );
    return checkedMatrix("design", cells, SHARE, null);
  },
  describe(rows) {
    const shape = `${rows.length} sequences over ${rows[0].length} periods`;
    const standard = rows.every(
      (row, s) => row.length === rows.length + 1 && row.every((share, j) => share === Number(j > s)),
    );
    return standard
      ? `a stepped wedge of ${shape}`
      : `${shape}, laid out as {} (0 = control, 1 = treatment, . = not observed)`;
  },
};

export const clusters = listInput(
  {
    name: "clusters",
    label: "Clusters in each sequence",
    help: "The clusters that follow each sequence: one number, or one for each sequence.",
    says: "{} clusters in each sequence",
  },
  { min: 0, max: LIMITS.clusters, whole: true },
);

const CELL_SIZE = { min: 1, max: 1e7 };
export const size: Input<Sizes> = {
  name: "size",
  label: "People in a cluster-period",
  symbol: "K",
  help: "The people measured in one cluster in one period: one number, a row by period, a column by cluster in sequence order, or clusters by periods.",
  says: "a cluster-period size of {}",
  typical: [5, 10, 20, 50, 100],
  range: CELL_SIZE,
  countsPeople: true,
  form: "matrix",
  allowed: 'a number from 1 to 10,000,000, or a row, column or matrix of them, with 0 or "." for not observed',
  parse(given) {
    // In braces, only text with both separators is a matrix; {10, 20} and {10; 20} are lists.
    const cells = /,.*;/s.test(String(given[0][0])) ? matrixIn("size", given) : given;
    const [[first]] = cells;
    if (isSingle(cells) && /^\s*\d+,\d\d\s*$/.test(String(first)))
      throw badInput(
        "size",
        `is ${quoted(first)}, which is ambiguous: separate sizes with semicolons, or write a decimal point.`,
      );
    if (isSingle(cells)) return [checkedList("size", cells, CELL_SIZE)];
    return checkedMatrix(
      "size",
      cells.map((row) => row.map((cell) => (readNumber(cell) === 0 ? "." : cell))),
      CELL_SIZE,
      0,
    );
  },
};

export const sizeCv = numberInput(
  {
    name: "size_cv",
    label: "Variation in cluster size",
    symbol: "CV",
    default: 0,
    help: "The SD of cluster sizes over their mean, where the sizes are not yet known. 0.6 is typical of general practices; SWFIT reports it.",
    says: "cluster sizes with a coefficient of variation of {}",
    saysByDefault: "",
    typical: [0, 0.25, 0.5, 0.75, 1],
  },
  { min: 0, max: 3 },
);
export const sizeMethod = choiceInput(
  {
    name: "size_method",
    label: "Allowance for unequal sizes",
    default: "expected",
    help: "With size_cv: the information expected from gamma sizes (expected), or the usual design effect, which asks for more (conservative).",
  },
  [
    {
      value: "expected",
      label: "Expected information",
      says: "the information expected under gamma-distributed sizes",
    },
    {
      value: "conservative",
      label: "The usual design effect",
      says: "the usual, conservative design effect for unequal sizes",
    },
  ],
);

export const icc = numberInput(
  {
    name: "icc",
    label: "Intracluster correlation",
    symbol: "ICC",
    help: "Between two people in the same cluster and period, under control. Often 0.01 to 0.1; SWFIT estimates it.",
    says: "a within-period intracluster correlation of {}",
    typical: [0.01, 0.02, 0.05, 0.1, 0.2],
  },
  BELOW_ONE,
);
export const cac = numberInput(
  {
    name: "cac",
    label: "Cluster autocorrelation",
    symbol: "CAC",
    default: 1,
    help: "The ICC between periods over the ICC within one. 1 is optimistic; 0.8 is typical of real trials.",
    says: "a cluster autocorrelation of {}",
    typical: [0.5, 0.7, 0.8, 0.9, 1],
  },
  SHARE,
);
export const correlation = choiceInput(
  {
    name: "correlation",
    label: "Correlation between periods",
    default: "nested",
    help: "Whether the cluster autocorrelation applies once to any two periods (nested), or again for each period apart (decay).",
  },
  [
    { value: "nested", label: "The same for any two periods", says: "the same correlation between any two periods" },
    {
      value: "decay",
      label: "Fading with each period apart",
      says: "a correlation that decays with each period apart",
    },
  ],
);
export const iccTreated = numberInput(
  {
    name: "icc_treated",
    label: "ICC under treatment",
    help: "Above icc if the treatment works better in some clusters than others.",
    says: "an intracluster correlation of {} under treatment",
    typical: [0.05, 0.1, 0.15, 0.2],
  },
  BELOW_ONE,
);
export const treatmentSd = numberInput(
  {
    name: "treatment_sd",
    label: "SD of the effect between clusters",
    symbol: "τ",
    unit: "outcome units",
    default: 0,
    help: "The SD of the treatment effect between clusters, in place of icc_treated.",
    says: "a treatment effect with SD {} between clusters",
    saysByDefault: "the same treatment effect in every cluster",
  },
  NOT_NEGATIVE,
);
export const treatmentCorrelation = numberInput(
  {
    name: "treatment_corr",
    label: "Effect-cluster correlation",
    default: 0,
    help: "The correlation of a cluster's treatment effect with its own level; nested only.",
    says: "a correlation of {} between the cluster and treatment effects",
    saysByDefault: "",
  },
  { min: -1, max: 1 },
);
export const iac = numberInput(
  {
    name: "iac",
    label: "Individual autocorrelation",
    symbol: "IAC",
    default: 0,
    help: "0 if each period has new people. In a cohort, the correlation of one person's own deviations in two periods.",
    says: "a cohort with an individual autocorrelation of {}",
    saysByDefault: "different people in each period",
    typical: [0, 0.2, 0.4, 0.6, 0.8],
  },
  BELOW_ONE,
);
export const churn = numberInput(
  {
    name: "churn",
    label: "Churn",
    default: 0,
    help: "In a cohort, the share of people replaced between any two periods.",
    says: "{%} of people replaced between periods",
    saysByDefault: "",
    typical: [0, 0.25, 0.5, 0.75, 1],
  },
  SHARE,
);
export const iacDecay = numberInput(
  {
    name: "iac_decay",
    label: "Decay of the individual correlation",
    default: 1,
    help: "In a cohort, iac is multiplied by this for each period apart.",
    says: "that correlation multiplied by {} for each period apart",
    saysByDefault: "",
  },
  SHARE,
);

export const time = choiceInput(
  {
    name: "time",
    label: "Period effects",
    default: "categorical",
    help: "How the analysis allows for time. Keep categorical unless a simpler trend is certain.",
  },
  [
    { value: "categorical", label: "One for each period", says: "a fixed effect for each period" },
    { value: "linear", label: "A straight line", says: "a linear time trend" },
    { value: "none", label: "None", says: "no adjustment for time" },
  ],
);
export const exposureWeights = listInput({
  name: "exposure_weights",
  label: "Weights by time since the switch",
  help: "Fits one effect for each period since the switch, and tests their sum with these weights.",
  says: "an effect for each period since the switch, tested with weights {}",
});

const FIXED_DF: Choice<"normal" | "t" | "clusters-2">[] = [
  { value: "normal", label: "Normal", says: "a normal reference distribution" },
  {
    value: "clusters-2",
    label: "t on clusters − 2 df",
    says: "a t test on two degrees of freedom fewer than the clusters",
  },
  {
    value: "t",
    label: "t on clusters − arms df",
    says: "a t test on as many degrees of freedom as clusters less arms",
  },
];
const DF_ABOUT = { name: "df", label: "Reference distribution", says: "a t test on {} degrees of freedom" };
export const df = choiceInput(
  {
    ...DF_ABOUT,
    default: "normal",
    help: "The normal matches other calculators; t is safer below 32 clusters.",
  },
  FIXED_DF,
  { min: 1 },
);
export const fitDf = choiceInput(
  {
    ...DF_ABOUT,
    default: "clusters-2",
    help: "With CR3, use t on clusters − 2 df. Satterthwaite's df are the mixed model's, for every row; Bell and McCaffrey's are each sandwich's own.",
  },
  [
    ...FIXED_DF,
    { value: "satterthwaite", label: "Satterthwaite", says: "Satterthwaite degrees of freedom" },
    { value: "bell-mccaffrey", label: "Bell-McCaffrey", says: "Bell-McCaffrey degrees of freedom" },
  ],
  { min: 1 },
);

export const working = choiceInput(
  {
    name: "working",
    label: "Model to fit",
    default: "exchangeable",
    help: "The random effects of the analysis. -ri adds a treatment effect that varies between clusters.",
  },
  [
    { value: "exchangeable", label: "Cluster effect (exchangeable)", says: "an exchangeable working model" },
    {
      value: "nested",
      label: "Cluster and cluster-period effects (nested)",
      says: "a nested exchangeable working model",
    },
    { value: "decay", label: "Cluster effect that fades (decay)", says: "a discrete-time decay working model" },
    {
      value: "exchangeable-ri",
      label: "Exchangeable, with a varying effect",
      says: "an exchangeable working model with a random intervention effect",
    },
    {
      value: "nested-ri",
      label: "Nested, with a varying effect",
      says: "a nested exchangeable working model with a random intervention effect",
    },
    {
      value: "decay-ri",
      label: "Decay, with a varying effect",
      says: "a discrete-time decay working model with a random intervention effect",
    },
  ],
);

export const sequences = numberInput(
  {
    name: "sequences",
    label: "Sequences",
    help: "The number of rows. In parallel, baseline and crossover designs they alternate between the two arms.",
    says: "{} sequences",
  },
  { min: 1, max: LIMITS.periods - 1, whole: true },
);
export const kind = choiceInput(
  {
    name: "kind",
    label: "Kind of design",
    default: "stepped",
    help: "The layout: stepped, parallel, baseline (parallel after a control period), crossover, or staircase (observed only around the switch).",
    says: "a {} design",
  },
  [
    { value: "stepped", label: "Stepped wedge" },
    { value: "parallel", label: "Parallel" },
    { value: "baseline", label: "Parallel with a baseline" },
    { value: "crossover", label: "Cluster crossover" },
    { value: "staircase", label: "Staircase" },
  ],
);
const PERIOD_COUNT = { min: 0, max: LIMITS.periods, whole: true };
export const extraBefore = numberInput(
  {
    name: "extra_before",
    label: "Extra periods before",
    default: 0,
    help: "Control periods added before the first switch; in a staircase, before each switch.",
  },
  PERIOD_COUNT,
);
export const extraAfter = numberInput(
  {
    name: "extra_after",
    label: "Extra periods after",
    default: 0,
    help: "Periods added at the end; in a staircase, after each switch.",
  },
  PERIOD_COUNT,
);
export const transition = numberInput(
  {
    name: "transition",
    label: "Transition periods",
    default: 0,
    help: "Unobserved periods at each switch, for training or washout.",
  },
  PERIOD_COUNT,
);

export const dropout = numberInput(
  {
    name: "dropout",
    label: "Missing outcomes",
    default: 0,
    help: "The share of each cluster-period's outcomes that is missing, for reasons unrelated to the outcome.",
    says: "{%} of outcomes missing, for reasons unrelated to the outcome",
    saysByDefault: "",
    typical: [0, 0.1, 0.2, 0.3],
  },
  BELOW_ONE,
);

export const COMPONENTS: Input[] = [
  variance,
  controlRisk,
  cac,
  correlation,
  iccTreated,
  treatmentSd,
  treatmentCorrelation,
  iac,
  churn,
  iacDecay,
  sd,
  controlRate,
  link,
  ...MEASURES,
  ...RANDOM_EFFECTS,
  ...[followUp, betweenCv, r2, r2Cluster, nonAdherence, contamination],
];
export const MEAN: Input[] = [time, exposureWeights];
