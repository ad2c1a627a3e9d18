import type { AddInIdentity } from "../files/xlsx/add-in-reference";
import { workbookFile } from "../files/xlsx/write";
import { emptySheet } from "../hosts/plain-sheet";

/** A workbook that loads the add-in on Windows. It has no formulas, since their saved results would show even if that failed. */
export async function starterWorkbook(addIn: AddInIdentity, prefix: string): Promise<Uint8Array> {
  const lines = [
    "Choose Enable Editing if Excel asks. The wizard should then open at the right.",
    `To check the functions, type =${prefix && `${prefix}.`}SWDESIGN(2) in an empty cell. It gives two rows of 0s and 1s.`,
    "Plan your study on the sheet Plan, and save this workbook under a name of your own.",
    "If the wizard does not open, go back to the page that this file came from, and check the steps for Windows.",
  ];
  const title = { value: "Starting with sigmatilde", look: { bold: true, size: 13 } };
  const start = { ...emptySheet("Start"), cells: [[title], ...lines.map((value) => [{ value }])] };
  return (await workbookFile([start, emptySheet("Plan")], { addInNames: [], addIn })).bytes;
}
