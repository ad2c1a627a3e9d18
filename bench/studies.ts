// The simulated studies of the benchmark. bench/peer-simulations.R has each one's counterpart, under the same key.
import { tabulate } from "../src/core/numerics/arrays";
import { ARSENIC, CLEANERS, type Inputs, scenario } from "./workloads";

export interface Study {
  label: string;
  name: string;
  inputs: Inputs;
  /** The R packages that do the same work. */
  peer: string;
}

/** 12 clusters × 5 periods, with sizes from 4 to 16 that differ from cell to cell. */
const WEDGE = {
  effect: 0.3,
  design: 4,
  clusters: 3,
  size: tabulate(12, (cluster) => tabulate(5, (period) => 4 + ((7 * cluster + 5 * period) % 13))),
  icc: 0.05,
  cac: 0.8,
};
export const LOGISTIC = {
  design: 4,
  clusters: 3,
  size: 50,
  p0: 0.3,
  odds_ratio: 1.5,
  cluster_sd: 0.3,
  period_sd: 0.15,
  analysis: "glmm",
};
const TWO_ARMS = { n: 200, r: 5, sigma2: 1, rho: 0.5, pe: 0.5, rho_e: 1, dropout: 0.2 };
const MMRM_CORRELATIONS = tabulate(4, (j) => tabulate(4, (k) => (j === k ? 1 : 0.7 - 0.1 * Math.abs(j - k))));

export const MMRM = { ...TWO_ARMS, effect: 0.4, model: "final", r: 3, rho: MMRM_CORRELATIONS };

export const STUDIES: Record<string, Study> = {
  nested: {
    label: "SWSIM `nested`, 12 clusters × 5 periods, sizes 4 to 16",
    name: "SWSIM",
    inputs: { ...WEDGE, working: "nested" },
    peer: "lme4, clubSandwich",
  },
  decay: {
    label: "The same, `decay`",
    name: "SWSIM",
    inputs: { ...WEDGE, correlation: "decay", working: "decay" },
    peer: "glmmTMB, no sandwiches",
  },
  cohort: {
    label: "SWSIM, a closed cohort of 12 × 5, sizes 4 to 16",
    name: "SWSIM",
    inputs: { ...WEDGE, size: WEDGE.size.map(([first]) => [first]), iac: 0.5, working: "nested" },
    peer: "lme4, clubSandwich",
  },
  logit: {
    label: "SWSIM, logit, 12 × 5, sizes 4 to 16",
    name: "SWSIM",
    inputs: { ...WEDGE, effect: undefined, p0: 0.3, odds_ratio: 2, cac: 1 },
    peer: "geepack, one sandwich",
  },
  glmm: {
    label: "SWSIM `glmm`, a logistic wedge of 12 × 5 × 50",
    name: "SWSIM",
    inputs: LOGISTIC,
    peer: "lme4, on cell totals",
  },
  balanced: {
    label: "SWSIM `nested`, 8 × 5 × 10, in closed form",
    name: "SWSIM",
    inputs: { ...scenario(8, 4, 10), working: "nested" },
    peer: "lme4, clubSandwich",
  },
  slopes: {
    label: "LONGSIM `acute`, RS, 200 people × 6 visits, 20% dropout",
    name: "LONGSIM",
    inputs: { ...TWO_ARMS, effect: 0.1, model: "acute", slope_var: 0.02 },
    peer: "lme4",
  },
  final: {
    label: "The same, `final`, AR1",
    name: "LONGSIM",
    inputs: { ...TWO_ARMS, effect: 0.4, model: "final", covariance: "AR1" },
    peer: "nlme",
  },
  mmrm: {
    label: "LONGSIM, an MMRM of 200 × 4 with Kenward-Roger",
    name: "LONGSIM",
    inputs: { ...MMRM, df: "kenward-roger" },
    peer: "nlme, no Kenward-Roger",
  },
  cleaners: {
    label: "LONGSIM, the cleaners study: 28 × 15, DEX",
    name: "LONGSIM",
    inputs: { ...CLEANERS, n: 28 },
    peer: "nlme, AR1 for DEX",
  },
  arsenic: {
    label: "GEESIM, the arsenic study: 92 × 4",
    name: "GEESIM",
    inputs: { ...ARSENIC, n: 92 },
    peer: "geepack",
  },
};
