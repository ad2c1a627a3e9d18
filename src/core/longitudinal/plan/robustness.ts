import { clamp, quantile, tabulate, zeros } from "../../numerics/arrays";
import { isSemidefinite } from "../../numerics/cholesky";
import { type Flat, symmetric } from "../../numerics/flat-matrix";
import { RandomStream } from "../../numerics/random";
import { reported } from "../../progress";
import { binaryMargin, inducedCorrelation, repairedCorrelation } from "../../simulation/copula";
import { type Runs, type Simulated, checkSomeFitted, shareOf } from "../../simulation/runs";
import { type Job, type Steps, partition } from "../../steps";
import type { ResponseDesign } from "../study";
import { type ExposureMoments, exchangeableMoments, intraclassCorrelation } from "./exposure-moments";
import { ExpectedInformation, precision } from "./information";

export const ROBUSTNESS_PERCENTILES = [5, 25, 50, 75, 95];

export interface Robustness {
  percentiles: Simulated[];
  /** The share of processes for which assuming exchangeable exposure gives under 90% of the people needed. */
  undersized: Simulated;
  failed: number;
}

/**
 * An arbitrary exposure process, after appendix E of Basagaña and Spiegelman (2010): random prevalences and a
 * dichotomised normal with random correlations. Each process first draws its own range of prevalence and its own
 * floor on correlation, so that narrow ranges and high intraclass correlations are common too.
 */
function* arbitraryExposure(random: RandomStream, size: number): Steps<ExposureMoments> {
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const [one, other, floor] = [between(0.02, 0.98), between(0.02, 0.98), between(-1, 1)];
  const prevalence = tabulate(size, () => between(one, other));
  const margins = prevalence.map(binaryMargin);
  let latent = symmetric(size, (j, k) => (j === k ? 1 : between(floor, 1)));
  if (!isSemidefinite(latent, size)) latent = yield* repairedCorrelation(latent, size);
  const sd = prevalence.map((p) => Math.sqrt(p * (1 - p)));
  const covariance = zeros(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      const correlation = j === k ? 1 : inducedCorrelation(margins[j], margins[k], clamp(latent[j * size + k], -1, 1));
      covariance[j * size + k] = covariance[k * size + j] = correlation * sd[j] * sd[k];
    }
    yield;
  }
  return { mean: prevalence, covariance };
}

/** The sample size under exchangeable exposure over the true one, across arbitrary exposure processes (section 4.2). */
export function exposureRobustness(design: ResponseDesign, runs: Runs): Job<Robustness, number[]> {
  let weights: Flat | undefined;
  const varianceWith = (exposure: ExposureMoments): number => {
    const information = new ExpectedInformation(design);
    weights ??= precision(design, 0, design.retention);
    information.add(
      { share: 1, entry: 0, retention: design.retention, exposure, priorMean: 0, priorVariance: 0 },
      weights,
    );
    return information.effectVariance() ?? NaN;
  };
  return {
    ...partition(runs.runs, function* (from, to) {
      const ratios: number[] = [];
      for (let run = from; run < to; run++) {
        yield (run - from) / (to - from);
        const drawing = arbitraryExposure(new RandomStream(runs.seed, run), design.times.length);
        const actual = yield* reported(drawing, () => (run + 0.5 - from) / (to - from));
        ratios.push(
          varianceWith(exchangeableMoments(actual.mean, intraclassCorrelation(actual))) / varianceWith(actual),
        );
      }
      return ratios;
    }),
    combine(parts) {
      const ratios = Float64Array.from(parts.flat().filter(Number.isFinite)).sort();
      checkSomeFitted(ratios.length, runs);
      const percentiles = ROBUSTNESS_PERCENTILES.map((percent) => {
        // Half the distance between the order statistics one binomial standard error to either side.
        const { value: p, mcse } = shareOf((percent / 100) * ratios.length, ratios.length);
        return {
          value: quantile(ratios, p),
          mcse: (quantile(ratios, Math.min(1, p + mcse)) - quantile(ratios, Math.max(0, p - mcse))) / 2,
        };
      });
      return {
        percentiles,
        undersized: shareOf(ratios.filter((ratio) => ratio < 0.9).length, ratios.length),
        failed: runs.runs - ratios.length,
      };
    },
  };
}
