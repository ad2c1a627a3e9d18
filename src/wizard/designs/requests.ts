// The wizard calculates nothing itself. It asks the worksheet's functions, so that the pane and the sheet agree.
import { type CellError, type Result, type Table, isCellError } from "../../catalog/results";
import type { Remark } from "../../core/remarks";
import type { Design, Inputs } from "./design";
import { resolve } from "./resolve";

export interface Request {
  name: string;
  inputs: Record<string, unknown>;
}

export type Reply = Result | CellError;

/** Makes one call, wherever calls are made. */
export type Ask = (request: Request) => Promise<Reply>;

export function asTable(reply: Reply | undefined): Table | undefined {
  return Array.isArray(reply) ? reply : undefined;
}

export function messageOf(reply: Reply | undefined): string | undefined {
  return isCellError(reply) ? reply.message : undefined;
}

export function refusalOf(reply: Reply | undefined): Remark | undefined {
  return isCellError(reply) ? (reply.remark ?? { kind: "invalid", problem: reply.message }) : undefined;
}

/** A STUDY function of the design's own question. */
export function about(name: string, design: Design, more: Inputs = {}): Request {
  return { name, inputs: { ...resolve(design).inputs, function: design.question, ...more } };
}
