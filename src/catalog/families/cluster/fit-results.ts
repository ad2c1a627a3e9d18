// What SWFIT needs of a fitted trial, whichever model was fitted.
import type { Interval } from "../../../core/analyses/intervals/interval";
import type { TrialModel } from "../../../core/cluster/fit/trial-fit";
import type { Steps } from "../../../core/steps";
import { type EstimateCells, onBound } from "../../fits/estimates";
import type { Notes, ResultCell } from "../../results";
import { link as plannedLink } from "./outcome-inputs";

export const link = {
  ...plannedLink,
  help: "With analysis glmm, gee-kc or gee-md: logit (the default for risks), log (for counts, or a risk ratio under GEE) or identity (a difference under GEE).",
};

export interface FittedTrial {
  coefficients: number;
  criterion: string;
  logLikelihood?: number;
  notes: Notes;
  /** The block for planning, and the notes that belong to it alone. */
  inputs: Record<string, ResultCell | undefined>;
  inputNotes: Notes;
  /** The effect, with a row for each of its variances. */
  variances(): Steps<{ rows: EstimateCells[]; restsOnOneCluster: boolean }>;
  intervals(tail: number): Steps<Interval[]>;
}

export const TOO_FEW = "undefined: too few clusters for the residuals to vary";

export function correlationNotes(
  { icc, cac, iac }: Record<"icc" | "cac" | "iac", number>,
  { working }: TrialModel,
  isCohort: boolean,
): Notes {
  return [
    icc === 0 && onBound("icc", 0),
    icc > 0 && !working.startsWith("exchangeable") && (cac === 0 || cac === 1) && onBound("cac", cac),
    isCohort && iac === 0 && onBound("iac", 0),
  ];
}
