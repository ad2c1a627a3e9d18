import { Button } from "@fluentui/react-components";
import { type KeyboardEvent, type ReactElement, type ReactNode, useState } from "react";
import { selectedCells } from "../../wizard/blocks/placement";
import { UNOBSERVED } from "../../catalog/families/cluster/planning-functions";
import { extent } from "../../core/numerics/arrays";
import { type Design, type Inputs, type RangeValue, withRange, withValue } from "../../wizard/designs/design";
import type { Field } from "../../wizard/designs/kind";
import { cycled, gridOf } from "../../wizard/designs/layouts";
import { heatColour } from "../../wizard/designs/plot";
import { asTable } from "../../wizard/designs/requests";
import { resolve } from "../../wizard/designs/resolve";
import { useHost } from "../context";
import { useReplies } from "../use-replies";
import { Mark } from "../widgets/FieldControl";
import { Note } from "../widgets/Note";

/** A larger design is better drawn in the sheet. */
const MOST_CELLS = 1500;
const MOVES: Record<string, [number, number] | undefined> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function GridTable<T>({
  label,
  rows,
  cell,
}: {
  label: string;
  rows: T[][];
  cell(value: T, sequence: number, period: number): ReactNode;
}): ReactElement {
  if (rows.length * rows[0].length > MOST_CELLS)
    return (
      <p className="quiet">
        {rows.length} sequences by {rows[0].length} periods: too many cells to draw here.
      </p>
    );
  return (
    <div className="scrolls" role="group" aria-label={label} tabIndex={rows[0].length > 6 ? 0 : undefined}>
      <table className="design">
        <thead>
          <tr>
            <td />
            {rows[0].map((_, period) => (
              <th key={period} scope="col">
                P{period + 1}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, sequence) => (
            <tr key={sequence}>
              <th scope="row">S{sequence + 1}</th>
              {row.map((value, period) => cell(value, sequence, period))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface Props {
  field: Field;
  design: Design;
  error?: string;
  onChange(design: Design): void;
}

export function DesignGrid({ field: { key, input }, design, error, onChange }: Props): ReactElement {
  const { workbook, perform } = useHost();
  const [focus, setFocus] = useState([0, 0]);
  const rows = gridOf(resolve(design).inputs[input.name]);
  const draw = (range: RangeValue): void => onChange(withRange(design, key, range));

  function cycle(sequence: number, period: number): void {
    setFocus([sequence, period]);
    draw({ cells: cycled(rows ?? [], sequence, period) });
  }
  function move(event: KeyboardEvent<HTMLElement>, sequence: number, period: number): void {
    const [down, across] = MOVES[event.key] ?? [];
    if (down === undefined || across === undefined) return;
    event.preventDefault();
    const target = event.currentTarget.closest("tbody")?.rows[sequence + down]?.querySelectorAll("button")[
      period + across
    ];
    target?.focus();
    if (target) setFocus([sequence + down, period + across]);
  }
  const takeSelection = (): void =>
    perform(async () => {
      const source = await selectedCells(workbook, false);
      draw({ cells: await workbook.values(source), source });
      return undefined;
    });
  const [focusRow, focusColumn] = rows?.[focus[0]]?.[focus[1]] === undefined ? [0, 0] : focus;

  return (
    <div className="stack tight">
      <p data-place={key} tabIndex={-1}>
        Layout
        <Mark mark={design.sources[key]} />
      </p>
      {rows && (
        <GridTable
          label="Design"
          rows={rows}
          cell={(share, sequence, period) => (
            <td key={period}>
              <button
                type="button"
                className={share === null ? "cell unobserved" : share > 0 ? "cell treated" : "cell"}
                aria-label={`Sequence ${sequence + 1}, period ${period + 1}: ${share === null ? "not observed" : share === 0 ? "control, 0" : `treatment, ${share}`}`}
                tabIndex={sequence === focusRow && period === focusColumn ? 0 : -1}
                onClick={() => cycle(sequence, period)}
                onKeyDown={(event) => move(event, sequence, period)}
              >
                {share ?? <span aria-hidden>·</span>}
              </button>
            </td>
          )}
        />
      )}
      <p className="quiet">
        Rows are sequences and columns periods. Click a cell to make it control (0), treatment (1) or not observed (·).
      </p>
      <div className="row wrap">
        <Button size="small" aria-label="Use selection for the layout" onClick={takeSelection}>
          Use selection
        </Button>
        {key in design.ranges && (
          <Button size="small" onClick={() => onChange(withValue(design, key, ""))}>
            Back to the standard layout
          </Button>
        )}
      </div>
      <Note intent="error" text={error} />
    </div>
  );
}

export function InformationMap({ inputs }: { inputs: Inputs }): ReactElement | null {
  const ratios = asTable(useReplies([{ name: "SWINFO", inputs }]).lingering[0]);
  if (!ratios) return null;
  const range = extent(ratios.flat().filter((ratio) => typeof ratio === "number"));
  return (
    <details open>
      <summary>Where the information is</summary>
      <GridTable
        label="Information in each cell"
        rows={ratios}
        cell={(ratio, _, period) =>
          ratio === UNOBSERVED ? (
            <td key={period} />
          ) : (
            <td
              key={period}
              className="heat"
              style={{
                background: heatColour(
                  typeof ratio === "number" ? ratio : Infinity,
                  typeof ratio === "number" ? range : [0, 1],
                ),
              }}
            >
              {typeof ratio === "number" ? `+${Math.round(100 * (ratio - 1))}%` : "vital"}
            </td>
          )
        }
      />
      <p className="quiet">How much the variance of the effect would rise without each cell.</p>
    </details>
  );
}
