import { LONGEST_QUOTATION, callIn, tokensOf, unquoted } from "../../hosts/formula-syntax";
import type { Cell } from "../../tables/cells";

/** A character may count as two in Excel, so a piece of this many is within its limit. */
const PIECE = new RegExp(`[^]{1,${Math.floor(LONGEST_QUOTATION / 2)}}`, "gu");

/** A value as it is written inside a formula. A long text is joined from pieces. */
export function literal(value: Cell): string {
  if (typeof value !== "string") return String(value).toUpperCase();
  const pieces = value.length > LONGEST_QUOTATION ? (value.match(PIECE) as string[]) : [value];
  return pieces.map((piece) => `"${piece.replaceAll('"', '""')}"`).join("&");
}

export function literalPairs(inputs: Record<string, Cell>): string[] {
  return Object.entries(inputs).flatMap(([name, value]) => [literal(name), literal(value)]);
}

export function call(prefix: string, name: string, args: string[]): { formula: string } {
  return { formula: `=${prefix}${name}(${args.join(", ")})` };
}

/** Some builds of Excel pass an empty cell as 0; this passes it as "", which means missing. `value` may convert the others. */
export function keepingBlanks(range: string, value: string = range): string {
  return `IF(${range}="","",${value})`;
}

/** The two arguments from which `keepingBlanks` made this one. */
export function blankGuardIn(argument: string): { range: string; value: string } | undefined {
  const [test, ifBlank, value] = argumentsOf(argument, "IF") ?? [];
  return value && test.endsWith('=""') && ifBlank === '""' ? { range: test.slice(0, -3), value } : undefined;
}

export function withoutBlankGuard(argument: string): string {
  const guard = blankGuardIn(argument);
  return guard && guard.range === guard.value ? guard.range : argument;
}

/** A function's name without the add-in's prefix, or the `_xldudf_` that Excel shows while the add-in is not loaded. */
export function bareName(written: string): string {
  return written.replace(/^.*[._]/, "").toUpperCase();
}

/** The arguments of an expression that is one call to `name`, with any prefix. */
export function argumentsOf(expression: string, name: string): string[] | undefined {
  const found = callIn(expression);
  return found && bareName(found.name) === name ? found.args : undefined;
}

/** The value of a literal; nothing for any other expression. */
export function parseLiteral(argument: string): Cell | undefined {
  const tokens = tokensOf(argument);
  const isText =
    tokens.length % 2 === 1 && tokens.every(({ kind, text }, i) => (i % 2 ? text === "&" : kind === "text"));
  if (isText)
    return tokens
      .filter(({ kind }) => kind === "text")
      .map(unquoted)
      .join("");
  if (tokens.length === 1 && tokens[0].kind === "logical") return argument.toUpperCase() === "TRUE";
  return argument === "" || Number.isNaN(Number(argument)) ? undefined : Number(argument);
}
