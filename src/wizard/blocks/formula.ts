import { callIn, tokensOf, unquoted } from "../../hosts/formula-syntax";
import type { Cell } from "../../tables/cells";

/** A value as it is written inside a formula. */
export function literal(value: Cell): string {
  return typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : String(value).toUpperCase();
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
  const [first, ...rest] = tokensOf(argument);
  if (first?.kind === "text" && rest.length === 0) return unquoted(first);
  if (first?.kind === "logical" && rest.length === 0) return first.text.toUpperCase() === "TRUE";
  return argument === "" || Number.isNaN(Number(argument)) ? undefined : Number(argument);
}
