// Power averaged over what is uncertain, with no random numbers.
import jStat from "jstat";
import { type ExplainedError, badInput, isExplained } from "./errors";
import { clamp, remembered } from "./numerics/arrays";
import { normalCdf, normalDensity, normalQuantile } from "./numerics/normal";
import { series } from "./progress";
import { type Steps, attempt } from "./steps";
import { shown } from "./words";

export type Distribution = "normal" | "lognormal" | "beta" | "uniform" | "pilot";

/** A prior, as the value that has the same quantile as a standard normal z. */
export type Quantile = (z: number) => number;

/** A normal variate, cut to lie between two limits. */
export function cutNormal(mean: number, sd: number, low: number, high: number): Quantile {
  const [below, above] = [normalCdf((low - mean) / sd), normalCdf((mean - high) / sd)];
  const kept = 1 - below - above;
  if (kept === 1) return (z) => mean + sd * z;
  return (z) => clamp(mean + sd * normalQuantile(below + kept * normalCdf(z)), low, high);
}

export function betaQuantile(mean: number, sd: number): Quantile {
  const size = (mean * (1 - mean)) / sd ** 2 - 1;
  // jstat's search fails for large shapes, at which the two are alike.
  if (size * Math.min(mean, 1 - mean) > 2000) return cutNormal(mean, sd, 0, 1);
  return (z) => clamp(jStat.beta.inv(normalCdf(z), mean * size, (1 - mean) * size), 1e-12, 1 - 1e-12);
}

/** df/χ²: the true variance over a pilot's estimate of it. */
export function pilotFactor(df: number): Quantile {
  // Wilson and Hilferty's cube, where it is exact to five digits.
  if (df > 2000) return (z) => (1 - 2 / (9 * df) - z * Math.sqrt(2 / (9 * df))) ** -3;
  return (z) => 1 / Math.max(1e-12, jStat.gamma.inv(normalCdf(-z), df / 2, 2 / df));
}

/** Every search asks for the same points again. */
export function rememberedQuantile(quantile: Quantile): Quantile {
  const known = new Map<number, number>();
  return (z) => remembered(known, z, () => quantile(z));
}

/** By the number of priors: the step in z that each starts from. */
const STEPS = [0.125, 0.5, 0.8125, 1];
/** And about how many nodes that makes within the reach. */
const NODES = [75, 280, 850, 2400];
const REACH = 4.6;
/** Where power rises by less than this in a step, the trapezoid rule is right to about five decimals. */
const STEEPEST = 0.35;
const MOST_HALVINGS = 10;
/** The share of the priors that may lie where the study is impossible. It is left out. */
const MOST_IMPOSSIBLE = 0.02;

/** Averages, over some of the priors, of power and of being possible. Power is 0 where the study is impossible. */
interface Mass {
  power: number;
  possible: number;
}

/**
 * The trapezoid rule in z. Its step is halved while power is too steep for it, as it is in the effect of a large
 * study; only the stretches in which power changes are calculated again.
 */
function* average(at: (z: number) => Steps<Mass>, firstStep: number, reach: number): Steps<Mass> {
  let [step, half] = [firstStep, Math.ceil(reach / firstStep - 0.5)];
  let values: Mass[] = [];
  for (let i = -half; i <= half; i++) values.push(yield* at(i * step));
  const isSteep = ({ power }: Mass, i: number): boolean =>
    i > 0 && Math.abs(power - values[i - 1].power) > STEEPEST && step * normalDensity((i - half - 0.5) * step) > 1e-4;
  for (let halvings = 0; halvings < MOST_HALVINGS && values.some(isSteep); halvings++) {
    const finer = [values[0]];
    for (let i = 1; i < values.length; i++) {
      const isFlat = Math.abs(values[i].power - values[i - 1].power) < 1e-6;
      finer.push(isFlat ? values[i] : yield* at((i - half - 0.5) * step), values[i]);
    }
    [values, step, half] = [finer, step / 2, 2 * half];
  }
  let [total, power, possible] = [0, 0, 0];
  values.forEach((value, i) => {
    const weight = normalDensity((i - half) * step);
    total += weight;
    power += weight * value.power;
    possible += weight * value.possible;
  });
  return { power: power / total, possible: possible / total };
}

/** The prior to which power is most sensitive should be the last. */
export function* assurance(priors: Quantile[], powerAt: (values: number[]) => Steps<number>): Steps<number> {
  const values = priors.map((quantile) => quantile(0));
  let obstacle: { error: ExplainedError; distance: number } | undefined;
  const counted = series(NODES[priors.length - 1]);
  /** `distance` is the squared length of z so far. Corners far from the centre carry no weight. */
  function* over(depth: number, distance: number): Steps<Mass> {
    if (depth < priors.length) {
      const at = (z: number): Steps<Mass> => {
        values[depth] = priors[depth](z);
        return over(depth + 1, distance + z * z);
      };
      return yield* average(at, STEPS[priors.length - 1], Math.sqrt(Math.max(1, REACH ** 2 - distance)));
    }
    const power = yield* counted(attempt(() => powerAt(values)));
    if (!isExplained(power)) return { power, possible: 1 };
    if (!obstacle || distance < obstacle.distance) obstacle = { error: power, distance };
    return { power: 0, possible: 0 };
  }
  // A fault at the centre is the study's own.
  yield* powerAt(values);
  const { power, possible } = yield* over(0, 0);
  if (possible >= 1 - MOST_IMPOSSIBLE) return Math.min(1, power / possible);
  throw badInput(
    "priors",
    `give about ${shown(100 * (1 - possible), 2)}% of their weight to impossible studies; narrow them. For one: ${obstacle?.error.message}`,
  );
}
