// What only the data's owner can say, asked before the fit would refuse or guess.
import { missing } from "../../catalog/fits/inputs";
import { complete } from "../../core/steps";
import { findUndeclaredCode } from "../../tables/missing";
import { readNumber } from "../../tables/number-text";
import { timeline } from "../../tables/time/timeline";
import { type Setup, profilesIn, rolesOf, settingText, treatmentLabels, visitLabels, visitsTable } from "./setup";

export interface SuspectCode {
  code: number;
  header: string;
  rows: number;
}

/** The first number that looks like a code for a missing value, and has not been called one or cleared. */
export function suspectCode(setup: Setup): SuspectCode | undefined {
  const text = settingText(setup, missing.name);
  const { codes: declared, none } = missing.parse([[text]]);
  if (none) return undefined;
  const outcomes = profilesIn(setup, "trials").length > 0 ? [] : [profilesIn(setup, "outcome")];
  for (const columns of [...outcomes, ...profilesIn(setup, "covariates").map((own) => [own])]) {
    const values = Float64Array.from(
      columns
        .flatMap(({ numbers = [] }) => numbers)
        .filter((value) => !Number.isNaN(value) && !declared.map(readNumber).includes(value)),
    );
    const code = values[findUndeclaredCode(values)] as number | undefined;
    if (code === undefined) continue;
    const counts = columns.map(({ codes, numbers }) => codes.filter((level) => numbers?.[level] === code).length);
    return {
      code,
      header: setup.table.headers[columns[counts.findIndex(Boolean)].index],
      rows: counts.reduce((a, b) => a + b),
    };
  }
  return undefined;
}

/** `answer` is a code, or "none" if such numbers are real. */
export function withMissingCode(setup: Setup, answer: number | "none"): Setup {
  return {
    ...setup,
    settings: {
      ...setup.settings,
      [missing.name]: [settingText(setup, missing.name), answer].filter((part) => part !== "").join("; "),
    },
  };
}

/** More labels than this are dates or numbers, which nobody would type times for. */
const MOST_LABELS = 40;

export function mayGiveTimes(setup: Setup): boolean {
  return visitLabels(setup).length > 1 && visitLabels(setup).length <= MOST_LABELS;
}

/** Why the labels do not give the times that this analysis needs. Dates that only lack their order are the option date_order's. */
export function visitProblem(setup: Setup): string | undefined {
  if (
    !mayGiveTimes(setup) ||
    setup.analysis.name !== "LONGFIT" ||
    settingText(setup, "times") ||
    settingText(setup, "date_order")
  )
    return undefined;
  const labels = visitLabels(setup);
  const { problem } = complete(timeline(labels));
  return problem && !problem.remedy.includes("date_order") ? `“${labels[problem.at]}” ${problem.cause}.` : undefined;
}

/** The times that the labels do give, to start from. */
export function knownTimes(setup: Setup): Record<string, string> {
  const labels = visitLabels(setup);
  for (let known = labels; known.length > 1;) {
    const { positions, problem } = complete(timeline(known));
    if (!problem) return Object.fromEntries(known.map((label, i) => [label, String(positions?.[i] ?? "")]));
    known = known.toSpliced(problem.at, 1);
  }
  return {};
}

/** What must still be said before there can be a fit. */
export function stillNeeded(setup: Setup): string | undefined {
  const role = rolesOf(setup).find(({ name, optional }) => !optional && profilesIn(setup, name).length === 0);
  if (role) return `Choose the column for “${role.label}”.`;
  if (setup.isWide && profilesIn(setup, "outcome").length < 2) return "Tick a column of the outcome for each visit.";
  if (treatmentLabels(setup).length > 0 && !settingText(setup, "control")) return "Choose which is the control.";
  if ((setup.visitTimes || visitProblem(setup)) && !visitsTable(setup)) return "Give the time of every visit.";
  return suspectCode(setup) && "Say whether that number is a real value.";
}
