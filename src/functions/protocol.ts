import type { Call } from "../catalog";
import type { Cell } from "../tables/cells";
import type { CellError } from "../catalog/results";
import { tabulate } from "../core/numerics/arrays";

/** A call with each range as one flat list: half a million one-cell rows take a second to post. */
export interface PackedCall {
  name: string;
  inputs: { key: string; name: string; width: number; cells: Cell[]; overrides?: string }[];
}

/** A worker keeps the last call that it was sent, so each later part of it needs only a number. */
export interface PartRequest {
  call?: PackedCall;
  part: number;
}

export type PartReply = { output: unknown } | { failure: CellError };

export function pack({ name, inputs }: Call): PackedCall {
  const flat = (rows: Cell[][]): Cell[] => {
    const cells: Cell[] = [];
    for (const row of rows) for (const cell of row) cells.push(cell);
    return cells;
  };
  return {
    name,
    inputs: [...inputs].map(([key, given]) => ({
      key,
      name: given.name,
      width: given.cells[0].length,
      cells: flat(given.cells),
      overrides: given.overrides,
    })),
  };
}

export function unpack({ name, inputs }: PackedCall): Call {
  const entries = inputs.map(
    ({ key, name: given, width, cells, overrides }) =>
      [
        key,
        {
          name: given,
          overrides,
          cells: tabulate(cells.length / width, (row) => cells.slice(row * width, (row + 1) * width)),
        },
      ] as const,
  );
  return { name, inputs: new Map(entries) };
}
