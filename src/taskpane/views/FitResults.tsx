import type { ReactElement } from "react";
import { NOTE, type ResultCell, type Table, lookUp } from "../../catalog/results";
import { ChartFigure } from "../charts/ChartFigure";
import { type Interval, intervals } from "../charts/drawings";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";

/** What fits in a narrow pane; the sheet gets every column. */
const COLUMNS: Record<string, string[]> = {
  SWFIT: ["se", "lower", "upper", "p"],
  GEEFIT: ["estimate", "lower", "upper", "p"],
  LONGFIT: ["aic", "sigma2", "rho"],
};

function forest(result: Table): Interval[] {
  return result.slice(1).flatMap(([label]) => {
    const [value, lower, upper] = ["estimate", "lower", "upper"].map((column) => lookUp(result, String(label), column));
    return typeof lower === "number"
      ? [{ label: String(label), value: value as number, lower, upper: upper as number, emphasised: label === "CR3" }]
      : [];
  });
}

export function FitResults({ name, result }: { name: string; result: Table }): ReactElement {
  const columns = COLUMNS[name] as string[] | undefined;
  if (!columns) return <Figures caption="Results" rows={result} />;
  const [header, ...rows] = result;
  const picked = (row: ResultCell[]): ResultCell[] => [row[0], ...columns.map((column) => row[header.indexOf(column)])];
  const notes = rows
    .map((row) => [String(row[0]), String(row[header.indexOf("note")])])
    .filter(([, note]) => note !== "");
  const effect = name === "SWFIT" ? (lookUp(result, "model", "estimate") as number) : undefined;
  return (
    <>
      {effect !== undefined && (
        <ChartFigure
          title={`Treatment effect: ${effect.toPrecision(3)}`}
          description="The intervals are listed in the table that follows."
          drawing={intervals(forest(result), "Confidence interval under each variance", 0)}
          height={210}
          saveAs="forest-plot"
        />
      )}
      <Figures caption="Results" header={picked(header)} rows={rows.filter(([label]) => label !== NOTE).map(picked)} />
      <Note
        intent="info"
        text={notes
          .map(([label, note]) =>
            label === NOTE || (name !== "LONGFIT" && label === rows[0][0])
              ? note
              : `${label}: ${note.replace(/\.$/, "")}.`,
          )
          .join(" ")}
      />
    </>
  );
}
