// The data's own words for what a fit found. Its estimates are read and worded by catalog/fits/finding.ts.
import { all, brief, counted, figure } from "../../catalog/answers/words";
import { alpha, sides } from "../../catalog/common-inputs";
import {
  type Reporting,
  type TestedRow,
  armOf,
  intervalWords,
  isEffect,
  leadingVariance,
  testedRows,
  uncertaintyWords,
} from "../../catalog/fits/finding";
import { ratioName } from "../../catalog/outcome/words";
import { type Table, lookUp } from "../../catalog/results";
import { ANALYSES, type Analysis, analysisName } from "../../core/analyses/analysis";
import { DISTRIBUTIONS } from "../../core/outcomes/distributions";
import type { Link } from "../../core/outcomes/links";
import { remarkWords } from "../../core/remarks";
import { readNumber, splitList } from "../../tables/number-text";
import { COVARIANCE_NAMES } from "./analyses";
import { type Fits, hasEffect, lacksBaseline } from "./fits";
import { profilesOf } from "./profile";
import { numberedCovariates, visitsLeftOut } from "./questions";
import {
  type Setup,
  chosenParameter,
  headerOf,
  optionInputs,
  profilesIn,
  settingText,
  treatmentLabels,
  visitLabels,
} from "./setup";

/** The unit that the header or the labels name, in the singular. */
export function unitOfTime(setup: Setup): string | undefined {
  const units = ["hour", "day", "week", "month", "quarter", "year"];
  const named = (text: string): string[] => units.filter((unit) => text.toLowerCase().includes(unit));
  const [header, labels] = [headerOf(setup, "time") ?? "", setup.visitTimes ? [] : visitLabels(setup).slice(0, 50)];
  // Labels that mix units are read in the smallest, and dates in days.
  return named(labels.join())[0] ?? (/date/i.test(header) && !setup.visitTimes ? "day" : named(header)[0]);
}

export function outcomeWords(setup: Setup): string {
  const [header, parameter] = [headerOf(setup, "outcome") ?? "", chosenParameter(setup)];
  const name = setup.isWide
    ? header.replace(/[\s_.]*(\d+\w?|baseline|pre)$/i, "").replace(/^(.|day|week|month|year|visit|time)$/i, "") ||
      "the outcome"
    : header;
  return `${name}${parameter === undefined ? "" : ` (${parameter})`}`;
}

/** The outcome as the model has it. */
export function fittedOutcomeWords(setup: Setup): string {
  return `${settingText(setup, "transform") === "log" ? "the log of " : ""}${outcomeWords(setup)}`;
}

function plannedAnalysis(setup: Setup): Analysis | undefined {
  return Object.values(ANALYSES).find(({ name }) => name === settingText(setup, "analysis"));
}

/** Whether this is the row of a cluster trial's table that the finding reports. */
export function isLeading(setup: Setup, { label }: TestedRow): boolean {
  return label === leadingVariance(settingText(setup, "analysis"));
}

/** What a cluster trial's effect is the log of, where its model has a link. */
function clusterRatio(setup: Setup, { planning = [] }: Fits): string | undefined {
  const link = setup.analysis.id === "cluster" ? (lookUp(planning, "link") as Link | undefined) : undefined;
  return link && ratioName({ distribution: DISTRIBUTIONS[lookUp(planning, "p0") ? "binomial" : "poisson"], link });
}

export function isRisk(setup: Setup): boolean {
  return profilesIn(setup, "trials").length > 0 || profilesIn(setup, "outcome").every(({ isBinary }) => isBinary);
}

function reporting(setup: Setup, scale?: Reporting["scale"]): Reporting {
  const given = optionInputs(setup);
  const level = { alpha: given.alpha ?? alpha.default, sides: given.sides ?? sides.default } as Reporting;
  return { ...level, scale, isBrief: true };
}

/** The interval is signed as the difference is, treated less control. */
function difference(setup: Setup, row: TestedRow): string {
  const [control, labels] = [settingText(setup, "control"), treatmentLabels(setup)];
  const arm = labels.length > 2 ? armOf(row) : labels.find((label) => label !== control);
  const [treated, untreated] =
    setup.analysis.id === "cohort"
      ? ["while exposed", "while not"]
      : arm
        ? [`with ${arm}`, `with ${control}`]
        : ["under treatment", "under control"];
  const inPoints = setup.analysis.id === "cluster" && isRisk(setup);
  const scale = (value: number): number => (inPoints ? 100 * value : value);
  return `${figure(Math.abs(scale(row.estimate)), 3)}${inPoints ? " percentage points" : ""} ${row.estimate < 0 ? "lower" : "higher"} ${treated} than ${untreated} ${uncertaintyWords(row, reporting(setup, scale))}`;
}

function longitudinalSubject(setup: Setup, fits: Fits): string {
  const [outcome, unit, { observed }] = [fittedOutcomeWords(setup), unitOfTime(setup), fits];
  const last = readNumber(splitList(String(observed && lookUp(observed, "times"))).at(-1) ?? "");
  const subjects: Record<string, string> = {
    final: `At ${unit && last !== undefined ? `${unit} ${brief(last)}` : "the last visit"}, ${outcome}`,
    average: `Over the visits ${lacksBaseline(fits) ? "after treatment began" : "after the first"}, ${outcome}`,
    change: `The change in ${outcome} from the first visit to the last`,
    level: `The mean of ${outcome}`,
  };
  return (
    subjects[settingText(setup, "model").replace("-within", "")] ??
    `The change in ${outcome} per ${unit ?? "unit of time"}`
  );
}

function geeFinding(setup: Setup, estimates: Table): string | undefined {
  const [first] = testedRows(estimates).filter(({ label }) => label !== "intercept");
  const distribution = DISTRIBUTIONS[(settingText(setup, "family") || "gaussian") as keyof typeof DISTRIBUTIONS];
  const ratio = ratioName({ distribution, link: (settingText(setup, "link") || distribution.links[0]) as Link });
  return (
    first &&
    `The ${ratio ?? "coefficient"} of ${fittedOutcomeWords(setup)} for ${first.label} was ${intervalWords(first, reporting(setup, ratio ? Math.exp : Number))}.`
  );
}

function spreadFinding(setup: Setup, planning: Table): string {
  const [variance, rho, kind, icc, between] = ["sigma2", "rho", "covariance", "icc", "cluster_sd"].map((name) =>
    lookUp(planning, name),
  );
  const parts = [
    typeof variance === "number" && !lookUp(planning, "rate") && `an SD of ${figure(Math.sqrt(variance), 3)}`,
    typeof icc === "number" && `an ICC of ${figure(icc, 2)}`,
    typeof between === "number" &&
      `an SD of ${figure(between, 2)} between clusters, on the ${lookUp(planning, "link") as string} scale`,
    typeof rho === "number" && `a correlation of ${figure(rho, 2)}`,
  ];
  const pattern = kind ? `; the pattern that fits best is “${COVARIANCE_NAMES[kind as string]}”` : "";
  return `The measurements of ${fittedOutcomeWords(setup)} have ${all(parts) || "a variance at each visit"}${pattern}.`;
}

export function findingOf(setup: Setup, fits: Fits): string | undefined {
  const { estimates, planning } = fits;
  if (!hasEffect(setup)) return planning && spreadFinding(setup, planning);
  if (!estimates) return undefined;
  const { id } = setup.analysis;
  if (id === "clustered") return geeFinding(setup, estimates);
  const rows = testedRows(estimates).filter((row) =>
    id === "cluster" ? isLeading(setup, row) : id === "crossover" || isEffect(row),
  );
  const ratio = clusterRatio(setup, fits);
  if (ratio && rows.length > 0)
    return `The ${ratio} of ${outcomeWords(setup)} under treatment was ${intervalWords(rows[0], reporting(setup, Math.exp))}.`;
  // Until the block has come, a model with a link has no scale to be worded on.
  if (id === "cluster" && !planning && plannedAnalysis(setup)?.model !== "mixed" && plannedAnalysis(setup))
    return undefined;
  const differences = rows.map((row) => difference(setup, row));
  const subject =
    id === "trial" || id === "cohort"
      ? longitudinalSubject(setup, fits)
      : `The ${id === "cluster" && isRisk(setup) ? "share with" : "mean of"} ${fittedOutcomeWords(setup)}`;
  return differences.length > 0 ? `${subject} was ${all(differences)}.` : "These data give no interval for the effect.";
}

/** The model in a line. */
export function methodOf(setup: Setup, fits: Fits): string | undefined {
  const [{ diagnostics }, planned] = [fits, plannedAnalysis(setup)];
  if (!diagnostics) return undefined;
  const at = (name: string): number => lookUp(diagnostics, name) as number;
  const [top, dropped] = [String(lookUp(diagnostics, "top_level")), at("rows_dropped")];
  const method = {
    trial: `a mixed model for repeated measures${hasEffect(setup) && !lacksBaseline(fits) ? `, ${settingText(setup, "baseline_exposure") === "false" ? "adjusted" : "not adjusted"} for baseline` : ""}`,
    cohort: "a mixed model",
    cluster: `${planned ? analysisName(planned) : "a mixed model"} (${settingText(setup, "working") || "exchangeable"})${planned || !hasEffect(setup) ? "" : ", with the jackknife-type robust variance (CR3)"}`,
    crossover: `a model with a level for each subject${headerOf(setup, "period") || setup.isWide ? " and period" : ""}`,
    clustered: "estimating equations, with a corrected robust variance",
  }[setup.analysis.id];
  const units = top === "subject" ? counted(at("subjects"), "person", "people") : counted(at("clusters"), "cluster");
  return `From ${units} and ${figure(at("rows_used"))} rows${dropped > 0 ? ` (${figure(dropped)} dropped)` : ""}, by ${method}.`;
}

/** A label in a single row is likelier a slip than an arm. */
function loneLabels(setup: Setup): string[] {
  const [chosen] = setup.isWide || treatmentLabels(setup).length < 3 ? [] : profilesIn(setup, "treatment");
  const column = chosen && profilesOf(setup.table)[chosen.index];
  return (column?.levels ?? []).flatMap((label, level) => {
    const row = column.codes.indexOf(level);
    return row === column.codes.lastIndexOf(level)
      ? `“${String(label)}” stands only in row ${setup.table.area.row + row + 2} of the sheet; check that it is not mistyped.`
      : [];
  });
}

/** What is in doubt about the data and the fits, each said once. */
export function doubtsOf(setup: Setup, { estimates, planning, observed }: Fits): string[] {
  // The page asks about numbered columns itself, and gives the pilot's uncertainty with the design.
  const settled: unknown[] = ["show", ...(numberedCovariates(setup).length > 0 ? ["factors"] : [])];
  const notes = [estimates, planning, observed]
    .flatMap((table) => table?.remarks ?? [])
    .filter(({ input }) => !settled.includes(input));
  return [...visitsLeftOut(setup), ...loneLabels(setup), ...new Set(notes.map((note) => remarkWords(note)))];
}

/** Where the simplest model, which most software fits by default, would say something else, and why this one leads. */
export function modelDependence(setup: Setup, { estimates, simpler, planning }: Fits): string | undefined {
  const [own, other] = [estimates, simpler].map(
    (table) => table && testedRows(table).find((row) => isLeading(setup, row)),
  );
  if (!own || !other || !planning || lookUp(planning, "link")) return undefined;
  const isSignificant = ({ p }: TestedRow): boolean => p < reporting(setup).alpha;
  const areClose = Math.abs(own.estimate - other.estimate) < (own.upper - own.lower) / 4;
  if (areClose && isSignificant(own) === isSignificant(other)) return undefined;
  const cac = lookUp(planning, "cac") as number;
  const reason =
    cac < 1
      ? `That model takes a cluster's level to be the same in every period, whereas these data put its autocorrelation at ${figure(cac, 2)}; so it weighs the comparisons differently.`
      : "The two weigh the comparisons differently.";
  return `The answer depends on the model. With only a cluster effect (exchangeable), it is ${difference(setup, other)}. ${reason} Report the model that the protocol named.`;
}
