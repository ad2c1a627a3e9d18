import { freeSheetName } from "../../hosts/area";
import { type PlainCell, type PlainSheet, renamedSheet } from "../../hosts/plain-sheet";
import { functionsIn } from "../../hosts/formula-syntax";
import { addInFunction } from "./function-names";

const BLOCK_MARKER = /\[sigmatilde block \d+\]/;
const NOTE = "This copy holds values only: the answers do not follow the inputs.";
const COPY_NAME = / - as saved( \d+)?$/;

export function withoutFormulas(sheet: PlainSheet): PlainSheet {
  // The line with a block's marker invites the reader to edit its inputs.
  const fixed = ({ value, look }: PlainCell): PlainCell => ({
    value: BLOCK_MARKER.test(String(value)) ? NOTE : value,
    look,
  });
  return { ...sheet, lists: [], cells: sheet.cells.map((line) => line.map(fixed)) };
}

function hasFormula({ cells }: PlainSheet, test: (formula: string) => boolean): boolean {
  return cells.some((line) => line.some(({ formula }) => formula && test(formula)));
}

/**
 * A copy, as values, of each sheet that calls the add-in. Without it, Excel keeps a saved result only until it
 * recalculates, and LibreOffice drops that of an array formula on opening.
 */
export function valueCopies(sheets: PlainSheet[], addInNames: readonly string[]): PlainSheet[] {
  const callsAddIn = (formula: string): boolean => functionsIn(formula).some((name) => addInFunction(name, addInNames));
  const taken = sheets.map(({ name }) => name);
  return sheets
    .filter((sheet) => !sheet.hidden && hasFormula(sheet, callsAddIn))
    .map((sheet) => {
      taken.push(freeSheetName(`${sheet.name.slice(0, 16)} - as saved`, taken));
      return renamedSheet(withoutFormulas(sheet), taken[taken.length - 1]);
    });
}

export function isValueCopy(sheet: PlainSheet): boolean {
  return COPY_NAME.test(sheet.name) && !hasFormula(sheet, () => true);
}
