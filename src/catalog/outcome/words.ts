// An outcome and its effect, in the terms that people know them in.
import { mean } from "../../core/numerics/arrays";
import { BINOMIAL, type DistributionName, POISSON } from "../../core/outcomes/distributions";
import { type Link, inverseLink, linkFunction } from "../../core/outcomes/links";
import type { Outcome } from "../../core/outcomes/outcome";
import { LINK_OF } from "../../core/outcomes/scales";
import { significant } from "../../core/words";
import type { Caution, Prose } from "../answers/plan";
import { assumption, brief, figure, percent, percentage, series, spread } from "../answers/words";
import type { Arguments } from "../arguments";
import type { Input } from "../input";
import { marginRatio } from "../test-inputs";
import { betweenCv, contamination, nonAdherence, r2, r2Cluster, r2Subcluster } from "./inputs";
import type { StatedOutcome } from "./read";

interface Vocabulary {
  /** Follows "will observe". */
  kind: string;
  /** What a ratio of two means is called, and the inputs that give one. */
  ratio: string;
  ratioInputs: string;
  /** A mean that was assumed, one that was calculated, and a difference between two with its unit. */
  level(mean: number): string;
  calculated(mean: number): string;
  difference: { scale: number; unit?: string };
  variation(dispersion: number): string | false;
}

const AMOUNT = {
  ratio: "ratio of means",
  ratioInputs: "its log",
  level: brief,
  calculated: (mean: number): string => figure(mean, 3),
  difference: { scale: 1 },
};

const VOCABULARY: Record<DistributionName, Vocabulary> = {
  gaussian: { ...AMOUNT, kind: "a continuous outcome", variation: (variance) => spread([variance]) },
  gamma: {
    ...AMOUNT,
    kind: "a gamma-distributed outcome",
    variation: (dispersion) => `a coefficient of variation of ${brief(Math.sqrt(dispersion))}`,
  },
  poisson: {
    ...AMOUNT,
    kind: "a count",
    ratio: "rate ratio",
    ratioInputs: "rate_ratio",
    variation: (dispersion) =>
      dispersion === 1 ? "Poisson variation" : `a variance of ${brief(dispersion)} times the mean`,
  },
  binomial: {
    kind: "a binary outcome",
    ratio: "risk ratio",
    ratioInputs: "odds_ratio or risk_ratio",
    level: percentage,
    calculated: percent,
    difference: { scale: 100, unit: "percentage points" },
    variation: (dispersion) => dispersion !== 1 && `a dispersion of ${brief(dispersion)}`,
  },
};

type Scale = Omit<StatedOutcome, "dispersion">;

export function vocabularyOf({ distribution }: Scale): Vocabulary {
  return VOCABULARY[distribution.name];
}

/** Each follows "We assume". `where` says whose mean the control's is. */
export function outcomeAssumptions(outcome: StatedOutcome, where: string): (string | false)[] {
  const [{ control, distribution, dispersion, followUp }, { level, variation }] = [outcome, vocabularyOf(outcome)];
  const periods = new Set(control).size > 1 ? ", in successive periods" : "";
  const noun = distribution === BINOMIAL ? "risk" : followUp ? "rate" : "mean";
  return [
    !!control && `a ${noun} of ${series(control, level)} ${where}${periods}`,
    !!followUp && `a follow-up of ${brief(followUp)} for each count, in the rate's unit of time`,
    variation(significant(dispersion * (followUp ?? 1), 12)),
  ];
}

/** Between clusters, covariates and adherence, as they were stated. */
export function furtherAssumptions({ betweenCv: cv, explained, adherence }: Outcome): string[] {
  const stated: [Input, number | undefined][] = [
    [betweenCv, cv],
    [r2, explained?.person],
    [r2Subcluster, explained?.subcluster],
    [r2Cluster, explained?.cluster],
    [nonAdherence, adherence?.nonAdherence],
    [contamination, adherence?.contamination],
  ];
  return stated.flatMap(([input, value]) => (value === undefined ? [] : assumption(input, value) || []));
}

function treatedMean(link: Link, control: number, effect: number): number {
  return inverseLink(link, linkFunction(link, control) + effect);
}

/** The ratio that was given, or else the link's own. */
export function ratioName(scale: Scale): string | undefined {
  const { link, measure } = scale;
  if (measure && measure.name !== "p_treated") return measure.name.replace("_", " ");
  if (link === "logit") return "odds ratio";
  if (scale.isLogged) return "ratio of geometric means";
  return link === "log" ? vocabularyOf(scale).ratio : undefined;
}

function ratioAt({ link, control, measure }: Scale, effect: number): number {
  const given = measure && measure.name !== "p_treated" ? LINK_OF[measure.name] : link;
  if (given === link) return Math.exp(effect);
  const usual = mean(control as number[]);
  return Math.exp(linkFunction(given, treatedMean(link, usual, effect)) - linkFunction(given, usual));
}

function withArticle(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`;
}

/** `per` follows the effect's size, where it is for one unit of something. */
export function effectWords(scale: Scale, effect: number, per: string = ""): string {
  const { distribution, link, control } = scale;
  const [ratio, { level, difference }] = [ratioName(scale), vocabularyOf(scale)];
  const change =
    control &&
    !per &&
    control.every((value) => value === control[0]) &&
    `${effect < 0 ? "a fall" : "a rise"} in the ${distribution.mean.noun} from ${level(control[0])} to ${level(treatedMean(link, control[0], effect))}`;
  if (ratio) return `${withArticle(ratio)} of ${brief(ratioAt(scale, effect))}${per}${change ? ` (${change})` : ""}`;
  if (change) return change;
  if (link !== "identity") return `a coefficient of ${brief(effect)}${per} on the ${link} scale`;
  return `a difference of ${brief(difference.scale * effect)}${difference.unit ? ` ${difference.unit}` : ""}${per}`;
}

/** A margin is stated as it was given: as the effect's kind of ratio, or else on the link's own terms. */
export function marginWords(args: Arguments, named: Scale): Pick<Prose, "margin" | "marginScale" | "isLogged"> {
  const scale = args.has(marginRatio) ? named : { ...named, measure: undefined };
  const ratio = ratioName(scale);
  if (ratio)
    return {
      margin: (value) => brief(ratioAt(scale, value)),
      marginScale: `for the ${ratio}`,
      isLogged: scale.isLogged && args.has(marginRatio),
    };
  if (scale.link !== "identity") return { margin: brief, marginScale: `on the ${scale.link} scale` };
  const { difference } = vocabularyOf(scale);
  return { margin: (value) => brief(difference.scale * value), marginScale: difference.unit };
}

/** A ratio is typed with few digits; its log, from a formula, has many. */
function looksLikeRatio(value: number, least: number): boolean {
  return value >= least && Math.abs(100 * value - Math.round(100 * value)) < 1e-9;
}

/** For an input on the scale of the link, whose value may be a ratio that was not converted. */
export function ratioCaution(
  args: Arguments,
  input: Input,
  scale: Scale,
  instead: string = vocabularyOf(scale).ratioInputs,
): Caution | undefined {
  const isLinear = scale.link === "identity";
  const value = args.has(input)
    ? [args.get(input) as number | number[]].flat().findLast((own) => looksLikeRatio(own, isLinear ? 0.4 : 0.6))
    : undefined;
  if (
    value === undefined ||
    (isLinear ? scale.distribution !== BINOMIAL : scale.link !== "log" && scale.link !== "logit")
  )
    return undefined;
  const control = scale.control && mean(scale.control);
  const show = vocabularyOf(scale).calculated;
  const change =
    control === undefined
      ? ""
      : `a ${scale.distribution.mean.noun} of ${show(control)} becomes ${show(treatedMean(scale.link, control, value))}`;
  const meaning = isLinear
    ? `a difference in risk: ${change}`
    : `being on the ${scale.link} scale: ${withArticle(ratioName({ ...scale, measure: undefined }) as string)} of ${figure(Math.exp(value), 3)}${change && `, so ${change}`}`;
  return {
    input: input.name,
    problem: `${input.name} of ${brief(value)} looks like a ratio, but is read as ${meaning}.`,
    remedies: [`If it is a ratio, give it as ${instead}.`],
  };
}

/** A count's variance is usually a little above its mean, and its dispersion a little above 1. */
export function dispersionCaution(args: Arguments, outcome: StatedOutcome, input: Input): Caution | false {
  const [{ distribution, dispersion }, rate] = [outcome, mean(outcome.control ?? [])];
  const isNearMean = dispersion > 0.7 * rate && (dispersion >= 3 ? rate >= 2 : dispersion < 0.7);
  return (
    distribution === POISSON &&
    args.has(input) &&
    isNearMean && {
      input: input.name,
      problem: `${input.name} of ${brief(dispersion)} looks like the count's variance, but beside rate it is read as the variance over the mean, which makes the variance ${figure(dispersion * rate, 3)}.`,
      remedies: [`If it is the variance, give ${figure(dispersion / rate, 3)} in its place.`],
    }
  );
}
