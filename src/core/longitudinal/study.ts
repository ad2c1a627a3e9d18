export type LongitudinalModel =
  | "cumulative"
  | "cumulative-within"
  | "acute"
  | "acute-within"
  | "level"
  | "level-within"
  | "final"
  | "average"
  | "change";

/** Those that LONGFIT compares unasked. */
export const COVARIANCE_KINDS = ["CS", "AR1", "DEX", "RS"] as const;
export type CovarianceKind = (typeof COVARIANCE_KINDS)[number] | "UN";

export type ResponseCovariance =
  | { kind: "CS"; variance: number; correlation: number }
  | { kind: "AR1" | "DEX"; variance: number; correlation: number; damping: number }
  | { kind: "RS"; variance: number; correlation: number; slopeVariance: number; slopeCorrelation: number }
  | { kind: "matrix"; variances: number[]; correlations: number[][] };

/** Exposure known by its first two moments. */
export interface AssumedExposure {
  kind: "assumed";
  prevalence: number[];
  /** The intraclass correlation, or the correlation matrix. */
  correlation: number | number[][];
  entrySd: number;
  priorSd: number;
}

/** Exposure as seen in people with no missing value. */
export interface PilotExposure {
  kind: "pilot";
  people: number[][];
  entry?: number[];
  prior?: number[];
}

export type Exposure = AssumedExposure | PilotExposure;

/** What the columns of X depend on, beside a person's exposure. */
export interface MeanDesign {
  model: LongitudinalModel;
  times: number[];
  /** Whether exposure has an effect at baseline: one of its own, or through the period that ends there. */
  baselineExposure: boolean;
}

/** The analysis and the response, which are all that is needed to weigh any exposure process. */
export interface ResponseDesign extends MeanDesign {
  response: ResponseCovariance;
  /** The share still seen at each visit. */
  retention: number[];
}

export interface LongitudinalStudy extends ResponseDesign {
  exposure: Exposure;
  /** The exposed group's own retention, where exposure never changes. */
  retentionExposed?: number[];
  /** The same for its covariance. */
  responseExposed?: ResponseCovariance;
  clusters?: Clusters;
}

/** People who come in clusters, each wholly in one fixed group. */
export interface Clusters {
  size: number;
  /** The shares of the variance, and of the variance of slopes, that lie between clusters. */
  icc: number;
  iccSlope: number;
  /** The correlation of a cluster's effect between two visits. */
  cac: number;
  /** Otherwise controls are not in clusters, and have only a person's own part of the variance. */
  controlsToo: boolean;
}

export function isWithin(model: LongitudinalModel): boolean {
  return model.endsWith("-within");
}

/** Whether each visit has a mean and an effect of its own. */
export function isByVisit(model: LongitudinalModel): boolean {
  return model === "final" || model === "average" || model === "change";
}

export function isCumulative(model: LongitudinalModel): boolean {
  return model.startsWith("cumulative");
}

/** Only a random slope makes W depend on the entry time, and differencing removes even that. */
export function entryChangesWeights({ response, model }: LongitudinalStudy): boolean {
  return response.kind === "RS" && !isWithin(model);
}

/** The input, if any, that treats the two fixed groups differently or puts them in clusters. */
export function groupInput({ retentionExposed, responseExposed, clusters }: LongitudinalStudy): string | undefined {
  if (clusters) return "cluster_size";
  return responseExposed
    ? "Each of sigma2_exposed, rho_exposed and slope_var_exposed"
    : retentionExposed && "retention_exposed";
}

/** The study as one fixed group has it. */
export function groupDesign(study: LongitudinalStudy, exposed: number): ResponseDesign {
  return {
    ...study,
    retention: retentionOf(study, exposed),
    response: (exposed === 1 && study.responseExposed) || study.response,
  };
}

export function retentionOf(study: LongitudinalStudy, exposedAtBaseline: number): number[] {
  return (exposedAtBaseline === 1 && study.retentionExposed) || study.retention;
}
