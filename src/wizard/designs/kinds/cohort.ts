import { control } from "../../../catalog/fits/inputs";
import { randomised } from "../../../catalog/families/longitudinal/group-inputs";
import * as inputs from "../../../catalog/families/longitudinal/inputs";
import { percentage } from "../../../catalog/answers/words";
import type { Design } from "../design";
import { type Item, type Kind, choice, field, fix, isPicked, not } from "../kind";
import { meanDifference } from "../parts/effects";
import { LEVEL, OUTCOME_NAME, referenceField, roundingField, unitField } from "../parts/question";
import * as response from "../parts/response";
import * as visits from "../parts/visits";

const CONTRAST = choice(
  "contrast",
  "Who is compared",
  [
    { value: "within", label: "Each person with themselves" },
    { value: "between", label: "People with each other too" },
  ],
  {
    help: "Comparing people with themselves removes confounding between people, but needs more of them.",
    settlesJointly: true,
  },
);
const isWithin = isPicked(CONTRAST, "within");

function modelled(shape: "cumulative" | "acute" | "level"): Item[] {
  return [CONTRAST, fix(inputs.model, `${shape}-within`, isWithin), fix(inputs.model, shape, not(isWithin))];
}

const LEVEL_DIFFERENCE = meanDifference(inputs.effect, "2", response.SPREAD_AT_END);

export const EFFECT_SHAPE = choice(
  "shape",
  "How exposure acts",
  [
    {
      value: "cumulative",
      label: "It builds up, and lasts (cumulative)",
      items: [...modelled("cumulative"), ...visits.slopeDifference(" of exposure")],
    },
    {
      value: "acute",
      label: "It grows, but only while exposed (acute)",
      items: [...modelled("acute"), ...visits.slopeDifference(" of exposure")],
    },
    {
      value: "level",
      label: "A constant gap while exposed (level)",
      items: [...modelled("level"), ...LEVEL_DIFFERENCE],
    },
    {
      value: "final",
      label: "Only the last visit is tested",
      items: [fix(inputs.model, "final"), ...LEVEL_DIFFERENCE],
    },
  ],
  { settlesJointly: true },
);

const EXPOSURE = choice("exposure", "What I know about exposure", [
  {
    value: "assumed",
    label: "How common and how stable it is",
    items: [
      field(inputs.prevalence, {
        help: "At any one visit. Give two, such as 35%; 45%, for the first and last visits.",
        example: "30%",
        reads: "share",
        echo: ({ list }) => list(inputs.prevalence).length <= 2 && list(inputs.prevalence).map(percentage).join(" → "),
      }),
      field(inputs.exposureCorrelation, {
        help: "The correlation of a person's exposure at two visits: 0 if it is drawn afresh each time, and 1 if it never changes.",
        example: "0.5",
        fromSheet: true,
      }),
    ],
  },
  {
    value: "pilot",
    label: "I have pilot exposures in the workbook",
    when: visits.fixesVisits,
    items: [
      field(inputs.pilot, { help: "A row for each person, and a column for each visit.", fromSheet: true }),
      field(control, {
        label: "Label of the unexposed",
        help: "Only if exposure is not 0/1 or yes/no.",
        optional: true,
      }),
    ],
  },
]);
const isAssumed = isPicked(EXPOSURE, "assumed");
const hasHistory = (design: Design): boolean => isPicked(EFFECT_SHAPE, "cumulative")(design) && !isWithin(design);

export const COHORT: Kind = {
  id: "cohort",
  title: "Cohort whose exposure changes",
  summary: "People are observed repeatedly, and may start or stop being exposed.",
  questions: visits.VISIT_QUESTIONS,
  sections: [
    { title: "Your question", items: visits.SIZE_AND_COSTS },
    {
      title: "Visits",
      items: [
        unitField("Time is counted in", "year"),
        ...visits.scheduleItems("spacing", "duration", "times"),
        visits.LOSS,
      ],
    },
    { title: "Outcome and effect", figure: "shapes", items: [EFFECT_SHAPE, ...response.SPREAD, OUTCOME_NAME] },
    { title: "Exposure", figure: "exposure", items: [EXPOSURE] },
    { title: "Correlation", figure: "correlation", items: response.CORRELATION },
    {
      title: "Before entry",
      isRare: true,
      items: [
        field(inputs.entrySd, { when: isAssumed }),
        field(inputs.priorSd, {
          help: "That of the exposure which people have built up by then.",
          when: (design) => isAssumed(design) && hasHistory(design),
        }),
        field(inputs.pilotEntry, { optional: true, fromSheet: true, when: not(isAssumed) }),
        field(inputs.pilotPrior, {
          optional: true,
          fromSheet: true,
          when: (design) => !isAssumed(design) && hasHistory(design),
        }),
        field(inputs.baselineExposure, {
          label: "Exposure may have acted before baseline",
          help: "",
          when: (design) => hasHistory(design) || isPicked(EFFECT_SHAPE, "final")(design),
        }),
      ],
    },
    {
      title: "Analysis",
      isRare: true,
      items: [...LEVEL, referenceField(inputs.df, "t"), roundingField(), fix(randomised, false)],
    },
  ],
  size: inputs.n,
  uncertain: [inputs.rho, inputs.exposureCorrelation],
};
