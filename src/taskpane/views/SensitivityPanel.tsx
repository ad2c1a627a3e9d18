import { Button, Field, Input as TextBox, Radio, RadioGroup } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { type Table, isCellError } from "../../catalog/results";
import { ratioTo } from "../../catalog/study/family";
import { ChartFigure } from "../charts/ChartFigure";
import { curves, heatMap } from "../charts/drawings";
import { formatNumber } from "../../designs/answer";
import type { Resolved } from "../../designs/resolve";
import {
  type Axis,
  type TableChoice,
  gridInputs,
  readAxis,
  suggestedTable,
  suggestedValues,
  tabulatesPower,
  variableFields,
} from "../../designs/sensitivity";
import type { Design } from "../../designs/study";
import { type FollowUp, sensitivityTable, tableTitle } from "../../blocks/follow-ups";
import { asTable, messageOf, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";

interface Props {
  design: Design;
  resolved: Resolved;
  choice: TableChoice | undefined;
  onChoose(choice: TableChoice): void;
  onInsert(followUp: FollowUp): void;
}

function Preview({
  grid,
  axes,
  title,
  isPower,
  asMap,
}: {
  grid: Table;
  axes: Axis[];
  title: string;
  isPower: boolean;
  asMap: boolean;
}): ReactElement {
  const values = grid.slice(1).map((row) => row.slice(1).map((cell) => (typeof cell === "number" ? cell : NaN)));
  const [rows, columns = [""]] = axes.map((axis) => axis.values.map(String));
  const [down, across] = axes.map(({ field }) => field.input);
  const format = (value: number): string =>
    isPower
      ? `${Math.round(100 * value)}%`
      : formatNumber(value < 100 ? Number(value.toPrecision(3)) : Math.round(value));
  const numeric = axes[0].values.every((value) => typeof value === "number");
  const series = columns.map((column, c) => ({
    label: across ? `${across.name} ${column}` : title,
    points: values.map((row, j) => ({ x: numeric ? Number(rows[j]) : j, y: row[c] })).sort((a, b) => a.x - b.x),
  }));
  const drawing = asMap
    ? heatMap(values, rows, columns, { x: across?.label ?? "", y: down.label }, format)
    : curves(series, { x: down.label, y: "", categories: numeric ? undefined : rows, percent: isPower });
  return (
    <>
      <ChartFigure
        title={title}
        description="The same values are listed under Show the numbers."
        drawing={drawing}
        height={250}
        saveAs="sensitivity"
      />
      <Note
        intent="warning"
        text={grid.flat().find(isCellError)?.message.replace(/^/, "Some combinations have no answer. ")}
      />
      <details>
        <summary>Show the numbers</summary>
        <Figures
          caption={title}
          header={[across ? `${down.name} \\ ${across.name}` : down.name, ...columns]}
          rows={values.map((row, j) => [rows[j], ...row.map((value) => (Number.isNaN(value) ? "–" : format(value)))])}
        />
      </details>
    </>
  );
}

export function SensitivityPanel({ design, resolved, choice: saved, onChoose, onInsert }: Props): ReactElement {
  const [asMap, setAsMap] = useState(!saved?.ratioTo);
  const fields = variableFields(resolved, design);
  const fieldNamed = (name: string): (typeof fields)[number] | undefined =>
    fields.find(({ input }) => input.name === name);
  const choice =
    saved && fieldNamed(saved.rows.input) && (saved.columns.input === "" || fieldNamed(saved.columns.input))
      ? saved
      : suggestedTable(resolved, design);
  const sides = (["rows", "columns"] as const).map((side) => {
    const field = fieldNamed(choice[side].input);
    return { side, read: field && readAxis(field, choice[side].values) };
  });
  const axes = sides.flatMap(({ read }) => (typeof read === "object" ? [read] : []));
  const valid = Object.keys(resolved.errors).length === 0 && sides.every(({ read }) => typeof read !== "string");
  const [outcome] = useOutcomes([
    valid ? { name: "STUDYGRID", inputs: gridInputs(design, resolved.inputs, axes, choice.ratioTo) } : undefined,
  ]).outcomes;
  const grid = asTable(outcome);

  return (
    <>
      {sides.map(({ side, read }) => {
        const other = choice[side === "rows" ? "columns" : "rows"].input;
        const options = fields
          .filter(({ input }) => input.name !== other)
          .map(({ input }) => ({ value: input.name, label: `${input.label} (${input.name})` }));
        const pick = (name: string): void => {
          const field = fieldNamed(name);
          onChoose({ ...choice, [side]: { input: name, values: field ? suggestedValues(field, design) : "" } });
        };
        return (
          <div key={side} className="stack tight">
            <Picker
              label={side === "rows" ? "Vary down the rows" : "Vary across the columns"}
              value={choice[side].input}
              options={side === "rows" ? options : [{ value: "", label: "Nothing" }, ...options]}
              onChange={pick}
            />
            {read && (
              <Field validationMessage={typeof read === "string" ? read : undefined}>
                <TextBox
                  aria-label={`Values for the ${side}`}
                  value={choice[side].values}
                  onChange={(_, { value }) => onChoose({ ...choice, [side]: { ...choice[side], values: value } })}
                />
              </Field>
            )}
          </div>
        );
      })}
      <Picker
        label={ratioTo.label}
        value={choice.ratioTo}
        options={[{ value: "", label: "No" }, ...(ratioTo.choices as { value: string; label: string }[])]}
        onChange={(value) => onChoose({ ...choice, ratioTo: value })}
      />
      <div className="row spread wrap">
        <RadioGroup
          aria-label="Kind of chart"
          layout="horizontal"
          value={asMap ? "map" : "curves"}
          onChange={(_, { value }) => setAsMap(value === "map")}
        >
          <Radio value="map" label="Heat map" />
          <Radio value="curves" label="Curves" />
        </RadioGroup>
        <Button disabledFocusable={!grid} onClick={() => onInsert(sensitivityTable(design, axes, choice.ratioTo))}>
          Insert table
        </Button>
      </div>
      <Note intent="error" text={messageOf(outcome)} />
      {grid && (
        <Preview
          grid={grid}
          axes={axes}
          title={tableTitle(design, choice.ratioTo)}
          isPower={tabulatesPower(design, choice.ratioTo)}
          asMap={asMap}
        />
      )}
    </>
  );
}
