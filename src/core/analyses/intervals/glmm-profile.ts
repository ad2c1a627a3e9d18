import { NoSolutionError } from "../../errors";
import type { Steps } from "../../steps";
import type { Totals } from "../glmm/families";
import type { GlmmFit } from "../glmm/fit";
import { Laplace } from "../glmm/laplace";
import type { Effect, Layout } from "../glmm/layout";
import { search } from "../glmm/search";
import { type Interval, type ProfileCurve, profileInterval } from "./interval";

/** On the logit or log scale, an SD this large is as good as unlimited, and the approximation no longer holds. */
const LARGEST_SD = 20;

/** The profile interval of one random effect's SD. No column of the layout may be aliased. */
export function* glmmSdInterval(
  name: string,
  effect: Effect,
  { layout, totals, fit }: { layout: Layout; totals: Totals; fit: GlmmFit },
  tail: number,
): Steps<Interval> {
  const { columns, effects } = layout;
  const place = columns.length + effects.indexOf(effect);
  const fitted = Float64Array.from([...fit.coefficients, ...effects.map((own) => (fit.sds[own] ?? 0) ** 2)]);
  const held = [...columns.map(() => false), ...effects.map((own) => own === effect || fit.sds[own] === undefined)];
  const laplace = new Laplace(layout, totals);
  yield* laplace.moveTo(fitted);
  const [least, estimate] = [laplace.value(), fit.sds[effect] ?? 0];
  const profile: ProfileCurve = {
    estimate,
    range: [0, Math.max(LARGEST_SD, estimate)],
    step: Math.max(0.05, estimate / 4),
    walk() {
      let last: Float64Array = fitted;
      return function* (aim) {
        const value = Math.max(0, aim);
        const found = yield* search(laplace, last.with(place, value ** 2), held);
        if (!found) throw new NoSolutionError(`The limits of ${name} cannot be found; there may be too few events.`);
        last = found.point;
        return { value, rise: 2 * (found.value - least) };
      };
    },
  };
  const interval = yield* profileInterval(name, profile, tail);
  return { ...interval, upper: interval.upper < LARGEST_SD ? interval.upper : Infinity };
}
