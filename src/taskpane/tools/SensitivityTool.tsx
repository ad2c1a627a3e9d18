import { Button, Field, Input as TextBox, Radio, RadioGroup } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { ratioTo } from "../../catalog/by-name/family";
import { type Table, isCellError } from "../../catalog/results";
import { sensitivityTable } from "../../wizard/blocks/sensitivity-table";
import type { Design } from "../../wizard/designs/design";
import { inPageWords } from "../../wizard/designs/messages";
import { asTable, messageOf, refusalOf } from "../../wizard/designs/requests";
import * as sensitivity from "../../wizard/designs/sensitivity";
import { valuesAround, variableNamed } from "../../wizard/designs/variables";
import { ChartFigure } from "../charts/ChartFigure";
import { curves, heatMap } from "../charts/drawings";
import { useAsking, useReplies } from "../use-replies";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";
import type { ToolProps } from "./tool";

interface PreviewProps {
  design: Design;
  grid: Table;
  axes: sensitivity.Axis[];
  asRatios: string;
  asMap: boolean;
}

function Preview({ design, grid, axes, asRatios, asMap }: PreviewProps): ReactElement {
  const [values, title, format] = [
    sensitivity.gridValues(grid),
    sensitivity.tableTitle(design, asRatios),
    sensitivity.cellWords(design, asRatios),
  ];
  const [rows, columns = [""]] = axes.map(({ labels }) => labels);
  const [down, across] = axes.map(({ field }) => field.label);
  const numeric = axes[0].values.every((value) => typeof value === "number");
  const series = columns.map((column, c) => ({
    label: across ? `${axes[1].field.input.name} ${column}` : title,
    points: values
      .map((row, j) => ({ x: numeric ? (axes[0].values[j] as number) : j, y: row[c] }))
      .sort((a, b) => a.x - b.x),
  }));
  const drawing = asMap
    ? heatMap(values, rows, columns, { x: across ?? "", y: down }, format)
    : curves(series, {
        x: down,
        y: "",
        categories: numeric ? undefined : rows,
        percent: sensitivity.tabulatesPower(design, asRatios),
      });
  const fault = refusalOf(grid.flat().find(isCellError));
  return (
    <>
      <ChartFigure
        title={title}
        description="The same values are listed under Show the numbers."
        drawing={drawing}
        height={250}
        saveAs="sensitivity"
      />
      <Note intent="warning" text={fault && `Some combinations have no answer. ${inPageWords(fault, design)}`} />
      <details>
        <summary>Show the numbers</summary>
        <Figures
          caption={across ? `${down} (down) by ${across} (across)` : down}
          header={["", ...columns]}
          rows={values.map((row, j) => [rows[j], ...row.map((value) => (Number.isNaN(value) ? "–" : format(value)))])}
        />
      </details>
    </>
  );
}

export function SensitivityTool({
  draft: { design, table: chosen },
  onChange,
  onInsert,
}: ToolProps): ReactElement | null {
  const [asMap, setAsMap] = useState(!chosen?.ratioTo);
  const isOwn = sensitivity.canHave(design, chosen);
  const suggested = useAsking(isOwn ? undefined : design, (ask) => sensitivity.suggestedTable(design, ask));
  const choice = isOwn ? chosen : (suggested.value ?? suggested.lingering);
  const axes = choice && (isOwn || suggested.value) && sensitivity.axesOf(choice, design);
  const [reply] = useReplies([axes ? sensitivity.gridRequest(design, axes, choice.ratioTo) : undefined]).replies;
  const grid = asTable(reply);
  if (!choice) return null;
  const choose = (change: Partial<sensitivity.TableChoice>): void => onChange({ table: { ...choice, ...change } });

  return (
    <>
      {(["rows", "columns"] as const).map((side) => {
        const [read, other] = [
          sensitivity.readAxis(choice[side], design),
          choice[side === "rows" ? "columns" : "rows"].input,
        ];
        const options = sensitivity
          .axisFields(design)
          .filter(({ input }) => input.name !== other)
          .map(({ input, label }) => ({ value: input.name, label }));
        function pick(input: string): void {
          const field = variableNamed(design, input);
          choose({ [side]: { input, values: field ? valuesAround(field, design).join("; ") : "" } });
        }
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
                  onChange={(_, { value }) => choose({ [side]: { ...choice[side], values: value } })}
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
        onChange={(value) => choose({ ratioTo: value })}
      />
      <RadioGroup
        aria-label="Kind of chart"
        layout="horizontal"
        value={asMap ? "map" : "curves"}
        onChange={(_, { value }) => setAsMap(value === "map")}
      >
        <Radio value="map" label="Heat map" />
        <Radio value="curves" label="Curves" />
      </RadioGroup>
      <Note intent="error" text={messageOf(reply)} />
      {grid && axes && <Preview design={design} grid={grid} axes={axes} asRatios={choice.ratioTo} asMap={asMap} />}
      <div className="row wrap">
        <Button
          disabledFocusable={!grid}
          onClick={() => axes && onInsert(sensitivityTable(design, axes, choice.ratioTo))}
        >
          Insert table
        </Button>
        {isOwn && (
          <Button appearance="subtle" onClick={() => onChange({ table: undefined })}>
            Centre on this design
          </Button>
        )}
      </div>
    </>
  );
}
