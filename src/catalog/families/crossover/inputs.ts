import { checkPeriodCount } from "../../../core/cluster/plan/designs";
import type { Sequences } from "../../../core/crossover/sequences";
import { badInput } from "../../../core/errors";
import { LIMITS } from "../../../core/limits";
import { isBlank, quoted } from "../../../tables/cells";
import type { Arguments } from "../../arguments";
import { sampleSizeInputs } from "../../common-inputs";
import { period as anyPeriod } from "../../fits/inputs";
import { type Input, POSITIVE, choiceInput, correlationInput, listInput, numberInput } from "../../input";

export const effect = numberInput({
  name: "effect",
  label: "Effect to detect",
  symbol: "β",
  unit: "outcome units",
  help: "The smallest difference in mean between the treatments that matters.",
  says: "an effect of {}",
});
export const ratio = numberInput(
  {
    name: "ratio",
    label: "True ratio",
    help: "In place of effect, for an outcome analysed on the log scale: the ratio of geometric means, such as 0.95 for test over reference.",
    says: "a ratio of geometric means of {}",
    isEffect: true,
  },
  POSITIVE,
);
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

const SEQUENCES = "sequences of letters, such as AB;BA or RTRT;TRTR";
export const design: Input<{ words: string[]; letters: string[]; sequences: Sequences }> = {
  name: "design",
  label: "Sequences",
  help: "In place of p and p1, such as AB;BA or RTRT;TRTR. Subjects are shared equally, and the analysis has period effects. The effect is the second letter in the alphabet less the first.",
  typical: ["AB;BA", "ABB;BAA", "ABAB;BABA"],
  form: "list",
  allowed: SEQUENCES,
  parse(cells) {
    const rows = cells.map((row) =>
      row.filter((cell) => !isBlank(cell)).map((cell) => String(cell).trim().toUpperCase()),
    );
    // A range may have a letter in each cell, and a sequence in each row.
    const texts = rows.map((row) => row.join(row.every((cell) => cell.length === 1) ? "" : ";"));
    const words = texts
      .join(";")
      .split(/[\s;,/|{}"]+/)
      .filter(Boolean);
    const odd = words.find((word) => !/^[A-Z]{2,}$/.test(word) || word.length !== words[0].length);
    if (odd !== undefined || words.length === 0)
      throw badInput("design", `has ${quoted(odd ?? "")}; it must be ${SEQUENCES}, all of one length.`);
    checkPeriodCount("design", words[0].length);
    const letters = [...new Set(words.join(""))].sort();
    if (letters.length < 2)
      throw badInput("design", `has only the treatment ${letters[0]}; it needs two, as in AB;BA.`);
    return { words, letters, sequences: words.map((word) => [...word].map((letter) => letters.indexOf(letter))) };
  },
  describe: ({ words, letters }) =>
    `subjects shared equally among the sequences ${words.join("/")}, with ${letters[1]} compared with ${letters[0]}`,
};

export const withinSd = numberInput(
  {
    name: "sd_within",
    label: "SD within a subject",
    unit: "outcome units",
    help: "In place of sigma2 and rho: the residual SD, which is the SD of a subject's difference between two periods over the square root of 2.",
    says: "a within-subject standard deviation of {}",
  },
  POSITIVE,
);
export const withinCv = numberInput(
  {
    name: "cv",
    label: "CV within a subject",
    help: "In place of sigma2 and rho, for an outcome analysed on the log scale: the within-subject coefficient of variation, such as 0.25 for 25%.",
    says: "a within-subject coefficient of variation of {%}",
    typical: [0.15, 0.2, 0.25, 0.3, 0.4],
  },
  { above: 0, max: 5 },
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
    help: "The t has the residual df for the model's standard error, n less the sequences for the others, and Satterthwaite's df in a fit.",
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
