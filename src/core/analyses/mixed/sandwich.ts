import { addScaled, dot, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { eigenSteps } from "../../numerics/eigen";
import { type Flat, addOuter, symmetric, times, transposeTimes } from "../../numerics/flat-matrix";
import { rowProducts } from "../../numerics/panels";
import type { Steps } from "../../steps";
import type { Group } from "./data";
import type { MixedFit } from "./fit";
import { factorWork, leverageWork } from "./forecast";
import { SOLE_SUPPORT, leftOut } from "./leverage";
import { between } from "./slopes";
import { workspaceFor } from "./workspace";

export const VARIANCES = ["model", "CR0", "CR1", "CR1P", "CR1S", "CR2", "CR3"] as const;

export interface Counts {
  clusters: number;
  observations: number;
  coefficients: number;
}

/** Writes the seven standard errors in the order of VARIANCES; NaN where one is undefined. */
export function writeStandardErrors(
  model: number,
  cr0: number,
  cr2: number,
  cr3: number,
  counts: Counts,
  out: Float64Array,
): Float64Array {
  const { clusters, observations, coefficients } = counts;
  const cr1 = (cr0 * clusters) / (clusters - 1);
  out[0] = model;
  out[1] = cr0;
  out[2] = cr1;
  out[3] = clusters > coefficients ? (cr0 * clusters) / (clusters - coefficients) : NaN;
  out[4] = (cr1 * (observations - 1)) / (observations - coefficients);
  out[5] = cr2;
  out[6] = cr3;
  // With too few clusters the residuals are fixed by the fit, and a sandwich is zero but for rounding.
  for (let row = 0; row < out.length; row++) out[row] = out[row] > 1e-14 * model ? Math.sqrt(out[row]) : NaN;
  return out;
}

export interface Sandwiches {
  standardErrors: Float64Array;
  /** Bell and McCaffrey's df for each sandwich, in the order of VARIANCES; the model's is NaN. */
  ownDf: number[];
  /** Whether leaving out one cluster would make the contrast inestimable. */
  restsOnOneCluster: boolean;
}

/** For CR0, CR2 and CR3: the variance; and, for its df, sums over P = diag(g′g) − hh′ (Pustejovsky and Tipton 2018). */
export class SandwichSums {
  private restsOnOneCluster: boolean = false;
  /** The model-based variance over the scale. */
  private readonly model: number;
  private readonly totals: { variance: number; trace: number; diagonal: number; overlap: Flat }[];

  /** `direction` is the contrast, whitened by X′V⁻¹X. */
  constructor(direction: Float64Array) {
    this.model = dot(direction, direction);
    this.totals = tabulate(3, () => ({ variance: 0, trace: 0, diagonal: 0, overlap: zeros(direction.length ** 2) }));
  }

  /** `lost` is the part of the model-based variance that one cluster alone determines. */
  noteLost(lost: number): void {
    this.restsOnOneCluster ||= lost > SOLE_SUPPORT * this.model;
  }

  /** For clusters that share the weights g on their whitened residuals. `own` is g′g, and h is X′g with X whitened both ways. */
  add(kind: number, scores: number[], own: number, h: Float64Array): void {
    const [total, shared] = [this.totals[kind], dot(h, h)];
    total.variance += dot(scores, scores);
    total.trace += scores.length * (own - shared);
    total.diagonal += scores.length * own * (own - 2 * shared);
    addOuter(total.overlap, h, scores.length);
  }

  result(scale: number, counts: Counts): Sandwiches {
    const { totals, restsOnOneCluster } = this;
    const [cr0, cr2, cr3] = totals.map(({ variance }) => variance);
    const [df0, df2, df3] = totals.map(
      ({ trace, diagonal, overlap }) => trace ** 2 / (diagonal + dot(overlap, overlap)),
    );
    return {
      standardErrors: writeStandardErrors(scale * this.model, cr0, cr2, cr3, counts, zeros(VARIANCES.length)),
      ownDf: [NaN, df0, df0, df0, df0, df2, df3],
      restsOnOneCluster,
    };
  }
}

function stacked(top: Flat, bottom: Flat | undefined): Flat {
  if (!bottom) return top;
  const both = zeros(top.length + bottom.length);
  both.set(top);
  both.set(bottom, top.length);
  return both;
}

/**
 * CR2 (Bell and McCaffrey, as in clubSandwich). With U = V − XMX′, the symmetric A with AUA = V is (VU)^(−1/2)V.
 * `design` has its columns whitened. Its rows beyond V's are independent, with variance 1.
 */
function unbiasedWeights(covariance: Flat, factor: Cholesky, design: Flat, direction: Float64Array): Float64Array {
  const [columns, shared] = [direction.length, factor.size];
  const size = design.length / columns;
  const whole = symmetric(size, (j, k) => (j < shared ? covariance[j * shared + k] : Number(j === k)));
  const residual = rowProducts(design, size, design, size, columns, zeros(size * size));
  for (let i = 0; i < residual.length; i++) residual[i] = whole[i] - residual[i];
  const weights = workspaceFor(size).inverseRoot.apply(whole, residual, times(design, direction), zeros(size));
  // They are to weigh residuals that L⁻¹ has whitened.
  weights.set(transposeTimes(factor.lower, weights.subarray(0, shared)));
  return weights;
}

/** The same A is L(N(I − H)N)^(−1/2)L′, with N = L′L, in which the inverse can be generalised. */
function* unbiasedIfSingular(
  { lower, size: shared }: Cholesky,
  unexplained: Flat,
  nullity: number,
  plain: Float64Array,
): Steps<Float64Array> {
  const size = plain.length;
  const metric = symmetric(size, (j, k) => {
    if (j >= shared) return Number(j === k);
    let total = 0;
    for (let i = j; i < shared; i++) total += lower[i * shared + j] * lower[i * shared + k];
    return total;
  });
  yield;
  const reduced = between(metric, unexplained, metric, size, zeros(size * size), zeros(size * size));
  const { values, vectors } = yield* eigenSteps(reduced, size);
  const rooted = zeros(size);
  for (const k of [...values.keys()].sort((a, b) => values[a] - values[b]).slice(nullity))
    addScaled(rooted, vectors[k], dot(vectors[k], plain) / Math.sqrt(values[k]));
  return times(metric, rooted);
}

/** Everything about one group's leverage, with its rows whitened by V = LL′ and its columns by X′V⁻¹X. */
function* adjustedWeights(
  { design, independent }: Group,
  covariance: Flat,
  factor: Cholesky,
  information: Cholesky,
  direction: Float64Array,
): Steps<{ basis: Flat; weights: Float64Array[]; lost: number }> {
  const columns = information.size;
  const unwhitened = stacked(design, independent?.design).slice();
  const top = information.whitenEach(unwhitened, unwhitened.length / columns, unwhitened).subarray(0, design.length);
  const basis = stacked(factor.whiten(top, columns), independent && unwhitened.subarray(design.length));
  const rows = tabulate(basis.length / columns, (j) => basis.subarray(j * columns, (j + 1) * columns));
  const size = rows.length;
  const plain = times(basis, direction);

  // CR3 (Mancl and DeRouen): (I − H)⁻¹, generalised where it is singular.
  const unexplained = symmetric(size, (j, k) => Number(j === k) - dot(rows[j], rows[k]));
  const { solution: jackknife, sole, lost } = yield* leftOut(unexplained, plain);
  const unbiased =
    sole.length > 0
      ? yield* unbiasedIfSingular(factor, unexplained, sole.length, plain)
      : unbiasedWeights(covariance, factor, unwhitened, direction);
  return { basis, weights: [plain, unbiased, jackknife], lost };
}

/** The model-based and six cluster-robust standard errors of an estimable contrast (Ouyang et al. 2024, Table 1). */
export function* sandwiches(
  fit: Pick<MixedFit, "data" | "structure" | "parameters" | "information" | "coefficients" | "scale">,
  contrast: number[],
): Steps<Sandwiches> {
  const { data, structure, parameters, information, coefficients } = fit;
  const direction = information.whiten(contrast);
  const sums = new SandwichSums(direction);
  for (const { occasions, groups } of data.blocks) {
    const covariance = zeros(groups[0].outcomes[0].length ** 2);
    structure.covariance(parameters, occasions, covariance);
    const factor = Cholesky.of(covariance);
    if (data.meter.isDue(factorWork(factor.size))) yield data.meter.share;
    for (const group of groups) {
      const { basis, weights, lost } = yield* adjustedWeights(group, covariance, factor, information, direction);
      sums.noteLost(lost);
      const fitted = times(group.design, coefficients);
      const { independent, outcomes } = group;
      const within =
        independent && times(independent.design, coefficients).map((value, j) => independent.outcome[j] - value);
      const residuals = outcomes.map((outcome) =>
        stacked(factor.whiten(vectorOf(outcome.length, (j) => outcome[j] - fitted[j])), within),
      );
      weights.forEach((g, kind) =>
        sums.add(
          kind,
          residuals.map((residual) => dot(g, residual)),
          dot(g, g),
          transposeTimes(basis, g),
        ),
      );
      if (data.meter.isDue(leverageWork(weights[0].length, data.columns + 1) + 500 * outcomes.length))
        yield data.meter.share;
    }
  }
  const counts = { clusters: data.clusters, observations: data.observations, coefficients: information.rank };
  return sums.result(fit.scale, counts);
}
