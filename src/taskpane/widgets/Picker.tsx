import { Field, type FieldProps, Select } from "@fluentui/react-components";
import type { ReactElement } from "react";

interface Props extends Pick<FieldProps, "label" | "hint" | "validationMessage" | "validationState"> {
  value: string;
  options: { value: string; label: string }[];
  onChange(value: string): void;
  /** The key by which the page can send the focus here. */
  place?: string;
}

/** A labelled list to choose from. */
export function Picker({ value, options, onChange, place, ...field }: Props): ReactElement {
  return (
    <Field {...field}>
      <Select data-place={place} value={value} onChange={(_, data) => onChange(data.value)}>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </Select>
    </Field>
  );
}
