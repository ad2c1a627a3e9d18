import { CATALOG } from "../../src/catalog";
import { emptySheet } from "../../src/hosts/plain-sheet";
import { openWorkbookFile } from "../../src/files/xlsx/read";

export const addInNames = CATALOG.map(({ name }) => name);

/** A sheet from rows of values or whole cells. */
export function sheetOf(name, rows, extras = {}) {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === "object" ? cell : { value: cell })));
  return { ...emptySheet(name), cells, ...extras };
}

export function open(bytes, receiver = {}) {
  const hasFunction = (name) => [...addInNames, "IF", "SUM", "NORM.S.INV"].includes(name);
  return openWorkbookFile(bytes, "plan.xlsx", { addInNames, hasFunction, sheetNames: [], mostCells: 1e5, ...receiver });
}
