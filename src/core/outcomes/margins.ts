// Counts and skewed amounts, in the form that the copula draws from.
import jStat from "jstat";
import { InputError } from "../errors";
import { clamp, tabulate } from "../numerics/arrays";
import { probabilitiesFromLogs } from "../numerics/counts";
import { normalCdf } from "../numerics/normal";
import { eachIndex } from "../progress";
import { type Margin, addStep, countMargin, emptySeries } from "../simulation/copula";
import type { Steps } from "../steps";
import { grouped, shown } from "../words";

const LARGEST_COUNT_MEAN = 1e6;
/** A distribution is tabulated, and a longer table would not fit in memory beside the others. */
const MOST_COUNTS = 2e7;

/** Poisson, or negative binomial with variance dispersion × mean. */
export function* countsWithMean(mean: number, dispersion: number): Steps<Margin> {
  if (mean > LARGEST_COUNT_MEAN)
    throw new InputError(
      `The inputs give a mean count of ${shown(mean)}; simulation allows up to ${grouped(LARGEST_COUNT_MEAN)}.`,
    );
  const reach = 10 * Math.sqrt(dispersion * mean);
  const first = Math.max(0, Math.floor(mean - reach));
  const count = Math.ceil(mean + reach + 30 * dispersion) - first;
  if (count > MOST_COUNTS)
    throw new InputError(
      `size, icc and sigma2 give a count whose variance is ${shown(dispersion)} times its mean, which is too wide to simulate. Lower one of them.`,
      { input: "size" },
    );
  const logs = [0];
  yield* eachIndex(count, (i) =>
    logs.push(logs[i] + Math.log((mean + (first + i) * (dispersion - 1)) / (dispersion * (first + i + 1)))),
  );
  return yield* countMargin(probabilitiesFromLogs(logs), first);
}

/** A gamma variate with mean 1, from a table of its log-quantiles, which are nearly straight in z. */
export function unitGamma(dispersion: number): Margin {
  const [step, half] = [0.025, 220];
  const logs = tabulate(2 * half + 1, (i) =>
    Math.log(Math.max(1e-300, jStat.gamma.inv(normalCdf((i - half) * step), 1 / dispersion, dispersion))),
  );
  const series = emptySeries();
  for (let i = 1; i < logs.length; i++)
    addStep(series, (i - half - 0.5) * step, (Math.exp(logs[i]) - Math.exp(logs[i - 1])) / Math.sqrt(dispersion));
  return {
    series,
    valueAt(z) {
      const position = clamp(z / step + half, 0, 2 * half - 1e-9);
      const below = Math.floor(position);
      return Math.exp(logs[below] + (position - below) * (logs[below + 1] - logs[below]));
    },
  };
}
