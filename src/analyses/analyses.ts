import type { StudyId } from "../designs/study";

export type Purpose = "analyse" | "pilot";

export const PURPOSES: Record<Purpose, { title: string; summary: string }> = {
  pilot: {
    title: "Estimate from pilot data",
    summary: "Turn data in this workbook into the variances and correlations of a design.",
  },
  analyse: { title: "Analyse a trial", summary: "Fit a mixed model or GEE, with robust standard errors." },
};

/** A column that an analysis needs, and the headers that usually mean it, likeliest first. */
export interface Role {
  name: string;
  label: string;
  headers: RegExp[];
  optional?: boolean;
}

export interface Analysis {
  /** The function. */
  name: string;
  title: string;
  /** The kind of design that its estimates feed. */
  study: StudyId;
  purposes: Purpose[];
  roles: Role[];
  settings: string[];
  /** Starting values of settings, by purpose. Planning needs a cluster autocorrelation, so a pilot is fitted as nested. */
  starting?: Partial<Record<Purpose, Record<string, string>>>;
}

const outcome: Role = {
  name: "outcome",
  label: "Outcome",
  headers: [/^(outcome|response|y|score|result|value)$/, /outcome|response|score|events|cases|\bnum\b|\by\b/],
};
const cluster: Role = {
  name: "cluster",
  label: "Cluster",
  headers: [
    /cluster|site|cent(re|er)|clinic|hospital|ward|practice|school|village|family|household/,
    /\bid\b|subject|patient|person|mother/,
  ],
};
const subject: Role = {
  name: "subject",
  label: "Subject",
  headers: [/subject|patient|person|participant|mother|child/, /\bid\b/],
};
const period: Role = {
  name: "period",
  label: "Period",
  headers: [/period|occasion/, /step|quarter|month|week|year|wave|visit|time|date|day/],
};
const time: Role = { name: "time", label: "Time", headers: [/time|month|week|year|day|date/, /visit|wave|period|age/] };
const treatment: Role = {
  name: "treatment",
  label: "Treatment",
  headers: [/treat|interven|\btrt\b|\btx\b|active/, /\barm\b|expos|drug|condition|group/],
};
const trials: Role = {
  name: "trials",
  label: "Trials, if the outcome counts events",
  headers: [/trials|denom|at risk|^total$|^n$/],
  optional: true,
};

/** Fitted by EXPOSURESTATS, beside LONGFIT. */
export const EXPOSURE: Role = {
  name: "exposure",
  label: "Exposure, to estimate pe and rho_e",
  headers: [/expos/],
  optional: true,
};

export const ANALYSES: Analysis[] = [
  {
    name: "LONGFIT",
    title: "Repeated measurements of people",
    study: "longitudinal",
    purposes: ["pilot"],
    roles: [subject, time, EXPOSURE, outcome],
    settings: ["covariance"],
  },
  {
    name: "SWFIT",
    title: "A stepped-wedge or cluster trial",
    study: "cluster",
    purposes: ["analyse", "pilot"],
    roles: [cluster, period, treatment, trials, outcome],
    settings: ["working", "df", "control"],
    starting: { pilot: { working: "nested" } },
  },
  {
    name: "XOVERFIT",
    title: "A crossover study",
    study: "crossover",
    purposes: ["analyse", "pilot"],
    roles: [subject, treatment, { ...period, optional: true }, outcome],
    settings: ["fit", "control"],
  },
  {
    name: "GEEFIT",
    title: "Clustered outcomes (GEE)",
    study: "gee",
    purposes: ["analyse", "pilot"],
    roles: [cluster, { ...time, label: "Order within a cluster, for AR1", optional: true }, trials, outcome],
    settings: ["family", "working", "variance"],
  },
];
