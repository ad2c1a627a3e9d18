// What is measured, and the scale on which it is compared. Every family of study has one.
import { badInput, shown } from "../errors";
import { mean } from "../numerics/arrays";
import type { Distribution } from "./distributions";
import { type Link, MeanCursor, linkFunction } from "./links";

export interface Outcome {
  distribution: Distribution;
  link: Link;
  /** The risk or rate under control: one, or one for each period. A measurement's mean does not matter. */
  control?: number[];
  /** Multiplies the variance function: a measurement's variance, or a count's variance over its mean. */
  dispersion: number;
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
