// The analysis that a study will use. Its power, its simulation, its cautions and its paragraph all start from here.

export interface Analysis {
  name: AnalysisName;
  /** What is fitted. */
  model: "mixed" | "mmrm" | "gee" | "glmm" | "two-risks" | "cluster-means";
  /** The variance behind its test, named as the rows of a fit or a simulation are. */
  variance: "model" | "CR2" | "CR3" | "kc" | "md";
  /** The t on the design's own df, Kenward and Roger's test, or a test that has no df. */
  df: "t" | "kenward-roger" | "normal";
  /** For a robust variance: the power of 1 − leverage by which each cluster's residuals are divided. */
  correction?: 0.5 | 1;
  /** What is fitted, its variance where that is not the model's own, and its test where that is not a t test. */
  words: { fit: string; variance?: string; test?: string };
}

export type AnalysisName = keyof typeof DECLARED;

const MIXED = { model: "mixed", df: "t" } as const;
const GEE = { model: "gee", df: "t" } as const;
const [MIXED_FIT, GEE_FIT] = ["a linear mixed model", "a marginal model by generalised estimating equations"];

const DECLARED = {
  mixed: { ...MIXED, variance: "model", words: { fit: MIXED_FIT } },
  "mixed-cr2": {
    ...MIXED,
    variance: "CR2",
    correction: 0.5,
    words: { fit: MIXED_FIT, variance: "the CR2 cluster-robust variance" },
  },
  "mixed-cr3": {
    ...MIXED,
    variance: "CR3",
    correction: 1,
    words: { fit: MIXED_FIT, variance: "the CR3 cluster-robust variance" },
  },
  mmrm: {
    model: "mmrm",
    variance: "model",
    df: "kenward-roger",
    words: { fit: "a mixed model for repeated measures with an unstructured covariance" },
  },
  "gee-kc": {
    ...GEE,
    variance: "kc",
    correction: 0.5,
    words: { fit: GEE_FIT, variance: "the Kauermann-Carroll variance" },
  },
  "gee-md": { ...GEE, variance: "md", correction: 1, words: { fit: GEE_FIT, variance: "the Mancl-DeRouen variance" } },
  glmm: { model: "glmm", variance: "model", df: "t", words: { fit: "a generalised linear mixed model" } },
  "chi-squared": {
    model: "two-risks",
    variance: "model",
    df: "normal",
    words: { fit: "a comparison of two risks", test: "Pearson's chi-squared test" },
  },
  "cluster-means": {
    model: "cluster-means",
    variance: "model",
    df: "t",
    words: { fit: "a comparison of cluster means" },
  },
} as const;

export const ANALYSES = Object.fromEntries(
  Object.entries(DECLARED).map(([name, declared]) => [name, { name, ...declared }]),
) as Record<AnalysisName, Analysis>;

/** As in "a linear mixed model with the CR3 cluster-robust variance". */
export function analysisName({ words: { fit, variance, test }, df }: Analysis): string {
  const detail = variance ?? (df === "kenward-roger" && "Kenward and Roger's test");
  return test ?? (detail ? `${fit}${fit.includes(" with ") ? " and" : " with"} ${detail}` : fit);
}
