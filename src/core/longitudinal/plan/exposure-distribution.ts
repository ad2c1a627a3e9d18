import { clamp, mean, repeated, sum } from "../../numerics/arrays";
import { betaBinomial } from "../../numerics/counts";
import { exposureMoments, intraclassCorrelation } from "./exposure-moments";
import type { Exposure } from "../study";

/**
 * The distribution of a person's number of exposed periods. Two moments do not fix it, so we choose: beta-binomial
 * from rho_e = 0 up, and below 0 the binomial mixed with the most even distribution that has this mean.
 */
export function exposedPeriodsDistribution(exposure: Exposure): number[] {
  if (exposure.kind === "pilot") {
    const { people } = exposure;
    const shares = repeated(people[0].length + 1, 0);
    for (const person of people) shares[sum(person)] += 1 / people.length;
    return shares;
  }
  const moments = exposureMoments(exposure);
  const periods = moments.mean.length;
  const p = mean(moments.mean);
  const rho = intraclassCorrelation(moments);
  if (rho >= 0) return betaBinomial(periods, p, rho);

  const expected = periods * p;
  const fraction = expected - Math.floor(expected);
  const binomialVariance = expected * (1 - p);
  const reducible = binomialVariance - fraction * (1 - fraction);
  const evenShare = clamp((-rho * (periods - 1) * binomialVariance) / reducible, 0, 1);
  return betaBinomial(periods, p, 0).map(
    (binomial, k) => (1 - evenShare) * binomial + evenShare * Math.max(0, 1 - Math.abs(k - expected)),
  );
}
