// The command line on files too long to hold in memory.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tabulate } from "../src/core/numerics/arrays";
import { RandomStream } from "../src/core/numerics/random";

const [OTHER_COLUMNS, ROWS_AT_ONCE] = [40, 10_000];
const REPORT_USAGE = `process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

function writeTrial(path: string, rows: number): void {
  const random = new RandomStream(5, 0);
  const others = tabulate(997, () => tabulate(OTHER_COLUMNS, () => (100 * random.uniform()).toFixed(2)).join());
  writeFileSync(path, `outcome,cluster,period,treatment,${tabulate(OTHER_COLUMNS, (c) => `other${c}`).join()}\n`);
  const line = (i: number): string => {
    const [cluster, period] = [i % 500, Math.floor(i / 500) % 10];
    const outcome = random.normal() + 0.3 * Math.sin(cluster);
    return `${outcome.toFixed(6)},Site ${cluster},${period},${Number(period > cluster % 9)},${others[i % others.length]}\n`;
  };
  for (let from = 0; from < rows; from += ROWS_AT_ONCE)
    appendFileSync(path, tabulate(ROWS_AT_ONCE, (i) => line(from + i)).join(""));
}

/** SWFIT on four of 44 columns. */
export function fitLongFile(rows: number): { milliseconds: number; peakMegabytes: number; isRefused: boolean } {
  const folder = mkdtempSync(join(tmpdir(), "sigmatilde-"));
  const path = join(folder, "trial.csv");
  writeTrial(path, rows);
  const inputs = ["outcome", "cluster", "period", "treatment"].map((name) => `${name}=@${path}:${name}`);
  const { stdout, status } = spawnSync(
    process.execPath,
    ["--import", `data:text/javascript,${REPORT_USAGE}`, "lib/cli.js", "calc", "SWFIT", ...inputs],
    { encoding: "utf8" },
  );
  rmSync(folder, { recursive: true });
  const usage = JSON.parse(stdout.trimEnd().split("\n").at(-1) as string) as NodeJS.ResourceUsage;
  return {
    milliseconds: (usage.userCPUTime + usage.systemCPUTime) / 1000,
    peakMegabytes: usage.maxRSS / 1024,
    isRefused: status !== 0,
  };
}
