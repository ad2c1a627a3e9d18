// Pictures for a report, which are light whatever the pane's theme.
import { webLightTheme } from "@fluentui/react-components";
import type { Painter } from "../../wizard/report/plan-report";
import { type Drawing, drawChart } from "./chart";
import { heatMap, powerDrawing } from "./drawings";

const POINTS_PER_PIXEL = 0.75;
const WIDTH = 580;

function picture(drawing: Drawing, height: number): ReturnType<Painter["sketch"]> {
  const canvas = Object.assign(document.createElement("canvas"), { width: WIDTH, height });
  const chart = drawChart(canvas, drawing, webLightTheme, { isDetailed: true, isFixed: true });
  const png = canvas.toDataURL().split(",")[1];
  chart.destroy();
  return { png, width: WIDTH * POINTS_PER_PIXEL, height: height * POINTS_PER_PIXEL };
}

export const PAINTER: Painter = {
  sketch: ({ rows, columns, across, shades, words }) =>
    picture(
      heatMap(shades, rows, columns, { x: across, y: "", yRange: [0, 1] }, (_, row, column) => words[row][column]),
      Math.min(600, 60 + 32 * rows.length),
    ),
  powerCurve: (points, label, at) => picture(powerDrawing(points, label, at), 280),
};
