import { createReadStream, existsSync } from "node:fs";
import type { Given } from "../catalog/named-inputs";
import { InputError } from "../core/errors";
import { remembered } from "../core/numerics/arrays";
import { readStream } from "../files/read-file";
import { type Sheet, UNCALCULATED, placeInFile } from "../files/sheet";
import { isBlank, quoted } from "../tables/cells";
import type { Top } from "../tables/header";
import { labelKey } from "../tables/labels";
import { hasColumns, pickColumns } from "./pick-columns";
import { listed } from "../core/words";

/** An input given as `@file`, `@file:a,b` or `@book.xlsx:Sheet!a,b`. Only data keep their header and their text. */
export interface FileInput {
  name: string;
  address: string;
  isData: boolean;
  /** The input has words in its rows, so only it can tell whether the first is a header. */
  keepsHeader: boolean;
}

interface Request extends FileInput {
  /** What follows the file's name. */
  list: string;
}

const STANDARD_INPUT = "-";

/** A path and a header may both have colons, so the path is the first part that exists. */
export function splitAddress(address: string): [path: string, list: string] {
  const cuts = [...address.matchAll(/:/g)].map(({ index }) => index);
  const found = [address.length, ...cuts].find(
    (cut) => address.slice(0, cut) === STANDARD_INPUT || existsSync(address.slice(0, cut)),
  );
  const cut = found ?? cuts.find((index) => index > 1) ?? address.length;
  return [address.slice(0, cut), address.slice(cut + 1)];
}

async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  if (path === STANDARD_INPUT && process.stdin.isTTY)
    throw new InputError("@- reads standard input, but nothing is piped to it.");
  try {
    yield* path === STANDARD_INPUT ? process.stdin : createReadStream(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : code;
    throw new InputError(`Cannot read ${path}: ${reason}.`);
  }
}

function sheetNames(sheets: Sheet[]): string {
  return listed(
    sheets.map(({ name }) => quoted(name)),
    "and",
  );
}

function namedSheet(sheets: Sheet[], list: string): { sheet: Sheet; list: string } | undefined {
  for (const { index } of list.matchAll(/!/g)) {
    const name = labelKey(list.slice(0, index).replace(/^'(.*)'$/, "$1"));
    const sheet = sheets.find((candidate) => labelKey(candidate.name) === name);
    if (sheet) return { sheet, list: list.slice(index + 1) };
  }
  return undefined;
}

/** With no sheet named, the only one that has all of the columns. */
function onlySheet(sheets: Sheet[], lists: string[], fileName: string): Sheet {
  const visible = sheets.some(({ isHidden }) => !isHidden) ? sheets.filter(({ isHidden }) => !isHidden) : sheets;
  const suitable = lists.length === 0 ? visible : visible.filter((sheet) => hasColumns(sheet, lists));
  if (suitable.length === 1) return suitable[0];
  const unknown = lists.find((list) => list.includes("!"));
  if (suitable.length === 0 && unknown && sheets[0].name !== fileName)
    throw new InputError(`${fileName} has no sheet ${quoted(unknown.split("!")[0])}. It has ${sheetNames(sheets)}.`);
  if (visible.length === 1) return visible[0];
  const found =
    suitable.length === 0
      ? `no sheet with all of those columns, among ${sheetNames(visible)}`
      : `several sheets that could be meant: ${sheetNames(suitable)}`;
  throw new InputError(
    `${fileName} has ${found}. Name one, as in @${fileName}:${(suitable[0] ?? visible[0]).name}!${lists[0] ?? ""}`,
  );
}

/** Where a request's cells are. `place` names the sheet in a message. */
interface Found extends Request {
  sheet: Sheet;
  top: Top;
  columns: number[];
  place: string;
}

function givenFrom({ sheet, top, columns, place, name, isData, keepsHeader }: Found): Given {
  const source = sheet.source(top);
  const summaries = new Set(source.summaries);
  const isBody = (row: number): boolean => row >= top.start && !summaries.has(placeInFile(row, sheet.middle));
  const stale = sheet.rows.findIndex((row, i) => isBody(i) && columns.some((c) => row[c] === UNCALCULATED));
  if (stale >= 0) {
    throw new InputError(
      `${name}: row ${stale + 1} of ${place} has a formula with no saved value. Open the workbook in a spreadsheet and save it again.`,
      { input: name },
    );
  }
  if (isData) {
    // Titles are blanked, not removed, so that a row number in a message is the row of the file.
    const cells = sheet.rows.map((row, i) => columns.map((c) => (isBody(i) || i === top.header ? row[c] : "")));
    const { middle } = sheet;
    if (!middle) return { name, cells, source };
    return { name, cells: cells.slice(0, middle.at).concat(middle.rowsOf(columns), cells.slice(middle.at)), source };
  }
  const rows = sheet.withNumbers().map((row) => columns.map((c) => row[c]));
  const cells = rows.filter((row, i) => (isBody(i) || (keepsHeader && i === top.header)) && !row.every(isBlank));
  return { name, cells: cells.length > 0 ? cells : rows.slice(-1) };
}

function locate(requests: Request[], sheets: Sheet[], fileName: string): Found[] {
  const named = requests.map(({ list }) => namedSheet(sheets, list));
  const unnamed = requests
    .filter((_, i) => !named[i])
    .map(({ list }) => list)
    .filter(Boolean);
  // A sheet named once serves the columns that name none, if it has them.
  const usual = (): Sheet =>
    named.find((own) => own && unnamed.length > 0 && hasColumns(own.sheet, unnamed))?.sheet ??
    onlySheet(sheets, unnamed, fileName);
  const bySheet = new Map<Sheet, Request[]>();
  requests.forEach((request, i) =>
    remembered(bySheet, named[i]?.sheet ?? usual(), () => []).push({
      ...request,
      list: named[i]?.list ?? request.list,
    }),
  );

  return [...bySheet].flatMap(([sheet, own]) => {
    const place = sheet.name === fileName ? fileName : `${fileName}, sheet ${quoted(sheet.name)},`;
    const listing = own.filter(({ list }) => list !== "");
    const { top, columns } =
      listing.length > 0
        ? pickColumns(
            sheet,
            listing.map(({ list }) => list),
            place,
          )
        : { top: sheet.top, columns: [] };
    // R's row names have no header, and are no data.
    const hasRowNames = top.header !== undefined && sheet.columns.length > 1 && isBlank(sheet.rows[top.header][0]);
    const whole = [...sheet.columns.keys()].slice(
      Number(
        !own.some(({ keepsHeader }) => keepsHeader) &&
          hasRowNames &&
          sheet.rows[top.header as number].slice(1).every((cell) => !isBlank(cell)),
      ),
    );
    return own.map((request) => ({
      ...request,
      sheet,
      top,
      columns: columns[listing.indexOf(request)] ?? whole,
      place,
    }));
  });
}

async function fromOneFile(path: string, requests: Request[]): Promise<Given[]> {
  const fileName = path === STANDARD_INPUT ? "standard input" : path;
  const choose = (firstRows: Sheet): number[][] =>
    locate(requests, [firstRows], fileName).map(({ columns }) => columns);
  // Any other input is a short table, whose numbers are judged a whole column at a time.
  const sheets = await readStream(
    chunksOf(path),
    fileName,
    requests.every(({ isData }) => isData) ? choose : undefined,
  );
  return locate(requests, sheets, fileName).map(givenFrom);
}

/** Reads each file once, and finds all that is asked of it under one header. */
export async function readFileInputs(inputs: FileInput[]): Promise<Given[]> {
  const byPath = new Map<string, Request[]>();
  for (const input of inputs) {
    const [path, list] = splitAddress(input.address);
    remembered(byPath, path, () => []).push({ ...input, list });
  }
  const given: Given[] = [];
  for (const [path, requests] of byPath) given.push(...(await fromOneFile(path, requests)));
  return given;
}
