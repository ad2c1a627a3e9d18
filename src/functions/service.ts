import type { Call } from "../catalog";
import type { CellError, Result } from "../catalog/results";

export type Reply = Result | CellError;

/** A calculation that did not finish at once. */
export interface Pending {
  reply: Promise<Reply>;
  cancel(): void;
}

export interface Activity {
  id: number;
  name: string;
  /** From 0 to 1, once the calculation can tell. */
  progress?: number;
  /** Estimated, after the first seconds. */
  secondsLeft?: number;
  cancel(): void;
}

/**
 * What functions.js offers the task pane. In Excel's shared runtime they are separate bundles on one page, and must
 * share the workers and the list of what is running.
 */
export interface CalculationService {
  start(call: Call): Reply | Pending;
  activities(): Activity[];
  subscribe(listener: () => void): () => void;
}

const SLOT = Symbol.for("sigmatilde.calculations");
type Holder = { [SLOT]?: CalculationService };

export function publishService(service: CalculationService): void {
  (globalThis as Holder)[SLOT] = service;
}

export function sharedService(): CalculationService {
  const service = (globalThis as Holder)[SLOT];
  if (!service) throw new Error("functions.js has not loaded.");
  return service;
}

export function isPending(started: Reply | Pending): started is Pending {
  return typeof started === "object" && "reply" in started;
}
