// What only the data's owner can say, asked before the fit would refuse or guess.
import { missing } from "../../catalog/fits/inputs";
import { extent } from "../../core/numerics/arrays";
import { complete } from "../../core/steps";
import { findUndeclaredCode } from "../../tables/missing";
import { stemOf } from "../../tables/names";
import { readNumber } from "../../tables/number-text";
import { mayBeCategory } from "../../tables/slips";
import { timeline } from "../../tables/time/timeline";
import type { ColumnProfile } from "./profile";
import {
  type Setup,
  chosenProfiles,
  fitColumns,
  profilesIn,
  rolesOf,
  settingText,
  treatmentLabels,
  visitLabels,
  visitsTable,
} from "./setup";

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

/** Up to this many whole numbers may be categories, whatever their column is called. */
const FEW_NUMBERS = 12;

/** The covariates whose numbers may be only labels. */
export function numberedCovariates(setup: Setup): ColumnProfile[] {
  return profilesIn(setup, "covariates").filter(
    ({ index, levels, numbers, isDiscrete }) =>
      numbers &&
      isDiscrete &&
      levels.length > 2 &&
      (levels.length <= FEW_NUMBERS || mayBeCategory(setup.table.headers[index], levels)),
  );
}

const LATE_VISIT = /\b(final|last|eot|eos|end(point)?|follow ?up|discharge|exit|screen(ing)?|baseline|pre|post)\b/;

/** In a wide table: unused columns that are named like the outcome's, or stand beside them with values like theirs. */
function untickedVisits(setup: Setup): string[] {
  const [ticked, used] = [profilesIn(setup, "outcome"), Object.values(fitColumns(setup)).flat()];
  const valuesOf = ({ numbers = [] }: ColumnProfile): number[] => numbers.filter(Number.isFinite);
  const [low, high] = extent(ticked.flatMap(valuesOf));
  const stems = ticked.map(({ words }) => stemOf(words));
  const isVisit = (own: ColumnProfile): boolean => {
    const isNamedAlike = stems.some((stem) =>
      stem.length > 1 ? own.words.replaceAll(" ", "").includes(stem) : stemOf(own.words) === stem,
    );
    const isBeside = own.index > ticked[0].index && own.index <= ticked[ticked.length - 1].index + 1;
    const within = valuesOf(own).filter((value) => value >= low && value <= high).length;
    return isNamedAlike || ((isBeside || LATE_VISIT.test(own.words)) && within > own.levels.length / 2);
  };
  return chosenProfiles(setup)
    .filter((own) => own.numbers && !used.includes(own.index) && isVisit(own))
    .map(({ index }) => `“${setup.table.headers[index]}” is not analysed. If it is a visit, tick it under “Outcome”.`);
}

/** A sentence for each visit that the table has, or seems to have, and the analysis does not. */
export function visitsLeftOut(setup: Setup): string[] {
  const outcomes = profilesIn(setup, "outcome");
  if (outcomes.length === 0) return [];
  const [time] = [...profilesIn(setup, "time"), ...profilesIn(setup, "period")];
  const seen = new Set(time?.codes.filter((_, row) => outcomes[0].codes[row] >= 0));
  const labels = visitLabels(setup);
  const empty = labels.filter((_, j) => (setup.isWide ? outcomes[j].levels.length === 0 : !seen.has(j)));
  return [
    ...(labels.length > MOST_LABELS
      ? []
      : empty.map((label) => `The visit “${label}” is left out, because it has no outcomes.`)),
    ...(setup.isWide ? untickedVisits(setup) : []),
  ];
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
  if (suspectCode(setup)) return "Say whether that number is a real value.";
  const unasked = numberedCovariates(setup).find(({ index }) => setup.categories?.[index] === undefined);
  return unasked && `Say whether “${setup.table.headers[unasked.index]}” holds categories.`;
}
