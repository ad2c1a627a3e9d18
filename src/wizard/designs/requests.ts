// The wizard calculates nothing itself. It asks the worksheet's functions, so that the pane and the sheet agree.
import { type CellError, type Result, type Table, isCellError } from "../../catalog/results";
import type { Remark } from "../../core/remarks";
import type { Design, Inputs } from "./design";
import { resolve } from "./resolve";

export interface Request {
  name: string;
  inputs: Record<string, unknown>;
}

export type Outcome = Result | CellError;

/** Makes one call, wherever calls are made. */
export type Ask = (request: Request) => Promise<Outcome>;

export function asTable(outcome: Outcome | undefined): Table | undefined {
  return Array.isArray(outcome) ? outcome : undefined;
}

export function messageOf(outcome: Outcome | undefined): string | undefined {
  return isCellError(outcome) ? outcome.message : undefined;
}

export function refusalOf(outcome: Outcome | undefined): Remark | undefined {
  return isCellError(outcome) ? (outcome.remark ?? { kind: "invalid", problem: outcome.message }) : undefined;
}

/** A STUDY function of the design's own question. */
export function about(name: string, design: Design, more: Inputs = {}): Request {
  return { name, inputs: { ...resolve(design).inputs, function: design.question, ...more } };
}
