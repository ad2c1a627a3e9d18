import { Button } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { type Design, type Inputs, withRange, withValue } from "../../wizard/designs/design";
import { OTHERS_TITLE, unusedInputs, withChoice } from "../../wizard/designs/form";
import { type Field, type Item, type Section, offered, picked } from "../../wizard/designs/kind";
import { echoOf, readingOf, unitOf } from "../../wizard/designs/resolve";
import { FieldControl } from "../widgets/FieldControl";
import { Picker } from "../widgets/Picker";
import { DesignGrid, InformationMap } from "./DesignGrid";
import { CorrelationCurve, ExposureFigure, ImpliedIccs } from "./figures";
import { ModelPictures } from "./ModelPictures";

interface Props {
  section: Section;
  design: Design;
  /** With the answer filled in, once there is one. */
  inputs: Inputs;
  errors: Record<string, string>;
  onChange(design: Design): void;
}

function markOf(
  { key, usual, options, input }: Field,
  { sources, values, ranges }: Design,
): Design["sources"][string] | "typed" | undefined {
  const isTyped = key in ranges || (!!values[key]?.trim() && values[key] !== usual && !options && !input.choices);
  return sources[key] ?? (isTyped ? "typed" : undefined);
}

export function SectionForm({ section, design, inputs, errors, onChange }: Props): ReactElement {
  const reading = readingOf(design, inputs);
  const isOthers = section.title === OTHERS_TITLE;

  function render(item: Item): ReactElement | null {
    if (item.is === "fixed") return null;
    const { key } = item;
    if (item.is === "choice") {
      const [options, chosen] = [offered(item, design), picked(design, item)];
      if (options.length < 2) return null;
      const all = chosen ? options : [{ value: "", label: "Choose…" }, ...options];
      return (
        <Picker
          key={key}
          place={key}
          label={item.label}
          hint={item.help}
          validationMessage={errors[key]}
          validationState={errors[key] ? "warning" : "none"}
          value={chosen?.value ?? ""}
          options={all}
          onChange={(value) => onChange(withChoice(design, item, value))}
        />
      );
    }
    if (item.standard)
      return <DesignGrid key={key} field={item} design={design} error={errors[key]} onChange={onChange} />;
    return (
      <div key={key} className="stack tight">
        <FieldControl
          field={item}
          text={design.values[key]}
          range={design.ranges[key]}
          unit={unitOf(item, design)}
          mark={markOf(item, design)}
          echo={echoOf(item, reading)}
          error={errors[key]}
          isNamed={isOthers}
          onText={(text) => onChange(withValue(design, key, text))}
          onRange={(range) => onChange(withRange(design, key, range))}
        />
        {isOthers && (
          <Button
            size="small"
            className="start"
            onClick={() => onChange({ ...design, others: design.others.filter((name) => name !== item.input.name) })}
          >
            Remove {item.input.name}
          </Button>
        )}
      </div>
    );
  }

  return (
    <>
      {section.figure === "shapes" && <ModelPictures design={design} onChange={onChange} />}
      {section.items.map(render)}
      {isOthers && (
        <Picker
          label="Add an input of the worksheet function"
          hint="For what the sections above do not ask. It is passed on exactly as typed."
          value=""
          options={[
            { value: "", label: "Choose…" },
            ...unusedInputs(design).map(({ name, label }) => ({ value: name, label: `${label} (${name})` })),
          ]}
          onChange={(name) => name && onChange({ ...design, others: [...design.others, name] })}
        />
      )}
      {section.figure === "correlation" && <CorrelationCurve design={design} inputs={inputs} />}
      {section.figure === "exposure" && <ExposureFigure inputs={inputs} />}
      {section.figure === "information" && <InformationMap inputs={inputs} />}
      {section.figure === "iccs" && <ImpliedIccs inputs={inputs} />}
    </>
  );
}
