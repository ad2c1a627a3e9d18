import { readFile } from "../files/read-file";
import type { Sheet } from "../files/sheet";
import { writeOnNewSheet } from "../wizard/blocks/placement";
import { type Area, areaAt } from "../hosts/area";
import { type PlainSheet, listed, sheetInView } from "../hosts/plain-sheet";
import type { Workbook } from "../hosts/workbook";
import { changedResults } from "./changed-results";
import type { Spreadsheet } from "./spreadsheet";

/** Univer keeps an object for each cell; beyond this a tab runs out of memory. */
const MOST_CELLS = 3_000_000;

export interface Opened {
  /** What could not be kept. */
  notes: string[];
  /** What there is to add once the file's formulas have been calculated. */
  laterNotes?: Promise<string[]>;
}

/** Puts the values of a text file, or of each visible sheet of a workbook, on new sheets. */
async function addData(workbook: Workbook, all: Sheet[], fileName: string): Promise<string[]> {
  const sheets = all.some(({ isHidden }) => !isHidden) ? all.filter(({ isHidden }) => !isHidden) : all;
  if (sheets.reduce((cells, { rows, columns }) => cells + rows.length * columns.length, 0) > MOST_CELLS)
    throw new Error(
      `${fileName} has more than 3,000,000 cells, the playground's limit. Use Excel or the command line.`,
    );
  const areas: Area[] = [];
  for (const sheet of sheets) {
    const name = sheets.length > 1 ? sheet.name : fileName.replace(/\.\w+$/, "");
    const area = await writeOnNewSheet(workbook, name, (origin) => ({
      area: { ...origin, rows: sheet.rows.length, columns: sheet.columns.length },
      contents: sheet.withNumbers().map((row) => row.map((cell) => cell ?? "")),
      styles: [],
      columnWidths: [],
    }));
    areas.push(area);
  }
  await workbook.select(areaAt(areas[0], 0, 0));
  const hidden = all.filter((sheet) => !sheets.includes(sheet)).map(({ name }) => name);
  return hidden.length > 0 ? [`Hidden sheets were left out: ${hidden.join(", ")}.`] : [];
}

async function compareResults({ workbook, calculated }: Spreadsheet, sheets: PlainSheet[]): Promise<string[]> {
  let isEdited = false;
  const stop = workbook.onEdit(() => (isEdited = true));
  await calculated();
  stop();
  // After an edit, a difference says nothing about the file.
  const present = await workbook.sheetNames();
  if (isEdited || sheets.some(({ name }) => !present.includes(name))) return [];
  const changed = await changedResults(workbook, sheets);
  return changed.length > 0 ? [`Calculated again, these differ from the results in the file: ${listed(changed)}.`] : [];
}

/** Adds a file's sheets after those that are there. A plan keeps its formulas and formats; data keep their values. */
export async function openFile(spreadsheet: Spreadsheet, file: File): Promise<Opened> {
  const { workbook, addInNames, hasFunction } = spreadsheet;
  const bytes = new Uint8Array(await file.arrayBuffer());
  // Reading it as data comes first, since that names whatever is wrong with a file.
  const data = await readFile(bytes, file.name);
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== "PK\u0003\u0004")
    return { notes: await addData(workbook, data, file.name) };

  const { openWorkbookFile } = await import(/* webpackChunkName: "read-xlsx" */ "../files/xlsx/read");
  const receiver = { addInNames, hasFunction, sheetNames: await workbook.sheetNames(), mostCells: MOST_CELLS };
  const { sheets, notes } = await openWorkbookFile(bytes, file.name, receiver);
  if (!sheets) return { notes: [...notes, ...(await addData(workbook, data, file.name))] };

  workbook.addSheets(sheets);
  const shown = sheetInView(sheets);
  if (shown) await workbook.select(areaAt({ sheet: shown.name, row: 0, column: 0 }, 0, 0));
  return { notes, laterNotes: compareResults(spreadsheet, sheets) };
}
