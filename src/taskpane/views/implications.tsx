import type { ReactElement } from "react";
import { lookUp } from "../../catalog/results";
import { shown } from "../../core/errors";
import { ChartFigure } from "../charts/ChartFigure";
import { bars, curves } from "../charts/drawings";
import { percent } from "../../designs/answer";
import type { Inputs } from "../../designs/resolve";
import { asTable, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";

/** While a search has not yet chosen r, the pictures use a typical one. */
function withVisits(inputs: Inputs): Inputs {
  return "r" in inputs || "times" in inputs ? inputs : { ...inputs, r: 5 };
}

export function CorrelationCurve({ inputs }: { inputs: Inputs }): ReactElement | null {
  const matrix = asTable(useOutcomes([{ name: "LONGCOV", inputs: withVisits(inputs) }]).lingering[0]) as
    number[][] | undefined;
  if (!matrix) return null;
  const points = matrix.map((row, visit) => ({ x: visit, y: row[0] / Math.sqrt(matrix[0][0] * row[visit]) }));
  return (
    <ChartFigure
      title="The correlation that this implies"
      description={`With baseline, from ${shown(points[1].y, 2)} at the first later visit to ${shown(points[points.length - 1].y, 2)} at the last.`}
      drawing={curves([{ label: "Correlation", points }], {
        x: "Visit",
        y: "With baseline",
        categories: points.map(({ x }) => String(x)),
        yRange: [points.some(({ y }) => y < 0) ? -1 : 0, 1],
      })}
      height={150}
    />
  );
}

export function ExposureFigure({ inputs }: { inputs: Inputs }): ReactElement {
  const { outcomes, lingering } = useOutcomes(
    ["EXPOSUREBOUNDS", "EXPOSUREDIST"].map((name) => ({ name, inputs: withVisits(inputs) })),
  );
  const [bounds, rows] = [asTable(outcomes[0]), asTable(lingering[1])?.slice(1) as number[][] | undefined];
  // Rounded inwards, so that a bound can be typed as it is shown.
  const bound = (name: string, round: (value: number) => number): string =>
    bounds ? String(round(1000 * (lookUp(bounds, name) as number)) / 1000) : "…";
  return (
    <>
      {"pe" in inputs && (
        <p>
          With this prevalence and these visits, rho_e can be from {bound("lower", Math.ceil)} to{" "}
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

export function ImpliedIccs({ inputs }: { inputs: Inputs }): ReactElement {
  const block = asTable(useOutcomes([{ name: "SWICC", inputs }]).outcomes[0]);
  const rows = [
    ["Within a period", "icc"],
    ["Adjacent periods", "icc_between"],
    ["Autocorrelation", "cac"],
  ].map(([label, name]) => [label, ...[name, `${name}_treated`].map((row) => (block && lookUp(block, row)) ?? "…")]);
  return <Figures caption="The ICCs that this implies" header={["", "Control", "Treated"]} rows={rows} />;
}
