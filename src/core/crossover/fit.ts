import type { Interval } from "../analyses/intervals/interval";
import { LOG_SCALE, fisherScale, jackknifeIntervals } from "../analyses/intervals/jackknife";
import { type Quantity, mixedIntervals, sdQuantity } from "../analyses/intervals/mixed-profile";
import { type MixedFit, MixedFitter } from "../analyses/mixed/fit";
import { forecast } from "../analyses/mixed/forecast";
import { type Estimate, contrastTester } from "../analyses/mixed/inference";
import { PeopleData } from "../analyses/mixed/people";
import { type Sample, sampleOf } from "../analyses/mixed/sample";
import type { Criterion } from "../analyses/mixed/structure";
import { INDEPENDENT, interceptStructure } from "../analyses/mixed/structures/random-effects";
import {
  type DataRows,
  type Factor,
  centred,
  centredColumns,
  checkCovariatesDistinct,
  checkSeveralClusters,
} from "../data-rows";
import { InputError, badInput } from "../errors";
import { dot, indicesByCode, mean, sum, tabulate, vectorOf, zeros } from "../numerics/arrays";
import { chiSquareCritical } from "../numerics/chi-square";
import type { Flat } from "../numerics/flat-matrix";
import type { Steps } from "../steps";

export interface CrossoverRows extends DataRows {
  period: Factor;
  /** Control is code 0. */
  treatment: Factor;
}

export interface CrossoverFit {
  /** The mean under control, in the first period, at covariates of 0. */
  intercept: number;
  /** Each treatment but control, against it. */
  effects: Estimate[];
  variance: number;
  correlation: number;
  /** The model as it was fitted. Its scale is the variance within subjects. */
  mixed: MixedFit;
  logLikelihood: number;
  /** Whether anyone has two treatments. */
  crossesOver: boolean;
}

/** The columns are the intercept, each later period, each treatment but control, and the covariates. */
class CrossoverColumns {
  readonly firstTreatment: number;
  readonly firstCovariate: number;
  readonly count: number;

  constructor(
    private readonly rows: CrossoverRows,
    private readonly covariates: Float64Array[],
  ) {
    this.firstTreatment = rows.period.labels.length;
    this.firstCovariate = this.firstTreatment + rows.treatment.labels.length - 1;
    this.count = this.firstCovariate + rows.covariates.length;
  }

  design(own: number[]): Flat {
    const { period, treatment } = this.rows;
    const design = zeros(own.length * this.count);
    own.forEach((row, j) => {
      const at = j * this.count;
      design[at] = design[at + period.codes[row]] = 1;
      if (treatment.codes[row] > 0) design[at + this.firstTreatment + treatment.codes[row] - 1] = 1;
      this.covariates.forEach((values, c) => (design[at + this.firstCovariate + c] = values[row]));
    });
    return design;
  }

  effect(arm: number): number[] {
    return tabulate(this.count, (c) => Number(c === this.firstTreatment + arm));
  }
}

function checkEffects(
  { treatment, covariates }: CrossoverRows,
  columns: CrossoverColumns,
  { ordinary }: Sample,
  fixed: boolean,
): void {
  if (treatment.codes.every((code) => code === treatment.codes[0]))
    throw badInput("treatment", `has no variation: it is ${treatment.labels[treatment.codes[0]]} in every row.`);
  checkCovariatesDistinct(
    ordinary.information,
    columns.firstCovariate,
    covariates,
    `${fixed ? "subject, " : ""}period, treatment`,
  );
  const lost = treatment.labels
    .slice(1)
    .find((_, arm) => ordinary.information.inverseForm(columns.effect(arm)) === undefined);
  if (lost === undefined) return;
  throw badInput(
    "treatment",
    `"${lost}" is confounded with period${fixed ? " or subject" : ""}, as when everyone has the treatments in one order${fixed ? ", or nobody has two" : ""}, so its effect cannot be estimated.`,
  );
}

/** With a fixed level for each subject, the variance between them is by moments, and may be negative. */
function levelsOf(
  fit: MixedFit,
  subjects: number[][],
  outcome: Float64Array,
  columns: CrossoverColumns,
): { level: number; between: number } {
  const levels = subjects.map((own) => {
    const design = columns.design(own);
    return mean(own.map((row, j) => outcome[row] - dot(fit.coefficients, design.subarray(j * columns.count))));
  });
  const level = mean(levels);
  const spread = sum(levels.map((own) => (own - level) ** 2)) / (levels.length - 1);
  return { level, between: spread - fit.scale * mean(subjects.map(({ length }) => 1 / length)) };
}

/** Fits periods, treatments and covariates, with a random or a fixed level for each subject. */
export function* fitCrossover(
  rows: CrossoverRows,
  levels: "random" | "fixed",
  criterion: Criterion,
): Steps<CrossoverFit> {
  const { cluster, period, treatment } = rows;
  checkSeveralClusters(cluster, "subject");
  const subjects = indicesByCode(cluster.codes, cluster.labels.length);
  if (subjects.every(({ length }) => length === 1))
    throw new InputError(
      "Each subject has one observation, so its variance cannot be told from the residual. Check subject.",
      { input: "subject" },
    );
  const columns = new CrossoverColumns(rows, yield* centredColumns(rows.covariates));
  const [outcome, fixed] = [centred(rows.outcome), levels === "fixed"];
  const cellOf = (row: number): number => period.codes[row] * treatment.labels.length + treatment.codes[row];
  const data = new PeopleData(columns.count, fixed);
  for (const own of subjects) {
    own.sort((a, b) => cellOf(a) - cellOf(b));
    const designKey = rows.covariates.length > 0 ? undefined : own.map(cellOf).join();
    data.addPerson(
      own.length,
      () => ({ times: [] }),
      designKey,
      () => columns.design(own),
      vectorOf(own.length, (j) => outcome[own[j]]),
    );
    if (data.meter.isDue(2000 + 3 * own.length * columns.count)) yield;
  }
  forecast(data, [{ parameters: 1, reducedRows: 1 }], false);
  const sample = yield* sampleOf(data);
  checkEffects(rows, columns, sample, fixed);
  const fitter = new MixedFitter(sample, criterion);
  const fit: MixedFit = yield* fixed
    ? fitter.fit(INDEPENDENT)
    : fitter.fit(interceptStructure(outcome.length / subjects.length));
  const test = yield* contrastTester(fit, "satterthwaite");
  const { level, between } = fixed
    ? levelsOf(fit, subjects, outcome, columns)
    : { level: 0, between: fit.scale * (fit.parameters as number) };
  const atCovariateMeans = sum(
    rows.covariates.map(({ values }, c) => mean(values) * fit.coefficients[columns.firstCovariate + c]),
  );
  return {
    intercept: mean(rows.outcome) + fit.coefficients[0] + level - atCovariateMeans,
    effects: tabulate(treatment.labels.length - 1, (arm) => test(columns.effect(arm)) as Estimate),
    variance: fit.scale + between,
    correlation: between / (fit.scale + between),
    mixed: fit,
    logLikelihood: -fit.deviance / 2,
    crossesOver: subjects.some((own) => own.some((row) => treatment.codes[row] !== treatment.codes[own[0]])),
  };
}

const RANDOM_LEVELS: Quantity<number>[] = [
  sdQuantity("sd", ({ scale, parameters: ratio }) => scale * (1 + ratio)),
  { name: "rho", of: ({ parameters: ratio }) => ratio / (1 + ratio), range: [0, 1] },
  sdQuantity("sd_within", ({ scale }) => scale),
];

/** Fixed levels leave a likelihood for the variance within subjects alone, whose limits are exact. */
export function* crossoverIntervals(
  rows: CrossoverRows,
  { mixed }: CrossoverFit,
  levels: "random" | "fixed",
  tail: number,
): Steps<Interval[]> {
  if (levels === "random") return yield* mixedIntervals(mixed as MixedFit<number>, RANDOM_LEVELS, tail);
  function* byMoments(own: CrossoverRows): Steps<Record<string, number>> {
    const { variance, correlation } = yield* fitCrossover(own, "fixed", "REML");
    return { sd: Math.sqrt(variance), rho: correlation };
  }
  const scales = { sd: LOG_SCALE, rho: fisherScale(rows.outcome.length / rows.cluster.labels.length) };
  const df = mixed.likelihood.residualDf;
  const [lower, upper] = [tail, 1 - tail].map((own) => Math.sqrt((df * mixed.scale) / chiSquareCritical(own, df)));
  return [
    ...(yield* jackknifeIntervals(rows, byMoments, scales, { unit: "subject", tail })),
    { name: "sd_within", estimate: Math.sqrt(mixed.scale), lower, upper },
  ];
}
