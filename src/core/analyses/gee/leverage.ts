import { workspaceFor } from "../mixed/workspace";
import { dot, repeated, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, applySpectral, spectrumOf, times, toMatrix } from "../../numerics/flat-matrix";

/** Fay and Graubard's cap on a cluster's leverage. */
const LEVERAGE_CAP = 0.75;
const FULL_LEVERAGE = 1 - 1e-8;

export function leverageWork(width: number): number {
  return 5000 + 30 * width * width;
}

/** Corrects each cluster's score for its leverage, without a matrix as large as the cluster. */
export class Leverage {
  readonly inverse: Flat;
  readonly factor: Cholesky;
  /** The coefficients that could not be estimated without one of the clusters. */
  readonly unsupported: boolean[];
  private readonly size: number;
  private readonly rest: Flat;
  private readonly pivots: Float64Array;

  constructor(private readonly total: Flat) {
    const { size, lower } = (this.factor = Cholesky.of(total, INFORMATION_TOLERANCE));
    [this.size, this.inverse, this.rest] = [size, this.factor.inverse(), zeros(total.length)];
    this.pivots = vectorOf(size, (a) => lower[a * size + a] ** 2);
    this.unsupported = repeated(size, false);
  }

  /** (I − AᵢA⁻¹)^(−power) × score, which equals D′V⁻¹(I − H)^(−power) r, for a cluster whose information is `own`. */
  inflated(own: Flat, score: Float64Array, power: 0.5 | 1): Float64Array {
    const { total, inverse, rest, size } = this;
    if (dot(own, inverse) < 0.25) return this.bySeries(own, score, power);
    const { factor, inverseRoot } = workspaceFor(size);
    for (let i = 0; i < rest.length; i++) rest[i] = total[i] - own[i];
    if (!factor.factor(rest, 1e-4, this.pivots)) return this.bySpectrum(own, score, power);
    return power === 1 ? times(total, factor.solve(score)) : inverseRoot.apply(rest, inverse, score, zeros(size));
  }

  /** Leverages add up to the number of coefficients, so in all but a few clusters the binomial series is quick. */
  private bySeries(own: Flat, score: Float64Array, power: number): Float64Array {
    const result = score.slice();
    const size = dot(score, times(this.inverse, score));
    for (let k = 1, term = score; k < 40; k++) {
      const direction = times(this.inverse, term);
      if (!(dot(term, direction) > 1e-26 * size)) break;
      term = times(own, direction);
      for (let a = 0; a < result.length; a++) result[a] += term[a] *= (power + k - 1) / k;
    }
    return result;
  }

  /** For a leverage at or near 1, which needs a generalised inverse. */
  private bySpectrum(own: Flat, score: Float64Array, power: number): Float64Array {
    const { factor, size, inverse, unsupported } = this;
    const half = factor.whiten(own, size);
    const leverage = spectrumOf(factor.whiten(toMatrix(half, size).transpose().to1DArray(), size), size);
    leverage.values.forEach((value, k) => {
      if (value < FULL_LEVERAGE) return;
      const lost = factor.backSubstitute(Float64Array.from(leverage.vectors.getColumn(k)));
      lost.forEach((share, a) => (unsupported[a] ||= share ** 2 > 1e-8 * inverse[a * size + a]));
    });
    return factor.colour(
      applySpectral(leverage, (value) => (value >= FULL_LEVERAGE ? 0 : (1 - value) ** -power), factor.whiten(score)),
    );
  }

  /** Fay and Graubard's correction, a coefficient at a time. */
  capped(own: Flat, score: Float64Array): Float64Array {
    const { size, inverse } = this;
    return vectorOf(size, (a) => {
      let leverage = 0;
      for (let at = a * size; at < (a + 1) * size; at++) leverage += own[at] * inverse[at];
      return score[a] / Math.sqrt(1 - Math.min(LEVERAGE_CAP, leverage));
    });
  }
}
