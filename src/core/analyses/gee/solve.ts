import { NoSolutionError } from "../../errors";
import { zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, symmetric } from "../../numerics/flat-matrix";
import { WORK_BETWEEN_PAUSES } from "../../progress";
import type { Steps } from "../../steps";
import { type Equations, ROWS_AT_ONCE } from "./equations";
import { shown } from "../../words";

const MAX_ITERATIONS = 100;

export interface Totals {
  information: Flat;
  score: Float64Array;
}

/** The information and score of the first `count` coefficients, from products in the layout of Equations. */
export function unpack(products: Flat, width: number, count: number = width - 1): Totals {
  return {
    information: symmetric(count, (a, b) => products[a * width + b]),
    score: products.slice((width - 1) * width, (width - 1) * width + count),
  };
}

/** The cost of weighing so many rows in so many clusters. */
export function passWork(rows: number, clusters: number, width: number): number {
  return (rows + 4 * clusters) * width * (width + 8);
}

/** Visits every cluster with `equations.products` set, pausing now and then. A visit costs `extra`. */
export function* eachCluster(equations: Equations, visit: () => void, extra: number = 0): Steps<void> {
  const [{ starts }, { meter, width }] = [equations.data, equations];
  for (let cluster = 0; cluster + 1 < starts.length; cluster++) {
    const rows = starts[cluster + 1] - starts[cluster];
    if (rows > ROWS_AT_ONCE && equations.weighLarge) yield* equations.weighLarge(cluster);
    else equations.weigh(cluster);
    visit();
    if (meter.isDue(passWork(rows, 1, width) + extra)) yield meter.share;
  }
}

export function* totalsOf(equations: Equations, count?: number): Steps<Totals> {
  const { products, width } = equations;
  const total = zeros(products.length);
  if (equations.weighAll) equations.weighAll(total);
  else
    yield* eachCluster(equations, () => {
      for (let i = 0; i < total.length; i++) total[i] += products[i];
    });
  return unpack(total, width, count);
}

/** Whether every linear predictor does, under this step of the coefficients. */
function movesLessThan(tolerance: number, design: Flat, step: Float64Array): boolean {
  for (let at = 0; at < design.length; at += step.length) {
    let move = 0;
    for (let a = 0; a < step.length; a++) move += design[at + a] * step[a];
    if (Math.abs(move) >= tolerance) return false;
  }
  return true;
}

function* moveLarge(equations: Equations, coefficients: Float64Array): Steps<boolean> {
  yield;
  return equations.moveInSteps ? yield* equations.moveInSteps(coefficients) : equations.moveTo(coefficients);
}

/**
 * Fisher scoring over the first `free` coefficients, leaving `equations` at the solution. It stops when no linear
 * predictor moves by `tolerance`: under separation they never settle, though the score tends to zero.
 */
export function* solveEquations(
  equations: Equations,
  start: Float64Array,
  free: number,
  tolerance: number,
): Steps<Float64Array> {
  const isLarge = equations.data.design.length > WORK_BETWEEN_PAUSES;
  let coefficients = start;
  const possible = isLarge ? yield* moveLarge(equations, coefficients) : equations.moveTo(coefficients);
  for (let iteration = 0; possible && iteration < MAX_ITERATIONS; iteration++) {
    if (!(yield* equations.estimateCorrelation())) {
      throw new NoSolutionError(
        `The fit did not converge: the working correlation came out at ${shown(equations.alpha)}, which these clusters cannot have. Try working "independence".`,
      );
    }
    const { information, score } = yield* totalsOf(equations, free);
    const factor = Cholesky.of(information, INFORMATION_TOLERANCE);
    if (!factor.fullRank) break;
    const step = zeros(coefficients.length);
    step.set(factor.solve(score));
    if (movesLessThan(tolerance, equations.data.design, step)) return coefficients;

    const from = coefficients;
    let moved = false;
    for (let length = 1; !moved && length > 1e-9; length /= 2) {
      coefficients = from.map((value, a) => value + length * step[a]);
      moved = isLarge ? yield* moveLarge(equations, coefficients) : equations.moveTo(coefficients);
    }
    if (!moved) break;
  }
  throw new NoSolutionError(
    "The fit did not converge. A covariate may predict outcome perfectly, or the link may put a mean at the edge of its range.",
  );
}
