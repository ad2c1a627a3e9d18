// The calls that one analysis makes.
import { NOTE, type Table, lookUp } from "../../catalog/results";
import { READING, control, equals } from "../../catalog/fits/inputs";
import type { Inputs } from "../designs/design";
import { type Reply, type Request, asTable } from "../designs/requests";
import { CAUTIOUS_LEVEL } from "./cautious";
import { stillNeeded } from "./questions";
import {
  type Setup,
  columnInputs,
  fitColumns,
  fitInputs,
  optionInputs,
  profilesIn,
  settingErrors,
  settingText,
  visitLabels,
} from "./setup";

const VIEWS = [
  "estimates",
  "planning",
  "observed",
  "diagnostics",
  "comparison",
  "unstructured",
  "exposure",
  "simpler",
  "limits",
  "unstructuredLimits",
] as const;
export type Fits = Partial<Record<(typeof VIEWS)[number], Table>>;

export const ANY_PATTERN = { covariance: "UN" };
/** An unstructured covariance over more visits than this is slow to fit, and seldom the best. */
const MOST_UNSTRUCTURED = 8;

export function hasEffect(setup: Setup): boolean {
  return profilesIn(setup, setup.analysis.id === "clustered" ? "covariates" : "treatment").length > 0;
}

/** Whether the fit found, or was told, that every visit follows treatment. */
export function lacksBaseline({ observed }: Fits): boolean {
  return !!observed?.remarks?.some(({ input }) => input === "baseline");
}

/** The options under which the function gives its estimates. */
export function estimatesView({ analysis }: Setup): Inputs {
  return analysis.name === "LONGFIT" ? { show: "estimates" } : {};
}

export function exposureColumns(setup: Setup): Record<string, number[]> | undefined {
  const { treatment: exposure, subject, time, where } = fitColumns(setup);
  if (setup.analysis.id !== "cohort") return undefined;
  if (setup.isWide) return where ? undefined : { exposure };
  return { exposure, subject, time, ...(where && { where }) };
}

/** The options that the summary of exposure shares with the fit. */
export function readingInputs(setup: Setup): Inputs {
  const shared = [...READING, control, equals]
    .map(({ name }) => name)
    .filter((name) => !setup.isWide || name !== "visits");
  return Object.fromEntries(Object.entries(optionInputs(setup)).filter(([name]) => shared.includes(name)));
}

/** One for each of VIEWS that applies. */
export function fitRequests(setup: Setup | undefined): (Request | undefined)[] {
  if (!setup || stillNeeded(setup) || Object.values(settingErrors(setup)).some(Boolean)) return [];
  const [{ name }, inputs, exposure] = [setup.analysis, fitInputs(setup), exposureColumns(setup)];
  const fit = (more: Inputs): Request => ({ name, inputs: { ...inputs, ...more } });
  const working = settingText(setup, "working");
  const mayBeAny =
    name === "LONGFIT" &&
    !settingText(setup, "covariance") &&
    settingText(setup, "analysis") !== "mmrm" &&
    visitLabels(setup).length <= MOST_UNSTRUCTURED &&
    !/within/.test(settingText(setup, "model"));
  const requests: Record<(typeof VIEWS)[number], Request | undefined | false> = {
    estimates: fit(estimatesView(setup)),
    planning: fit({ show: "inputs" }),
    observed: fit({ show: "observed" }),
    diagnostics: fit({ show: "diagnostics" }),
    comparison: name === "LONGFIT" && fit(mayBeAny ? ANY_PATTERN : {}),
    unstructured: mayBeAny && fit({ show: "inputs", ...ANY_PATTERN }),
    exposure: exposure && {
      name: "EXPOSURESTATS",
      inputs: { ...columnInputs(setup.table, exposure), ...readingInputs(setup) },
    },
    limits: fit({ show: "intervals", ...CAUTIOUS_LEVEL }),
    unstructuredLimits: mayBeAny && fit({ show: "intervals", ...CAUTIOUS_LEVEL, ...ANY_PATTERN }),
    simpler: name === "SWFIT" && working !== "" && working !== "exchangeable" && fit({ working: "exchangeable" }),
  };
  return VIEWS.map((view) => requests[view] || undefined);
}

/** By view. Where no simple pattern fits as well as an unstructured one, that is the one to plan with. */
export function gatheredFits(replies: (Reply | undefined)[]): Fits {
  const fits: Fits = Object.fromEntries(VIEWS.map((view, i) => [view, asTable(replies[i])]));
  const isBest = fits.comparison && fits.unstructured && lookUp(fits.comparison, "UN", NOTE) === "best";
  return isBest ? { ...fits, planning: fits.unstructured, limits: fits.unstructuredLimits } : fits;
}
