import { execFileSync } from "node:child_process";
import { cpus, loadavg } from "node:os";
import { pathToFileURL } from "node:url";
import type * as Api from "../src/api";
import { processorTime } from "./processor-time";

/** The built library, so that the figures are those of what ships. */
export const { calculate } = (await import(pathToFileURL("lib/index.js").href)) as typeof Api;

export const MACHINE = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;

export function once(work: () => unknown): number {
  const start = processorTime();
  work();
  return processorTime() - start;
}

/** The median time of one call in milliseconds, over batches that follow a warm-up. */
export function typical(work: () => unknown): number {
  let calls = 0;
  for (const start = processorTime(); processorTime() - start < 400; calls++) work();
  const batch = Math.ceil(calls / 3);
  const times = Array.from({ length: 5 }, () => once(() => Array.from({ length: batch }, () => void work())) / batch);
  return times.sort((a, b) => a - b)[2];
}

/** Other work on the machine slows both sides of a ratio, but not always equally. */
export function load(): string {
  return `Load average over the last five minutes: ${loadavg()[1].toFixed(1)}`;
}

export function duration(milliseconds: number): string {
  return milliseconds >= 1000
    ? `${(milliseconds / 1000).toPrecision(3)} s`
    : `${Number(milliseconds.toPrecision(3))} ms`;
}

export function ratio(value: number): string {
  return `${Number(value.toPrecision(2)).toLocaleString("en-US")}×`;
}

export function printTable(title: string, header: string[], rows: string[][]): void {
  console.log(
    [`\n## ${title}\n`, ...[header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`)].join(
      "\n",
    ),
  );
}

/** Milliseconds that one of the R scripts takes over a task, or nothing where R or its packages are missing. */
export function peerTime(script: string, ...task: (string | number)[]): number | undefined {
  try {
    const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
    return Number(
      execFileSync("Rscript", [`bench/${script}.R`, ...task.map(String)], {
        encoding: "utf8",
        env,
        stdio: ["ignore", "pipe", "ignore"],
      }),
    );
  } catch {
    return undefined;
  }
}

export function beside(ours: number, peer: number | undefined): string[] {
  return peer === undefined ? ["not measured: needs R", ""] : [duration(peer), ratio(peer / ours)];
}
