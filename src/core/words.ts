// Numbers and lists in words, for messages, paragraphs and pages alike.

/** Rounded to this many significant digits. */
export function significant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** Rounded to this many decimal places. */
export function decimals(value: number, places: number): number {
  return Number(value.toFixed(places));
}

/** A number as a message shows it. A whole number keeps all of its digits. */
export function shown(value: number, digits: number = 4): string {
  return String(Number.isInteger(value) ? value : significant(value, digits));
}

// A formatter is slow to make, so each is made when it is first needed.
let thousands: Intl.NumberFormat | undefined;
const lists: { and?: Intl.ListFormat; or?: Intl.ListFormat } = {};

/** A whole number with commas: 10,000. Any other, or one that needs an exponent, is left as it is. */
export function grouped(value: number): string {
  const needsCommas = Number.isInteger(value) && Math.abs(value) >= 1000 && Math.abs(value) < 1e21;
  return needsCommas ? (thousands ??= new Intl.NumberFormat("en-GB")).format(value) : String(value);
}

/** "a, b or c" */
export function listed(items: readonly string[], last: "and" | "or" = "or"): string {
  lists[last] ??= new Intl.ListFormat("en-GB", { type: last === "and" ? "conjunction" : "disjunction" });
  return lists[last].format(items);
}
