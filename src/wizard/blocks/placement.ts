import { type Area, type Position, areaAt, freeSheetName, overlap } from "../../hosts/area";
import type { Patch, Workbook } from "../../hosts/workbook";
import { sameDesign } from "../designs/resolve";
import type { Design } from "../designs/design";
import { designBlock } from "./design-block";
import type { FollowUp } from "./follow-ups";
import { type FoundBlock, readBlock } from "./read-block";

export type Consent = "overwrite" | "new sheet" | "cancel";
export type AskConsent = (used: Area) => Promise<Consent>;

export const COLUMN_WIDTHS = [300, 145, 100];

/** A formula that shows nothing is still somebody's work. */
export async function isUsed(workbook: Workbook, area: Area): Promise<boolean> {
  const [values, formulas] = [await workbook.values(area), await workbook.formulas(area)];
  return [...values, ...formulas].some((row) => row.some((cell) => cell !== ""));
}

/** A column's width is shared by all its rows, so widths are set only in columns beside those in use. */
async function write(workbook: Workbook, patch: Patch): Promise<void> {
  const [used, { column }] = [await workbook.usedArea(patch.area.sheet), patch.area];
  const columnWidths = patch.columnWidths ?? COLUMN_WIDTHS;
  const areFree = !used || column >= used.column + used.columns || column + columnWidths.length <= used.column;
  await workbook.write(areFree ? { ...patch, columnWidths } : patch);
  await workbook.select(areaAt(patch.area, 0, 0));
}

export async function writeOnNewSheet(
  workbook: Workbook,
  name: string,
  patchAt: (origin: Position) => Patch,
): Promise<Area> {
  const patch = patchAt({ sheet: freeSheetName(name, await workbook.sheetNames()), row: 0, column: 0 });
  await write(workbook, { ...patch, addsSheet: true });
  return patch.area;
}

/** Writes the block at the selection, asking first if any cell there is used. Returns where, unless cancelled. */
export async function insertBlock(workbook: Workbook, design: Design, ask: AskConsent): Promise<Area | undefined> {
  const patchAt = (origin: Position): Patch => designBlock(design, origin, workbook.prefix).patch;
  const patch = patchAt(await workbook.selection());
  const consent = (await isUsed(workbook, patch.area)) ? await ask(patch.area) : "overwrite";
  if (consent === "cancel") return undefined;
  if (consent === "new sheet") return writeOnNewSheet(workbook, "Design", patchAt);
  await write(workbook, patch);
  return patch.area;
}

/** The first row from which nothing on the sheet can be overwritten. */
export async function rowBelowEverything(workbook: Workbook, { sheet, column }: Position): Promise<number> {
  const used = (await workbook.usedArea(sheet)) as Area;
  // LONGOPT's four rows end a block of format 1, and are not taken until it has calculated. All else ends in a note.
  const [[lastFormula]] = await workbook.formulas(areaAt({ ...used, column }, used.rows - 1, 0));
  return used.row + used.rows + (lastFormula ? 4 : 1);
}

export async function insertBelow(
  workbook: Workbook,
  origin: Position,
  patchAt: (free: Position) => Patch,
): Promise<Area> {
  const patch = patchAt({
    sheet: origin.sheet,
    column: origin.column,
    row: await rowBelowEverything(workbook, origin),
  });
  await write(workbook, patch);
  return patch.area;
}

export function insertFollowUp(workbook: Workbook, block: FoundBlock, followUp: FollowUp): Promise<Area> {
  return insertBelow(workbook, block.origin, (free) => followUp(block, free, workbook));
}

export function samePlace(a: Position, b: Position): boolean {
  return a.sheet === b.sheet && a.row === b.row && a.column === b.column;
}

/** The block that was written at `origin` for `design`: still there, or else moved to where the selection is. */
export async function findAgain(workbook: Workbook, origin: Position, design: Design): Promise<FoundBlock | undefined> {
  const there = (await workbook.usedArea(origin.sheet)) ? await readBlock(workbook, origin) : undefined;
  if (there && samePlace(there.origin, origin) && there.design.kind === design.kind) return there;
  const selected = await workbook.selection().then(
    (area) => readBlock(workbook, area),
    () => undefined,
  );
  return selected && sameDesign(selected.design, design) ? selected : undefined;
}

/** The selection without the empty cells around it. With `expand`, one cell stands for the table that it is in. */
export async function selectedCells(workbook: Workbook, expand: boolean): Promise<Area> {
  const selection = await workbook.selection();
  const used = await workbook.usedArea(selection.sheet);
  const area = used && overlap(selection, used);
  if (!used || !area) throw new Error("The selected cells are empty. Select the data in the sheet first.");
  if (!expand || selection.rows * selection.columns > 1) return area;

  // Empty rows may lie within a table, but an empty column ends it.
  const nearby = await workbook.values(overlap(used, { ...used, row: Math.max(0, area.row - 30), rows: 60 }) as Area);
  const isEmpty = (column: number): boolean => nearby.every((row) => (row[column - used.column] ?? "") === "");
  let [left, right] = [area.column, area.column];
  while (!isEmpty(left - 1)) left--;
  while (!isEmpty(right + 1)) right++;
  return { ...used, column: left, columns: right - left + 1 };
}
