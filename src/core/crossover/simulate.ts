import { dot, mean, sum, tabulate, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { transposeTimes } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { checkedDf } from "../power";
import {
  type Runs,
  type SimulatedPower,
  checkSimulatedRows,
  judge,
  simulatePower,
  testForSimulation,
} from "../simulation/runs";
import { dfAt } from "../solve";
import type { Job, Steps } from "../steps";
import type { Test } from "../test";
import { type CrossoverStudy, covarianceOf, crossoverPower, dfWith, ownDf, subjectContrast } from "./planning";
import { analyseSequences } from "./sequences";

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
  const formulaPower = crossoverPower(study, effect, n, testForSimulation(test, effect));
  const counts = tabulate(study.sequences?.length ?? 1, (s) => Math.ceil((n - s) / (study.sequences?.length ?? 1)));
  const analysis = study.sequences && analyseSequences(study.sequences, counts);
  const weights = analysis?.weights ?? [Float64Array.from(subjectContrast(study), (weight) => weight / n)];
  const unitVariance = sum(weights.map((own, s) => counts[s] * dot(own, own)));
  const residualDf = checkedDf(dfAt(ownDf(study), n), `n is ${n}, which`);
  const judged = judge(effect, test, dfWith(study, n));
  const errors = zeros(p);

  function* rejects(random: RandomStream): Steps<boolean> {
    let [error, scatter, withinSquares] = [0, 0, 0];
    const score = zeros(analysis?.information.size ?? 0);
    for (const [s, count] of counts.entries()) {
      const totals = zeros(p);
      for (let subject = 0; subject < count; subject++) {
        scatter += dot(weights[s], factor.colour(random.fillNormal(errors))) ** 2;
        withinSquares += dot(errors, errors) - sum(errors) * mean(errors);
        for (let j = 0; j < p; j++) totals[j] += errors[j];
        if (subject % 64 === 63) yield;
      }
      error += dot(weights[s], totals);
      scatter -= dot(weights[s], totals) ** 2 / count;
      if (analysis) transposeTimes(analysis.designs[s], totals).forEach((value, c) => (score[c] += value));
    }
    const explained = analysis ? dot(score, analysis.information.solve(score)) : error ** 2 / unitVariance;
    const variance =
      (study.standardError === "model" ? unitVariance * (withinSquares - explained) : n * scatter) / residualDf;
    return judged(effect + error, Math.sqrt(variance));
  }
  return simulatePower(runs, function* () {
    yield;
    return { formulaPower, rejects };
  });
}
