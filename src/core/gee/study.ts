import type { WorkingCorrelation } from "../analyses/gee/correlation";
import type { Outcome } from "../outcomes/outcome";

export type GeeMethod = "local" | "liu-liang" | "shih";

export interface ClusterSize {
  size: number;
  weight: number;
}

/** A kind of cluster. Each row is 1, then the adjusters, then the tested covariates; one row alone serves every member. */
export interface Pattern extends ClusterSize {
  rows: number[][];
}

export type GeeExposure =
  | { kind: "groups"; share: number; sizes: ClusterSize[] }
  | { kind: "normal"; mean: number; sd: number; sizes: ClusterSize[] }
  | { kind: "within"; exposed: number; sizes: ClusterSize[] }
  | { kind: "patterns"; patterns: Pattern[] };

export interface GeeStudy {
  outcome: Outcome;
  /** The intercept, then the adjusters' coefficients. */
  nuisance: number[];
  nullEffect: number[];
  rho: number | number[][];
  correlation: "exchangeable" | "ar1";
  /** Left out when the analysis uses the true correlation. */
  working?: WorkingCorrelation;
  exposure: GeeExposure;
  method: GeeMethod;
}
