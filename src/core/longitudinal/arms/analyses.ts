// Which analyses suit a study of fixed groups, and what each of them fits.
import { ANALYSES, type Analysis } from "../../analyses/analysis";
import { sum } from "../../numerics/arrays";
import { BINOMIAL } from "../../outcomes/distributions";
import { checkedDf } from "../../power";
import type { Test } from "../../test";
import { shown } from "../../words";
import { MOST_UNSTRUCTURED } from "../fit/covariance-fit";
import type { CovarianceKind } from "../study";
import { armsVariance, ownDf } from "./planning";
import { type ArmsStudy, hasCovariate } from "./study";
import { unitKinds } from "./units";

/** The covariance that a mixed model fits to each person. Where the plan's own would no longer hold, it is left free. */
export function fittedCovariance(study: ArmsStudy, { model }: Analysis): CovarianceKind {
  const { responses, sdRatio, hasBaseline } = study.plan;
  const [{ kind }, treated] = responses;
  const isBent = (hasCovariate(study, "person") && kind !== "CS" && kind !== "RS") || (sdRatio !== 1 && hasBaseline);
  return model === "mmrm" || kind === "matrix" || treated.kind !== kind || isBent ? "UN" : kind;
}

/** The usual one comes first. */
export function armsAnalyses(study: ArmsStudy, test: Test): Analysis[] {
  const { outcome, times, visitWeights, clustering, baselineExposure } = study.plan;
  const { distribution, link } = outcome;
  const [isMeasured, isOnce, isPlain] = [!outcome.control, times.length === 1, study.covariates.length === 0];
  const kind = clustering?.kind;
  const isPartly = kind === "groups" || kind === "exposed";
  const canBeFree = times.length <= MOST_UNSTRUCTURED;
  const isLinear = clustering
    ? link === "identity"
    : isMeasured && (canBeFree || fittedCovariance(study, ANALYSES.mixed) !== "UN");
  // A test that knows no link can show only that the arms differ.
  const needsNoLink = link === "identity" || !test.margins;
  const mixed: Analysis = { ...ANALYSES.mixed, df: isPartly || (!clustering && !isOnce) ? "kenward-roger" : "t" };
  const offered: [Analysis, boolean][] = [
    [ANALYSES.mmrm, isMeasured && !clustering && !isOnce && !!visitWeights && canBeFree],
    [mixed, isLinear && isMeasured],
    [ANALYSES["chi-squared"], distribution === BINOMIAL && isOnce && !clustering && isPlain && !test.margins],
    [ANALYSES["gee-md"], true],
    [ANALYSES["gee-kc"], true],
    [mixed, isLinear && !isMeasured],
    [ANALYSES["mixed-cr3"], isLinear && !isPartly],
    [ANALYSES["mixed-cr2"], isLinear && !isPartly],
    [
      ANALYSES.glmm,
      !isMeasured &&
        link === distribution.links[0] &&
        isOnce &&
        isPlain &&
        !test.margins &&
        !isPartly &&
        clustering?.subclusters === 1,
    ],
    [ANALYSES["cluster-means"], kind === "clusters" && !!visitWeights && baselineExposure && isPlain && needsNoLink],
  ];
  return offered.flatMap(([analysis, suits]) => (suits ? [analysis] : []));
}

/** Where the df come from each fit, these are the design's own, which are close to them. */
export function analysisDf(study: ArmsStudy, n: number, analysis: Analysis): number {
  if (analysis.df === "normal") return Infinity;
  const { arms, plan, covariates } = study;
  const kinds = unitKinds(study, n);
  const units = sum(
    kinds.map(({ count, isCluster, members }) => count * (isCluster ? 1 : arms[members[0].arm].retention[0])),
  );
  const adjusters = covariates.filter(({ level }) => level === (plan.clustering ? "cluster" : "person")).length;
  const df =
    analysis.model === "gee"
      ? units - study.contrast.length - adjusters
      : plan.clustering?.kind === "clusters" || (analysis.correction && !plan.clustering)
        ? units - arms.length - adjusters
        : ownDf(study, n, armsVariance(study));
  return checkedDf(df, `n of ${shown(n)}`);
}
