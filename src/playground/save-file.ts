import type { WrittenFile } from "../files/xlsx/write";
import { gridCharts } from "./grid-charts";
import type { Spreadsheet } from "./spreadsheet";

/** The file is for the add-in that this site offers, whose functions may have a prefix. A host may leave the manifest out. */
async function sitePrefix(): Promise<string> {
  const manifest = await fetch("manifest.xml").then(
    (response) => response.text(),
    () => "",
  );
  return /"Functions\.Namespace" DefaultValue="(\w+)"/.exec(manifest)?.[1] ?? "";
}

/** The whole workbook as an .xlsx file, once every formula has its result. */
export async function savedFile(spreadsheet: Spreadsheet, valuesOnly: boolean): Promise<WrittenFile> {
  const { workbook, addInNames } = spreadsheet;
  const { workbookFile } = await import(/* webpackChunkName: "write-xlsx" */ "../files/xlsx/write");
  const prefix = await sitePrefix();
  await spreadsheet.api.getActiveWorkbook()?.endEditingAsync(true);
  await spreadsheet.calculated();
  const sheets = workbook.plainSheets().map((sheet) => ({ ...sheet, charts: gridCharts(sheet) }));
  const { bytes, notes } = await workbookFile(sheets, {
    addInNames,
    prefix,
    valuesOnly,
    names: workbook.definedNames(),
  });
  const { formats, validation } = workbook.otherRules();
  if (validation) notes.push("Data validation other than simple lists is not in the file.");
  if (formats) notes.push("Conditional formats other than scales of two colours are not in the file.");
  return { bytes, notes };
}
