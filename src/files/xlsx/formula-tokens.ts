import { columnLetters, parseReference } from "../../hosts/area";

const WORD = String.raw`[\p{L}\p{N}_.]`;
const [COLUMN, ROW] = [String.raw`\$?[A-Z]{1,3}`, String.raw`\$?\d+`];

/** The first that fits is taken. */
const KINDS = {
  text: `"(?:[^"]|"")*"`,
  error: "#(?:N/A|[A-Z/0]+[!?])",
  sheet: `(?:'(?:[^']|'')+'|${WORD}+)!`,
  function: String.raw`[\p{L}_]${WORD}*(?=\()`,
  cells: `(?:${COLUMN}${ROW}|${COLUMN}:${COLUMN}|${ROW}:${ROW})(?!${WORD}|!)`,
  number: String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`,
  logical: `(?:TRUE|FALSE)(?!${WORD})`,
  name: String.raw`[\p{L}_\\]${WORD}*`,
  sign: String.raw`[-+*/^&%=<>(){},;:\s]`,
  /** A table's column, another workbook, A1#, or a quotation mark that is not closed. */
  other: "[^]",
};
const NAMES = Object.keys(KINDS) as (keyof typeof KINDS)[];
const TOKEN = new RegExp(NAMES.map((kind) => `(${KINDS[kind]})`).join("|"), "giu");

export interface Token {
  kind: keyof typeof KINDS;
  text: string;
}

/** The pieces of a formula, so that text in quotes is never taken for a name or an address. */
export function tokensOf(formula: string): Token[] {
  return [...formula.matchAll(TOKEN)].map(([text, ...groups]) => ({ kind: NAMES[groups.indexOf(text)], text }));
}

export function sheetNamed({ text }: Token): string {
  return text.startsWith("'") ? text.slice(1, -2).replaceAll("''", "'") : text.slice(0, -1);
}

/** The formula as it reads when copied so far down and across. */
export function copied(formula: string, down: number, across: number): string {
  function move(part: string): string {
    if (part.startsWith("$")) return part;
    if (/\d/.test(part)) return String(Number(part) + down);
    return columnLetters((parseReference(`${part}1`, "")?.column ?? 0) + across);
  }
  return tokensOf(formula)
    .map(({ kind, text }) => (kind === "cells" ? text.replace(/\$?([A-Z]+|\d+)/gi, move) : text))
    .join("");
}
