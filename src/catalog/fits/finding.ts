// A fit's result in words, for a paper (STUDYTEXT) and for the wizard's headline.
import { ANALYSES, type AnalysisName } from "../../core/analyses/analysis";
import type { Test } from "../../core/test";
import { decimals } from "../../core/words";
import type { Names } from "../answers/plan";
import { all, assumption, figure, percentage } from "../answers/words";
import type { Arguments } from "../arguments";
import { readLevel } from "../common-inputs";
import type { Input } from "../input";
import { type ResultCell, type Table, lookUp, noteCell } from "../results";
import { LAYOUT } from "./inputs";

export interface TestedRow {
  label: string;
  estimate: number;
  lower: number;
  upper: number;
  p: number;
  df: number | "normal";
}

/** A row whose effect could not be estimated or tested has a label alone. */
export type EstimateRow = TestedRow | { label: string; p?: undefined };

/** The rows of a table of estimates. A block holds one, which it calls effect. */
export function estimateRows(result: Table): EstimateRow[] {
  const read = (label: string, cell: (column: string) => ResultCell | undefined): EstimateRow => {
    const [estimate, lower, upper, p, df] = ["estimate", "lower", "upper", "p", "df"].map(cell) as number[];
    return typeof p === "number" ? { label, estimate, lower, upper, p, df } : { label };
  };
  if (result[0].length === 2) return [read("effect", (name) => lookUp(result, name === "estimate" ? "effect" : name))];
  return result.slice(1).map((row) => read(String(row[0]), (column) => row[result[0].indexOf(column)]));
}

export function testedRows(result: Table): TestedRow[] {
  return estimateRows(result).filter((row) => row.p !== undefined);
}

/** With several arms, the label names the arm too. */
export function isEffect({ label }: EstimateRow): boolean {
  return /^effect(:|$)/.test(label);
}

/** The row that a cluster trial's finding reports. */
export function leadingVariance(analysis: string): string {
  return Object.hasOwn(ANALYSES, analysis) ? ANALYSES[analysis as AnalysisName].variance : "CR3";
}

export function armOf({ label }: EstimateRow): string {
  return label.replace(/^effect: /, "");
}

export function pWords(p: number): string {
  return p < 0.001 ? "p < 0.001" : `p = ${figure(p, 2)}`;
}

/** How an estimate is reported. */
export interface Reporting extends Pick<Test, "alpha" | "sides"> {
  /** Takes a value from the scale of the fit to that of the report. */
  scale?: (value: number) => number;
  /** Abbreviates, and leaves out the name of the test. */
  isBrief?: boolean;
}

/** The interval and the p-value, in brackets. */
export function uncertaintyWords(row: TestedRow, { alpha, sides, scale = Number, isBrief }: Reporting): string {
  const coverage = `${percentage(1 - (2 * alpha) / sides)} ${isBrief ? "CI" : "confidence interval"}`;
  const interval = `${coverage} ${figure(scale(row.lower), 3)} to ${figure(scale(row.upper), 3)}; ${pWords(row.p)}`;
  const test = row.df === "normal" ? "z test" : `t test on ${decimals(row.df, 1)} degrees of freedom`;
  return isBrief ? `(${interval})` : `(${interval}, ${sides === 2 ? "two" : "one"}-sided ${test})`;
}

/** The estimate, and then those brackets. */
export function intervalWords(row: TestedRow, reporting: Reporting): string {
  return `${figure((reporting.scale ?? Number)(row.estimate), 3)} ${uncertaintyWords(row, reporting)}`;
}

export function effectOn({ outcome }: Names, noun: string = "treatment effect"): string {
  return `the ${noun}${outcome ? ` on ${outcome}` : ""}`;
}

/** "the effect was 2.1 (…) for A and not estimable for B" */
export function effectWords(
  rows: EstimateRow[],
  args: Arguments,
  names: Names,
  noun?: string,
  scale?: Reporting["scale"],
): string {
  const effects = rows.map((row) => {
    const interval = row.p === undefined ? "not estimable" : intervalWords(row, { ...readLevel(args), scale });
    return row.label === "effect" ? interval : `${interval} for ${armOf(row)}`;
  });
  return `${effectOn(names, noun)} was ${all(effects)}`;
}

export function followedByNotes(sentence: string, { remarks }: Table): string {
  return `${sentence} ${noteCell(remarks) ?? ""}`.trim();
}

/** The model, what it assumed in the catalog's words, what it found, and then the fit's notes. */
export function modelFinding(
  result: Table,
  { consulted }: Arguments,
  { model, assumed, found }: { model: string; assumed: Input[]; found: string },
): string {
  const assumptions = [...assumed, ...LAYOUT].map(
    (input) => consulted?.has(input) && assumption(input, consulted.get(input)),
  );
  return followedByNotes(`In ${model} (${all(assumptions)}), ${found}.`, result);
}
