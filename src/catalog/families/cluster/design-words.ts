// A design matrix by its name.
import { type DesignKind, type DesignShape, standardDesign } from "../../../core/cluster/plan/designs";
import type { Design } from "../../../core/cluster/trial";
import { isExplained } from "../../../core/errors";
import { armsWord, counted, spelt } from "../../answers/words";

function distinctRows(design: Design): string[] {
  return [...new Set(design.map((row) => row.map(String).join()))].sort();
}

/** The arguments of SWDESIGN that draw this design, in any order of its rows. */
export function shapeOf(design: Design): DesignShape | undefined {
  const rows = distinctRows(design);
  const count = (row: Design[number], value: number | null): number => row.filter((share) => share === value).length;
  const treated = design.filter((row) => row.includes(1)).sort((a, b) => a.indexOf(1) - b.indexOf(1));
  if (treated.length === 0) return undefined;
  const [first, last] = [treated[0], treated[treated.length - 1]];
  const switching = {
    extraBefore: count(first, 0) - 1,
    extraAfter: count(last, 1) - 1,
    transition: first.indexOf(1) - first.lastIndexOf(0) - 1,
  };
  const observed = first.length - count(first, null);
  const shapes: Record<DesignKind, Omit<DesignShape, "kind" | "sequences">> = {
    parallel: { extraBefore: 0, extraAfter: first.length - 1, transition: 0 },
    baseline: switching,
    stepped: switching,
    staircase: switching,
    crossover: { extraBefore: 0, extraAfter: observed - 2, transition: count(first, null) / (observed - 1) },
  };
  for (const [kind, numbers] of Object.entries(shapes)) {
    if (!Object.values(numbers).every((value) => Number.isInteger(value) && value >= 0)) continue;
    const shape = { ...numbers, kind: kind as DesignKind, sequences: rows.length };
    try {
      if (distinctRows(standardDesign(shape)).join(";") === rows.join(";")) return shape;
    } catch (error) {
      if (!isExplained(error)) throw error;
    }
  }
  return undefined;
}

/** Follows "A". */
export function designName(design: Design, shape: DesignShape | undefined, arms: number): string {
  const periods = counted(design[0].length, "period");
  if (!shape)
    return `cluster-randomised trial with ${counted(design.length, "sequence")} over ${periods}, laid out as ${spelt(design)} where 0 is control, 1 is intervention and . is not observed,`;
  const { kind, sequences, extraBefore, extraAfter, transition } = shape;
  const gaps =
    transition > 0
      ? `${counted(transition, `unobserved ${kind === "crossover" ? "washout" : "transition"} period`)} at each switch`
      : "";
  if (kind === "parallel")
    return `${armsWord(arms)}, parallel cluster-randomised trial${design[0].length > 1 ? ` over ${periods}` : ""}`;
  if (kind === "baseline")
    return `${armsWord(arms)}, parallel cluster-randomised trial with ${counted(extraBefore + 1, "baseline period")}${transition > 0 ? `, ${counted(transition, "unobserved transition period")}` : ""} and ${counted(extraAfter + 1, "follow-up period")}`;
  if (kind === "crossover") return `cluster-randomised crossover trial over ${periods}${gaps && `, with ${gaps},`}`;
  const ends =
    kind === "staircase"
      ? `each cluster observed for ${counted(extraBefore + 1, "period")} before its switch and ${extraAfter + 1} after`
      : extraBefore + extraAfter > 0 &&
        `${counted(extraBefore + 1, "period")} before the first switch and ${extraAfter + 1} after the last`;
  const details = [gaps, ends].filter(Boolean).join(" and ");
  return `${kind === "stepped" ? "stepped-wedge" : "staircase"} cluster-randomised trial of ${sequences} sequences over ${periods}${details && `, with ${details},`}`;
}
