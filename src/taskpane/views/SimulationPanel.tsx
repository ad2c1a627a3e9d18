import { Button } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { entryNamed } from "../../catalog";
import type { Input } from "../../catalog/input";
import { type Table, lookUp } from "../../catalog/results";
import { ChartFigure } from "../charts/ChartFigure";
import { type Interval, intervals } from "../charts/drawings";
import { percent } from "../../designs/answer";
import { type Inputs, problemWith, settingsAsInputs, settingsFrom } from "../../designs/resolve";
import type { Design } from "../../designs/study";
import { type FollowUp, simulationBlock } from "../../blocks/follow-ups";
import { STUDIES } from "../../designs/kinds";
import { type Request, asTable, messageOf, useOutcomes } from "../use-outcomes";
import { Figures } from "../widgets/Figures";
import { InputField } from "../widgets/InputField";
import { Note } from "../widgets/Note";

/** Monte Carlo standard errors to either side of an estimate. */
const BAND = 1.96;

function TrialResults({ table, alpha }: { table: Table; alpha: number }): ReactElement {
  const at = (row: string, column: string): number => lookUp(table, row, column) as number;
  const defined = table.map(([label]) => label as string).filter((row) => typeof at(row, "power") === "number");
  const recommended = defined.find((row) => lookUp(table, row, "note") === "recommended");
  const bands = (column: string): Interval[] =>
    defined.map((label) => {
      const [value, margin] = [at(label, column), BAND * at(label, `${column}_mcse`)];
      return {
        label,
        value,
        lower: Math.max(0, value - margin),
        upper: Math.min(1, value + margin),
        emphasised: label === recommended,
      };
    });
  const description = "Listed in the table that follows.";
  return (
    <>
      <ChartFigure
        title="Coverage of the confidence interval"
        description={description}
        drawing={intervals(bands("coverage"), "Coverage, with 95% Monte Carlo bands", 1 - alpha, true)}
        height={190}
      />
      <ChartFigure
        title="Power"
        description={description}
        drawing={intervals(bands("power"), "Power, with 95% Monte Carlo bands", undefined, true)}
        height={190}
      />
      <Figures
        caption="Simulated performance"
        header={["Variance", "Coverage", "Power", "Failed"]}
        rows={defined.map((row) => [row, percent(at(row, "coverage")), percent(at(row, "power")), at(row, "failed")])}
      />
      <p className="quiet">
        Where coverage is below the dashed line, that variance is too small and its power is overstated.
        {recommended && ` ${recommended} is the one recommended.`}
      </p>
    </>
  );
}

function PowerResults({ block }: { block: Table }): ReactElement {
  const [power, mcse, formula, failed] = ["power", "mcse", "formula_power", "failed"].map(
    (row) => lookUp(block, row) as number,
  );
  const short = formula - power > Math.max(0.02, BAND * mcse);
  return (
    <>
      <Figures
        caption="Simulated performance"
        rows={[
          ["Simulated power", percent(power)],
          ["Monte Carlo standard error", percent(mcse)],
          ["The formula's power", percent(formula)],
          ["Failed fits, left out", failed],
        ]}
      />
      <Note
        intent="warning"
        text={
          short
            ? "The planned analysis has less power than the formula gives. Enlarge the study until the simulation meets your target."
            : undefined
        }
      />
    </>
  );
}

export function SimulationPanel({
  design,
  completed,
  onInsert,
}: {
  design: Design;
  completed: Inputs;
  onInsert(followUp: FollowUp): void;
}): ReactElement {
  const { name, inputs: names } = STUDIES[design.study].simulation;
  const own = names.map((input) => entryNamed(name).inputs.get(input) as Input);
  const [texts, setTexts] = useState<Record<string, string>>({});
  const [started, setStarted] = useState<{ design: Design; request: Request }>();
  const settings = settingsFrom(own, texts);
  const errors = Object.fromEntries(settings.map(([input, value]) => [input.name, problemWith(input, [[value]])]));
  const request = started?.design === design ? started.request : undefined;
  const [outcome] = useOutcomes([request]).outcomes;
  const result = asTable(outcome);

  function run(): void {
    // Clearing first makes a cancelled run start again, though its inputs are the same.
    setStarted(undefined);
    const inputs = { ...completed, ...settingsAsInputs(settings) };
    setTimeout(() => setStarted({ design, request: { name, inputs } }));
  }
  function edit(input: Input, text: string): void {
    setStarted(undefined);
    setTexts({ ...texts, [input.name]: text });
  }

  return (
    <>
      <p className="quiet">
        The formula gives the power of an ideal analysis. This draws many studies like yours and analyses each as you
        will.
      </p>
      {own.map((input) => (
        <InputField
          key={input.name}
          input={input}
          text={texts[input.name]}
          error={errors[input.name]}
          onText={(text) => edit(input, text)}
        />
      ))}
      <div className="row wrap">
        <Button
          appearance="primary"
          disabledFocusable={Object.values(errors).some(Boolean) || (!!request && outcome === undefined)}
          onClick={run}
        >
          Check by simulation
        </Button>
        {result && <Button onClick={() => onInsert(simulationBlock(design, settings, result))}>Insert formula</Button>}
      </div>
      <Note intent="warning" text={messageOf(outcome)} />
      {result &&
        (result[0].length > 2 ? (
          <TrialResults table={result} alpha={Number(completed.alpha ?? 0.05)} />
        ) : (
          <PowerResults block={result} />
        ))}
    </>
  );
}
