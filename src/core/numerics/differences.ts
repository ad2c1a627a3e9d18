import type { Steps } from "../steps";
import { zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import type { Bounds, Objective, Quadratic } from "./minimise";

/** For coordinates in which 1 is a large change, truncation and rounding then each move a minimum by about 1e-8. */
const STEP = 2.5e-4;
/** A coordinate on a bound stays there if the function rises at this slope over this distance. */
const [CLEAR_SLOPE, PROBE] = [1e-3, 1e-7];
/** Within this distance of where the Hessian was taken it serves again, and one short step gives each slope. */
const [NEARBY, SHORT_STEP] = [4e-3, 2e-5];

/** A value that is too quick to need a pause comes at once, since steps would add a tenth to its cost. */
export type Evaluate = (point: number[]) => number | Steps<number>;

/** A smooth function whose derivatives are taken by differences, for where a value costs far less than they would. */
export class Differenced implements Objective {
  private point: number[] = [];
  private here: number = NaN;
  /** The best point so far, to which a search returns. */
  private best?: number[];
  private least: number = Infinity;
  private last?: { point: number[]; hessian: Flat };

  constructor(
    private readonly evaluate: Evaluate,
    private readonly bounds: Bounds[],
  ) {}

  *value(point: number[]): Steps<number> {
    const started = point === this.best ? this.least : this.evaluate(point);
    const value = typeof started === "number" ? started : yield* started;
    if (value < this.least) {
      this.best = point;
      this.least = value;
    }
    this.point = point;
    return (this.here = value);
  }

  quadratic(exact: boolean): Steps<Quadratic> {
    const { last } = this;
    return !exact && last && this.isNear(last.point) ? this.gradientOnly(last.hessian) : this.expansion(exact);
  }

  private isOnBound(x: number, j: number): boolean {
    return x === this.bounds[j][0] || x === this.bounds[j][1];
  }

  private isNear(other: number[]): boolean {
    return this.point.every((x, j) =>
      this.isOnBound(x, j) || this.isOnBound(other[j], j) ? x === other[j] : Math.abs(x - other[j]) < NEARBY,
    );
  }

  /** The value with coordinate j moved by `step`, and k by `other`. */
  private moved(j: number, step: number, k: number = j, other: number = 0): number | Steps<number> {
    const point = this.point.slice();
    point[j] += step;
    point[k] += other;
    return this.evaluate(point);
  }

  /** How far each of these values is above the present one. Steps do nothing until they are run, one after another. */
  private *rises(values: (number | Steps<number>)[]): Steps<number[]> {
    const rises: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const started = values[i];
      rises.push((typeof started === "number" ? started : yield* started) - this.here);
    }
    return rises;
  }

  /** A step of this length, away from the upper bound if that is near. */
  private inwards(j: number, length: number): number {
    return this.point[j] + length > this.bounds[j][1] ? -length : length;
  }

  private isCentral(j: number): boolean {
    return this.point[j] - STEP >= this.bounds[j][0] && this.point[j] + STEP <= this.bounds[j][1];
  }

  private *gradientOnly(hessian: Flat): Steps<Quadratic> {
    const steps = this.point.map((_, j) => this.inwards(j, SHORT_STEP));
    const rises = yield* this.rises(steps.map((step, j) => this.moved(j, step)));
    // Once only, so that a poor Hessian cannot slow the search.
    this.last = undefined;
    const bend = (j: number): number => (steps[j] * hessian[j * steps.length + j]) / 2;
    return { gradient: rises.map((rise, j) => rise && rise / steps[j] - bend(j)), hessian };
  }

  /** The gradient and the diagonal have errors of the order of STEP², and so have the other entries if `exact`. */
  private *expansion(exact: boolean): Steps<Quadratic> {
    const { point } = this;
    const count = point.length;
    const gradient: number[] = [];
    const hessian = zeros(count * count);
    const free: number[] = [];
    for (let j = 0; j < count; j++) {
      const step = this.inwards(j, STEP);
      if (this.isOnBound(point[j], j)) {
        const slope = (yield* this.rises([this.moved(j, Math.sign(step) * PROBE)]))[0] / PROBE;
        gradient[j] = Math.sign(step) * slope;
        hessian[j * count + j] = 1;
        if (slope > CLEAR_SLOPE) continue;
      }
      const isCentral = this.isCentral(j);
      const values = [this.moved(j, step), this.moved(j, isCentral ? -step : 2 * step)];
      for (const k of free) values.push(this.moved(j, step, k, this.inwards(k, STEP)));
      const rises = yield* this.rises(values);
      gradient[j] = (isCentral ? rises[0] - rises[1] : 4 * rises[0] - rises[1]) / (2 * step);
      hessian[j * count + j] = (isCentral ? rises[0] + rises[1] : rises[1] - 2 * rises[0]) / (step * step);
      for (let i = 0; i < free.length; i++) {
        const k = free[i];
        let cross = crossTerm(rises[2 + i], gradient, hessian, j, step, k, this.inwards(k, STEP));
        if (exact && isCentral && this.isCentral(k)) {
          const opposite = (yield* this.rises([this.moved(j, -STEP, k, -STEP)]))[0];
          cross = (cross + crossTerm(opposite, gradient, hessian, j, -STEP, k, -STEP)) / 2;
        }
        hessian[j * count + k] = hessian[k * count + j] = cross;
      }
      free.push(j);
    }
    this.last = { point, hessian };
    return { gradient, hessian };
  }
}

/** The mixed derivative, from the `rise` over a step of a in coordinate j and b in k, less what each gives alone. */
function crossTerm(
  rise: number,
  gradient: number[],
  hessian: Flat,
  j: number,
  a: number,
  k: number,
  b: number,
): number {
  const diagonal = Math.sqrt(hessian.length) + 1;
  const alone =
    a * (gradient[j] + (a * hessian[j * diagonal]) / 2) + b * (gradient[k] + (b * hessian[k * diagonal]) / 2);
  return (rise - alone) / (a * b);
}
