// The power of a cluster trial's planned analysis: the trial in the form that each analysis's formula takes.
import type { Analysis } from "../../analyses/analysis";
import { glmmPower } from "../../analyses/glmm/power";
import type { WorkingModel } from "../../analyses/mixed/structures/cluster";
import { meanPower } from "../../analyses/power/even-draws";
import { pooledMoments } from "../../analyses/power/means-power";
import { type MixedPieces, type MixedPlan, kenwardRogerError, mixedPower } from "../../analyses/power/mixed-power";
import { type WeighedClusters, denseClusters, sandwichPower } from "../../analyses/power/sandwich-power";
import { type RealPower, simulatedPower } from "../../analyses/power/simulated-power";
import { FEW_CLUSTERS, isFarFromNormal } from "../../analyses/power/wald-power";
import { dot, mean, sum, tabulate, zeros } from "../../numerics/arrays";
import { type Flat, endToEnd, symmetric, times } from "../../numerics/flat-matrix";
import { GAUSSIAN } from "../../outcomes/distributions";
import { totalVariance } from "../../outcomes/outcome";
import { countsBothTails, distanceFromNull, isEquivalence, powerOf } from "../../power";
import { type Steps, mapJob } from "../../steps";
import { type Test, criticalValue } from "../../test";
import { analysisDf, plannedWorking } from "../analyses";
import { clusterCovariance, personCorrelation } from "../components";
import { glmmFamily, plannedCells, plannedSds } from "../glmm";
import { clusterCount } from "../layout";
import { cellCovariance, cellLevels, checkBinaryCorrelations } from "../linked";
import type { FixedEffects } from "../mean-model";
import { hasVisitors, overRows, personParts, personRows, rowCovariance } from "../person-rows";
import { simulateTrial, variancesOf } from "../simulate/simulate";
import { sizeSets } from "../sizes";
import type { ClusterGroup, Trial } from "../trial";
import { trialInformation } from "./information";
import { armOf, differenceInMeans } from "./totals";

/** The columns of X, with a row for each cell. */
function designColumns(effects: FixedEffects, group: ClusterGroup): Float64Array[] {
  const columns = tabulate(effects.count, () => zeros(group.periods.length));
  effects.rows(group).forEach((row, j) => row.columns.forEach((column, i) => (columns[column][j] = row.values[i])));
  return columns;
}

/** The real covariance of a cluster's cell means. On the identity scale a risk or count has its own variance in each cell. */
function trueCovariance(trial: Trial, group: ClusterGroup): Flat {
  const { components, outcome, model } = trial;
  if (model !== "linear" || !outcome.control || components.treated || outcome.explained)
    return cellCovariance(trial, group);
  const { periods, treatment, sizes } = group;
  const shared = (j: number, k: number): number =>
    clusterCovariance(components, periods[j] - periods[k], treatment[j], treatment[k]);
  const own = cellLevels(trial, group).map(
    ({ variance }, j) => Math.max(0, outcome.dispersion * variance - shared(j, j)) / sizes[j],
  );
  return symmetric(
    periods.length,
    (j, k) => shared(j, k) + personCorrelation(components, periods[j] - periods[k]) * Math.sqrt(own[j] * own[k]),
  );
}

function weighedClusters(
  trial: Trial,
  { model }: Analysis,
  effects: FixedEffects,
  group: ClusterGroup,
): WeighedClusters {
  const { components, outcome } = trial;
  const columns = designColumns(effects, group);
  if (model === "mixed" && hasVisitors(components, group)) {
    const rows = personRows(components, group);
    return denseClusters(
      group.count,
      columns.map((column) => times(rows.loadings, column)),
      rowCovariance(components, group, rows),
    );
  }
  const truth = trueCovariance(trial, group);
  const clusters = denseClusters(group.count, columns, truth, model === "mixed" ? cellCovariance(trial, group) : truth);
  if (!outcome.control) return clusters;
  const shared = components.icc * group.sizes[0];
  return { ...clusters, levels: cellLevels(trial, group), tracking: 1 + shared / (shared + 1 - components.icc) };
}

/** The random effects of the working model, from the outermost: each one's variance, and its correlation between two cells. */
function randomEffects(trial: Trial, working: WorkingModel): [number, (lag: number, x: number, y: number) => number][] {
  const { icc, cac, variance, treatmentSd } = trial.components;
  const effects: ReturnType<typeof randomEffects> = working.endsWith("-ri")
    ? [[treatmentSd ** 2, (_, x, y) => x * y]]
    : [];
  if (working.startsWith("exchangeable"))
    return [...effects, [icc * variance * (trial.design[0].length > 1 ? cac : 1), () => 1]];
  // A correlation that decays is split likewise, into the most that can be common to all periods and the rest.
  const lasting = working.startsWith("nested") ? cac : (1 + cac) / (trial.design[0].length * (1 - cac) + 2 * cac);
  const rest = (lag: number): number =>
    working.startsWith("nested") ? Number(lag === 0) : (cac ** lag - lasting) / (1 - lasting);
  return [...effects, [icc * variance * lasting, () => 1], [icc * variance * (1 - lasting), rest]];
}

function mixedPlan(trial: Trial, working: WorkingModel, effects: FixedEffects, groups: ClusterGroup[]): MixedPlan {
  const { components, outcome } = trial;
  const random = randomEffects(trial, working);
  const { person, residual } = personParts(components);
  const personShapes = (strata: number[]): Flat[] => [
    ...(person > 0 ? [symmetric(strata.length, (j, k) => (j === k ? strata[j] : 0))] : []),
    symmetric(strata.length, (j, k) => Number(j === k)),
  ];
  const leftOver = new Map<number, number>();
  const pieces = groups.map((group): MixedPieces => {
    const [{ count, periods, treatment }, rows] = [group, personRows(components, group)];
    for (const [seen, df] of rows.leftOver) leftOver.set(seen, (leftOver.get(seen) ?? 0) + count * df);
    const shapes = random.map(([, shape]) =>
      overRows(
        rows,
        symmetric(periods.length, (j, k) => shape(periods[j] - periods[k], treatment[j], treatment[k])),
      ),
    );
    return {
      count,
      columns: endToEnd(designColumns(effects, group).map((column) => times(rows.loadings, column))),
      shapes: [...shapes, ...personShapes(rows.strata)],
      truth: outcome.control ? overRows(rows, trueCovariance(trial, group)) : rowCovariance(components, group, rows),
    };
  });
  for (const [seen, count] of leftOver)
    pieces.push({
      count,
      columns: zeros(effects.count),
      shapes: [...random.map(() => zeros(1)), ...personShapes([seen])],
    });
  // One residual variance serves every cell, and with one person in a cell it takes in the cell's own effect too.
  const byCell = groups.flatMap((group) => {
    const truth = trueCovariance(trial, group);
    return group.sizes.map((size, j) => {
      const shared = sum(
        random.map(([variance, shape]) => variance * shape(0, group.treatment[j], group.treatment[j])),
      );
      return [group.count * size, size * (truth[j * group.sizes.length + j] - shared)];
    });
  });
  const scale =
    sum(byCell.map(([people, own]) => people * own)) / sum(byCell.map(([people]) => people)) / (person + residual);
  const variances = [
    ...random.map(([variance]) => variance),
    ...(person > 0 ? [scale * person] : []),
    scale * residual,
  ];
  return { pieces, contrast: effects.contrast, variances };
}

/** Each cluster's mean over all of its people, on the outcome's own scale. */
function meansPower(trial: Trial, groups: ClusterGroup[], test: Test): number {
  const { se, reported, df } = pooledMoments(
    groups.map((group) => {
      const weights = cellLevels(trial, group).map(({ slope }, j) => (slope * group.sizes[j]) / sum(group.sizes));
      return {
        count: group.count,
        arm: armOf(group),
        variance: dot(weights, times(trueCovariance(trial, group), weights)),
      };
    }),
  );
  return powerOf(differenceInMeans(trial), se, df, test, reported);
}

/** Nothing unless the model is the true one. Two one-sided tests that share a standard error have no formula here. */
function* conditionalPower(
  trial: Trial,
  working: WorkingModel,
  effects: FixedEffects,
  df: number,
  test: Test,
): Steps<number | undefined> {
  const { outcome, effect, model, groups } = trial;
  const isOverdispersed = Math.abs(outcome.dispersion * (outcome.followUp ?? 1) - 1) > 1e-9;
  if (model !== "conditional" || working.endsWith("-ri") || isOverdispersed || isEquivalence(test.margins))
    return undefined;
  const { cluster: clusterSd, period: periodSd } = plannedSds(trial, working);
  const cells = groups.map((group) => ({ count: group.count, cells: plannedCells(trial, effects, group) }));
  const plan = { family: glmmFamily(outcome), contrast: effects.contrast, groups: cells, clusterSd, periodSd };
  const [distance, critical, { margins }] = [distanceFromNull(effect, test), criticalValue(test, df), test];
  const side = margins ? (Number.isFinite(margins.low) ? 1 : -1) : (test.side ?? (effect < 0 ? -1 : 1));
  const toward = yield* glmmPower(plan, distance, side, critical);
  if (toward === undefined || !countsBothTails(test)) return toward;
  return toward + ((yield* glmmPower(plan, -distance, -side, critical)) as number);
}

/** Whether there are so few clusters, or events in each of their periods, that the working correlation is erratic. */
function isSparse(trial: Trial): boolean {
  const { groups, outcome } = trial;
  const events = groups.flatMap((group) =>
    cellLevels(trial, group).map(({ variance }, j) => variance * group.sizes[j] * (outcome.followUp ?? 1)),
  );
  return clusterCount(groups) < 8 || (clusterCount(groups) < 16 && mean(events) < 5);
}

/** Whether the cells' means are so skewed that estimates of their variance and correlation go with the effect's. */
function isSkewed(trial: Trial, { model }: Analysis): boolean {
  const { outcome, groups, components } = trial;
  if (!outcome.control) return false;
  if (model === "gee" && isSparse(trial)) return true;
  // For an odds ratio, GEE's formula allows for most of the skew itself.
  const most = model === "gee" && outcome.link === "logit" ? 0.7 : undefined;
  return groups.some((group) =>
    cellLevels(trial, group).some((level, j) => {
      const shared = clusterCovariance(components, 0, group.treatment[j], group.treatment[j]) / components.variance;
      const share = model === "cluster-means" ? shared + (1 - shared) / sum(group.sizes) : shared;
      return isFarFromNormal(outcome, level, share * totalVariance(outcome, level), most);
    }),
  );
}

/** Nothing where the analysis's model is too far from the truth for a formula, or events are too rare. */
export function* analysisFormula(trial: Trial, analysis: Analysis, test: Test): Steps<number | undefined> {
  const { components, outcome, effect, model } = trial;
  const { effects } = yield* trialInformation(trial);
  checkBinaryCorrelations(trial);
  const [df, working, sets] = [
    analysisDf(trial, analysis, test),
    plannedWorking(trial, analysis),
    sizeSets(trial, analysis),
  ];
  if (analysis.model === "glmm")
    return yield* meanPower(sets, (groups) => conditionalPower({ ...trial, groups }, working, effects, df, test));
  if (model === "conditional" || components.treatmentCorrelation !== 0) return undefined;
  const isFew = clusterCount(trial.groups) < FEW_CLUSTERS;
  if (analysis.model !== "mixed" && isFew && isSkewed(trial, analysis) && !outcome.explained) return undefined;
  if (analysis.model === "cluster-means") return mean(sets.map((groups) => meansPower(trial, groups, test)));
  if (analysis.model === "gee" && components.treatmentSd > 0) return undefined;
  const { correction } = analysis;
  if (!correction && components.treated && !outcome.explained) return undefined;
  if (!correction)
    return yield* mixedPower(
      sets.map((groups) => mixedPlan(trial, working, effects, groups)),
      effect,
      df,
      test,
    );
  // How well the weights are estimated depends on the correlations, and hardly on the kind of outcome.
  const measured = {
    ...trial,
    model: "linear",
    outcome: { distribution: GAUSSIAN, link: "identity", dispersion: 1 },
  } as const;
  const { inflation } = yield* kenwardRogerError(mixedPlan(measured, working, effects, sets[0]));
  return yield* meanPower(sets, (groups) => {
    const kinds = groups.map((group) => weighedClusters(trial, analysis, effects, group));
    return sandwichPower({ kinds, contrast: effects.contrast, outcome, inflation }, effect, correction, df, test);
  });
}

export function* trialRealPower(trial: Trial, analysis: Analysis, test: Test, maySimulate: boolean): Steps<RealPower> {
  const power = yield* analysisFormula(trial, analysis, test);
  if (power !== undefined) return { power, isSimulated: false };
  const simulated = { analysis, working: plannedWorking(trial, analysis), df: analysisDf(trial, analysis, test), test };
  const row = variancesOf(analysis).indexOf(analysis.variance);
  return yield* simulatedPower([trial, analysis.name, test], maySimulate, (runs) =>
    mapJob(simulateTrial({ ...trial, analysis }, simulated, runs), (rows) => rows[row].performance?.power.value ?? 0),
  );
}
