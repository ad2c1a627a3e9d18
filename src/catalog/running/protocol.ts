import { tabulate } from "../../core/numerics/arrays";
import type { Cell, Cells } from "../../tables/cells";
import type { Source } from "../../tables/columns";
import type { Call } from "..";
import type { Given } from "../named-inputs";
import type { CellError } from "../results";

/** Posting copies on the sender's thread, so a range goes in pieces of about this many cells. */
const CELLS_IN_A_MESSAGE = 50_000;

/** An input without its cells. */
interface Heading extends Omit<Given, "cells" | "source"> {
  source?: Omit<Source, "mark"> & { mark: ReturnType<Source["mark"]> };
}

/** Rows go as one flat list: half a million one-cell rows take a second to post. */
export type CallMessage =
  { name: string; inputs: [key: string, Heading][] } | { key: string; width: number; cells: Cell[] };

/** A worker keeps the last call that it was sent, so each part of it needs only a number. */
export type Request = CallMessage | { part: number };

/** Any number of shares of the part, then its end. */
export type Reply = { share: number } | { output: unknown } | { failure: CellError };

export function* messagesOf({ name, inputs }: Call): Generator<CallMessage> {
  yield {
    name,
    inputs: [...inputs].map(([key, { name: given, overrides, source }]) => [
      key,
      { name: given, overrides, source: source && { ...source, mark: source.mark() } },
    ]),
  };
  for (const [key, { cells: rows }] of inputs) {
    const width = rows[0].length;
    const height = Math.ceil(CELLS_IN_A_MESSAGE / width);
    for (let top = 0; top < rows.length; top += height) {
      const cells: Cell[] = [];
      for (const row of rows.slice(top, top + height)) for (const cell of row) cells.push(cell);
      yield { key, width, cells };
    }
  }
}

/** The call so far, with one more of its messages. */
export function received(call: Call | undefined, message: CallMessage): Call {
  if ("name" in message) {
    const inputs = message.inputs.map(([key, { source, ...given }]): [string, Given] => [
      key,
      { ...given, cells: [], source: source && { ...source, mark: () => source.mark } },
    ]);
    return { name: message.name, inputs: new Map(inputs) };
  }
  const { key, width, cells } = message;
  const rows = call?.inputs.get(key)?.cells as Cells;
  for (const row of tabulate(cells.length / width, (i) => cells.slice(i * width, (i + 1) * width))) rows.push(row);
  return call as Call;
}
