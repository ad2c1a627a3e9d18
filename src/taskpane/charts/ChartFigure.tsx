import { Button, type Theme } from "@fluentui/react-components";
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
import { type ReactElement, useContext, useEffect, useRef } from "react";
import { ThemeContext, useHost } from "../context";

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

const PICTURE_POINTS = 360;

/** Builds a chart in the theme's colours. */
export type Drawing = (theme: Theme) => ChartConfiguration;

interface Props {
  title: string;
  /** What the chart shows, for those who cannot see it. */
  description: string;
  drawing: Drawing;
  height?: number;
  /** Offers it as a picture, whose file has this name. */
  saveAs?: string;
}

export function ChartFigure({ title, description, drawing, height = 170, saveAs }: Props): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useContext(ThemeContext);
  const { workbook, perform } = useHost();

  useEffect(() => {
    Chart.defaults.color = theme.colorNeutralForeground2;
    Chart.defaults.borderColor = theme.colorNeutralStroke2;
    Chart.defaults.font = { ...Chart.defaults.font, family: theme.fontFamilyBase, size: 11 };
    const config = drawing(theme);
    const plugins = {
      legend: { display: false },
      ...config.options?.plugins,
      title: { display: !!saveAs, text: title },
      background: { colour: theme.colorNeutralBackground1 },
    };
    // Three device pixels to one give a saved image enough detail for a document.
    const options = {
      ...config.options,
      animation: false as const,
      maintainAspectRatio: false,
      devicePixelRatio: saveAs ? 3 : undefined,
      plugins,
    };
    const chart = new Chart(canvas.current as HTMLCanvasElement, { ...config, options });
    return (): void => chart.destroy();
  }, [drawing, theme, title, saveAs]);

  function save(): void {
    const link = document.createElement("a");
    link.download = `${saveAs}.png`;
    link.href = (canvas.current as HTMLCanvasElement).toDataURL();
    link.click();
  }

  async function putInSheet(): Promise<string> {
    const png = (canvas.current as HTMLCanvasElement).toDataURL().split(",")[1];
    await workbook.addPicture?.({ png, width: PICTURE_POINTS });
    return "The picture is in the sheet. Right-click it to copy or save it.";
  }

  return (
    <figure className="stack tight">
      {!saveAs && <h3>{title}</h3>}
      <div className="chart" style={{ height }}>
        <canvas ref={canvas} role="img" aria-label={`${title}. ${description}`} />
      </div>
      {saveAs && (
        <div className="row wrap">
          {workbook.downloads && (
            <Button size="small" onClick={save}>
              Save as image
            </Button>
          )}
          {workbook.addPicture && (
            <Button size="small" onClick={() => perform(putInSheet)}>
              Put picture in sheet
            </Button>
          )}
        </div>
      )}
    </figure>
  );
}
