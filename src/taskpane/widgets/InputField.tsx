import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import type { Input } from "../../catalog/input";
import { areaName } from "../../workbook/area";
import { withoutTitle } from "../../analyses/source-table";
import { useHost } from "../context";
import type { RangeValue } from "../../designs/study";
import { selectedCells } from "../../blocks/placement";
import { Picker } from "./Picker";

interface Props {
  input: Input;
  text: string | undefined;
  error?: string;
  onText(text: string): void;
  range?: RangeValue;
  /** Given where the input may be taken from the sheet. */
  onRange?(range: RangeValue): void;
}

export function rangeName({ source, cells }: RangeValue): string {
  return source ? areaName(source) : `${cells.length} × ${cells[0].length} matrix`;
}

/** The symbol and the worksheet name, where they say something that the label does not. */
function otherNames({ label, symbol, name }: Input): string {
  const names = [symbol?.toLowerCase() === name ? undefined : symbol, label.toLowerCase() === name ? undefined : name];
  return names.filter(Boolean).join(" · ");
}

/** The control for one input of the catalog. */
export function InputField({ input, text = "", error, onText, range, onRange }: Props): ReactElement {
  const { workbook, perform } = useHost();
  const label = (
    <>
      {input.label}
      {input.unit && <span className="quiet"> ({input.unit})</span>}
      <span className="field-name"> {otherNames(input)}</span>
    </>
  );
  const usual = input.default === undefined ? "" : String(input.default);

  if (input.choices) {
    const options = input.choices.map((choice) => ({ value: String(choice.value), label: choice.label }));
    const value = text || usual;
    const unlisted = options.some((option) => option.value === value) ? [] : [{ value, label: value }];
    const unset =
      input.default === undefined && input.name !== "model" && input.name !== "family"
        ? [{ value: "", label: "Automatic" }]
        : [];
    return (
      <Picker
        label={label}
        hint={input.help}
        validationMessage={error}
        value={value}
        options={[...unset, ...options, ...(value ? unlisted : [])]}
        onChange={onText}
      />
    );
  }

  const takeSelection = (): void =>
    perform(async () => {
      const isTable = input.name === "pilot" || input.name === "patterns";
      const source = await selectedCells(workbook, isTable);
      const cells = await workbook.values(source);
      if (source.rows * source.columns === 1 && input.form !== "data") onText(String(cells[0][0]));
      else onRange?.(isTable ? withoutTitle(source, cells) : { cells, source });
      return undefined;
    });
  const fromSheet = onRange && input.form !== "value";
  return (
    <Field label={label} hint={input.help} validationMessage={error}>
      <div className="row">
        <TextBox
          className="grow"
          value={range ? rangeName(range) : text}
          placeholder={usual}
          readOnly={!!range || input.form === "data"}
          autoComplete="off"
          onChange={(_, { value }) => onText(value)}
        />
        {range && (
          <Button size="small" aria-label={`Clear ${input.name}`} onClick={() => onText("")}>
            Clear
          </Button>
        )}
        {fromSheet && !range && (
          <Button size="small" aria-label={`Use selection for ${input.name}`} onClick={takeSelection}>
            Use selection
          </Button>
        )}
      </div>
    </Field>
  );
}
