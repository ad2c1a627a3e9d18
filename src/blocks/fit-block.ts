import { entryNamed } from "../catalog";
import type { Cell } from "../tables/cells";
import type { Table } from "../catalog/results";
import { type Position, areaAt } from "../workbook/area";
import type { Content, Patch } from "../workbook/workbook";
import { type Setup, exposureColumns, fitColumns, readingValues, settingValues } from "../analyses/setup";
import { settingsAsInputs } from "../designs/resolve";
import { writeSettings } from "./follow-ups";
import { call, literal, literalPairs } from "./formula";
import { Layout, STYLES, decimalsFor } from "./layout";

/** The most that each can grow to when the model in the sheet is changed. The gap under each can take a note. */
const [PLANNING_ROWS, DIAGNOSTIC_ROWS] = [8, 19];

/** Live formulas for a fit: its results, the block for planning, and its diagnostics. `result` and `planning` are what the pane has just calculated. */
export function fitBlock(setup: Setup, result: Table, planning: Table, origin: Position, prefix: string): Patch {
  const { analysis, table } = setup;
  const layout = new Layout(origin);
  const columnsAt = (first: number, count: number): string =>
    layout.argument(areaAt(table.area, 0, first, table.area.rows, count));
  // CHOOSE joins columns that are apart in every Excel with spills; HSTACK needs a recent one.
  const range = (picked: number[]): string =>
    picked.every((column, i) => column === picked[0] + i)
      ? columnsAt(picked[0], picked.length)
      : `CHOOSE({${picked.map((_, i) => i + 1).join(",")}}, ${picked.map((column) => columnsAt(column, 1)).join(", ")})`;
  const argumentsFor = (name: string, chosen: Record<string, number[]>): string[] => {
    const leading = entryNamed(name).leading.map((input) => input.name);
    const options = Object.entries(chosen).filter(([role]) => !leading.includes(role));
    return [
      ...leading.map((role) => (chosen[role] ? range(chosen[role]) : '""')),
      ...options.flatMap(([role, picked]) => [literal(role), range(picked)]),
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
  const settings = settingValues(setup);
  const args = [
    ...argumentsFor(analysis.name, fitColumns(setup)),
    ...(settings.length > 0 ? [writeSettings(layout, settings)] : []),
  ];
  const fit = (...extra: string[]): { formula: string } =>
    call(prefix, analysis.name, [...args, ...extra.map(literal)]);
  heading("Results");
  layout.spill(result, fit());
  section("Inputs for planning", PLANNING_ROWS, fit("show", "inputs"), decimalsFor(planning.flat()));
  const exposure = exposureColumns(setup);
  if (exposure)
    section(
      "Exposure",
      3,
      call(prefix, "EXPOSURESTATS", [
        ...argumentsFor("EXPOSURESTATS", exposure),
        ...literalPairs(settingsAsInputs(readingValues(setup)) as Record<string, Cell>),
      ]),
      "0.0###",
    );
  section("Diagnostics", DIAGNOSTIC_ROWS, fit("show", "diagnostics"));
  return layout.patch({ columnWidths: [180, ...result[0].slice(1).map(() => 110)] });
}
