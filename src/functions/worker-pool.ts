import { fromCellError } from "../catalog/results";
import type { PackedCall, PartReply, PartRequest } from "./protocol";

/** The worker's script could not be loaded, so the work must be done on the main thread. */
export class WorkersUnavailable extends Error {}

interface Slot {
  worker?: Worker;
  /** The call that the worker holds. */
  call?: PackedCall;
}

/** Lends workers a part at a time, so that several calculations share them in turn. */
export class WorkerPool {
  private readonly idle: Slot[];
  private readonly waiting: ((slot: Slot) => void)[] = [];
  broken: boolean = false;

  constructor(
    private readonly start: () => Worker,
    readonly size: number,
  ) {
    this.idle = Array.from({ length: size }, () => ({}));
  }

  async runPart(call: PackedCall, part: number, signal: AbortSignal): Promise<unknown> {
    const slot = this.idle.pop() ?? (await new Promise<Slot>((resolve) => this.waiting.push(resolve)));
    try {
      signal.throwIfAborted();
      const reply = await this.ask(slot, call, part, signal);
      if ("output" in reply) return reply.output;
      slot.call = undefined;
      throw fromCellError(reply.failure);
    } finally {
      const next = this.waiting.shift();
      if (next) next(slot);
      else this.idle.push(slot);
    }
  }

  private ask(slot: Slot, call: PackedCall, part: number, signal: AbortSignal): Promise<PartReply> {
    return new Promise((resolve, reject) => {
      // A busy worker reads no messages, so the only way to cancel it is to end it.
      const abandon = (reason: Error): void => {
        signal.removeEventListener("abort", onAbort);
        slot.worker?.terminate();
        slot.worker = slot.call = undefined;
        reject(reason);
      };
      const onAbort = (): void => abandon(signal.reason as Error);
      const onFailure = (): void => {
        this.broken = true;
        abandon(new WorkersUnavailable());
      };
      try {
        const worker = (slot.worker ??= this.start());
        worker.onerror = onFailure;
        worker.onmessage = ({ data }: MessageEvent<PartReply>): void => {
          signal.removeEventListener("abort", onAbort);
          resolve(data);
        };
        signal.addEventListener("abort", onAbort);
        worker.postMessage({ call: slot.call === call ? undefined : call, part } satisfies PartRequest);
        slot.call = call;
      } catch {
        onFailure();
      }
    });
  }
}
