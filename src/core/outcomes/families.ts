import { normalCdf, normalDensity, normalQuantile } from "../numerics/normal";

export type Family = "gaussian" | "binomial" | "poisson" | "gamma";

export type Link = "identity" | "log" | "logit" | "probit" | "cloglog" | "inverse";

export const DEFAULT_LINK: Record<Family, Link> = {
  gaussian: "identity",
  binomial: "logit",
  poisson: "log",
  gamma: "log",
};

export const MEAN_RANGE: Record<Family, string> = {
  gaussian: "a finite number",
  binomial: "between 0 and 1",
  poisson: "above 0",
  gamma: "above 0",
};

export function linkFunction(link: Link, mean: number): number {
  switch (link) {
    case "identity":
      return mean;
    case "log":
      return Math.log(mean);
    case "logit":
      return Math.log(mean / (1 - mean));
    case "probit":
      return normalQuantile(mean);
    case "cloglog":
      return Math.log(-Math.log1p(-mean));
    case "inverse":
      return 1 / mean;
  }
}

export function inverseLink(link: Link, predictor: number): number {
  const outcome = new Outcome("gaussian", link);
  outcome.moveTo(predictor);
  return outcome.mean;
}

/** An outcome's mean and variance at a linear predictor. One object is reused, because this is every inner loop. */
export class Outcome {
  readonly family: Family;
  readonly link: Link;
  mean: number = 0;
  /** dμ/dη */
  slope: number = 0;
  /** The square root of the variance function. */
  sd: number = 0;

  constructor(family: Family, link: Link) {
    this.family = family;
    this.link = link;
  }

  /** Returns whether the family can have the mean that results. */
  moveTo(predictor: number): boolean {
    let mean = predictor;
    let slope = 1;
    // 1 − μ, kept apart where subtracting would round it to 0.
    let complement: number | undefined;
    switch (this.link) {
      case "identity":
        break;
      case "log":
        slope = mean = Math.exp(predictor);
        break;
      case "logit": {
        const odds = Math.exp(Math.min(predictor, 700));
        complement = 1 / (1 + odds);
        mean = odds * complement;
        slope = mean * complement;
        break;
      }
      case "probit": {
        const z = Math.max(-37, Math.min(37, predictor));
        [mean, complement, slope] = [normalCdf(z), normalCdf(-z), normalDensity(z)];
        break;
      }
      case "cloglog": {
        const hazard = Math.min(Math.exp(predictor), 690);
        [mean, complement] = [-Math.expm1(-hazard), Math.exp(-hazard)];
        slope = hazard * complement;
        break;
      }
      case "inverse":
        mean = 1 / predictor;
        slope = -mean * mean;
    }
    const { family } = this;
    this.mean = mean;
    this.slope = slope;
    this.sd =
      family === "gaussian"
        ? 1
        : family === "gamma"
          ? mean
          : Math.sqrt(family === "poisson" ? mean : mean * (complement ?? 1 - mean));
    return Number.isFinite(mean) && this.sd > 0;
  }
}
