// The large-sample formula for a study of fixed groups: generalised least squares, and the t on the design's own df.
import { badInput } from "../../errors";
import { addScaled, dot, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, symmetric, times } from "../../numerics/flat-matrix";
import { gammaNodes } from "../../numerics/quadrature";
import { checkedDf, powerOf } from "../../power";
import { detectableEffect, exactSize, fixedDf, searchEffect, sizeReaching } from "../../solve";
import { type Steps, atOnce } from "../../steps";
import type { Test } from "../../test";
import { shown } from "../../words";
import { absorbEffects } from "../plan/clusters";
import { type ArmsPlan, type ArmsStudy, armsStudy, hasCovariate } from "./study";
import { type UnitKind, personWeights, resized, unitKinds } from "./units";

export interface ArmsTest extends Test {
  df: "normal" | "t" | number;
}

/** A unit's weights on its arms' visits. Each level's effects take their part, from the innermost out. */
function unitWeights(study: ArmsStudy, { members }: UnitKind, own: Flat[]): Flat {
  const [visits, subclusters] = [study.plan.times.length, study.plan.clustering?.subclusters ?? 1];
  const cells = members.flatMap(({ arm }) => tabulate(visits, (visit) => ({ arm, visit })));
  const weights = symmetric(cells.length, (j, k) => {
    const { arm, people } = members[Math.floor(j / visits)];
    return arm === cells[k].arm ? people * own[arm][cells[j].visit * visits + cells[k].visit] : 0;
  });
  for (const { level, variance, lasts, scales } of study.effects) {
    const sd = Math.sqrt(level === "subcluster" ? variance / subclusters : variance);
    const effects = tabulate(lasts ? 1 : visits, (only) =>
      vectorOf(cells.length, (j) => (lasts || cells[j].visit === only ? sd * scales[cells[j].arm][cells[j].visit] : 0)),
    );
    absorbEffects(weights, effects, 1);
  }
  return weights;
}

export interface ArmsVariance {
  /** Of the effect, times the number of people. */
  variance: number;
  /** The part of it that each kind of unit brings. */
  parts: number[];
}

export function armsVariance(study: ArmsStudy): ArmsVariance {
  const { arms, contrast, plan } = study;
  const [size, visits, cv] = [contrast.length, plan.times.length, plan.clustering?.sizeCv ?? 0];
  const own = arms.map((arm) => personWeights(arm, 1));
  const total = zeros(size * size);
  const informations = unitKinds(study, 1).map((kind) => {
    const weights = zeros((kind.members.length * visits) ** 2);
    for (const { z, weight } of cv > 0 && kind.isCluster ? gammaNodes(cv) : [{ z: 1, weight: 1 }])
      addScaled(weights, unitWeights(study, resized(kind, z), own), weight * kind.count);
    const columns = tabulate(size, (a) =>
      vectorOf(kind.members.length * visits, (j) => {
        const { design, levels } = arms[kind.members[Math.floor(j / visits)].arm];
        return design[(j % visits) * size + a] * levels[j % visits].slope;
      }),
    );
    const weighted = columns.map((column) => times(weights, column));
    const information = symmetric(size, (a, b) => dot(columns[a], weighted[b]));
    addScaled(total, information, 1);
    return information;
  });
  const factor = Cholesky.of(total, INFORMATION_TOLERANCE);
  const variance = factor.inverseForm(contrast);
  if (variance === undefined) throw badInput("retention", "leaves nobody at the visits that are compared.");
  const direction = factor.solve(contrast);
  return { variance, parts: informations.map((information) => dot(direction, times(information, direction))) };
}

/** For each kind of unit, how many are expected at the last visit. */
function completers(study: ArmsStudy, n: number): number[] {
  return unitKinds(study, n).map(({ count, isCluster, members }) =>
    isCluster ? count : count * (study.arms[members[0].arm].retention.at(-1) as number),
  );
}

/** Whether the arms' variances are estimated apart, so that the df are Welch and Satterthwaite's. */
export function isWelch({ plan }: ArmsStudy): boolean {
  const kind = plan.clustering?.kind;
  return kind === "groups" || kind === "exposed" || (kind !== "sites" && plan.sdRatio !== 1);
}

/** The design's own df, which may be too few. */
export function ownDf(study: ArmsStudy, n: number, { parts }: ArmsVariance): number {
  const [{ clustering }, counts] = [study.plan, completers(study, n)];
  if (isWelch(study))
    return Math.min(...counts) > 1 ? sum(parts) ** 2 / sum(parts.map((part, k) => part ** 2 / (counts[k] - 1))) : 0;
  const isAdjusted = clustering?.kind !== "sites" && hasCovariate(study, clustering ? "cluster" : "person");
  return sum(counts) - counts.length - Number(isAdjusted);
}

export function armsDf(study: ArmsStudy, n: number, { df }: ArmsTest, variance: ArmsVariance): number {
  return df === "t" ? checkedDf(ownDf(study, n, variance), `n of ${shown(n)}`) : fixedDf(df).base;
}

export function armsPower(study: ArmsStudy, n: number, test: ArmsTest): number {
  const own = armsVariance(study);
  return powerOf(study.effect, Math.sqrt(own.variance / n), armsDf(study, n, test, own), test);
}

/** Not yet whole. */
export function armsSize(study: ArmsStudy, power: number, test: ArmsTest): number {
  const own = armsVariance(study);
  if (test.df !== "t") return exactSize(study.effect, own.variance, power, test, fixedDf(test.df));
  const perUnit = completers(study, 1);
  if (!isWelch(study)) {
    const rule = { base: ownDf(study, 0, own), perUnit: sum(perUnit) };
    return exactSize(study.effect, own.variance, power, test, rule);
  }
  // Welch's df are at least the smaller arm's own.
  const least = exactSize(study.effect, own.variance, power, test, fixedDf("normal"));
  const powerAt = (n: number): number => powerOf(study.effect, Math.sqrt(own.variance / n), ownDf(study, n, own), test);
  return sizeReaching(powerAt, power, least, { base: -1, perUnit: Math.min(...perUnit) });
}

/** `sign` is 1 for a rise and −1 for a fall. */
export function* armsEffect(plan: ArmsPlan, n: number, power: number, test: ArmsTest, sign: number): Steps<number> {
  const atNull = armsStudy({ ...plan, effect: 0 });
  const own = armsVariance(atNull);
  const [se, df] = [Math.sqrt(own.variance / n), armsDf(atNull, n, test, own)];
  if (!plan.outcome.control && !plan.outcome.adherence) return detectableEffect(se, df, power, test, sign);
  const step = Math.min(se / 4, plan.outcome.link === "identity" ? Infinity : 0.1);
  return yield* searchEffect(
    (effect) => atOnce(armsPower(armsStudy({ ...plan, effect }), n, test)),
    power,
    test,
    sign,
    step,
  );
}
