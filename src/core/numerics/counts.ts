import { extent, sum, tabulate } from "./arrays";

/** Probabilities from their logs, known up to a constant. Starting from the peak keeps them from overflowing. */
export function probabilitiesFromLogs(logs: number[]): number[] {
  const peak = extent(logs)[1];
  const weights = logs.map((value) => Math.exp(value - peak));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** Beta-binomial probabilities of 0 … trials, with mean trials·p and intraclass correlation rho; binomial at 0. */
export function betaBinomial(trials: number, p: number, rho: number): number[] {
  if (rho > 1 - 1e-12) return tabulate(trials + 1, (k) => (k === 0 ? 1 - p : k === trials ? p : 0));
  const spread = rho / (1 - rho);
  const logs = [0];
  for (let k = 0; k < trials; k++) {
    logs.push(logs[k] + Math.log(((trials - k) * (p + k * spread)) / ((k + 1) * (1 - p + (trials - k - 1) * spread))));
  }
  return probabilitiesFromLogs(logs);
}
