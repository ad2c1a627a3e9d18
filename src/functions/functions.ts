import type { Reply } from "../catalog/running/protocol";
import { type StartThread, WorkerPool } from "../catalog/running/worker-pool";
import { bindFunctions } from "./bind";
import { Runner } from "./runner";
import { publishService } from "./service";

const MOST_WORKERS = 8;

/** The worker's script lies beside this one. Without a page or Worker, long work runs in slices. */
function workerPool(): WorkerPool | undefined {
  if (typeof Worker === "undefined" || typeof document === "undefined") return undefined;
  const url = new URL("worker.js", (document.currentScript as HTMLScriptElement | null)?.src || document.baseURI);
  const start: StartThread = (onReply, onFailure) => {
    const worker = new Worker(url);
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
    worker.onerror = onFailure;
    return { post: (request) => worker.postMessage(request), terminate: () => worker.terminate() };
  };
  return new WorkerPool(start, Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2));
}

const runner = new Runner(workerPool());
publishService(runner);
bindFunctions(runner);
