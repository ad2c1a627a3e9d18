import type { Theme } from "@fluentui/react-components";
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  Legend,
  LineController,
  LineElement,
  LinearScale,
  PointElement,
  Title,
  Tooltip,
} from "chart.js";
import { MatrixController, MatrixElement } from "chartjs-chart-matrix";

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LineController,
  LineElement,
  LinearScale,
  MatrixController,
  MatrixElement,
  PointElement,
  Title,
  Tooltip,
  {
    // A saved image has no page behind it.
    id: "background",
    beforeDraw({ ctx, width, height }: Chart, _: unknown, { colour }: { colour: string }): void {
      ctx.save();
      ctx.fillStyle = colour;
      ctx.fillRect(0, 0, width, height);
      ctx.restore();
    },
  },
);

/** Builds a chart in the theme's colours. */
export type Drawing = (theme: Theme) => ChartConfiguration;

interface Finish {
  title?: string;
  /** Three device pixels to one, which is enough for a document. */
  isDetailed?: boolean;
  /** It keeps the canvas's own size, and does not follow the page. */
  isFixed?: boolean;
}

export function drawChart(
  canvas: HTMLCanvasElement,
  drawing: Drawing,
  theme: Theme,
  { title, isDetailed, isFixed }: Finish,
): Chart {
  Chart.defaults.color = theme.colorNeutralForeground2;
  Chart.defaults.borderColor = theme.colorNeutralStroke2;
  Chart.defaults.font = { ...Chart.defaults.font, family: theme.fontFamilyBase, size: 11 };
  const config = drawing(theme);
  const plugins = {
    legend: { display: false },
    ...config.options?.plugins,
    title: { display: !!title, text: title },
    background: { colour: theme.colorNeutralBackground1 },
  };
  const options = {
    ...config.options,
    animation: false as const,
    responsive: !isFixed,
    maintainAspectRatio: false,
    devicePixelRatio: isDetailed ? 3 : undefined,
    plugins,
  };
  return new Chart(canvas, { ...config, options });
}
