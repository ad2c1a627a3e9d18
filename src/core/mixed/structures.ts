import { byGap, differenced } from "../longitudinal/response-covariance";
import { remembered, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { Bounds } from "../numerics/minimise";
import type { Occasions } from "./data";

/** A covariance model, relative to a scale σ² that the fitter profiles out. */
export interface Structure<Parameters = unknown> {
  bounds: Bounds[];
  /** Sets of starting points. The best of the first set is used, and the others only if that fit ends on a bound. */
  starts: number[][][];
  parameters(point: number[]): Parameters;
  /** Writes at least the lower triangle. */
  covariance(parameters: Parameters, occasions: Occasions, out: Flat): void;
}

/** A parameter that gets here is running away: the residual variance is tending to zero. */
export const RUNAWAY = 24;
const VARIANCE: Bounds = [0, RUNAWAY];

export const WORKING_MODELS = ["exchangeable", "nested", "decay", "exchangeable-ri", "nested-ri", "decay-ri"] as const;
export type WorkingModel = (typeof WORKING_MODELS)[number];

/** Variances over the residual variance. `cluster` fades by `decay` with each period apart. */
export interface ClusterRatios {
  cluster: number;
  period: number;
  decay: number;
  treatment: number;
}

/**
 * Each ratio γ is searched as log(1 + size·γ): linear near zero, so a variance can land there exactly, and
 * logarithmic where the data are informative. 1 − decay is searched in the same way.
 */
export function clusterStructure(
  working: WorkingModel,
  cellSize: number,
  clusterSize: number,
): Structure<ClusterRatios> {
  const [nested, decays, varies] = [working.startsWith("nested"), working.startsWith("decay"), working.endsWith("-ri")];
  const layout = <T>(variance: T, fade: T): T[] => [
    variance,
    ...(nested ? [variance] : decays ? [fade] : []),
    ...(varies ? [variance] : []),
  ];
  return {
    bounds: layout<Bounds>(VARIANCE, [0, Math.log1p(clusterSize)]),
    starts: (decays ? [0.3, 0.95, 0.01] : [0]).map((fade) =>
      [0.4, 2, 5].map((level) => layout(level, Math.log1p(fade * clusterSize))),
    ),
    parameters: (point) => ({
      cluster: Math.expm1(point[0]) / clusterSize,
      period: nested ? Math.expm1(point[1]) / cellSize : 0,
      decay: decays ? Math.max(0, 1 - Math.expm1(point[1]) / clusterSize) : 1,
      treatment: varies ? Math.expm1(point[point.length - 1]) / clusterSize : 0,
    }),
    covariance({ cluster, period, decay, treatment: varying }, { times, treatment, sizes }, out) {
      const size = times.length;
      for (let j = 0; j < size; j++) {
        let shared = cluster;
        for (let k = j; k >= 0; k--) {
          if (decays && k < j) shared *= times[k + 1] - times[k] === 1 ? decay : decay ** (times[k + 1] - times[k]);
          const effects = shared + (times[j] === times[k] ? period : 0) + varying * treatment[j] * treatment[k];
          out[j * size + k] = Math.sqrt(sizes[j] * sizes[k]) * effects + Number(j === k);
        }
      }
    },
  };
}

export interface Damping {
  /** The correlation at one unit of time. */
  rho: number;
  theta: number;
  /** The correlation at `unit`, the shortest gap, from which the others are computed without underflow. */
  atUnit: number;
}

/** DEX, or AR(1) with `fixedTheta` 1. The search is over −log(1 − the correlation at the shortest gap). */
export function dampedStructure(shortestGap: number, typicalGap: number, fixedTheta?: number): Structure<Damping> {
  const start = (typical: number, theta: number): number[] => {
    const position = Math.min(RUNAWAY - 1, -Math.log1p(-(typical ** ((shortestGap / typicalGap) ** theta))));
    return fixedTheta === undefined ? [position, theta] : [position];
  };
  return {
    bounds: fixedTheta === undefined ? [VARIANCE, [0, 2]] : [VARIANCE],
    starts: (fixedTheta === undefined ? [0.4, 0.02, 1] : [fixedTheta]).map((theta) =>
      [0.2, 0.6, 0.9].map((typical) => start(typical, theta)),
    ),
    parameters(point) {
      const [atUnit, theta] = [-Math.expm1(-point[0]), fixedTheta ?? point[1]];
      return { atUnit, theta, rho: atUnit ** (shortestGap ** -theta) };
    },
    covariance: ({ atUnit, theta }, { times }, out) =>
      void byGap(times, 1, (gap) => atUnit ** ((gap / shortestGap) ** theta), out),
  };
}

/** The variances of intercept and slope and their covariance, over the residual variance, with time measured from `centre`. */
export interface SlopeRatios {
  intercept: number;
  cross: number;
  slope: number;
}

/** Searched by a Cholesky factor with free signs, so a singular fit is an ordinary minimum and not a bound. */
export function slopeStructure(centre: number, spread: number): Structure<SlopeRatios> {
  const free: Bounds = [-RUNAWAY, RUNAWAY];
  return {
    bounds: [free, free, free],
    starts: [[0.8, 2.4, 6].flatMap((intercept) => [0.6, 3].map((slope) => [intercept, 0, slope]))],
    parameters(point) {
      const [a, b, c] = point.map((position) => Math.sinh(position / 2));
      return { intercept: a * a, cross: (a * b) / spread, slope: (b * b + c * c) / spread ** 2 };
    },
    covariance({ intercept, cross, slope }, { times }, out) {
      const size = times.length;
      for (let j = 0; j < size; j++) {
        for (let k = 0; k < size; k++) {
          const [s, t] = [times[j] - centre, times[k] - centre];
          out[j * size + k] = intercept + cross * (s + t) + slope * s * t + Number(j === k);
        }
      }
    },
  };
}

/** A random slope alone, for changes between visits, from which the intercept has cancelled. */
export function slopeOnlyStructure(spread: number): Structure<SlopeRatios> {
  return {
    ...slopeStructure(0, spread),
    bounds: [VARIANCE],
    starts: [[[0.3], [2], [5]]],
    parameters: ([position]) => ({ intercept: 0, cross: 0, slope: Math.expm1(position) / spread ** 2 }),
  };
}

/**
 * DEX, or AR(1), for changes between visits. These see only the variogram, 1 − ρ^(gap^θ), which is scaled here to 1
 * at the shortest gap. ρ = 1 is then an ordinary bound, and not a ridge along which the variance runs away.
 */
export function variogramStructure(shortestGap: number, fixedTheta?: number): Structure<number[]> {
  const layout = <T>(rho: T, theta: T): T[] => (fixedTheta === undefined ? [rho, theta] : [rho]);
  return {
    // θ = 2 with ρ = 1 would be singular.
    bounds: layout<Bounds>([0, 1], [0, 1.99]),
    starts: [[layout(0.3, 0.5), layout(0.9, 0.15), layout(0.8, 1)]],
    parameters: ([rho, theta]) => [Math.log(rho), fixedTheta ?? theta],
    covariance([logRho, theta], { times }, out) {
      const variogram = (gap: number): number => {
        const distance = (gap / shortestGap) ** theta;
        return logRho === 0 ? distance : Math.expm1(distance * logRho) / Math.expm1(logRho);
      };
      byGap(times, 0, (gap) => -variogram(gap), out);
    },
  };
}

/** A covariance known up to scale; a person who drops out has its leading block. */
export function knownStructure(covariance: Flat, visits: number): Structure<null> {
  return {
    bounds: [],
    starts: [[[]]],
    parameters: () => null,
    covariance(_, { times }, out) {
      times.forEach((_time, j) =>
        out.set(covariance.subarray(j * visits, j * visits + times.length), j * times.length),
      );
    },
  };
}

/** The same model for the changes between visits. `levels` must write both triangles. */
export function changesStructure<Parameters>(levels: Structure<Parameters>): Structure<Parameters> {
  const scratch = new Map<number, Flat>();
  return {
    ...levels,
    covariance(parameters, occasions, out) {
      const size = occasions.times.length;
      const full = remembered(scratch, size, () => zeros(size * size));
      levels.covariance(parameters, occasions, full);
      differenced(full, size, out);
    },
  };
}
