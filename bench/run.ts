import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { Cholesky } from "../src/core/numerics/cholesky";
import { symmetric, toMatrix } from "../src/core/numerics/flat-matrix";
import { MACHINE, beside, calculate, duration, peerTime, printTable, ratio, typical, verdict } from "./measure";
import type { LargeResult } from "./one-large";
import {
  ARSENIC,
  type Inputs,
  LARGE,
  cleanersGrid,
  cohortData,
  countData,
  scenario,
  trialData,
  visitData,
} from "./workloads";

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { full: { type: "boolean" } } });

function timed(label: string, name: string, inputs: Inputs, target?: number): string[] {
  const time = typical(() => calculate(name, inputs));
  return [label, duration(time), target ? verdict(duration(target), time < target) : ""];
}

function formulas(): void {
  const trial = { effect: 0.3, size: 20, icc: 0.05, cac: 0.8, clusters: 6 };
  const bioequivalence = {
    n: 24,
    design: "RT;TR",
    cv: 0.25,
    ratio: 0.95,
    hypothesis: "equivalence",
    margin_ratio: 1.25,
    sides: 1,
  };
  const logit = { design: 4, clusters: 3, size: 50, p0: 0.2, odds_ratio: 1.5 };
  let calls = 0;
  const dunnett = {
    ...trial,
    design: [[0], [1]],
    arms: 4,
    df: "t",
    // A level that never repeats, so that no critical value is remembered.
    get alpha(): number {
      return 0.05 + 1e-12 * calls++;
    },
  };
  printTable(
    "Formulas",
    ["Call", "Time", "Target"],
    [
      timed("STUDYGRID of the cleaners study, 50 × 50", "STUDYGRID", cleanersGrid(50)),
      timed("STUDYGRID, 100 × 100", "STUDYGRID", cleanersGrid(100), 500),
      timed("STUDYGRID, 200 × 200", "STUDYGRID", cleanersGrid(200)),
      timed("GEEN, the arsenic study", "GEEN", ARSENIC, 0.1),
      timed("SWPOWER, 24 clusters × 5 periods", "SWPOWER", { ...trial, design: 4 }, 0.03),
      timed("SWPOWER, 60 clusters × 11 periods", "SWPOWER", { ...trial, design: 10 }, 0.3),
      timed("XOVERPOWER, exact equivalence", "XOVERPOWER", bioequivalence, 0.05),
      timed(
        "SWPOWER, logit, 12 clusters × 5 periods, conditional",
        "SWPOWER",
        { ...logit, cluster_sd: 0.3, period_sd: 0.1 },
        0.1,
      ),
      timed("SWPOWER, the same, marginal", "SWPOWER", { ...logit, icc: 0.05, cac: 0.8 }, 0.1),
      timed("SWPOWER, size_cv", "SWPOWER", { ...trial, design: 4, size_cv: 0.6 }, 1),
      timed("SWPOWER, logit and size_cv", "SWPOWER", { ...logit, icc: 0.05, cac: 0.8, size_cv: 0.6 }, 1),
      timed("SWPOWER, 4 arms by Dunnett on t", "SWPOWER", dunnett, 1),
      timed(
        "SWPOWER, two priors",
        "SWPOWER",
        { ...trial, design: 4, df: "t", priors: "effect,normal,0.3,0.1; icc,beta,0.05,0.03" },
        20,
      ),
    ],
  );
}

function peerOnData(task: string, data: object): number | undefined {
  const folder = mkdtempSync(join(tmpdir(), "sigmatilde-"));
  const columns = Object.values(data) as number[][][];
  const rows = columns[0].map((_, i) => columns.map((column) => column[i][0]));
  writeFileSync(join(folder, "data.csv"), [Object.keys(data), ...rows].join("\n"));
  const time = peerTime(task, join(folder, "data.csv"));
  rmSync(folder, { recursive: true });
  return time;
}

function fits(): void {
  const row = (
    label: string,
    name: string,
    inputs: Inputs,
    target: number | undefined,
    peer?: () => number | undefined,
  ): string[] => {
    const time = typical(() => calculate(name, inputs));
    return [
      label,
      duration(time),
      target ? verdict(duration(target), time < target) : "",
      ...(peer ? beside(time, peer()) : ["", ""]),
    ];
  };
  const [small, large, families] = [
    trialData(16, 5, () => 20),
    trialData(32, 9, () => 100),
    trialData(1000, 5, () => 1),
  ];
  const [closed, open] = [0, 0.2].map((missing) => cohortData(32, 9, 100, missing));
  const mmrm = visitData(200, 4, (random, visit) => random.uniform() > 0.07 * visit);
  const daily = (seen: Parameters<typeof visitData>[2], jitter?: number): Inputs => ({
    ...visitData(30, 366, seen, jitter),
    treatment: undefined,
  });
  const gee = {
    outcome: families.outcome,
    cluster: families.cluster,
    covariates: families.treatment.map(([x], i) => [x, families.period[i][0]]),
  };
  printTable(
    "Fits",
    ["Fit", "Time", "Target", "R", "Ratio"],
    [
      row("SWFIT nested, 16 × 5 × 20", "SWFIT", { ...small, working: "nested" }, undefined, () =>
        peerOnData("fit", small),
      ),
      row(
        "SWFIT nested, 32 × 9 × 100",
        "SWFIT",
        { ...large, working: "nested" },
        50,
        flags.full ? () => peerOnData("fit", large) : undefined,
      ),
      row("SWFIT nested, 4.1 million observations as counts", "SWFIT", { ...countData(), working: "nested" }, 1000),
      row("GEEFIT, 1,000 clusters of 5", "GEEFIT", gee, undefined, () => peerOnData("gee", families)),
      row("SWFIT nested, a closed cohort of 32 × 9 × 100", "SWFIT", { ...closed, working: "nested" }, 200, () =>
        peerOnData("cohort", closed),
      ),
      row("The same, with a fifth of its rows missing", "SWFIT", { ...open, working: "nested" }, 2000, () =>
        peerOnData("cohort", open),
      ),
      row(
        "LONGFIT, MMRM of 200 × 4 with Kenward-Roger",
        "LONGFIT",
        { ...mmrm, show: "estimates", df: "kenward-roger" },
        undefined,
        () => peerOnData("mmrm", mmrm),
      ),
      row(
        "LONGFIT, four covariances, 30 × 366",
        "LONGFIT",
        daily(() => true),
        5000,
      ),
      row(
        "The same, with a tenth of the visits missed",
        "LONGFIT",
        daily((random) => random.uniform() > 0.1),
        5000,
      ),
      row(
        "The same, everyone at times of their own",
        "LONGFIT",
        daily(() => true, 0.5),
        5000,
      ),
    ],
  );
}

function simulation(): void {
  const runs = 2000;
  const row = (label: string, inputs: Inputs, peer?: number[], target?: number): string[] => {
    const time =
      typical(() => ["exchangeable", "nested"].map((working) => calculate("SWSIM", { ...inputs, working, runs }))) /
      runs;
    const theirs = peer && peerTime("simulate", ...peer);
    return [
      label,
      duration(time),
      ...(peer ? beside(time, theirs) : ["", ""]),
      target && theirs ? verdict(ratio(target), theirs / time >= target) : "",
    ];
  };
  printTable(
    "Simulation: one trial, both working models, six sandwiches each, on one core",
    ["Clusters × periods × people", "Time", "R", "Ratio", "Target"],
    [
      row("8 × 5 × 10", scenario(8, 4, 10), [8, 5, 10, 20], 1000),
      row("16 × 5 × 10", scenario(16, 4, 10)),
      row("16 × 5 × 100", scenario(16, 4, 100), flags.full ? [16, 5, 100, 1] : undefined),
      row("16 × 5 × 10,000", scenario(16, 4, 10_000)),
      row(
        "8 × 5 × 10 on average, unequal sizes (general fitter)",
        { ...scenario(8, 4, 10), size: [8, 12, 10, 9, 11] },
        [8, 5, 10, 20],
      ),
    ],
  );
}

function limits(): void {
  const rows = Object.keys(LARGE).map((label) => {
    const output = execFileSync(process.execPath, ["--import", "tsx", "bench/one-large.ts", label], {
      encoding: "utf8",
    });
    const { milliseconds, longestBlock, peakMegabytes } = JSON.parse(output) as LargeResult;
    return [label, duration(milliseconds), duration(longestBlock), `${Math.round(peakMegabytes)} MB`];
  });
  printTable(
    "Large calls, from a cold start and with no Worker",
    ["Call", "Time", "Longest block of the thread", "Peak memory of the process"],
    rows,
  );
}

function kernels(): void {
  const rows = [5, 15].map((size) => {
    const flat = symmetric(size, (j, k) => 0.8 ** (j - k));
    const matrix = toMatrix(flat, size);
    const [ours, theirs] = [
      typical(() => Cholesky.of(flat).inverse()),
      typical(() => new CholeskyDecomposition(matrix).solve(Matrix.eye(size))),
    ];
    return [`${size} × ${size}`, duration(ours), duration(theirs), ratio(theirs / ours)];
  });
  printTable("Inverting by Cholesky", ["Size", "Our kernel", "ml-matrix", "Ratio"], rows);
}

const SECTIONS: Record<string, () => void> = { formulas, fits, simulation, limits, kernels };
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`There is no section "${unknown}". Choose from ${Object.keys(SECTIONS).join(", ")}.`);
console.log(MACHINE);
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) SECTIONS[name]();
