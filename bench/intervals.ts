// The time that intervals take for a pilot of 1,000 rows, and how often they cover the truth in small pilots.
import { tabulate } from "../src/core/numerics/arrays";
import { RandomStream } from "../src/core/numerics/random";
import { MACHINE, calculate, duration, printTable, typical } from "./measure";

type Inputs = Record<string, unknown>;
type Draw = (level: number) => number;

const random = new RandomStream(27, 0);
const measurement: Draw = (level) => level + random.normal();
const yesOrNo: Draw = (level) => random.binomial(1, 1 / (1 + 2 * Math.exp(-level)));

function asInputs(records: Record<string, number>[]): Inputs {
  return Object.fromEntries(Object.keys(records[0]).map((name) => [name, records.map((record) => record[name])]));
}

/** The SDs of a cluster and of its periods are 0.4 and 0.3. */
function wedge(clusters: number, periods: number, size: number, draw: Draw): Inputs {
  const records = tabulate(clusters, (cluster) => {
    const own = 0.4 * random.normal();
    return tabulate(periods, (period) => {
      const [level, treatment] = [own + 0.3 * random.normal(), Number(period > cluster % (periods - 1))];
      return tabulate(size, () => ({ outcome: draw(level), cluster, period, treatment }));
    });
  });
  return asInputs(records.flat(2));
}

/** Each unit's level and residuals have an SD of 1. */
function repeated(unit: string, units: number, visits: number, slopeSd: number = 0): Inputs {
  const records = tabulate(units, (own) => {
    const [level, slope] = [random.normal(), slopeSd * random.normal()];
    return tabulate(visits, (time) => ({ outcome: measurement(level + slope * time), [unit]: own, time }));
  });
  return asInputs(records.flat());
}

function crossover(subjects: number): Inputs {
  const { time, ...rest } = repeated("subject", subjects, 2);
  return { ...rest, period: time, treatment: (time as number[]).map((period, row) => (period + (row >> 1)) % 2) };
}

export function intervalTimes(): void {
  const [trial, risks, visits] = [
    wedge(20, 5, 10, measurement),
    wedge(20, 5, 10, yesOrNo),
    repeated("subject", 200, 5, 0.3),
  ];
  const fits: [string, Inputs, Inputs][] = [
    ...["nested", "decay", "decay-ri"].map((working): [string, Inputs, Inputs] => ["SWFIT", trial, { working }]),
    ...["glmm", "gee-md"].map((analysis): [string, Inputs, Inputs] => [
      "SWFIT",
      risks,
      { analysis, working: "nested" },
    ]),
    ...["CS", "DEX", "RS", "UN"].map((covariance): [string, Inputs, Inputs] => ["LONGFIT", visits, { covariance }]),
    ...["random", "fixed"].map((subjects): [string, Inputs, Inputs] => ["XOVERFIT", crossover(500), { subjects }]),
    ["GEEFIT", repeated("cluster", 200, 5), { working: "exchangeable" }],
  ];
  const rows = fits.map(([name, data, options]) => [
    `${name} ${Object.values(options).join(", ")}`,
    duration(typical(() => calculate(name, { ...data, ...options, show: "intervals" }))),
  ]);
  printTable(`Intervals for a pilot of 1,000 rows (${MACHINE})`, ["Fit", "Time"], rows);
}

/** A pilot whose fit is refused is left out, and counted. */
export function intervalCoverage(runs: number): void {
  const [nested, alike] = [
    { sd: Math.sqrt(1.25), icc: 0.2, cac: 0.64 },
    { sd: Math.SQRT2, rho: 0.5 },
  ];
  const pilots: [string, string, () => Inputs, Inputs, Record<string, number>][] = [
    ["SWFIT", "8 clusters", () => wedge(8, 3, 10, measurement), { working: "nested" }, nested],
    ["SWFIT", "8 clusters", () => wedge(8, 3, 10, measurement), { working: "nested", analysis: "gee-md" }, nested],
    [
      "SWFIT",
      "8 clusters",
      () => wedge(8, 3, 40, yesOrNo),
      { working: "nested", analysis: "glmm" },
      { cluster_sd: 0.4, period_sd: 0.3, p0: 1 / 3 },
    ],
    [
      "LONGFIT",
      "15 people",
      () => repeated("subject", 15, 4, 0.5),
      { covariance: "RS" },
      { ...alike, slope_var: 0.25, slope_corr: 0 },
    ],
    ["LONGFIT", "15 people", () => repeated("subject", 15, 4), { covariance: "DEX" }, { ...alike, theta: 0 }],
    [
      "LONGFIT",
      "15 people",
      () => repeated("subject", 15, 3),
      { covariance: "UN" },
      { "sd at 2": Math.SQRT2, "rho at 0 and 2": 0.5 },
    ],
    ["XOVERFIT", "10 people", () => crossover(10), { subjects: "fixed" }, { ...alike, sd_within: 1 }],
    ["GEEFIT", "10 clusters", () => repeated("cluster", 10, 5), { working: "exchangeable" }, alike],
  ];
  const rows = pilots.map(([name, size, draw, options, truth]) => {
    const tables = tabulate(runs, () => {
      try {
        return [calculate(name, { ...draw(), ...options, show: "intervals" }) as (string | number)[][]];
      } catch {
        return [];
      }
    }).flat();
    const shares = Object.entries(truth).map(([input, value]) => {
      const covers = ([label, , lower, upper]: (string | number)[]): boolean =>
        label === input && Number(lower) <= value && (upper === "" || value <= Number(upper));
      return `${input} ${((100 * tables.filter((table) => table.some(covers)).length) / tables.length).toFixed(1)}%`;
    });
    return [`${name} ${Object.values(options).join(", ")}`, size, shares.join(", "), String(runs - tables.length)];
  });
  printTable(`Coverage of 95% intervals in ${runs} pilots`, ["Fit", "Pilot", "Covered", "Refused"], rows);
}
