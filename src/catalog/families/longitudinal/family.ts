import { SIMULATED_POWER_LABELS } from "../../common-inputs";
import type { Family } from "../../function-spec";
import { EXPOSURE_FUNCTIONS } from "./exposure-functions";
import { LONGFIT } from "./fit-function";
import { PLANNING_FUNCTIONS } from "./planning-functions";
import { PLANNING } from "./summary";

export const LONGITUDINAL: Family = {
  title: "Longitudinal studies",
  method:
    "It uses the large-sample variance of the generalised least-squares estimator, following Basagaña and Spiegelman (2010, Statistics in Medicine, doi:10.1002/sim.3772).",
  functions: [...PLANNING_FUNCTIONS, ...EXPOSURE_FUNCTIONS, LONGFIT],
  planning: PLANNING,
  resultLabels: ["cost", ...SIMULATED_POWER_LABELS],
};
