import { identityIn } from "../files/xlsx/add-in-reference";
import type { WrittenFile } from "../files/xlsx/write";
import { gridCharts } from "./grid-charts";
import type { Spreadsheet } from "./spreadsheet";

/** "tied" has formulas, and also loads the add-in when it is opened. */
export type FileKind = "formulas" | "values" | "tied";

const TIED =
  "It loads the add-in where that was installed by the steps for Windows under Add to Excel. Any other Excel shows an error in a pane, so use Save as .xlsx for other people.";

/** The file is for the add-in that this site offers, whose functions may have a prefix. A host may leave the manifest out. */
function siteManifest(): Promise<string> {
  return fetch("manifest.xml").then(
    (response) => response.text(),
    () => "",
  );
}

/** The whole workbook as an .xlsx file, once every formula has its result. */
export async function savedFile(spreadsheet: Spreadsheet, kind: FileKind): Promise<WrittenFile> {
  const { workbook, addInNames } = spreadsheet;
  const { workbookFile } = await import(/* webpackChunkName: "write-xlsx" */ "../files/xlsx/write");
  const manifest = await siteManifest();
  const addIn = kind === "tied" ? identityIn(manifest) : undefined;
  if (kind === "tied" && !addIn)
    throw new Error("This site's manifest could not be read, so the file was not saved. Use Save as .xlsx.");
  await spreadsheet.api.getActiveWorkbook()?.endEditingAsync(true);
  await spreadsheet.calculated();
  const sheets = workbook.plainSheets().map((sheet) => ({ ...sheet, charts: gridCharts(sheet) }));
  const { bytes, notes } = await workbookFile(sheets, {
    addInNames,
    prefix: /"Functions\.Namespace" DefaultValue="(\w+)"/.exec(manifest)?.[1],
    addIn,
    valuesOnly: kind === "values",
    names: workbook.definedNames(),
  });
  if (addIn) notes.push(TIED);
  const { formats, validation } = workbook.otherRules();
  if (validation) notes.push("Data validation other than simple lists is not in the file.");
  if (formats) notes.push("Conditional formats other than scales of two colours are not in the file.");
  return { bytes, notes };
}
