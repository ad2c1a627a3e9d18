// Tells the kind of study from how its rows are arranged.
import { counted } from "../../catalog/answers/words";
import type { AnalysisId, Columns } from "./analyses";
import {
  type ColumnProfile,
  combinations,
  courses,
  identifiesRows,
  isConstantWithin,
  neverFalls,
  profilesOf,
} from "./profile";
import { HINTS, findOutcome, findTime, findTreatment, findTrials, findUnits, visitColumns } from "./roles";
import type { SourceTable } from "./source-table";

/** What was found, whichever analysis is then chosen. */
export interface Found {
  unit?: ColumnProfile;
  /** People within clusters; or the sites in which people's numbers start again. */
  within?: ColumnProfile;
  site?: ColumnProfile;
  time?: ColumnProfile;
  treatment?: ColumnProfile;
  trials?: ColumnProfile;
  outcome: ColumnProfile[];
}

export interface TableShape {
  found: Found;
  analysis: AnalysisId;
  /** Why, so that a wrong guess is seen. */
  reason: string;
}

/** A crossover has few periods, and few orders of treatment. */
const [MOST_PERIODS, MOST_ORDERS] = [8, 12];
/** Clusters smaller than this are families or pairs, and not clinics. */
const LARGE_CLUSTER = 10;

function findColumns(all: ColumnProfile[]): Found & { isCluster: boolean } {
  const left = (...taken: (ColumnProfile | undefined)[]): ColumnProfile[] => all.filter((own) => !taken.includes(own));
  const visits = visitColumns(all);
  const { cluster, person, other } = findUnits(left(...visits));
  const longTime =
    (person ?? other ?? cluster) &&
    findTime(left(cluster, person, other, ...visits), (person ?? other ?? cluster) as ColumnProfile);
  if (
    visits.length > 0 &&
    !person &&
    !(
      longTime &&
      HINTS.time.some((hint) => hint.test(longTime.words) && longTime.isDiscrete && longTime.words !== "age")
    )
  )
    return { outcome: visits, treatment: findTreatment(left(cluster, ...visits)), isCluster: false };

  const time =
    (cluster && person && findTime(left(cluster, person), cluster)) ||
    findTime(left(cluster, person, other), person ?? other ?? cluster ?? all[0]);
  const trials = findTrials(left(cluster, person, other, time));
  const outcome = findOutcome(left(cluster, person, other, time, trials), person ?? other ?? cluster);
  const treatment = findTreatment(
    left(cluster, person, other, time, trials, outcome),
    person ?? other ?? cluster,
    time,
  );
  const common = { time, trials, treatment, outcome: outcome ? [outcome] : [] };
  if (!cluster || !person) return { ...common, unit: cluster ?? person ?? other, isCluster: !!cluster };
  if (treatment && isConstantWithin(treatment, cluster, ...(time ? [time] : [])))
    return { ...common, unit: cluster, within: identifiesRows(cluster, person) ? undefined : person, isCluster: true };
  return { ...common, unit: person, site: isConstantWithin(cluster, person) ? undefined : cluster, isCluster: false };
}

function crossesOver(unit: ColumnProfile, treatment: ColumnProfile, time: ColumnProfile | undefined): boolean {
  const all = courses(unit, treatment, time);
  const periods = all.reduce((longest, { length }) => Math.max(longest, length), 0);
  const orders = new Set(all.filter(({ length }) => length === periods).map(String));
  const crossing = all.filter((course) => new Set(course).size > 1).length;
  return (
    periods <= MOST_PERIODS &&
    orders.size <= MOST_ORDERS &&
    crossing >= 0.8 * all.length &&
    !/expos/.test(treatment.words)
  );
}

export function shapeOf(table: SourceTable): TableShape {
  const { isCluster, ...found } = findColumns(profilesOf(table));
  const { unit, site, time, treatment, trials, outcome } = found;
  const named = (column: ColumnProfile): string => `“${table.headers[column.index]}”`;
  const isYesOrNo =
    (!!trials && outcome[0]?.isDiscrete) || (outcome.length > 0 && outcome.every(({ isBinary }) => isBinary));
  const verdict = (analysis: AnalysisId, reason: string): TableShape =>
    isYesOrNo && analysis !== "cluster" && analysis !== "clustered"
      ? { found, analysis: "clustered", reason: `${reason} The outcome is yes or no.` }
      : { found, analysis, reason };

  if (outcome.length > 1)
    return verdict("trial", `Each row is one person, with a column for each of ${counted(outcome.length, "visit")}.`);
  if (!unit) return verdict("trial", "No column names the person or cluster that several rows belong to.");
  const units = site ? [site, unit] : [unit];
  const each = `Each ${named(unit)}`;
  const isLarge = unit.codes.length >= LARGE_CLUSTER * combinations(...units);
  const isSite = isCluster && !/family|household|litter/.test(unit.words);
  if (!time) {
    if (treatment && isConstantWithin(treatment, ...units))
      return isLarge || trials || isSite
        ? verdict("cluster", `${each} has several rows, all with one ${named(treatment)}.`)
        : verdict("clustered", `${each} has a few rows, all with one ${named(treatment)}.`);
    return treatment && !isCluster && crossesOver(unit, treatment, time)
      ? verdict("crossover", `${each} has more than one ${named(treatment)}.`)
      : verdict("clustered", `${each} has several rows, in no order of time.`);
  }
  const isFixed = !!treatment && isConstantWithin(treatment, ...units);
  const course = treatment && `, and ${isFixed ? "keeps one" : "changes its"} ${named(treatment)}`;
  // A repeated row is a slip, which the fit names; twice as many rows as cells is a design.
  if (trials || unit.codes.length >= 1.9 * combinations(...units, time))
    return treatment && isConstantWithin(treatment, ...units, time)
      ? verdict("cluster", `${each} has many people in each ${named(time)}${course}.`)
      : verdict("clustered", `${each} has many rows in each ${named(time)}.`);
  const measured = `${each} is measured once at each ${named(time)}${course ?? ""}`;
  if (!treatment) return verdict("trial", `${measured}.`);
  if (isSite) return verdict("cluster", `${measured}.`);
  if (isFixed) return verdict("trial", `${measured}.`);
  const orders = courses(unit, treatment, time);
  const switchesOnce =
    treatment.isBinary &&
    neverFalls(treatment, orders) &&
    orders.every((own) => own[0] === orders[0][0]) &&
    new Set(orders.map(String)).size > 1;
  if (switchesOnce && !HINTS.person.test(unit.words) && !/expos/.test(treatment.words))
    return verdict("cluster", `${measured} once, at different times.`);
  return !switchesOnce && crossesOver(unit, treatment, time)
    ? verdict("crossover", `${measured} in one of a few orders.`)
    : verdict("cohort", `${measured} in no fixed order.`);
}

/** The columns in the roles that this analysis gives them. */
export function columnsFor(
  analysis: AnalysisId,
  { unit, within, site, time, treatment, trials, outcome }: Found,
): Columns {
  // Beside an outcome that is no count, a number of people says what each mean stands for.
  const size = outcome[0]?.isDiscrete ? { trials } : { weights: trials };
  const roles: Record<AnalysisId, Record<string, ColumnProfile | undefined>> = {
    trial: { subject: unit, site, time, treatment },
    cohort: { subject: unit, site, time, treatment },
    cluster: { cluster: unit, period: time, treatment, ...size, subject: within },
    crossover: { subject: unit, site, period: time, treatment },
    clustered: { cluster: unit, site, trials: size.trials, covariates: treatment },
  };
  const single = Object.entries(roles[analysis]).flatMap(([role, column]) => (column ? [[role, [column.index]]] : []));
  return { ...(Object.fromEntries(single) as Columns), outcome: outcome.map(({ index }) => index) };
}
