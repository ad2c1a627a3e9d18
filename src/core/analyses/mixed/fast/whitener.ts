// A faster form of the factorisation in ../likelihood.ts. Where the covariance depends only on the lag and visits are
// evenly spaced, it is a Toeplitz matrix, which takes rows² steps and not rows³.
import { zeros } from "../../../numerics/arrays";
import { Cholesky } from "../../../numerics/cholesky";
import type { Flat } from "../../../numerics/flat-matrix";
import { toeplitzWhitener } from "../../../numerics/toeplitz";
import type { Occasions } from "../data";
import type { Structure } from "../structure";

/** The gap between visits, if they are evenly spaced. */
export function evenGap(times: number[]): number | undefined {
  const gap = (times[times.length - 1] - times[0]) / (times.length - 1);
  return times.every((time, j) => Math.abs(time - times[0] - j * gap) < 1e-12 * gap) ? gap : undefined;
}

/** L⁻¹, where LL′ = W, for one schedule under one covariance after another. */
export class Whitener {
  /** L⁻¹, row after row. Only the lower triangle is written. */
  readonly rows: Flat;
  private readonly occasions: Occasions;
  private readonly factor: Cholesky;
  private readonly covariance: Flat;
  private readonly byLag: Float64Array;
  private readonly gap?: number;

  /** `size` is the number of `times`, or of the changes between them. */
  constructor(times: number[], size: number) {
    this.occasions = { times, treatment: [], sizes: [] };
    this.factor = new Cholesky(size);
    [this.rows, this.covariance, this.byLag] = [zeros(size * size), zeros(size * size), zeros(size)];
    this.gap = evenGap(times);
  }

  /** Returns whether W is positive definite. */
  set(structure: Structure, parameters: unknown): boolean {
    const { factor, covariance, occasions, gap, byLag } = this;
    if (structure.byLag && gap !== undefined) {
      structure.byLag(parameters, gap, byLag);
      return toeplitzWhitener(byLag, this.rows);
    }
    if (structure.unsplit) structure.unsplit(parameters, occasions.times, covariance);
    else structure.covariance(parameters, occasions, covariance);
    if (!factor.factor(covariance)) return false;
    factor.inverseFactor(this.rows);
    return true;
  }
}
