import { POSITIVE, PROBABILITY, type Range, numberInput } from "../../catalog/input";
import { type Conversion, type Design, type ModeOption, type Study, TEST_ITEMS, askedOtherwise } from "../study";

const AT_ZERO = "With a measured exposure, at exposure 0.";
const PER_UNIT = "With a measured exposure, for one unit of it.";

function known(name: string, label: string, help: string, range: Range, typical?: number[]): Conversion["known"] {
  return numberInput({ name, label, help, typical }, range);
}

const RATIOS = [1.2, 1.35, 1.5, 1.75, 2];
const controlRisk = known(
  "control_risk",
  "Risk among the unexposed",
  `The chance of the event, such as 0.2. ${AT_ZERO}`,
  PROBABILITY,
);
const controlRate = known(
  "control_rate",
  "Rate among the unexposed",
  `The mean count in one observation. ${AT_ZERO}`,
  POSITIVE,
);
const controlMean = known("control_mean", "Mean among the unexposed", `The mean outcome. ${AT_ZERO}`, {});

/** The analysis is on the scale of the measure, so that each known value converts on its own. */
function measure(
  family: string,
  scale: Conversion["scale"],
  baseline: Conversion["known"],
  name: string,
  label: string,
  range: Range,
): ModeOption {
  const contrast = known(
    name,
    `${label} to detect`,
    `The smallest that matters, exposed against unexposed. ${PER_UNIT}`,
    range,
    scale === "identity" ? undefined : RATIOS,
  );
  return {
    value: name,
    label,
    when: ({ values }) => values.family === family,
    fixed: { link: scale },
    conversions: [
      { known: baseline, target: "intercept", scale },
      { known: contrast, target: "effect", scale: scale === "identity" ? "identity" : "log" },
    ],
  };
}

const hasSizes = ({ values }: Design): boolean => values["@exposure"] !== "patterns";

export const GEE: Study = {
  id: "gee",
  title: "Clustered outcomes (GEE)",
  summary: "Yes-or-no outcomes, counts or measurements in families, clinics or repeated visits.",
  questions: [
    { name: "GEEN", label: "How many clusters do I need?", unit: "clusters", solves: ["n"] },
    { name: "GEEPOWER", label: "What power will I have?", unit: "power", solves: [] },
    {
      name: "GEEEFFECT",
      label: "What effect can I detect?",
      unit: "detectable effect on the link scale",
      solves: ["effect"],
    },
  ],
  powerFunction: "GEEPOWER",
  curveOver: "n",
  simulation: { name: "GEESIM", inputs: ["test", "variance", "runs", "seed"] },
  steps: [
    {
      title: "The effect",
      items: [
        "family",
        {
          id: "@measure",
          label: "Measure of effect",
          options: [
            measure("binomial", "logit", controlRisk, "odds_ratio", "Odds ratio", POSITIVE),
            measure("binomial", "log", controlRisk, "risk_ratio", "Risk ratio", POSITIVE),
            measure("binomial", "identity", controlRisk, "risk_difference", "Risk difference", { above: -1, below: 1 }),
            measure("poisson", "log", controlRate, "rate_ratio", "Rate ratio", POSITIVE),
            measure("gaussian", "identity", controlMean, "mean_difference", "Difference in means", {}),
            measure(
              "gamma",
              "log",
              known("control_mean", controlMean.label, controlMean.help, POSITIVE),
              "mean_ratio",
              "Ratio of means",
              POSITIVE,
            ),
            { value: "link", label: "Coefficients on the link scale", inputs: ["intercept", "effect", "link"] },
          ],
        },
        { input: "sigma2", when: ({ values }) => values.family !== "binomial" },
        "n",
        "power",
        "direction",
      ],
      more: [
        "null_effect",
        "df",
        ...TEST_ITEMS,
        "round",
        ...askedOtherwise("sd", "p0", "rate", "p_treated", "odds_ratio", "risk_ratio", "rate_ratio"),
      ],
    },
    {
      title: "The exposure",
      items: [
        {
          id: "@exposure",
          label: "Who is exposed",
          options: [
            { value: "groups", label: "Whole clusters, or none of their members", inputs: ["pe"] },
            { value: "normal", label: "Each cluster has a measured level", inputs: ["exposure_sd", "exposure_mean"] },
            { value: "within", label: "Some members of every cluster", inputs: ["exposed"] },
            { value: "patterns", label: "As in a table of covariate patterns", inputs: ["patterns", "adjusters"] },
          ],
        },
      ],
    },
    {
      title: "The clusters",
      items: [{ input: "size", when: hasSizes }, "rho", { input: "correlation", when: ({ ranges }) => !ranges.rho }],
      more: [{ input: "size_weights", when: hasSizes }, "working", "method"],
    },
  ],
  initial: {
    values: {
      family: "binomial",
      control_risk: "0.2",
      odds_ratio: "1.5",
      risk_ratio: "1.4",
      risk_difference: "0.08",
      control_rate: "1",
      rate_ratio: "1.3",
      control_mean: "10",
      mean_difference: "0.3",
      mean_ratio: "1.3",
      power: "0.8",
      n: "200",
      pe: "0.5",
      exposure_sd: "1",
      exposed: "2",
      size: "4",
      rho: "0.1",
    },
    ranges: {},
  },
  axes: ["rho", "size", "effect", "power"],
  comparisons: ({ question }) =>
    [
      ["local", "Li and McKeague"],
      ["liu-liang", "Liu and Liang"],
      ["shih", "Shih"],
    ].map(([method, label]) => ({ label, name: question, overrides: { method }, atAnswer: false })),
};
