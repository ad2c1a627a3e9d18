import { remembered } from "../../core/numerics/arrays";
import type { Axes, Point, Series } from "../designs/plot";
import { isRisk, outcomeWords } from "./finding";
import { readData } from "./read-data";
import { type Setup, headerOf } from "./setup";

/** More lines than this hide each other. */
const MOST_LINES = 40;
const MOST_STEPS = 5000;

class MeansByTime {
  private readonly totals = new Map<number, { sum: number; count: number }>();

  add(x: number, sum: number, count: number): void {
    const total = remembered(this.totals, x, () => ({ sum: 0, count: 0 }));
    total.sum += sum;
    total.count += count;
  }

  points(): Point[] {
    return [...this.totals].map(([x, { sum, count }]) => ({ x, y: sum / count })).sort((a, b) => a.x - b.x);
  }
}

interface Plot {
  title: string;
  series: Series[];
  axes: Axes;
}

/** Each cluster's or person's means over time, behind those under each treatment. */
export function dataPlot(setup: Setup): Plot | undefined {
  const data = readData(setup);
  if (!data) return undefined;
  const { rows, periods, arms } = data;
  const steps = periods ?? arms ?? rows.cluster;
  if (steps.labels.length > MOST_STEPS) return undefined;
  const times = setup.analysis.name === "LONGFIT" ? periods?.positions : undefined;
  const groups = periods && arms;

  const [units, means] = [new Map<number, MeansByTime>(), new Map<number, MeansByTime>()];
  rows.outcome.forEach((value, i) => {
    const count = rows.trials?.[i] ?? 1;
    const observation = [times?.[steps.codes[i]] ?? steps.codes[i], value * count, count] as const;
    remembered(means, groups?.codes[i] ?? 0, () => new MeansByTime()).add(...observation);
    const unit = rows.cluster.codes[i];
    if (steps !== rows.cluster && (units.has(unit) || units.size < MOST_LINES))
      remembered(units, unit, () => new MeansByTime()).add(...observation);
  });
  // One yes or no at each time would only zigzag between the edges.
  if ([...units.values()].every((own) => own.points().every(({ y }) => y === 0 || y === 1))) units.clear();
  const top = setup.analysis.roles[0].name;
  const shown =
    units.size < rows.cluster.labels.length
      ? `the first ${units.size} ${top === "subject" ? "people" : "clusters"}`
      : `each ${top === "subject" ? "person" : "cluster"}`;
  return {
    title: units.size > 0 ? `Means, with ${shown} in grey` : "Means",
    series: [
      ...[...units].map(([unit, own]) => ({ label: rows.cluster.labels[unit], points: own.points(), faint: true })),
      ...[...means]
        .sort(([a], [b]) => a - b)
        .map(([arm, own]) => ({ label: groups?.labels[arm] ?? "Mean", points: own.points() })),
    ],
    axes: {
      x: periods
        ? (headerOf(setup, "period") ?? headerOf(setup, "time") ?? "Visit")
        : (headerOf(setup, arms ? "treatment" : top) ?? "Row"),
      y: outcomeWords(setup),
      categories: times ? undefined : steps.labels,
      percent: isRisk(setup),
    },
  };
}
