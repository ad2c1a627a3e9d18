import { LIMITS } from "../../core/limits";
import type { Arguments } from "../arguments";
import { sampleSizeInputs } from "../common-inputs";
import { period as anyPeriod } from "../data/inputs";
import { POSITIVE, choiceInput, correlationInput, listInput, numberInput } from "../input";

export const effect = numberInput({
  name: "effect",
  label: "Effect to detect",
  symbol: "β",
  unit: "outcome units",
  help: "The smallest difference in mean between the treatments that matters.",
  says: "an effect of {}",
});
export const [n, wholeN] = sampleSizeInputs({
  label: "Subjects",
  help: "The number of subjects, each of whom has every occasion.",
  says: "{} subjects",
});
export const occasions = numberInput(
  {
    name: "p",
    label: "Occasions",
    symbol: "p",
    help: "How many times each subject is measured, over both treatments.",
    says: "{} occasions",
  },
  { min: 2, max: LIMITS.periods, whole: true },
);
export const activeOccasions = numberInput(
  {
    name: "p1",
    label: "Occasions on the active treatment",
    symbol: "p₁",
    help: "How many of the occasions are on the active treatment. Half is most efficient.",
    says: "{} of them on the active treatment",
  },
  { min: 1, max: LIMITS.periods - 1, whole: true },
);
export const variance = listInput(
  {
    name: "sigma2",
    label: "Variance of the outcome",
    symbol: "σ²",
    unit: "outcome squared",
    help: "The total variance of one measurement, between and within subjects; or one for each occasion.",
    says: "an outcome variance of {}",
  },
  POSITIVE,
);
export const rho = correlationInput(
  {
    name: "rho",
    label: "Correlation within a subject",
    symbol: "ρ",
    help: "Between two measurements of one subject, or a matrix over the occasions. XOVERFIT estimates it.",
    says: "a within-subject correlation of {}",
    typical: [0.2, 0.4, 0.6, 0.8, 0.9],
  },
  { above: -1, below: 1 },
);
export const sequence = listInput(
  {
    name: "sequence",
    label: "Which occasions are active",
    help: "1 for active and 0 for control at each occasion, such as 1; 0; 1; 0. Left out, the first p1 are active.",
    says: "the treatment sequence {} (1 = active)",
  },
  { min: 0, max: 1, whole: true },
);
export const standardError = choiceInput(
  {
    name: "se",
    label: "Standard error",
    default: "model",
    help: "The one that a random-intercept fit reports (model), the estimator's real one (actual), or that of a paired t test on the first occasion of each treatment (first-pair).",
  },
  [
    {
      value: "model",
      label: "As the model reports it",
      says: "the standard error that a random-intercept model reports",
    },
    { value: "actual", label: "The actual one", says: "the estimator's actual standard error" },
    {
      value: "first-pair",
      label: "First pair of occasions only",
      says: "a paired t test on the first occasion under each treatment",
    },
  ],
);
export const df = choiceInput(
  {
    name: "df",
    label: "Reference distribution",
    default: "t",
    help: "The t has n(p − 1) − 1 df for the model's standard error, n − 1 for the others, and Satterthwaite's df in a fit.",
    says: "a t test on {} degrees of freedom",
  },
  [
    { value: "t", label: "t", says: "a t test" },
    { value: "normal", label: "Normal", says: "a normal reference distribution" },
  ],
  { min: 1 },
);

/** Nothing where the design or the data decide. */
export function readDf(args: Arguments): number | undefined {
  const given = args.get(df);
  return given === "t" ? undefined : given === "normal" ? Infinity : given;
}

export const period = { ...anyPeriod, says: "a fixed effect for each period" };
