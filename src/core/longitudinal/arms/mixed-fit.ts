// A linear mixed model, fitted by REML to a simulated study of fixed groups.
import type { Analysis } from "../../analyses/analysis";
import { combinedEstimate, combinedRobustly } from "../../analyses/mixed/combine";
import { MixedData } from "../../analyses/mixed/data";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import type { DfMethod, Estimate } from "../../analyses/mixed/inference";
import { PeopleData } from "../../analyses/mixed/people";
import { sampleOf } from "../../analyses/mixed/sample";
import { VARIANCES } from "../../analyses/mixed/sandwich";
import { knownStructure } from "../../analyses/mixed/structures/by-visit";
import { coefficientsStructure } from "../../analyses/mixed/structures/coefficients";
import { addScaled, dot, extent, remembered, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, endToEnd, times } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import { fitCovariance, responseOf } from "../fit/covariance-fit";
import { timeScales } from "../fit/visits";
import { responseCovariance } from "../response-covariance";
import { fittedCovariance } from "./analyses";
import type { Drawn, DrawnUnit } from "./draw";
import { covarianceGroups } from "./real-power";
import { type ArmsStudy, hasCovariate } from "./study";
import { type Pool, fullContrast, personWeights, pooledRows, unitKinds } from "./units";

function* tested(
  fits: MixedFit[],
  contrast: number[],
  { variance }: Analysis,
  df: DfMethod | number,
): Steps<Estimate | undefined> {
  if (variance === "model") return yield* combinedEstimate(fits, contrast, df);
  return yield* combinedRobustly(fits, contrast, VARIANCES.indexOf(variance as "CR3"), df as number);
}

/** People in no clusters. Arms with variances of their own are fitted apart, and then combined. */
export function* fitPeople(
  study: ArmsStudy,
  units: DrawnUnit[],
  analysis: Analysis,
  df: DfMethod | number,
): Steps<Estimate | undefined> {
  const { plan, arms } = study;
  const { times } = plan;
  const [isAdjusted, kind, size] = [
    hasCovariate(study, "person"),
    fittedCovariance(study, analysis),
    study.contrast.length,
  ];
  const contrast = isAdjusted ? [...study.contrast, 0] : study.contrast;
  const scales = timeScales(
    Float64Array.from(times),
    times.slice(1).map((time, j) => time - times[j]),
    1,
  );
  const fits: MixedFit[] = [];
  for (const group of covarianceGroups(study)) {
    const data = new PeopleData(contrast.length, false);
    for (const {
      drawn: [{ arm, values, covariates }],
    } of units) {
      if (!group.includes(arm)) continue;
      const design = (): Flat =>
        vectorOf(values.length * contrast.length, (i) => {
          const [visit, a] = [Math.floor(i / contrast.length), i % contrast.length];
          return a < size
            ? arms[arm].design[visit * size + a]
            : covariates.person * study.covariates[0].loadings[arm][visit];
        });
      data.addPerson(
        values.length,
        () => ({ times: times.slice(0, values.length) }),
        isAdjusted ? undefined : arm,
        design,
        values,
      );
    }
    const fitter = new MixedFitter(yield* sampleOf(data), "REML");
    if (times.length === 1) fits.push(yield* fitter.fit(knownStructure(Float64Array.of(1))));
    else {
      const fit = yield* fitCovariance(kind, { fitter, scales, within: false, shared: times });
      // A sandwich needs each person's whole covariance, which the structured fits never write out.
      const whole = analysis.correction && responseCovariance(responseOf(kind, fit, scales, 0), times);
      fits.push(whole ? yield* fitter.fit(knownStructure(whole)) : fit);
    }
  }
  return yield* tested(fits, contrast, analysis, df);
}

/**
 * Clusters, each reduced to a few rows. The covariance within people is taken as known up to scale: all of the people
 * inform it, where only the clusters inform the variances between them.
 */
export function clusterFitter(
  study: ArmsStudy,
  analysis: Analysis,
  df: DfMethod | number,
): (units: DrawnUnit[]) => Steps<Estimate | undefined> {
  const { arms, plan } = study;
  const [contrast, visits] = [fullContrast(study), plan.times.length];
  const weightsByLast = arms.map(({ person }) =>
    tabulate(visits, (last) => Cholesky.of(person).inverse(plan.times.map((_, j) => Number(j <= last)))),
  );
  // How much a usual cluster tells of each variance, which sets the scale of the search.
  const usual = unitKinds(study, 1).map(({ members }) =>
    pooledRows(
      study,
      members.map(({ arm, people }) => ({ arm, weights: personWeights(arms[arm], people) })),
    ),
  );
  const structure = coefficientsStructure(
    study.effects.map((_, k) => Math.max(...usual.map(({ shapes }) => extent(shapes[k])[1]))),
  );

  function add(data: MixedData, drawn: Drawn[]): void {
    const pools = new Map<number, Pool & { score: Float64Array }>();
    for (const { arm, subcluster, people, values, squares } of drawn) {
      const pool = remembered(pools, arm + arms.length * subcluster, () => ({
        arm,
        weights: zeros(visits ** 2),
        score: zeros(visits),
      }));
      const weights = weightsByLast[arm][values.length - 1];
      const weighted = times(
        weights,
        vectorOf(visits, (j) => values[j] ?? 0),
      );
      addScaled(pool.weights, weights, people);
      addScaled(pool.score, weighted, people);
      data.pureError += people * dot(values, weighted) + squares * weights[0];
      data.observations += people * values.length;
    }
    const { factors, design, shapes } = pooledRows(study, [...pools.values()], drawn[0].covariates.cluster);
    const outcome = Float64Array.from(
      [...pools.values()].flatMap(({ score }, p) =>
        [...factors[p].whiten(score)].filter((_, j) => !factors[p].isAliased(j)),
      ),
    );
    data.pureError -= dot(outcome, outcome);
    data.add(
      data.clusters,
      () => ({ times: [], treatment: [], sizes: [], shapes }),
      undefined,
      () => endToEnd(design),
      outcome,
    );
  }

  return function* (units: DrawnUnit[]): Steps<Estimate | undefined> {
    const data = new MixedData(contrast.length);
    const alone = units.flatMap(({ isCluster, drawn }) => (isCluster ? [] : drawn));
    for (const drawn of [alone, ...units.map((unit) => (unit.isCluster ? unit.drawn : []))]) {
      if (drawn.length > 0) add(data, drawn);
      if (data.meter.isDue(drawn.length * (visits * visits + 200))) yield;
    }
    data.pureError = Math.max(0, data.pureError);
    return yield* tested(
      [yield* new MixedFitter(yield* sampleOf(data), "REML").fit(structure)],
      contrast,
      analysis,
      df,
    );
  };
}
