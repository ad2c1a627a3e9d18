import { insertBlock } from "../../src/wizard/blocks/placement";
import { readBlock } from "../../src/wizard/blocks/read-block";
import { MemoryWorkbook } from "./memory-workbook";

export const neverAsked = () => Promise.reject(new Error("asked"));
export const cell = (row, column = 0, sheet = "Sheet1") => ({ sheet, row, column, rows: 1, columns: 1 });

/** The whole result of the formula in a cell. */
export const resultOf = (workbook, row, column = 0) =>
  workbook.evaluate(workbook.read(cell(row, column), false)[0][0], "Sheet1");
export const answerIn = (workbook, { answer }) => resultOf(workbook, answer.row, answer.column);

export const rowNamed = (workbook, name) => workbook.sheets.get("Sheet1").findIndex((row) => row?.[1] === name);
export const formulaRow = (workbook, pattern) =>
  workbook.sheets.get("Sheet1").findIndex((row) => pattern.test(row?.[0]?.formula ?? ""));

export async function inserted(design) {
  const workbook = new MemoryWorkbook();
  await insertBlock(workbook, design, neverAsked);
  return [workbook, await readBlock(workbook, cell(4, 1))];
}
