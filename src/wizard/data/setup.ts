import { entryNamed } from "../../catalog";
import { control, equals, times, visits } from "../../catalog/fits/inputs";
import { complete } from "../../core/steps";
import type { Inputs } from "../designs/design";
import { type Field, field } from "../designs/kind";
import { problemWith, typedValue } from "../designs/typed";
import type { Cell, Cells } from "../../tables/cells";
import { readNumber } from "../../tables/number-text";
import { treatmentsIn } from "../../tables/sequences";
import { timeline } from "../../tables/time/timeline";
import { ANALYSES, type AnalysisForm, type AnalysisId, type Columns, LAYOUT_ROLES, type Role, SITE } from "./analyses";
import { type ColumnProfile, identifiesRows, profilesOf } from "./profile";
import { findParameter } from "./roles";
import { type SourceTable, rowsWith } from "./source-table";
import { columnsFor, shapeOf } from "./table-shape";

/** A table, what its columns are, and how to fit it. */
export interface Setup {
  analysis: AnalysisForm;
  table: SourceTable;
  columns: Columns;
  /** It has a row for each person, and a column for each visit. */
  isWide: boolean;
  /** As typed. One that is absent follows the data. */
  settings: Record<string, string>;
  /** The time of each visit's label, as typed, once someone gives them. */
  visitTimes?: Record<string, string>;
  /** For each numbered column that was asked about, whether its numbers are categories. */
  categories?: Record<number, boolean>;
  /** Why this analysis was guessed, if it was. */
  reason?: string;
}

export function startingSetup(table: SourceTable, chosen?: AnalysisId): Setup {
  const parameter = findParameter(profilesOf(table));
  const { found, analysis, reason } = shapeOf(
    parameter ? rowsWith(table, parameter.index, String(parameter.levels[0])) : table,
  );
  const id = chosen ?? analysis;
  return {
    analysis: ANALYSES[id],
    table,
    columns: { ...columnsFor(id, found), ...(parameter && { where: [parameter.index] }) },
    isWide: found.outcome.length > 1,
    settings: {},
    reason: id === analysis ? reason : undefined,
  };
}

export function rolesOf({ analysis, isWide }: Setup): Role[] {
  return [...analysis.roles, ...LAYOUT_ROLES].filter(({ inWide, isWideOnly }) =>
    isWide ? inWide !== "none" : !isWideOnly,
  );
}

/** The measurements that the table holds, if a column tells several apart. */
export function parametersOf({ table, columns: { where = [] } }: Setup): string[] {
  return where.flatMap((column) => profilesOf(table)[column].levels.map((level) => String(level).trim()));
}

export function chosenParameter(setup: Setup): string | undefined {
  const offered = parametersOf(setup);
  return offered.find((own) => own === setup.settings[equals.name]) ?? offered[0];
}

/** Every column, in the rows of the parameter that is analysed. */
export function chosenProfiles(setup: Setup): ColumnProfile[] {
  const [parameter, [column]] = [chosenParameter(setup), setup.columns.where ?? []];
  return profilesOf(parameter === undefined ? setup.table : rowsWith(setup.table, column, parameter));
}

export function profilesIn(setup: Setup, role: string): ColumnProfile[] {
  const isUsed = role === "covariates" || rolesOf(setup).some(({ name }) => name === role);
  return (isUsed ? (setup.columns[role] ?? []) : []).map((column) => chosenProfiles(setup)[column]);
}

export function headerOf(setup: Setup, role: string): string | undefined {
  const [first] = profilesIn(setup, role);
  return first && setup.table.headers[first.index];
}

/** A column has one role, so giving it another takes it from the last. Labels that were answered for the old column go with it. */
export function withColumns(setup: Setup, role: string, picked: number[]): Setup {
  const others = Object.entries(setup.columns).map(([name, own = []]) => [
    name,
    own.filter((column) => !picked.includes(column)),
  ]);
  const settings = Object.fromEntries(
    Object.entries(setup.settings).filter(([name]) => role !== "treatment" || name !== control.name),
  );
  const visitTimes = role === "time" || role === "period" ? undefined : setup.visitTimes;
  return {
    ...setup,
    settings,
    visitTimes,
    columns: { ...(Object.fromEntries(others) as Columns), [role]: picked.toSorted((a, b) => a - b) },
  };
}

/** A table with one row a measurement has one column in each role. */
export function withShape(setup: Setup, isWide: boolean): Setup {
  const single = Object.entries(setup.columns).map(([role, own = []]) => [
    role,
    role === "covariates" ? own : own.slice(0, 1),
  ]);
  return {
    ...setup,
    isWide,
    columns: isWide ? setup.columns : (Object.fromEntries(single) as Columns),
    visitTimes: undefined,
    reason: undefined,
  };
}

/** The labels of the treatment, if one of them must be named as the control. */
export function treatmentLabels(setup: Setup): string[] {
  const columns = profilesIn(setup, "treatment");
  const isStatus = ({ isBinary, numbers }: ColumnProfile): boolean =>
    isBinary || !!numbers?.every((value) => value >= 0 && value <= 1);
  const labels = columns.every(isStatus)
    ? []
    : columns.flatMap(({ levels }) => levels.map((level) => String(level).trim()));
  const isSequence = setup.analysis.id === "crossover" && setup.isWide && columns.length === 1;
  const periods = profilesIn(setup, "outcome").length;
  return [...new Set(isSequence ? labels.flatMap((label) => treatmentsIn(label, periods) ?? label) : labels)].slice(
    0,
    26,
  );
}

/** The visits' labels: those of the time's column, or the headers of a wide outcome. */
export function visitLabels(setup: Setup): string[] {
  if (setup.isWide) return profilesIn(setup, "outcome").map(({ index }) => setup.table.headers[index]);
  return [...profilesIn(setup, "time"), ...profilesIn(setup, "period")].flatMap(({ levels }) => levels.map(String));
}

/** Beyond this many, people have times of their own, and no mean can be fitted at each. */
const MOST_SHARED_VISITS = 20;
const CONTROL_WORDS =
  /^(control|ctr?l|placebo|pbo|tau|usual|standard|soc|ref(erence)?|r|sham|wait|untreated|unexposed|none|comparator|before)\b/i;

function startsAtBaseline(setup: Setup): boolean {
  const labels = visitLabels(setup);
  const given = setup.visitTimes && labels.map((label) => readNumber(setup.visitTimes?.[label] ?? "") ?? NaN);
  const positions =
    given ?? (labels.length <= MOST_SHARED_VISITS ? complete(timeline(labels)).positions : labels.map(Number));
  return !!positions?.includes(0) || labels.some((label) => /base|\bpre\b|\bbl\b/i.test(label.replace(/[_.]/g, " ")));
}

/** What a statistician would choose for these data. */
function usualSettings(setup: Setup): Record<string, string | undefined> {
  const { id } = setup.analysis;
  const [outcome] = profilesIn(setup, "outcome");
  const areShared = visitLabels(setup).length <= MOST_SHARED_VISITS;
  const isCount =
    !!outcome?.isDiscrete &&
    (/count|events|number of/.test(outcome.words) || profilesIn(setup, "person_time").length > 0);
  const countsEvents =
    isCount &&
    (!outcome.isBinary || profilesIn(setup, "person_time").length > 0) &&
    ["trials", "weights"].every((role) => profilesIn(setup, role).length === 0);
  const controls = treatmentLabels(setup).filter((label) => CONTROL_WORDS.test(label));
  const hasCells =
    visitLabels(setup).length > 1 &&
    (setup.isWide || ["trials", "weights"].some((role) => profilesIn(setup, role).length > 0) || hasRepeats(setup));
  return {
    control: controls.length === 1 ? controls[0] : "",
    model: id === "cohort" ? "level" : areShared ? "final" : "cumulative",
    mean: areShared ? "visit" : "linear",
    baseline_exposure: id === "trial" ? String(!startsAtBaseline(setup)) : undefined,
    // A linear model's variance of counts is not the dispersion that a plan for counts takes.
    ...(id === "cluster" &&
      countsEvents &&
      (profilesIn(setup, "subject").length > 0 ? { analysis: "gee-md", link: "log" } : { analysis: "glmm" })),
    working: id === "cluster" && hasCells ? "nested" : undefined,
    family: outcome?.isBinary || profilesIn(setup, "trials").length > 0 ? "binomial" : isCount ? "poisson" : undefined,
  };
}

function hasRepeats(setup: Setup): boolean {
  const cells = [...profilesIn(setup, "cluster"), ...profilesIn(setup, "period")];
  return cells.length === 2 && !identifiesRows(...cells);
}

/** The main settings, and then every other option of the function, so that no message asks for one that is absent. */
export function settingFields(setup: Setup): { main: Field[]; more: Field[] } {
  const { analysis, isWide } = setup;
  const hasTreatment = profilesIn(setup, "treatment").length > 0;
  const needsTreatment = ["model", "baseline_exposure"];
  const applies = ({ input: { name } }: Field): boolean =>
    needsTreatment.includes(name) ? hasTreatment : name !== "mean" || !hasTreatment;
  const labels = treatmentLabels(setup);
  const controlField = field(control, {
    label: "Which is the control?",
    help: "",
    options: [{ value: "", label: "Choose…" }, ...labels.map((value) => ({ value, label: value }))],
  });
  const placed = [
    "show",
    control.name,
    equals.name,
    visits.name,
    ...(isWide ? [] : [times.name]),
    ...analysis.settings.map(({ input }) => input.name),
  ];
  const more = [...entryNamed(analysis.name).inputs.values()].filter(
    ({ name, form }) => form !== "data" && !placed.includes(name),
  );
  return {
    main: [...(labels.length > 0 ? [controlField] : []), ...analysis.settings].filter(applies),
    more: more
      .map((input) => field(input, { optional: true, reads: input === times ? "times" : undefined }))
      .filter(applies),
  };
}

export function settingText(setup: Setup, name: string): string {
  return setup.settings[name] ?? usualSettings(setup)[name] ?? "";
}

/** Those that are given, and the main ones at their defaults, so that the sheet shows what can be changed. */
export function settingValues(setup: Setup): [Field, Cell][] {
  const { main, more } = settingFields(setup);
  const usual = usualSettings(setup);
  const parameter = chosenParameter(setup);
  const chosen: [Field, Cell][] = parameter === undefined ? [] : [[field(equals, { label: "Parameter" }), parameter]];
  const typed = [...main, ...more].flatMap((own): [Field, Cell][] => {
    const text = (setup.settings[own.key] ?? usual[own.key] ?? "").trim();
    const value = text ? typedValue(own, text) : main.includes(own) ? own.input.default : undefined;
    return value === undefined ? [] : [[own, value]];
  });
  return [...chosen, ...typed];
}

export function settingErrors(setup: Setup): Record<string, string | undefined> {
  return Object.fromEntries(
    settingValues(setup).map(([{ input, key }, value]) => [key, problemWith(input, [[value]])]),
  );
}

/** The option visits, once every label has a time. */
export function visitsTable(setup: Setup): Cells | undefined {
  const rows = setup.visitTimes
    ? visitLabels(setup).map((label) => [label, readNumber(setup.visitTimes?.[label] ?? "") ?? ""])
    : [];
  return rows.length > 0 && rows.every(([, time]) => time !== "") ? rows : undefined;
}

/** The columns that each input of the fit takes. */
export function fitColumns(setup: Setup): Record<string, number[]> {
  const columnsOf = (role: string): number[] => profilesIn(setup, role).map(({ index }) => index);
  const top = setup.analysis.roles[0].name;
  const names = [
    ...rolesOf(setup)
      .filter((role) => role !== SITE)
      .map(({ name }) => name),
    "covariates",
  ];
  const picked = names.map((name): [string, number[]] => [
    name,
    name === top && columnsOf(name).length > 0 ? [...columnsOf(SITE.name), ...columnsOf(name)] : columnsOf(name),
  ]);
  const { covariates, ...others } = Object.fromEntries(picked);
  const isCategory = (column: number): boolean => !!setup.categories?.[column];
  const all = {
    ...others,
    covariates: covariates.filter((column) => !isCategory(column)),
    factors: covariates.filter(isCategory),
  };
  return Object.fromEntries(Object.entries(all).filter(([, columns]) => columns.length > 0));
}

export function columnInputs({ columns }: SourceTable, chosen: Record<string, number[]>): Inputs {
  const joined = (picked: number[]): Cells =>
    picked.length === 1 ? columns[picked[0]] : columns[0].map((_, row) => picked.map((c) => columns[c][row][0]));
  return Object.fromEntries(Object.entries(chosen).map(([name, picked]) => [name, joined(picked)]));
}

export function optionInputs(setup: Setup): Inputs {
  const table = visitsTable(setup);
  return {
    ...Object.fromEntries(settingValues(setup).map(([{ input }, value]) => [input.name, value])),
    ...(table && { [visits.name]: table }),
  };
}

/** What the fit is called with. */
export function fitInputs(setup: Setup): Inputs {
  return { ...columnInputs(setup.table, fitColumns(setup)), ...optionInputs(setup) };
}
