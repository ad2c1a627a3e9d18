// The report on a sheet of its own, where a file cannot be saved. Every cell is plain text.
import { Layout, STYLES } from "../blocks/layout";
import { writeOnNewSheet } from "../blocks/placement";
import { type Area, type Position, areaAt } from "../../hosts/area";
import type { Patch, Picture, Workbook } from "../../hosts/workbook";
import type { Report, ReportPart } from "./report";

const COLUMN_WIDTHS = [260, 100, 100, 100, 100, 100];
/** What those columns hold in a line, and what the four after the first do. */
const [LINE_LENGTH, VALUE_LENGTH] = [105, 55];
const POINTS_PER_ROW = 14.4;

function reportPatch({ title, subtitle, sections }: Report, origin: Position, pictures: [Area, Picture][]): Patch {
  const layout = new Layout(origin);
  const wrapped = (text: string): void =>
    layout.style(layout.reserve(Math.ceil(text.length / LINE_LENGTH), COLUMN_WIDTHS.length, text), { paragraph: true });

  function table({ header, rows, fills, numeric }: Extract<ReportPart, { kind: "table" }>): void {
    // Words need the width of four columns.
    const spread = ([first, value, ...rest]: string[]): string[] =>
      numeric ? [first, value, ...rest] : [first, value, "", "", "", ...rest];
    layout.row(spread(header), { ...STYLES.heading, align: numeric ? "right" : "left" });
    rows.forEach((cells, j) => {
      const row = layout.row(
        spread(cells),
        cells.map((_, k) => (numeric && (k > 0 || fills) ? { align: "right", fill: fills?.[j][k] } : undefined)),
      );
      if (numeric) return;
      const lines = Math.max(1, Math.ceil(cells[1].length / VALUE_LENGTH));
      layout.gap(lines - 1);
      layout.style(areaAt(row, 0, 1, lines, 4), { paragraph: true });
    });
  }

  layout.row([title], STYLES.title);
  wrapped(subtitle);
  for (const { heading, parts } of sections) {
    layout.gap();
    layout.row([heading], STYLES.headline);
    for (const part of parts) {
      if (part.kind === "table") table(part);
      else if (part.kind === "list") part.items.forEach(wrapped);
      else if (part.kind === "picture")
        pictures.push([areaAt(layout.reserve(Math.ceil(part.height / POINTS_PER_ROW) + 1, 1), 0, 0), part]);
      else wrapped(part.text);
    }
  }
  return layout.patch({ columnWidths: COLUMN_WIDTHS });
}

export async function writeReportSheet(workbook: Workbook, report: Report): Promise<Area> {
  const pictures: [Area, Picture][] = [];
  const area = await writeOnNewSheet(workbook, "Report", (origin) => reportPatch(report, origin, pictures));
  for (const [cell, picture] of pictures) {
    await workbook.select(cell);
    await workbook.addPicture?.(picture);
  }
  await workbook.select(areaAt(area, 0, 0));
  return area;
}
