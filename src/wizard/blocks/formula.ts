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

export function withoutBlankGuard(argument: string): string {
  return /^IF\((.+)="",\s*"",\s*\1\)$/i.exec(argument)?.[1] ?? argument;
}

/** The arguments of a formula that is one call to `name`, with any prefix. */
export function argumentsOf(formula: string, name: string): string[] | undefined {
  const inner = new RegExp(`^=\\s*@?[\\w.]*?${name}\\((.*)\\)\\s*$`, "is").exec(formula)?.[1];
  if (inner === undefined) return undefined;
  const args = [""];
  let depth = 0;
  for (const token of inner.match(/"(?:[^"]|"")*"|'(?:[^']|'')*'|[^]/g) ?? []) {
    depth += "({".includes(token) ? 1 : ")}".includes(token) ? -1 : 0;
    if (depth < 0) return undefined;
    if (token === "," && depth === 0) args.push("");
    else args[args.length - 1] += token;
  }
  return args.map((argument) => argument.trim());
}

/** The value of a literal; nothing for any other expression. */
export function parseLiteral(argument: string): Cell | undefined {
  if (/^"(?:[^"]|"")*"$/.test(argument)) return argument.slice(1, -1).replaceAll('""', '"');
  if (/^(true|false)$/i.test(argument)) return argument.toLowerCase() === "true";
  return argument === "" || Number.isNaN(Number(argument)) ? undefined : Number(argument);
}
