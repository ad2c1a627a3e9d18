import * as clusterInputs from "../../catalog/families/cluster/inputs";
import * as data from "../../catalog/fits/inputs";
import * as gee from "../../catalog/families/gee/inputs";
import type { Input } from "../../catalog/input";
import * as longFit from "../../catalog/families/longitudinal/fit-inputs";
import * as longitudinal from "../../catalog/families/longitudinal/inputs";
import { type Field, field } from "../designs/kind";

export type AnalysisId = "trial" | "cohort" | "cluster" | "crossover" | "clustered";

/** The columns of each role, by its name. */
export type Columns = Record<string, number[] | undefined>;

/** A column that an analysis can use. */
export interface Role {
  name: string;
  label: string;
  optional?: boolean;
  /** Folded away until it has a column. */
  isRare?: boolean;
  /** In a table with a column for each visit: whether it takes several columns, or none at all. */
  inWide?: "several" | "none";
  isWideOnly?: boolean;
}

/** The columns and settings that the page offers for one kind of data. */
export interface AnalysisForm {
  id: AnalysisId;
  /** The function. */
  name: string;
  title: string;
  /** The first identifies the top level. */
  roles: Role[];
  /** Those that change the question. Every other option of the function is offered too, folded away. */
  settings: Field[];
}

function role({ name }: Pick<Input, "name">, label: string, own: Partial<Role> = {}): Role {
  return { name, label, ...own };
}

const RARE = { optional: true, isRare: true };
const OUTCOME = role(data.outcome, "Outcome", { inWide: "several" });
const PERSON = role(data.subject, "Person", { inWide: "none" });
const TIME = role(longitudinal.time, "Time", { inWide: "none" });
const PERIOD = role(data.period, "Period", { optional: true, inWide: "none" });
const TRIALS = role(data.trials, "Out of how many, if the outcome counts events", RARE);
const PERSON_TIME = role(data.personTime, "Time at risk, for a count", RARE);
/** It joins the first role's column. */
export const SITE = role({ name: "site" }, "Site, if identifiers start again in each", { ...RARE, inWide: "none" });

/** Every analysis has these after its own. */
export const LAYOUT_ROLES = [
  role(data.where, "Parameter, if the table holds several", RARE),
  role(data.visitCovariates, "Adjust for, with a column for each visit", {
    ...RARE,
    inWide: "several",
    isWideOnly: true,
  }),
];

export const COVARIANCE_NAMES: Record<string, string> = {
  CS: "Stays the same (compound symmetry)",
  AR1: "Fades quickly (autoregressive)",
  DEX: "Fades slowly (damped exponential)",
  RS: "Own trends (random slopes)",
  UN: "Any pattern (unstructured)",
};

const COVARIANCE = field(longitudinal.covariance, {
  help: "Left to the data, the effect is estimated with the most flexible that the model allows, and planning takes the one that fits best (by AIC).",
  options: [
    { value: "", label: "Leave it to the data" },
    ...Object.entries(COVARIANCE_NAMES).map(([value, label]) => ({ value, label })),
  ],
});

export const ANALYSES: Record<AnalysisId, AnalysisForm> = {
  trial: {
    id: "trial",
    name: "LONGFIT",
    title: "Repeated measures, in fixed arms or none",
    roles: [PERSON, OUTCOME, TIME, role(data.treatment, "Arm", { optional: true }), SITE],
    settings: [
      field(longFit.model, {
        label: "What is compared",
        help: "",
        options: [
          { value: "final", label: "The means at the last visit" },
          { value: "average", label: "The means over all visits after the first" },
          { value: "change", label: "The changes from the first visit to the last" },
          { value: "cumulative", label: "The rates of change (slopes)" },
        ],
      }),
      field(longitudinal.baselineExposure, {
        label: "Is the first visit a baseline, before treatment?",
        help: "If so, and the arms were randomised, the analysis adjusts for it.",
        options: [
          { value: "false", label: "Yes" },
          { value: "true", label: "No, or do not adjust" },
        ],
      }),
      field(longFit.mean, { help: "" }),
      COVARIANCE,
    ],
  },
  cohort: {
    id: "cohort",
    name: "LONGFIT",
    title: "A cohort whose exposure changes",
    roles: [PERSON, OUTCOME, TIME, role(data.treatment, "Exposure", { inWide: "several" }), SITE],
    settings: [field(longFit.model, { help: "The within forms compare each person with themselves." }), COVARIANCE],
  },
  cluster: {
    id: "cluster",
    name: "SWFIT",
    title: "A stepped-wedge or other cluster trial",
    roles: [
      role(data.cluster, "Cluster"),
      OUTCOME,
      PERIOD,
      role(data.treatment, "Treatment", { optional: true, inWide: "several" }),
      TRIALS,
      PERSON_TIME,
      role(data.subject, "Person, in a cohort", { ...RARE, inWide: "none" }),
      role({ name: "weights" }, "People behind each row, if it is a mean", RARE),
      SITE,
    ],
    settings: [field(clusterInputs.working, { help: "The same model serves the analysis and the next trial's plan." })],
  },
  crossover: {
    id: "crossover",
    name: "XOVERFIT",
    title: "A crossover study",
    roles: [PERSON, OUTCOME, PERIOD, role(data.treatment, "Treatment", { inWide: "several" }), SITE],
    settings: [],
  },
  clustered: {
    id: "clustered",
    name: "GEEFIT",
    title: "Clustered observations (GEE)",
    roles: [
      role(data.cluster, "Cluster or person", { inWide: "none" }),
      OUTCOME,
      role(gee.time, "Order within a cluster", { ...RARE, inWide: "none" }),
      TRIALS,
      PERSON_TIME,
      SITE,
    ],
    settings: [field(gee.fitFamily, { help: "" }), field(gee.fitWorking, { help: "" })],
  },
};
