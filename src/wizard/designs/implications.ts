// What a design's inputs imply, for the pictures beside them.
import { duration, spacing, times } from "../../catalog/families/longitudinal/inputs";
import type { Design, Inputs } from "./design";
import type { Point } from "./plot";
import { readingOf } from "./resolve";

/** While a search has not yet chosen r, the pictures use a typical one. */
export function withVisits(inputs: Inputs): Inputs {
  return "r" in inputs || "times" in inputs ? inputs : { ...inputs, r: 5 };
}

/** The time of each of `count` measurements, and what to call it. */
export function visitTimes(design: Design, inputs: Inputs, count: number): { times: number[]; label: string } {
  const { list, number, unit } = readingOf(design, inputs);
  const gap = number(duration) / (count - 1) || number(spacing) || 1;
  const listed = list(times);
  return {
    times: listed.length === count ? listed : Array.from({ length: count }, (_, visit) => visit * gap),
    label: unit ? unit[0].toUpperCase() + unit.slice(1) : "Time",
  };
}

export function correlationsWithBaseline(
  covariances: number[][],
  design: Design,
  inputs: Inputs,
): { points: Point[]; label: string } {
  const { times: at, label } = visitTimes(design, inputs, covariances.length);
  return {
    label,
    points: covariances.map((row, visit) => ({ x: at[visit], y: row[0] / Math.sqrt(covariances[0][0] * row[visit]) })),
  };
}
