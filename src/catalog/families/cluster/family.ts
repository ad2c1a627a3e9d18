import type { Family } from "../../function-spec";
import { FIT_FUNCTIONS } from "./fit-functions";
import { ICC_LABELS, PLANNING_FUNCTIONS } from "./planning-functions";
import { SWSIM } from "./simulation-function";
import { PLANNING } from "./summary";

export const CLUSTER: Family = {
  title: "Stepped-wedge and other cluster trials",
  method:
    "It uses the generalised least-squares variance of a linear mixed model, with the correlation structures described by Ouyang, Taljaard, Forbes and Li (2024).",
  functions: [...PLANNING_FUNCTIONS, ...FIT_FUNCTIONS, SWSIM],
  planning: PLANNING,
  resultLabels: ICC_LABELS,
};
