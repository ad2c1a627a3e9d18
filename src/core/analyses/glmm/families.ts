// The distribution of a cell's events given its linear predictor η. Both links are canonical, which the gradient of
// the Laplace approximation relies on.
import jStat from "jstat";
import type { Numbers } from "../../numerics/arrays";

/** A number for each cell. */
export interface Totals {
  events: Numbers;
  /** Trials, or exposure. A cell of size 0 counts for nothing. */
  sizes: Numbers;
}

/** Each cell's log-likelihood, expanded about a value of η. */
export interface Expansion {
  predictors: Float64Array;
  /** The first derivative: events less their mean. */
  residuals: Float64Array;
  /** Minus the second derivative: the variance of the events. */
  weights: Float64Array;
  /** The derivative of the weight. */
  weightSlopes: Float64Array;
}

export interface EventsLikelihood {
  mostEvents(size: number): number;
  /** A finite η near the cell's own data. */
  start(events: number, size: number): number;
  /** Fills in the rest from the predictors. */
  expand(totals: Totals, expansion: Expansion): void;
  /** The part of a cell's log-likelihood that depends on η. */
  kernel(events: number, size: number, predictor: number): number;
  /** The part that does not. */
  constant(events: number, size: number): number;
}

function logFactorial(count: number): number {
  return jStat.gammaln(count + 1);
}

const binomial: EventsLikelihood = {
  mostEvents: (size) => size,
  start: (events, size) => Math.log((events + 0.5) / (size - events + 0.5)),
  expand({ events, sizes }, { predictors, residuals, weights, weightSlopes }) {
    for (let cell = 0; cell < predictors.length; cell++) {
      // The rarer outcome's risk keeps its digits where the other's rounds to 1.
      const odds = Math.exp(-Math.abs(predictors[cell]));
      const rarer = odds / (1 + odds);
      const expected = sizes[cell] * rarer;
      const isRare = predictors[cell] < 0;
      residuals[cell] = isRare ? events[cell] - expected : events[cell] - sizes[cell] + expected;
      weights[cell] = expected * (1 - rarer);
      weightSlopes[cell] = weights[cell] * (isRare ? 1 - 2 * rarer : 2 * rarer - 1);
    }
  },
  kernel: (events, size, predictor) =>
    (predictor < 0 ? events : events - size) * predictor - size * Math.log1p(Math.exp(-Math.abs(predictor))),
  constant: (events, size) => logFactorial(size) - logFactorial(events) - logFactorial(size - events),
};

const poisson: EventsLikelihood = {
  mostEvents: (size) => (size > 0 ? Infinity : 0),
  start: (events, size) => (size > 0 ? Math.log((events + 0.5) / size) : 0),
  expand({ events, sizes }, { predictors, residuals, weights, weightSlopes }) {
    for (let cell = 0; cell < predictors.length; cell++) {
      const expected = sizes[cell] * Math.exp(predictors[cell]);
      residuals[cell] = events[cell] - expected;
      weights[cell] = expected;
      weightSlopes[cell] = expected;
    }
  },
  kernel: (events, size, predictor) => events * predictor - size * Math.exp(predictor),
  constant: (events, size) => (events > 0 ? events * Math.log(size) - logFactorial(events) : 0),
};

export const FAMILIES = { binomial, poisson };
