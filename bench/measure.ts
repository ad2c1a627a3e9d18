import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { pathToFileURL } from "node:url";
import type * as Api from "../src/api";

/** The built library, so that the figures are those of what ships. */
export const { calculate } = (await import(pathToFileURL("lib/index.js").href)) as typeof Api;

export const MACHINE = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;

export function once(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median time of one call in milliseconds, over batches that follow a warm-up. */
export function typical(work: () => unknown): number {
  let calls = 0;
  for (const start = performance.now(); performance.now() - start < 300; calls++) work();
  const batch = Math.ceil(calls / 3);
  const times = Array.from({ length: 5 }, () => once(() => Array.from({ length: batch }, () => void work())) / batch);
  return times.sort((a, b) => a - b)[2];
}

export function duration(milliseconds: number): string {
  return milliseconds >= 1000
    ? `${(milliseconds / 1000).toPrecision(3)} s`
    : `${Number(milliseconds.toPrecision(3))} ms`;
}

export function ratio(value: number): string {
  return `${Number(value.toPrecision(2)).toLocaleString("en-US")}×`;
}

export function verdict(target: string, met: boolean): string {
  return `${target}: ${met ? "met" : "MISSED"}`;
}

export function printTable(title: string, header: string[], rows: string[][]): void {
  console.log(
    [`\n## ${title}\n`, ...[header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`)].join(
      "\n",
    ),
  );
}

/** Milliseconds that bench/peer.R takes over a task, or nothing where R or its packages are missing. */
export function peerTime(...task: (string | number)[]): number | undefined {
  try {
    const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
    return Number(
      execFileSync("Rscript", ["bench/peer.R", ...task.map(String)], {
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
