// Profile likelihood for any function of a linear mixed model's variances, under the criterion that was fitted.
import { vectorOf } from "../../numerics/arrays";
import { type Bounds, type Objective, type Quadratic, minimise } from "../../numerics/minimise";
import { series } from "../../progress";
import type { Steps } from "../../steps";
import type { MixedFit } from "../mixed/fit";
import { type Interval, type ProfileCurve, profileInterval, rescaled } from "./interval";

export type Variances<Parameters = unknown> = Pick<MixedFit<Parameters>, "parameters" | "scale">;

export interface Quantity<Parameters = unknown> {
  name: string;
  /** Smooth in the variances: a variance, or its log, and not an SD that may be 0. */
  of(variances: Variances<Parameters>): number;
  range: Bounds;
  /** Takes that to the scale on which it is reported. */
  reported?(value: number): number;
  /** Earlier quantities that leave this one without a meaning where they are 0, as icc does cac. */
  needs?: string[];
}

/** The SD that goes with a variance that cannot be 0. */
export function sdQuantity<Parameters>(name: string, variance: Quantity<Parameters>["of"]): Quantity<Parameters> {
  return {
    name,
    of: (own) => Math.log(variance(own)),
    range: [-Infinity, Infinity],
    reported: (log) => Math.exp(log / 2),
  };
}

/** The penalty for staying at the estimate. It is large beside a critical rise, so a search ends near its aim. */
const PULL = 100;
const NUDGE = 1e-6;

/**
 * The deviance, with a penalty that pulls a quantity towards an aim. Wherever the search for its minimum ends, no other
 * point with that value of the quantity has a lower deviance, so that point is on the profile whatever the penalty.
 *
 * A point is the structure's own, and then s, the log of the scale over the best scale there. The fitter's deviance has
 * the scale profiled out; another scale adds df × (s + exp(−s) − 1).
 */
class Pulled<Parameters> implements Objective {
  readonly isCostly: boolean = true;
  aim: number = 0;
  weight: number = 0;
  /** At the last point. */
  rise: number = 0;
  reached: number = 0;
  slopes: number[] = [];
  private point: number[] = [];
  private scale: number = 0;

  constructor(
    private readonly fit: MixedFit<Parameters>,
    private readonly quantity: Quantity<Parameters>,
  ) {}

  *value(point: number[]): Steps<number> {
    const { likelihood, deviance } = this.fit;
    const s = point[point.length - 1];
    this.point = point;
    this.rise = (yield* likelihood.value(point.slice(0, -1))) + likelihood.residualDf * (s + Math.expm1(-s)) - deviance;
    if (this.rise === Infinity) return Infinity;
    this.scale = likelihood.profile().scale * Math.exp(s);
    this.reached = this.quantity.of({ parameters: likelihood.parameters, scale: this.scale });
    return this.rise + this.weight * (this.reached - this.aim) ** 2;
  }

  /** The quantity's slope by one coordinate, which moves the log of the scale at `scaleRate`. */
  private slopeBy(j: number, scaleRate: number): number {
    const { structure } = this.fit;
    const point = this.point.slice(0, -1);
    const nudge = j < point.length && point[j] + NUDGE > structure.bounds[j][1] ? -NUDGE : NUDGE;
    const parameters = structure.parameters(point.map((x, k) => (k === j ? x + nudge : x)));
    return (this.quantity.of({ parameters, scale: this.scale * Math.exp(scaleRate * nudge) }) - this.reached) / nudge;
  }

  /** The penalty's part of the Hessian is Gauss and Newton's, which needs only the quantity's slopes. */
  *quadratic(exact: boolean): Steps<Quadratic> {
    const { likelihood } = this.fit;
    const { gradient, hessian, forms } = yield* likelihood.quadratic(exact);
    const [count, df] = [gradient.length, likelihood.residualDf];
    const shrink = Math.exp(-this.point[count]);
    // The last entry of each form is the rate at which that parameter lowers the log of the residual sum of squares.
    const slopes = (this.slopes = [...forms.map((form) => -form[form.length - 1]), 1].map((rate, j) =>
      this.slopeBy(j, rate),
    ));
    const pull = 2 * this.weight * (this.reached - this.aim);
    return {
      gradient: [...gradient, df * (1 - shrink)].map((own, j) => own + pull * slopes[j]),
      hessian: vectorOf((count + 1) ** 2, (i) => {
        const [j, k] = [Math.floor(i / (count + 1)), i % (count + 1)];
        const own = j < count && k < count ? hessian[j * count + k] : j === k ? df * shrink : 0;
        return own + 2 * this.weight * slopes[j] * slopes[k];
      }),
    };
  }
}

function* profileOf<Parameters>(fit: MixedFit<Parameters>, quantity: Quantity<Parameters>): Steps<ProfileCurve> {
  const { structure } = fit;
  const [pulled, estimate] = [new Pulled(fit, quantity), quantity.of(fit)];
  const bounds: Bounds[] = [...structure.bounds, [-Infinity, Infinity]];
  const startNear = (point: number[]): number[] => [
    ...(structure.offSaddle?.(point.slice(0, -1)) ?? point.slice(0, -1)),
    point[point.length - 1],
  ];
  const fitted = [...fit.point, 0];
  yield* pulled.value(startNear(fitted));
  const { hessian } = yield* pulled.quadratic(false);
  const steps = pulled.slopes.map(
    (slope, j) => Math.abs(slope) / Math.sqrt(1 + Math.abs(hessian[j * bounds.length + j])),
  );
  return {
    estimate,
    range: quantity.range,
    step: 2 * Math.max(...steps) || 1e-3,
    walk() {
      let last = fitted;
      return function* (aim) {
        [pulled.aim, pulled.weight] = [aim, PULL / (aim - estimate) ** 2];
        last = (yield* minimise(pulled, [startNear(last)], bounds)).point;
        yield* pulled.value(last);
        return { value: pulled.reached, rise: pulled.rise };
      };
    },
  };
}

/** Leaves the fit's likelihood at another point, so any test of its coefficients must come first. */
export function* mixedIntervals<Parameters>(
  fit: MixedFit<Parameters>,
  quantities: Quantity<Parameters>[],
  tail: number,
): Steps<Interval[]> {
  const [intervals, inTurn] = [[] as Interval[], series(quantities.length)];
  for (const quantity of quantities) {
    const { name, range, reported = Number, needs = [] } = quantity;
    const isFree = intervals.some((own) => needs.includes(own.name) && own.lower === 0);
    const interval = isFree
      ? { name, estimate: quantity.of(fit), lower: range[0], upper: range[1] }
      : yield* inTurn(profileInterval(name, yield* profileOf(fit, quantity), tail));
    intervals.push(rescaled(interval, reported));
  }
  return intervals;
}
