// A study of fixed groups, as its planner states it and as the calculations take it. TRIALN's trials are of this kind,
// and so are LONGN's studies in which exposure never changes.
import { badInput } from "../../errors";
import { repeated } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addOuter, symmetric } from "../../numerics/flat-matrix";
import { GAUSSIAN } from "../../outcomes/distributions";
import {
  type Explained,
  type Level,
  type Outcome,
  armLevels,
  asRandomised,
  totalVariance,
} from "../../outcomes/outcome";
import { groupsOf } from "../../solve";
import { shown } from "../../words";
import { designColumns, effectContrast } from "../design-columns";
import { firstArmContrast, hasAlikeGroups, personDesign } from "../people";
import { fixedGroupShare } from "../plan/exposure-moments";
import { factorResponse, responseCovariance } from "../response-covariance";
import {
  type LongitudinalStudy,
  type MeanDesign,
  type ResponseCovariance,
  isByVisit,
  isWithin,
  retentionOf,
} from "../study";

/**
 * Who shares a cluster. Sites hold every arm. In groups only the treated meet, and only after baseline. Exposed is
 * LONGN's form of that, where the clusters exist from the start and controls lack that part of the variance.
 */
export type Clustered = "clusters" | "sites" | "groups" | "exposed";

export interface Clustering {
  kind: Clustered;
  size: number;
  sizeCv: number;
  /** Under control and under treatment. The outcome's `betweenCv` replaces them. */
  icc: [number, number];
  cac: number;
  iccSlope: number;
  subclusters: number;
  iccSubcluster: number;
  /** Between sites, on the link scale. */
  effectSd: number;
}

/** Pairs are for the control arm and for every treated one. */
export interface ArmsPlan extends MeanDesign {
  outcome: Outcome;
  effect: number;
  /** Whether the first visit comes before any treatment, so that both arms are then as the control is. */
  hasBaseline: boolean;
  /** Where each visit has its own effect: the weight of each in the one that is tested. */
  visitWeights?: number[];
  /** Of everyone, for the control and then each treated arm. */
  shares: number[];
  retentions: [number[], number[]];
  /** For a risk or a count, with a variance of 1. */
  responses: [ResponseCovariance, ResponseCovariance];
  /** A measurement's SD under treatment, over that under control. */
  sdRatio: number;
  clustering?: Clustering;
}

export interface Arm {
  share: number;
  retention: number[];
  /** Visits by coefficients. */
  design: Flat;
  /** A measurement is taken about its true mean, which the error of an estimate does not depend on. */
  levels: Level[];
  /** On the outcome's own scale: the covariance that is a person's own, less what covariates explain. */
  person: Flat;
  isClustered: boolean;
}

/** Its covariance between two visits is `variance` times their scales; one that does not last is new at each visit. */
export interface RandomEffect {
  level: "cluster" | "subcluster";
  variance: number;
  lasts: boolean;
  /** Arms by visits. */
  scales: number[][];
}

export interface Covariate {
  level: keyof Explained;
  /** Arms by visits: what one SD of it adds to the outcome. */
  loadings: number[][];
}

export interface ArmsStudy {
  plan: ArmsPlan;
  arms: Arm[];
  contrast: number[];
  /** Between the arms as they were randomised, whoever takes what. */
  effect: number;
  /** From the outermost level. */
  effects: RandomEffect[];
  covariates: Covariate[];
  hasOwnVariances: boolean;
}

/** An arm's outcome, taken apart by level. Each list has an SD for each visit. */
interface Parts {
  levels: Level[];
  total: Flat;
  whole: number[];
  cluster: number[];
  subcluster: number[];
  slope: number[];
  effect: number[];
}

function partsOf(plan: ArmsPlan, arm: number, randomised: Level[]): Parts {
  const { outcome, times, hasBaseline, clustering } = plan;
  const [status, response] = [Math.min(arm, 1), plan.responses[Math.min(arm, 1)]];
  const isTreated = times.map((_, j) => status === 1 && !(hasBaseline && j === 0));
  const levels = times.map((_, j) => (hasBaseline && j === 0 ? armLevels(outcome, 0)[0] : randomised[status]));
  const factors = levels.map((level, j) =>
    outcome.control ? Math.sqrt(totalVariance(outcome, level)) : isTreated[j] ? plan.sdRatio : 1,
  );
  const own = responseCovariance(response, times);
  factorResponse(own, response);
  const whole = factors.map(
    (factor, j) => factor * Math.sqrt(response.kind === "matrix" ? own[j * (times.length + 1)] : response.variance),
  );
  const { kind, icc = [0, 0], iccSubcluster = 0, iccSlope = 0, effectSd = 0 } = clustering ?? {};
  const isShared = (j: number): boolean => kind !== "groups" || isTreated[j];
  const clusterSd = (j: number): number =>
    outcome.betweenCv === undefined
      ? whole[j] * Math.sqrt(icc[Number(isTreated[j])])
      : outcome.betweenCv * levels[j].mean;
  const slopeSd = response.kind === "RS" ? Math.sqrt(iccSlope * response.slopeVariance) : 0;
  return {
    levels,
    total: symmetric(times.length, (j, k) => factors[j] * factors[k] * own[j * times.length + k]),
    whole,
    cluster: times.map((_, j) => (isShared(j) ? clusterSd(j) : 0)),
    subcluster: whole.map((sd) => sd * Math.sqrt(iccSubcluster)),
    slope: times.map((time, j) => (isShared(j) ? factors[j] * slopeSd * time : 0)),
    effect: levels.map(({ slope }, j) => (isTreated[j] ? slope * effectSd : 0)),
  };
}

function checkCorrelations({ outcome, times }: ArmsPlan, { levels, total }: Parts): void {
  const { correlationBounds } = outcome.distribution;
  const size = times.length;
  for (let j = 1; correlationBounds && j < size; j++) {
    for (let k = 0; k < j; k++) {
      const rho = total[j * size + k] / Math.sqrt(total[j * size + j] * total[k * size + k]);
      const [low, high] = correlationBounds(levels[j].mean, levels[k].mean);
      if (rho >= low - 1e-9 && rho <= high + 1e-9) continue;
      throw badInput(
        "rho",
        `of ${shown(rho)} is impossible for risks of ${shown(levels[k].mean, 3)} and ${shown(levels[j].mean, 3)}; it must be from ${shown(low, 3)} to ${shown(high, 3)}.`,
      );
    }
  }
}

/** What is left of the total covariance once the clusters have had their part, and the SD of that at each visit. */
function personPart({ outcome, times, clustering, responses }: ArmsPlan, parts: Parts): [Flat, number[]] {
  const { total, whole, cluster, subcluster, slope, effect } = parts;
  // A risk's total variance is fixed, so an effect that varies takes its part too. Otherwise it comes on top.
  const taken = Number(outcome.distribution.hasFixedVariance);
  const shared = (j: number, k: number): number => cluster[j] * cluster[k] + subcluster[j] * subcluster[k];
  const shares = times.map((_, j) => (shared(j, j) + taken * effect[j] ** 2) / whole[j] ** 2);
  const [most, cac] = [Math.max(...shares), clustering?.cac ?? 1];
  const source = outcome.betweenCv === undefined ? "icc" : "between_cv";
  if (most >= 1)
    throw badInput(
      source,
      `and the other inputs for clusters put ${shown(100 * most, 3)}% of the outcome's variance between them; that must be below 100%.`,
    );
  const person = symmetric(
    times.length,
    (j, k) =>
      total[j * times.length + k] -
      (j === k ? 1 : cac) * shared(j, k) -
      slope[j] * slope[k] -
      taken * effect[j] * effect[k],
  );
  const [{ kind }] = responses;
  const isNegative =
    (kind === "CS" || kind === "RS") &&
    most > 0 &&
    times.length > 1 &&
    person[1] - slope[0] * slope[1] < -1e-12 * person[0];
  if (isNegative || !Cholesky.of(person).fullRank)
    throw badInput(
      "rho",
      `does not fit with ${source} and cac. A person's visits share all that lasts in their cluster and none of the rest, so their correlations must lie from ${shown(cac * most, 3)} to below ${shown(1 - (1 - cac) * most, 3)}.`,
    );
  return [person, shares.map((share, j) => whole[j] * Math.sqrt(1 - share))];
}

/** One lasting effect, and one that is new at each visit where clusters drift. */
function levelEffects(
  plan: ArmsPlan,
  level: RandomEffect["level"],
  sds: number[][],
  wholes: number[][],
): RandomEffect[] {
  const seen = plan.times.length - Number(plan.hasBaseline && plan.clustering?.kind === "groups");
  const [cac, explained] = [seen > 1 ? (plan.clustering?.cac ?? 1) : 1, plan.outcome.explained?.[level] ?? 0];
  if (explained > cac)
    throw badInput(
      `r2_${level}`,
      `is ${shown(explained)}; covariates act alike at every visit, so it must be from 0 to cac, ${shown(cac)}.`,
    );
  // An effect of variance 0 is still fitted, and needs a scale.
  const [size, scales] = sds.flat().some((sd) => sd > 0) ? [1, sds] : [0, wholes];
  const lasting = { level, scales, lasts: true, variance: size * (cac - explained) };
  return cac < 1 ? [lasting, { level, scales, lasts: false, variance: size * (1 - cac) }] : [lasting];
}

function randomEffects(plan: ArmsPlan, parts: Parts[], arms: Arm[], hasOwnVariances: boolean): RandomEffect[] {
  const { clustering, hasBaseline } = plan;
  if (!clustering) return [];
  const isLate = hasBaseline && clustering.kind === "groups";
  const within = (isIn: (arm: number) => boolean, part: keyof Omit<Parts, "levels" | "total">): number[][] =>
    parts.map((own, arm) =>
      own[part].map((sd, j) => (isIn(arm) && arms[arm].isClustered && !(isLate && j === 0) ? sd : 0)),
    );
  const lasting = (scales: number[][]): RandomEffect[] =>
    scales.flat().some((sd) => sd !== 0) ? [{ level: "cluster", variance: 1, lasts: true, scales }] : [];
  const sides: ((arm: number) => boolean)[] =
    hasOwnVariances && clustering.kind === "clusters" ? [(arm) => arm === 0, (arm) => arm > 0] : [() => true];
  return [
    ...arms.flatMap((_, treated) => lasting(within((arm) => arm === treated, "effect"))),
    ...sides.flatMap((isIn) => [
      ...lasting(within(isIn, "slope")),
      ...levelEffects(plan, "cluster", within(isIn, "cluster"), within(isIn, "whole")),
    ]),
    ...(clustering.subclusters > 1
      ? levelEffects(
          plan,
          "subcluster",
          within(() => true, "subcluster"),
          within(() => true, "whole"),
        )
      : []),
  ];
}

function contrastOf(plan: ArmsPlan): number[] {
  const { visitWeights, shares } = plan;
  const contrast = firstArmContrast(plan, shares.length);
  if (visitWeights)
    designColumns(plan, 0).forEach(({ exposed, first }, c) => (contrast[c] = exposed ? visitWeights[first] : 0));
  return contrast;
}

/** Refuses correlations and shares of variance that cannot hold together. */
export function armsStudy(plan: ArmsPlan): ArmsStudy {
  const { outcome, times, shares, clustering, responses } = plan;
  const { outcome: mixed, effect } = asRandomised(outcome, plan.effect);
  const randomised = armLevels(mixed, outcome.control ? effect : 0);
  const parts = shares.map((_, arm) => partsOf(plan, arm, randomised));
  const { person: r2 = 0, subcluster = 0, cluster = 0 } = outcome.explained ?? {};
  const personSds: number[][] = [];
  const arms = parts.map((own, arm): Arm => {
    checkCorrelations(plan, own);
    const [person, sds] = personPart(plan, own);
    const most = r2 > 0 ? 1 / (Cholesky.of(person).inverseForm(sds) as number) : 1;
    if (r2 >= most - 1e-9)
      throw badInput(
        "r2",
        `is ${shown(r2)}; covariates act alike at every visit, so with these correlations it must be from 0 to below ${shown(most, 3)}.`,
      );
    addOuter(person, sds, -r2);
    personSds.push(sds);
    const exposure = repeated(times.length, Math.min(arm, 1));
    return {
      share: shares[arm],
      retention: plan.retentions[Math.min(arm, 1)],
      design: personDesign(
        plan,
        { exposure, entry: 0, prior: 0, arm: Math.max(arm - 1, 0) },
        times.length,
        shares.length,
      ),
      levels: own.levels,
      person,
      isClustered: !!clustering && (arm > 0 || clustering.kind === "clusters" || clustering.kind === "sites"),
    };
  });
  const covariate = (level: Covariate["level"], share: number, sds: number[][]): Covariate[] =>
    share > 0 ? [{ level, loadings: sds.map((own) => own.map((sd) => sd * Math.sqrt(share))) }] : [];
  const hasOwnVariances =
    plan.sdRatio !== 1 || responses[0] !== responses[1] || clustering?.icc[0] !== clustering?.icc[1];
  return {
    plan,
    arms,
    contrast: contrastOf(plan),
    effect,
    effects: randomEffects(plan, parts, arms, hasOwnVariances),
    covariates: [
      ...covariate("person", r2, personSds),
      ...covariate(
        "subcluster",
        subcluster,
        parts.map((own) => own.subcluster),
      ),
      ...covariate(
        "cluster",
        cluster,
        parts.map((own) => own.cluster),
      ),
    ],
    hasOwnVariances,
  };
}

export function hasCovariate({ covariates }: ArmsStudy, level: Covariate["level"]): boolean {
  return covariates.some((covariate) => covariate.level === level);
}

/** An effect's covariance between two visits, of the same arm or of two in one site, for a variance of 1. */
export function shapeAt({ scales, lasts }: RandomEffect, one: ArmVisit, other: ArmVisit): number {
  return lasts || one.visit === other.visit ? scales[one.arm][one.visit] * scales[other.arm][other.visit] : 0;
}

export interface ArmVisit {
  arm: number;
  visit: number;
}

/** A measurement's study, where LONGN's groups are fixed and enter alike. Nothing otherwise. */
export function asArms(study: LongitudinalStudy, effect: number, arms: number): ArmsStudy | undefined {
  const { model, times, baselineExposure, exposure, response, responseExposed = response, clusters } = study;
  if (!hasAlikeGroups(exposure) || isWithin(model)) return undefined;
  const columns = designColumns(study, 0);
  const weights = effectContrast(study);
  return armsStudy({
    model,
    times,
    baselineExposure,
    outcome: { distribution: GAUSSIAN, link: "identity", dispersion: 1 },
    effect,
    hasBaseline: false,
    visitWeights: isByVisit(model)
      ? times.map((_, j) => weights[columns.findIndex(({ exposed, first }) => exposed && first === j)] ?? 0)
      : undefined,
    shares: groupsOf(fixedGroupShare(exposure) as number, arms).map(({ share }) => share),
    retentions: [retentionOf(study, 0), retentionOf(study, 1)],
    responses: [response, responseExposed],
    sdRatio: 1,
    clustering: clusters && {
      ...clusters,
      kind: clusters.controlsToo ? "clusters" : "exposed",
      icc: [clusters.icc, clusters.icc],
      ...{ sizeCv: 0, subclusters: 1, iccSubcluster: 0, effectSd: 0 },
    },
  });
}
