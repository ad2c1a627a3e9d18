import { type Area, type Position, areaAt, freeSheetName, overlap } from "../workbook/area";
import type { Patch, Workbook } from "../workbook/workbook";
import { resolve } from "../designs/resolve";
import type { Design } from "../designs/study";
import { designBlock } from "./design-block";
import type { FollowUp } from "./follow-ups";
import { type FoundBlock, readBlock } from "./read-block";

export type Consent = "overwrite" | "new sheet" | "cancel";
export type AskConsent = (used: Area) => Promise<Consent>;

export const COLUMN_WIDTHS = [220, 130];

/** A formula that shows nothing is still somebody's work. */
async function isUsed(workbook: Workbook, area: Area): Promise<boolean> {
  const [values, formulas] = [await workbook.values(area), await workbook.formulas(area)];
  return [...values, ...formulas].some((row) => row.some((cell) => cell !== ""));
}

/** Column widths belong to the whole sheet, so they are set only on an empty one. */
async function write(workbook: Workbook, patch: Patch): Promise<void> {
  const empty = !(await workbook.usedArea(patch.area.sheet));
  await workbook.write(empty ? { ...patch, columnWidths: patch.columnWidths ?? COLUMN_WIDTHS } : patch);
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

/** Whether two designs make the same call. */
export function sameDesign(a: Design, b: Design): boolean {
  const fingerprint = (design: Design): string => {
    const { inputs, errors } = resolve(design);
    return JSON.stringify([design.question, errors, Object.entries(inputs).sort(([x], [y]) => x.localeCompare(y))]);
  };
  return a === b || fingerprint(a) === fingerprint(b);
}

/** The cells to change so that the block holds `design`; nothing if its rows would have to change too. */
export async function blockUpdates(
  workbook: Workbook,
  block: FoundBlock,
  design: Design,
): Promise<Patch[] | undefined> {
  const [before, after] = [block.design, design].map((version) => designBlock(version, block.origin, workbook.prefix));
  const { contents, area, styles } = after.patch;
  const skeleton = ({ patch, links }: typeof before): string =>
    JSON.stringify([patch.area, links.args, patch.contents.flat().filter((cell) => typeof cell === "object")]);
  const [sheet, inputs] = [await workbook.values(area), styles.filter(({ style }) => style.fill && !style.bold)];
  const styleAt = (cell: Area): Patch["styles"] =>
    inputs.filter((styled) => overlap(styled.area, cell)).map(({ style }) => ({ area: cell, style }));
  // The title and the note are the user's to reword; any other label that differs means that rows have moved.
  const labelsMatch = contents.every(
    ([label], row) =>
      row < 2 ||
      typeof label !== "string" ||
      label === "" ||
      label === sheet[row][0] ||
      styleAt(areaAt(area, row, 0)).length > 0,
  );
  if (skeleton(before) !== skeleton(after) || !labelsMatch) return undefined;
  return contents.flatMap((row, j) =>
    row.flatMap((content, k) => {
      const cell = areaAt(area, j, k);
      return typeof content === "object" || content === before.patch.contents[j][k]
        ? []
        : [{ area: cell, contents: [[content]], styles: styleAt(cell) }];
    }),
  );
}

/** Writes below everything on the block's sheet, where nothing can be overwritten. */
export async function insertFollowUp(workbook: Workbook, block: FoundBlock, followUp: FollowUp): Promise<Area> {
  const used = (await workbook.usedArea(block.origin.sheet)) as Area;
  // LONGOPT's four rows end a block, and are not taken until it has calculated. Every follow-up ends in a note.
  const lastFormula = (
    await workbook.formulas(areaAt({ ...used, column: block.origin.column }, used.rows - 1, 0))
  )[0][0];
  const patch = followUp(block, { ...block.origin, row: used.row + used.rows + (lastFormula ? 4 : 1) }, workbook);
  await write(workbook, patch);
  return patch.area;
}

/** The block at `origin`, if it is still there and still says what the wizard shows. */
export async function currentBlock(
  workbook: Workbook,
  origin: Position | undefined,
  design: Design,
): Promise<FoundBlock | undefined> {
  const block = origin && (await workbook.usedArea(origin.sheet)) ? await readBlock(workbook, origin) : undefined;
  return block && sameDesign(block.design, design) ? block : undefined;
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
