// Numbers and lists as a protocol writes them.
import { decimals, grouped, listed, shown, significant } from "../../core/words";
import type { Input } from "../input";

/** A matrix with more cells than this is named by its size. */
const LONGEST_SPELT_OUT = 120;

export function figure(value: number, digits: number = 6): string {
  const [whole, fraction] = shown(Math.abs(value) >= 10 ** digits ? Math.round(value) : value, digits).split(".");
  return fraction === undefined
    ? grouped(Number(whole))
    : `${whole.length > 3 ? grouped(Number(whole)) : whole}.${fraction}`;
}

function isShort(value: number): boolean {
  return Math.abs(significant(value, 5) - value) <= 1e-9 * Math.abs(value);
}

/** In full if it has few digits, as a typed value does; otherwise to three. */
export function brief(value: number): string {
  return figure(significant(value, 12), isShort(value) ? 5 : 3);
}

/** A share that was assumed. */
export function percentage(share: number): string {
  const value = 100 * share;
  return `${value < 1 || isShort(value) ? brief(value) : decimals(value, 1)}%`;
}

/** A power or coverage that was calculated. */
export function percent(share: number): string {
  if (share > 0.9995) return "over 99.9%";
  return `${decimals(100 * share, share < 0.001 ? 2 : 1)}%`;
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${brief(count)} ${count === 1 ? noun : plural}`;
}

export function all(items: (string | false | undefined)[]): string {
  const kept = items.filter(Boolean) as string[];
  const hasCommas = kept.some((item) => item.includes(", "));
  if (kept.length < 2 || (kept.length === 2 && !hasCommas)) return kept.join(" and ");
  const mark = hasCommas && kept.length > 2 ? "; " : ", ";
  return `${kept.slice(0, -1).join(mark)}${mark}and ${kept[kept.length - 1]}`;
}

/** One value if all are the same. */
export function series(values: number[], words: (value: number) => string = brief): string {
  if (values.every((value) => value === values[0])) return words(values[0]);
  if (values.length > LONGEST_SPELT_OUT) return `${values.length} listed values`;
  const items = values.map((value) => words(value));
  return listed(items, "and");
}

export function spelt(value: unknown, digits: number = 4): string {
  if (typeof value === "number") return figure(value, digits);
  if (!Array.isArray(value)) return value === null ? "." : String(value);
  if (value.length === 1) return spelt(value[0], digits);
  if (!Array.isArray(value[0])) return `(${value.map((item) => spelt(item, digits)).join(", ")})`;
  const rows = value as unknown[][];
  if (rows.length * rows[0].length > LONGEST_SPELT_OUT)
    return `a ${rows.length} × ${rows[0].length} matrix given in the workbook`;
  return `(${rows.map((row) => row.map((item) => spelt(item, digits)).join(" ")).join("; ")})`;
}

/** An input's value in the catalog's own words; "" if it is no assumption. */
export function assumption(input: Input, value: unknown, digits: number = 6): string {
  if (input.saysByDefault !== undefined && value === input.default) return input.saysByDefault;
  const says =
    input.choices?.find((choice) => choice.value === value)?.says ?? input.describe?.(value) ?? input.says ?? "";
  return says.replace("{}", () => spelt(value, digits)).replace("{%}", () => `${shown(100 * Number(value), digits)}%`);
}

/** With the variance too, where that is what was given. */
export function spread(variances: number[]): string {
  const sds = variances.map(Math.sqrt);
  const isRound = sds.every((sd) => Math.abs(Number(brief(sd).replaceAll(",", "")) - sd) <= 1e-9 * sd);
  if (new Set(sds).size > 1) return `standard deviations of ${series(sds)}`;
  return `a standard deviation of ${brief(sds[0])}${isRound ? "" : ` (variance ${brief(variances[0])})`}`;
}

/** "1:1", or nothing if the share is no simple ratio. The control comes last. */
export function allocation(treated: number, arms: number): string | undefined {
  for (let control = 1; control <= 3; control++)
    for (let each = 1; each <= 3; each++)
      if (Math.abs(each / (each + control) - treated) < 0.004) return `${`${each}:`.repeat(arms - 1)}${control}`;
  return undefined;
}

export function armsWord(arms: number): string {
  return `${["two", "three", "four", "five", "six"][arms - 2] ?? arms}-arm`;
}

/** How many are in each group. */
export function inGroups(
  control: number,
  treated: number,
  arms: number,
  noun: string,
  isTrial: boolean = true,
): string {
  if (control === treated) return `${counted(treated, noun)} in each ${isTrial ? "arm" : "group"}`;
  if (!isTrial) return `${brief(treated)} exposed and ${counted(control, `unexposed ${noun}`)}`;
  return `${counted(treated, noun)} in ${arms > 2 ? "each" : "the"} intervention arm and ${brief(control)} in the control arm`;
}
