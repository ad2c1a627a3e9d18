// Reruns the simulation study of Ouyang et al. (2024) and compares it with their Table S2 (published-coverage.csv).
import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type Table, lookUp } from "../src/catalog/results";
import { VARIANCES } from "../src/core/analyses/mixed/sandwich";
import { mean } from "../src/core/numerics/arrays";
import { MACHINE, calculate, duration, printTable } from "./measure";
import { type Inputs, scenario } from "./workloads";

const RUNS = 2000;
const WORKING = ["exchangeable", "nested"];

const SCENARIOS = ["nested", "decay"].flatMap((correlation) =>
  [8, 16, 32].flatMap((clusters) =>
    [4, 8].flatMap((sequences) =>
      [
        [0.01, 0.05],
        [0.05, 0.1],
        [0.05, 0.15],
      ].flatMap(([icc, treated]) =>
        [10, 100].map((size) => ({
          key: [correlation, clusters, sequences, icc, treated, size].join(),
          inputs: scenario(clusters, sequences, size, icc, treated, correlation),
        })),
      ),
    ),
  ),
);

/** Shares the calls among processes, one for each core. */
async function simulateAll(calls: Inputs[]): Promise<Table[]> {
  const tables: Table[] = [];
  let next = 0;
  async function lane(): Promise<void> {
    const child = fork(import.meta.filename);
    await new Promise((ready) => child.once("message", ready));
    for (let index = next++; index < calls.length; index = next++) {
      tables[index] = await new Promise<Table>((resolve) => child.once("message", resolve).send(calls[index]));
    }
    child.disconnect();
  }
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  return tables;
}

/** Each scenario has its own seed, which its two working models share, as they share their data in the paper. */
function study(df: string): Promise<Table[]> {
  return simulateAll(
    SCENARIOS.flatMap(({ inputs }, index) =>
      WORKING.map((working) => ({ ...inputs, working, df, runs: RUNS, seed: index + 1 })),
    ),
  );
}

function agreement(tables: Table[], variance: string): string[] {
  const [header, ...lines] = readFileSync("bench/published-coverage.csv", "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const gaps = lines.flatMap((line) => {
    const index = SCENARIOS.findIndex(({ key }) => key === [line[0], ...line.slice(1, 6).map(Number)].join());
    return WORKING.flatMap((working, w) => {
      const [theirs, ours] = [
        Number(line[header.indexOf(`${working}_${variance}`)]) / 100,
        lookUp(tables[2 * index + w], variance, "coverage"),
      ];
      if (theirs === 0 || typeof ours !== "number") return [];
      const pooled = (ours + theirs) / 2;
      return [{ points: 100 * (ours - theirs), z: (ours - theirs) / Math.sqrt((2 * pooled * (1 - pooled)) / RUNS) }];
    });
  });
  const points = gaps.map((gap) => gap.points);
  const within = gaps.filter(({ z }) => Math.abs(z) < 1.96).length / gaps.length;
  return [
    variance,
    String(gaps.length),
    mean(points).toFixed(2),
    Math.max(...points.map(Math.abs)).toFixed(1),
    `${Math.round(100 * within)}%`,
  ];
}

async function main(): Promise<void> {
  console.log(MACHINE);
  const start = performance.now();
  const tables = await study("clusters-2");
  const elapsed = performance.now() - start;
  const failed = tables.reduce((total, table) => total + (lookUp(table, "CR3", "failed") as number), 0);
  console.log(
    `\n${SCENARIOS.length} scenarios × ${RUNS} runs × 2 working models: ${duration(elapsed)}, ${failed} failed fits.`,
  );

  const rows = VARIANCES.slice(1).map((variance) => agreement(tables, variance));
  // The table's model-based column uses Satterthwaite's df, which have no closed form.
  if (process.argv.includes("--full")) rows.unshift(agreement(await study("satterthwaite"), "model"));
  printTable(
    "Coverage: ours less the published, in percentage points",
    ["Variance", "Cells", "Mean difference", "Largest", "Within 1.96 standard errors"],
    rows,
  );

  const [worst] = await simulateAll([{ ...scenario(8, 4, 10, 0.01, 0.05, "decay"), working: "decay-ri", runs: RUNS }]);
  const failures = lookUp(worst, "model", "failed") as number;
  console.log(`\ndecay-ri in the worst scenario: ${failures} of ${RUNS} fits failed.`);
}

if (process.send) {
  process.on("message", (inputs: Inputs) => process.send?.(calculate("SWSIM", inputs)));
  process.send("ready");
} else await main();
