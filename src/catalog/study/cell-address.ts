import { wordKey } from "../../tables/cells";
import type { ResultCell, Table } from "../results";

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
