import { InputError, isExplained } from "../errors";
import { repeated, tabulate } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { symmetric } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { type Runs, type SimulatedPower, judge, simulatePower, testForSimulation } from "../simulation/runs";
import { groupsOf } from "../solve";
import { type Job, type Steps, attempt } from "../steps";
import { geeDraw } from "./draw";
import { EstimatingEquations, type Working } from "./equations";
import { Outcome } from "./families";
import { predictorTolerance } from "./fit";
import { type GeeTest, dfWith, geePower, jointCritical } from "./planning";
import { type GeeVariance, geeCovariances } from "./sandwich";
import { solveEquations } from "./solve";
import type { GeeStudy } from "./study";

export interface SimulatedGeeTest extends GeeTest {
  statistic: "wald" | "score";
  /** Left out, the robust variance is used, as in the paper. */
  variance?: GeeVariance;
  /** The df of the simulated test, where they are not the formula's. */
  simulatedDf?: GeeTest["df"];
}

/** Further treated arms are adjusters, each with the same effect as the one that is tested. */
function withAllArms(study: GeeStudy, effect: number[], { arms }: GeeTest): GeeStudy {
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

function workingOf({ working, rho, correlation }: GeeStudy): Working {
  return working ?? (typeof rho === "number" ? correlation : Cholesky.of(Float64Array.from(rho.flat())));
}

export function simulateGee(
  planned: GeeStudy,
  effect: number[],
  n: number,
  test: SimulatedGeeTest,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const study = withAllArms(planned, effect, test);
  const { nuisance, nullEffect } = study;
  const [tested, first] = [effect.length, nuisance.length];
  const columns = first + tested;
  if (n <= columns)
    throw new InputError(`n is ${n}; a fit of ${columns} coefficients needs at least ${columns + 1} clusters.`);
  const df = dfWith(planned, n, { ...test, df: test.simulatedDf ?? test.df });
  const direction = effect[0] - nullEffect[0];

  return simulatePower(runs, function* () {
    const formulaPower = yield* geePower(planned, effect, n, { ...test, ...testForSimulation(test, direction) });
    const [judged, critical] = [judge(direction, test, df), tested > 1 ? jointCritical(test.alpha, tested, df) : NaN];
    const draw = yield* geeDraw(study, effect, n);
    const [outcome, working] = [new Outcome(study.family, study.link), workingOf(study)];
    const wald = test.statistic === "wald";
    const start = Float64Array.from([...nuisance, ...(wald ? effect : nullEffect)]);
    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const data = draw(random);
        const tolerance = predictorTolerance(study.link, data.outcome, 6);
        // As GEEFIT does, start the correlation from the residuals of a fit under independence.
        const equations = new EstimatingEquations(data, outcome, working);
        const estimates = yield* attempt(function* () {
          const rough = yield* solveEquations(
            new EstimatingEquations(data, outcome, "independence"),
            start,
            wald ? columns : first,
            1e4 * tolerance,
          );
          return yield* solveEquations(equations, rough, wald ? columns : first, tolerance);
        });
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
