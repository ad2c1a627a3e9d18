import { InputError } from "../core/errors";
import type { Sheet } from "../files/sheet";
import { type Cell, isBlank, quoted, wordKey } from "../tables/cells";
import type { Top } from "../tables/header";
import { labelKey } from "../tables/labels";
import { didYouMean } from "../tables/spelling";
import { listed } from "../core/words";

export interface Picked {
  top: Top;
  /** For each list asked for, its columns. */
  columns: number[][];
}

/** The columns with this header: as typed, or else whatever its case and punctuation. `#3` is the third. */
function columnsNamed(header: Cell[], name: string): number[] {
  const bare = name.trim().replace(/^"(.*)"$/s, "$1");
  const keys = [(cell: Cell): string => String(cell).trim(), labelKey, (cell: Cell): string => wordKey(labelKey(cell))];
  for (const key of keys) {
    const matches = header.flatMap((heading, c) => (!isBlank(heading) && key(heading) === key(bare) ? [c] : []));
    if (matches.length > 0) return matches;
  }
  const place = Number(/^#(\d+)$/.exec(bare)?.[1]);
  return place >= 1 && place <= header.length ? [place - 1] : [];
}

/** Splits a list at the commas that are not part of a header, taking the longest header first. */
function namesIn(header: Cell[], list: string): { names: string[]; unknown?: string } {
  const parts = list.split(",");
  const names: string[] = [];
  const longest = header.reduce<number>((most, heading) => Math.max(most, String(heading).split(",").length), 1);
  for (let from = 0; from < parts.length;) {
    let to = Math.min(parts.length, from + longest);
    while (to > from && columnsNamed(header, parts.slice(from, to).join()).length === 0) to--;
    if (to === from) return { names, unknown: parts[from] };
    names.push(parts.slice(from, to).join());
    from = to;
  }
  return { names };
}

/** The sheet's header, or else the first row that has every name, as a second line of headings or a row of times may. */
function topWith(sheet: Sheet, lists: string[]): Top | undefined {
  const { rows, top } = sheet;
  const hasAll = (row: number): boolean => lists.every((list) => namesIn(rows[row], list).unknown === undefined);
  if (hasAll(top.header ?? 0) && (top.header !== undefined || lists.every((list) => /^#\d+(,#\d+)*$/.test(list))))
    return top;
  const header = rows.slice(0, top.start + 50).findIndex((_, row) => hasAll(row));
  if (header < 0) return undefined;
  // A name that is only in the title is no column.
  if (header < (top.header ?? 0) && rows[header].filter((cell) => !isBlank(cell)).length < 2) return undefined;
  return { header, start: Math.max(header + 1, top.start) };
}

export function hasColumns(sheet: Sheet, lists: string[]): boolean {
  return topWith(sheet, lists) !== undefined;
}

/** Finds the lists of columns under one header. `place` names the sheet in a message. */
export function pickColumns(sheet: Sheet, lists: string[], place: string): Picked {
  const top = topWith(sheet, lists);
  const header = sheet.rows[(top ?? sheet.top).header ?? 0];
  if (!top) {
    const unknown = lists.map((list) => namesIn(header, list).unknown).find((name) => name !== undefined) ?? lists[0];
    const headings = header.filter((heading) => !isBlank(heading));
    const hint =
      didYouMean(unknown, headings.map(String)) || ` It has ${listed(headings.slice(0, 30).map(quoted), "and")}.`;
    throw new InputError(`${place} has no column "${unknown}".${hint}`);
  }
  const columnOf = (name: string): number => {
    const matches = columnsNamed(header, name);
    if (matches.length === 1) return matches[0];
    throw new InputError(
      `${place} has ${matches.length} columns named "${name}". Choose one by its place: ${listed(matches.map((c) => `#${c + 1}`))}.`,
    );
  };
  return { top, columns: lists.map((list) => namesIn(header, list).names.map(columnOf)) };
}
