import { Button, Field, Input as TextBox } from "@fluentui/react-components";
import { type KeyboardEvent, type ReactElement, type ReactNode, useState } from "react";
import { calculate } from "../../catalog";
import { type Cells, toCells } from "../../tables/cells";
import * as catalog from "../../catalog/cluster/inputs";
import { UNOBSERVED } from "../../catalog/cluster/planning-functions";
import { isExplained } from "../../core/errors";
import { extent } from "../../core/numerics/arrays";
import { heatColour } from "../charts/drawings";
import { useHost } from "../context";
import type { Inputs } from "../../designs/resolve";
import type { RangeValue } from "../../designs/study";
import { selectedCells } from "../../blocks/placement";
import { asTable, useOutcomes } from "../use-outcomes";
import { Note } from "../widgets/Note";
import { Picker } from "../widgets/Picker";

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

/** The options of SWDESIGN. Changing one redraws the grid. */
function StandardShapes({ sequences, onChange }: { sequences: number; onChange(cells: Cells): void }): ReactElement {
  const [shape, setShape] = useState<Record<string, string>>({ kind: "stepped", sequences: String(sequences) });
  const [problem, setProblem] = useState<string>();
  function reshape(name: string, text: string): void {
    const next = { ...shape, [name]: text };
    setShape(next);
    try {
      onChange(
        calculate("SWDESIGN", Object.fromEntries(Object.entries(next).filter(([, value]) => value !== ""))) as Cells,
      );
      setProblem(undefined);
    } catch (error) {
      if (!isExplained(error)) throw error;
      setProblem(error.message);
    }
  }
  return (
    <>
      <Picker
        label="Start from"
        value={shape.kind}
        options={(catalog.kind.choices ?? []).map(({ value, label }) => ({ value: String(value), label }))}
        onChange={(kind) => reshape("kind", kind)}
      />
      <div className="pair">
        {[catalog.sequences, catalog.transition, catalog.extraBefore, catalog.extraAfter].map(
          ({ name, label, help }) => (
            <Field key={name} label={label} size="small">
              <TextBox
                input={{ style: { width: 0 } }}
                title={help}
                placeholder="0"
                value={shape[name] ?? ""}
                onChange={(_, { value }) => reshape(name, value)}
              />
            </Field>
          ),
        )}
      </div>
      <Note intent="error" text={problem} />
    </>
  );
}

interface Props {
  /** Absent if what was given is no design. */
  design: Inputs[string] | undefined;
  error?: string;
  onChange(range: RangeValue): void;
}

export function DesignGrid({ design, error, onChange }: Props): ReactElement {
  const { workbook, perform } = useHost();
  const [focus, setFocus] = useState([0, 0]);
  const rows = design === undefined ? undefined : catalog.design.parse(toCells(design));

  function cycle(sequence: number, period: number): void {
    const next = (share: number | null): number | null => (share === 0 ? 1 : share === null ? 0 : null);
    setFocus([sequence, period]);
    onChange({
      cells: (rows ?? []).map((row, s) =>
        row.map((share, p) => (s === sequence && p === period ? next(share) : share) ?? UNOBSERVED),
      ),
    });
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
      onChange({ cells: await workbook.values(source), source });
      return undefined;
    });
  const [focusRow, focusColumn] = rows?.[focus[0]]?.[focus[1]] === undefined ? [0, 0] : focus;

  return (
    <div className="stack tight">
      <StandardShapes sequences={rows?.length ?? 4} onChange={(cells) => onChange({ cells })} />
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
      <div className="row">
        <p className="quiet grow">
          Rows are sequences and columns periods. Click a cell to make it control (0), treatment (1) or not observed
          (·).
        </p>
        <Button size="small" aria-label="Use selection for design" onClick={takeSelection}>
          Use selection
        </Button>
      </div>
      <Note intent="error" text={error} />
    </div>
  );
}

export function InformationMap({ inputs }: { inputs: Inputs }): ReactElement | null {
  const ratios = asTable(useOutcomes([{ name: "SWINFO", inputs }]).lingering[0]);
  if (!ratios) return null;
  const range = extent(ratios.flat().filter((ratio) => typeof ratio === "number"));
  return (
    <div className="stack tight">
      <h3>Where the information is</h3>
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
    </div>
  );
}
