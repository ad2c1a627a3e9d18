import type { Theme } from "@fluentui/react-components";
import type { Chart, ChartConfiguration, ChartDataset, Plugin } from "chart.js";
import { extent } from "../../core/numerics/arrays";
import { type Axes, type Interval, type Point, type Series, heatColour } from "../../wizard/designs/plot";
import type { Drawing } from "./chart";

const MARKERS = ["circle", "rect", "triangle", "rectRot", "star", "crossRot"] as const;

function palette(theme: Theme): string[] {
  return [
    theme.colorBrandForeground1,
    theme.colorPaletteDarkOrangeForeground1,
    theme.colorPaletteGreenForeground1,
    theme.colorPaletteBerryForeground1,
    theme.colorPaletteMarigoldForeground1,
    theme.colorNeutralForeground1,
  ];
}

function titled(text: string): { title: { display: boolean; text: string } } {
  return { title: { display: text !== "", text } };
}

function percentTicks(percent: boolean | undefined): object {
  return percent ? { format: { style: "percent", minimumFractionDigits: 0, maximumFractionDigits: 1 } } : {};
}

/** Lines, told apart by marker as well as colour. `marked` picks out one point. */
export function curves(
  series: Series[],
  { x, y, categories, yRange, percent, isWhole }: Axes,
  marked?: Point,
): Drawing {
  return (theme) => {
    const colours = palette(theme);
    const strong = series.filter(({ faint }) => !faint);
    const datasets = series.map((line): ChartDataset<"line"> => {
      const index = strong.indexOf(line);
      const colour = line.faint ? `${theme.colorNeutralStrokeAccessible}55` : colours[index % colours.length];
      const sparse = !line.faint && line.points.length <= (marked ? 12 : 20);
      return {
        label: line.label,
        data: line.points,
        borderColor: colour,
        backgroundColor: colour,
        borderWidth: line.faint ? 1 : 2,
        pointRadius: sparse ? 3 : 0,
        pointStyle: MARKERS[Math.max(0, index) % MARKERS.length],
        order: line.faint ? 2 : 1,
        clip: 6,
      };
    });
    if (marked)
      datasets.push({
        label: "This design",
        data: [marked],
        pointRadius: 5,
        borderColor: colours[1],
        backgroundColor: colours[1],
        order: 0,
      });
    const named = categories && {
      min: 0,
      max: categories.length - 1,
      ticks: { stepSize: 1, callback: (value: number | string): string => categories[Number(value)] ?? "" },
    };
    return {
      type: "line",
      data: { datasets },
      options: {
        interaction: { mode: "nearest", intersect: false },
        scales: {
          x: { type: "linear", ...titled(x), ...(isWhole && { ticks: { precision: 0 } }), ...named },
          y: { ...titled(y), min: yRange?.[0], max: yRange?.[1], ticks: percentTicks(percent) },
        },
        plugins: {
          legend: {
            display: strong.length > 1 && strong.length <= 8,
            position: "bottom",
            labels: {
              usePointStyle: true,
              boxHeight: 6,
              filter: ({ datasetIndex = 0 }) => !series[datasetIndex]?.faint,
            },
          },
        },
      },
    };
  };
}

export function powerDrawing(points: Point[], label: string, at: number): Drawing {
  const axes: Axes = { x: label, y: "Power", yRange: [0, 1], percent: true, isWhole: true };
  return curves(
    [{ label: "Power", points }],
    axes,
    points.find(({ x }) => x === at),
  );
}

export function bars(labels: string[], values: number[], { x, y, percent }: Axes): Drawing {
  return (theme) => ({
    type: "bar",
    data: { labels, datasets: [{ data: values, backgroundColor: palette(theme)[0] }] },
    options: {
      scales: { x: { ...titled(x), grid: { display: false } }, y: { ...titled(y), ticks: percentTicks(percent) } },
    },
  });
}

/** A forest plot, with a dashed line at `reference`. */
export function intervals(
  rows: Interval[],
  axis: string,
  reference: number | undefined,
  percent: boolean = false,
): Drawing {
  return (theme) => {
    const line = (data: Point[], colour: string, rest: Partial<ChartDataset<"line">>): ChartDataset<"line"> => ({
      data,
      borderColor: colour,
      backgroundColor: colour,
      ...rest,
    });
    const datasets = rows.map(({ value, lower, upper, emphasised }, y) =>
      line(
        [lower, value, upper].map((x) => ({ x, y })),
        palette(theme)[Number(emphasised)],
        { borderWidth: 2, pointRadius: [0, 4, 0] },
      ),
    );
    const [top, bottom] = [-0.5, rows.length - 0.5];
    if (reference !== undefined)
      datasets.push(
        line(
          [top, bottom].map((y) => ({ x: reference, y })),
          theme.colorNeutralForeground2,
          { borderWidth: 1, borderDash: [4, 3], pointRadius: 0 },
        ),
      );
    return {
      type: "line",
      data: { datasets },
      options: {
        plugins: { tooltip: { enabled: false } },
        scales: {
          x: { type: "linear", ...titled(axis), ticks: { maxTicksLimit: 6, ...percentTicks(percent) } },
          y: {
            reverse: true,
            min: top,
            max: bottom,
            grid: { display: false },
            afterBuildTicks: (scale) => void (scale.ticks = rows.map((_, value) => ({ value }))),
            ticks: { autoSkip: false, callback: (value) => rows[Number(value)].label },
          },
        },
      },
    };
  };
}

/** `values` is rows by columns, with NaN where there is no result. The colours span `yRange`, or else the values. */
export function heatMap(
  values: number[][],
  rows: string[],
  columns: string[],
  axes: Axes,
  format: (value: number, row: number, column: number) => string,
): Drawing {
  const range = axes.yRange ?? extent(values.flat());
  const cells = values.flatMap((row, j) =>
    row.map((value, k) => ({
      x: columns[k],
      y: rows[j],
      value,
      text: Number.isNaN(value) ? "–" : format(value, j, k),
    })),
  );
  const labels: Plugin = {
    id: "values",
    afterDatasetsDraw(chart: Chart): void {
      const { ctx, chartArea } = chart;
      ctx.save();
      Object.assign(ctx, {
        fillStyle: "#1b1b1b",
        textAlign: "center",
        textBaseline: "middle",
        font: "11px sans-serif",
      });
      chart.getDatasetMeta(0).data.forEach((element, i) => {
        const { x, y } = (element as unknown as { getCenterPoint(): Point }).getCenterPoint();
        if (
          ctx.measureText(cells[i].text).width < chartArea.width / columns.length &&
          chartArea.height / rows.length > 12
        )
          ctx.fillText(cells[i].text, x, y);
      });
      ctx.restore();
    },
  };
  const axis = (names: string[], title: string): object => ({
    type: "category",
    labels: names,
    offset: true,
    reverse: false,
    grid: { display: false },
    ...titled(title),
  });
  const config: ChartConfiguration<"matrix", typeof cells> = {
    type: "matrix",
    data: {
      datasets: [
        {
          data: cells,
          backgroundColor: cells.map(({ value }) => (Number.isNaN(value) ? "#d1d1d1" : heatColour(value, range))),
          width: ({ chart }) => (chart.chartArea?.width ?? 0) / columns.length - 1,
          height: ({ chart }) => (chart.chartArea?.height ?? 0) / rows.length - 1,
        },
      ],
    },
    options: {
      scales: { x: axis(columns, axes.x), y: axis(rows, axes.y) },
      plugins: { tooltip: { callbacks: { title: () => "", label: ({ dataIndex }) => cells[dataIndex].text } } },
    },
    plugins: [labels as Plugin<"matrix">],
  };
  return () => config as unknown as ChartConfiguration;
}
