import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { visitsBlock } from "../../wizard/blocks/follow-ups";
import { percent } from "../../catalog/answers/words";
import { answerRequest, formatNumber, pointsOf } from "../../wizard/designs/answer";
import { asTable } from "../../wizard/designs/requests";
import { tabulated } from "../../wizard/designs/sensitivity";
import { ChartFigure } from "../charts/ChartFigure";
import { curves } from "../charts/drawings";
import { useReplies } from "../use-replies";
import { Figures } from "../widgets/Figures";
import type { ToolProps } from "./tool";

export function VisitsTool({ draft: { design }, completed, onInsert }: ToolProps): ReactElement | null {
  const { name, inputs } = answerRequest(design);
  const table = asTable(useReplies([{ name, inputs: { ...inputs, show: "all" } }]).replies[0]);
  if (!table) return null;
  const isPower = tabulated(design) === "power";
  const points = pointsOf(table, tabulated(design));
  const title = isPower ? "Power for the budget, by number of visits" : "Cost of that power, by number of visits";
  const axes = { x: "Visits after baseline", y: isPower ? "Power" : "Cost", percent: isPower, isWhole: true };
  const rows = table.slice(1).filter(([, n]) => n !== "") as [number, number, number, number, string][];
  return (
    <>
      <ChartFigure
        title={title}
        description="Listed in the table that follows."
        drawing={curves(
          [{ label: axes.y, points }],
          axes,
          points.find(({ x }) => x === completed?.r),
        )}
        height={200}
        saveAs="by-visits"
      />
      <Figures
        caption={title}
        isCaptionHidden
        header={["Visits", "People", "Cost", "Power"]}
        rows={rows.map(([r, n, cost, power, note]) => [
          `${r}${note && ` (${note})`}`,
          n,
          formatNumber(Math.round(cost)),
          percent(power),
        ])}
      />
      <Button className="start" onClick={() => onInsert(visitsBlock(design, table))}>
        Insert this table
      </Button>
    </>
  );
}
