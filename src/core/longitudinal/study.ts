export type LongitudinalModel =
  "cumulative" | "cumulative-within" | "acute" | "acute-within" | "level" | "level-within" | "final";

export const COVARIANCE_KINDS = ["CS", "AR1", "DEX", "RS"] as const;
export type CovarianceKind = (typeof COVARIANCE_KINDS)[number];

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

/** The analysis and the response, which are all that is needed to weigh any exposure process. */
export interface ResponseDesign {
  model: LongitudinalModel;
  times: number[];
  response: ResponseCovariance;
  /** Whether the period that ends at baseline adds to cumulative exposure. */
  baselineExposure: boolean;
  /** The share still seen at each visit. */
  retention: number[];
}

export interface LongitudinalStudy extends ResponseDesign {
  exposure: Exposure;
  /** The exposed group's own retention, where exposure never changes. */
  retentionExposed?: number[];
}

export function isWithin(model: LongitudinalModel): boolean {
  return model.endsWith("-within");
}

export function isCumulative(model: LongitudinalModel): boolean {
  return model.startsWith("cumulative");
}

/** Only a random slope makes W depend on the entry time, and differencing removes even that. */
export function entryChangesWeights({ response, model }: LongitudinalStudy): boolean {
  return response.kind === "RS" && !isWithin(model);
}

export function retentionOf(study: LongitudinalStudy, exposedAtBaseline: number): number[] {
  return (exposedAtBaseline === 1 && study.retentionExposed) || study.retention;
}
