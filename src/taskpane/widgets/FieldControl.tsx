import { Button, Field as Labelled, Input as TextBox } from "@fluentui/react-components";
import type { ReactElement } from "react";
import { withoutTitle } from "../../wizard/data/source-table";
import { selectedCells } from "../../wizard/blocks/placement";
import type { RangeValue, Source } from "../../wizard/designs/design";
import type { Field } from "../../wizard/designs/kind";
import { asTyped } from "../../wizard/designs/typed";
import { optionsOf } from "../../wizard/designs/variables";
import { areaName } from "../../hosts/area";
import { useHost } from "../context";
import { Figures } from "./Figures";
import { Picker } from "./Picker";

interface Props {
  field: Field;
  text: string | undefined;
  unit?: string;
  /** Where its value came from, where that is worth saying. */
  mark?: Source | "typed";
  echo?: string;
  error?: string;
  /** Its name in formulas is shown, since messages use it. */
  isNamed?: boolean;
  onText(text: string): void;
  range?: RangeValue;
  /** Given where the input may be taken from the sheet. */
  onRange?(range: RangeValue): void;
}

/** A larger matrix is better read in the sheet. */
const MOST_COLUMNS_SHOWN = 8;

function rangeName({ source, cells }: RangeValue): string {
  return source ? areaName(source) : `${cells.length} × ${cells[0].length} matrix`;
}

export function Mark({ mark }: Pick<Props, "mark">): ReactElement | null {
  return mark ? <span className={`mark ${mark}`}> {mark}</span> : null;
}

/** The control for one field. A placeholder stands greyed in an empty box, so that typing replaces it. */
export function FieldControl({
  field,
  text = "",
  unit,
  mark,
  echo,
  error,
  isNamed,
  onText,
  range,
  onRange,
}: Props): ReactElement {
  const { workbook, perform } = useHost();
  const { input, key } = field;
  const label = (
    <>
      {field.label}
      {unit && <span className="quiet"> ({unit})</span>}
      {isNamed && <span className="mark"> {input.name}</span>}
      <Mark mark={mark} />
    </>
  );
  const usual = input.default === undefined ? "" : asTyped(field, input.default);

  const options = optionsOf(field);
  if (options) {
    const value = text || (options.some((option) => option.value === "") ? "" : usual);
    const isListed = options.some((option) => option.value === value);
    const unset = field.optional && !usual && !field.options ? [{ value: "", label: "Automatic" }] : [];
    const unlisted = isListed || (value === "" && unset.length > 0) ? [] : [{ value, label: value || "Choose…" }];
    return (
      <Picker
        label={label}
        hint={field.help || undefined}
        validationMessage={error}
        value={value}
        options={[...unset, ...options, ...unlisted]}
        onChange={onText}
        place={key}
      />
    );
  }

  const takeSelection = (): void =>
    perform(async () => {
      const isTable = input.name === "pilot" || input.name === "patterns";
      const source = await selectedCells(workbook, isTable);
      const cells = await workbook.values(source);
      if (source.rows * source.columns === 1 && input.form !== "data") onText(asTyped(field, cells[0][0]));
      else onRange?.(isTable ? withoutTitle(source, cells) : { cells, source });
      return undefined;
    });
  const isPlaceholder = mark === "placeholder" && !range;
  const isEmpty = text.trim() === "" && !range;
  const hint = (
    <>
      {echo && <span className="echo">{echo} </span>}
      {field.help}
      {isEmpty && usual && ` Left empty, it is ${usual}.`}
    </>
  );
  return (
    <>
      <Labelled
        label={label}
        hint={hint}
        validationMessage={error}
        validationState={error ? (isEmpty ? "warning" : "error") : "none"}
      >
        <div className="row">
          <TextBox
            className="grow"
            data-place={key}
            value={range ? rangeName(range) : isPlaceholder ? "" : text}
            placeholder={isPlaceholder ? text : undefined}
            readOnly={!!range || input.form === "data"}
            autoComplete="off"
            onChange={(_, { value }) => onText(value)}
          />
          {isPlaceholder && (
            <Button
              size="small"
              aria-label={`Keep ${text} as ${field.label}`}
              onClick={(event) => {
                event.currentTarget.parentElement?.querySelector("input")?.focus();
                onText(text);
              }}
            >
              Keep
            </Button>
          )}
          {range && (
            <Button size="small" aria-label={`Clear ${field.label}`} onClick={() => onText("")}>
              Clear
            </Button>
          )}
          {onRange && field.fromSheet && !range && (
            <Button size="small" aria-label={`Use selection for ${field.label}`} onClick={takeSelection}>
              Use selection
            </Button>
          )}
        </div>
      </Labelled>
      {range && !range.source && range.cells[0].length <= MOST_COLUMNS_SHOWN && (
        <Figures
          caption={field.label}
          isCaptionHidden
          rows={range.cells.map((row, j) => [
            String(j + 1),
            ...row.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : String(cell))),
          ])}
        />
      )}
    </>
  );
}
