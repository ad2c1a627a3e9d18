import { Button } from "@fluentui/react-components";
import { type ReactElement, useMemo, useState } from "react";
import { ANALYSES, type AnalysisId } from "../../wizard/data/analyses";
import { designFromFit } from "../../wizard/data/carry";
import { doubtsOf, findingOf, methodOf, modelDependence } from "../../wizard/data/finding";
import { fitRequests, gatheredFits } from "../../wizard/data/fits";
import { dataPlot } from "../../wizard/data/plots";
import { stillNeeded } from "../../wizard/data/questions";
import { type Setup, startingSetup } from "../../wizard/data/setup";
import { sourceTable } from "../../wizard/data/source-table";
import { fitBlock } from "../../wizard/blocks/fit-block";
import { selectedCells, writeOnNewSheet } from "../../wizard/blocks/placement";
import { sampleData } from "../../wizard/blocks/sample-data";
import type { Draft } from "../../wizard/designs/drafts";
import { messageOf } from "../../wizard/designs/requests";
import { type Area, areaName } from "../../hosts/area";
import { ChartFigure } from "../charts/ChartFigure";
import { curves } from "../charts/drawings";
import { useHost } from "../context";
import { useReplies } from "../use-replies";
import { Frame } from "../widgets/Frame";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";
import { DataQuestions } from "./DataQuestions";
import { FitDetails } from "./FitDetails";
import { SetupForm } from "./SetupForm";

interface Props {
  setup: Setup | undefined;
  onChange(setup: Setup | undefined): void;
  onDesign(draft: Draft): void;
  onLeave(): void;
}

function ChooseData({ onChange }: Pick<Props, "onChange">): ReactElement {
  const { workbook, perform } = useHost();
  const [kind, setKind] = useState<AnalysisId>("trial");
  async function read(area: Area): Promise<undefined> {
    onChange(startingSetup(sourceTable(area, await workbook.values(area))));
  }
  const trySample = (): void =>
    perform(async () => {
      const area = await writeOnNewSheet(workbook, "Simulated data", (origin) => sampleData(kind, origin));
      await read(area);
      return workbook.takeUndo && `Added the sheet ${area.sheet}.`;
    });
  return (
    <>
      <p>
        In the sheet, select your table, or any one cell in it. It may have a row for each measurement, or a row for
        each person and a column for each visit.
      </p>
      <Button
        className="start"
        appearance="primary"
        onClick={() => perform(async () => read(await selectedCells(workbook, true)))}
      >
        Use selected table
      </Button>
      <h3 className="divider">No data to hand?</h3>
      <Picker
        label="Kind of study to simulate"
        value={kind}
        options={Object.values(ANALYSES).map(({ id, title }) => ({ value: id, label: title }))}
        onChange={(id) => setKind(id as AnalysisId)}
      />
      <Button className="start" onClick={trySample}>
        Try simulated data
      </Button>
    </>
  );
}

/** The finding and a plot first; then how the table was read, and the details. */
export function DataView({ setup, onChange, onDesign, onLeave }: Props): ReactElement {
  const { workbook, perform } = useHost();
  const [requests, plot] = useMemo(
    () => [fitRequests(setup), setup && !stillNeeded(setup) ? dataPlot(setup) : undefined] as const,
    [setup],
  );
  const drawing = useMemo(() => plot && curves(plot.series, plot.axes), [plot]);
  const { replies } = useReplies(requests);
  if (!setup)
    return (
      <Frame heading="Start from data" onLeave={onLeave}>
        <ChooseData onChange={onChange} />
      </Frame>
    );

  const fits = gatheredFits(replies);
  const { estimates } = fits;
  const isDone = requests.length > 0 && requests.every((request, i) => !request || replies[i] !== undefined);
  const refusal = replies.slice(0, 2).map(messageOf).find(Boolean);
  const insert = (): void =>
    perform(
      async () =>
        estimates &&
        `Inserted at ${areaName(await writeOnNewSheet(workbook, "Fit", (origin) => fitBlock(setup, { ...fits, estimates }, origin, workbook.prefix)))}.`,
    );
  const footer = (
    <div className="row wrap">
      <Button
        appearance="primary"
        disabledFocusable={!isDone || !fits.planning}
        onClick={() => onDesign({ design: designFromFit(setup, fits), isEdited: true })}
      >
        Use in a design
      </Button>
      <Button disabledFocusable={!isDone || !estimates} onClick={insert}>
        Insert the analysis
      </Button>
    </div>
  );
  const other = (
    <Button size="small" appearance="subtle" onClick={() => onChange(undefined)}>
      Other data
    </Button>
  );
  return (
    <Frame heading="Your data" onLeave={onLeave} action={other} footer={footer}>
      <div className="stack tight" role="status" aria-label="Finding">
        <p className="finding">
          {stillNeeded(setup) ??
            findingOf(setup, fits) ??
            (isDone || requests.length === 0 ? "These data could not be analysed as they stand." : "Fitting…")}
        </p>
        <p className="quiet">{methodOf(setup, fits)}</p>
      </div>
      <Note intent="error" text={refusal} />
      <DataQuestions setup={setup} onChange={onChange} />
      {plot && drawing && (
        <ChartFigure
          title={plot.title}
          description={`${plot.axes.y} by ${plot.axes.x}.`}
          drawing={drawing}
          height={220}
        />
      )}
      <Note intent="warning" text={modelDependence(setup, fits)} />
      <Note intent="warning" text={doubtsOf(setup, fits).join(" ")} />
      <div>
        <SetupForm setup={setup} refusal={refusal} onChange={onChange} />
        {isDone && estimates && <FitDetails setup={setup} fits={fits} />}
      </div>
    </Frame>
  );
}
