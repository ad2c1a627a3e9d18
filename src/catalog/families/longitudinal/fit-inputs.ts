import type { DfMethod } from "../../../core/analyses/mixed/inference";
import { showInput } from "../../common-inputs";
import { treatment as anyTreatment } from "../../fits/inputs";
import { type Choice, type ColumnInput, choiceInput } from "../../input";
import { model as plannedModel } from "./inputs";

export const show = showInput(
  "comparison lists the covariances by AIC; inputs gives the block for planning; intervals their confidence limits; estimates the effect; observed the visits and dropout; diagnostics counts the rows.",
  "comparison",
  "inputs",
  "diagnostics",
  "estimates",
  "observed",
  "intervals",
);

export const treatment: ColumnInput = {
  ...anyTreatment,
  help: "Each person's arm, or an exposure that changes: 0/1, yes/no, or labels with the option control. The mean is then that of model.",
};

export const model = {
  ...plannedModel,
  default: "final",
  help: "With treatment: the planning model to fit, column for column. The within forms give each person a level of their own.",
};

export const mean = choiceInput(
  {
    name: "mean",
    label: "Mean over time",
    default: "linear",
    help: "Without treatment: a straight line in time (linear), or a mean at each visit (visit). A line that misfits inflates the variance.",
  },
  [
    { value: "linear", label: "A straight line", says: "a mean linear in time" },
    { value: "visit", label: "A mean at each visit", says: "a mean at each visit" },
  ],
);

export const baseline = choiceInput(
  {
    name: "baseline",
    label: "Baseline visit",
    isOwn: true,
    help: "first if the first visit comes before treatment; none if every visit follows it, as with changes from baseline. Left out it is first, unless the data show otherwise.",
  },
  [
    { value: "first", label: "The first visit", says: "" },
    { value: "none", label: "None: every visit follows treatment", says: "every visit after the start of treatment" },
  ],
);

export const origin = choiceInput(
  {
    name: "origin",
    label: "Time that counts as 0",
    help: "The time at which RS variances and the intercept are stated. Left out it is 0, or the first visit where 0 is over ten follow-ups away, as with dates.",
    says: "variances stated at time {}",
  },
  [{ value: "first", label: "The first visit", says: "variances stated at the first visit" }],
  {},
);

export const DATA_DF: Choice<DfMethod>[] = [
  { value: "satterthwaite", label: "Satterthwaite", says: "Satterthwaite degrees of freedom" },
  { value: "kenward-roger", label: "Kenward-Roger", says: "the Kenward-Roger standard error and degrees of freedom" },
];

export const df = choiceInput(
  {
    name: "df",
    label: "Reference distribution",
    default: "satterthwaite",
    help: "For the estimates. kenward-roger also widens the standard error, as SAS does. A plan's t means satterthwaite here.",
    says: "a t test on {} degrees of freedom",
  },
  [
    ...DATA_DF,
    { value: "normal", label: "Normal", says: "a normal reference distribution" },
    { value: "t", label: "t, as Satterthwaite", says: "Satterthwaite degrees of freedom" },
  ],
  { min: 1 },
);
