import { entryNamed } from "../catalog";
import { type Cell, type Cells, wordKey } from "../tables/cells";
import { READING } from "../catalog/data/inputs";
import type { Input } from "../catalog/input";
import { readNumber } from "../tables/number-text";
import { answerReader } from "../tables/numbers";
import { type Table, lookUp } from "../catalog/results";
import { fromLinkScale } from "../designs/link-scale";
import { designFromInputs } from "../designs/from-inputs";
import { type Inputs, type Setting, resolve, settingsAsInputs, settingsFrom } from "../designs/resolve";
import type { Design } from "../designs/study";
import { newDesign } from "../designs/kinds";
import { type Analysis, EXPOSURE, type Purpose } from "./analyses";
import { type Assignment, type SourceTable, distinctValues, guessColumns } from "./source-table";

/** A table, what its columns are, and how to fit it. */
export interface Setup {
  analysis: Analysis;
  table: SourceTable;
  assignment: Assignment;
  covariates: number[];
  settings: Record<string, string>;
}

export function startingSetup(analysis: Analysis, table: SourceTable, purpose: Purpose): Setup {
  const assignment = guessColumns(table, analysis.roles);
  const settings = { ...analysis.starting?.[purpose] };
  const outcomes = assignment.outcome === undefined ? [] : distinctValues(table.columns[assignment.outcome]);
  if (
    analysis.name === "GEEFIT" &&
    (assignment.trials !== undefined || outcomes.map(answerReader(outcomes)).every((answer) => answer !== undefined))
  )
    settings.family = "binomial";
  return { analysis, table, assignment, covariates: [], settings };
}

export function takesCovariates({ name }: Analysis): boolean {
  return entryNamed(name).inputs.has("covariates");
}

/** The labels of the treatment column, if one of them must be named as the control. */
export function treatmentLabels({ table, assignment }: Setup): Cell[] {
  const labels = assignment.treatment === undefined ? [] : distinctValues(table.columns[assignment.treatment]);
  const answer = answerReader(labels);
  const isStatus = (cell: Cell): boolean =>
    answer(cell) !== undefined || Math.abs((readNumber(cell) ?? 2) - 0.5) <= 0.5;
  return labels.every(isStatus) ? [] : labels.slice(0, 20);
}

export function settingInputs(setup: Setup): Input[] {
  const { inputs } = entryNamed(setup.analysis.name);
  return setup.analysis.settings
    .filter((name) => name !== "control" || treatmentLabels(setup).length > 0)
    .map((name) => inputs.get(wordKey(name)) as Input);
}

export function settingValues(setup: Setup): Setting[] {
  return settingsFrom([...settingInputs(setup), ...READING], setup.settings);
}

/** The settings that the summary of exposure shares with the fit. */
export function readingValues({ settings }: Setup): Setting[] {
  return settingsFrom(READING, settings);
}

/** What must still be chosen before there can be a fit. */
export function stillNeeded(setup: Setup): string | undefined {
  const role = setup.analysis.roles.find(({ name, optional }) => !optional && setup.assignment[name] === undefined);
  if (role) return `Choose the column for ${role.label.toLowerCase()}.`;
  return treatmentLabels(setup).length > 0 && !setup.settings.control
    ? "Choose which label is the control."
    : undefined;
}

/** The columns that each input of the fit takes. */
export function fitColumns({ analysis, assignment, covariates }: Setup): Record<string, number[]> {
  const roles = analysis.roles.filter((role) => role !== EXPOSURE);

  const single = roles.flatMap(({ name }) => (assignment[name] === undefined ? [] : [[name, [assignment[name]]]]));
  return {
    ...(Object.fromEntries(single) as Record<string, number[]>),
    ...(covariates.length > 0 ? { covariates } : {}),
  };
}

export function exposureColumns({
  assignment: { exposure, subject, time },
}: Setup): Record<string, number[]> | undefined {
  return exposure === undefined || subject === undefined || time === undefined
    ? undefined
    : { exposure: [exposure], subject: [subject], time: [time] };
}

export function columnInputs({ columns }: SourceTable, chosen: Record<string, number[]>): Inputs {
  const joined = (picked: number[]): Cells =>
    picked.length === 1 ? columns[picked[0]] : columns[0].map((_, row) => picked.map((c) => columns[c][row][0]));
  return Object.fromEntries(Object.entries(chosen).map(([name, picked]) => [name, joined(picked)]));
}

/** What the fit is called with. */
export function fitInputs(setup: Setup): Inputs {
  return { ...columnInputs(setup.table, fitColumns(setup)), ...settingsAsInputs(settingValues(setup)) };
}

/** A new design with the fitted inputs. Its effect is left empty: that is a judgement, and not an estimate. */
export function designFromFit({ analysis }: Setup, blocks: Table[]): Design {
  const fresh = newDesign(analysis.study);
  const fitted: Record<string, Cell> = {};
  for (const [name, value] of blocks.flat())
    fitted[String(name)] = typeof value === "number" ? Number(value.toPrecision(5)) : (value as Cell);
  const { inputs } = resolve(fresh);
  const given: Parameters<typeof designFromInputs>[2] = {
    ...(inputs as Record<string, Cell>),
    ...fresh.ranges,
    ...fitted,
  };
  delete given.effect;

  if (analysis.study === "longitudinal" && "times" in fitted) {
    // The observed times are counted from the origin already.
    delete given.origin;
    delete given.spacing;
    delete given.r;
  }
  const design = designFromInputs(analysis.study, fresh.question, given);
  if (analysis.study !== "gee") return design;
  // The fit uses each family's own link, which is that of its first measure of effect.
  const baseline = fromLinkScale(
    fitted.link as "identity" | "log" | "logit",
    lookUp(blocks[0], "intercept") as number,
  ).toPrecision(4);
  const known = {
    control_risk: baseline,
    control_rate: baseline,
    control_mean: baseline,
    odds_ratio: "",
    rate_ratio: "",
    mean_difference: "",
    mean_ratio: "",
  };
  return { ...design, values: { ...design.values, ...known, "@measure": "" } };
}
