// From the terms in which people know an effect, to the scale of a link.
import { badInput } from "../errors";
import { type Link, linkFunction } from "./links";
import { shown } from "../words";

/** Each is named as its input. */
export type Measure = "p_treated" | "odds_ratio" | "risk_ratio" | "rate_ratio";

export const LINK_OF: Record<Measure, Link> = {
  p_treated: "identity",
  odds_ratio: "logit",
  risk_ratio: "log",
  rate_ratio: "log",
};

function treatedMean(measure: Measure, value: number, control: number): number {
  if (measure === "odds_ratio") return (control * value) / (1 - control + control * value);
  return measure === "p_treated" ? value : control * value;
}

/** `control` is the risk or rate, in each period where it varies. `name` is the input that gave the value. */
export function toLinkEffect(
  measure: Measure,
  value: number,
  control: number[],
  link: Link,
  name: string = measure,
): number {
  const highest = Math.max(...control);
  if (measure === "risk_ratio" && highest * value >= 1) {
    throw badInput(
      name,
      `is ${shown(value)}, which takes a risk of ${shown(highest)} to ${shown(highest * value)}; it must be above 0 and below ${shown(1 / highest)}.`,
    );
  }
  if (measure !== "p_treated" && link === LINK_OF[measure]) return Math.log(value);
  if (control.some((own) => own !== highest)) {
    throw badInput(
      name,
      `is a different effect on the ${link} scale in each period, since the control's risk or rate varies. Give the ratio that belongs to the link, or effect.`,
    );
  }
  return linkFunction(link, treatedMean(measure, value, highest)) - linkFunction(link, highest);
}

/** The variance of the log of a log-normal amount with this coefficient of variation. */
export function logVariance(cv: number): number {
  return Math.log1p(cv * cv);
}
