// A pilot's estimates as the next study's design, in the planner's own terms.
import { FROM_PILOT, type PilotFacts, writePilotFacts } from "../../catalog/answers/placeholders";
import { movesEffect } from "../../catalog/answers/priors";
import { counted } from "../../catalog/answers/words";
import { UNOBSERVED } from "../../catalog/families/cluster/planning-functions";
import { NOTE, type Table, lookUp } from "../../catalog/results";
import { type Link, inverseLink } from "../../core/outcomes/links";
import { significant } from "../../core/words";
import type { Cell } from "../../tables/cells";
import { matrixIn, splitList } from "../../tables/number-text";
import { type Design, type KindId, without } from "../designs/design";
import { itemsOf } from "../designs/form";
import { type Given, asGiven, designFromInputs } from "../designs/from-inputs";
import { KINDS, everyField, newDesign, powerFunctionOf } from "../designs/kinds";
import { fieldsFrom, resolve } from "../designs/resolve";
import { fittedOutcomeWords, unitOfTime } from "./finding";
import { type Fits, hasEffect, lacksBaseline } from "./fits";
import { type ReadData, readData } from "./read-data";
import { observedSequences } from "./sequences";
import { type Setup, optionInputs } from "./setup";

interface Carried {
  kind: KindId;
  /** What the data gave. */
  estimates: Given;
  /** What the analysis had settled, which the next one keeps. */
  choices?: Given;
}

/** More digits than a pilot can support would only clutter the form. */
const rounded = (value: number): number => significant(value, 4);

function valuesIn(...blocks: (Table | undefined)[]): Record<string, Cell> {
  const rows = blocks.flatMap((block) => block ?? []).filter(([name]) => name !== NOTE);
  return Object.fromEntries(
    rows.map(([name, value]) => [name, typeof value === "number" ? rounded(value) : value]),
  ) as Record<string, Cell>;
}

function asSds(variances: Cell): Cell {
  const sds = splitList(String(variances)).map((variance) => rounded(Math.sqrt(Number(variance))));
  return sds.length === 1 ? sds[0] : sds.join("; ");
}

function longitudinal(setup: Setup, fits: Fits, data: ReadData): Carried {
  // The observed times are counted from the origin at which the variances hold.
  const { sigma2, rho, ...rest } = without(valuesIn(fits.planning, fits.observed, fits.exposure), "origin", "r");
  const correlation = typeof rho === "number" ? rho : { cells: matrixIn("rho", [[rho]]).map((row) => row.map(Number)) };
  const estimates = { ...rest, sd: asSds(sigma2), rho: correlation };
  const { model, baseline_exposure: chosen } = optionInputs(setup) as Record<string, Cell>;
  const mayDiffer = lacksBaseline(fits) || chosen;
  if (setup.analysis.id === "cohort") return { kind: "cohort", estimates, choices: { model } };
  if (!hasEffect(setup)) return { kind: "trial", estimates };
  const compared = model === "cumulative" && mayDiffer ? "acute" : model;
  return {
    kind: "trial",
    estimates: { ...estimates, arms: data.arms?.labels.length ?? 2 },
    choices: { model: compared, baseline_exposure: mayDiffer },
  };
}

function clusterTrial(fits: Fits, data: ReadData): Carried {
  const { sigma2, ...fitted } = valuesIn(fits.planning, fits.observed);
  const sequences = observedSequences(data);
  const counts = sequences.map(({ members }) => members);
  const estimates = {
    ...without(fitted, ...(fitted.treatment_sd ? [] : ["treatment_sd"]), ...(fitted.iac ? [] : ["iac", "churn"])),
    ...("p0" in fitted ? {} : "rate" in fitted ? { sigma2 } : { sd: asSds(sigma2) }),
    ...(data.arms && { clusters: new Set(counts).size === 1 ? counts[0] : counts.join("; ") }),
  };
  if (sequences[0].course.length === 1)
    return { kind: "parallel", estimates: without(estimates, "cac", "correlation", "period_sd") };
  // Routine data have no sequences to start from.
  if (!data.arms) return { kind: "wedge", estimates };
  const isWedge = sequences.every(({ course }) => course.includes(1) && course.lastIndexOf(0) < course.indexOf(1));
  const cells = sequences.map(({ course }) => course.map((arm) => (arm === null ? UNOBSERVED : Math.min(arm, 1))));
  return { kind: isWedge ? "wedge" : "layout", estimates: { ...estimates, design: { cells } } };
}

function crossover(fits: Fits, data: ReadData): Carried {
  const { sigma2, rho, p, p1 } = Object.fromEntries([...(fits.planning ?? []), ...(fits.observed ?? [])]) as Record<
    string,
    number
  >;
  const within = { sd_within: rounded(Math.sqrt(sigma2 * (1 - rho))) };
  const complete = data.periods ? observedSequences(data).filter(({ course }) => !course.includes(null)) : [];
  if (complete.length < 2) return { kind: "crossover", estimates: { ...within, p, p1 } };
  const words = complete
    .map(({ course }) => course.map((arm) => String.fromCharCode(65 + (arm as number))).join(""))
    .sort();
  return { kind: "crossover", estimates: { ...within, design: words.join(";"), arms: data.arms?.labels.length ?? 2 } };
}

function clustered(fits: Fits): Carried {
  const { family, link, intercept, sigma2, ...rest } = valuesIn(fits.planning, fits.observed);
  const level = rounded(inverseLink(link as Link, intercept as number));
  const outcomes: Record<string, Given | undefined> = {
    "binomial logit": { p0: level },
    "poisson log": { rate: level, sigma2 },
    "gaussian identity": { family, intercept, sd: asSds(sigma2) },
  };
  const outcome = outcomes[`${family} ${link}`] ?? {
    family,
    link,
    intercept,
    ...(sigma2 === undefined ? {} : { sigma2 }),
  };
  return { kind: "clustered", estimates: { ...rest, ...outcome } };
}

/** An unstructured covariance has an SD at each visit, and their limits make a list, as its SDs do. */
function pilotFacts({ limits = [] }: Fits, { rows }: ReadData, isPeople: boolean): PilotFacts {
  const bounded = limits.slice(1).filter(([, , lower, upper]) => lower !== "" && upper !== "");
  const nameOf = ([label]: Table[number]): string => String(label).replace(/^sd at .*/, "sd");
  const listOf = (name: string, column: string): string =>
    bounded
      .filter((row) => nameOf(row) === name)
      .map(([label]) => significant(lookUp(limits, label as string, column) as number, 3))
      .join("; ");
  const names = [...new Set(bounded.map(nameOf))].filter((name) => !name.includes(" "));
  const { length } = rows.cluster.labels;
  return {
    size: isPeople ? counted(length, "person", "people") : counted(length, "cluster"),
    limits: names.map((name) => ({ name, lower: listOf(name, "lower"), upper: listOf(name, "upper") })),
  };
}

/** What a new design of this kind has, apart from its placeholders. */
function usualInputs(fresh: Design): Given {
  const resolved = resolve(fresh);
  const guesses = fieldsFrom("placeholder", fresh, resolved).map(({ input }) => input.name);
  return asGiven(without(resolved.inputs, ...guesses, "placeholders", "time_unit", "design"));
}

/**
 * A design with the fitted variances, and the schedule, dropout, sizes and kind of outcome that were observed. The effect
 * is left empty: that is a judgement, and a pilot's estimate of it is too rough to plan on.
 */
export function designFromFit(setup: Setup, fits: Fits): Design {
  const { id } = setup.analysis;
  const data = readData(setup) as ReadData;
  const { kind, estimates, choices } =
    id === "cluster"
      ? clusterTrial(fits, data)
      : id === "crossover"
        ? crossover(fits, data)
        : id === "clustered"
          ? clustered(fits)
          : longitudinal(setup, fits, data);
  const fresh = newDesign(kind, powerFunctionOf(newDesign(kind)));
  const unit = kind === "trial" || kind === "cohort" ? unitOfTime(setup) : undefined;
  const given = {
    ...usualInputs(fresh),
    ...(id === "cluster" && asGiven({ design: resolve(fresh).inputs.design })),
    ...choices,
    ...estimates,
    ...(unit && { time_unit: unit }),
    outcome_name: fittedOutcomeWords(setup).slice(0, 100),
    [FROM_PILOT]: [
      ...Object.keys(estimates),
      ...writePilotFacts(pilotFacts(fits, data, setup.analysis.roles[0].name === "subject")),
    ].join("|"),
  };
  const design = designFromInputs(fresh.question, given, kind);
  const [values, sources] = [{ ...design.values }, { ...design.sources }];
  const inView = itemsOf(design).filter((item) => item.is === "field");
  for (const { key, example, input, isLocal } of inView)
    if (
      example &&
      !isLocal &&
      !values[key] &&
      !design.ranges[key] &&
      !movesEffect(input) &&
      input.default === undefined
    )
      [values[key], sources[key]] = [example, "placeholder"];
  const question = KINDS[kind].questions.find(({ name }) => /(N|CLUSTERS)$/.test(name))?.name as string;
  // Nor may a placeholder stand in for the effect under another choice.
  const effects = everyField(KINDS[kind])
    .filter(({ input, example }) => example && movesEffect(input))
    .map(({ key }) => key);
  return { ...design, question, values: without(values, ...effects), sources: without(sources, ...effects) };
}
