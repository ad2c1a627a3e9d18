import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { type Call, shownName } from "../catalog";
import type { Result } from "../catalog/results";
import { CallRun } from "../catalog/running/call-run";
import { type StartThread, WorkerPool } from "../catalog/running/worker-pool";
import { ProgressLine } from "./progress-line";

/** Workers take about this long to load and warm up, so shorter work is quicker without them. */
const ALONE_MS = 300;

const startThread: StartThread = (onReply, onFailure) => {
  const worker = new Worker(join(dirname(fileURLToPath(import.meta.url)), "cli-worker.js"));
  worker.on("message", onReply).on("error", onFailure);
  return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
};

/** Calculates on every core, with progress on standard error. */
export async function runCall(call: Call): Promise<Result> {
  const run = new CallRun(call);
  if (run.advance(ALONE_MS)) return run.result();
  const isNearlyDone = run.partsDone > 1 / 3;
  const pool = new WorkerPool(startThread, availableParallelism());
  const line = new ProgressLine(shownName(call), process.stderr);
  try {
    return await run.finish({
      // Ctrl+C ends the whole process.
      signal: new AbortController().signal,
      report: (share) => line.show(performance.now() / 1000, share),
      poolFor: (parts) => (parts > 1 && pool.size > 1 && !isNearlyDone ? pool : undefined),
    });
  } finally {
    line.clear();
    pool.close();
  }
}
