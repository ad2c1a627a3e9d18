import { type ExplainedError, isExplained } from "../../core/errors";
import { callShares } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { type Call, startJob } from "..";
import type { Result } from "../results";
import { type Rounds, SIMULATIONS_IN_A_SEARCH, type StagedJob } from "../run";
import { SLICE_MS, pause } from "./slices";
import { type WorkerPool, WorkersUnavailable } from "./worker-pool";

const SLOW_SET_UP_MS = 1500;

export interface Supervisor {
  signal: AbortSignal;
  /** Told the share that is done, if that is known, several times a second. */
  report(share: number | undefined): void;
  /** The workers for a job of so many parts, if any. */
  poolFor(parts: number): WorkerPool | undefined;
}

/** A call part of the way through, which can go on here or on workers. */
export class CallRun {
  private readonly starting: Steps<StagedJob>;
  private readonly began = Date.now();
  private job?: StagedJob;
  private readonly outputs = new Map<number, unknown>();
  /** How far each part that is under way has got. */
  private readonly shares = new Map<number, number>();
  private next: number = 0;
  private current?: Steps<unknown>;

  /** Throws at once for most faults in the inputs. */
  constructor(private readonly call: Call) {
    this.starting = startJob(call);
    this.step();
  }

  get hasParts(): boolean {
    return (this.job?.parts ?? 1) > 1;
  }

  /** The share of the parts that are finished. */
  get partsDone(): number {
    return this.outputs.size / (this.job?.parts ?? 1);
  }

  get share(): number | undefined {
    if (!this.job || this.outputs.size + this.shares.size === 0) return undefined;
    let done = this.outputs.size;
    for (const share of this.shares.values()) done += Math.max(0, share);
    return done / this.job.parts;
  }

  /** The same, or while a simulation is being set up and that is taking a while, the share of that. */
  get shownShare(): number | undefined {
    const setUp = Math.max(-1, ...this.shares.values());
    return this.share === 0 && setUp < 0 && Date.now() - this.began > SLOW_SET_UP_MS ? 1 + setUp : this.share;
  }

  /** Works on this thread for about so long. Returns whether the call is done. */
  advance(milliseconds: number): boolean {
    const deadline = Date.now() + milliseconds;
    while (this.outputs.size !== this.job?.parts) {
      this.step();
      if (Date.now() >= deadline) break;
    }
    return this.outputs.size === this.job?.parts;
  }

  result(): Result {
    const job = this.job as StagedJob;
    return job.combine(Array.from({ length: job.parts }, (_, part) => this.outputs.get(part)));
  }

  /** Never holds this thread for long. */
  async finish(supervisor: Supervisor): Promise<Result> {
    const { signal, report } = supervisor;
    while (!this.job) {
      await pause(signal);
      for (const deadline = Date.now() + SLICE_MS; !this.job && Date.now() < deadline;) this.step();
    }
    const pool = supervisor.poolFor(this.job.parts);
    // Each call of a round is set up on every worker, so parts are better where there are enough of them.
    if (this.job.rounds && this.job.parts < Math.max(2, pool?.size ?? 0))
      return finishRounds(this.job.rounds(), this.job.calls, supervisor);
    try {
      if (pool && !pool.broken) await this.finishOn(pool, this.job.parts, supervisor);
    } catch (error) {
      if (!(error instanceof WorkersUnavailable)) throw error;
      this.shares.clear();
    }
    while (this.outputs.size < this.job.parts) {
      report(this.shownShare);
      await pause(signal);
      this.advance(SLICE_MS);
    }
    return this.result();
  }

  private step(): void {
    if (!this.job) {
      const step = this.starting.next();
      if (step.done) this.job = step.value;
      return;
    }
    while (this.outputs.has(this.next)) [this.next, this.current] = [this.next + 1, undefined];
    const step = (this.current ??= this.job.runPart(this.next)).next();
    if (step.done) this.complete(this.next, step.value);
    else if (step.value !== undefined) this.shares.set(this.next, step.value);
  }

  private complete(part: number, output: unknown): void {
    this.outputs.set(part, output);
    this.shares.delete(part);
  }

  /** A part that was begun here is begun again there. */
  private async finishOn(pool: WorkerPool, parts: number, { signal, report }: Supervisor): Promise<void> {
    let unclaimed = this.outputs.size;
    this.shares.clear();
    const lane = async (): Promise<void> => {
      while (unclaimed < parts) {
        const part = unclaimed++;
        const onShare = (share: number): void => {
          this.shares.set(part, share);
          report(this.shownShare);
        };
        try {
          this.complete(part, await pool.runPart(this.call, part, signal, onShare));
        } catch (error) {
          unclaimed = parts;
          throw error;
        }
        report(this.shownShare);
      }
    };
    await Promise.all(Array.from({ length: pool.size }, lane));
  }
}

/** A search or a small table, each of whose simulations is shared among the workers. */
async function finishRounds(
  rounds: Rounds<Result>,
  calls: number | undefined,
  supervisor: Supervisor,
): Promise<Result> {
  let made = 0;
  const nextShares = calls ? (): number[] => [made / calls, ++made / calls] : callShares(SIMULATIONS_IN_A_SEARCH);
  let paused = Date.now();
  for (let step = rounds.next(); ;) {
    if (step.done) return step.value;
    if (Date.now() - paused > SLICE_MS) {
      await pause(supervisor.signal);
      paused = Date.now();
    }
    let outcome: Result | ExplainedError;
    try {
      const run = new CallRun({ name: step.value.entry.name, inputs: step.value.inputs });
      const [from, to] = run.hasParts ? nextShares() : [0, 0];
      const report = (): void => {
        if (run.hasParts) supervisor.report(from + (run.share ?? 0) * (to - from));
      };
      outcome = !run.hasParts && run.advance(SLICE_MS) ? run.result() : await run.finish({ ...supervisor, report });
    } catch (error) {
      if (!isExplained(error)) throw error;
      outcome = error;
    }
    step = rounds.next(outcome);
  }
}
