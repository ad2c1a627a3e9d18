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
}

/** Who is measured when. */
export interface Layout {
  design: Design;
  groups: ClusterGroup[];
}

export interface Trial extends Layout {
  components: Components;
  mean: MeanModel;
}
