import { mean, remembered, sum, zeros } from "../../numerics/arrays";
import type { TrialRows, TrialSummary } from "./summaries";

export interface ObservedTrial {
  /** The mean over clusters of their mean cluster-period size, in person-time if that is given, and its coefficient of variation. */
  size: number;
  sizeCv: number;
  /** For a yes-or-no outcome. */
  controlRisk?: number;
  /** In a cohort. */
  churn?: number;
}

/** The share of a cluster's people in one period who are not those of another, over all pairs of periods. */
export function churnOf({ cluster, period, subject }: TrialRows, { clusters }: TrialSummary): number | undefined {
  if (!subject) return undefined;
  const visits = zeros(subject.labels.length);
  for (const person of subject.codes) visits[person]++;
  const sizes = clusters.map(() => new Map<number, number>());
  cluster.codes.forEach((code, row) =>
    sizes[code].set(period.codes[row], remembered(sizes[code], period.codes[row], () => 0) + 1),
  );
  // If nobody were replaced, two periods would share the geometric mean of their sizes, as the planner assumes.
  const possible = sum(sizes.map((own) => sum([...own.values()].map(Math.sqrt)) ** 2 - sum([...own.values()])));
  const churn = 1 - sum(visits.map((count) => count * (count - 1))) / possible;
  return churn > 1e-9 ? churn : 0;
}

export function isYesOrNo({ trials, personTime, outcome }: TrialRows): boolean {
  return trials !== undefined || (!personTime && outcome.every((value) => value === 0 || value === 1));
}

export function mayBeCounts({ outcome }: TrialRows): boolean {
  return outcome.every((value) => Number.isInteger(value) && value >= 0);
}

export function observedTrial(rows: TrialRows, summary: TrialSummary): ObservedTrial {
  const totals = summary.clusters.map(({ sizes }) => (rows.personTime ? 0 : sum(sizes)));
  rows.personTime?.forEach((time, row) => (totals[rows.cluster.codes[row]] += time));
  const sizes = summary.clusters.map(({ periods }, cluster) => totals[cluster] / new Set(periods).size);
  const size = mean(sizes);
  const { outcome, treatment, trials } = rows;
  const counts = outcome.map((_, row) => (treatment[row] === 0 ? ((trials ?? rows.weights)?.[row] ?? 1) : 0));
  const isBinary = isYesOrNo(rows);
  return {
    size,
    sizeCv: Math.sqrt(sum(sizes.map((own) => (own - size) ** 2)) / (sizes.length - 1)) / size,
    controlRisk:
      isBinary && sum(counts) > 0 ? sum(counts.map((count, row) => count * outcome[row])) / sum(counts) : undefined,
    churn: churnOf(rows, summary),
  };
}
