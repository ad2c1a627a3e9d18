// The one parser of formulas, for blocks, files and the playground.
import { columnLetters, parseReference } from "./area";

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

/** Excel refuses a formula with more characters than this between one pair of quotation marks. */
export const LONGEST_QUOTATION = 255;

export interface Token {
  kind: keyof typeof KINDS;
  text: string;
}

/** The pieces of a formula, so that text in quotes is never taken for a name or an address. */
export function tokensOf(formula: string): Token[] {
  return [...formula.matchAll(TOKEN)].map(([text, ...groups]) => ({ kind: NAMES[groups.indexOf(text)], text }));
}

export interface FunctionCall {
  /** As it is written, with any prefix. */
  name: string;
  args: string[];
}

/** The call that a whole formula, or one of its arguments, consists of. Nothing for any other expression. */
export function callIn(expression: string): FunctionCall | undefined {
  // Excel puts @ before a function whose result it reduces to one cell.
  const [first, , ...rest] = tokensOf(expression.trim().replace(/^=?\s*@?/, ""));
  if (first?.kind !== "function" || rest.pop()?.text !== ")") return undefined;
  const args = [""];
  let depth = 0;
  for (const { text } of rest) {
    if (text === "(" || text === "{") depth++;
    if ((text === ")" || text === "}") && --depth < 0) return undefined;
    if (text === "," && depth === 0) args.push("");
    else args[args.length - 1] += text;
  }
  return { name: first.text, args: args.map((argument) => argument.trim()) };
}

export function functionsIn(formula: string): string[] {
  return tokensOf(formula).flatMap(({ kind, text }) => (kind === "function" ? text : []));
}

/** What a token of quoted text says. */
export function unquoted({ text }: Token): string {
  return text.slice(1, -1).replaceAll('""', '"');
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
