import type { Design, KindId } from "./design";
import { type Given, designFromInputs } from "./from-inputs";
import type { TableChoice } from "./sensitivity";

export interface Example {
  title: string;
  source: string;
  design(): Design;
  table?: TableChoice;
}

function example(
  title: string,
  source: string,
  kind: KindId,
  question: string,
  inputs: Given,
  table?: TableChoice,
): Example {
  return { title, source, design: () => designFromInputs(question, inputs, kind), table };
}

const BASAGANA = "Basagaña and Spiegelman 2010";
const LI = "Li and McKeague 2013";
const FIGURE = { effect: 0.1, power: 0.8, r: 5, spacing: 1, sigma2: 1, rho: 0.8, pe: 0.5, rho_e: 0.5 };
const SLOPES = { ...FIGURE, slope_reliability: 0.1, slope_corr: -0.5 };
const BY_VISITS: TableChoice = {
  rows: { input: "r", values: "1; 2; 3; 5; 10; 15; 20" },
  columns: { input: "rho_e", values: "0; 0.5; 1" },
  ratioTo: "last_column",
};

export const CLEANERS = example("Cleaning sprays and lung function", `${BASAGANA}, appendix F`, "cohort", "LONGN", {
  model: "cumulative-within",
  effect: 5,
  power: 0.9,
  r: 14,
  spacing: 1,
  sigma2: 4570,
  rho: 0.88,
  theta: 0.12,
  pe: "0.35; 0.45",
  rho_e: 0.13,
});

export const EXAMPLES: Example[] = [
  CLEANERS,
  example(
    "The cost of a fading correlation",
    `${BASAGANA}, Figure 3`,
    "cohort",
    "LONGN",
    { ...FIGURE, model: "cumulative-within", theta: 0.5 },
    {
      rows: { input: "theta", values: "0; 0.2; 0.4; 0.6; 0.8; 1" },
      columns: { input: "rho", values: "0.2; 0.5; 0.8" },
      ratioTo: "first_row",
    },
  ),
  example(
    "Changing against fixed exposure, cumulative",
    `${BASAGANA}, Figure 5`,
    "cohort",
    "LONGN",
    { ...SLOPES, model: "cumulative-within" },
    BY_VISITS,
  ),
  example(
    "Changing against fixed exposure, acute",
    `${BASAGANA}, Figure 6`,
    "cohort",
    "LONGN",
    { ...SLOPES, model: "acute" },
    BY_VISITS,
  ),
  example("Maternal stress over 28 days", `${BASAGANA}, section 5; our own effect`, "cohort", "LONGN", {
    model: "cumulative-within",
    effect: 0.05,
    power: 0.8,
    r: 27,
    spacing: 1,
    sigma2: 1,
    rho: 0.8,
    theta: 0.5,
    pe: 0.13,
    rho_e: 0.1,
  }),
  example("Arsenic exposure and a binary outcome", `${LI}, supplement`, "clustered", "GEEN", {
    p0: 0.062,
    odds_ratio: 1.5,
    power: 0.9,
    exposure_sd: 2,
    exposure_mean: 0.653,
    size: 4,
    rho: 0.2,
  }),
  example("A measurement in two arms of clusters", `${LI}, Example 4.1; our own values`, "clustered", "GEEN", {
    family: "gaussian",
    intercept: 1,
    effect: 0.5,
    sigma2: 2,
    power: 0.9,
    pe: 0.4,
    size: 5,
    rho: 0.3,
  }),
  example("Pairs with one member exposed", `${LI}, Example 4.3; our own values`, "clustered", "GEEN", {
    p0: 0.25,
    odds_ratio: 2.5,
    power: 0.9,
    exposed: 1,
    size: 2,
    rho: 0.25,
  }),
  example("A stepped wedge of eight clusters", "Ouyang et al. 2024, Table S5", "wedge", "SWPOWER", {
    design: {
      cells: [
        [0, 1, 1, 1, 1],
        [0, 0, 1, 1, 1],
        [0, 0, 0, 1, 1],
        [0, 0, 0, 0, 1],
      ],
    },
    clusters: 2,
    size: 10,
    effect: 0.6,
    sigma2: 1.0101,
    df: "clusters-2",
    icc: 0.01,
    cac: 0.8,
    icc_treated: 0.05,
  }),
  example("A crossover with unequal variances", "Ozenne 2024", "crossover", "XOVERPOWER", {
    effect: 1,
    n: 50,
    p: 4,
    p1: 2,
    sequence: "1; 0; 1; 0",
    sigma2: "3.77; 1.615; 47.74; 12.61",
    rho: {
      cells: [
        [1, 0.5515, 0.8579, 0.833],
        [0.5515, 1, 0.6468, 0.6132],
        [0.8579, 0.6468, 1, 0.9504],
        [0.833, 0.6132, 0.9504, 1],
      ],
    },
  }),
];
