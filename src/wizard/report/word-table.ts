import { Paragraph, Table, TableCell, TableRow } from "docx";
import type { ReportPart } from "./report";
import { INK, TABLE_POINTS, TEXT_WIDTH, twips } from "./word-styles";
import { runsOf } from "./word-text";

type TablePart = Extract<ReportPart, { kind: "table" }>;

/** In points. A number must never break, so a character is allowed enough for a bold digit in a wide fallback font. */
const [PADDING, CHARACTER, LONGEST_UNBROKEN] = [5, 0.72 * TABLE_POINTS, 150];
/** A table of up to so many rows stays on one page. */
const KEPT_TOGETHER = 25;
const NONE = { style: "none", size: 0 } as const;
const RULE = { style: "single", size: 8, color: INK } as const;
const HAIRLINE = { style: "single", size: 2, color: "D0D5DB" } as const;

interface Column {
  index: number;
  /** The widths that keep its words whole, and its lines whole. */
  least: number;
  most: number;
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function columnsOf(lines: string[][], numeric: boolean): Column[] {
  const widest = (texts: string[]): number =>
    2 * PADDING + CHARACTER * texts.reduce((most, text) => Math.max(most, text.length), 1);
  const count = lines.reduce((most, line) => Math.max(most, line.length), 0);
  return Array.from({ length: count }, (_, index) => {
    const texts = lines.map((line) => line[index] ?? "");
    const most = widest(texts);
    const least = widest(texts.flatMap((text, row) => (numeric && row > 0 ? text : text.split(/\s/))));
    return { index, least: Math.min(least, LONGEST_UNBROKEN), most };
  });
}

/** A table that is too wide for the page goes on below, with its first column again. */
function panelsOf([first, ...others]: Column[]): Column[][] {
  const panels = [[first]];
  for (const column of others) {
    const last = panels[panels.length - 1];
    if (sum([...last, column].map(({ least }) => least)) <= TEXT_WIDTH) last.push(column);
    else panels.push([first, column]);
  }
  return panels;
}

/** Text fills the page's width. Numbers stay near enough to be read across. */
function widthsOf(columns: Column[], numeric: boolean): number[] {
  const [least, most] = [sum(columns.map((column) => column.least)), sum(columns.map((column) => column.most))];
  if (most <= TEXT_WIDTH) {
    const spare = Math.min((TEXT_WIDTH - most) / columns.length, numeric ? 24 : Infinity);
    return columns.map((column) => column.most + spare);
  }
  // By the square root, one long note does not squeeze every other column.
  const wants = columns.map((column) => Math.sqrt(column.most - column.least));
  return columns.map((column, index) => column.least + ((TEXT_WIDTH - least) * wants[index]) / sum(wants));
}

function isDark(fill: string): boolean {
  const [red, green, blue] = [0, 2, 4].map((at) => parseInt(fill.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue < 128;
}

function panel({ header, rows, fills, numeric = false }: TablePart, columns: Column[]): Table {
  const widths = widthsOf(columns, numeric).map(twips);
  function cell(texts: string[], row: number, position: number): TableCell {
    const { index } = columns[position];
    const isHeader = row < 0;
    const fill = /^#([0-9a-f]{6})$/i.exec(fills?.[row]?.[index] ?? "")?.[1];
    const paragraph = new Paragraph({
      style: "TableText",
      alignment: numeric && index > 0 ? "right" : undefined,
      keepNext: isHeader || (rows.length <= KEPT_TOGETHER && row < rows.length - 1),
      children: runsOf(texts[index] ?? "", {
        bold: isHeader || undefined,
        color: fill && isDark(fill) ? "FFFFFF" : undefined,
      }),
    });
    return new TableCell({
      width: { size: widths[position], type: "dxa" },
      verticalAlign: isHeader ? "bottom" : "top",
      borders: isHeader ? { bottom: { ...RULE, size: 4 } } : undefined,
      shading: fill ? { type: "clear", fill } : undefined,
      children: [paragraph],
    });
  }
  const line = (texts: string[], row: number): TableRow =>
    new TableRow({
      tableHeader: row < 0 || undefined,
      cantSplit: true,
      children: columns.map((_, position) => cell(texts, row, position)),
    });
  return new Table({
    layout: "fixed",
    width: { size: sum(widths), type: "dxa" },
    columnWidths: widths,
    margins: { left: twips(PADDING), right: twips(PADDING) },
    borders: { top: RULE, bottom: RULE, left: NONE, right: NONE, insideVertical: NONE, insideHorizontal: HAIRLINE },
    rows: [...(header.length > 0 ? [line(header, -1)] : []), ...rows.map(line)],
  });
}

/** Ruled as in a journal. In a numeric table, every column but the first is aligned to the right. */
export function wordTables(part: TablePart): (Table | Paragraph)[] {
  const columns = columnsOf([part.header, ...part.rows], !!part.numeric);
  // Word joins tables that have no paragraph between them.
  const gap = (): Paragraph => new Paragraph({ spacing: { after: 0, line: twips(8), lineRule: "exact" } });
  return columns.length === 0 ? [] : panelsOf(columns).flatMap((own) => [panel(part, own), gap()]);
}
