import { UNCALCULATED } from "../files/sheet";
import type { Area, Position } from "../hosts/area";
import { type PlainSheet, forEachCell, isError, resultArea, valuesIn } from "../hosts/plain-sheet";
import type { SheetValue, Workbook } from "../hosts/workbook";

/** Another browser's arithmetic can move where a fit stops. */
const TOLERANCE = 1e-6;

function agree(saved: SheetValue, now: SheetValue): boolean {
  if (typeof saved !== "number" || typeof now !== "number") return saved === now;
  return Math.abs(saved - now) <= TOLERANCE * Math.max(Math.abs(saved), TOLERANCE);
}

/** The formulas whose results in the workbook are not those that the file had saved. */
export async function changedResults(workbook: Pick<Workbook, "values">, saved: PlainSheet[]): Promise<Position[]> {
  const changed: Position[] = [];
  for (const sheet of saved) {
    const areas: Area[] = [];
    forEachCell(sheet, (cell, at) => {
      if (cell.formula && cell.value !== UNCALCULATED && !isError(cell.value)) areas.push(resultArea(cell, at));
    });
    for (const area of areas) {
      const now = (await workbook.values(area)).flat();
      const before = valuesIn(sheet, area).flat();
      if (!before.every((value, index) => agree(value, now[index]))) changed.push(area);
    }
  }
  return changed;
}
