import type { Call } from "..";
import { fromCellError } from "../results";
import { type Reply, type Request, messagesOf } from "./protocol";
import { SLICE_MS, pause } from "./slices";

/** The worker's script could not be loaded, so the work must be done on the main thread. */
export class WorkersUnavailable extends Error {}

/** A Web Worker or one of Node's, which runs a `partServer`. */
export interface Thread {
  post(request: Request): void;
  terminate(): void;
}

export type StartThread = (onReply: (reply: Reply) => void, onFailure: () => void) => Thread;

interface Slot {
  thread?: Thread;
  /** The call that the worker holds. */
  call?: Call;
  /** Whoever waits for the worker. It is told nothing if the worker has failed. */
  listener?(reply?: Reply): void;
}

/** Lends workers a part at a time, so that several calculations share them in turn. */
export class WorkerPool {
  private readonly slots: Slot[];
  private readonly idle: Slot[];
  private readonly waiting: ((slot: Slot) => void)[] = [];
  broken: boolean = false;

  constructor(
    private readonly start: StartThread,
    readonly size: number,
  ) {
    this.slots = Array.from({ length: size }, () => ({}));
    this.idle = [...this.slots];
  }

  async runPart(call: Call, part: number, signal: AbortSignal, onShare: (share: number) => void): Promise<unknown> {
    const slot = this.idle.pop() ?? (await new Promise<Slot>((resolve) => this.waiting.push(resolve)));
    try {
      signal.throwIfAborted();
      if (slot.call !== call) await this.send(slot, call, signal);
      return await this.ask(slot, part, signal, onShare);
    } finally {
      const next = this.waiting.shift();
      if (next) next(slot);
      else this.idle.push(slot);
    }
  }

  /** Ends the workers, which would keep a Node process alive. */
  close(): void {
    for (const slot of this.slots) this.end(slot);
  }

  private end(slot: Slot): void {
    slot.thread?.terminate();
    slot.thread = slot.call = slot.listener = undefined;
  }

  private post(slot: Slot, request: Request): void {
    const fail = (): void => {
      this.broken = true;
      slot.listener?.();
    };
    try {
      if (this.broken) throw new WorkersUnavailable();
      // A worker that has been ended may still have replies on their way.
      const thread: Thread = (slot.thread ??= this.start(
        (reply) => slot.thread === thread && slot.listener?.(reply),
        fail,
      ));
      thread.post(request);
    } catch {
      this.broken = true;
      this.end(slot);
      throw new WorkersUnavailable();
    }
  }

  private async send(slot: Slot, call: Call, signal: AbortSignal): Promise<void> {
    slot.call = undefined;
    let due = Date.now() + SLICE_MS;
    for (const message of messagesOf(call)) {
      this.post(slot, message);
      if (Date.now() < due) continue;
      await pause(signal);
      due = Date.now() + SLICE_MS;
    }
    slot.call = call;
  }

  private ask(slot: Slot, part: number, signal: AbortSignal, onShare: (share: number) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      this.post(slot, { part });
      // A busy worker reads no messages, so the only way to cancel it is to end it.
      const abandon = (reason: unknown): void => {
        this.end(slot);
        reject(reason as Error);
      };
      const onAbort = (): void => abandon(signal.reason);
      signal.addEventListener("abort", onAbort);
      slot.listener = (reply): void => {
        if (reply && "share" in reply) return onShare(reply.share);
        signal.removeEventListener("abort", onAbort);
        slot.listener = undefined;
        if (!reply) abandon(new WorkersUnavailable());
        else if ("output" in reply) resolve(reply.output);
        else reject(fromCellError(reply.failure));
      };
    });
  }
}
