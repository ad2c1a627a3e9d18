import { entryNamed } from "../../catalog";
import { Arguments } from "../../catalog/arguments";
import { type FitData, withFitData } from "../../catalog/data/fit-rows";
import type { ColumnInput } from "../../catalog/input";
import { namedInputs } from "../../catalog/named-inputs";
import { isExplained } from "../../core/errors";
import { remembered } from "../../core/numerics/arrays";
import { type Steps, complete } from "../../core/steps";
import type { Axes, Point, Series } from "./drawings";
import { type Setup, fitInputs } from "../../analyses/setup";

/** More lines than this hide each other. */
const MOST_LINES = 60;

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

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isExplained(error)) return undefined;
    throw error;
  }
}

function plotOf({ analysis, table, assignment }: Setup, { table: data, rows }: FitData): Plot | undefined {
  const { cluster, subject, period, time, treatment } = assignment;
  const along = period ?? time ?? treatment;
  const alongName = period !== undefined ? "period" : "time";
  const times = analysis.name === "LONGFIT" ? data.times("time") : undefined;
  const steps = times
    ? undefined
    : along === undefined
      ? rows.cluster
      : data.has(alongName)
        ? data.periods(alongName)
        : data.factor("treatment");
  if (steps && steps.labels.length > 5000) return undefined;
  const status =
    data.has("treatment") && along !== treatment ? unlessRefused(() => data.status("treatment", true)) : undefined;

  const [units, arms] = [new Map<string, MeansByTime>(), new Map<string, MeansByTime>()];
  rows.outcome.forEach((value, i) => {
    const count = rows.trials?.[i] ?? 1;
    const observation = [(times ?? steps?.codes)?.[i] as number, value * count, count] as const;
    remembered(arms, !status ? "Mean" : status[i] === 0 ? "Control" : "Treated", () => new MeansByTime()).add(
      ...observation,
    );
    const id = rows.cluster.labels[rows.cluster.codes[i]];
    if (along !== undefined && (units.has(id) || units.size < MOST_LINES))
      remembered(units, id, () => new MeansByTime()).add(...observation);
  });
  // One yes or no at each time would only zigzag between the edges.
  if ([...units.values()].every((means) => means.points().every(({ y }) => y === 0 || y === 1))) units.clear();
  const series = [
    ...[...units].map(([label, means]) => ({ label, points: means.points(), faint: true })),
    ...[...arms].sort(([a], [b]) => a.localeCompare(b)).map(([label, means]) => ({ label, points: means.points() })),
  ];
  const subjectTitle =
    along === undefined
      ? "Cluster means"
      : units.size === 0
        ? "Means over time"
        : cluster === undefined
          ? "Trajectories"
          : "Cluster-period means";
  return {
    title: units.size === MOST_LINES ? `${subjectTitle} (the first ${MOST_LINES})` : subjectTitle,
    series,
    axes: {
      x: table.headers[(along ?? cluster ?? subject) as number],
      y: table.headers[assignment.outcome as number],
      categories: steps?.labels,
    },
  };
}

/** Each cluster's or person's means over time, behind those under each treatment. The data are read as the fit reads them. */
export function dataPlot(setup: Setup): Plot | undefined {
  const entry = entryNamed(setup.analysis.name);
  const [unit, ...others] = ["cluster", "subject", "period", "time", "treatment"]
    .filter((name) => setup.assignment[name] !== undefined)
    .map((name) => entry.inputs.get(name) as ColumnInput);
  if (unit?.role !== "identifier") return undefined;
  function* draw(data: FitData): Steps<Plot | undefined> {
    yield;
    return plotOf(setup, data);
  }
  return unlessRefused(() =>
    complete(withFitData(Arguments.of(entry, namedInputs(fitInputs(setup))), { unit, optional: others }, draw)),
  );
}
