import { dot, sum, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, addOuter, times } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { MixedFit } from "./fit";
import { type DfMethod, type Estimate, contrastTester } from "./inference";

function informationOf({ information, scale }: MixedFit): Flat {
  const matrix = zeros(information.size ** 2);
  for (const column of information.columns()) addOuter(matrix, column, 1 / scale);
  return matrix;
}

/**
 * A contrast from groups that share coefficients but were each fitted with a covariance of their own. It is the
 * generalised least-squares estimate, as a sum of one contrast in each group, with Welch's df.
 */
export function* combinedEstimate(
  fits: MixedFit[],
  contrast: number[],
  method: DfMethod | number,
): Steps<Estimate | undefined> {
  if (fits.length === 1) return (yield* contrastTester(fits[0], method))(contrast);
  const parts = fits.map(informationOf);
  const whole = Cholesky.of(
    parts.reduce((total, part) => total.map((value, i) => value + part[i])),
    INFORMATION_TOLERANCE,
  );
  if (whole.inverseForm(contrast) === undefined) return undefined;
  const direction = whole.solve(contrast);
  const estimates: Estimate[] = [];
  for (const [i, fit] of fits.entries()) {
    const own = [...times(parts[i], direction)];
    // A group can have no part in the contrast but for rounding.
    if (dot(own, direction) < 1e-12 * dot(contrast, direction)) continue;
    const estimate = (yield* contrastTester(fit, method))(own);
    if (!estimate) return undefined;
    estimates.push(estimate);
  }
  const variance = sum(estimates.map(({ se }) => se ** 2));
  return {
    estimate: sum(estimates.map(({ estimate }) => estimate)),
    se: Math.sqrt(variance),
    df: variance ** 2 / sum(estimates.map(({ se, df }) => se ** 4 / df)),
  };
}
