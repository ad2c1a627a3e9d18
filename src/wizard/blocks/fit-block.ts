import { ANY_PATTERN, type Fits, estimatesView, exposureColumns, readingInputs } from "../data/fits";
import { type Setup, fitColumns, settingValues, visitsTable } from "../data/setup";
import { entryNamed } from "../../catalog";
import type { Input } from "../../catalog/input";
import type { Table } from "../../catalog/results";
import type { Cell } from "../../tables/cells";
import { type Position, areaAt } from "../../hosts/area";
import type { Content, Patch, SheetValue } from "../../hosts/workbook";
import { writeParagraph } from "./follow-ups";
import { call, literal, literalPairs } from "./formula";
import { Layout, STYLES, decimalsFor } from "./layout";

/** The most that each can grow to when the model in the sheet is changed. The gap under each can take a note. */
const [PLANNING_ROWS, OBSERVED_ROWS, DIAGNOSTIC_ROWS] = [8, 5, 19];
const FINDING_LENGTH = 300;

/** Live formulas for a fit: its finding, its results, the blocks for planning, and its diagnostics. `fits` are what the pane has just calculated. */
export function fitBlock(setup: Setup, fits: Fits & { estimates: Table }, origin: Position, prefix: string): Patch {
  const { analysis, table } = setup;
  const layout = new Layout(origin);
  const columnsAt = (first: number, count: number): string =>
    layout.argument(areaAt(table.area, 0, first, table.area.rows, count));
  // CHOOSE joins columns that are apart in every Excel with spills; HSTACK needs a recent one.
  const range = (picked: number[]): string =>
    picked.every((column, i) => column === picked[0] + i)
      ? columnsAt(picked[0], picked.length)
      : `CHOOSE({${picked.map((_, i) => i + 1).join(",")}}, ${picked.map((column) => columnsAt(column, 1)).join(", ")})`;
  const named = (chosen: [string, number[]][]): string[] =>
    chosen.flatMap(([role, picked]) => [literal(role), range(picked)]);
  const argumentsFor = (name: string, chosen: Record<string, number[]>): string[] => {
    const leading = entryNamed(name).leading.map((input) => input.name);
    return [
      ...leading.map((role) => (chosen[role] ? range(chosen[role]) : '""')),
      ...named(Object.entries(chosen).filter(([role]) => !leading.includes(role))),
    ];
  };
  const heading = (title: string): void => {
    layout.gap();
    layout.row([title], { bold: true });
  };
  const section = (title: string, rows: number, formula: Content, numberFormat?: string): void => {
    heading(title);
    layout.style(areaAt(layout.reserve(rows, 2, formula), 0, 1, rows), { align: "right", numberFormat });
  };

  layout.row([`${analysis.title}: fitted to the data in ${table.area.sheet}`], STYLES.title);
  const settings = settingValues(setup).map(([{ label, input }, value]): [string, string, Content, Input] => [
    input.name === "baseline_exposure" ? input.label : label,
    input.name,
    value as SheetValue,
    input,
  ]);
  const options = settings.length > 0 ? [layout.settings(settings)] : [];
  const visits = visitsTable(setup);
  const timed: string[] = [];
  if (visits) {
    heading("The time of each visit");
    timed.push(literal("visits"), layout.argument(layout.next(visits.length, 2)));
    for (const row of visits) layout.row(row as SheetValue[], [undefined, STYLES.input]);
  }
  const fit = (view: Record<string, Cell>): Content =>
    call(prefix, analysis.name, [
      ...argumentsFor(analysis.name, fitColumns(setup)),
      ...options,
      ...timed,
      ...literalPairs(view),
    ]);
  const view = estimatesView(setup) as Record<string, Cell>;

  heading("Finding");
  writeParagraph(
    layout,
    FINDING_LENGTH,
    call(prefix, "STUDYTEXT", [
      literal(analysis.name),
      ...named(Object.entries(fitColumns(setup))),
      ...options,
      ...timed,
      ...literalPairs(view),
    ]),
  );
  heading("Results");
  layout.spill(fits.estimates, fit(view));
  if (fits.comparison) {
    heading("Covariances compared");
    layout.spill(fits.comparison, fit(fits.unstructured ? ANY_PATTERN : {}));
    layout.gap();
  }
  section(
    "Inputs for planning",
    PLANNING_ROWS,
    fit({ show: "inputs", ...(fits.unstructured && fits.planning === fits.unstructured && ANY_PATTERN) }),
    decimalsFor(fits.planning?.flat() ?? []),
  );
  section("As observed", OBSERVED_ROWS, fit({ show: "observed" }));
  const exposure = exposureColumns(setup);
  if (exposure) {
    const { visits: hasTimes, ...reading } = readingInputs(setup);
    const args = [
      ...argumentsFor("EXPOSURESTATS", exposure),
      ...literalPairs(reading as Record<string, Cell>),
      ...(hasTimes ? timed : []),
    ];
    section("Exposure", 3, call(prefix, "EXPOSURESTATS", args), "0.0###");
  }
  section("Diagnostics", DIAGNOSTIC_ROWS, fit({ show: "diagnostics" }));
  return layout.patch({ columnWidths: [250, 150, ...new Array<number>(8).fill(105)] });
}
