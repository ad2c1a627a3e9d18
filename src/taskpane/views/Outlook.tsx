import type { ReactElement } from "react";
import { entryNamed } from "../../catalog";
import { wordKey } from "../../tables/cells";
import type { Table } from "../../catalog/results";
import { shown } from "../../core/errors";
import { ChartFigure } from "../charts/ChartFigure";
import { curves } from "../charts/drawings";
import { curveAxis, formatNumber, formatResult, inMeasure, percent } from "../design/answer";
import type { Inputs } from "../design/resolve";
import type { Design } from "../design/study";
import { STUDIES } from "../studies";
import { type Request, asTable, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";

/** A plausible error in one input that costs this much power is worth a warning. */
const FRAGILE_LOSS = 0.05;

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

function Warnings({ design, completed }: Omit<Props, "inputs">): ReactElement {
  const study = STUDIES[design.study];
  const doubts = study.doubts.flatMap(({ input, alternatives }) => {
    const value = completed?.[input];
    // A rho_e of 1 is a fact of the design, and not an estimate.
    const isEstimate = typeof value === "number" && !(input === "rho_e" && value === 1);
    return completed && isEstimate
      ? [
          {
            input,
            value,
            request: powerOver(design, completed, input, [
              value,
              ...alternatives(value).map((other) => Number(other.toPrecision(3))),
            ]),
          },
        ]
      : [];
  });
  const { outcomes } = useOutcomes(doubts.map(({ request }) => request));
  const losses = doubts.flatMap(({ input, value }, i) => {
    const [planned, ...others] = pointsOf(asTable(outcomes[i]));
    return others.map(({ x, y }) => ({
      loss: planned.y - y,
      text: `If ${input} is ${shown(x)} and not ${shown(value)}, power falls from ${percent(planned.y)} to ${percent(y)}.`,
    }));
  });
  const fragile = losses
    .filter(({ loss }) => loss >= FRAGILE_LOSS)
    .sort((a, b) => b.loss - a.loss)
    .slice(0, 2);
  return (
    <>
      <Note
        intent="warning"
        text={
          fragile.length > 0
            ? `This design is sensitive to its assumptions. ${fragile.map(({ text }) => text).join(" ")}`
            : undefined
        }
      />
      {completed && study.advice(completed).map((text) => <Note key={text} intent="info" text={text} />)}
    </>
  );
}

/** What goes with the answer at every step: other methods, the power curve, and how fragile it is. */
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
      <Warnings design={design} completed={completed} />
    </>
  );
}
