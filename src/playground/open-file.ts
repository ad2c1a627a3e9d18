import { readFile } from "../files/read-file";
import { writeOnNewSheet } from "../blocks/placement";
import { type Area, areaAt } from "../workbook/area";
import type { Workbook } from "../workbook/workbook";

/** Univer keeps an object for each cell; beyond this a tab runs out of memory. */
const MOST_CELLS = 3_000_000;

/** Puts the values of a text file, or of each visible sheet of a workbook, on new sheets. */
export async function openFile(workbook: Workbook, file: File): Promise<void> {
  const all = await readFile(new Uint8Array(await file.arrayBuffer()), file.name);
  const sheets = all.some(({ isHidden }) => !isHidden) ? all.filter(({ isHidden }) => !isHidden) : all;
  if (sheets.reduce((cells, { rows, columns }) => cells + rows.length * columns.length, 0) > MOST_CELLS)
    throw new Error(
      `${file.name} has more than 3,000,000 cells, the playground's limit. Use Excel or the command line.`,
    );
  const areas: Area[] = [];
  for (const sheet of sheets) {
    const name = sheets.length > 1 ? sheet.name : file.name.replace(/\.\w+$/, "");
    const area = await writeOnNewSheet(workbook, name, (origin) => ({
      area: { ...origin, rows: sheet.rows.length, columns: sheet.columns.length },
      contents: sheet.withNumbers().map((row) => row.map((cell) => cell ?? "")),
      styles: [],
      columnWidths: [],
    }));
    areas.push(area);
  }
  await workbook.select(areaAt(areas[0], 0, 0));
}
