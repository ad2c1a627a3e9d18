import { Button } from "@fluentui/react-components";
import { type ReactElement, useContext, useEffect, useRef } from "react";
import { ThemeContext, useHost } from "../context";
import { download } from "../download";
import { type Drawing, drawChart } from "./chart";

const PICTURE_POINTS = 360;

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
    const chart = drawChart(canvas.current as HTMLCanvasElement, drawing, theme, {
      title: saveAs && title,
      isDetailed: !!saveAs,
    });
    return (): void => chart.destroy();
  }, [drawing, theme, title, saveAs]);

  const save = (): void => download(`${saveAs}.png`, (canvas.current as HTMLCanvasElement).toDataURL());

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
