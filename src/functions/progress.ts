import type { Result } from "../catalog/results";
import type { Job, Steps } from "../core/steps";
import type { PackedCall } from "./protocol";
import type { WorkerPool } from "./worker-pool";

const SLICE_MS = 25;

/** A job part of the way through, which can go on here or on workers. */
export class JobProgress {
  private readonly outputs = new Map<number, unknown>();
  private next: number = 0;
  private current?: Steps<unknown>;

  constructor(private readonly job: Job<Result>) {}

  get share(): number | undefined {
    return this.job.parts > 1 ? this.outputs.size / this.job.parts : undefined;
  }

  /** Works on this thread for about so long. Returns whether the job is done. */
  advance(milliseconds: number): boolean {
    const deadline = Date.now() + milliseconds;
    while (this.next < this.job.parts) {
      if (!this.outputs.has(this.next)) {
        const step = (this.current ??= this.job.runPart(this.next)).next();
        if (step.done) this.outputs.set(this.next, step.value);
      }
      if (this.outputs.has(this.next)) [this.next, this.current] = [this.next + 1, undefined];
      if (Date.now() >= deadline) break;
    }
    return this.outputs.size === this.job.parts;
  }

  async finishInSlices(signal: AbortSignal, report: () => void): Promise<void> {
    do {
      report();
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
    } while (!this.advance(SLICE_MS));
  }

  async finishOnWorkers(pool: WorkerPool, call: PackedCall, signal: AbortSignal, report: () => void): Promise<void> {
    let unclaimed = this.next;
    const lane = async (): Promise<void> => {
      while (unclaimed < this.job.parts) {
        const part = unclaimed++;
        try {
          this.outputs.set(part, await pool.runPart(call, part, signal));
        } catch (error) {
          unclaimed = this.job.parts;
          throw error;
        }
        report();
      }
    };
    await Promise.all(Array.from({ length: pool.size }, lane));
  }

  result(): Result {
    return this.job.combine(Array.from({ length: this.job.parts }, (_, part) => this.outputs.get(part)));
  }
}
