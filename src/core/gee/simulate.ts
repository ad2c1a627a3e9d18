import jStat from "jstat";
import { InputError, isExplained } from "../errors";
import { chiSquareCritical } from "../numerics/chi-square";
import { Cholesky } from "../numerics/cholesky";
import { symmetric } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { type Test, criticalValue } from "../power";
import {
  type Runs,
  type SimulatedPower,
  countsAsRejection,
  simulatePower,
  testForSimulation,
} from "../simulation/runs";
import { type Job, type Steps, attempt } from "../steps";
import { geeDraw } from "./draw";
import { EstimatingEquations, type Working } from "./equations";
import { Outcome } from "./families";
import { predictorTolerance } from "./fit";
import { geePower } from "./planning";
import { type GeeVariance, geeCovariances } from "./sandwich";
import { solveEquations } from "./solve";
import type { GeeStudy } from "./study";

export interface GeeTest extends Test {
  statistic: "wald" | "score";
  /** Given to test as GEEFIT does, on t or F. Otherwise the robust variance is referred to χ², as in the paper. */
  variance?: GeeVariance;
}

function workingOf({ working, rho, correlation }: GeeStudy): Working {
  return working ?? (typeof rho === "number" ? correlation : Cholesky.of(Float64Array.from(rho.flat())));
}

export function simulateGee(
  study: GeeStudy,
  effect: number[],
  n: number,
  test: GeeTest,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const { nuisance, nullEffect } = study;
  const [tested, first] = [effect.length, nuisance.length];
  const columns = first + tested;
  if (n <= columns)
    throw new InputError(`n is ${n}; a fit of ${columns} coefficients needs at least ${columns + 1} clusters.`);
  const df = test.variance ? n - columns : Infinity;
  const direction = effect[0] - nullEffect[0];
  const exceeds = (statistic: number): boolean => {
    if (tested === 1) return statistic > criticalValue(test, df) ** 2;
    return test.variance
      ? jStat.centralF.cdf(statistic / tested, tested, df) > 1 - test.alpha
      : statistic > chiSquareCritical(test.alpha, tested);
  };

  return simulatePower(runs, function* () {
    const formulaPower = yield* geePower(study, effect, n, testForSimulation(test, direction));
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
        return (
          (tested > 1 || countsAsRejection(departure[0], direction, test)) &&
          exceeds(spread.inverseForm(departure) as number)
        );
      },
    };
  });
}
