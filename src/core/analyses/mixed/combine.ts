import { dot, sum, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, mirror, times } from "../../numerics/flat-matrix";
import { addLowerProducts } from "../../numerics/panels";
import { eachRange } from "../../progress";
import type { Steps } from "../../steps";
import type { MixedFit } from "./fit";
import { type DfMethod, type Estimate, contrastTester, plainTester } from "./inference";
import type { Profile } from "./likelihood";
import { sandwiches } from "./sandwich";

function* informationOf({ information: { lower, size }, scale }: Profile): Steps<Flat> {
  const matrix = zeros(size * size);
  yield* eachRange(size, size ** 3, (from, to) =>
    addLowerProducts(matrix, lower, lower, size, size, 1 / scale, from, to),
  );
  return mirror(matrix, size);
}

/** The contrast in each group whose estimates add up to the generalised least-squares one; none if there is none. */
function* sharesOf<Fit extends Profile>(fits: Fit[], contrast: number[]): Steps<{ fit: Fit; own: number[] }[]> {
  if (fits.length === 1) return [{ fit: fits[0], own: contrast }];
  const parts: Flat[] = [];
  for (const fit of fits) parts.push(yield* informationOf(fit));
  const whole = yield* Cholesky.inSteps(
    parts.reduce((total, part) => total.map((value, i) => value + part[i])),
    INFORMATION_TOLERANCE,
  );
  if (whole.inverseForm(contrast) === undefined) return [];
  const direction = whole.solve(contrast);
  // A group can have no part in the contrast but for rounding.
  return fits
    .map((fit, i) => ({ fit, own: [...times(parts[i], direction)] }))
    .filter(({ own }) => dot(own, direction) >= 1e-12 * dot(contrast, direction));
}

/** With Welch's df. */
function totalOf(estimates: (Estimate | undefined)[]): Estimate | undefined {
  if (estimates.length < 2) return estimates[0];
  if (!estimates.every((estimate) => estimate !== undefined)) return undefined;
  const variance = sum(estimates.map(({ se }) => se ** 2));
  return {
    estimate: sum(estimates.map(({ estimate }) => estimate)),
    se: Math.sqrt(variance),
    df: variance ** 2 / sum(estimates.map(({ se, df }) => se ** 4 / df)),
  };
}

/** A contrast from groups that share coefficients but were each fitted with a covariance of their own. */
export function* combinedEstimate(
  fits: MixedFit[],
  contrast: number[],
  method: DfMethod | number,
): Steps<Estimate | undefined> {
  const estimates: (Estimate | undefined)[] = [];
  for (const { fit, own } of yield* sharesOf(fits, contrast)) estimates.push((yield* contrastTester(fit, method))(own));
  return totalOf(estimates);
}

/** The same, on `df` that do not come from the data. */
export function* combinedPlainly(fits: Profile[], contrast: number[], df: number): Steps<Estimate | undefined> {
  return totalOf((yield* sharesOf(fits, contrast)).map(({ fit, own }) => plainTester(fit, df)(own)));
}

/** The same with a robust variance, which is the one at `row` of VARIANCES. */
export function* combinedRobustly(
  fits: MixedFit[],
  contrast: number[],
  row: number,
  df: number,
): Steps<Estimate | undefined> {
  const estimates: (Estimate | undefined)[] = [];
  for (const { fit, own } of yield* sharesOf(fits, contrast)) {
    const plain = plainTester(fit, df)(own);
    estimates.push(plain && { ...plain, se: (yield* sandwiches(fit, own)).standardErrors[row] });
  }
  return totalOf(estimates);
}
