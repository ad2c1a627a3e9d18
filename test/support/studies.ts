import { calculate } from "./calls";

/** Studies as people state them, for the tests of whole answers. */
export const DEPRESSION = {
  effect: 3,
  power: 0.9,
  model: "final",
  times: [0, 3, 6, 12],
  sd: 8,
  rho: 0.5,
  dropout: 0.2,
  pe: 0.5,
  rho_e: 1,
};
export const PARALLEL = { power: 0.8, design: [[0], [1]], size: 50, icc: 0.02, p0: 0.3, p_treated: 0.22 };
export const WEDGE = { effect: 0.3, power: 0.8, design: 4, clusters: 3, size: 20, icc: 0.05, cac: 0.8 };
export const WARDS = {
  design: calculate("SWDESIGN", { sequences: 5, transition: 1 }),
  clusters: 4,
  size: 30,
  icc: 0.03,
  cac: 0.8,
  p0: 0.12,
  odds_ratio: 0.7,
  df: "t",
};
export const BIOEQUIVALENCE = {
  power: 0.8,
  design: "RT;TR",
  cv: 0.3,
  ratio: 0.95,
  hypothesis: "equivalence",
  margin_ratio: 1.25,
  sides: 1,
};
export const FAMILIES = { power: 0.8, p0: 0.3, odds_ratio: 1.5, size: 5, rho: 0.1 };
