// The power of GEE's Wald test with a corrected robust variance, as GEEFIT makes it.
import type { Analysis } from "../analyses/analysis";
import type { GeeVariance } from "../analyses/gee/sandwich";
import { evenSets, meanPower } from "../analyses/power/even-draws";
import { type WeighedClusters, sandwichPower } from "../analyses/power/sandwich-power";
import { type RealPower, betweenWhole, simulatedPower } from "../analyses/power/simulated-power";
import { dot, vectorOf } from "../numerics/arrays";
import { normalQuantile } from "../numerics/normal";
import { levelOf } from "../outcomes/outcome";
import { type Steps, mapJob } from "../steps";
import { type GeeTest, dfWith, geePower } from "./planning";
import { type CorrelationsBySize, correlationsBySize, patternsOf } from "./population";
import { type SimulatedGeeTest, simulateGee, withAllArms } from "./simulate";
import type { GeeStudy, Pattern } from "./study";

function weighedClusters(
  study: GeeStudy,
  coefficients: number[],
  { size, rows, count }: Pattern & { count: number },
  correlations: CorrelationsBySize,
): WeighedClusters {
  const { outcome } = study;
  const { working, truth, information, variability } = correlations(size);
  const levels = rows.map((row) => levelOf(outcome, dot(row, coefficients)));
  const scaled = (vector: Float64Array, power: number, factor: number): Float64Array =>
    vector.map((value, j) => factor * value * levels[j].linkSd ** power);
  const common = {
    count,
    columns: coefficients.map((_, a) => vectorOf(rows.length, (j) => rows[j][a])),
    levels: outcome.control || outcome.link !== "identity" ? levels : undefined,
  };
  if (rows.length > 1)
    return {
      ...common,
      weigh: (vector) => scaled(working.solve(scaled(vector, -1, 1)), -1, 1),
      spread: (vector) => scaled(truth.multiply(scaled(vector, 1, 1)), 1, outcome.dispersion),
    };
  // Members who share their covariates count only through their weighted mean.
  const varianceOfMean = variability / information ** 2;
  return {
    ...common,
    weigh: (vector) => scaled(vector, -2, information),
    spread: (vector) => scaled(vector, 2, outcome.dispersion * varianceOfMean),
    tracking: outcome.distribution.counting ? Math.max(1, 2 - 1 / (size * varianceOfMean)) : 1,
  };
}

/** Nothing for several coefficients at once, or where events are too rare. */
export function* geeFormula(
  planned: GeeStudy,
  effect: number[],
  n: number,
  analysis: Analysis,
  test: GeeTest,
): Steps<number | undefined> {
  // The large-sample formula refuses what is impossible in the design itself.
  yield* geePower(planned, effect, n, test);
  if (effect.length > 1) return undefined;
  const study = withAllArms(planned, effect, test);
  const { exposure, outcome, nuisance, nullEffect } = study;
  const [coefficients, correlations] = [[...nuisance, ...effect], correlationsBySize(study)];
  const kinds = (yield* patternsOf(study, effect, [{ z: 0, weight: 1 }])).map((own) => ({
    ...own,
    count: n * own.weight,
  }));
  const sets =
    exposure.kind === "normal"
      ? evenSets(kinds, (kind, share) => ({
          ...kind,
          rows: [[1, exposure.mean + exposure.sd * normalQuantile(share)]],
        }))
      : [kinds];
  const contrast = coefficients.map((_, a) => Number(a === nuisance.length));
  return yield* meanPower(sets, (set) =>
    sandwichPower(
      { kinds: set.map((kind) => weighedClusters(study, coefficients, kind, correlations)), contrast, outcome },
      effect[0] - nullEffect[0],
      analysis.correction ?? 1,
      dfWith(planned, n, test),
      test,
    ),
  );
}

export function simulatedTest(test: GeeTest, { variance }: Analysis): SimulatedGeeTest {
  return { ...test, statistic: "wald", variance: variance as GeeVariance };
}

export function* geeRealPower(
  study: GeeStudy,
  effect: number[],
  n: number,
  analysis: Analysis,
  test: GeeTest,
  maySimulate: boolean,
): Steps<RealPower> {
  const power = yield* geeFormula(study, effect, n, analysis, test);
  if (power !== undefined) return { power, isSimulated: false };
  return yield* betweenWhole(n, (whole) =>
    simulatedPower([study, effect, whole, analysis.name, test], maySimulate, (runs) =>
      mapJob(simulateGee(study, effect, whole, simulatedTest(test, analysis), runs), (result) => result.power.value),
    ),
  );
}
