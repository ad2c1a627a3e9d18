import { InputError } from "../core/errors";
import { type Cell, type Cells, isSingle, quoted } from "./cells";

/** What most numbers in a file are, and none of the rules below changes. */
const SIMPLE = /^-?\d{1,20}(\.\d+)?$/;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** A comma before exactly three digits is a thousands separator in one country and a decimal mark in the next. */
const EITHER = /^[+-]?[1-9]\d{0,2},\d{3}$/;

function tidy(text: string): string {
  return text.trim().replace(/[\u2212\u2013]/g, "-");
}

export function isAmbiguousNumber(cell: Cell): boolean {
  return typeof cell === "string" && EITHER.test(tidy(cell).replace(/\s*%$/, ""));
}

/** The finite number in a cell, stored as a number or as text; nothing if there is none or it is ambiguous. */
export function readNumber(cell: Cell): number | undefined {
  if (typeof cell !== "string") return typeof cell === "number" && Number.isFinite(cell) ? cell : undefined;
  if (SIMPLE.test(cell)) return Number(cell);
  const percent = cell.trimEnd().endsWith("%");
  let text = percent ? tidy(cell).slice(0, -1).trimEnd() : tidy(cell);
  if (!PLAIN.test(text)) {
    if (EITHER.test(text)) return undefined;
    const grouping = /^[+-]?[1-9]\d{0,2}([,.'\u2019\s])\d{3}(?:\1\d{3})*(?:([.,])\d+)?$/.exec(text);
    if (grouping && grouping[1] !== grouping[2]) text = text.replaceAll(grouping[1], "");
    text = text.replace(",", ".");
    if (!PLAIN.test(text)) return undefined;
  }
  // Dividing by 100 would make 7% differ from 0.07 in its last digit.
  const value = percent && !/e/i.test(text) ? Number(`${text}e-2`) : Number(text) / (percent ? 100 : 1);
  return Number.isFinite(value) ? value : undefined;
}

/** Why a cell is not a number, to follow its input's name. */
export function notANumber(cell: Cell, where: string = ""): string {
  const given = `is ${quoted(cell)}${where}`;
  if (!isAmbiguousNumber(cell)) return given;
  return `${given}, which is ambiguous: write ${String(cell).trim().replace(",", "")} or ${String(cell).trim().replace(",", ".")}`;
}

/** Splits `0; 1; 3` or `0, 1, 3`. A lone `0,5` is one number, and text that could be grouped thousands stays whole. */
export function splitList(text: string): string[] {
  const inner = text.trim().replace(/^[{[(](.*)[}\])]$/s, "$1");
  if (inner.includes(";")) return inner.split(";");
  if (/,\s/.test(inner)) return inner.split(/,\s+/);
  return readNumber(inner) !== undefined || isAmbiguousNumber(inner) ? [inner] : inner.split(",");
}

/** The cells of a matrix written in one cell as in a formula, `{1,0.5;0.5,1}`; any other cells as they are. */
export function matrixIn(name: string, cells: Cells): Cells {
  const inner = isSingle(cells) ? /^\s*\{(.*)\}\s*$/s.exec(String(cells[0][0]))?.[1] : undefined;
  if (inner === undefined) return cells;
  const rows = [[""]];
  for (const token of inner.match(/"[^"]*"|[^]/g) ?? []) {
    const row = rows[rows.length - 1];
    if (token === ";") rows.push([""]);
    else if (token === ",") row.push("");
    else row[row.length - 1] += token.length > 1 ? token.slice(1, -1) : token;
  }
  if (rows.some((row) => row.length !== rows[0].length))
    throw new InputError(`The rows of ${name} differ in length.`, { input: name });
  return rows.map((row) => row.map((cell) => cell.trim()));
}
