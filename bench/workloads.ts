import { tabulate } from "../src/core/numerics/arrays";
import { RandomStream } from "../src/core/numerics/random";

export type Inputs = Record<string, unknown>;

export const CLEANERS = {
  effect: 5,
  power: 0.9,
  model: "cumulative-within",
  r: 14,
  sigma2: 4570,
  rho: 0.88,
  theta: 0.12,
  pe: [0.35, 0.45],
  rho_e: 0.13,
};
export const ARSENIC = {
  effect: 0.4055,
  power: 0.9,
  family: "binomial",
  intercept: -2.71662,
  size: 4,
  rho: 0.2,
  exposure_mean: 0.653,
  exposure_sd: 2,
};

/** A scenario of Ouyang et al. (2024), whose error SD is 1. */
export function scenario(
  clusters: number,
  sequences: number,
  size: number,
  icc: number = 0.01,
  iccTreated: number = 0.05,
  correlation: string = "nested",
): Inputs {
  return {
    effect: 0,
    design: sequences,
    clusters: clusters / sequences,
    size,
    icc,
    icc_treated: iccTreated,
    sigma2: 1 / (1 - icc),
    cac: 0.8,
    correlation,
  };
}

export function cleanersGrid(side: number): Inputs {
  const between = (low: number, high: number): number[] => tabulate(side, (i) => low + ((high - low) * i) / (side - 1));
  return {
    function: "LONGN",
    ...CLEANERS,
    row_input: "rho",
    row_values: between(0.1, 0.95),
    column_input: "theta",
    column_values: between(0, 1),
  };
}

export interface TrialColumns {
  outcome: number[][];
  cluster: number[][];
  period: number[][];
  treatment: number[][];
}

/** A simulated stepped wedge, as the one-column ranges that Excel passes. */
export function trialData(clusters: number, periods: number, sizeOf: (random: RandomStream) => number): TrialColumns {
  const random = new RandomStream(1, 0);
  const data: TrialColumns = { outcome: [], cluster: [], period: [], treatment: [] };
  for (let cluster = 1; cluster <= clusters; cluster++) {
    const [level, trend] = [0.3 * random.normal(), 0.03 * random.normal()];
    for (let period = 1; period <= periods; period++) {
      const treated = Number(period > ((cluster - 1) % (periods - 1)) + 1);
      const expected = level + trend * period + 0.15 * random.normal() + 0.2 * treated;
      for (let person = sizeOf(random); person > 0; person--) {
        data.outcome.push([expected + random.normal()]);
        data.cluster.push([cluster]);
        data.period.push([period]);
        data.treatment.push([treated]);
      }
    }
  }
  return data;
}

/** Simulated counts with the shape of Heart Health Now: 217 practices, 11 quarters, about 4.1 million observations. */
export function countData(): Inputs {
  const cells = trialData(217, 11, () => 1);
  const random = new RandomStream(2, 0);
  const trials = cells.outcome.map(() => [Math.ceil(1050 * Math.exp(random.normal()))]);
  return { ...cells, trials, outcome: cells.outcome.map(([y], i) => [Math.round(trials[i][0] / (1 + Math.exp(-y)))]) };
}

type Columns = Record<string, number[][]>;

function asColumns(records: Record<string, number>[]): Columns {
  return Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((record) => [record[name]])]));
}

/** Two arms, with a level for each person and errors that fade. `seen` says whether a visit takes place, and `jitter` moves it. */
export function visitData(
  people: number,
  visits: number,
  seen: (random: RandomStream, visit: number) => boolean,
  jitter: number = 0,
): Columns {
  const random = new RandomStream(3, 0);
  const records: Record<string, number>[] = [];
  for (let subject = 0; subject < people; subject++) {
    const [level, treatment] = [random.normal(), subject % 2];
    for (let visit = 0, error = random.normal(); visit < visits; visit++, error = 0.6 * error + 0.8 * random.normal()) {
      const outcome = level + error + (0.5 * treatment * visit) / visits;
      if (seen(random, visit)) records.push({ outcome, subject, time: visit + jitter * random.uniform(), treatment });
    }
  }
  return asColumns(records);
}

/** A stepped wedge that follows the same people, with a share of its rows, or of each person's, missing at random. */
export function cohortData(
  clusters: number,
  periods: number,
  size: number,
  missing: number | ((subject: number) => number),
): Columns {
  const { outcome, cluster, period, treatment } = trialData(clusters, periods, () => size);
  const random = new RandomStream(4, 0);
  const levels = tabulate(clusters * size, () => random.normal());
  const records = outcome.map(([y], i) => ({
    outcome: y + levels[(cluster[i][0] - 1) * size + (i % size)],
    cluster: cluster[i][0],
    period: period[i][0],
    treatment: treatment[i][0],
    subject: i % size,
  }));
  return asColumns(
    records.filter(({ subject }) => random.uniform() >= (typeof missing === "number" ? missing : missing(subject))),
  );
}

function asLongitudinal({ outcome, cluster, period }: TrialColumns): Inputs {
  return { outcome, subject: cluster, time: period };
}

function asGee({ outcome, cluster, period, treatment }: TrialColumns): Inputs {
  return { outcome, cluster, covariates: treatment.map(([x], i) => [x, period[i][0]]) };
}

const TRIAL = { effect: 0.3, icc: 0.05, cac: 0.8 };
const SMALL = scenario(8, 4, 10);

/** Each is run in a process of its own, so that its memory can be read. */
export const LARGE: Record<string, () => [string, Inputs]> = {
  "SWFIT nested, 500,000 rows": () => [
    "SWFIT",
    { ...trialData(500, 10, (random) => 90 + Math.floor(20 * random.uniform())), working: "nested" },
  ],
  "SWFIT decay-ri, 500,000 rows": () => [
    "SWFIT",
    { ...trialData(500, 10, (random) => 90 + Math.floor(20 * random.uniform())), working: "decay-ri" },
  ],
  "SWFIT, 500,000 rows and 50 covariates": () => {
    const random = new RandomStream(6, 0);
    const covariates = tabulate(500_000, () => Array.from(random.fillNormal(new Float64Array(50))));
    return ["SWFIT", { ...trialData(500, 10, () => 100), covariates }];
  },
  "SWFIT, 1,000 clusters × 200 periods with gaps": () => [
    "SWFIT",
    { ...trialData(1000, 200, (random) => (random.uniform() < 0.2 ? 0 : 3)) },
  ],
  "SWFIT, an open cohort of 10 clusters × 50 periods × 1,900 people": () => [
    "SWFIT",
    { ...cohortData(10, 50, 1900, (subject) => subject / 1900), working: "nested" },
  ],
  "SWFIT, 480,000 rows with a dose each": () => {
    const [data, random] = [trialData(6, 5, () => 16_000), new RandomStream(8, 0)];
    return ["SWFIT", { ...data, treatment: data.treatment.map(([x]) => [x * random.uniform()]), working: "nested" }];
  },
  "SWFIT, 500,000 timestamps as periods, refused": () => [
    "SWFIT",
    { ...trialData(500, 10, () => 100), period: tabulate(500_000, (i) => [new Date(1.6e12 + 61e3 * i).toISOString()]) },
  ],
  "EXPOSURESTATS, 50,000 people × 366 visits": () => {
    const random = new RandomStream(7, 0);
    return ["EXPOSURESTATS", { exposure: tabulate(50_000, () => tabulate(366, () => Number(random.uniform() < 0.3))) }];
  },
  "LONGFIT, 500,000 different times": () => [
    "LONGFIT",
    { ...visitData(100_000, 5, () => true, 0.9), treatment: undefined },
  ],
  "LONGFIT, 100,000 people × 5 visits": () => ["LONGFIT", asLongitudinal(trialData(100_000, 5, () => 1))],
  "GEEFIT, 100,000 clusters of 5": () => ["GEEFIT", asGee(trialData(100_000, 5, () => 1))],
  "XOVERFIT, 125,000 subjects × 4": () => {
    const { cluster, ...rest } = trialData(125_000, 4, () => 1);
    return ["XOVERFIT", { ...rest, subject: cluster }];
  },
  "LONGN, r = 365, RS, entry_sd": () => [
    "LONGN",
    { ...CLEANERS, model: "acute", r: 365, theta: undefined, slope_var: 1, entry_sd: 10, dropout: 0.2 },
  ],
  "LONGOPT, every r up to 365": () => [
    "LONGOPT",
    { ...CLEANERS, r: undefined, max_r: 365, cost_first: 1000, cost_later: 1 },
  ],
  "GEEN, clusters of 10,000, AR1, half exposed": () => [
    "GEEN",
    {
      effect: 0.1,
      power: 0.9,
      family: "poisson",
      intercept: 0,
      size: 10_000,
      exposed: 5000,
      rho: 0.5,
      correlation: "ar1",
    },
  ],
  "SWPOWER, 9,950 clusters × 200 periods": () => [
    "SWPOWER",
    { ...TRIAL, design: 199, clusters: 50, size: 20, icc_treated: 0.1 },
  ],
  "SWPOWER, 10,000 sequences × 200 periods, a size for each cell": () => {
    const cells = (entry: (i: number, j: number) => number): number[][] =>
      tabulate(10_000, (i) => tabulate(200, (j) => entry(i, j)));
    return [
      "SWPOWER",
      {
        ...TRIAL,
        clusters: 1,
        design: cells((i, j) => Number(j > i % 199)),
        size: cells((i, j) => 5 + ((i * j) % 17)),
      },
    ];
  },
  "STUDYGRID, 200 × 200": () => ["STUDYGRID", cleanersGrid(200)],
  "SWSIM, 100,000 runs": () => ["SWSIM", { ...SMALL, working: "nested", runs: 100_000 }],
  "SWSIM, binary, sizes near 100,000": () => [
    "SWSIM",
    { ...TRIAL, effect: 0.05, p0: 0.3, design: 4, clusters: 2, size: tabulate(5, (period) => 99_000 + period) },
  ],
  "LONGSIM, cleaners at r = 100, 100 runs": () => ["LONGSIM", { ...CLEANERS, n: 28, r: 100, runs: 100 }],
};
