import { Button } from "@fluentui/react-components";
import { type ReactElement, useMemo, useState } from "react";
import { type Table, lookUp } from "../../catalog/results";
import { type Area, areaName } from "../../workbook/area";
import { ANALYSES, type Analysis, PURPOSES, type Purpose } from "../../analyses/analyses";
import { dataPlot } from "../charts/plots";
import { sampleData } from "../../blocks/sample-data";
import {
  type Setup,
  columnInputs,
  designFromFit,
  exposureColumns,
  fitInputs,
  readingValues,
  startingSetup,
  stillNeeded,
} from "../../analyses/setup";
import { guessAnalysis, sourceTable } from "../../analyses/source-table";
import { ChartFigure } from "../charts/ChartFigure";
import { curves } from "../charts/drawings";
import { useHost } from "../context";
import { settingsAsInputs } from "../../designs/resolve";
import type { Design } from "../../designs/study";
import { fitBlock } from "../../blocks/fit-block";
import { selectedCells, writeOnNewSheet } from "../../blocks/placement";
import { type Request, asTable, messageOf, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { Frame } from "../widgets/Frame";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";
import { ColumnsForm } from "./ColumnsForm";
import { FitResults } from "./FitResults";

interface Props {
  purpose: Purpose;
  onDesign(design: Design): void;
  onLeave(): void;
}

/** The results, the block for planning and the diagnostics; the exposure's summary, if a column holds it; and a cohort's visits. */
function requestsFor(setup: Setup | undefined): (Request | undefined)[] {
  if (!setup || stillNeeded(setup)) return [];
  const inputs = fitInputs(setup);
  const exposure = exposureColumns(setup);
  return [
    ...[{}, { show: "inputs" }, { show: "diagnostics" }].map((view) => ({
      name: setup.analysis.name,
      inputs: { ...inputs, ...view },
    })),
    exposure && {
      name: "EXPOSURESTATS",
      inputs: { ...columnInputs(setup.table, exposure), ...settingsAsInputs(readingValues(setup)) },
    },
    setup.analysis.name === "LONGFIT" ? { name: "LONGFIT", inputs: { ...inputs, show: "observed" } } : undefined,
  ];
}

function rowsSummary(diagnostics: Table): string {
  const [unit, used, dropped, zeros] = ["top_level", "rows_used", "rows_dropped", "zero_outcomes"].map((name) =>
    String(lookUp(diagnostics, name)),
  );
  return `${String(lookUp(diagnostics, `${unit}s`))} ${unit}s, which are the top level. ${used} rows used and ${dropped} dropped. Outcomes of exactly 0: ${zeros}.`;
}

export function AnalysisView({ purpose, onDesign, onLeave }: Props): ReactElement {
  const { workbook, perform } = useHost();
  const candidates = ANALYSES.filter(({ purposes }) => purposes.includes(purpose));
  const [picked, setPicked] = useState<Analysis>();
  const [setup, setSetup] = useState<Setup>();
  const analysis = setup?.analysis ?? picked;
  const [requests, plot] = useMemo(() => [requestsFor(setup), setup && dataPlot(setup)] as const, [setup]);
  const drawing = useMemo(() => plot && curves(plot.series, plot.axes), [plot]);
  const { outcomes } = useOutcomes(requests);
  const [result, planning, diagnostics, exposure, observed] = [0, 1, 2, 3, 4].map((index) => asTable(outcomes[index]));

  async function read(area: Area, kind: Analysis | undefined): Promise<undefined> {
    const table = sourceTable(area, await workbook.values(area));
    setSetup(startingSetup(kind ?? guessAnalysis(table, candidates), table, purpose));
  }
  function choose(name: string): void {
    const next = candidates.find((candidate) => candidate.name === name);
    setPicked(next);
    if (setup) setSetup(startingSetup(next ?? guessAnalysis(setup.table, candidates), setup.table, purpose));
  }
  const trySample = (): void => {
    const kind = analysis ?? candidates[0];
    perform(async () => {
      const area = await writeOnNewSheet(workbook, "Simulated data", (origin) => sampleData(kind.study, origin));
      await read(area, kind);
      return workbook.takeUndo && `Added the sheet ${area.sheet}.`;
    });
  };
  const insert = (ready: Setup, table: Table): void =>
    perform(
      async () =>
        `Inserted at ${areaName(await writeOnNewSheet(workbook, "Fit", (origin) => fitBlock(ready, table, planning ?? [], origin, workbook.prefix)))}.`,
    );
  const isReady = setup && planning && (!requests[3] || exposure) && (!requests[4] || observed);
  // Both the schedule and the exposure's summary give r.
  const planned = isReady ? [planning, observed ?? [], (exposure ?? []).filter(([name]) => name !== "r")] : undefined;

  const footer = setup && (
    <div className="row wrap">
      <Button
        appearance={purpose === "analyse" ? "primary" : "secondary"}
        disabledFocusable={!result}
        onClick={() => result && insert(setup, result)}
      >
        Insert formulas
      </Button>
      <Button
        appearance={purpose === "pilot" ? "primary" : "secondary"}
        disabledFocusable={!planned}
        onClick={() => planned && onDesign(designFromFit(setup, planned))}
      >
        Use in a design
      </Button>
    </div>
  );
  return (
    <Frame title={PURPOSES[purpose].title} heading="Your data" onLeave={onLeave} footer={footer}>
      <p>
        {setup
          ? `Using ${areaName(setup.table.area)}.`
          : "In the sheet, select a table with one row for each observation, or any one cell in it."}
      </p>
      <div className="row wrap">
        <Button
          appearance={setup ? "secondary" : "primary"}
          onClick={() => perform(async () => read(await selectedCells(workbook, true), picked))}
        >
          Use selected table
        </Button>
        {!setup && <Button onClick={trySample}>Try simulated data</Button>}
      </div>
      <Picker
        label="Kind of data"
        value={analysis?.name ?? ""}
        options={[
          { value: "", label: "Guess from the headers" },
          ...candidates.map(({ name, title }) => ({ value: name, label: title })),
        ]}
        onChange={choose}
      />
      {setup && <ColumnsForm setup={setup} onChange={setSetup} />}
      <Note intent="info" text={setup && stillNeeded(setup)} />
      {plot && drawing && (
        <ChartFigure
          title={plot.title}
          description={`${plot.axes.y} by ${plot.axes.x}.`}
          drawing={drawing}
          height={210}
        />
      )}
      <Note intent="error" text={[0, 1, 3].map((index) => messageOf(outcomes[index])).find(Boolean)} />
      {diagnostics && <p>{rowsSummary(diagnostics)}</p>}
      {setup && result && <FitResults name={setup.analysis.name} result={result} />}
      {planned && <Figures caption="Inputs for planning" rows={planned.flat()} />}
    </Frame>
  );
}
