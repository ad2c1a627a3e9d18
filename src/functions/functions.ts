import { bindFunctions } from "./bind";
import { Runner } from "./runner";
import { publishService } from "./service";
import { WorkerPool } from "./worker-pool";

const MOST_WORKERS = 8;

/** The worker's script lies beside this one. Without a page or Worker, long work runs in slices. */
function workerPool(): WorkerPool | undefined {
  if (typeof Worker === "undefined" || typeof document === "undefined") return undefined;
  const url = new URL("worker.js", (document.currentScript as HTMLScriptElement | null)?.src || document.baseURI);
  return new WorkerPool(() => new Worker(url), Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2));
}

const runner = new Runner(workerPool());
publishService(runner);
bindFunctions(runner);
