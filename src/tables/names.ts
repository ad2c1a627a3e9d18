// What a column's heading suggests. A heading never settles a reading by itself where the values could contradict it.
import type { Cell } from "./cells";
import { plainText } from "./labels";

/** "baseSBP_2" as "base sbp 2". */
export function headingWords(heading: Cell): string {
  const spaced = plainText(String(heading ?? "")).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return (spaced.toLowerCase().match(/\p{L}+|\d+/gu) ?? []).join(" ");
}

const WHEN = /\d+|\b(baseline|base|bl|pre|post|before|after|start|end|fu)\b/g;
const UNITS = /\b(m|w|d|y|t|v|wk|mo|months?|weeks?|days?|years?|visit|time)\b/g;

export function saysWhen(words: string): boolean {
  return words.search(WHEN) >= 0;
}

/** What is left of a heading's words without those that say when: "bdi" from both "bdi pre" and "bdi 2 m". */
export function stemOf(words: string): string {
  return words.replace(WHEN, " ").replace(UNITS, " ").replaceAll(" ", "");
}

const SITES = "site|cent(re|er)|hospital|clinic|practice|school|ward|village|district|region|county|country|study";
const GROUPS = "pair|strat(um|a)?|block|batch|cohort|group|set|race|ethnic(ity)?|category|rater|wave";
/** With one of these, "school" or "hospital" describes a measurement. */
const AMOUNTS = /\b(size|beds|days?|weeks?|months?|years?|stays?|visits|counts?|of|age|score|distance)\b/;

function isNamed(heading: Cell, names: string): boolean {
  const words = headingWords(heading);
  return new RegExp(`\\b(${names})(id|no|nr|num|number|code|n)?\\b`).test(words) && !AMOUNTS.test(words);
}

export function namesSite(heading: Cell): boolean {
  return isNamed(heading, SITES);
}

export function namesCategory(heading: Cell): boolean {
  return isNamed(heading, `${SITES}|${GROUPS}`);
}

/** As CDISC's PARAMCD and LBTESTCD do, or the column that R and pandas make when they stack a table. */
export function namesParameter(heading: Cell): boolean {
  return /^(param(eter)?|[a-z]{2}test|analyte|biomarker|endpoint|measure|variable) ?(cd|code|name)?$/.test(
    headingWords(heading),
  );
}

export function namesChange(heading: Cell): boolean {
  return /\b(change|p?chg|cfb|delta)\b/.test(headingWords(heading));
}

const BASELINE = /\b(base(line)?|basval|baseval|bl|bsl|pre(test)?|before|0)\b/g;

/** Whether a covariate is named as the baseline of this outcome: BASE or bdi_pre, but not baseline_age. */
export function namesBaselineOf(heading: Cell, outcome: Cell): boolean {
  const words = headingWords(heading);
  const rest = words.replace(BASELINE, "");
  const stem = stemOf(rest.replace(/\b(value|score|outcome|result|at)\b/g, ""));
  const isLike = (word: string): boolean => stemOf(word) === stem;
  const own = headingWords(outcome);
  return rest !== words && (stem === "" || isLike(own) || own.split(" ").some(isLike));
}
