// Newton's method over coefficients and variances together. `minimise` wants parameters of a known scale, which the
// coefficients of covariates lack; here every step and tolerance is measured in η or in standard errors.
import { addScaled, dot, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import type { Curvatures, Laplace } from "./laplace";

/** Squared distances from the minimum, in standard errors. */
const ARRIVED = 1e-9;
const NEAR = 2;
/** Stand-ins for the Hessian that have not settled the search in this many steps give way to the true one. */
const PATIENCE = 8;
const MOST_ITERATIONS = 200;
const MOST_HALVINGS = 30;
/** In any cell's η. */
const LONGEST_STEP = 4;
/** For differences of the gradient, in standard errors. */
const NUDGE = 1e-5;

interface Position {
  point: Float64Array;
  value: number;
  gradient: Float64Array;
}

export interface Minimum extends Position {
  /** Of a stand-in for the Hessian, with the parameters that are held marked as aliased. */
  factor: Cholesky;
}

interface Proposal {
  factor: Cholesky;
  step: Float64Array;
}

/** The factor of a matrix without the rows and columns of some parameters, which solving then leaves at 0. */
function factorWithout(matrix: Flat, held: boolean[]): Cholesky {
  const yardsticks = vectorOf(held.length, (j) => (held[j] ? Infinity : matrix[j * held.length + j]));
  return Cholesky.of(matrix, INFORMATION_TOLERANCE, yardsticks);
}

function moved(point: Float64Array, step: Float64Array, length: number): Float64Array {
  return vectorOf(point.length, (j) => point[j] + length * step[j]);
}

/**
 * H⁻¹ × target for the true Hessian H, by conjugate gradients. Each product with H is a difference of exact gradients,
 * and the stand-in is so close that two or three are enough. Gives nothing if H curves down.
 */
export function* solveExactly(
  laplace: Laplace,
  { point, gradient, factor }: Minimum,
  target: Float64Array,
): Steps<Float64Array | undefined> {
  const solution = zeros(point.length);
  const residual = target.slice();
  let direction = factor.solve(residual);
  let error = dot(residual, direction);
  const tolerance = 1e-7 * error;
  for (let iteration = 0; iteration < 2 * point.length && error > tolerance; iteration++) {
    const nudge = NUDGE / Math.sqrt(error);
    if (!(yield* laplace.moveTo(moved(point, direction, nudge)))) return undefined;
    const change = addScaled(laplace.gradient(), gradient, -1);
    const curvature = dot(direction, change) / nudge;
    if (!(curvature > 0)) return undefined;
    addScaled(solution, direction, error / curvature);
    addScaled(residual, change, -error / curvature / nudge);
    const next = factor.solve(residual);
    const nextError = dot(residual, next);
    direction = addScaled(next, direction, nextError / error);
    error = nextError;
  }
  return solution;
}

/** Goes up to `reach` times the step, but not past a variance of 0, and halves that until the value falls. */
function* descend(laplace: Laplace, from: Position, step: Float64Array, reach: number): Steps<Position | undefined> {
  const first = laplace.layout.columns.length;
  const toZero = tabulate(step.length, (j) => (j >= first && step[j] < 0 ? -from.point[j] / step[j] : Infinity));
  const rounding = 1e-10 + 1e-13 * Math.abs(from.value);
  let length = Math.min(reach, LONGEST_STEP / laplace.largestChange(step), ...toZero);
  for (let halving = 0; halving < MOST_HALVINGS; halving++, length /= 2) {
    const point = moved(from.point, step, length);
    for (let j = first; j < point.length; j++) if (length === toZero[j]) point[j] = 0;
    const value = (yield* laplace.moveTo(point)) ? laplace.value() : Infinity;
    if (value < from.value + rounding) return { point, value, gradient: laplace.gradient() };
  }
  return undefined;
}

/** Newton's step by the better stand-in: the observed one, if the minimum is near and it curves up. */
function newtonStep({ observed, expected }: Curvatures, downhill: Float64Array, held: boolean[]): Proposal {
  const factor = factorWithout(expected, held);
  const step = factor.solve(downhill);
  const closer = dot(step, downhill) < NEAR ? factorWithout(observed, held) : undefined;
  return closer?.rank === factor.rank ? { factor: closer, step: closer.solve(downhill) } : { factor, step };
}

/** The local minimum that is reached from `start`, with the `aliased` parameters left as they are. */
export function* search(laplace: Laplace, start: Float64Array, aliased: boolean[]): Steps<Minimum | undefined> {
  if (!(yield* laplace.moveTo(start))) return undefined;
  const first = laplace.layout.columns.length;
  let position: Position | undefined = { point: start, value: laplace.value(), gradient: laplace.gradient() };
  for (let iteration = 0; position && iteration < MOST_ITERATIONS; iteration++) {
    const { point, value, gradient }: Position = position;
    const curvatures = yield* laplace.curvatures();
    const downhill = vectorOf(point.length, (j) => -gradient[j]);
    // A variance at 0 is held there if the gradient, or else the step, would take it below.
    const isBlocked = (move: Float64Array, j: number): boolean => j >= first && point[j] === 0 && move[j] < 0;
    let held = aliased.map((isAliased, j) => isAliased || isBlocked(downhill, j));
    let proposal = newtonStep(curvatures, downhill, held);
    while (held.some((_, j) => isBlocked(proposal.step, j))) {
      held = held.map((isHeld, j) => isHeld || isBlocked(proposal.step, j));
      proposal = newtonStep(curvatures, downhill, held);
    }
    const { factor, step } = proposal;
    const here: Minimum = { point, value, gradient, factor };
    if (dot(step, downhill) < ARRIVED) return here;
    if (iteration < PATIENCE) {
      position = yield* descend(laplace, here, step, 1);
      continue;
    }
    const exact = yield* solveExactly(laplace, here, downhill);
    const isUsable = exact && !held.some((_, j) => isBlocked(exact, j));
    // Where the surface curves down, the minimum is further away than any stand-in says.
    position = yield* descend(laplace, here, isUsable ? exact : step, exact ? 1 : 4);
  }
  return undefined;
}
