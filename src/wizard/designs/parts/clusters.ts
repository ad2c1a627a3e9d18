// What every cluster-randomised trial asks.
import { calculate } from "../../../catalog";
import { brief, figure } from "../../../catalog/answers/words";
import * as inputs from "../../../catalog/families/cluster/inputs";
import * as outcome from "../../../catalog/families/cluster/outcome-inputs";
import { sd } from "../../../catalog/outcome/inputs";
import type { DesignKind } from "../../../core/cluster/plan/designs";
import type { Cells } from "../../../tables/cells";
import type { Design } from "../design";
import {
  type Choice,
  type Comparison,
  type Field,
  type Item,
  type Question,
  type Reading,
  type Section,
  choice,
  field,
  fix,
  isPicked,
  not,
  only,
} from "../kind";
import { meanDifference, rateItems, riskItems, spreadChoice, spreadOf } from "./effects";
import { AIM, LEVEL, OUTCOME_NAME, POWER, askingEffect, askingPower, referenceField } from "./question";

/** `group` is what clusters are randomised to, and `cell` what people are counted in. */
export function clusterQuestions(group: string, cell: string): Question[] {
  return [
    { name: "SWCLUSTERS", label: "How many clusters do I need?", answer: `Clusters in each ${group}` },
    askingPower("SWPOWER"),
    { name: "SWSIZE", label: "How many people in each cluster?", answer: `People in each ${cell}` },
    askingEffect("SWEFFECT"),
  ];
}

export const CLUSTER_QUESTION: Section = { title: "Your question", items: [AIM, POWER] };

const hasUnequalSizes = ({ values }: Design): boolean => parseFloat(values[inputs.sizeCv.name]?.replace(",", ".")) > 0;

export function sizeItems(group: string, size: Partial<Field>, clusters: string): Item[] {
  return [
    field(inputs.clusters, {
      label: `Clusters in each ${group}`,
      help: `One number, or one for each ${group}.`,
      example: clusters,
    }),
    field(inputs.size, { reads: "amount", fromSheet: true, ...size }),
    field(inputs.sizeCv, {
      label: "Variation in cluster size (CV)",
      help: "The SD of the sizes over their mean: 0 if all are equal, and about 0.6 for general practices.",
      echo: ({ number }) =>
        number(inputs.sizeCv) > 0 &&
        `Sizes of ${brief(number(inputs.size))} on average, with an SD of ${brief(number(inputs.size) * number(inputs.sizeCv))}`,
    }),
  ];
}

const EVENTS = { effect: inputs.effect, risk: outcome.controlRisk, rate: outcome.controlRate, link: outcome.link };

export const CLUSTER_OUTCOME: Section = {
  title: "Outcome and effect",
  items: [
    choice("outcome", "Kind of outcome", [
      {
        value: "continuous",
        label: "A measurement",
        items: [
          spreadChoice(sd, outcome.variance, { example: "10" }),
          ...meanDifference(inputs.effect, "3", spreadOf(sd, outcome.variance)),
        ],
      },
      { value: "binary", label: "Yes or no", items: riskItems(EVENTS, "p_treated") },
      {
        value: "count",
        label: "A count of events",
        items: rateItems(EVENTS, "per person and period", outcome.variance),
      },
    ]),
    OUTCOME_NAME,
  ],
};

/** `between` is asked beside the ICC, and `betweenSds` beside the cluster's SD. */
function clustering(help: string, between: Item[], betweenSds: Item[]): Choice {
  return choice("clustering", "Clustering is given as", [
    {
      value: "icc",
      label: "An intracluster correlation",
      items: [
        field(inputs.icc, { label: "Intracluster correlation (ICC)", help, example: "0.05", echo: designEffect }),
        ...between,
      ],
    },
    {
      value: "sd",
      label: "SDs of a mixed model's random effects",
      items: [
        field(outcome.clusterSd, {
          help: "On the scale of the analysis, such as log odds. The effect is then conditional on the cluster.",
          example: "0.3",
        }),
        ...betweenSds,
      ],
    },
  ]);
}

function designEffect({ number, design }: Reading): string | false {
  return (
    design.kind === "parallel" &&
    `With equal clusters, a design effect of ${figure(1 + (number(inputs.size) - 1) * number(inputs.icc), 3)}`
  );
}

export const ONE_PERIOD = clustering("Between two people in one cluster. Often 0.01 to 0.1.", [], []);

const CHURN = field(inputs.churn, {
  label: "Share replaced between periods",
  help: "0 for a closed cohort.",
  reads: "share",
});

function whoIsMeasured(...cohort: Item[]): Choice {
  return choice("people", "Who is measured", [
    { value: "new", label: "Different people in each period" },
    { value: "cohort", label: "The same people (a cohort)", items: cohort },
  ]);
}

const PERIODS = clustering(
  "Between two people in one cluster and period. Often 0.01 to 0.1.",
  [
    field(inputs.cac, {
      label: "Cluster autocorrelation (CAC)",
      example: "0.7",
      echo: ({ number }) =>
        `An ICC of ${brief(number(inputs.icc) * number(inputs.cac))} between one period and the next`,
    }),
    field(inputs.correlation, { help: "" }),
    whoIsMeasured(
      field(inputs.iac, {
        label: "Individual autocorrelation (IAC)",
        help: "The correlation of one person's own deviations in two periods.",
        example: "0.5",
      }),
      CHURN,
      field(inputs.iacDecay, { help: "The IAC is multiplied by this for each period apart." }),
    ),
  ],
  [
    field(outcome.periodSd, { help: "That of the cluster-period effect.", example: "0.1" }),
    whoIsMeasured(field(outcome.subjectSd, { help: "That of each person's effect.", example: "0.5" }), CHURN),
  ],
);

export const PERIOD_CLUSTERING: Section = { title: "Correlations", figure: "iccs", items: [PERIODS] };

const SLANT = field(inputs.treatmentCorrelation, {
  label: "Correlation of a cluster's effect with its level",
  help: "",
});

export function clusterAnalysis(by: Choice, ...more: Item[]): Section {
  return {
    title: "Analysis",
    isRare: true,
    items: [
      ...LEVEL,
      referenceField(inputs.df, "t"),
      field(inputs.sizeMethod, { help: "The usual design effect asks for more.", when: hasUnequalSizes }),
      ...more,
      choice("variation", "Does the effect vary between clusters?", [
        { value: "none", label: "No" },
        {
          value: "icc",
          label: "Yes: I know the ICC under treatment",
          items: [field(inputs.iccTreated, { example: "0.1" }), SLANT],
          when: isPicked(by, "icc"),
        },
        {
          value: "sd",
          label: "Yes: I know its SD",
          items: [field(inputs.treatmentSd, { help: "On the scale of the analysis.", example: "0.1" }), SLANT],
        },
      ]),
    ],
  };
}

export const PERIOD_ANALYSIS = clusterAnalysis(
  PERIODS,
  field(inputs.time),
  field(inputs.exposureWeights, { optional: true }),
);

export function clusterComparisons({ design, number }: Reading): Comparison[] {
  const { values } = design;
  return [
    ...(values[inputs.df.name] === "t"
      ? [{ label: "With a z test, as many calculators use", settings: [fix(inputs.df, "normal")] }]
      : [{ label: "With a t test", settings: [fix(inputs.df, "t")] }]),
    ...(number(inputs.sizeCv) > 0 && values[inputs.sizeMethod.name] !== "conservative"
      ? [{ label: "By the usual design effect for unequal sizes", settings: [fix(inputs.sizeMethod, "conservative")] }]
      : []),
  ];
}

const isDrawn = ({ ranges }: Design): boolean => inputs.design.name in ranges;

/** The grid, and the counts that shape it until it is drawn by hand. A count that `shape` leaves out has its default, or is 2. */
export function layoutItems(kind: DesignKind, ...shape: Field[]): Item[] {
  const standard = ({ values }: Design): Cells =>
    calculate("SWDESIGN", {
      kind,
      sequences: 2,
      ...Object.fromEntries(shape.map(({ input, key }) => [input.name, values[key]?.trim() || (input.default ?? "")])),
    }) as Cells;
  return [
    ...only(not(isDrawn), ...shape.map((count) => ({ ...count, isLocal: true }))),
    field(inputs.design, { label: "Layout", help: "0 is control, 1 treatment, and . not observed.", standard }),
  ];
}

export const PERIOD_SIZE: Partial<Field> = {
  label: "People in each cluster and period",
  help: "The mean, if it varies. A range may give a size for each period or cluster.",
  example: "20",
};
