import type { Steps } from "../steps";
import { clamp, sum, zeros } from "./arrays";
import { type Flat, applySpectral, spectrumOf } from "./flat-matrix";
import { Cholesky } from "./cholesky";

export interface Objective {
  /** Whether a step costs so much that the search should end within a hundredth of a standard error. */
  readonly isCostly?: boolean;
  /** Infinity marks a point where the function is undefined. */
  value(point: number[]): Steps<number>;
  /** At the point last given to `value`. Until `exact`, the Hessian may be a cheaper stand-in. */
  quadratic(exact: boolean): Steps<Quadratic>;
}

export type Bounds = [low: number, high: number];

export interface Minimum {
  point: number[];
  value: number;
  converged: boolean;
}

export interface Quadratic {
  gradient: number[];
  hessian: Flat;
}

/** Parameters are scaled so that a change of 1 is large. */
const LONGEST_STEP = 3;
const MAX_ITERATIONS = 200;
/** A stand-in for the Hessian that has not settled the search in this many steps is too poor to keep. */
const PATIENCE = 10;
/** Promised decreases of a deviance: below the first, one more step ends the search; above the second, a stall is a failure. */
const NEGLIGIBLE = 1e-8;
const ACCEPTABLE = 1e-4;
const NEGLIGIBLE_IF_COSTLY = 0.02;

/** Room for Newton's step in each number of free parameters. Nothing in it outlasts a pause. */
const rooms: { factor: Cholesky; curvature: Flat; move: Float64Array }[] = [];

/** Newton's step. Where the surface is flat or curves down, it uses the curvature's size, and so still descends. */
function descentStep({ gradient, hessian }: Quadratic, free: number[]): number[] {
  const size = gradient.length;
  const count = free.length;
  const step = gradient.map(() => 0);
  if (count === 0) return step;
  const { factor, curvature, move } = (rooms[count] ??= {
    factor: new Cholesky(count),
    curvature: zeros(count * count),
    move: zeros(count),
  });
  for (let j = 0; j < count; j++) {
    move[j] = -gradient[free[j]];
    for (let k = 0; k <= j; k++)
      curvature[j * count + k] = curvature[k * count + j] = hessian[free[j] * size + free[k]] + (j === k ? 1e-7 : 0);
  }
  const reduced = factor.factor(curvature, 1e-8)
    ? factor.solveEach(move, 1)
    : applySpectral(spectrumOf(curvature, count), (v) => 1 / Math.max(Math.abs(v), 1e-6), move);
  for (let j = 0; j < count; j++) step[free[j]] = reduced[j];
  return step;
}

/** The step over the parameters that neither the gradient nor the step itself pushes against a bound. */
function boundedStep(model: Quadratic, point: number[], bounds: Bounds[]): number[] {
  const blocked = (j: number, move: number): boolean =>
    (point[j] <= bounds[j][0] && move <= 0) || (point[j] >= bounds[j][1] && move >= 0);
  let free: number[] = [];
  for (let j = 0; j < point.length; j++) if (!blocked(j, -model.gradient[j])) free.push(j);
  for (;;) {
    const step = descentStep(model, free);
    if (!free.some((j) => blocked(j, step[j]))) return step;
    free = free.filter((j) => !blocked(j, step[j]));
  }
}

function advanced(from: number[], step: number[], length: number, bounds: Bounds[]): number[] {
  const point: number[] = [];
  for (let j = 0; j < from.length; j++) point.push(clamp(from[j] + length * step[j], bounds[j][0], bounds[j][1]));
  return point;
}

/**
 * Projected Newton within bounds, from the best of the candidates. A minimum on a bound counts as converged. Where
 * only a value below `goal` matters, the search ends once four times the predicted decrease would not reach it.
 */
export function* minimise(
  objective: Objective,
  candidates: number[][],
  bounds: Bounds[],
  goal: number = Infinity,
): Steps<Minimum> {
  let [point, value] = [candidates[0], Infinity];
  for (const candidate of candidates) {
    const own = yield* objective.value(candidate);
    if (own < value) [point, value] = [candidate, own];
  }
  if (bounds.length === 0) return { point, value, converged: Number.isFinite(value) };
  if (point !== candidates[candidates.length - 1]) yield* objective.value(point);

  for (let iteration = 0; iteration < MAX_ITERATIONS && Number.isFinite(value); iteration++) {
    const model = yield* objective.quadratic(iteration >= PATIENCE);
    if (!Number.isFinite(sum(model.hessian))) break;
    const step = boundedStep(model, point, bounds);
    let promised = 0;
    let longest = 0;
    for (let j = 0; j < step.length; j++) {
      promised -= step[j] * model.gradient[j];
      longest = Math.max(longest, Math.abs(step[j]));
    }
    if (promised === 0 || (promised < 1 && value - 2 * promised > goal)) return { point, value, converged: true };

    const from = point;
    const before = value;
    // So near the minimum, the decrease can be lost in the deviance's own rounding.
    const slack = promised < NEGLIGIBLE ? 1e-12 * Math.abs(value) : 0;
    let last = Infinity;
    let length = Math.min(1, LONGEST_STEP / longest);
    for (let halving = 0; halving < (promised < ACCEPTABLE ? 4 : 30) && point === from; halving++, length /= 2) {
      const candidate = advanced(from, step, length, bounds);
      last = yield* objective.value(candidate);
      if (!(last < before + slack)) continue;
      point = candidate;
      value = last;
    }
    if (objective.isCostly && promised < NEGLIGIBLE_IF_COSTLY && point !== from)
      return { point, value, converged: true };
    if (promised >= NEGLIGIBLE && before - value >= NEGLIGIBLE / 100) continue;
    // A correlation of 0 can be a cusp, where the gradient points inwards and yet every step goes up.
    const isCusp = promised >= ACCEPTABLE && Number.isFinite(last) && from.some((x, j) => bounds[j].includes(x));
    return isCusp
      ? { point: from, value: before, converged: true }
      : { point, value, converged: promised < ACCEPTABLE };
  }
  return { point, value, converged: false };
}
