import { figure } from "../../../catalog/answers/words";
import * as inputs from "../../../catalog/families/gee/inputs";
import { sd } from "../../../catalog/outcome/inputs";
import { margin } from "../../../catalog/test-inputs";
import { type Kind, choice, field, fix, isPicked, not, only } from "../kind";
import { meanDifference, rateItems, riskItems, spreadChoice, spreadOf } from "../parts/effects";
import {
  AIM,
  ARMS,
  DIRECTION,
  LEVEL,
  OUTCOME_NAME,
  POWER,
  askingEffect,
  askingPower,
  hasMargin,
  referenceField,
  roundingField,
  treatedShare,
} from "../parts/question";

const EVENTS = { effect: inputs.effect, risk: inputs.controlRisk, rate: inputs.controlRate, link: inputs.link };
const onLink = (): string => "link scale";

const OUTCOME = choice("outcome", "Kind of outcome", [
  { value: "binary", label: "Yes or no", items: riskItems(EVENTS, "odds_ratio") },
  { value: "count", label: "A count of events", items: rateItems(EVENTS, "per observation", inputs.dispersion) },
  {
    value: "continuous",
    label: "A measurement",
    items: [
      fix(inputs.family, "gaussian"),
      spreadChoice(sd, inputs.dispersion, { example: "10" }),
      ...meanDifference(inputs.effect, "3", spreadOf(sd, inputs.dispersion)),
      field(inputs.intercept, {
        key: "control_mean",
        label: "Mean under control",
        help: "It does not change the answer.",
        usual: "0",
      }),
    ],
  },
  {
    value: "link",
    label: "Any other, by its regression coefficients",
    items: [
      field(inputs.family, { label: "Distribution", usual: "gamma" }),
      field(inputs.link, { optional: true }),
      field(inputs.intercept, { unit: onLink, example: "1" }),
      field(inputs.effect, {
        key: "coefficient",
        label: "Coefficient of the exposure",
        unit: onLink,
        example: "0.3",
        echo: ({ number }) => `On a log or logit scale, a ratio of ${figure(Math.exp(number(inputs.effect)), 3)}`,
      }),
      field(margin, { key: "margin_link", unit: onLink, when: hasMargin }),
      DIRECTION,
      field(inputs.dispersion, { key: "link_dispersion" }),
      field(inputs.nullEffect, { when: not(hasMargin) }),
    ],
  },
]);

const EXPOSURE = choice("exposure", "Who is treated or exposed", [
  {
    value: "groups",
    label: "Whole clusters",
    items: [treatedShare(inputs.exposedShare, "Share of clusters treated or exposed"), ...ARMS],
  },
  { value: "within", label: "Some members of every cluster", items: [field(inputs.exposed, { example: "2" })] },
  {
    value: "normal",
    label: "Each cluster has a measured level",
    items: [
      field(inputs.exposureSd, {
        help: "Between clusters. The effect is then for one unit of exposure, and “under control” means at exposure 0.",
        example: "1",
      }),
      field(inputs.exposureMean, { help: "" }),
    ],
  },
  {
    value: "patterns",
    label: "As in a table of covariate patterns",
    items: [field(inputs.patterns, { fromSheet: true }), field(inputs.adjusters, { optional: true })],
  },
]);
const inGroups = isPicked(EXPOSURE, "groups");

export const CLUSTERED: Kind = {
  id: "clustered",
  title: "Clustered observations",
  summary: "Outcomes in families, clinics, pairs of eyes or repeated visits, analysed by estimating equations (GEE).",
  questions: [
    { name: "GEEN", label: "How many clusters do I need?", answer: "Clusters" },
    askingPower("GEEPOWER"),
    askingEffect("GEEEFFECT"),
  ],
  sections: [
    {
      title: "Your question",
      items: [AIM, POWER, field(inputs.n, { label: "Clusters in all", example: "200", reads: "amount" })],
    },
    { title: "Outcome and effect", items: [OUTCOME, OUTCOME_NAME] },
    { title: "Exposure", items: [EXPOSURE] },
    {
      title: "Clusters",
      items: [
        ...only(
          not(isPicked(EXPOSURE, "patterns")),
          field(inputs.size, {
            label: "Observations in each cluster",
            help: "One number, or a list of sizes such as 2; 5; 9.",
            example: "4",
            reads: "amount",
          }),
          field(inputs.sizeWeights, {
            optional: true,
            when: ({ values }) => /[;,]/.test(values[inputs.size.name] ?? ""),
          }),
        ),
        field(inputs.rho, {
          help: "Between two observations in a cluster. Often 0.01 to 0.1 in clinics, and more in families.",
          example: "0.1",
          fromSheet: true,
        }),
        field(inputs.correlation, { help: "", when: ({ ranges }) => !(inputs.rho.name in ranges) }),
      ],
    },
    {
      title: "Analysis",
      isRare: true,
      items: [
        ...LEVEL,
        referenceField(inputs.df, "t"),
        field(inputs.working, { help: "The correlation that the analysis assumes." }),
        field(inputs.method, { help: "The older two are for comparison." }),
        ...only(inGroups, roundingField("groups")),
        ...only(not(inGroups), { ...roundingField(), key: "round_total" }),
      ],
    },
  ],
  size: inputs.n,
  uncertain: [inputs.rho],
  comparisons: ({ design }) =>
    (inputs.method.choices ?? [])
      .filter(
        ({ value }) =>
          value !== (design.values[inputs.method.name] || inputs.method.default) &&
          !(value === "liu-liang" && hasMargin(design)),
      )
      .map(({ value, label }) => ({
        label: `By the method of ${label}`,
        settings: [fix(inputs.method, value as "local")],
      })),
};
