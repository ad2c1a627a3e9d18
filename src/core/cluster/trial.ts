import type { Analysis } from "../analyses/analysis";
import type { Outcome } from "../outcomes/outcome";

/** Sequences by periods: the share of the effect that applies, or null where nobody is observed. */
export type Design = (number | null)[][];

export type TimeTrend = "categorical" | "linear" | "none";

export interface MeanModel {
  time: TimeTrend;
  /** Fit one effect for each period since the switch, and test this weighted sum. */
  exposureWeights?: number[];
}

export interface Components {
  /** Total variance under control. */
  variance: number;
  icc: number;
  cac: number;
  correlation: "nested" | "decay";
  treatmentSd: number;
  treatmentCorrelation: number;
  iac: number;
  churn: number;
  iacDecay: number;
  /** Where the treated have a variance of their own: the factors on their cluster's SD and on their people's. */
  treated?: { cluster: number; person: number };
}

/** Clusters with the same sequence and sizes, which share every matrix. Lists cover the observed periods only. */
export interface ClusterGroup {
  sequence: number;
  count: number;
  periods: number[];
  treatment: number[];
  sizes: number[];
  /** Which treated arm, from 0, where there are several. */
  arm?: number;
}

/** Who is measured when. */
export interface Layout {
  design: Design;
  groups: ClusterGroup[];
}

/** Each cluster's sizes are multiplied by a gamma variate with mean 1. */
export interface SizeVariation {
  cv: number;
  method: "expected" | "conservative";
}

export interface Trial extends Layout {
  components: Components;
  mean: MeanModel;
  outcome: Outcome;
  /** On the scale of the link. */
  effect: number;
  /**
   * What the components describe. Linear: the outcome itself, on the identity scale. Marginal: its correlations, with
   * the dispersion as their variance. Conditional: random effects on the logit or log scale.
   */
  model: "linear" | "marginal" | "conditional";
  sizeVariation?: SizeVariation;
  /** Left out under the large-sample formula. */
  analysis?: Analysis;
}
