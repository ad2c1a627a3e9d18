import type { Input } from "../../catalog/input";
import type { ResultCell, Table } from "../../catalog/results";
import { clamp } from "../../core/numerics/arrays";
import { type Area, type Position, areaAt, reference } from "../../hosts/area";
import type { Content, Patch, Style } from "../../hosts/workbook";
import { keepingBlanks, literal } from "./formula";

export const STYLES = {
  title: { bold: true, size: 13 },
  headline: { bold: true, size: 12, colour: "#0F548C" },
  heading: { bold: true, fill: "#E4ECF4", colour: "#1B1B1B" },
  note: { colour: "#616161" },
  input: { fill: "#FFF8DC", colour: "#1B1B1B", align: "right" },
  name: { colour: "#616161" },
  result: { bold: true, align: "right" },
} satisfies Record<string, Style>;

/** The style of an input's cell, with a list if the input is one of a few words. */
export function inputStyle(input: Input | undefined, content?: Content): Style {
  const values = input?.choices?.map(({ value }) => value);
  // Some inputs take a word or any number, and a list would mark the number as a mistake.
  if (!values || (typeof content === "number" && !values.includes(content))) return STYLES.input;
  return { ...STYLES.input, choices: values.map((value) => (typeof value === "string" ? value : literal(value))) };
}

/** A number format that gives the smallest of these three digits, up to a point. Nothing for counts, or if all are tiny. */
export function decimalsFor(cells: ResultCell[]): string | undefined {
  const sizes = cells.flatMap((cell) => (typeof cell === "number" && !Number.isInteger(cell) ? [Math.abs(cell)] : []));
  if (sizes.every((size) => size < 1e-4)) return undefined;
  return `0.${"0".repeat(clamp(2 - Math.floor(Math.log10(Math.min(...sizes))), 3, 6))}`;
}

/** Builds a patch from the top down. */
export class Layout {
  private readonly contents: Content[][] = [];
  private readonly styles: Patch["styles"] = [];
  private width: number = 1;

  constructor(readonly origin: Position) {}

  /** The area that the next rows will take. */
  next(rows: number = 1, columns: number = 1, across: number = 0): Area {
    return areaAt(this.origin, this.contents.length, across, rows, columns);
  }

  /** The only way in which a function is given cells: with the empty ones kept empty. `convert` is applied to the rest. */
  argument(area: Area, convert: (cells: string) => string = String): string {
    const cells = reference(area, this.origin.sheet);
    return keepingBlanks(cells, convert(cells));
  }

  style(area: Area, style: Style): void {
    this.styles.push({ area, style });
  }

  /** Adds a row, with a style for each cell or one for all, and returns its area. */
  row(contents: Content[], styles: Style | (Style | undefined)[] = []): Area {
    const area = this.next(1, Math.max(1, contents.length));
    if (Array.isArray(styles)) styles.forEach((style, across) => style && this.style(areaAt(area, 0, across), style));
    else this.style(area, styles);
    this.contents.push(contents);
    this.width = Math.max(this.width, contents.length);
    return area;
  }

  /** Over the three columns of plain label, name and value. */
  heading(title: string, ...others: [name: string, value: string] | []): void {
    this.row(
      [title, others[0] ?? "", others[1] ?? ""],
      [STYLES.heading, STYLES.heading, { ...STYLES.heading, align: "right" }],
    );
  }

  /** Returns the value's cell. */
  labelledRow(label: string, name: string, value: Content, style: Style = STYLES.input): Area {
    return areaAt(this.row([label, name, value], [undefined, STYLES.name, style]), 0, 2);
  }

  /** Editable inputs under a heading. Returns them as an argument. */
  settings(rows: [label: string, name: string, value: Content, input: Input | undefined][]): string {
    this.heading("Input", "Name", "Value");
    const area = this.next(rows.length, 2, 1);
    for (const [label, name, value, input] of rows) this.labelledRow(label, name, value, inputStyle(input, value));
    return this.argument(area);
  }

  /** Keeps an area clear, with `first` in its corner: a spill, a paragraph or a chart. */
  reserve(rows: number, columns: number, first: Content = ""): Area {
    const area = this.next(rows, columns);
    for (let row = 0; row < rows; row++) this.contents.push(row === 0 ? [first] : []);
    this.width = Math.max(this.width, columns);
    return area;
  }

  /** Keeps room for a result like `example`, and formats it. */
  spill(example: Table, formula: Content): void {
    const area = this.reserve(example.length, example[0].length, formula);
    this.style(areaAt(area, 0, 1, area.rows, area.columns - 1), { align: "right" });
    if (area.columns === 2) return;
    this.style(areaAt(area, 0, 0, 1, area.columns), STYLES.heading);
    example[0].forEach((heading, c) => {
      if (heading === "note") this.style(areaAt(area, 0, c, area.rows), { align: "left" });
      else this.style(areaAt(area, 1, c, area.rows - 1), { numberFormat: decimalsFor(example.map((row) => row[c])) });
    });
  }

  gap(rows: number = 1): void {
    for (let row = 0; row < rows; row++) this.contents.push([]);
  }

  patch(extras: Partial<Patch> = {}): Patch {
    const contents = this.contents.map((row) => Array.from({ length: this.width }, (_, across) => row[across] ?? ""));
    return { area: areaAt(this.origin, 0, 0, contents.length, this.width), contents, styles: this.styles, ...extras };
  }
}
