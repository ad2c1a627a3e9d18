import { InputError } from "../../core/errors";
import { wordKey } from "../../tables/cells";
import type { Arguments } from "../arguments";
import type { FunctionSpec } from "../function-spec";
import type { Result, ResultCell, Table } from "../results";

/** The cell of a result that a label names: "n" in a block, or "CR3 power" for a table's row and column. */
export function cellLabelled(result: Table, label: string): ResultCell | undefined {
  const wanted = wordKey(label);
  for (const row of result) {
    const key = wordKey(String(row[0]));
    if (key === wanted) return row[1];
    const column = wanted.startsWith(key)
      ? result[0].findIndex((heading) => key + wordKey(String(heading)) === wanted)
      : -1;
    if (column > 0) return row[column];
  }
  return undefined;
}

/** The one value of a result that a table or a search is about. */
export function pickedCell({ name }: { name: string }, result: Result, label: string | undefined): ResultCell {
  const cell = !Array.isArray(result) ? result : label === undefined ? undefined : cellLabelled(result, label);
  if (cell !== undefined) return cell;
  throw new InputError(
    `${name} returns several values; the option result must name one by its row, or its row and column.`,
    { input: "result" },
  );
}

/** The label of the cell that stands for a result. Left without `args`, it is the function's usual one. */
export function headlineOf(spec: FunctionSpec, args?: Arguments): string | undefined {
  return ((args && spec.wordingFor?.(args)?.headline) ?? spec.headline)?.join(" ");
}
