// What is measured, and the scale on which it is compared. Every family of study has one.
import { badInput } from "../errors";
import { mean } from "../numerics/arrays";
import type { Distribution } from "./distributions";
import { type Link, MeanCursor, linkFunction } from "./links";
import { shown } from "../words";

export interface Outcome {
  distribution: Distribution;
  link: Link;
  /** The risk or rate under control: one, or one for each period. A measurement's mean does not matter. */
  control?: number[];
  /** Multiplies the variance function: a measurement's variance, or a count's variance over its mean. */
  dispersion: number;
  /** The time for which one count is observed. The outcome is then the count over this, and so is its dispersion. */
  followUp?: number;
  /** The share of the treated who get control, and of controls who get treatment. */
  adherence?: { nonAdherence: number; contamination: number };
  explained?: Explained;
  /** Hayes and Bennett's k: the SD of clusters' true means over their mean, in each arm. */
  betweenCv?: number;
}

/** The share of each level's variance that covariates explain. */
export interface Explained {
  person: number;
  subcluster: number;
  cluster: number;
}

/** An outcome at one value of the linear predictor. */
export interface Level {
  predictor: number;
  mean: number;
  /** dμ/dη */
  slope: number;
  /** The variance function, before the dispersion. */
  variance: number;
  /** The SD on the link scale that goes with it. */
  linkSd: number;
}

export function levelOf(outcome: Outcome, predictor: number): Level {
  const at = new MeanCursor(outcome);
  at.moveTo(predictor);
  return { predictor, mean: at.mean, slope: at.slope, variance: at.sd ** 2, linkSd: at.sd / at.slope };
}

/** The outcome where `effect` is added to the control's `mean` on the link scale. It refuses an impossible mean. */
export function levelAt(outcome: Outcome, mean: number, effect: number): Level {
  const { link, distribution } = outcome;
  const at = levelOf(outcome, linkFunction(link, mean) + effect);
  if (at.variance > 0 && Number.isFinite(at.mean)) return at;
  const { noun, input, range } = distribution.mean;
  const mayBeRatio = link === "identity" && distribution.hasFixedVariance && effect > 0.5;
  throw badInput(
    "effect",
    `is ${shown(effect)}${link === "identity" ? "" : ` on the ${link} scale`} and ${input} is ${shown(mean)}, so the ${noun} under treatment is ${shown(at.mean)}; it must be ${range}.`,
    mayBeRatio ? "If effect is a ratio, give it as odds_ratio or risk_ratio." : "",
  );
}

/** The control arm and the treated one, at the mean of the periods' risks or rates. */
export function armLevels(outcome: Outcome, effect: number): Level[] {
  return [0, effect].map((own) => levelAt(outcome, mean(outcome.control ?? [0]), own));
}

/** The variance of one outcome on its own scale, averaged over the two arms. */
export function pooledVariance(outcome: Outcome, effect: number): number {
  return outcome.dispersion * (outcome.control ? mean(armLevels(outcome, effect).map(({ variance }) => variance)) : 1);
}

/** The variance of one risk or count. Differences between clusters add to a count's, but a risk's is fixed. */
export function totalVariance({ distribution, dispersion, betweenCv = 0 }: Outcome, level: Level): number {
  return dispersion * level.variance + (distribution.hasFixedVariance ? 0 : (betweenCv * level.mean) ** 2);
}

/** The outcome and the effect between arms in which some people get the other treatment. Means mix on their own scale. */
export function asRandomised<Own extends Outcome>(outcome: Own, effect: number): { outcome: Own; effect: number } {
  const { adherence, control, link } = outcome;
  if (!adherence) return { outcome, effect };
  const { nonAdherence, contamination } = adherence;
  if (!control) return { outcome, effect: effect * (1 - nonAdherence - contamination) };
  const [without, within] = armLevels(outcome, effect).map((level) => level.mean);
  const [controls, treated] = [contamination, 1 - nonAdherence].map((share) => without + share * (within - without));
  return {
    outcome: { ...outcome, control: [controls] },
    effect: linkFunction(link, treated) - linkFunction(link, controls),
  };
}
