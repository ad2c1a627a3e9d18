import { type Call, shownName } from "../catalog";
import type { CellError } from "../catalog/results";
import { CallRun } from "../catalog/running/call-run";
import { explain } from "../catalog/running/failure";
import { TimeLeft } from "../catalog/running/time-left";
import type { WorkerPool } from "../catalog/running/worker-pool";
import type { Activity, CalculationService, Reply, Pending } from "./service";

/** Work that ends within this is answered at once, without the flicker of #BUSY!. */
const AT_ONCE_MS = 40;
/** Above this many cells, a call is not compared with earlier ones and goes straight to a worker. */
const LARGE_CALL = 100_000;
const REMEMBERED = 100;
/** Excel may start a cell's new call after cancelling its old one; if the inputs are the same, the work goes on. */
const GRACE_MS = 250;
const CANCELLED: CellError = {
  error: "#N/A",
  message: "The calculation was cancelled. Edit the cell or an input to run it again.",
};

interface Task {
  reply: Promise<Reply>;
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
  private readonly finished = new Map<string, Reply>();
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

  start(call: Call): Reply | Pending {
    try {
      const key = fingerprint(call);
      const known = key === undefined ? undefined : (this.finished.get(key) ?? this.running.get(key));
      if (known !== undefined) return typeof known === "object" && "controller" in known ? this.join(known) : known;
      const run = new CallRun(call);
      if (key !== undefined && this.tryAtOnce(run)) {
        // A plain formula is cheaper to repeat than to keep.
        return run.hasParts ? this.remember(key, run.result()) : run.result();
      }
      return this.join(this.launch(shownName(call), run, key));
    } catch (error) {
      return explain(error);
    }
  }

  private tryAtOnce(run: CallRun): boolean {
    const began = Date.now();
    const done = run.advance(this.burstMs < 10 * AT_ONCE_MS ? AT_ONCE_MS : 1);
    const spent = Date.now() - began;
    if (this.burstMs === 0 && spent > 0) setTimeout(() => (this.burstMs = 0));
    this.burstMs += spent;
    return done;
  }

  private join(task: Task): Pending {
    task.callers++;
    let left = false;
    return {
      reply: task.reply,
      cancel() {
        if (left) return;
        left = true;
        if (--task.callers === 0) setTimeout(() => task.callers === 0 && task.controller.abort(), GRACE_MS);
      },
    };
  }

  private launch(name: string, run: CallRun, key: string | undefined): Task {
    const controller = new AbortController();
    const [id, timeLeft] = [++this.lastId, new TimeLeft()];
    const report = (progress: number | undefined): void => {
      const secondsLeft = timeLeft.at(Date.now() / 1000, progress);
      this.publish(
        this.current.map((activity) => (activity.id === id ? { ...activity, progress, secondsLeft } : activity)),
      );
    };
    this.publish([...this.current, { id, name, cancel: () => controller.abort() }]);
    const reply = run
      .finish({ signal: controller.signal, report, poolFor: () => this.pool })
      .then(
        (result) => this.remember(key, result),
        (error: unknown) => (controller.signal.aborted ? CANCELLED : explain(error)),
      )
      .finally(() => {
        if (key !== undefined) this.running.delete(key);
        this.publish(this.current.filter((activity) => activity.id !== id));
      });
    const task = { reply, controller, callers: 0 };
    if (key !== undefined) this.running.set(key, task);
    return task;
  }

  private remember(key: string | undefined, reply: Reply): Reply {
    if (key !== undefined) this.finished.set(key, reply);
    if (this.finished.size > REMEMBERED) this.finished.delete(this.finished.keys().next().value as string);
    return reply;
  }

  private publish(activities: Activity[]): void {
    this.current = activities;
    for (const listener of this.listeners) listener();
  }
}
