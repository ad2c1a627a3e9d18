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

/** A yes-or-no or count outcome, modelled on the logit or log scale. */
export interface LinkedOutcome {
  family: "binomial" | "poisson";
  link: "logit" | "log";
  /** The risk or rate under control: one, or one for each period. */
  control: number[];
  effect: number;
  dispersion: number;
  /**
   * Conditional: the trial's components are those of the random effects, on the link scale. Marginal: they are the
   * correlations of the outcome itself, and their variance is the dispersion.
   */
  kind: "marginal" | "conditional";
}

/** Each cluster's sizes are multiplied by a gamma variate with mean 1. */
export interface SizeVariation {
  cv: number;
  method: "expected" | "conservative";
}

export interface Trial extends Layout {
  components: Components;
  mean: MeanModel;
  /** Left out on the identity scale. */
  outcome?: LinkedOutcome;
  sizeVariation?: SizeVariation;
}
