import { asColumns } from "./calls";

const records = Array.from({ length: 48 }, (_, i) => {
  const [unit, period] = [Math.floor(i / 8), i % 4];
  return {
    outcome: Math.sin(i * i) + Math.cos(unit) + 5,
    unit,
    period,
    time: i % 8,
    treatment: Number(period > unit % 3),
  };
});
const { outcome, unit, period, time, treatment } = asColumns(records);

const TEST = { effect: 0.4, power: 0.8, n: 40 };
const LONG = {
  ...TEST,
  model: "acute",
  r: 3,
  sigma2: 2,
  rho: 0.5,
  pe: 0.3,
  rho_e: 0.4,
  max_r: 8,
  cost_first: 10,
  cost_later: 2,
  runs: 4,
};
const GEE = { ...TEST, family: "binomial", intercept: -1, size: 3, rho: 0.2, runs: 4 };
const TRIAL = { effect: 0.4, power: 0.8, design: 3, clusters: 4, size: 10, icc: 0.05, sequences: 3, runs: 4 };
const ARMS = { ...TEST, sd: 1, cluster_size: 4, icc: 0.05, cost_cluster: 100, cost_person: 10, runs: 4 };
const CROSSOVER = { ...TEST, p: 3, p1: 1, sigma2: 2, rho: 0.5, runs: 4 };
const BY_FUNCTION = {
  EXPOSURESTATS: {
    exposure: [
      [0, 1, 1],
      [0, 0, 0],
      [1, 1, 0],
    ],
  },
  LONGFIT: { outcome, subject: unit, time },
  GEEFIT: { outcome, cluster: unit, covariates: treatment },
  SWFIT: { outcome, cluster: unit, period, treatment },
  SWPERMUTE: { outcome, cluster: unit, period, treatment, runs: 4 },
  XOVERFIT: { outcome, subject: unit, treatment },
  STUDYCOMPARE: {
    ...LONG,
    function: "LONGN",
    scenarios: [
      ["input", "low", "high"],
      ["rho", 0.2, 0.6],
    ],
  },
  STUDYSOLVE: { ...LONG, function: "LONGPOWER", input: "effect", target: 0.8, low: 0, high: 5 },
  STUDYGRID: {
    ...LONG,
    function: "LONGN",
    row_input: "rho",
    row_values: [0.2, 0.6],
    column_input: "r",
    column_values: [2, 3],
  },
};

/** Inputs with which a function gives a result. */
export function validInputs(name) {
  if (name in BY_FUNCTION) return BY_FUNCTION[name];
  if (name.startsWith("TRIAL")) return name === "TRIALOPT" ? { ...ARMS, cluster_size: undefined, max_size: 4 } : ARMS;
  if (name.startsWith("STUDY")) return { ...LONG, function: "LONGN" };
  return name.startsWith("GEE") ? GEE : name.startsWith("SW") ? TRIAL : name.startsWith("XOVER") ? CROSSOVER : LONG;
}
