import type { Steps } from "../steps";
import { clamp, dot, tabulate, zeros } from "./arrays";
import { type Flat, applySpectral, spectrum, symmetric, toMatrix } from "./flat-matrix";
import { Cholesky } from "./cholesky";

/** Infinity marks a point where the function is undefined. */
export type Objective = (point: number[]) => Steps<number>;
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

/** Parameters are scaled so that a change of 1 is large; this then balances rounding against truncation. */
const DIFFERENCE = 1e-3;
const LONGEST_STEP = 3;
const MAX_ITERATIONS = 200;
/** Promised decreases of a deviance: below the first we stop, and above the second a stall is a failure. */
const NEGLIGIBLE = 1e-10;
const ACCEPTABLE = 1e-4;

/** Gradient and Hessian by central differences, from a stencil moved inside the bounds. */
export function* localQuadratic(f: Objective, point: number[], value: number, bounds: Bounds[]): Steps<Quadratic> {
  const h = DIFFERENCE;
  const size = point.length;
  const centre = point.map((x, j) => clamp(x, bounds[j][0] + h, bounds[j][1] - h));
  const middle = centre.every((x, j) => x === point[j]) ? value : yield* f(centre);
  const shifted = (by: number, j: number, k: number = j): Steps<number> =>
    f(centre.map((x, i) => (i === j || i === k ? x + by : x)));

  const slope: number[] = [];
  const hessian = zeros(size * size);
  for (let j = 0; j < size; j++) {
    const [up, down] = [yield* shifted(h, j), yield* shifted(-h, j)];
    slope.push((up - down) / (2 * h));
    hessian[j * size + j] = (up + down - 2 * middle) / (h * h);
    for (let k = 0; k < j; k++) {
      const along = ((yield* shifted(h, j, k)) + (yield* shifted(-h, j, k)) - 2 * middle) / (h * h);
      hessian[j * size + k] = hessian[k * size + j] = (along - hessian[j * size + j] - hessian[k * size + k]) / 2;
    }
  }
  const offset = point.map((x, j) => x - centre[j]);
  return { gradient: slope.map((g, j) => g + dot(offset, hessian.subarray(j * size, (j + 1) * size))), hessian };
}

/** Newton's step. Where the surface is flat or curves down, it uses the curvature's size, and so still descends. */
function descentStep({ gradient, hessian }: Quadratic, free: number[]): number[] {
  const size = gradient.length;
  const step = gradient.map(() => 0);
  if (free.length === 0) return step;
  const curvature = symmetric(free.length, (j, k) => hessian[free[j] * size + free[k]] + (j === k ? 1e-7 : 0));
  const downhill = free.map((j) => -gradient[j]);
  const factor = Cholesky.of(curvature, 1e-8);
  const reduced = factor.fullRank
    ? factor.solve(downhill)
    : applySpectral(spectrum(toMatrix(curvature, free.length)), (v) => 1 / Math.max(Math.abs(v), 1e-6), downhill);
  free.forEach((j, position) => (step[j] = reduced[position]));
  return step;
}

/** The step over the parameters that neither the gradient nor the step itself pushes against a bound. */
function boundedStep(model: Quadratic, point: number[], bounds: Bounds[]): number[] {
  const blocked = (j: number, move: number): boolean =>
    (point[j] <= bounds[j][0] && move <= 0) || (point[j] >= bounds[j][1] && move >= 0);
  let free = tabulate(point.length, (j) => j).filter((j) => !blocked(j, -model.gradient[j]));
  for (;;) {
    const step = descentStep(model, free);
    const still = free.filter((j) => !blocked(j, step[j]));
    if (still.length === free.length) return step;
    free = still;
  }
}

/** Projected Newton for a few bounded parameters. A minimum on a bound counts as converged. */
export function* minimise(f: Objective, start: number[], bounds: Bounds[]): Steps<Minimum> {
  let point = start;
  let value = yield* f(point);
  for (let iteration = 0; iteration < MAX_ITERATIONS && Number.isFinite(value); iteration++) {
    const model = yield* localQuadratic(f, point, value, bounds);
    if (!model.hessian.every(Number.isFinite)) break;
    const step = boundedStep(model, point, bounds);
    const promised = -dot(step, model.gradient);
    if (promised === 0) return { point, value, converged: true };

    const before = value;
    let length = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
    for (let halving = 0; halving < (promised < ACCEPTABLE ? 4 : 30) && value === before; halving++, length /= 2) {
      const candidate = point.map((x, j) => clamp(x + length * step[j], ...bounds[j]));
      const candidateValue = yield* f(candidate);
      if (candidateValue < value) [point, value] = [candidate, candidateValue];
    }
    if (promised < NEGLIGIBLE || before - value < NEGLIGIBLE) return { point, value, converged: promised < ACCEPTABLE };
  }
  return { point, value, converged: false };
}
