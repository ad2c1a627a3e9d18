import type { ReactElement } from "react";
import {
  comparisonsOf,
  curveWords,
  curvePoints,
  powerCurve,
  sentencesOf,
  sentencesRequest,
} from "../../wizard/designs/answer";
import { asTable } from "../../wizard/designs/requests";
import { ChartFigure } from "../charts/ChartFigure";
import { powerDrawing } from "../charts/drawings";
import { useReplies } from "../use-replies";
import type { ToolProps } from "./tool";

export function CurveTool({ draft: { design }, completed }: ToolProps): ReactElement {
  const curve = completed && powerCurve(design, completed);
  const points = curvePoints(asTable(useReplies([curve?.request]).lingering[0]), curve?.at ?? 0);
  const comparisons = comparisonsOf(design);
  const { replies } = useReplies(comparisons.map(({ changes }) => sentencesRequest(design, changes)));
  return (
    <>
      {comparisons.length > 0 && (
        <dl className="pairs" aria-label="Under other analyses">
          {comparisons.map(({ label }, i) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{replies[i] === undefined ? "…" : (sentencesOf(replies[i])?.[0] ?? "No answer")}</dd>
            </div>
          ))}
        </dl>
      )}
      {/* Holding the space keeps the page from jumping while the answer is recalculated. */}
      {curve && points.length > 0 ? (
        <ChartFigure
          title="Power curve"
          description={curveWords(points)}
          drawing={powerDrawing(points, curve.label, curve.at)}
          height={200}
          saveAs="power-curve"
        />
      ) : (
        <div style={{ height: completed && !curve ? 0 : 230 }} />
      )}
    </>
  );
}
