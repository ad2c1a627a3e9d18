import { entryNamed, jobFor } from "../catalog";
import { toCells, wordKey } from "../tables/cells";
import type { NamedInputs } from "../catalog/named-inputs";
import { splitList } from "../tables/number-text";
import { type Result, type ResultCell, isCellError } from "../catalog/results";
import { InputError } from "../core/errors";
import { complete, inOrder } from "../core/steps";
import { fileReader } from "./file-input";

/** A matrix is written as in a formula, {0,1,1;0,0,1}. Anything else is text, which the catalog reads as a cell's. */
function literal(text: string): unknown {
  const matrix = /^\s*\{(.*)\}\s*$/s.exec(text)?.[1];
  if (matrix === undefined) return text;
  const rows = matrix.split(";").map((row) => row.split(",").map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  if (rows.some((row) => row.length !== rows[0].length)) throw new InputError(`The rows of ${text} differ in length.`);
  return rows;
}

export function calc(name: string, assignments: string[]): Result {
  const pairs = assignments.map((assignment) => {
    const equals = assignment.indexOf("=");
    if (equals < 1)
      throw new InputError(
        `"${assignment}" is not of the form name=value.${splitList(assignment).length > 1 ? " Put a list in quotes with its name." : ""}`,
      );
    return [assignment.slice(0, equals), assignment.slice(equals + 1)];
  });
  const entry = entryNamed(name);
  const called = entry.forwards && pairs.findLast(([input]) => wordKey(input) === "function")?.[1];
  const readFile = fileReader();
  const inputs: NamedInputs = new Map();
  for (const [input, text] of pairs) {
    const key = wordKey(input);
    const isData = (): boolean => (called ? entryNamed(called) : entry).inputs.get(key)?.form === "data";
    inputs.set(key, {
      name: input,
      cells: text.startsWith("@") ? readFile(text.slice(1), isData()) : toCells(literal(text)),
    });
  }
  return complete(inOrder(jobFor({ name: entry.name, inputs })));
}

function cellText(cell: ResultCell, digits: number): string {
  if (isCellError(cell)) return cell.error;
  return typeof cell === "number" && !Number.isInteger(cell) ? String(Number(cell.toPrecision(digits))) : String(cell);
}

/** Numbers to the right and words to the left, then the message of each kind of error in the table. */
export function asText(result: Result): string {
  if (!Array.isArray(result)) return cellText(result, 15);
  const texts = result.map((row) => row.map((cell) => cellText(cell, 7)));
  const columns = result[0].map((_, c) => ({
    width: texts.reduce((most, row) => Math.max(most, row[c].length), 0),
    numeric: result.some((row) => typeof row[c] === "number") && (c > 0 || typeof result[0][0] === "number"),
  }));
  const lines = texts.map((row) =>
    row
      .map((text, c) => (columns[c].numeric ? text.padStart(columns[c].width) : text.padEnd(columns[c].width)))
      .join("  ")
      .trimEnd(),
  );
  const errors = new Set(
    result
      .flat()
      .filter(isCellError)
      .map(({ error, message }) => `${error} ${message}`),
  );
  return [...lines, ...(errors.size > 0 ? ["", ...errors] : [])].join("\n");
}
