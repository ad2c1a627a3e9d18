import { type Result, type ResultCell, isCellError, withoutRemarks } from "../catalog/results";
import { shown } from "../core/words";

/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line that cannot command a terminal. */
export function printable(text: string): string {
  return text.replace(/[\t\n\r]+/g, " ").replace(UNPRINTABLE, escaped);
}

export function asJson(result: Result): string {
  return JSON.stringify(withoutRemarks(result)).replace(UNPRINTABLE, escaped);
}

function cellText(cell: ResultCell, digits: number): string {
  if (isCellError(cell)) return cell.error;
  if (typeof cell === "number") return shown(cell, digits);
  // Columns are parted by two spaces. Pasted into a sheet, a cell that starts with a sign would be a formula.
  const text = printable(cell).replace(/\s+/g, " ").trim();
  return /^"*[=+\-@\uff1d\uff0b\uff0d\uff20]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
}

/** Numbers to the right and words to the left, then the message of each kind of error in the table. */
export function asText(result: Result): string {
  if (!Array.isArray(result)) return cellText(result, 15);
  const texts = result.map((row) => row.map((cell) => cellText(cell, 7)));
  const columns = result[0].map((_, c) => {
    const numeric = result.some((row) => typeof row[c] === "number") && (c > 0 || typeof result[0][0] === "number");
    // A block's note or matrix runs on, and does not push the numbers aside.
    const lengths = texts.map((row) => row[c].length).filter((length) => !numeric || length <= 24);
    return { numeric, width: lengths.reduce((most, length) => Math.max(most, length), 0) };
  });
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
      .map(({ error, message }) => printable(`${error} ${message}`)),
  );
  return [...lines, ...(errors.size > 0 ? ["", ...errors] : [])].join("\n");
}
