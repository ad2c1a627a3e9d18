// In format 1, a GEE design has what its planner knew above its inputs, and formulas that take it to the link scale.
import { wordKey } from "../../tables/cells";
import { type Position, areaAt, reference } from "../../hosts/area";
import type { Workbook } from "../../hosts/workbook";
import type { BlockCells } from "./block-cells";

/** Each known value: the input that is calculated from it, on which links, and the input that now says the same. */
const KNOWN: [known: string, target: string, links: string[], now: string][] = [
  ["control_risk", "intercept", ["logit", "log", "identity"], "p0"],
  ["control_rate", "intercept", ["log"], "rate"],
  ["control_mean", "intercept", ["identity"], "intercept"],
  ["odds_ratio", "effect", ["logit"], "odds_ratio"],
  ["risk_ratio", "effect", ["log"], "risk_ratio"],
  ["rate_ratio", "effect", ["log"], "rate_ratio"],
  ["mean_ratio", "effect", [], "effect"],
  ["risk_difference", "effect", ["identity"], "effect"],
  ["mean_difference", "effect", ["identity"], "effect"],
];

/** The same cells in today's terms. A conversion that someone has typed over no longer counts. */
export async function withKnownValues(workbook: Workbook, origin: Position, cells: BlockCells): Promise<BlockCells> {
  const [first] = cells.rows.values();
  const lead = first ? first.row - origin.row - 2 : 0;
  if (lead <= 1 || !cells.rows.has("intercept")) return cells;
  const above = areaAt(origin, 2, 0, lead, 2);
  const [values, link] = [await workbook.values(above), cells.given.get("link")];
  const [given, rows, converted] = [new Map(cells.given), new Map(cells.rows), [] as string[]];
  for (const [row, [label, value]] of values.entries()) {
    const cell = areaAt(above, row, 1);
    const [, target, links, now] = KNOWN.find(([known]) => known === label) ?? [];
    if (!target || !links || !now) continue;
    const calculated = cells.rows.get(target);
    if (!calculated || !(await workbook.formulas(calculated))[0][0].includes(reference(cell, origin.sheet))) continue;
    const isRestated = links.includes(String(link));
    converted.push(wordKey(isRestated ? now : target));
    rows.delete(target);
    if (!isRestated) continue;
    given.delete(target);
    given.set(wordKey(now), value);
    rows.set(wordKey(now), cell);
  }
  // A risk or a rate says the family, and a ratio the link.
  const implied = [
    ...(given.has("p0") || given.has("rate") ? ["family"] : []),
    ...(converted.some((key) => key.endsWith("ratio")) || (link === "identity" && !given.has("p0")) ? ["link"] : []),
  ];
  for (const key of implied) {
    given.delete(key);
    rows.delete(key);
  }
  return { ...cells, given, rows, converted };
}
