// The power of the planned analysis in a study of fixed groups: the study in the form that each formula takes.
import type { Analysis } from "../../analyses/analysis";
import { meanPower } from "../../analyses/power/even-draws";
import { pooledMoments } from "../../analyses/power/means-power";
import {
  type MixedPieces,
  type MixedPlan,
  type SmallSample,
  kenwardRogerError,
  mixedPower,
} from "../../analyses/power/mixed-power";
import { type ArmCounts, unstructuredError } from "../../analyses/power/mmrm-power";
import { pearsonPower } from "../../analyses/power/risks-power";
import { type WeighedClusters, denseClusters, sandwichPower } from "../../analyses/power/sandwich-power";
import { FEW_CLUSTERS, isFarFromNormal } from "../../analyses/power/wald-power";
import { dot, mean, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { endToEnd, leading, symmetric, times } from "../../numerics/flat-matrix";
import { powerOf } from "../../power";
import type { Steps } from "../../steps";
import type { Test } from "../../test";
import { covarianceSlopes } from "../response-covariance";
import { analysisDf, fittedCovariance } from "./analyses";
import { armsVariance } from "./planning";
import { type ArmsStudy, hasCovariate } from "./study";
import {
  type PooledRows,
  type UnitKind,
  cellShapes,
  designRow,
  expectedCells,
  fullContrast,
  personWeights,
  pooledRows,
  resized,
  totalCovariance,
  unitKinds,
  unitSets,
} from "./units";

function transposed(rows: Float64Array[]): Float64Array[] {
  return tabulate(rows[0].length, (a) => vectorOf(rows.length, (j) => rows[j][a]));
}

/** A cluster's rows, with its subclusters taken together. */
function clusterRows(study: ArmsStudy, { members, covariate }: UnitKind): PooledRows {
  const rows = pooledRows(
    study,
    members.map(({ arm, people }) => ({ arm, weights: personWeights(study.arms[arm], people) })),
    covariate,
  );
  const subclusters = study.plan.clustering?.subclusters ?? 1;
  const shapes = rows.shapes.map((shape, k) =>
    study.effects[k].level === "subcluster" ? shape.map((value) => value / subclusters) : shape,
  );
  return { ...rows, shapes };
}

function clusteredPlan(study: ArmsStudy, kinds: UnitKind[]): MixedPlan {
  const { arms, effects, plan } = study;
  const [contrast, subclusters] = [fullContrast(study), plan.clustering?.subclusters ?? 1];
  let leftOver = 0;
  const pieces = kinds.flatMap((kind): MixedPieces[] => {
    // People who are in no cluster tell as much together as apart.
    const whole = kind.isCluster ? kind : { ...resized(kind, kind.count), count: 1 };
    const { design, shapes } = clusterRows(study, whole);
    const [{ count, members }, identity] = [whole, symmetric(design.length, (j, k) => Number(j === k))];
    leftOver +=
      count * (sum(members.map(({ arm, people }) => people * sum(arms[arm].retention))) - subclusters * design.length);
    const own = { count, columns: endToEnd(transposed(design)), shapes: [...shapes, identity] };
    if (subclusters === 1) return [own];
    // The contrasts between a cluster's subclusters have their variance and nothing else.
    const between = shapes.map((shape, k) => (effects[k].level === "subcluster" ? shape : zeros(shape.length)));
    return [
      own,
      { count: count * (subclusters - 1), columns: zeros(own.columns.length), shapes: [...between, identity] },
    ];
  });
  if (leftOver > 0)
    pieces.push({
      count: leftOver,
      columns: zeros(contrast.length),
      shapes: [...effects.map(() => zeros(1)), Float64Array.of(1)],
    });
  return { pieces, contrast, variances: [...effects.map(({ variance }) => variance), 1] };
}

function weighedUnits(study: ArmsStudy, kind: UnitKind, analysis: Analysis): WeighedClusters[] {
  if (analysis.model === "mixed" && kind.isCluster) {
    const { design, shapes } = clusterRows(study, kind);
    return [
      denseClusters(
        kind.count,
        transposed(design),
        totalCovariance(
          study,
          symmetric(design.length, (j, k) => Number(j === k)),
          shapes,
        ),
      ),
    ];
  }
  return expectedCells(study, kind).map(({ count, cells }) => {
    const { person, shapes } = cellShapes(study, cells);
    const [total, levels] = [
      totalCovariance(study, person, shapes),
      cells.map(({ arm, visit }) => study.arms[arm].levels[visit]),
    ];
    const onLink = symmetric(cells.length, (j, k) => total[j * cells.length + k] / (levels[j].slope * levels[k].slope));
    const units = denseClusters(count, transposed(cells.map((cell) => designRow(study, cell, kind.covariate))), onLink);
    if (!study.plan.outcome.control) return units;
    return { ...units, levels, tracking: 2 - (person.at(-1) as number) / (total.at(-1) as number) };
  });
}

/** The arms that share a covariance, as indices. */
export function covarianceGroups({ arms, hasOwnVariances }: ArmsStudy): number[][] {
  const all = arms.map((_, arm) => arm);
  return hasOwnVariances ? [[0], all.slice(1)] : [all];
}

/** A person's own covariance is estimated, and each kind of person is those of an arm with one last visit. */
function* peopleError(study: ArmsStudy, n: number, analysis: Analysis): Steps<SmallSample> {
  const { arms, plan, contrast } = study;
  const [groups, kind, covariates] = [
    covarianceGroups(study),
    fittedCovariance(study, analysis),
    Number(hasCovariate(study, "person")),
  ];
  if (plan.visitWeights && (kind === "UN" || plan.times.length === 1)) {
    const counted = (arm: number): ArmCounts => ({
      enrolled: n * arms[arm].share,
      retention: arms[arm].retention,
      isCompared: arm < 2,
    });
    const fitted = groups.map((group) => ({ covariance: arms[group[0]].person, arms: group.map(counted) }));
    return unstructuredError(fitted, plan.visitWeights, !plan.baselineExposure, covariates);
  }
  const slopes = groups.map(([arm]) =>
    covarianceSlopes(kind, plan.responses[Math.min(arm, 1)], plan.times, arms[arm].person),
  );
  const pieces = unitKinds(study, n).flatMap((unit) =>
    expectedCells(study, unit).map(({ count, cells }) => ({
      count,
      columns: endToEnd(transposed(cells.map((cell) => designRow(study, cell)))),
      shapes: slopes.flatMap((own, g) =>
        own.map((shape) =>
          groups[g].includes(cells[0].arm) ? leading(shape, cells.length) : zeros(cells.length ** 2),
        ),
      ),
    })),
  );
  const variances = slopes.flatMap((own) => own.map((_, k) => Number(k === 0)));
  const { inflation, df } = yield* kenwardRogerError({ pieces, contrast, variances });
  return {
    inflation: inflation * (1 + covariates / Math.max(1, n - arms.length - 2)),
    df: Math.max(1, df - covariates),
  };
}

/** On the outcome's own scale, the difference that a comparison of the arms' summaries estimates. */
export function summaryDifference({ arms, effect, plan }: ArmsStudy): number {
  if (!plan.outcome.control) return effect;
  return sum((plan.visitWeights ?? []).map((weight, j) => weight * (arms[1].levels[j].mean - arms[0].levels[j].mean)));
}

function meansPower(study: ArmsStudy, kinds: UnitKind[], test: Test): number {
  const { se, reported, df } = pooledMoments(
    kinds.map((kind) => {
      const [{ cells }] = expectedCells(study, kind);
      const [{ person, shapes }, weights] = [
        cellShapes(study, cells),
        cells.map(({ visit }) => study.plan.visitWeights?.[visit] ?? 0),
      ];
      return {
        count: kind.count,
        arm: cells[0].arm,
        variance: dot(weights, times(totalCovariance(study, person, shapes), weights)),
      };
    }),
  );
  return powerOf(summaryDifference(study), se, df, test, reported);
}

/** What estimating the weights costs a robust analysis. GEE estimates one correlation between a person's visits. */
function* weightsError(
  study: ArmsStudy,
  n: number,
  kinds: UnitKind[],
  analysis: Analysis,
): Steps<Pick<SmallSample, "inflation">> {
  if (study.plan.clustering) return yield* kenwardRogerError(clusteredPlan(study, kinds));
  return analysis.model === "gee"
    ? { inflation: 1 + Number(hasCovariate(study, "person")) / n }
    : yield* peopleError(study, n, analysis);
}

/** Whether the clusters' means are so skewed that estimates of their variance and correlation go with the effect's. */
function isSkewed(study: ArmsStudy, { model }: Analysis): boolean {
  const { outcome, clustering } = study.plan;
  if (!outcome.control || !clustering) return false;
  // A covariate takes some clusters' fitted means to their bound, where the fit fails.
  if (hasCovariate(study, "cluster")) return true;
  if (model === "gee" && clustering.kind === "clusters" && study.plan.times.length === 1) return false;
  return unitKinds(study, 1).some((kind) => {
    const [{ cells }] = expectedCells(study, kind);
    const { person, shapes } = cellShapes(study, cells);
    const covariance = totalCovariance(study, model === "cluster-means" ? person : zeros(person.length), shapes);
    return cells.some(({ arm, visit }, j) =>
      isFarFromNormal(outcome, study.arms[arm].levels[visit], covariance[j * (cells.length + 1)]),
    );
  });
}

/** Whether a covariance over visits rests on so few people that chance losses can leave it with no estimate. */
function isThin(study: ArmsStudy, n: number, { model }: Analysis): boolean {
  const { arms, plan, hasOwnVariances } = study;
  const isAtRisk = hasOwnVariances || arms.some(({ retention }) => retention.at(-1) !== 1);
  if (plan.clustering || model === "gee" || plan.times.length === 1 || !isAtRisk) return false;
  return covarianceGroups(study).some(
    (group) =>
      sum(group.map((arm) => n * arms[arm].share * (arms[arm].retention.at(-1) as number) - 1)) < plan.times.length + 7,
  );
}

/** Nothing where there is no formula: for a GLMM, or where events or people are too few. */
export function* armsFormula(study: ArmsStudy, n: number, analysis: Analysis, test: Test): Steps<number | undefined> {
  const { arms, effect, plan } = study;
  const { variance } = armsVariance(study);
  const [df, { model, correction }] = [analysisDf(study, n, analysis), analysis];
  if (model === "glmm" || isThin(study, n, analysis)) return undefined;
  if (model === "two-risks") {
    const [control, treated] = arms.map(({ share, retention, levels }) => ({
      people: n * share * retention[0],
      risk: levels[0].mean,
    }));
    return pearsonPower(control, treated, test);
  }
  const sets = unitSets(study, n, analysis);
  const isFew = sum(sets[0].map(({ count }) => count)) < FEW_CLUSTERS;
  if (model !== "mixed" && isFew && isSkewed(study, analysis)) return undefined;
  if (model === "cluster-means") return mean(sets.map((kinds) => meansPower(study, kinds, test)));
  if (correction) {
    const { inflation } = yield* weightsError(study, n, sets[0], analysis);
    return yield* meanPower(sets, (set) => {
      const kinds = set.flatMap((kind) => weighedUnits(study, kind, analysis));
      return sandwichPower(
        { kinds, contrast: fullContrast(study), outcome: plan.outcome, inflation },
        effect,
        correction,
        df,
        test,
      );
    });
  }
  if (plan.clustering)
    return yield* mixedPower(
      sets.map((kinds) => clusteredPlan(study, kinds)),
      effect,
      analysis.df === "kenward-roger" ? analysis.df : df,
      test,
    );
  const error = yield* peopleError(study, n, analysis);
  return powerOf(effect, Math.sqrt((error.inflation * variance) / n), error.df, test);
}
