import { normalCdf, normalDensity, normalQuantile } from "../numerics/normal";

export type Link = "identity" | "log" | "logit" | "probit" | "cloglog" | "inverse";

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
  const at = new MeanCursor({ link, distribution: { sd: () => 1 } });
  at.moveTo(predictor);
  return at.mean;
}

/** How an outcome's SD follows its mean, before the dispersion. `complement` is 1 − mean, to full precision. */
export interface VarianceFunction {
  sd(mean: number, complement: number): number;
}

/** An outcome's mean and SD at a linear predictor. One object is moved about, because this is every inner loop. */
export class MeanCursor {
  readonly link: Link;
  private readonly distribution: VarianceFunction;
  mean: number = 0;
  /** dμ/dη */
  slope: number = 0;
  /** The square root of the variance function. */
  sd: number = 0;

  constructor({ link, distribution }: { link: Link; distribution: VarianceFunction }) {
    this.link = link;
    this.distribution = distribution;
  }

  /** Returns whether the outcome can have the mean that results. */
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
    this.mean = mean;
    this.slope = slope;
    this.sd = this.distribution.sd(mean, complement ?? 1 - mean);
    return Number.isFinite(mean) && this.sd > 0;
  }
}
