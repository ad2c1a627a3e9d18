// What people type in a field, as the cell that they mean.
import { tryToBind } from "../../catalog/arguments";
import type { Input } from "../../catalog/input";
import { InputError, isExplained } from "../../core/errors";
import { significant } from "../../core/words";
import type { Cell, Cells } from "../../tables/cells";
import { readNumber, splitList } from "../../tables/number-text";
import type { Field } from "./kind";

export function problemWith(input: Input, cells: Cells): string | undefined {
  const bound = tryToBind(input, cells);
  return isExplained(bound) ? bound.message : undefined;
}

/** Nobody means a share of 200% or more, and nobody can mean one that the input refuses. */
function asShare(input: Input, text: string): Cell {
  const value = readNumber(text);
  if (value === undefined || text.includes("%")) return value ?? text;
  const isTooLarge = Math.abs(value) >= 2 || (Math.abs(value) >= 1 && !!problemWith(input, [[value]]));
  const share = readNumber(`${text}%`) as number;
  return isTooLarge && !problemWith(input, [[share]]) ? share : value;
}

/** 0.5 is half a point, as the field's unit says. */
function asPoints(text: string): Cell {
  const items = splitList(text).map((item) => readNumber(item.includes("%") ? item : `${item}%`));
  return items.includes(undefined) ? text : items.length === 1 ? (items[0] as number) : items.join("; ");
}

/** No count or cost has exactly three decimals after a comma. After a point it might, so that is asked about. */
function asAmount(text: string, label: string): Cell {
  const bare = text.replace(/^\p{Sc}\s*|\s*\p{Sc}$/gu, "");
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(bare))
    throw new InputError(
      `${label} could be ${bare.replace(".", "")} or about ${Math.round(Number(bare))}. Write it without a mark between thousands.`,
    );
  const [, digits, scale] = /^(.*?)\s*([km]?)$/is.exec(bare) as string[];
  const value = readNumber(/^[1-9]\d{0,2},\d{3}$/.test(digits) ? digits.replace(",", "") : digits);
  return value === undefined ? text : significant(value * ({ k: 1e3, m: 1e6 }[scale.toLowerCase()] ?? 1), 15);
}

function asTimes(text: string): Cell {
  const listed = text.replace(/,?\s+and\s+/i, text.includes(";") ? "; " : ", ");
  if (/^[\d.-]+(,[\d.-]+)+(, [\d.-]+)?$/.test(listed) && listed.split(",").length > 2)
    return listed.split(/, ?/).join("; ");
  return /^[\d.\s-]+$/.test(listed) ? listed.split(/\s+/).join("; ") : listed;
}

/** A number, a choice's own value, or else the text. */
export function typedValue({ input, reads, label }: Pick<Field, "input" | "reads" | "label">, typed: string): Cell {
  const text = typed.trim();
  const choice = input.choices?.find(({ value }) => String(value).toLowerCase() === text.toLowerCase());
  if (choice) return choice.value;
  if (reads === "text" || input.name === "control" || input.name === "missing") return text;
  if (reads === "share") return asShare(input, text);
  if (reads === "points") return asPoints(text);
  if (reads === "amount") return asAmount(text, label);
  return reads === "times" ? asTimes(text) : (readNumber(text) ?? text);
}

function inPoints(item: string): string {
  const share = readNumber(item);
  return share === undefined ? item : `${significant(100 * share, 15)}%`;
}

/** A cell as its field shows it, in a form that reads back as the same value. */
export function asTyped({ input, reads }: Pick<Field, "input" | "reads">, cell: Cell): string {
  if (input.choices && !problemWith(input, [[cell]])) return String(input.parse([[cell]]));
  const value = readNumber(cell);
  if (reads === "points")
    return splitList(String(cell ?? ""))
      .map(inPoints)
      .join("; ");
  if (value === undefined || reads === "text") return String(cell ?? "");
  if (reads === "share" && !problemWith(input, [[value]])) {
    const percentage = `${significant(100 * value, 14)}%`;
    if (readNumber(percentage) === value) return percentage;
  }
  // A further 0 shows that these three digits are decimals.
  return reads === "amount" && /\.\d{3}$/.test(String(value)) ? `${value}0` : String(value);
}
