import { type Call, jobFor } from "../catalog";
import type { CellError, Result } from "../catalog/results";
import type { Rounds } from "../catalog/run";
import { type ExplainedError, isExplained } from "../core/errors";
import { explain } from "./failure";
import { JobProgress } from "./progress";
import { pack } from "./protocol";
import type { Activity, CalculationService, Outcome, Pending } from "./service";
import { type WorkerPool, WorkersUnavailable } from "./worker-pool";

/** Work that ends within this is answered at once, without the flicker of #BUSY!. */
const AT_ONCE_MS = 40;
/** Above this many cells, a call is not compared with earlier ones and goes straight to a worker. */
const LARGE_CALL = 100_000;
const REMEMBERED = 100;
/** Excel may start a cell's new call after cancelling its old one; if the inputs are the same, the work goes on. */
const GRACE_MS = 250;
/** A search from the formula's answer takes about four simulations. */
const ROUND_SHARE = 0.4;
const CANCELLED: CellError = {
  error: "#N/A",
  message: "The calculation was cancelled. Edit the cell or an input to run it again.",
};

interface Task {
  outcome: Promise<Outcome>;
  controller: AbortController;
  callers: number;
}

function fingerprint({ name, inputs }: Call): string | undefined {
  let cells = 0;
  for (const given of inputs.values()) cells += given.cells.length * given.cells[0].length;
  return cells > LARGE_CALL
    ? undefined
    : JSON.stringify([name, ...[...inputs].map(([key, given]) => [key, given.cells, given.overrides])]);
}

/** Runs calls without ever holding the main thread for long: at once, on workers, or in slices. */
export class Runner implements CalculationService {
  private readonly finished = new Map<string, Outcome>();
  private readonly running = new Map<string, Task>();
  private readonly listeners = new Set<() => void>();
  private current: Activity[] = [];
  private lastId: number = 0;
  /** Time spent answering at once since the thread last had a pause, which a sheet of many calls shares. */
  private burstMs: number = 0;

  constructor(private readonly pool?: WorkerPool) {}

  activities = (): Activity[] => this.current;

  subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  start(call: Call): Outcome | Pending {
    try {
      const key = fingerprint(call);
      const known = key === undefined ? undefined : (this.finished.get(key) ?? this.running.get(key));
      if (known !== undefined) return typeof known === "object" && "controller" in known ? this.join(known) : known;
      const job = jobFor(call);
      const progress = new JobProgress(job);
      if (key !== undefined && this.tryAtOnce(progress)) {
        // A plain formula is cheaper to repeat than to keep.
        return progress.share === undefined ? progress.result() : this.remember(key, progress.result());
      }
      return this.join(this.launch(call, progress, key, job.rounds?.()));
    } catch (error) {
      return explain(error);
    }
  }

  private tryAtOnce(progress: JobProgress): boolean {
    const began = Date.now();
    const done = progress.advance(this.burstMs < 10 * AT_ONCE_MS ? AT_ONCE_MS : 1);
    const spent = Date.now() - began;
    if (this.burstMs === 0 && spent > 0) setTimeout(() => (this.burstMs = 0));
    this.burstMs += spent;
    return done;
  }

  private join(task: Task): Pending {
    task.callers++;
    let left = false;
    return {
      outcome: task.outcome,
      cancel() {
        if (left) return;
        left = true;
        if (--task.callers === 0) setTimeout(() => task.callers === 0 && task.controller.abort(), GRACE_MS);
      },
    };
  }

  private launch(call: Call, progress: JobProgress, key: string | undefined, rounds?: Rounds<Result>): Task {
    const controller = new AbortController();
    const id = ++this.lastId;
    const name = String(call.inputs.get("function")?.cells[0][0] ?? call.name).toUpperCase();
    const report = (share: number | undefined): void =>
      this.publish(this.current.map((activity) => (activity.id === id ? { ...activity, progress: share } : activity)));
    this.publish([
      ...this.current,
      { id, name, progress: rounds ? 0 : progress.share, cancel: () => controller.abort() },
    ]);
    const outcome = (
      rounds
        ? this.finishRounds(rounds, controller.signal, report)
        : this.finish(call, progress, controller.signal, () => report(progress.share))
    )
      .then(
        (result) => this.remember(key, result),
        (error: unknown) => (controller.signal.aborted ? CANCELLED : explain(error)),
      )
      .finally(() => {
        if (key !== undefined) this.running.delete(key);
        this.publish(this.current.filter((activity) => activity.id !== id));
      });
    const task = { outcome, controller, callers: 0 };
    if (key !== undefined) this.running.set(key, task);
    return task;
  }

  private async finish(call: Call, progress: JobProgress, signal: AbortSignal, report: () => void): Promise<Result> {
    try {
      if (this.pool && !this.pool.broken) {
        await progress.finishOnWorkers(this.pool, pack(call), signal, report);
        return progress.result();
      }
    } catch (error) {
      if (!(error instanceof WorkersUnavailable)) throw error;
    }
    await progress.finishInSlices(signal, report);
    return progress.result();
  }

  /** A search does not know how many simulations it will need, so each takes a share of what is left of the bar. */
  private async finishRounds(
    rounds: Rounds<Result>,
    signal: AbortSignal,
    report: (share: number) => void,
  ): Promise<Result> {
    let left = 1;
    for (let step = rounds.next(); ;) {
      if (step.done) return step.value;
      const call = { name: step.value.entry.name, inputs: step.value.inputs };
      let outcome: Result | ExplainedError;
      try {
        const progress = new JobProgress(jobFor(call));
        const shareNow = (): number => 1 - left * (1 - ROUND_SHARE * (progress.share ?? 0));
        outcome =
          progress.share === undefined && this.tryAtOnce(progress)
            ? progress.result()
            : await this.finish(call, progress, signal, () => report(shareNow()));
        left = 1 - shareNow();
      } catch (error) {
        if (!isExplained(error)) throw error;
        outcome = error;
      }
      step = rounds.next(outcome);
    }
  }

  private remember(key: string | undefined, outcome: Outcome): Outcome {
    if (key !== undefined) this.finished.set(key, outcome);
    if (this.finished.size > REMEMBERED) this.finished.delete(this.finished.keys().next().value as string);
    return outcome;
  }

  private publish(activities: Activity[]): void {
    this.current = activities;
    for (const listener of this.listeners) listener();
  }
}
