import type { Steps } from "../steps";
import { repeated, zeros } from "./arrays";
import type { Flat } from "./flat-matrix";
import type { Bounds, Objective, Quadratic } from "./minimise";

/** For coordinates in which 1 is a large change, truncation and rounding then each move a minimum by about 1e-8. */
const STEP = 2.5e-4;
/** A coordinate on a bound stays there if the function rises at this slope over this distance. */
const [CLEAR_SLOPE, PROBE] = [1e-3, 1e-7];

/** Within this distance of where the Hessian was taken it serves again, and one short step gives each slope. */
const [NEARBY, SHORT_STEP] = [4e-3, 2e-5];

export type Evaluate = (point: number[]) => Steps<number>;

/** A smooth function whose derivatives are taken by differences, for where a value costs far less than they would. */
export class Differenced implements Objective {
  private point: number[] = [];
  private here: number = NaN;
  /** The best point so far, to which a search returns. */
  private best: { point?: number[]; value: number } = { value: Infinity };
  private last?: { point: number[]; hessian: Flat };

  constructor(
    private readonly evaluate: Evaluate,
    private readonly bounds: Bounds[],
  ) {}

  *value(point: number[]): Steps<number> {
    this.point = point;
    const value = (this.here = point === this.best.point ? this.best.value : yield* this.evaluate(point));
    if (value < this.best.value) this.best = { point, value };
    return value;
  }

  quadratic(exact: boolean): Steps<Quadratic> {
    const { last, point, bounds } = this;
    const isNear = (x: number, j: number): boolean =>
      bounds[j].includes(x) || bounds[j].includes(last?.point[j] as number)
        ? x === last?.point[j]
        : Math.abs(x - (last?.point[j] as number)) < NEARBY;
    return !exact && last && point.every(isNear) ? this.gradientOnly(last.hessian) : this.expansion(exact);
  }

  private *gradientOnly(hessian: Flat): Steps<Quadratic> {
    const { point, here, bounds } = this;
    const [gradient, moved] = [repeated(point.length, 0), point.slice()];
    for (let j = 0; j < point.length; j++) {
      const step = point[j] + SHORT_STEP > bounds[j][1] ? -SHORT_STEP : SHORT_STEP;
      moved[j] += step;
      const rise = (yield* this.evaluate(moved)) - here;
      gradient[j] = rise && rise / step - (step * hessian[j * point.length + j]) / 2;
      moved[j] = point[j];
    }
    // Once only, so that a poor Hessian cannot slow the search.
    this.last = undefined;
    return { gradient, hessian };
  }

  /** The gradient and the diagonal have errors of the order of STEP², and so have the other entries if `exact`. */
  private *expansion(exact: boolean): Steps<Quadratic> {
    const { point, here, bounds, evaluate } = this;
    const count = point.length;
    const [gradient, hessian, moved] = [repeated(count, 0), zeros(count * count), point.slice()];
    const steps = repeated(count, 0);
    for (let j = 0; j < count; j++) {
      const [x, low, high] = [point[j], bounds[j][0], bounds[j][1]];
      const step = x + STEP > high ? -STEP : STEP;
      if (x === low || x === high) {
        moved[j] = x + Math.sign(step) * PROBE;
        const rise = ((yield* evaluate(moved)) - here) / PROBE;
        moved[j] = x;
        gradient[j] = Math.sign(step) * rise;
        hessian[j * count + j] = 1;
        if (rise > CLEAR_SLOPE) continue;
      }
      const isCentral = x - STEP >= low && x + STEP <= high;
      moved[j] = x + step;
      const near = (yield* evaluate(moved)) - here;
      moved[j] = isCentral ? x - step : x + 2 * step;
      const other = (yield* evaluate(moved)) - here;
      gradient[j] = (isCentral ? near - other : 4 * near - other) / (2 * step);
      hessian[j * count + j] = (isCentral ? near + other : other - 2 * near) / (step * step);
      steps[j] = step;
      for (let k = 0; k < j; k++) {
        if (steps[k] === 0) continue;
        const both = exact && isCentral && point[k] - STEP >= bounds[k][0] && steps[k] > 0;
        let cross = 0;
        for (let sign = 1; sign >= (both ? -1 : 1); sign -= 2) {
          const [a, b] = [sign * step, sign * steps[k]];
          [moved[j], moved[k]] = [x + a, point[k] + b];
          const alone = a * (gradient[j] + (a * hessian[j * count + j]) / 2);
          const beside = b * (gradient[k] + (b * hessian[k * count + k]) / 2);
          cross += ((yield* evaluate(moved)) - here - alone - beside) / (a * b);
        }
        moved[k] = point[k];
        hessian[j * count + k] = hessian[k * count + j] = both ? cross / 2 : cross;
      }
      moved[j] = x;
    }
    this.last = { point, hessian };
    return { gradient, hessian };
  }
}
