// Whether LONGFIT's first visit is a baseline. Tables of changes from baseline often have none, or have it twice.
import { badInput, isExplained } from "../../../core/errors";
import { findRepeatedBaseline, isFixedForEachPerson, resemblesOutcome } from "../../../core/longitudinal/fit/baseline";
import { type Visits, visitsOf } from "../../../core/longitudinal/fit/visits";
import { countBelow, extent } from "../../../core/numerics/arrays";
import { mapEach } from "../../../core/progress";
import { noteOn } from "../../../core/remarks";
import { type Steps, attempt } from "../../../core/steps";
import { quoted } from "../../../tables/cells";
import type { DataTable } from "../../../tables/data-table";
import { namesBaselineOf, namesChange } from "../../../tables/names";
import type { Arguments } from "../../arguments";
import type { FitData } from "../../fits/fit-rows";
import { transform } from "../../fits/inputs";
import { baseline } from "./fit-inputs";
import { shown } from "../../../core/words";

export interface VisitData extends FitData {
  visits: Visits;
  hasBaseline: boolean;
}

function* readVisits({ table, rows }: FitData): Steps<Visits> {
  return yield* visitsOf(rows.cluster, yield* table.readTimes("time"), rows.sourceRows);
}

/** Whether the table has rows at time 0 or before, but no complete one. */
function* isBlankAtBaseline(table: DataTable): Steps<boolean> {
  if (table.counts.missing === 0) return false;
  const all = yield* table.withIncompleteRows();
  // A label that stands only in incomplete rows need have no time.
  const times = yield* attempt(() => all.readTimes("time"));
  if (isExplained(times)) return false;
  const complete = yield* mapEach(table.places, (place) => times[countBelow(all.places, place)]);
  return extent(times)[0] <= 0 && extent(complete)[0] > 0;
}

/** What shows that a first visit after time 0 follows treatment, if anything does. */
function* signOfNoBaseline({ table, rows }: FitData, visits: Visits): Steps<string | undefined> {
  if (yield* isBlankAtBaseline(table)) return "The outcome is blank at time 0";
  const heading = table.headingOf("outcome");
  if (namesChange(heading)) return `The outcome, ${quoted(heading)}, is a change`;
  for (const covariate of rows.covariates) {
    const mayHoldIt = namesBaselineOf(covariate.name, heading) || resemblesOutcome(covariate, rows.outcome, visits);
    if (mayHoldIt && isFixedForEachPerson(covariate, visits))
      return `The covariate ${quoted(covariate.name)} seems to hold the baseline`;
    yield;
  }
  return undefined;
}

/** Nothing where the baseline is not given twice. */
function* withoutRepeatedBaseline(args: Arguments, data: FitData, visits: Visits): Steps<VisitData | undefined> {
  const found = yield* findRepeatedBaseline(data.rows, visits, args.get(transform) === "log");
  if (!found) return undefined;
  const { rows, repeats } = found;
  const [fault, remedy] =
    typeof repeats === "number"
      ? [`is ${repeats} for everyone`, "give the outcome itself in place of its change"]
      : [`repeats the covariate ${quoted(repeats.name)}`, "leave that covariate out"];
  const kept = [...visits.time.keys()].filter((row) => !rows.has(row));
  const wayOut = `To keep the baseline as a visit, ${remedy}, and set baseline_exposure to FALSE.`;
  if (args.optional(baseline) === "first")
    throw badInput(
      "baseline",
      `is first, but the outcome there ${fault}.`,
      "Set baseline to none, which leaves that visit out.",
      wayOut,
    );
  if (new Set(kept.map((row) => data.rows.cluster.codes[row])).size === kept.length)
    throw badInput("outcome", `${fault} at baseline, and without that visit nobody has two.`, wayOut);
  const later = yield* data.only(kept);
  later.table.notes.push(
    noteOn("baseline", `The baseline visit was left out, because the outcome there ${fault}; baseline is none.`),
  );
  return { ...later, visits: yield* readVisits(later), hasBaseline: false };
}

/** Adds to the table's notes. */
export function* readVisitData(args: Arguments, data: FitData): Steps<VisitData> {
  const visits = yield* readVisits(data);
  const shortened = yield* withoutRepeatedBaseline(args, data, visits);
  if (shortened) return shortened;
  const [declared, first] = [args.optional(baseline), extent(visits.time)[0]];
  // Without treatment, the fit is the same either way.
  if (declared || first <= 0 || !data.table.has("treatment"))
    return { ...data, visits, hasBaseline: declared !== "none" };
  const sign = yield* signOfNoBaseline(data, visits);
  data.table.notes.push(
    sign
      ? noteOn(
          "baseline",
          `${sign}, so every visit was taken to follow treatment.`,
          "If the first came before it, set baseline to first.",
        )
      : noteOn(
          "baseline",
          `The first visit, at time ${shown(first, 10)}, was taken as the baseline.`,
          "If it follows treatment, set baseline to none.",
        ),
  );
  return { ...data, visits, hasBaseline: !sign };
}
