import { type Cell, type Cells, isMissing, yesOrNo } from "../../tables/cells";
import { labelKey } from "../../tables/labels";
import { ranks, timeline } from "../../tables/time/timeline";
import { readNumber } from "../../tables/number-text";
import { remembered } from "../../core/numerics/arrays";
import type { Axes, Point, Series } from "../charts/drawings";
import type { Setup } from "./setup";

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

/** Each cluster's or person's means over time, behind the overall means under each treatment. */
export function dataPlot({
  table,
  assignment,
  settings,
  analysis,
}: Setup): { title: string; series: Series[]; axes: Axes } | undefined {
  const { outcome, cluster, subject, period, time, treatment, trials } = assignment;
  const [unit, along] = [cluster ?? subject, period ?? time ?? treatment];
  if (outcome === undefined || unit === undefined) return undefined;
  const cell = (column: number | undefined, row: number): Cell =>
    column === undefined ? "" : (table.columns[column] as Cells)[row][0];
  const valueAt = (row: number): number => readNumber(cell(outcome, row)) ?? Number(yesOrNo(cell(outcome, row)));
  const rows = table.columns[outcome]
    .map((_, row) => row)
    .filter((row) => !Number.isNaN(valueAt(row)) && !isMissing(cell(along ?? unit, row)));
  const labelAt = (row: number): string => labelKey(cell(along ?? unit, row));
  const labels = [...new Set(rows.map(labelAt))];
  if (labels.length === 0 || labels.length > 5000) return undefined;

  const line = timeline(labels);
  const measured = analysis.name === "LONGFIT" && "positions" in line && line.measured;
  const positions = "problem" in line ? labels.map((_, i) => i) : measured ? line.positions : ranks(line.positions);
  const positionOf = new Map(labels.map((label, i) => [label, positions[i]]));
  const categories: string[] = [];
  if (!measured) labels.forEach((label, i) => (categories[positions[i]] = label));

  const [units, arms] = [new Map<string, MeansByTime>(), new Map<string, MeansByTime>()];
  for (const row of rows) {
    const status = cell(treatment, row);
    const untreated = settings.control ? labelKey(status) === labelKey(settings.control) : yesOrNo(status) === false;
    const arm = treatment === undefined || along === treatment ? "Mean" : untreated ? "Control" : "Treated";
    const observation = [
      positionOf.get(labelAt(row)) as number,
      valueAt(row),
      trials === undefined ? 1 : (readNumber(cell(trials, row)) ?? NaN),
    ] as const;
    if (!(observation[2] > 0)) continue;
    remembered(arms, arm, () => new MeansByTime()).add(...observation);
    const id = labelKey(cell(unit, row));
    if (along !== undefined && (units.has(id) || units.size < MOST_LINES))
      remembered(units, id, () => new MeansByTime()).add(...observation);
  }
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
    axes: { x: table.headers[along ?? unit], y: table.headers[outcome], categories: measured ? undefined : categories },
  };
}
