import { existsSync, readFileSync } from "node:fs";
import { type Cells, isBlank, listed, wordKey } from "../tables/cells";
import { isWord } from "../tables/header";
import { didYouMean } from "../tables/spelling";
import { InputError } from "../core/errors";
import { remembered } from "../core/numerics/arrays";
import { readTable } from "../files/read-table";

const HEADER_SEARCH_ROWS = 20;

function load(path: string): Cells {
  try {
    return readTable(readFileSync(path), path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    throw new InputError(
      `Cannot read ${path}: ${code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : code}.`,
    );
  }
}

/** The fullest of the first rows is the header, whatever titles stand above it. */
function headerRow(cells: Cells): number {
  const words = cells.slice(0, HEADER_SEARCH_ROWS).map((row) => row.filter((cell) => !isBlank(cell)));
  const most = Math.max(...words.map(({ length }) => length));
  return words.findIndex(
    (row) => row.length === most || (row.length > most / 2 && row.length > 1 && row.every(isWord)),
  );
}

function pickColumns(cells: Cells, path: string, names: string[]): Cells {
  const has = (row: Cells[number]): boolean => row.some((cell) => wordKey(cell) === wordKey(names[0]));
  const found = has(cells[headerRow(cells)]) ? headerRow(cells) : cells.slice(0, HEADER_SEARCH_ROWS).findIndex(has);
  const top = found < 0 ? headerRow(cells) : found;
  const header = cells[top].map(String);
  const columns = names.map((name) => {
    const matching = (same: (heading: string) => boolean): number[] =>
      header.flatMap((heading, c) => (same(heading) ? [c] : []));
    const exact = matching((heading) => heading === name.trim());
    const matches = exact.length > 0 ? exact : matching((heading) => wordKey(heading) === wordKey(name));
    if (matches.length > 1)
      throw new InputError(`${path} has ${matches.length} columns named "${name}"; rename all but one.`);
    if (matches.length === 0)
      throw new InputError(
        `${path} has no column "${name}".${didYouMean(name, header) || ` It has ${listed(header.filter(Boolean).slice(0, 30), "and")}.`}`,
      );
    return matches[0];
  });
  // Titles are blanked, not removed, so that a row number in a message is the row of the file.
  return cells.map((row, i) => columns.map((c) => (i < top ? "" : row[c])));
}

/** Reads `file` as a table, or `file:a,b` as those columns. Only data keep their header. */
export function fileReader(): (address: string, isData: boolean) => Cells {
  const files = new Map<string, Cells>();
  return (address, isData) => {
    const colon = existsSync(address) ? -1 : address.lastIndexOf(":");
    const path = colon > 1 ? address.slice(0, colon) : address;
    const whole = remembered(files, path, () => load(path));
    const cells = colon > 1 ? pickColumns(whole, path, address.slice(colon + 1).split(",")) : whole;
    if (isData) return cells;
    const filled = cells.filter((row) => !row.every(isBlank));
    const first = filled.findIndex((row) => !row.every((cell) => isBlank(cell) || isWord(cell)));
    return filled.slice(first < 0 ? Number(colon > 1 && filled.length > 1) : first);
  };
}
