import type { SheetChart } from "hucre/xlsx";
import { type Area, areaAt, reference } from "../../hosts/area";
import type { ChartPlan, SheetValue } from "../../hosts/workbook";

/** Okabe and Ito's, which colour-blind readers can tell apart. The markers tell them apart in grey. */
const COLOURS = ["0072B2", "D55E00", "009E73", "CC79A7", "E69F00", "56B4E9", "000000"];
const MARKERS = ["circle", "square", "triangle", "diamond"] as const;
const TICKS = { majorTickMark: "out", minorTickMark: "none", tickLblPos: "low" } as const;

/** Points `from` up to `to` of a row or a column. */
function stretch(area: Area, from: number, to: number): Area {
  return area.rows > 1 ? areaAt(area, from, 0, to - from, 1) : areaAt(area, 0, from, 1, to - from);
}

/** Excel plots #VALUE! and text as 0, so a line stops short of them, and is left out if they lie within it. */
function plottable(cells: SheetValue[], mustStartFirst: boolean): [from: number, to: number] | undefined {
  const isNumber = (cell: SheetValue): boolean => typeof cell === "number";
  const [from, to] = [mustStartFirst ? 0 : cells.findIndex(isNumber), cells.findLastIndex(isNumber) + 1];
  return to > 0 && cells.slice(from, to).every((cell) => isNumber(cell) || cell === "#N/A") ? [from, to] : undefined;
}

/** A native chart that follows its cells. It has no series if nothing can be plotted. */
export function nativeChart(plan: ChartPlan, read: (area: Area) => SheetValue[][]): SheetChart {
  const { place, x, numeric } = plan;
  const plain = (text: string): string => text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ");
  const [xTitle, yTitle] = [plain(plan.xTitle), plain(plan.yTitle)];
  const series = plan.series.flatMap(({ name, values }, index) => {
    const points = plottable(read(values).flat(), !numeric);
    if (!points) return [];
    const color = COLOURS[index % COLOURS.length];
    return {
      name: plain(name),
      values: reference(stretch(values, ...points)),
      categories: reference(numeric ? stretch(x, ...points) : x),
      color,
      smooth: false,
      stroke: { width: 2 },
      marker: { symbol: MARKERS[index % MARKERS.length], size: 6, fill: color, line: color },
    };
  });
  return {
    type: numeric ? "scatter" : "line",
    scatterStyle: "lineMarker",
    title: yTitle,
    altText: `${yTitle}, by ${xTitle}`,
    series,
    legend: plan.series.length > 1 ? "bottom" : false,
    axes: { x: { title: xTitle, ...TICKS }, y: { title: yTitle, axisTitleRotation: -90, ...TICKS } },
    anchor: {
      from: { row: place.row, col: place.column },
      to: { row: place.row + place.rows, col: place.column + place.columns },
    },
  };
}
