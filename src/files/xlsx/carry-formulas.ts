// Takes formulas from one workbook to another, where sheets and functions may have other names.
import type { Position } from "../../hosts/area";
import {
  type DefinedName,
  type PlainCell,
  type PlainSheet,
  cellAt,
  forEachCell,
  mapArea,
  renamedSheet,
  resultArea,
} from "../../hosts/plain-sheet";
import { type Token, sheetNamed, tokensOf } from "../../hosts/formula-syntax";

/** Marks a number that looks like a result but no longer follows its inputs. */
export const FIXED_FILL = "#FFD8B0";

export interface Destination {
  /** The name of each sheet there, in order. */
  sheetNames: string[];
  /** A function's name there, if it has the function. */
  functionName(name: string): string | undefined;
  /** Any last check of the cell, with its formula as it would be there. */
  admits?(cell: PlainCell): boolean;
}

/** A name is replaced by its address or number, so that it cannot clash with one in the other workbook. */
function withoutNames(tokens: Token[], names: DefinedName[], sheet: string): Token[] {
  return tokens.flatMap((token, position) => {
    if (token.kind !== "name" || tokens[position - 1]?.kind === "sheet") return token;
    const candidates = names.filter(({ name }) => name.toLowerCase() === token.text.toLowerCase());
    const found = candidates.find((name) => name.sheet === sheet) ?? candidates.find((name) => !name.sheet);
    const meaning = found?.refersTo.replace(/^=/, "") ?? "";
    return /^(('([^']|'')+'|[^'!(),]+)!\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?|[\d.]+)$/.test(meaning)
      ? tokensOf(meaning)
      : token;
  });
}

/** Copies of the sheets for the destination. A formula that cannot go leaves its values, shaded, and is in `fixed`. */
export function carryFormulas(
  sheets: PlainSheet[],
  names: DefinedName[],
  destination: Destination,
): { sheets: PlainSheet[]; fixed: Position[] } {
  const renamed = new Map(sheets.map(({ name }, index) => [name.toLowerCase(), destination.sheetNames[index]]));
  const anyRenamed = sheets.some(({ name }, index) => name !== destination.sheetNames[index]);

  function carried(token: Token): string | undefined {
    const { kind, text } = token;
    if (kind === "name" || kind === "other") return undefined;
    // INDIRECT names its sheet in text, which would now mean another sheet.
    if (kind === "function") return anyRenamed && /^INDIRECT$/i.test(text) ? undefined : destination.functionName(text);
    if (kind !== "sheet") return kind === "text" ? text : text.toUpperCase();
    const name = renamed.get(sheetNamed(token).toLowerCase());
    return name === sheetNamed(token) ? text : name && `'${name.replaceAll("'", "''")}'!`;
  }

  const fixed: Position[] = [];
  const copies = sheets.map((sheet, index) => {
    const cells = sheet.cells.map((line) => line.map((cell) => ({ ...cell })));
    const copy = renamedSheet({ ...sheet, cells }, destination.sheetNames[index]);
    forEachCell(copy, (cell, at) => {
      if (cell.formula === undefined) return;
      const pieces = withoutNames(tokensOf(cell.formula), names, sheet.name).map(carried);
      cell.formula = pieces.join("");
      if (pieces.length > 1 && !pieces.includes(undefined) && (destination.admits?.(cell) ?? true)) return;
      for (const shown of mapArea(resultArea(cell, at), (row, column) => cellAt(copy, row, column)).flat())
        shown.look = { ...shown.look, fill: FIXED_FILL };
      cell.formula = cell.spill = undefined;
      fixed.push(at);
    });
    return copy;
  });
  return { sheets: copies, fixed };
}
