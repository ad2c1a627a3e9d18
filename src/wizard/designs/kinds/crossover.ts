import { brief, counted, percentage } from "../../../catalog/answers/words";
import { alpha, sides } from "../../../catalog/common-inputs";
import * as inputs from "../../../catalog/families/crossover/inputs";
import { sds } from "../../../catalog/outcome/inputs";
import { hypothesis, marginRatio } from "../../../catalog/test-inputs";
import { type Item, type Kind, type Reading, choice, field, fix, isPicked, not, only } from "../kind";
import { meanDifference, sought, spreadChoice, spreadOf } from "../parts/effects";
import { ratioMargin } from "../parts/margins";
import {
  AIM,
  ARMS,
  LEVEL,
  OUTCOME_NAME,
  POWER,
  askingEffect,
  askingPower,
  inOutcomeUnits,
  referenceField,
} from "../parts/question";

const PURPOSE = choice("purpose", "Kind of crossover", [
  { value: "treatments", label: "A comparison of treatments" },
  { value: "bioequivalence", label: "Bioequivalence" },
]);
const isBioequivalence = isPicked(PURPOSE, "bioequivalence");

const CV = field(inputs.withinCv, {
  label: "CV within a subject",
  help: "The coefficient of variation of one subject's repeated measurements.",
  example: "25%",
  reads: "share",
  echo: ({ number }) => percentage(number(inputs.withinCv)),
});
const RATIO = field(inputs.ratio, {
  label: "Ratio to detect",
  help: "Of geometric means, treated over control.",
  example: "1.2",
  reads: "share",
  echo: ({ number }) =>
    `${brief(100 * Math.abs(number(inputs.ratio) - 1))}% ${number(inputs.ratio) < 1 ? "lower" : "higher"}`,
});

function withinSpread(reading: Reading): number {
  return reading.number(inputs.withinSd) || spreadOf(sds, inputs.variance)(reading);
}
const DIFFERENCE = meanDifference(inputs.effect, "3", withinSpread);

const VARIATION = choice("variation", "Variation is given as", [
  {
    value: "within",
    label: "The SD within a subject",
    items: [
      field(inputs.withinSd, {
        help: "The residual SD of a crossover's analysis.",
        unit: inOutcomeUnits,
        example: "5",
        echo: ({ number }) =>
          `A subject's difference between two periods then has an SD of ${brief(Math.SQRT2 * number(inputs.withinSd))}`,
      }),
      ...DIFFERENCE,
    ],
  },
  {
    value: "total",
    label: "The total SD and a correlation",
    items: [
      spreadChoice(sds, inputs.variance, {
        help: "Between and within subjects together; or one for each period.",
        example: "10",
      }),
      field(inputs.rho, {
        help: "Between two measurements of one subject, or a matrix over the periods.",
        example: "0.7",
        fromSheet: true,
      }),
      ...DIFFERENCE,
    ],
  },
  {
    value: "cv",
    label: "A CV, for an outcome on the log scale",
    items: [
      CV,
      ...sought(
        { ...RATIO, reads: undefined },
        { label: "True ratio expected", usual: "1" },
        ratioMargin("ratio of means"),
      ),
    ],
  },
]);

const BIOEQUIVALENCE: Item[] = [
  fix(hypothesis, "equivalence"),
  CV,
  {
    ...RATIO,
    key: "test_over_reference",
    label: "True ratio expected",
    help: "Test over reference. Planning for 95% allows for a small real difference.",
    example: undefined,
    usual: "95%",
  },
  field(marginRatio, {
    key: "acceptance_limits",
    label: "Acceptance limits",
    help: "For the ratio of geometric means. Narrow-index drugs have 90%; 111.11%.",
    usual: "80%; 125%",
  }),
];

const SEQUENCES = choice("sequences", "Order of the treatments", [
  { value: "2x2", label: "2 × 2: AB, BA", items: [fix(inputs.design, "AB;BA")] },
  { value: "2x3", label: "2 × 3: ABA, BAB", items: [fix(inputs.design, "ABA;BAB")] },
  { value: "2x4", label: "2 × 4: ABAB, BABA", items: [fix(inputs.design, "ABAB;BABA")] },
  {
    value: "listed",
    label: "Sequences that I list",
    items: [
      field(inputs.design, {
        help: "Such as ABC; BCA; CAB. The first letter in the alphabet is the control.",
        example: "ABC; BCA; CAB",
        reads: "text",
      }),
      ...ARMS,
    ],
  },
  {
    value: "occasions",
    label: "One order, with no period effects",
    items: [
      field(inputs.occasions, {
        example: "4",
        echo: ({ number }) =>
          `${counted(number(inputs.occasions) - number(inputs.activeOccasions), "occasion")} under control`,
      }),
      field(inputs.activeOccasions, { example: "2" }),
      field(inputs.sequence, { optional: true }),
    ],
  },
]);

export const CROSSOVER: Kind = {
  id: "crossover",
  title: "Crossover or bioequivalence study",
  summary: "Each subject has every treatment, one after another.",
  questions: [
    { name: "XOVERN", label: "How many subjects do I need?", answer: "Subjects" },
    askingPower("XOVERPOWER"),
    askingEffect("XOVEREFFECT"),
  ],
  sections: [
    {
      title: "Your question",
      items: [
        PURPOSE,
        ...only(not(isBioequivalence), AIM),
        POWER,
        field(inputs.n, {
          label: "Subjects in all",
          help: "Those who complete every period.",
          example: "24",
          reads: "amount",
        }),
      ],
    },
    { title: "Sequences", items: [SEQUENCES] },
    {
      title: "Outcome and effect",
      items: [...only(not(isBioequivalence), VARIATION), ...only(isBioequivalence, ...BIOEQUIVALENCE), OUTCOME_NAME],
    },
    {
      title: "Analysis",
      isRare: true,
      items: [
        ...only(not(isBioequivalence), ...LEVEL),
        ...only(
          isBioequivalence,
          fix(sides, 1),
          field(alpha, {
            key: "each_test",
            label: "Level of each one-sided test",
            help: "Regulators ask for 5%.",
            usual: "5%",
            reads: "share",
            echo: ({ number }) => `A ${percentage(1 - 2 * number(alpha))} confidence interval`,
          }),
        ),
        referenceField(inputs.df, "t"),
        field(inputs.standardError, { help: "They differ only where periods have unequal variances or correlations." }),
      ],
    },
  ],
  size: inputs.n,
  uncertain: [inputs.withinCv, inputs.withinSd, inputs.rho],
  // The two agree when every variance and every correlation is the same.
  comparisons: ({ list, number, design }) =>
    isPicked(VARIATION, "total")(design) &&
    !isBioequivalence(design) &&
    (Number.isNaN(number(inputs.rho)) || list(sds).length + list(inputs.variance).length > 1)
      ? [
          { label: "By the standard error that the model reports", settings: [fix(inputs.standardError, "model")] },
          { label: "By the actual standard error", settings: [fix(inputs.standardError, "actual")] },
        ]
      : [],
};
