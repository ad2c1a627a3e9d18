// An effect on the link scale, as the outcome's own terms have it.
import { mean } from "../../core/numerics/arrays";
import { type Family, type Link, inverseLink, linkFunction } from "../../core/outcomes/families";
import type { Arguments } from "../arguments";
import type { Input } from "../input";
import type { Scale } from "../outcome-inputs";
import { marginRatio } from "../test-inputs";
import type { Caution, Prose } from "./plan";
import { brief, figure, percent, percentage } from "./words";

export interface NamedScale extends Scale {
  family: Family;
}

function treatedMean(link: Link, control: number, effect: number): number {
  return inverseLink(link, linkFunction(link, control) + effect);
}

/** The ratio that was given, or else the link's own. */
export function ratioName({ family, link, given }: NamedScale): string | undefined {
  if (given && given.measure !== "p_treated") return given.measure.replace("_", " ");
  if (link === "logit") return "odds ratio";
  return link === "log"
    ? { binomial: "risk ratio", poisson: "rate ratio", gamma: "ratio of means", gaussian: "ratio of means" }[family]
    : undefined;
}

function ratioAt(scale: NamedScale, effect: number): number {
  if (!scale.given || scale.given.measure === "p_treated" || scale.given.link === scale.link) return Math.exp(effect);
  const control = mean(scale.control as number[]);
  const { link } = scale.given;
  return Math.exp(linkFunction(link, treatedMean(scale.link, control, effect)) - linkFunction(link, control));
}

function withArticle(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`;
}

export function level({ family }: NamedScale, value: number): string {
  return family === "binomial" ? percentage(value) : brief(value);
}

/** `per` follows the effect's size, where it is for one unit of something. */
export function effectWords(scale: NamedScale, effect: number, per: string = ""): string {
  const { family, link, control } = scale;
  const [ratio, noun] = [ratioName(scale), family === "binomial" ? "risk" : family === "poisson" ? "rate" : "mean"];
  const change =
    control &&
    !per &&
    control.every((value) => value === control[0]) &&
    `${effect < 0 ? "a fall" : "a rise"} in the ${noun} from ${level(scale, control[0])} to ${level(scale, treatedMean(link, control[0], effect))}`;
  if (ratio) return `${withArticle(ratio)} of ${brief(ratioAt(scale, effect))}${per}${change ? ` (${change})` : ""}`;
  if (change) return change;
  if (link !== "identity") return `a coefficient of ${brief(effect)}${per} on the ${link} scale`;
  return `a difference of ${family === "binomial" ? `${brief(100 * effect)} percentage points` : brief(effect)}${per}`;
}

/** A margin is stated as it was given: as the effect's kind of ratio, or else on the link's own terms. */
export function marginWords(args: Arguments, named: NamedScale): Pick<Prose, "margin" | "marginScale"> {
  const scale = args.has(marginRatio) ? named : { ...named, given: undefined };
  const ratio = ratioName(scale);
  if (ratio) return { margin: (value) => brief(ratioAt(scale, value)), marginScale: `for the ${ratio}` };
  if (scale.link !== "identity") return { margin: brief, marginScale: `on the ${scale.link} scale` };
  return scale.family === "binomial"
    ? { margin: (value) => brief(100 * value), marginScale: "percentage points" }
    : { margin: brief };
}

/** A ratio is typed with few digits; its log, from a formula, has many. */
function looksLikeRatio(value: number, least: number): boolean {
  return value >= least && Math.abs(100 * value - Math.round(100 * value)) < 1e-9;
}

/** For an input on the scale of the link, whose value may be a ratio that was not converted. */
export function ratioCaution(args: Arguments, input: Input, scale: NamedScale, instead: string): Caution | undefined {
  const isLinear = scale.link === "identity";
  const value = args.has(input)
    ? [args.get(input) as number | number[]].flat().findLast((own) => looksLikeRatio(own, isLinear ? 0.4 : 0.6))
    : undefined;
  if (value === undefined || (isLinear ? scale.family !== "binomial" : scale.link !== "log" && scale.link !== "logit"))
    return undefined;
  const control = scale.control && mean(scale.control);
  const show = (own: number): string => (scale.family === "binomial" ? percent(own) : figure(own, 3));
  const change =
    control === undefined
      ? ""
      : `${scale.family === "binomial" ? "a risk" : "a mean"} of ${show(control)} becomes ${show(treatedMean(scale.link, control, value))}`;
  const meaning = isLinear
    ? `a difference in risk: ${change}`
    : `being on the ${scale.link} scale: ${withArticle(ratioName({ ...scale, given: undefined }) as string)} of ${figure(Math.exp(value), 3)}${change && `, so ${change}`}`;
  return {
    input: input.name,
    problem: `${input.name} of ${brief(value)} looks like a ratio, but is read as ${meaning}.`,
    remedies: [`If it is a ratio, give it as ${instead}.`],
  };
}
