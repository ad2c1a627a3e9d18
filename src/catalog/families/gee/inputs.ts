import type { WorkingCorrelation } from "../../../core/analyses/gee/correlation";
import type { GeeVariance } from "../../../core/analyses/gee/sandwich";
import { LIMITS } from "../../../core/limits";
import { dfInput, sampleSizeInputs } from "../../common-inputs";
import {
  type Choice,
  NOT_NEGATIVE,
  POSITIVE,
  PROBABILITY,
  choiceInput,
  columnInput,
  correlationInput,
  dataInput,
  listInput,
  numberInput,
} from "../../input";
import { RATE, RISK } from "../../outcome/inputs";
import type { OutcomeInputs } from "../../outcome/read";

export const effect = listInput({
  name: "effect",
  label: "Effect to detect",
  symbol: "ψ",
  unit: "link scale",
  help: "The coefficient of exposure on the link scale, such as LN(odds ratio). A list tests several columns of patterns at once.",
  says: "an effect of {} on the link scale",
});
export const nullEffect = listInput({
  name: "null_effect",
  label: "Effect under the null",
  symbol: "ψ₀",
  unit: "link scale",
  default: 0,
  help: "The coefficient under the null hypothesis, with the variance taken there. For non-inferiority, use hypothesis and margin.",
  says: "a null value of {}",
});
export const intercept = numberInput({
  name: "intercept",
  label: "Intercept",
  symbol: "κ",
  unit: "link scale",
  help: "The mean at exposure 0 on the link scale, such as LN(risk/(1-risk)) or LN(rate).",
  says: "an intercept of {} on the link scale",
});
export const controlRisk = numberInput(RISK, PROBABILITY);
export const controlRate = numberInput(RATE, POSITIVE);
export const [n, wholeN] = sampleSizeInputs({
  label: "Clusters",
  help: "The total number of clusters, such as families, clinics or people measured repeatedly.",
  says: "{} clusters",
});

export const family = choiceInput(
  {
    name: "family",
    label: "Kind of outcome",
    help: "Yes or no (binomial), a count (poisson), a measurement (gaussian), or a positive, skewed amount (gamma).",
  },
  [
    { value: "binomial", label: "Yes or no", says: "a binary outcome" },
    { value: "poisson", label: "A count", says: "a count outcome" },
    { value: "gaussian", label: "A measurement", says: "a continuous outcome" },
    { value: "gamma", label: "A positive, skewed amount", says: "a gamma-distributed outcome" },
  ],
);
export const fitFamily = { ...family, default: "gaussian" };

export const link = choiceInput(
  {
    name: "link",
    label: "Link",
    help: "Replaces the family's own link: identity for gaussian, logit for binomial, and log for poisson and gamma.",
    says: "the {} link",
  },
  (["identity", "log", "logit", "probit", "cloglog", "inverse"] as const).map((value) => ({ value, label: value })),
);
export const dispersion = numberInput(
  {
    name: "sigma2",
    label: "Variance or dispersion",
    symbol: "σ²",
    default: 1,
    help: "For gaussian, the total variance. For poisson, the variance over the mean. For gamma, the squared coefficient of variation.",
    says: "a variance or dispersion of {}",
  },
  POSITIVE,
);
export const size = listInput(
  {
    name: "size",
    label: "Cluster size",
    unit: "observations",
    help: "The observations in each cluster, or a list of sizes such as 2; 5; 9.",
    says: "a cluster size of {}",
  },
  { min: 1, max: LIMITS.geeClusterSize, whole: true },
);
export const sizeWeights = listInput(
  {
    name: "size_weights",
    label: "How common each size is",
    help: "One weight for each size; equal if left out.",
    says: "those sizes in the proportions {}",
  },
  NOT_NEGATIVE,
);
export const rho = correlationInput(
  {
    name: "rho",
    label: "Correlation within a cluster",
    symbol: "ρ",
    help: "The true correlation of two observations in a cluster (neighbours, for ar1), or a matrix. Often 0.01 to 0.1 in clinics, and more in families.",
    says: "a within-cluster correlation of {}",
    typical: [0.01, 0.05, 0.1, 0.2, 0.5],
  },
  { above: -1, below: 1 },
);
export const correlation = choiceInput(
  {
    name: "correlation",
    label: "Pattern of correlation",
    default: "exchangeable",
    help: "Whether all pairs are alike (exchangeable), or observations are ordered and the correlation fades (ar1).",
  },
  [
    { value: "exchangeable", label: "The same for all pairs", says: "an exchangeable true correlation" },
    { value: "ar1", label: "Fading with distance (AR1)", says: "a first-order autoregressive true correlation" },
  ],
);

const WORKING: Choice<WorkingCorrelation>[] = [
  { value: "independence", label: "Independence", says: "an independence working correlation" },
  { value: "exchangeable", label: "Exchangeable", says: "an exchangeable working correlation" },
  { value: "ar1", label: "AR1", says: "an autoregressive working correlation" },
];
export const working = choiceInput(
  {
    name: "working",
    label: "Working correlation",
    default: "same",
    help: "The correlation that the analysis assumes: the true one (same), independence, exchangeable or ar1.",
  },
  [{ value: "same", label: "The true one", says: "a correctly specified working correlation" }, ...WORKING],
);
export const fitWorking = choiceInput(
  {
    name: "working",
    label: "Working correlation",
    default: "exchangeable",
    help: "The correlation that the fit assumes. ar1 follows time, or else the order of the rows.",
  },
  WORKING,
);

export const exposedShare = numberInput(
  {
    name: "pe",
    label: "Share of clusters exposed",
    default: 0.5,
    help: "Whole clusters are exposed or not; 0.5 for equal arms.",
    says: "{%} of clusters exposed",
    typical: [0.1, 0.2, 0.3, 0.4, 0.5],
  },
  PROBABILITY,
);
export const exposureMean = numberInput({
  name: "exposure_mean",
  label: "Mean of the exposure",
  default: 0,
  help: "The mean of a normal exposure that is constant in a cluster.",
  says: "a mean exposure of {}",
});
export const exposureSd = numberInput(
  {
    name: "exposure_sd",
    label: "SD of the exposure",
    help: "The SD between clusters of a normal exposure. The effect is then per unit of it.",
    says: "a normal cluster-level exposure with SD {}",
  },
  POSITIVE,
);
export const exposed = numberInput(
  {
    name: "exposed",
    label: "Members exposed in each cluster",
    help: "This many members of every cluster are exposed, the last ones; 1 of 2 for matched pairs.",
    says: "{} exposed in every cluster",
  },
  { min: 1, max: LIMITS.geeClusterSize, whole: true },
);
export const patterns = dataInput(
  {
    name: "patterns",
    label: "Covariate patterns",
    help: "Any design, in place of size. One row an observation: pattern id, the pattern's weight, a column for each effect, then one for each adjuster.",
    says: "covariates as in the table of patterns",
  },
  "a table of at least three columns, with or without a header",
);
export const adjusters = listInput({
  name: "adjusters",
  label: "Coefficients of adjusters",
  unit: "link scale",
  help: "One coefficient for each of the last columns of patterns, which are adjusted for and not tested.",
  says: "adjustment for covariates with coefficients {}",
});
export const method = choiceInput(
  {
    name: "method",
    label: "Method",
    default: "local",
    help: "Li and McKeague's local asymptotics (local), or an older method for comparison (liu-liang, shih).",
  },
  [
    { value: "local", label: "Li and McKeague", says: "local alternatives (Li and McKeague)" },
    { value: "liu-liang", label: "Liu and Liang", says: "the method of Liu and Liang (1997)" },
    { value: "shih", label: "Shih", says: "the method of Shih (1997)" },
  ],
);

export const df = dfInput(
  "The normal is too hopeful below about 40 clusters. t has the clusters less the coefficients.",
);

export const statistic = choiceInput(
  { name: "test", label: "Test", default: "wald", help: "The test that each simulated study uses." },
  [
    { value: "wald", label: "Wald", says: "a Wald test" },
    { value: "score", label: "Score", says: "a score test" },
  ],
);
const VARIANCES: Choice<GeeVariance>[] = [
  { value: "model", label: "Model-based", says: "the model-based variance" },
  { value: "robust", label: "Robust", says: "the robust variance" },
  { value: "kc", label: "Kauermann-Carroll", says: "the Kauermann-Carroll variance" },
  { value: "md", label: "Mancl-DeRouen", says: "the Mancl-DeRouen variance" },
  { value: "fg", label: "Fay-Graubard", says: "the Fay-Graubard variance" },
];
export const fitVariance = choiceInput(
  {
    name: "variance",
    label: "Variance for the interval",
    default: "md",
    help: "The standard error behind the interval and p, on t with clusters minus coefficients df.",
  },
  VARIANCES,
);
export const simulatedVariance = choiceInput(
  {
    name: "variance",
    label: "Small-sample variance",
    help: "Makes the Wald test the one that GEEFIT reports, on t. Left out, the test is the paper's: the robust variance and the normal.",
  },
  VARIANCES,
);
export const time = columnInput("time", {
  name: "time",
  label: "Time",
  help: "The column that orders observations within a cluster, for working ar1.",
});

export const OUTCOME: OutcomeInputs = {
  effect,
  risk: controlRisk,
  rate: controlRate,
  link,
  dispersion,
  riskLink: "logit",
  coefficients: { family, intercept },
};
