import { Checkbox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { READING } from "../../catalog/data/inputs";
import { type Setup, settingInputs, takesCovariates, treatmentLabels } from "../../analyses/setup";
import { InputField } from "../widgets/InputField";
import { Picker } from "../widgets/Picker";

/** The guessed role of each column, to correct, and the settings of the fit. */
export function ColumnsForm({ setup, onChange }: { setup: Setup; onChange(setup: Setup): void }): ReactElement {
  const { analysis, table, assignment, covariates, settings } = setup;
  const columns = table.headers.map((label, column) => ({ value: String(column), label }));
  const spare = columns.filter((_, column) => !Object.values(assignment).includes(column));
  const set =
    (name: string) =>
    (text: string): void =>
      onChange({ ...setup, settings: { ...settings, [name]: text } });

  /** A column has one role, so giving it another takes it from the last. */
  function assign(role: string, value: string): void {
    const column = value === "" ? undefined : Number(value);
    const others = Object.entries(assignment).filter(([, taken]) => taken !== column);
    onChange({
      ...setup,
      assignment: { ...Object.fromEntries(others), [role]: column },
      covariates: covariates.filter((other) => other !== column),
    });
  }
  function toggle(column: number): void {
    onChange({
      ...setup,
      covariates: covariates.includes(column)
        ? covariates.filter((other) => other !== column)
        : [...covariates, column].sort((a, b) => a - b),
    });
  }

  const roles = [...analysis.roles].sort((a, b) => Number(b.name === "outcome") - Number(a.name === "outcome"));
  return (
    <>
      <div className="pair">
        {roles.map(({ name, label, optional }) => (
          <Picker
            key={name}
            label={label}
            value={String(assignment[name] ?? "")}
            options={[{ value: "", label: optional ? "None" : "Choose…" }, ...columns]}
            onChange={(value) => assign(name, value)}
          />
        ))}
      </div>
      {takesCovariates(analysis) && spare.length > 0 && (
        <div role="group" aria-label="Covariates">
          <p>Covariates</p>
          {spare.map(({ value, label }) => (
            <Checkbox
              key={value}
              label={label}
              checked={covariates.includes(Number(value))}
              onChange={() => toggle(Number(value))}
            />
          ))}
        </div>
      )}
      {settingInputs(setup).map((input) =>
        input.name === "control" ? (
          <Picker
            key={input.name}
            label="Which label is the control?"
            value={settings.control ?? ""}
            options={["", ...treatmentLabels(setup).map(String)].map((value) => ({ value, label: value || "Choose…" }))}
            onChange={set("control")}
          />
        ) : (
          <InputField key={input.name} input={input} text={settings[input.name]} onText={set(input.name)} />
        ),
      )}
      <details>
        <summary>How the data are written</summary>
        <div className="stack">
          {READING.map((input) => (
            <InputField key={input.name} input={input} text={settings[input.name]} onText={set(input.name)} />
          ))}
        </div>
      </details>
    </>
  );
}
