import { strFromU8 } from "fflate";
import { dateToSerial } from "hucre";
import type { Cell, CellValue, Sheet, Workbook } from "hucre/xlsx";
import { InputError } from "../../core/errors";
import { UNCALCULATED } from "../sheet";
import { parseWorkbook, unpackWorkbook } from "../workbook-file";
import { freeSheetName, parseReference } from "../../hosts/area";
import { type PlainSheet, cellAt, emptySheet, listed } from "../../hosts/plain-sheet";
import type { SheetValue } from "../../hosts/workbook";
import { carryFormulas } from "./carry-formulas";
import { FORMAT_PROPERTY, FORMAT_VERSION } from "./format";
import { copied, functionsIn } from "../../hosts/formula-syntax";
import { addInFunction, typedName } from "./function-names";
import { PIXELS_PER_DIGIT, POINTS_PER_PIXEL, colourOf, toLook } from "./looks";
import { type Contents, countElements, hasCharts, neverKept, notKept } from "./losses";
import { isValueCopy } from "./value-copies";
import { grouped } from "../../core/words";

const DAYS_FROM_1900_TO_1904 = 1462;

/** The spreadsheet that the sheets are to join. */
export interface Receiver {
  addInNames: readonly string[];
  hasFunction(name: string): boolean;
  sheetNames: string[];
  mostCells: number;
}

export interface OpenedFile {
  /** Under names that are free. None for a workbook of data, which `readFile` reads. */
  sheets?: PlainSheet[];
  /** What could not be kept, in sentences for the user. */
  notes: string[];
}

/** A date is the number that a formula would be given, counted from 1900. A time of day is the same in both systems. */
function plainValue(value: CellValue, is1904: boolean): SheetValue {
  if (!(value instanceof Date)) return value ?? "";
  const serial = dateToSerial(value, is1904);
  return is1904 && value.getUTCFullYear() > 1904 ? serial + DAYS_FROM_1900_TO_1904 : serial;
}

function addDetails(sheet: PlainSheet, details: Map<string, Cell>, theme: string[] | undefined): void {
  // Excel stores a formula that was filled down or across only in its first cell.
  const shared = new Map<number | undefined, { formula: string; row: number; column: number }>();
  for (const [place, { formula, formulaType, formulaSharedIndex, formulaRef, style, value }] of details) {
    const [row, column] = place.split(",").map(Number);
    const look = style && toLook(style, theme);
    if (look) cellAt(sheet, row, column).look = look;
    if (formula === undefined) continue;
    if (formula && formulaType === "shared") shared.set(formulaSharedIndex, { formula, row, column });
    const first = formula ? undefined : shared.get(formulaSharedIndex);
    const cell = cellAt(sheet, row, column);
    cell.formula = `=${first ? copied(first.formula, row - first.row, column - first.column) : formula}`;
    if (value === null) cell.value = UNCALCULATED;
    const { rows = 1, columns = 1 } = (formulaType === "array" && parseReference(formulaRef ?? "", "")) || {};
    if (rows > 0 && columns > 0 && rows * columns > 1) cell.spill = { rows, columns };
  }
}

/** Those that offer a few words and refuse nothing, as a block's do. */
function simpleLists({ dataValidations = [] }: Sheet): { range: string; values?: string[] }[] {
  return dataValidations.filter(
    ({ values, showErrorMessage, inputMessage }) => values && !showErrorMessage && !inputMessage,
  );
}

function plainSheet(stored: Sheet, { dateSystem, themeColors }: Workbook): PlainSheet {
  const sheet = { ...emptySheet(stored.name), hidden: stored.hidden || stored.veryHidden };
  stored.rows.forEach((line, row) =>
    line.forEach((value, column) => {
      if (value !== null) cellAt(sheet, row, column).value = plainValue(value, dateSystem === "1904");
    }),
  );
  addDetails(sheet, stored.cells ?? new Map<string, Cell>(), themeColors);
  const inPixels = (size: number | undefined, scale: number): number | undefined => size && Math.round(size * scale);
  sheet.columns = (stored.columns ?? []).map(({ width, hidden }) => ({
    pixels: inPixels(width, PIXELS_PER_DIGIT),
    hidden,
  }));
  for (const [row, { height, hidden }] of stored.rowDefs ?? [])
    sheet.rows[row] = { pixels: inPixels(height, 1 / POINTS_PER_PIXEL), hidden };
  if (stored.freezePane) sheet.frozen = { rows: stored.freezePane.rows ?? 0, columns: stored.freezePane.columns ?? 0 };
  sheet.merges = (stored.merges ?? []).map(({ startRow, startCol, endRow, endCol }) => ({
    sheet: sheet.name,
    row: startRow,
    column: startCol,
    rows: endRow - startRow + 1,
    columns: endCol - startCol + 1,
  }));
  sheet.colourScales = (stored.conditionalRules ?? []).flatMap(({ range, colorScale }) => {
    const area = parseReference(range, sheet.name);
    const [low, high] = (colorScale?.colors ?? []).map((rgb) => colourOf({ rgb }));
    const isPlain = colorScale?.cfvo.map(({ type }) => type).join() === "min,max";
    return area && isPlain && low && high ? { area, low, high } : [];
  });
  // Excel stores equal lists as one, with a space between their ranges.
  sheet.lists = simpleLists(stored).flatMap(({ range, values: choices = [] }) =>
    range
      .split(" ")
      .flatMap((part) => parseReference(part, sheet.name) ?? [])
      .map((area) => ({ area, choices })),
  );
  return sheet;
}

/** A file only declares how far its results and merged cells reach, and each such cell will take room. */
function checkSize(sheets: PlainSheet[], mostCells: number, fileName: string): void {
  const areas = sheets.flatMap(({ cells, merges }) => [...merges, ...cells.flat().map(({ spill }) => spill)]);
  if (areas.reduce((total, area) => total + (area ? area.rows * area.columns : 1), 0) > mostCells)
    throw new InputError(`${fileName} has more than ${grouped(mostCells)} cells, the playground's limit. Use Excel.`);
}

function callsAddIn({ sheetsXml }: Contents, addInNames: readonly string[]): boolean {
  for (const xml of sheetsXml)
    for (const [, formula] of xml.matchAll(/<(?:\w+:)?f(?:\s[^<>]*)?>([^<]+)/g))
      if (functionsIn(formula).some((name) => addInFunction(name, addInNames))) return true;
  return false;
}

function dataNotes(contents: Contents): string[] {
  const formulas = countElements(contents, "f");
  const things = [
    ...(formulas > 0 ? [`${grouped(formulas)} formula${formulas > 1 ? "s" : ""}`] : []),
    "formats",
    ...(hasCharts(contents) ? ["charts"] : []),
    ...neverKept(contents),
  ];
  return ["It uses none of sigmatilde's functions, so its values were read as data.", ...notKept(things)];
}

/** A workbook that sigmatilde saved, or that calls its functions, is taken whole. Any other is data. */
export async function openWorkbookFile(bytes: Uint8Array, fileName: string, receiver: Receiver): Promise<OpenedFile> {
  const { parts, partNames } = unpackWorkbook(bytes, fileName);
  const xmlOf = (pattern: RegExp): string[] =>
    Object.keys(parts).flatMap((name) => (pattern.test(name) ? strFromU8(parts[name]) : []));
  const contents = { partNames, sheetsXml: xmlOf(/worksheets\/[^/]+\.xml$/i) };
  const isOurs = xmlOf(/^docProps\/custom\.xml$/).some((xml) => xml.includes(`"${FORMAT_PROPERTY}"`));
  const isLive = callsAddIn(contents, receiver.addInNames);
  if (!isOurs && !isLive) return { notes: dataNotes(contents) };

  const workbook = await parseWorkbook(parts, fileName, { readStyles: true });
  if (Number(workbook.properties?.custom?.[FORMAT_PROPERTY]) > FORMAT_VERSION)
    throw new InputError(`${fileName} was saved by a newer sigmatilde. Open it there, or in Excel.`);
  const inView = workbook.activeSheet ?? 0;
  const all = workbook.sheets.map((sheet, index) => ({ ...plainSheet(sheet, workbook), active: index === inView }));
  // Where the formulas have gone, the copies may be all that is left of the results.
  const copies = isOurs && isLive ? all.filter(isValueCopy) : [];
  const stored = all.filter((sheet) => !copies.includes(sheet));
  checkSize(stored, receiver.mostCells, fileName);

  const taken = [...receiver.sheetNames];
  for (const { name } of stored) {
    const isFree = !taken.some((other) => other.toLowerCase() === name.toLowerCase());
    taken.push(isFree ? name : freeSheetName(name, [...taken, ...stored.map((sheet) => sheet.name)]));
  }
  const names = (workbook.namedRanges ?? []).map(({ name, range, scope }) => ({ name, refersTo: range, sheet: scope }));
  const { sheets, fixed } = carryFormulas(stored, names, {
    sheetNames: taken.slice(receiver.sheetNames.length),
    functionName: (name) => [typedName(name, receiver.addInNames)].find(receiver.hasFunction),
  });

  const notes = stored.flatMap(({ name }, index) =>
    name === sheets[index].name ? [] : `You have a sheet "${name}" already, so the file's is "${sheets[index].name}".`,
  );
  if (fixed.length > 0)
    notes.push(`These formulas cannot run here, and are now fixed values, shaded orange: ${listed(fixed)}.`);
  if (hasCharts(contents)) notes.push("Charts are not shown here. Saving draws one for each sensitivity table.");
  const scales = all.flatMap(({ colourScales }) => colourScales).length;
  const lost = [
    ...(copies.length > 0 ? ['the copies named "as saved"'] : []),
    ...(countElements(contents, "cfRule") > scales ? ["some conditional formats"] : []),
    ...(names.some(({ name }) => !name.startsWith("_xl")) ? ["the names of ranges"] : []),
    ...neverKept(contents, workbook.sheets.flatMap(simpleLists).length),
  ];
  return { sheets, notes: [...notes, ...notKept(lost)] };
}
