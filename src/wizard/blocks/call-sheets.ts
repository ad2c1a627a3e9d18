// Any call as the sheets that would make it: the wizard's own block for a design, and a plainer one for the rest.
import { type Call, entryNamed } from "../../catalog";
import type { Input } from "../../catalog/input";
import type { Given as GivenCells } from "../../catalog/named-inputs";
import type { Result } from "../../catalog/results";
import type { RangeValue } from "../designs/design";
import { inputOf } from "../designs/form";
import { designFromInputs, isRange } from "../designs/from-inputs";
import { kindsAsking } from "../designs/kinds";
import { type Cell, isSingle } from "../../tables/cells";
import { type Area, type Position, areaAt } from "../../hosts/area";
import type { Patch, SheetValue } from "../../hosts/workbook";
import { designBlock } from "./design-block";
import { protocolParagraph, writeParagraph } from "./follow-ups";
import { call, literal } from "./formula";
import { Layout, STYLES } from "./layout";
import { COLUMN_WIDTHS } from "./placement";

const ORIGIN: Position = { sheet: "Plan", row: 0, column: 0 };
/** Each of these is part of a design's block. */
const ABOUT_A_DESIGN = ["STUDYCALC", "STUDYSUMMARY", "STUDYCHECK", "STUDYTEXT"];

/** Text becomes a number only where that loses nothing, so an identifier such as 1.10 or 007 stays as typed. */
function asSheetValue(cell: Cell): SheetValue {
  return typeof cell === "string" && cell !== "" && String(Number(cell)) === cell && Number.isFinite(Number(cell))
    ? Number(cell)
    : (cell ?? "");
}

/** The ranges side by side on a sheet of their own, each under its name. */
class DataSheet {
  readonly patches: Patch[] = [];
  private column: number = 0;

  add({ name, cells }: GivenCells): Required<RangeValue> {
    const layout = new Layout({ sheet: "Data", row: 0, column: this.column });
    const values = cells.map((row) => row.map(asSheetValue));
    layout.row([name], STYLES.heading);
    const source: Area = layout.next(values.length, values[0].length);
    const { area, contents, styles } = layout.patch();
    this.patches.push({ area, contents, styles }, { area: source, contents: values, styles: [] });
    this.column += source.columns + 1;
    return { cells: values, source };
  }
}

function designSheets(question: string, inputs: GivenCells[], paragraph: string): Patch[] {
  const data = new DataSheet();
  const given = inputs.map((own) => {
    const cells = own.cells.map((row) => row.map(asSheetValue));
    return [
      own.name,
      isSingle(cells) ? cells[0][0] : inputOf(question, own.name)?.form === "data" ? data.add(own) : { cells },
    ];
  });
  const design = designFromInputs(question, Object.fromEntries(given) as Parameters<typeof designFromInputs>[1]);
  const { patch, links } = designBlock(design, ORIGIN, "");
  const text = protocolParagraph(design, paragraph.length)(links, areaAt(ORIGIN, patch.area.rows + 1, 0), {
    prefix: "",
    drawsCharts: false,
  });
  return [{ ...patch, columnWidths: COLUMN_WIDTHS }, text, ...data.patches];
}

function plainSheets(name: string, inputs: GivenCells[], result: Result, paragraph: string | undefined): Patch[] {
  const [layout, data, { leading }] = [new Layout(ORIGIN), new DataSheet(), entryNamed(name)];
  const placed = inputs.map((own) => ({
    own,
    value: isSingle(own.cells) ? asSheetValue(own.cells[0][0]) : data.add(own),
  }));
  const single = placed.flatMap(({ own, value }): [string, string, SheetValue, Input | undefined][] => {
    const input = inputOf(name, own.name);
    return isRange(value) ? [] : [[input?.label ?? "", own.name, value, input]];
  });
  layout.row([name], STYLES.title);
  const args = [
    ...(single.length > 0 ? [layout.settings(single)] : []),
    ...placed.flatMap(({ own, value }) => (isRange(value) ? [literal(own.name), layout.argument(value.source)] : [])),
  ];
  layout.gap();
  layout.heading("Answer");
  const formula =
    paragraph === undefined
      ? call("", name, [...leading.map(() => '""'), ...args])
      : call("", "STUDYCALC", [literal(name), ...args]);
  if (Array.isArray(result)) layout.spill(result, formula);
  else if (typeof result === "string") writeParagraph(layout, result.length, formula);
  else layout.row([formula], { bold: true, align: "left" });
  if (paragraph !== undefined) {
    layout.gap(2);
    layout.row(["In words"], STYLES.title);
    writeParagraph(layout, paragraph.length, call("", "STUDYTEXT", [literal(name), ...args]));
  }
  return [layout.patch({ columnWidths: COLUMN_WIDTHS }), ...data.patches];
}

/** `describe` gives STUDYTEXT for a function and these inputs, whose length sets the room for it. */
export async function callSheets(
  { name, inputs }: Call,
  result: Result,
  describe: (name: string) => Promise<string>,
): Promise<Patch[]> {
  const target = ABOUT_A_DESIGN.includes(name) ? entryNamed(String(inputs.get("function")?.cells[0][0])).name : name;
  const given = [...inputs.values()];
  if (kindsAsking(target).length > 0 && !inputs.has("show")) return designSheets(target, given, await describe(target));
  return plainSheets(name, given, result, entryNamed(name).forwards ? undefined : await describe(name));
}
