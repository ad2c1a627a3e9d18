import { Button, Checkbox } from "@fluentui/react-components";
import { type ReactElement, useState } from "react";
import { ANALYSES, type AnalysisId, type Role } from "../../wizard/data/analyses";
import { knownTimes, mayGiveTimes } from "../../wizard/data/questions";
import * as setups from "../../wizard/data/setup";
import type { Field } from "../../wizard/designs/kind";
import { areaName } from "../../hosts/area";
import { FieldControl } from "../widgets/FieldControl";
import { Fold } from "../widgets/Fold";
import { Picker } from "../widgets/Picker";

interface Props {
  setup: setups.Setup;
  /** Why the fit was refused, which may name one of the rarer options. */
  refusal?: string;
  onChange(setup: setups.Setup): void;
}

function ColumnChoice({ setup, role, onChange }: Props & { role: Role }): ReactElement {
  const { table, columns } = setup;
  const own = columns[role.name] ?? [];
  const choose = (picked: number[]): void => onChange(setups.withColumns(setup, role.name, picked));
  const isCovariates = role.name === "covariates";
  if (!isCovariates && !(setup.isWide && role.inWide === "several")) {
    const options = [
      { value: "", label: role.optional ? "None" : "Choose…" },
      ...table.headers.map((label, column) => ({ value: String(column), label })),
    ];
    return (
      <Picker
        label={role.label}
        value={String(own[0] ?? "")}
        options={options}
        onChange={(value) => choose(value === "" ? [] : [Number(value)])}
      />
    );
  }
  const taken = Object.entries(setups.fitColumns(setup)).flatMap(([name, picked]) =>
    [role.name, "covariates", "factors"].includes(name) ? [] : picked,
  );
  const free = [...table.headers.keys()].filter((column) => !taken.includes(column));
  return (
    <div className="across" role="group" aria-label={role.label} hidden={free.length === 0}>
      <p>{role.label}</p>
      {free.map((column) => (
        <Checkbox
          key={column}
          label={table.headers[column]}
          checked={own.includes(column)}
          onChange={() => choose(own.includes(column) ? own.filter((other) => other !== column) : [...own, column])}
        />
      ))}
    </div>
  );
}

/** The kind of study and each column's role, as guessed, to correct; and the settings of the fit. */
export function SetupForm({ setup, refusal, onChange }: Props): ReactElement {
  const [[showsMain, setShowsMain], [showsMore, setShowsMore]] = [useState(true), useState<boolean>()];
  const { analysis, table, isWide } = setup;
  const [{ main, more }, errors] = [setups.settingFields(setup), setups.settingErrors(setup)];
  const roles = setups.rolesOf(setup);
  const isInView = ({ isRare, name }: Role): boolean => !isRare || !!setup.columns[name]?.length;
  const column = (role: Role): ReactElement => (
    <ColumnChoice key={role.name} setup={setup} role={role} onChange={onChange} />
  );
  const setting = (field: Field): ReactElement => (
    <FieldControl
      key={field.key}
      field={field}
      isNamed={!!refusal || more.includes(field)}
      text={setups.settingText(setup, field.key)}
      error={errors[field.key]}
      onText={(text) => onChange({ ...setup, settings: { ...setup.settings, [field.key]: text } })}
    />
  );
  return (
    <>
      <Fold title="How the table is read" digest={analysis.title} isOpen={showsMain} onToggle={setShowsMain}>
        <Picker
          label="Kind of study"
          hint={`${setup.reason ?? ""} From ${areaName(table.area)}.`}
          value={analysis.id}
          options={Object.values(ANALYSES).map(({ id, title }) => ({ value: id, label: title }))}
          onChange={(id) =>
            onChange({ ...setups.startingSetup(table, id as AnalysisId), visitTimes: setup.visitTimes })
          }
        />
        <Picker
          label="Each row is"
          value={String(isWide)}
          options={[
            { value: "false", label: "One measurement" },
            { value: "true", label: "One person, with a column for each visit" },
          ]}
          onChange={(value) => onChange(setups.withShape(setup, value === "true"))}
        />
        <div className="pair">{roles.filter(isInView).map(column)}</div>
        {column({
          name: "covariates",
          label: analysis.id === "clustered" ? "Exposure and other covariates" : "Adjust for",
        })}
        {main.map(setting)}
      </Fold>
      <Fold
        title="More options"
        digest="Missing values, dates, visit times and the test."
        isOpen={showsMore ?? !!refusal}
        onToggle={setShowsMore}
      >
        <div className="stack" onFocus={() => setShowsMore(true)}>
          {roles.filter((role) => !isInView(role)).map(column)}
          {mayGiveTimes(setup) && !setup.visitTimes && (
            <Button className="start" onClick={() => onChange({ ...setup, visitTimes: knownTimes(setup) })}>
              Give the times of the visits
            </Button>
          )}
          {more.map(setting)}
        </div>
      </Fold>
    </>
  );
}
