// The kinds of outcome. As with R's family objects, code asks one of these what it needs, and never which it is.
import { type InputError, badInput } from "../errors";
import { binaryCorrelationBounds } from "../numerics/correlation-matrix";
import { betaBinomial } from "../numerics/counts";
import type { RandomStream } from "../numerics/random";
import { type Margin, binaryMargin, countMargin, emptySeries } from "../simulation/copula";
import type { Steps } from "../steps";
import type { Link, VarianceFunction } from "./links";
import { countsWithMean, unitGamma } from "./margins";
import { grouped, shown } from "../words";

export type DistributionName = "gaussian" | "binomial" | "poisson" | "gamma";

/** How the events of several people are drawn together. */
export interface Counting {
  /** Refuses a number of people that cannot be drawn. */
  checkSize?(size: number, isWhole: boolean, isCorrelated: boolean): void;
  /** Their total, where any two of them have the correlation `icc`. */
  total(size: number, mean: number, dispersion: number, icc: number): Steps<Margin>;
  /** Their total, where they are independent. */
  events(random: RandomStream, size: number, mean: number, dispersion: number): number;
  /** Their total in a cluster whose own mean is drawn with the variance `between`. `dispersion` is that within it. */
  clusterTotal(random: RandomStream, size: number, mean: number, between: number, dispersion: number): number;
  /** The sum of squares of their outcomes about the mean that was drawn. */
  squares(size: number, drawn: number, variance: number): number;
}

export interface Distribution extends VarianceFunction {
  name: DistributionName;
  /** The usual one comes first. */
  links: Link[];
  /** What its mean is called, the input that gives it under control, and the values that it may take. */
  mean: { noun: string; input: string; range: string };
  /** What one observation may be. Yes-or-no outcomes may come as a share of several `trials`. */
  data: { allows(value: number, hasTrials: boolean): boolean; range: string };
  /** Whether the mean alone settles the variance. */
  hasFixedVariance: boolean;
  /** The least and greatest correlation of two outcomes with these means, where the means limit it. */
  correlationBounds?(first: number, second: number): [number, number];
  /** Draws of one outcome at any mean. It refuses a dispersion that cannot be drawn. A long table comes in steps. */
  margins(dispersion: number): (mean: number) => Margin | Steps<Margin>;
  counting?: Counting;
}

const ANY_MEAN: Link[] = ["identity", "log", "inverse"];
const POSITIVE_MEAN: Link[] = ["log", "identity", "inverse"];

function undrawable(dispersion: number, name: DistributionName, range: string): InputError {
  return badInput("sigma2", `is ${shown(dispersion)}; to simulate family ${name} it must be ${range}.`);
}

function negativeBinomial(random: RandomStream, mean: number, dispersion: number): number {
  return random.poisson(dispersion <= 1 ? mean : (dispersion - 1) * random.gamma(mean / (dispersion - 1)));
}

export const GAUSSIAN: Distribution = {
  name: "gaussian",
  links: ANY_MEAN,
  mean: { noun: "mean", input: "intercept", range: "a finite number" },
  data: { allows: () => true, range: "a number" },
  hasFixedVariance: false,
  sd: () => 1,
  margins(variance) {
    const series = emptySeries().fill(1, 0, 1);
    return (mean) => ({ series, valueAt: (z) => mean + Math.sqrt(variance) * z });
  },
};

export const BINOMIAL: Distribution = {
  name: "binomial",
  links: ["logit", "identity", "log", "probit", "cloglog", "inverse"],
  mean: { noun: "risk", input: "p0", range: "between 0 and 1" },
  data: {
    allows: (value, hasTrials) => hasTrials || value === 0 || value === 1,
    range: "0 or 1, or a count of events with trials",
  },
  hasFixedVariance: true,
  sd: (risk, complement) => Math.sqrt(risk * complement),
  correlationBounds: binaryCorrelationBounds,
  margins(dispersion) {
    if (dispersion !== 1) throw undrawable(dispersion, "binomial", "1");
    return binaryMargin;
  },
  counting: {
    checkSize(size, isWhole, isCorrelated) {
      // A correlated total is drawn from a table with a row for each count.
      const largest = isCorrelated ? 100_000 : 1e7;
      if (size > largest || !isWhole)
        throw badInput(
          "size",
          `is ${shown(size)}; to simulate a binary outcome it must be a whole number up to ${grouped(largest)}.`,
        );
    },
    total: (size, risk, _, icc) => countMargin(betaBinomial(size, risk, icc)),
    events: (random, size, risk) => random.binomial(size, Math.min(1, risk)),
    clusterTotal(random, size, risk, between) {
      if (between === 0) return random.binomial(size, risk);
      const precision = (risk * (1 - risk)) / between - 1;
      const [events, others] = [random.gamma(risk * precision), random.gamma((1 - risk) * precision)];
      return random.binomial(size, events + others > 0 ? events / (events + others) : Number(random.uniform() < risk));
    },
    squares: (size, share) => size * share * (1 - share),
  },
};

export const POISSON: Distribution = {
  name: "poisson",
  links: POSITIVE_MEAN,
  mean: { noun: "rate", input: "rate", range: "above 0" },
  data: { allows: (value) => value >= 0, range: "at least 0" },
  hasFixedVariance: false,
  sd: Math.sqrt,
  margins(dispersion) {
    if (dispersion < 1 || dispersion > 1000) throw undrawable(dispersion, "poisson", "from 1 to 1,000");
    return (rate) => countsWithMean(rate, dispersion);
  },
  counting: {
    total: (size, rate, dispersion, icc) => countsWithMean(size * rate, dispersion * (1 + (size - 1) * icc)),
    events: (random, size, rate, dispersion) => negativeBinomial(random, size * rate, dispersion),
    // A gamma mean gives a negative binomial total, whose variance settles its shape.
    clusterTotal: (random, size, rate, between, dispersion) =>
      negativeBinomial(random, size * rate, dispersion + (size * between) / rate),
    // The total does not settle it, but it rests on so many people that its own shape hardly matters.
    squares: (size, _, variance) => (size - 1) * variance,
  },
};

export const GAMMA: Distribution = {
  name: "gamma",
  links: POSITIVE_MEAN,
  mean: { noun: "mean", input: "intercept", range: "above 0" },
  data: { allows: (value) => value > 0, range: "above 0" },
  hasFixedVariance: false,
  sd: (mean) => mean,
  margins(dispersion) {
    const unit = unitGamma(dispersion);
    return (mean) => ({ series: unit.series, valueAt: (z) => mean * unit.valueAt(z) });
  },
};

export const DISTRIBUTIONS: Record<DistributionName, Distribution> = {
  gaussian: GAUSSIAN,
  binomial: BINOMIAL,
  poisson: POISSON,
  gamma: GAMMA,
};
