import type { ReactElement } from "react";
import { entryNamed } from "../../catalog";
import { wordKey } from "../../tables/cells";
import type { Table } from "../../catalog/results";
import { ChartFigure } from "../charts/ChartFigure";
import { curves } from "../charts/drawings";
import { curveAxis, formatNumber, formatResult, inMeasure, percent } from "../../designs/answer";
import type { Inputs } from "../../designs/resolve";
import type { Design } from "../../designs/study";
import { STUDIES } from "../../designs/kinds";
import { type Request, asTable, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";

interface Props {
  design: Design;
  inputs: Inputs;
  /** Absent while the answer is calculating. */
  completed: Inputs | undefined;
}

function labelOf(functionName: string, input: string): string {
  return entryNamed(functionName).inputs.get(wordKey(input))?.label ?? input;
}

function powerOver(design: Design, completed: Inputs, input: string, values: number[]): Request {
  return {
    name: "STUDYGRID",
    inputs: { ...completed, function: STUDIES[design.study].powerFunction, row_input: input, row_values: values },
  };
}

function pointsOf(grid: Table | undefined): { x: number; y: number }[] {
  return (grid ?? []).slice(1).flatMap(([x, y]) => (typeof y === "number" ? [{ x: x as number, y }] : []));
}

function PowerCurve({ design, completed }: Omit<Props, "inputs">): ReactElement | null {
  const axis = completed && curveAxis(design, completed);
  const [grid] = useOutcomes([axis && powerOver(design, completed, axis.input, axis.values)]).lingering.map(asTable);
  const points = pointsOf(grid);
  // Holding the space keeps the form from jumping while the answer is recalculated.
  if (!grid || points.length === 0) return completed && !axis ? null : <div style={{ height: 196 }} />;
  const input = String(grid[0][0]);
  const label = labelOf(STUDIES[design.study].powerFunction, input);
  const [first, last] = [points[0], points[points.length - 1]];
  return (
    <ChartFigure
      title="Power curve"
      description={`Power goes from ${percent(first.y)} at ${input} = ${formatNumber(first.x)} to ${percent(last.y)} at ${formatNumber(last.x)}.`}
      drawing={curves(
        [{ label: "Power", points }],
        { x: label, y: "Power", yRange: [0, 1], percent: true },
        points.find(({ x }) => x === completed?.[input]) ?? { x: NaN, y: NaN },
      )}
    />
  );
}

function Cautions({ design, inputs, completed }: Props): ReactElement {
  const [outcome] = useOutcomes([
    completed && { name: "STUDYCHECK", inputs: { ...inputs, function: design.question } },
  ]).outcomes;
  return (
    <>
      {asTable(outcome)
        ?.slice(1)
        .map(([, problem, advice]) => (
          <Note key={String(problem)} intent="warning" text={`${String(problem)} ${String(advice)}`} />
        ))}
    </>
  );
}

/** What goes with the answer at every step: other methods, the power curve, and the cautions. */
export function Outlook({ design, inputs, completed }: Props): ReactElement {
  const comparisons = STUDIES[design.study].comparisons?.(design) ?? [];
  const { outcomes } = useOutcomes(
    comparisons.map(
      ({ name, overrides, atAnswer }) =>
        completed && { name, inputs: { ...(atAnswer ? completed : inputs), ...overrides } },
    ),
  );
  const rows = comparisons.map(({ label, name, atAnswer }, i) => [
    label,
    formatResult(name, atAnswer ? outcomes[i] : inMeasure(design, outcomes[i])),
  ]);
  return (
    <>
      {rows.length > 0 && <Figures caption="Side by side" rows={rows} />}
      <PowerCurve design={design} completed={completed} />
      <Cautions design={design} inputs={inputs} completed={completed} />
    </>
  );
}
