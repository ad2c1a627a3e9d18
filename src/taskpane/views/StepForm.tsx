import { type ReactElement, useState } from "react";
import { type Control, type StepControls, isField, withRange, withValue } from "../../designs/fields";
import type { Inputs } from "../../designs/resolve";
import type { Design, RangeValue } from "../../designs/study";
import { InputField } from "../widgets/InputField";
import { Picker } from "../widgets/Picker";
import { DesignGrid, InformationMap } from "./DesignGrid";
import { CorrelationCurve, ExposureFigure, ImpliedIccs } from "./implications";
import { ModelPictures } from "./ModelPictures";

interface Props {
  controls: StepControls;
  design: Design;
  /** With the answer filled in, once there is one. */
  inputs: Inputs;
  errors: Record<string, string>;
  onChange(design: Design): void;
}

export function StepForm({ controls: { step, main, more }, design, inputs, errors, onChange }: Props): ReactElement {
  const set =
    (name: string) =>
    (text: string): void =>
      onChange(withValue(design, name, text));
  function render(control: Control): ReactElement {
    if (!isField(control)) {
      const { mode, options, chosen } = control;
      return <Picker key={mode.id} label={mode.label} value={chosen.value} options={options} onChange={set(mode.id)} />;
    }
    const { input } = control;
    const { name } = input;
    const setRange = (range: RangeValue): void => onChange(withRange(design, name, range));
    if (name === "design" && design.study === "cluster")
      return <DesignGrid key={name} design={inputs.design} error={errors.design} onChange={setRange} />;
    return (
      <InputField
        key={name}
        input={input}
        text={design.values[name]}
        range={design.ranges[name]}
        error={errors[name]}
        onText={set(name)}
        onRange={setRange}
      />
    );
  }
  // A rare option that is set, or wrong, must not stay out of sight.
  const names = more.filter(isField).map(({ input }) => input.name);
  const [open, setOpen] = useState(names.some((name) => design.values[name] || design.ranges[name]));

  return (
    <>
      {step.figure === "models" && <ModelPictures model={design.values.model} onChange={set("model")} />}
      {main.map(render)}
      {more.length > 0 && (
        <details
          open={open || names.some((name) => errors[name])}
          onToggle={(event) => setOpen(event.currentTarget.open)}
        >
          <summary>More options</summary>
          <div className="stack">{more.map(render)}</div>
        </details>
      )}
      {step.figure === "correlation" && <CorrelationCurve inputs={inputs} />}
      {step.figure === "exposure" && <ExposureFigure inputs={inputs} />}
      {step.figure === "layout" && <InformationMap inputs={inputs} />}
      {step.figure === "iccs" && <ImpliedIccs inputs={inputs} />}
    </>
  );
}
