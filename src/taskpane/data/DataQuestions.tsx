import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import {
  knownTimes,
  numberedCovariates,
  suspectCode,
  visitProblem,
  withMissingCode,
} from "../../wizard/data/questions";
import { type Setup, chosenParameter, headerOf, parametersOf, visitLabels } from "../../wizard/data/setup";
import { counted } from "../../catalog/answers/words";
import { Picker } from "../widgets/Picker";

interface Props {
  setup: Setup;
  onChange(setup: Setup): void;
}

/** What the data alone cannot settle. */
export function DataQuestions({ setup, onChange }: Props): ReactElement {
  const [suspect, problem] = [suspectCode(setup), visitProblem(setup)];
  const times = setup.visitTimes ?? (problem ? knownTimes(setup) : undefined);
  const parameter = chosenParameter(setup);
  return (
    <>
      {parameter !== undefined && (
        <Picker
          label="Parameter to analyse"
          hint={`Only the rows with this “${headerOf(setup, "where")}” are used.`}
          value={parameter}
          options={parametersOf(setup).map((value) => ({ value, label: value }))}
          onChange={(equals) => onChange({ ...setup, settings: { ...setup.settings, equals } })}
        />
      )}
      {numberedCovariates(setup).map(({ index }) => (
        <Picker
          key={index}
          label={`Are the numbers in “${setup.table.headers[index]}” categories or amounts?`}
          value={String(setup.categories?.[index] ?? "")}
          options={[
            ...(setup.categories?.[index] === undefined ? [{ value: "", label: "Choose…" }] : []),
            { value: "true", label: "Categories, such as sites or pairs" },
            { value: "false", label: "Amounts, to fit as a straight line" },
          ]}
          onChange={(value) => onChange({ ...setup, categories: { ...setup.categories, [index]: value === "true" } })}
        />
      ))}
      {suspect && (
        <div className="box stack tight" role="group" aria-label="A suspect number">
          <p>
            “{suspect.header}” is {suspect.code} in {counted(suspect.rows, "row")}, far from its other values. Is that a
            code for a missing value?
          </p>
          <div className="row wrap">
            <Button appearance="primary" onClick={() => onChange(withMissingCode(setup, suspect.code))}>
              Yes, it means missing
            </Button>
            <Button onClick={() => onChange(withMissingCode(setup, "none"))}>No, it is real</Button>
          </div>
        </div>
      )}
      {times && (
        <div className="box stack tight" role="group" aria-label="Times of the visits">
          <p>{problem} When was each visit? Use one unit for all.</p>
          <div className="pair">
            {visitLabels(setup).map((label) => (
              <Field key={label} label={label}>
                <TextBox
                  value={Object.hasOwn(times, label) ? times[label] : ""}
                  onChange={(_, { value }) => onChange({ ...setup, visitTimes: { ...times, [label]: value } })}
                />
              </Field>
            ))}
          </div>
          {!problem && (
            <Button size="small" className="start" onClick={() => onChange({ ...setup, visitTimes: undefined })}>
              Read them from the labels
            </Button>
          )}
        </div>
      )}
    </>
  );
}
