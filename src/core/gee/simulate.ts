import { type Equations, EstimatingEquations, type Working } from "../analyses/gee/equations";
import { predictorTolerance } from "../analyses/gee/fit";
import { type GeeVariance, geeCovariances } from "../analyses/gee/sandwich";
import { solveEquations } from "../analyses/gee/solve";
import { badInput, isExplained } from "../errors";
import { jointCritical } from "../joint-test";
import { repeated, tabulate } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { symmetric } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { MeanCursor } from "../outcomes/links";
import { type Runs, type SimulatedPower, judge, simulatePower, testForSimulation } from "../simulation/runs";
import { groupsOf } from "../solve";
import { type Job, type Steps, attempt } from "../steps";
import { type DrawnClusters, asRows, geeDraw } from "./draw";
import { type GeeTest, dfWith, geePower } from "./planning";
import type { GeeStudy, Pattern } from "./study";
import { UniformEquations } from "./uniform-equations";

export interface SimulatedGeeTest extends GeeTest {
  statistic: "wald" | "score";
  /** Left out, the robust variance is used, as in the paper. */
  variance?: GeeVariance;
  /** The df of the simulated test, where they are not the formula's. */
  simulatedDf?: GeeTest["df"];
}

/** Further treated arms are adjusters, each with the same effect as the one that is tested. */
export function withAllArms(study: GeeStudy, effect: number[], { arms }: GeeTest): GeeStudy {
  const { exposure, nuisance } = study;
  if (!arms || exposure.kind !== "groups") return study;
  const patterns = groupsOf(arms.share, arms.count).flatMap(({ share }, arm) =>
    exposure.sizes.map(({ size, weight }) => ({
      size,
      weight: share * weight,
      rows: [tabulate(arms.count, (c) => Number(c === 0 || c === arm))],
    })),
  );
  return {
    ...study,
    nuisance: [...nuisance, ...repeated(arms.count - 2, effect[0])],
    exposure: { kind: "patterns", patterns },
  };
}

function* workingOf({ working, rho, correlation }: GeeStudy): Steps<Working> {
  if (working || typeof rho === "number") return working ?? correlation;
  return yield* Cholesky.inSteps(symmetric(rho.length, (j, k) => rho[j][k]));
}

/** For a sample, gives its equations under the `working` correlation or under independence, one at a time. */
function equationsMaker(
  patterns: Pattern[],
  n: number,
  outcome: MeanCursor,
  working: Working,
): (drawn: DrawnClusters) => (own: Working) => Equations {
  if ((working !== "exchangeable" && working !== "independence") || patterns.some(({ rows }) => rows.length > 1))
    return (drawn) => {
      const data = asRows(patterns, drawn);
      return (own) => new EstimatingEquations(data, outcome, own);
    };
  const equations = new UniformEquations(patterns, n, outcome);
  return (drawn) => {
    equations.load(drawn.kinds, drawn.starts, drawn.outcome);
    return (own) => {
      equations.working = own === "independence" ? own : working;
      return equations;
    };
  };
}

/** `promised` gives the power of a named analysis, to stand beside the result in place of the large-sample formula's. */
export function simulateGee(
  planned: GeeStudy,
  effect: number[],
  n: number,
  test: SimulatedGeeTest,
  runs: Runs,
  promised?: (test: GeeTest) => Steps<number | undefined>,
): Job<SimulatedPower, Float64Array> {
  const study = withAllArms(planned, effect, test);
  const { nuisance, nullEffect } = study;
  const [tested, first] = [effect.length, nuisance.length];
  const columns = first + tested;
  if (n <= columns)
    throw badInput("n", `is ${n}; a fit of ${columns} coefficients needs at least ${columns + 1} clusters.`);
  const df = dfWith(planned, n, { ...test, df: test.simulatedDf ?? test.df });
  const direction = effect[0] - nullEffect[0];

  return simulatePower(runs, function* () {
    const counted = { ...test, ...testForSimulation(test, direction) };
    const formulaPower = (promised && (yield* promised(counted))) ?? (yield* geePower(planned, effect, n, counted));
    const [judged, critical] = [judge(direction, test, df), tested > 1 ? jointCritical(test.alpha, tested, df) : NaN];
    const { patterns, draw } = yield* geeDraw(study, effect, n);
    const working = yield* workingOf(study);
    const equationsOf = equationsMaker(patterns, n, new MeanCursor(study.outcome), working);
    const wald = test.statistic === "wald";
    const free = wald ? columns : first;
    const start = Float64Array.from([...nuisance, ...(wald ? effect : nullEffect)]);
    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const drawn = yield* draw(random);
        const tolerance = predictorTolerance(study.outcome.link, drawn.outcome, 6);
        const under = equationsOf(drawn);
        // As GEEFIT does, start the correlation from the residuals of a fit under independence.
        const rough = yield* attempt(() => solveEquations(under("independence"), start, free, 1e4 * tolerance));
        if (isExplained(rough)) return undefined;
        const equations = under(working);
        const estimates = yield* attempt(() => solveEquations(equations, rough, free, tolerance));
        if (isExplained(estimates)) return undefined;
        const { covariances, step } = yield* geeCovariances(equations, [test.variance ?? "robust"]);
        const departure = nullEffect.map((value, t) => (wald ? estimates[first + t] - value : step[first + t]));
        const spread = Cholesky.of(symmetric(tested, (s, t) => covariances[0][(first + s) * columns + first + t]));
        if (!spread.fullRank) return undefined;
        return tested > 1
          ? (spread.inverseForm(departure) as number) > critical
          : judged(departure[0], spread.lower[0]);
      },
    };
  });
}
