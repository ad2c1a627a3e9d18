import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { tabulate } from "../src/core/numerics/arrays";
import { Cholesky } from "../src/core/numerics/cholesky";
import { symmetric, toMatrix } from "../src/core/numerics/flat-matrix";
import { intervalCoverage, intervalTimes } from "./intervals";
import { fitLongFile } from "./long-file";
import { MACHINE, beside, calculate, duration, load, once, peerTime, printTable, ratio, typical } from "./measure";
import type { LargeResult } from "./one-large";
import { LOGISTIC, MMRM, STUDIES } from "./studies";
import {
  ARSENIC,
  CLEANERS,
  type Inputs,
  LARGE,
  cleanersGrid,
  cohortData,
  countData,
  trialData,
  visitData,
} from "./workloads";

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { full: { type: "boolean" } } });

function timed(label: string, name: string, inputs: Inputs): string[] {
  return [label, duration(typical(() => calculate(name, inputs)))];
}

function inOwnProcess(script: string, argument: string): string {
  return execFileSync(process.execPath, ["--import", "tsx", `bench/${script}.ts`, argument], { encoding: "utf8" });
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
    ["Call", "Time"],
    [
      timed("STUDYGRID of the cleaners study, 50 × 50", "STUDYGRID", cleanersGrid(50)),
      timed("STUDYGRID, 100 × 100", "STUDYGRID", cleanersGrid(100)),
      timed("STUDYGRID, 200 × 200", "STUDYGRID", cleanersGrid(200)),
      timed("GEEN, the arsenic study", "GEEN", ARSENIC),
      timed("SWPOWER, 24 clusters × 5 periods", "SWPOWER", { ...trial, design: 4 }),
      timed("SWPOWER, 60 clusters × 11 periods", "SWPOWER", { ...trial, design: 10 }),
      timed("SWPOWER, 100 clusters × 21 periods, a size for each cell", "SWPOWER", {
        ...trial,
        design: 20,
        clusters: 5,
        size: tabulate(100, (cluster) =>
          tabulate(21, (period) => 5 + ((7 * cluster + 5 * period + cluster * period) % 31)),
        ),
      }),
      timed("LONGN, an MMRM of four visits", "LONGN", { ...MMRM, power: 0.9, n: undefined }),
      timed("XOVERPOWER, exact equivalence", "XOVERPOWER", bioequivalence),
      timed("SWPOWER, logit, 12 clusters × 5 periods, conditional", "SWPOWER", {
        ...logit,
        cluster_sd: 0.3,
        period_sd: 0.1,
      }),
      timed("SWPOWER, the same, marginal", "SWPOWER", { ...logit, icc: 0.05, cac: 0.8 }),
      timed("SWPOWER, size_cv", "SWPOWER", { ...trial, design: 4, size_cv: 0.6 }),
      timed("SWPOWER, logit and size_cv", "SWPOWER", { ...logit, icc: 0.05, cac: 0.8, size_cv: 0.6 }),
      timed("SWPOWER, 4 arms by Dunnett on t", "SWPOWER", dunnett),
      timed("SWPOWER, two priors", "SWPOWER", {
        ...trial,
        design: 4,
        df: "t",
        priors: "effect,normal,0.3,0.1; icc,beta,0.05,0.03",
      }),
    ],
  );
}

function planning(): void {
  const trials: Record<string, Inputs> = {
    "Two means": { effect: 5, sd: 10, power: 0.8 },
    "Four visits, with dropout": { effect: 3, sd: 8, times: [0, 3, 6, 12], rho: 0.5, dropout: 0.2, power: 0.9 },
    "Two risks in unequal clusters": {
      p0: 0.3,
      p_treated: 0.22,
      cluster_size: 50,
      icc: 0.02,
      size_cv: 0.6,
      power: 0.8,
    },
  };
  const axis = (from: number, to: number): number[] => tabulate(50, (i) => from + ((to - from) * i) / 49);
  const table = { function: "TRIALN", row_input: "power", row_values: axis(0.7, 0.95), column_input: "alpha" };
  printTable(
    "Trials with parallel arms",
    ["Trial", "TRIALPOWER, `formula`", "TRIALN", "STUDYGRID of TRIALN, 50 × 50"],
    Object.entries(trials).map(([label, inputs]) => {
      // The table comes first, from a cold start, and warms the code for the single calls.
      const grid = once(() => calculate("STUDYGRID", { ...inputs, ...table, column_values: axis(0.01, 0.1) }));
      const powerOf = (): unknown =>
        calculate("TRIALPOWER", { ...inputs, power: undefined, n: 1000, analysis: "formula" });
      return [label, ...[typical(powerOf), typical(() => calculate("TRIALN", inputs)), grid].map(duration)];
    }),
  );
  const wedge = { effect: 0.3, design: 4, size: 20, icc: 0.05, cac: 0.8 };
  const risks = { ...wedge, effect: undefined, p0: 0.3, odds_ratio: 1.5 };
  const sizes: [label: string, name: string, inputs: Inputs][] = [
    ["a wedge", "SWCLUSTERS", { ...wedge, analysis: "mixed" }],
    ["a cohort wedge with unequal clusters", "SWCLUSTERS", { ...wedge, iac: 0.5, size_cv: 0.6, analysis: "mixed-cr3" }],
    ["a logistic wedge", "SWCLUSTERS", { ...risks, analysis: "gee-md" }],
    ["a logistic wedge", "SWCLUSTERS", { ...LOGISTIC, clusters: undefined }],
    [
      "the same, by simulation as the effect varies",
      "SWCLUSTERS",
      { ...LOGISTIC, clusters: undefined, treatment_sd: 0.1 },
    ],
    ["four visits", "LONGN", { ...MMRM, n: undefined, analysis: "mmrm" }],
    ["the cleaners study", "LONGN", { ...CLEANERS, analysis: "mixed" }],
    ["the arsenic study", "GEEN", { ...ARSENIC, analysis: "gee-md" }],
  ];
  // Each is timed once, since a simulated power is remembered.
  printTable(
    "Finding a size under a planned analysis",
    ["Call", "Time"],
    sizes.map(([label, name, inputs]) => [
      `${name} \`${inputs.analysis as string}\`, ${label}`,
      duration(once(() => calculate(name, { power: 0.8, ...inputs }))),
    ]),
  );
}

function peerOnData(task: string, data: object): number | undefined {
  const folder = mkdtempSync(join(tmpdir(), "sigmatilde-"));
  const columns = Object.values(data) as number[][][];
  const rows = columns[0].map((_, i) => columns.map((column) => column[i][0]));
  writeFileSync(join(folder, "data.csv"), [Object.keys(data), ...rows].join("\n"));
  const time = peerTime("peer-fits", task, join(folder, "data.csv"));
  rmSync(folder, { recursive: true });
  return time;
}

function fits(): void {
  const row = (label: string, name: string, inputs: Inputs, peer?: () => number | undefined): string[] => {
    const time = typical(() => calculate(name, inputs));
    return [label, duration(time), ...(peer ? beside(time, peer()) : ["", ""])];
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
    ["Fit", "Time", "R", "Ratio"],
    [
      row("SWFIT nested, 16 × 5 × 20", "SWFIT", { ...small, working: "nested" }, () => peerOnData("fit", small)),
      row(
        "SWFIT nested, 32 × 9 × 100",
        "SWFIT",
        { ...large, working: "nested" },
        flags.full ? () => peerOnData("fit", large) : undefined,
      ),
      row("SWFIT nested, 4.1 million observations as counts", "SWFIT", { ...countData(), working: "nested" }),
      row("The same, by a logistic GLMM", "SWFIT", { ...countData(), working: "nested", analysis: "glmm" }, () =>
        peerOnData("glmm", countData()),
      ),
      row("GEEFIT, 1,000 clusters of 5", "GEEFIT", gee, () => peerOnData("gee", families)),
      row("SWFIT nested, a closed cohort of 32 × 9 × 100", "SWFIT", { ...closed, working: "nested" }, () =>
        peerOnData("cohort", closed),
      ),
      row("The same, with a fifth of its rows missing", "SWFIT", { ...open, working: "nested" }, () =>
        peerOnData("cohort", open),
      ),
      row(
        "LONGFIT, MMRM of 200 × 4 with Kenward-Roger",
        "LONGFIT",
        { ...mmrm, show: "estimates", df: "kenward-roger" },
        () => peerOnData("mmrm", mmrm),
      ),
      row(
        "LONGFIT, four covariances, 30 × 366",
        "LONGFIT",
        daily(() => true),
      ),
      row(
        "The same, with a tenth of the visits missed",
        "LONGFIT",
        daily((random) => random.uniform() > 0.1),
      ),
      row(
        "The same, everyone at times of their own",
        "LONGFIT",
        daily(() => true, 0.5),
      ),
    ],
  );
}

/** Each side is timed twice, in turn, and keeps its better time. */
function simulation(): void {
  const rows = Object.entries(STUDIES).map(([key, { label, peer }]) => {
    const rounds = tabulate(2, () => [
      Number(inOwnProcess("one-study", key)),
      peerTime("peer-simulations", key) ?? NaN,
    ]);
    const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((times) => times[side])));
    return [label, duration(ours), peer, ...beside(ours, theirs || undefined)];
  });
  printTable("Simulation: one study, on one core", ["Study", "Time", "R packages", "R", "Ratio"], rows);
}

function limits(): void {
  const rows = Object.keys(LARGE).map((label) => {
    const { milliseconds, longestBlock, peakMegabytes } = JSON.parse(inOwnProcess("one-large", label)) as LargeResult;
    return [label, duration(milliseconds), duration(longestBlock), `${Math.round(peakMegabytes)} MB`];
  });
  printTable(
    "Large calls, from a cold start and with no Worker",
    ["Call", "Time", "Longest block of the thread", "Peak memory of the process"],
    rows,
  );
}

function files(): void {
  const rows = [500_000, 3_000_000].map((count) => {
    const { milliseconds, peakMegabytes, isRefused } = fitLongFile(count);
    const label = `${count.toLocaleString("en-US")}${isRefused ? ", refused" : ""}`;
    return [label, duration(milliseconds), `${Math.round(peakMegabytes)} MB`];
  });
  printTable("SWFIT on four of the 44 columns of a CSV file", ["Rows", "Time", "Peak memory of the process"], rows);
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

function intervals(): void {
  intervalTimes();
  intervalCoverage(500);
}

const SECTIONS: Record<string, () => void> = {
  formulas,
  planning,
  fits,
  intervals,
  simulation,
  limits,
  files,
  kernels,
};
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`There is no section "${unknown}". Choose from ${Object.keys(SECTIONS).join(", ")}.`);
console.log(MACHINE);
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) SECTIONS[name]();
console.log(`\n${load()}`);
