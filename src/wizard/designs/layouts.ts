// A cluster trial's grid of sequences by periods.
import * as inputs from "../../catalog/families/cluster/inputs";
import { UNOBSERVED } from "../../catalog/families/cluster/planning-functions";
import { isExplained } from "../../core/errors";
import { type Cells, toCells } from "../../tables/cells";
import { type Design, type Inputs, without } from "./design";
import { itemsOf } from "./form";
import type { Field } from "./kind";
import { problemWith } from "./typed";

/** The share of the effect in each cell, or null where it is not observed. */
export type Grid = (number | null)[][];

export function gridOf(value: Inputs[string] | undefined): Grid | undefined {
  return value === undefined || problemWith(inputs.design, toCells(value))
    ? undefined
    : inputs.design.parse(toCells(value));
}

/** Control becomes treatment, then not observed, then control again. */
export function cycled(grid: Grid, sequence: number, period: number): Cells {
  const next = (share: number | null): number | null => (share === 0 ? 1 : share === null ? 0 : null);
  return grid.map((row, s) =>
    row.map((share, p) => (s === sequence && p === period ? next(share) : share) ?? UNOBSERVED),
  );
}

/** What the counts would be, read from the first row that is ever treated. The periods at the end are what is left. */
function countsIn(grid: Grid): Map<Field["input"], number> {
  const row = grid.find((own) => own.includes(1) && own[0] === 0) ?? grid[0];
  const switched = Math.max(0, row.indexOf(1));
  const transition = row.slice(0, switched).filter((share) => share === null).length;
  return new Map([
    [inputs.sequences, grid.length],
    [inputs.transition, transition],
    [inputs.extraBefore, Math.max(0, switched - transition - 1)],
  ]);
}

/** The same design with its layout stated by counts, if some counts give it. One in the user's own cells stays there. */
export function recognisedLayout(design: Design): Design {
  const { name } = inputs.design;
  const grid = design.ranges[name] && !design.ranges[name].source ? gridOf(design.ranges[name].cells) : undefined;
  if (!grid) return design;
  const undrawn = { ...design, ranges: without(design.ranges, name) };
  const fields = itemsOf(undrawn).filter((item) => item.is === "field");
  const [shape, standard] = [fields.filter(({ isLocal }) => isLocal), fields.find((own) => own.standard)?.standard];
  const counts = countsIn(grid);
  for (let after = 0; standard && after < grid[0].length; after++) {
    const values = { ...design.values };
    for (const { key, input } of shape) values[key] = String((counts.get(input) ?? after) || "");
    const counted = { ...undrawn, values, sources: without(design.sources, ...shape.map(({ key }) => key)) };
    try {
      const drawn = gridOf(standard(counted)) as Grid;
      if (JSON.stringify(drawn) === JSON.stringify(grid)) return counted;
      if (drawn[0].length >= grid[0].length) break;
    } catch (error) {
      if (!isExplained(error)) throw error;
      break;
    }
  }
  return design;
}
