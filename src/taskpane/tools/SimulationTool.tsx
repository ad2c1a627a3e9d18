import { Button } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { counted, percent, percentage } from "../../catalog/answers/words";
import { simulationBlock } from "../../wizard/blocks/follow-ups";
import type { Design } from "../../wizard/designs/design";
import { powerFunctionOf } from "../../wizard/designs/kinds";
import { inPageWords } from "../../wizard/designs/messages";
import { asTable, refusalOf } from "../../wizard/designs/requests";
import * as simulation from "../../wizard/designs/simulation";
import { useAsking, useReplies } from "../use-replies";
import { FieldControl } from "../widgets/FieldControl";
import { Note } from "../widgets/Note";
import { SimulatedVariances } from "./SimulatedVariances";
import type { ToolProps } from "./tool";

export function SimulationTool({
  draft: { design, settings: texts },
  completed,
  onChange,
  onInsert,
}: ToolProps): ReactElement {
  const [started, setStarted] = useState<{ design: Design; texts: typeof texts }>();
  const settings = simulation.simulationSettings(design, texts);
  const isStarted = started?.design === design && started.texts === texts;
  const request = isStarted && completed ? simulation.simulationRequest(design, completed, settings) : undefined;
  const [reply, formula] = useReplies([
    request,
    request && completed && { name: powerFunctionOf(design), inputs: completed },
  ]).replies;
  const result = asTable(reply);
  const found = result && simulation.simulatedPower(result);
  const search = completed && simulation.sizeSearch(design, completed);
  const isSearching = !!(found && search);
  const needed = useAsking(isSearching ? started : undefined, (ask) =>
    simulation.neededSize(design, completed ?? {}, settings, ask),
  ).value;
  const isRunning = !!request && (reply === undefined || (isSearching && !needed));
  const fault = refusalOf(reply) ?? needed?.problem;

  function run(): void {
    // Clearing first makes a cancelled run start again, though its inputs are the same.
    setStarted(undefined);
    setTimeout(() => setStarted({ design, texts }));
  }

  return (
    <>
      <p className="quiet">
        The formula gives the power of an ideal analysis. This draws many studies like yours, and analyses each as you
        will.
      </p>
      {simulation.simulationFields(design).map((field) => (
        <FieldControl
          key={field.key}
          field={field}
          text={texts?.[field.key] ?? field.usual}
          error={settings.errors[field.key]}
          onText={(text) => onChange({ settings: { ...texts, [field.key]: text } })}
        />
      ))}
      <Button
        className="start"
        appearance="primary"
        disabledFocusable={Object.keys(settings.errors).length > 0 || isRunning}
        onClick={run}
      >
        Run the simulation
      </Button>
      {found && (
        <dl className="pairs" aria-label="Simulation found">
          <div>
            <dt>Simulated power of the study as planned</dt>
            <dd>
              {percent(found.power)}
              <span className="quiet">
                {" "}
                give or take {percent(found.margin)}
                {typeof formula === "number" && `; the formula gives ${percent(formula)}`}
                {found.failed > 0 && `; ${counted(found.failed, "fit")} failed`}
              </span>
            </dd>
          </div>
          {search && !needed?.problem && (
            <div>
              <dt>For {percentage(settings.target)} power, this analysis needs</dt>
              <dd>{needed?.words ?? "Searching…"}</dd>
            </div>
          )}
        </dl>
      )}
      <Note intent="warning" text={fault && inPageWords(fault, design)} />
      {result && result[0].length > 2 && (
        <SimulatedVariances table={result} level={simulation.nominalCoverage(design)} />
      )}
      {result && (
        <Button
          className="start"
          onClick={() => onInsert(simulationBlock(design, settings, result, needed?.words ? search : undefined))}
        >
          Insert the simulation
        </Button>
      )}
    </>
  );
}
