import type { ReactElement } from "react";
import { percent } from "../../catalog/answers/words";
import { lookUp } from "../../catalog/results";
import type { Design, Inputs } from "../../wizard/designs/design";
import { correlationsWithBaseline, withVisits } from "../../wizard/designs/implications";
import { asTable } from "../../wizard/designs/requests";
import { ChartFigure } from "../charts/ChartFigure";
import { bars, curves } from "../charts/drawings";
import { useReplies } from "../use-replies";
import { Figures } from "../widgets/Figures";
import { shown } from "../../core/words";

/** Nothing where it would be a flat line. */
export function CorrelationCurve({ design, inputs }: { design: Design; inputs: Inputs }): ReactElement | null {
  const matrix = asTable(
    useReplies([inputs.covariance === "CS" ? undefined : { name: "LONGCOV", inputs: withVisits(inputs) }]).lingering[0],
  );
  if (!matrix) return null;
  const { points, label } = correlationsWithBaseline(matrix as number[][], design, inputs);
  return (
    <ChartFigure
      title="The correlation that this implies"
      description={`With baseline, from ${shown(points[1].y, 2)} at the first later visit to ${shown(points[points.length - 1].y, 2)} at the last.`}
      drawing={curves([{ label: "Correlation", points }], {
        x: label,
        y: "With baseline",
        yRange: [points.some(({ y }) => y < 0) ? -1 : 0, 1],
      })}
      height={150}
    />
  );
}

export function ExposureFigure({ inputs }: { inputs: Inputs }): ReactElement {
  const { replies, lingering } = useReplies(
    ["EXPOSUREBOUNDS", "EXPOSUREDIST"].map((name) => ({ name, inputs: withVisits(inputs) })),
  );
  const [bounds, rows] = [asTable(replies[0]), asTable(lingering[1])?.slice(1) as number[][] | undefined];
  // Rounded inwards, so that a bound can be typed as it is shown.
  const bound = (name: string, round: (value: number) => number): string =>
    bounds ? String(round(1000 * (lookUp(bounds, name) as number)) / 1000) : "…";
  return (
    <>
      {"pe" in inputs && (
        <p className="quiet">
          With this share exposed and these visits, the stability can be from {bound("lower", Math.ceil)} to{" "}
          {bound("upper", Math.floor)}.
        </p>
      )}
      {rows && (
        <ChartFigure
          title="How often each person is exposed"
          description={`${percent(rows[0][1])} never, and ${percent(rows[rows.length - 1][1])} in every period.`}
          drawing={bars(
            rows.map(([periods]) => String(periods)),
            rows.map(([, share]) => share),
            { x: "Exposed periods", y: "Share of people", percent: true },
          )}
          height={150}
        />
      )}
    </>
  );
}

export function ImpliedIccs({ inputs }: { inputs: Inputs }): ReactElement | null {
  // Otherwise they are the inputs themselves.
  const isDerived = ["cluster_sd", "icc_treated", "treatment_sd"].some((name) => name in inputs);
  const block = asTable(useReplies([isDerived ? { name: "SWICC", inputs } : undefined]).replies[0]);
  if (!isDerived) return null;
  const rows = [
    ["Within a period", "icc"],
    ["Adjacent periods", "icc_between"],
    ["Autocorrelation", "cac"],
  ].map(([label, name]) => [label, ...[name, `${name}_treated`].map((row) => (block && lookUp(block, row)) ?? "…")]);
  return <Figures caption="The ICCs that this implies" header={["", "Control", "Treated"]} rows={rows} />;
}
