import { dot, mean, sum, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import type { RandomStream } from "../numerics/random";
import { type Test, criticalValue } from "../power";
import {
  type Runs,
  type SimulatedPower,
  checkSimulatedRows,
  countsAsRejection,
  simulatePower,
  testForSimulation,
} from "../simulation/runs";
import type { Job, Steps } from "../steps";
import { type CrossoverStudy, checkedDf, covarianceOf, crossoverPower, subjectContrast } from "./planning";

/** In a balanced design the random-intercept fit's t test is that of the analysis of variance, which needs no search. */
export function simulateCrossover(
  study: CrossoverStudy,
  effect: number,
  n: number,
  test: Test,
  runs: Runs,
): Job<SimulatedPower, Float64Array> {
  const p = study.active.length;
  checkSimulatedRows("n × p", n * p);
  const factor = Cholesky.of(covarianceOf(study));
  const contrast = subjectContrast(study);
  const critical = criticalValue(test, checkedDf(study, n));
  const errors = zeros(p);
  const formulaPower = crossoverPower(study, effect, n, testForSimulation(test, effect));

  function* rejects(random: RandomStream): Steps<boolean> {
    let [total, squares, withinSquares] = [0, 0, 0];
    for (let subject = 0; subject < n; subject++) {
      const own = dot(contrast, factor.colour(random.fillNormal(errors)));
      total += own;
      squares += own * own;
      withinSquares += dot(errors, errors) - sum(errors) * mean(errors);
      if (subject % 64 === 63) yield;
    }
    const explained = (total * total) / n;
    const weight = dot(contrast, contrast);
    const variance =
      study.standardError === "model"
        ? (weight * withinSquares - explained) / (n * (p - 1) - 1)
        : (squares - explained) / (n - 1);
    const estimate = effect + total / n;
    return countsAsRejection(estimate, effect, test) && Math.abs(estimate) > critical * Math.sqrt(variance / n);
  }
  return simulatePower(runs, function* () {
    yield;
    return { formulaPower, rejects };
  });
}
