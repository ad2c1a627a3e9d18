import * as groups from "../../../catalog/families/longitudinal/group-inputs";
import * as inputs from "../../../catalog/families/longitudinal/inputs";
import type { LongitudinalModel } from "../../../core/longitudinal/study";
import { type Item, type Kind, called, choice, field, fix, isPicked, not, only } from "../kind";
import { meanDifference } from "../parts/effects";
import {
  AIM,
  ARMS,
  LEVEL,
  OUTCOME_NAME,
  referenceField,
  roundingField,
  treatedShare,
  unitField,
} from "../parts/question";
import * as response from "../parts/response";
import * as visits from "../parts/visits";

const BASELINE = choice(
  "baseline",
  "Adjust for baseline",
  [
    { value: "adjusted", label: "Yes, as ANCOVA does (recommended)" },
    { value: "unadjusted", label: "No" },
  ],
  { help: "Randomised arms start alike, and using that needs fewer people.", settlesJointly: true },
);
const isAdjusted = isPicked(BASELINE, "adjusted");

const COMMON_BASELINE = called("Unadjusted for baseline", fix(inputs.baselineExposure, false, isAdjusted));

function comparing(model: LongitudinalModel): Item {
  return called("What is compared", fix(inputs.model, model));
}

function byVisit(model: "final" | "average" | "change"): Item[] {
  return [comparing(model), COMMON_BASELINE, ...meanDifference(inputs.effect, "5", response.SPREAD_AT_END)];
}

const COMPARED = choice(
  "compared",
  "What is compared",
  [
    { value: "final", label: "The means at the last visit", items: byVisit("final") },
    { value: "average", label: "The means over all visits after baseline", items: byVisit("average") },
    { value: "change", label: "The changes from baseline to the last visit", items: byVisit("change") },
    {
      value: "slope",
      label: "The rates of change (slopes)",
      items: [
        ...only(isAdjusted, comparing("cumulative"), COMMON_BASELINE),
        ...only(not(isAdjusted), comparing("acute")),
        ...visits.slopeDifference(""),
      ],
    },
  ],
  { settlesJointly: true },
);

const CLUSTERS = choice("nesting", "Are people in clusters, such as clinics or therapy groups?", [
  { value: "none", label: "No" },
  {
    value: "clusters",
    label: "Yes, each wholly in one arm",
    items: [
      field(groups.clusterSize, { help: "", example: "10" }),
      field(groups.icc, {
        label: "Intracluster correlation (ICC)",
        help: "The share of the outcome's variance that lies between clusters.",
        example: "0.05",
      }),
      field(groups.iccSlope, { help: "Even 0.05 costs much power.", when: response.hasSlopes }),
      field(groups.clustered, {
        options: [
          { value: "both", label: "Every arm" },
          { value: "exposed", label: "Only the treated" },
        ],
        help: "Only the treated are, where therapy is compared with a waiting list.",
      }),
    ],
  },
]);

export const TRIAL: Kind = {
  id: "trial",
  title: "Randomised trial with repeated measures",
  summary: "People are randomised to arms, and measured at baseline and later.",
  // More visits add almost nothing to a comparison at the last one, so their number is not asked for.
  questions: visits.VISIT_QUESTIONS.filter(({ name }) => name !== "LONGR"),
  sections: [
    { title: "Your question", items: [AIM, ...visits.SIZE_AND_COSTS] },
    {
      title: "Arms and visits",
      items: [
        ...ARMS,
        unitField("Time is counted in", "month"),
        ...visits.scheduleItems("times", "duration", "spacing"),
        visits.LOSS,
      ],
    },
    { title: "Outcome and effect", items: [...response.SPREAD, COMPARED, BASELINE, OUTCOME_NAME] },
    { title: "Correlation", figure: "correlation", items: response.CORRELATION },
    {
      title: "Allocation and clusters",
      isRare: true,
      items: [treatedShare(inputs.prevalence, "Share allocated to treatment"), CLUSTERS],
    },
    {
      title: "Analysis",
      isRare: true,
      items: [
        ...LEVEL,
        referenceField(inputs.df, "t"),
        roundingField("groups"),
        called("Nobody changes arm (1)", fix(inputs.exposureCorrelation, 1)),
        fix(groups.randomised, true),
      ],
    },
  ],
  size: inputs.n,
  uncertain: [inputs.rho, inputs.dropout],
  alsoVaries: [
    field(inputs.baselineExposure, {
      label: BASELINE.label,
      options: [
        { value: "false", label: "Yes" },
        { value: "true", label: "No" },
      ],
      when: not(isPicked(COMPARED, "slope")),
    }),
  ],
  comparisons({ design }) {
    const [adjusts, isOnT] = [isAdjusted(design), design.values[inputs.df.name] === "t"];
    const model = isPicked(COMPARED, "slope")(design) ? [fix(inputs.model, adjusts ? "acute" : "cumulative")] : [];
    const other = [...model, fix(inputs.baselineExposure, adjusts)];
    const plainest = [...(adjusts ? other : []), fix(inputs.df, "normal")];
    return [
      { label: adjusts ? "Without adjusting for baseline" : "Adjusted for baseline", settings: other },
      ...(isOnT ? [{ label: "Unadjusted and with a z test, as many calculators", settings: plainest }] : []),
    ];
  },
};
