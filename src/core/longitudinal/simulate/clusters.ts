import { MixedData } from "../../analyses/mixed/data";
import { type MixedFit, MixedFitter } from "../../analyses/mixed/fit";
import { sampleOf } from "../../analyses/mixed/sample";
import { coefficientsStructure } from "../../analyses/mixed/structures/coefficients";
import { badInput } from "../../errors";
import { dot, remembered, repeated, sum, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, symmetric, times as product, transposeTimes } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import type { Group } from "../../solve";
import type { Steps } from "../../steps";
import { personDesign, visitsDrawn } from "../people";
import { levelsOf } from "../plan/clusters";
import { precision } from "../plan/information";
import { type Clusters, type LongitudinalStudy, groupDesign, isWithin } from "../study";
import { shown } from "../../words";

/** One arm of a simulated study. People who are in no cluster are taken together, with no effect in common. */
class ClusteredArm {
  private readonly factor: Cholesky;
  private readonly effects: Float64Array[];
  private readonly design: Flat;
  private readonly weights = new Map<number, Flat>();
  private readonly weightsOf: (visits: number) => Flat;
  private readonly retention: number[];

  constructor(
    private readonly study: LongitudinalStudy,
    arm: number,
    arms: number,
    private readonly shapes: Float64Array[],
  ) {
    const [clusters, status, size] = [study.clusters as Clusters, Math.min(arm, 1), study.times.length];
    const own = groupDesign(study, status);
    const { person, effects } = levelsOf(own, clusters);
    [this.factor, this.retention] = [Cholesky.of(person), own.retention];
    this.effects = status === 1 || clusters.controlsToo ? effects : [];
    this.design = personDesign(
      study,
      { exposure: repeated(size, status), entry: 0, prior: 0, arm: Math.max(arm - 1, 0) },
      size,
      arms,
    );
    this.weightsOf = (visits) =>
      remembered(this.weights, visits, () =>
        precision(
          own,
          0,
          study.times.map((_, j) => Number(j < visits)),
          person,
        ),
      );
  }

  get isClustered(): boolean {
    return this.effects.length > 0;
  }

  /** Draws `people` who share one set of cluster effects, and reduces them to a row for each visit. */
  *addCluster(data: MixedData, people: number, random: RandomStream): Steps<void> {
    const size = this.study.times.length;
    const [shared, total, score, errors] = [zeros(size), zeros(size * size), zeros(size), zeros(size)];
    for (const effect of this.effects) {
      const level = random.normal();
      for (let j = 0; j < size; j++) shared[j] += level * effect[j];
    }
    for (let person = 0; person < people; person++) {
      const visits = visitsDrawn(random, this.retention);
      this.factor.colour(random.fillNormal(errors));
      for (let j = 0; j < size; j++) errors[j] += shared[j];
      if (data.meter.isDue(size * size * (this.weights.has(visits) ? 4 : size) + 500)) yield;
      const weights = this.weightsOf(visits);
      const weighted = product(weights, errors);
      for (let i = 0; i < total.length; i++) total[i] += weights[i];
      for (let j = 0; j < size; j++) score[j] += weighted[j];
      data.pureError += dot(errors, weighted);
      data.observations += Math.max(0, visits - Number(isWithin(this.study.model)));
    }
    if (data.meter.isDue(size ** 3)) yield;
    const factor = Cholesky.of(total, INFORMATION_TOLERANCE);
    const rows = factor.columns();
    if (rows.length === 0) return;
    const outcome = factor.whiten(score).filter((_, j) => !factor.isAliased(j));
    data.pureError -= dot(outcome, outcome);
    const shapes = this.shapes.map((shape) => {
      const loadings = rows.map((row) => (this.isClustered ? dot(row, shape) : 0));
      return symmetric(rows.length, (j, k) => loadings[j] * loadings[k]);
    });
    const design = zeros(rows.length * data.columns);
    rows.forEach((row, j) => design.set(transposeTimes(this.design, row), j * data.columns));
    data.add(
      data.clusters,
      () => ({ times: [], treatment: [], sizes: [], shapes }),
      undefined,
      () => design,
      outcome,
    );
  }
}

/** The people in each group, who must make whole clusters. */
function groupSizes(groups: Group[], n: number): number[] {
  const sizes = groups.map(({ share, unit }) => unit * Math.round((n * share) / unit));
  if (groups[0].unit === 1) sizes[0] = n - sum(sizes.slice(1));
  if (sum(sizes) === n && sizes.every((size) => size >= 1 && Number.isInteger(size))) return sizes;
  throw badInput(
    "n",
    `is ${n}, which does not give each group whole clusters of cluster_size ${shown(groups[1].unit)}. A simulation needs them, as LONGN gives with round = groups.`,
  );
}

/**
 * Draws a study of clusters, and fits its three-level model by REML. The covariance within people is taken as known
 * up to scale: all of the people inform it, where only the clusters inform the variances between them.
 */
export function clusteredRun(
  study: LongitudinalStudy,
  groups: Group[],
  n: number,
  columns: number,
): (random: RandomStream) => Steps<MixedFit> {
  const clusters = study.clusters as Clusters;
  const treated = groupDesign(study, 1);
  // The shapes of the effects that are fitted, which include any whose true variance is 0.
  const { response, times } = treated;
  const level = vectorOf(times.length, (j) =>
    Math.sqrt(response.kind === "matrix" ? (response.variances[j] ?? response.variances[0]) : 1),
  );
  const weights = precision(treated, 0, treated.retention, levelsOf(treated, clusters).person);
  const sizeOf = (shape: Float64Array): number => clusters.size * dot(shape, product(weights, shape));
  const shapes = [level, ...(response.kind === "RS" ? [Float64Array.from(times)] : [])].filter(
    (shape) => sizeOf(shape) > 1e-9 * weights[0] * dot(shape, shape),
  );
  const structure = coefficientsStructure(shapes.length > 0 ? shapes.map(sizeOf) : [1]);
  const arms = groups.map(
    (_, arm) => new ClusteredArm(study, arm, groups.length, shapes.length > 0 ? shapes : [zeros(times.length)]),
  );
  const sizes = groupSizes(groups, n);
  return function* (random: RandomStream): Steps<MixedFit> {
    const data = new MixedData(columns);
    for (const [i, arm] of arms.entries()) {
      const each = arm.isClustered ? clusters.size : sizes[i];
      for (let drawn = 0; drawn < sizes[i]; drawn += each) yield* arm.addCluster(data, each, random);
    }
    return yield* new MixedFitter(yield* sampleOf(data), "REML").fit(structure);
  };
}
