// How one input stands in a block: its plain label, its name, and its value or its table.
import { FROM_PILOT, PLACEHOLDERS } from "../../catalog/answers/placeholders";
import { UNOBSERVED } from "../../catalog/families/cluster/planning-functions";
import { decimals } from "../../core/words";
import type { Area } from "../../hosts/area";
import type { SheetValue, Style } from "../../hosts/workbook";
import { type Cell, type Cells, isBlank } from "../../tables/cells";
import type { Design, RangeValue } from "../designs/design";
import { inputOf } from "../designs/form";
import { isPercentage } from "../designs/kind";
import { labelOf, resolve, unitOf } from "../designs/resolve";
import { type Layout, STYLES, inputStyle } from "./layout";

const MARKS: Record<string, string | undefined> = {
  [PLACEHOLDERS]: "Placeholders, until they are typed over",
  [FROM_PILOT]: "From pilot data",
};

export function isMark(name: string): boolean {
  return Object.hasOwn(MARKS, name);
}

export function plainLabel(design: Design, name: string): string {
  const own = resolve(design).fields.find(({ input }) => input.name === name);
  // The cell holds a share, whatever the field takes.
  const unit = own && !isPercentage(own) && unitOf(own, design);
  return MARKS[name] ?? `${labelOf(design, name)}${unit ? ` (${unit})` : ""}`;
}

export function valueStyle(design: Design, name: string, value: Cell): Style {
  if (isMark(name)) return STYLES.note;
  const style = inputStyle(inputOf(design.question, name), value as SheetValue);
  // Text that is longer than its cell can only run over to the right.
  if (typeof value === "string" && value.length > 14) return { ...style, align: "left" };
  const isShare = resolve(design).fields.some((own) => own.input.name === name && isPercentage(own));
  const isShort = typeof value === "number" && decimals(value, 3) === value;
  return isShare && isShort ? { ...style, numberFormat: "0.0%" } : style;
}

export function writeInput(layout: Layout, design: Design, name: string, value: Cell): Area {
  return layout.labelledRow(plainLabel(design, name), name, value as SheetValue, valueStyle(design, name, value));
}

/** The inputs that are one cell each, and those that are ranges. */
export function inputsByShape(design: Design): { single: [string, Cell][]; ranges: [string, RangeValue][] } {
  const { inputs, fields } = resolve(design);
  const entries = Object.entries(inputs);
  const sourceOf = (name: string): Area | undefined =>
    design.ranges[fields.find(({ input }) => input.name === name)?.key ?? ""]?.source;
  return {
    single: entries.filter((entry): entry is [string, Cell] => !Array.isArray(entry[1])),
    ranges: entries.flatMap(([name, cells]): [string, RangeValue][] =>
      Array.isArray(cells) ? [[name, { cells, source: sourceOf(name) }]] : [],
    ),
  };
}

export function tableContents(cells: Cells): SheetValue[][] {
  return cells.map((row) => row.map((cell) => (isBlank(cell) ? UNOBSERVED : (cell as SheetValue))));
}

/** The table starts in the column of values, beside its name. Returns its cells. */
export function writeTable(layout: Layout, design: Design, name: string, cells: Cells): Area {
  const area = layout.next(cells.length, cells[0].length, 2);
  const labels = [plainLabel(design, name), name === "design" ? "0 control, 1 treatment, . not observed" : ""];
  tableContents(cells).forEach((row, j) =>
    layout.row([labels[j] ?? "", j === 0 ? name : "", ...row], [j > 0 ? STYLES.note : undefined, STYLES.name]),
  );
  layout.style(area, STYLES.input);
  return area;
}
