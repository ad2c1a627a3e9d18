// The independent units of a study of fixed groups: its people, or its clusters or sites. The formulas take them at
// their expected sizes and the fits at the sizes that were drawn, so that both describe one analysis.
import type { Analysis } from "../../analyses/analysis";
import { evenSets, evenSizes, sizeMultiplier } from "../../analyses/power/even-draws";
import { addScaled, clamp, dot, sum, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, symmetric } from "../../numerics/flat-matrix";
import { normalQuantile } from "../../numerics/normal";
import { type Arm, type ArmVisit, type ArmsStudy, hasCovariate, shapeAt } from "./study";

export interface UnitKind {
  /** It need not be whole. */
  count: number;
  members: { arm: number; people: number }[];
  isCluster: boolean;
  /** The value of a cluster's covariate, where there is one. */
  covariate?: number;
}

export function unitKinds({ arms, plan: { clustering } }: ArmsStudy, n: number): UnitKind[] {
  const size = clustering?.size ?? 1;
  if (clustering?.kind === "sites")
    return [
      { count: n / size, isCluster: true, members: arms.map(({ share }, arm) => ({ arm, people: size * share })) },
    ];
  return arms.map(({ share, isClustered }, arm) => {
    const people = isClustered ? size : 1;
    return { count: (n * share) / people, isCluster: isClustered, members: [{ arm, people }] };
  });
}

export function resized(kind: UnitKind, factor: number): UnitKind {
  return { ...kind, members: kind.members.map(({ arm, people }) => ({ arm, people: people * factor })) };
}

/** Equally likely versions of the study, where its clusters draw their sizes or their covariate. */
export function unitSets(study: ArmsStudy, n: number, analysis: Analysis): UnitKind[][] {
  const [kinds, cv, isAdjusted] = [
    unitKinds(study, n),
    study.plan.clustering?.sizeCv ?? 0,
    hasCovariate(study, "cluster"),
  ];
  if (cv === 0 && !isAdjusted) return [kinds];
  const clusters = kinds.filter(({ isCluster }) => isCluster);
  const resize = (kind: UnitKind, multiplier: number): UnitKind =>
    resized(kind, Math.max(multiplier, 1 / (study.plan.clustering?.size ?? 1)));
  const sets = isAdjusted
    ? evenSets(clusters, (kind, share) => ({
        ...(cv > 0 ? resize(kind, sizeMultiplier(cv, share)) : kind),
        // An irrational stride makes a second share that is as even as the first, and unrelated to it.
        covariate: normalQuantile(clamp((share * 1000 * Math.SQRT2) % 1, 0.002, 0.998)),
      }))
    : evenSizes(clusters, cv, analysis, resize);
  return sets.map((set) => [...kinds.filter(({ isCluster }) => !isCluster), ...set]);
}

/** The weights that so many of an arm's people put on the visits between them, with dropout as expected. */
export function personWeights({ person, retention }: Arm, people: number): Flat {
  return Cholesky.of(person).inverse(retention.map((share) => share * people));
}

/** With a last coefficient for a cluster's covariate, where there is one. */
export function fullContrast(study: ArmsStudy): number[] {
  return hasCovariate(study, "cluster") ? [...study.contrast, 0] : study.contrast;
}

export function designRow(study: ArmsStudy, { arm, visit }: ArmVisit, covariate: number = 0): Float64Array {
  const { length } = study.contrast;
  return vectorOf(fullContrast(study).length, (a) =>
    a < length ? study.arms[arm].design[visit * length + a] : covariate,
  );
}

/** People of one arm who share a cluster, or a subcluster, and the weights that they put on the visits between them. */
export interface Pool {
  arm: number;
  weights: Flat;
}

/** A cluster as a mixed model takes it: a few rows for each pool, whose own errors are independent with variance 1. */
export interface PooledRows {
  /** For each pool, the factor of its weights. */
  factors: Cholesky[];
  design: Float64Array[];
  /** For each random effect. */
  shapes: Flat[];
}

export function pooledRows(study: ArmsStudy, pools: Pool[], covariate?: number): PooledRows {
  const factors = pools.map(({ weights }) => Cholesky.of(weights, INFORMATION_TOLERANCE));
  const rows = factors.flatMap((factor, pool) =>
    factor.columns().map((overVisits) => ({ pool, arm: pools[pool].arm, overVisits })),
  );
  const design = rows.map(({ arm, overVisits }) =>
    overVisits.reduce(
      (row, weight, visit) => addScaled(row, designRow(study, { arm, visit }, covariate), weight),
      zeros(fullContrast(study).length),
    ),
  );
  const shapes = study.effects.map(({ level, lasts, scales }) => {
    const loadings = rows.map(({ arm, overVisits }) => overVisits.map((weight, visit) => weight * scales[arm][visit]));
    return symmetric(rows.length, (j, k) => {
      if (level === "subcluster" && rows[j].pool !== rows[k].pool) return 0;
      return lasts ? sum(loadings[j]) * sum(loadings[k]) : dot(loadings[j], loadings[k]);
    });
  });
  return { factors, design, shapes };
}

/** Those of an arm in one unit who are seen at one visit. */
export interface UnitCell extends ArmVisit {
  people: number;
}

/** The covariance of a unit's cell means: that which its people bring, and each random effect's for a variance of 1. */
export function cellShapes(study: ArmsStudy, cells: UnitCell[]): { person: Flat; shapes: Flat[] } {
  const { times, clustering } = study.plan;
  const person = symmetric(cells.length, (j, k) => {
    const [one, other] = [cells[j], cells[k]];
    // People only leave, so those seen at both visits are those of the later one.
    const larger = Math.max(one.people, other.people);
    return one.arm === other.arm ? study.arms[one.arm].person[one.visit * times.length + other.visit] / larger : 0;
  });
  const shapes = study.effects.map((effect) => {
    const averaged = effect.level === "subcluster" ? (clustering?.subclusters ?? 1) : 1;
    return symmetric(cells.length, (j, k) => shapeAt(effect, cells[j], cells[k]) / averaged);
  });
  return { person, shapes };
}

export function totalCovariance({ effects }: ArmsStudy, person: Flat, shapes: Flat[]): Flat {
  return shapes.reduce((total, shape, k) => addScaled(total, shape, effects[k].variance), person.slice());
}

/** A cluster with dropout as expected; or, for people, a kind for each last visit. */
export function expectedCells(
  { arms }: ArmsStudy,
  { count, members, isCluster }: UnitKind,
): { count: number; cells: UnitCell[] }[] {
  const cells = members.flatMap(({ arm, people }) =>
    arms[arm].retention.flatMap((share, visit) =>
      share > 0 ? [{ arm, visit, people: isCluster ? people * share : 1 }] : [],
    ),
  );
  if (isCluster) return [{ count, cells }];
  const { retention } = arms[members[0].arm];
  return cells
    .map((_, last) => ({
      count: count * (retention[last] - (retention[last + 1] ?? 0)),
      cells: cells.slice(0, last + 1),
    }))
    .filter((kind) => kind.count > 0);
}
