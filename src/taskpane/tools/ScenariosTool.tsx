import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { isCellError } from "../../catalog/results";
import { scenariosBlock } from "../../wizard/blocks/follow-ups";
import type { Design } from "../../wizard/designs/design";
import { inPageWords } from "../../wizard/designs/messages";
import { asTable, refusalOf } from "../../wizard/designs/requests";
import * as scenario from "../../wizard/designs/scenarios";
import { optionsOf, variableFields, variableNamed } from "../../wizard/designs/variables";
import { useReplies } from "../use-replies";
import { Figures } from "../widgets/Figures";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";
import type { ToolProps } from "./tool";

interface EditorProps {
  design: Design;
  own: scenario.Scenario;
  number: number;
  onChange(...replacement: scenario.Scenario[]): void;
}

function ScenarioEditor({ design, own, number, onChange }: EditorProps): ReactElement {
  const { changes } = own;
  const amend = (at: number, ...replacement: typeof changes): void =>
    onChange({ ...own, changes: changes.toSpliced(at, 1, ...replacement) });
  return (
    <div className="box stack tight" role="group" aria-label={`Scenario ${number}`}>
      <Field label="Name">
        <TextBox
          value={own.name}
          placeholder={`Scenario ${number}`}
          maxLength={40}
          onChange={(_, { value }) => onChange({ ...own, name: value })}
        />
      </Field>
      {changes.map((change, at) => {
        const field = variableNamed(design, change.input);
        const free = variableFields(design).filter(
          ({ input }) => !changes.some((other) => other !== change && other.input === input.name),
        );
        const [options, problem] = [field && optionsOf(field), scenario.problemOf(change, design)];
        const setText = (text: string): void => amend(at, { ...change, text });
        return (
          <div className="pair lopsided" key={at}>
            <Picker
              label="Change"
              value={change.input}
              options={[
                ...(field ? [] : [{ value: change.input, label: change.input }]),
                ...free.map(({ input, label }) => ({ value: input.name, label })),
                { value: "", label: "Nothing" },
              ]}
              onChange={(input) => amend(at, ...(input ? [{ input, text: "" }] : []))}
            />
            {options ? (
              <Picker
                label="To"
                value={change.text}
                options={[{ value: "", label: "As planned" }, ...options]}
                onChange={setText}
              />
            ) : (
              <Field label="To" validationState={problem ? "error" : "none"}>
                <TextBox
                  value={change.text}
                  placeholder={design.values[field?.key ?? ""]}
                  onChange={(_, { value }) => setText(value)}
                />
              </Field>
            )}
            <Note intent="error" text={problem} />
          </div>
        );
      })}
      <div className="row spread">
        <Button
          size="small"
          onClick={() => onChange({ ...own, changes: [...changes, ...scenario.nextChange(design, own)] })}
        >
          Change another input
        </Button>
        <Button size="small" appearance="subtle" aria-label={`Remove scenario ${number}`} onClick={() => onChange()}>
          Remove
        </Button>
      </div>
    </div>
  );
}

export function ScenariosTool({ draft: { design, scenarios = [] }, onChange, onInsert }: ToolProps): ReactElement {
  const cells = scenario.scenarioCells(design, scenarios);
  const [reply] = useReplies([cells && scenario.scenariosRequest(design, cells)]).replies;
  const table = asTable(reply);
  const fault = refusalOf(table?.flat().find(isCellError) ?? reply);
  const add = (): void =>
    onChange({ scenarios: [...scenarios, { name: "", changes: scenario.nextChange(design, { changes: [] }) }] });
  return (
    <>
      {scenarios.length === 0 && (
        <p className="quiet">A scenario is this design with a few inputs changed, such as a pessimistic case.</p>
      )}
      {scenarios.map((own, at) => (
        <ScenarioEditor
          key={at}
          design={design}
          own={own}
          number={at + 1}
          onChange={(...replacement) => onChange({ scenarios: scenarios.toSpliced(at, 1, ...replacement) })}
        />
      ))}
      <Note intent="warning" text={fault && inPageWords(fault, design)} />
      {table && (
        <Figures caption="Side by side" header={table[0]} rows={scenario.scenarioRows(design, scenarios, table)} />
      )}
      <div className="row wrap">
        <Button disabledFocusable={scenarios.length >= scenario.MOST_SCENARIOS} onClick={add}>
          Add a scenario
        </Button>
        {cells && table && <Button onClick={() => onInsert(scenariosBlock(design, cells))}>Insert scenarios</Button>}
      </div>
    </>
  );
}
