export const LIMITS = {
  visits: 365,
  periods: 200,
  clusters: 10_000,
  geeClusterSize: 10_000,
  denseSize: 1_000,
  dataRows: 500_000,
  covariates: 50,
  gridCells: 40_000,
  runs: 100_000,
} as const;
