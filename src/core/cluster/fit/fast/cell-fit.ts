// A faster form of generalFit in ../fit.ts, for a trial that is a table of cluster-period means, as every simulated one
// is.
import { ProfiledDeviance, differencedDf, quickMinimum } from "../../../analyses/mixed/fast/quick-fit";
import type { Solution } from "../../../analyses/mixed/sample";
import { type Sandwiches, VARIANCES, sandwiches, writeStandardErrors } from "../../../analyses/mixed/sandwich";
import type { Points } from "../../../analyses/mixed/search";
import type { ClusterRatios, ClusterStructure } from "../../../analyses/mixed/structures/cluster";
import { clamp, dot, sum, tabulate, vectorOf, zeros } from "../../../numerics/arrays";
import type { Cholesky } from "../../../numerics/cholesky";
import { type Flat, mirror, symmetric } from "../../../numerics/flat-matrix";
import { rowProducts } from "../../../numerics/panels";
import { Meter, QUICK_WORK } from "../../../progress";
import { type Steps, mapSteps, settled } from "../../../steps";
import { type CellGroup, CellLikelihood } from "./cell-likelihood";
import { CellSandwich, sandwichWork } from "./cell-sandwich";
import { FixedEffects } from "../../mean-model";
import { arrange } from "../mixed-data";
import type { TrialSummary } from "../summaries";
import { INDEPENDENT, type TrialFit, type TrialModel, trialStructure } from "../trial-fit";

/** For the progress bar: a search evaluates the deviance about this often, times the square of its parameter count. */
const EVALUATIONS = 15;
/** On a bound another parameter can lose its meaning, so a search starts this far inside. */
const OFF_BOUND = 0.2;

/** Whether CellFitter applies: no cluster has two cells in one period, and exposure time does not change the effect. */
export function isCellTable(groups: Pick<CellGroup, "periods">[], { mean }: TrialModel): boolean {
  return !mean.exposureWeights && groups.every(({ periods }) => periods.every((own, j) => own !== periods[j - 1]));
}

/** Cell means in the form that the general fitter takes. */
export function summaryOf(
  groups: CellGroup[],
  periodCount: number,
  means: Float64Array,
  pureError: number,
): TrialSummary {
  let at = 0;
  const clusters = groups.flatMap(({ count, periods, treatment, sizes, arm }) =>
    tabulate(count, () => ({ periods, treatment, sizes, arm, means: means.subarray(at, (at += periods.length)) })),
  );
  const observations = sum(groups.map(({ count, sizes }) => count * sum(sizes)));
  return { clusters, periods: periodCount, covariates: [], pureError, observations };
}

/** Fits many outcomes to one layout. The fits share storage, so each is valid only until the next is made. */
export class CellFitter {
  private readonly effects: FixedEffects;
  private readonly structure: ClusterStructure;
  private starts?: Points;
  private readonly likelihood: CellLikelihood;
  private readonly profiled: ProfiledDeviance;
  private readonly clusters: number;
  private readonly needsNoPauses: boolean;
  private readonly meter = new Meter();
  /** `likelihood` has a column for each period. With linear time or none, `basis` combines those into the model's. */
  private readonly reduction?: { basis: Flat; products: Flat; half: Flat };

  constructor(
    readonly groups: CellGroup[],
    private readonly periods: number,
    { working, mean, criterion }: TrialModel,
    private readonly observations: number = sum(groups.map(({ count, sizes }) => count * sum(sizes))),
  ) {
    this.effects = new FixedEffects(mean, periods, groups);
    const { count, timeColumns } = this.effects;
    this.likelihood = new CellLikelihood(groups, periods, count - timeColumns);
    const { width } = this.likelihood;
    this.structure = trialStructure(working, groups);
    this.profiled = new ProfiledDeviance(count + 1, criterion);
    this.clusters = sum(groups.map((group) => group.count));
    this.needsNoPauses = this.likelihood.work + width ** 3 < QUICK_WORK;
    const search = EVALUATIONS * this.structure.bounds.length ** 2 * this.likelihood.work;
    this.meter.expect(search + sum(groups.map(sandwichWork)));
    if (mean.time === "categorical") return;
    const basis = vectorOf((count + 1) * width, (i) => {
      const [column, source] = [Math.floor(i / width), i % width];
      if (column >= timeColumns) return Number(source === periods + column - timeColumns);
      return source < periods ? source ** column : 0;
    });
    this.reduction = { basis, products: zeros(width * width), half: zeros(basis.length) };
  }

  /** Makes searches begin near these ratios, and not at the structure's own starts. */
  expect(ratios: ClusterRatios | undefined): this {
    const { structure } = this;
    if (!ratios) return this;
    const point = structure.pointOf(ratios).map((x, j) => clamp(x, OFF_BOUND, structure.bounds[j][1] - OFF_BOUND));
    this.starts = new Map([[structure.name, { point }]]);
    return this;
  }

  private deviance(ratios: ClusterRatios): number | Steps<number> {
    const products = this.reduction?.products ?? this.profiled.products;
    if (this.needsNoPauses) return this.devianceFromProducts(this.likelihood.weigh(ratios, products));
    return mapSteps(this.likelihood.weighInSteps(ratios, products, this.meter), (logDeterminant) =>
      this.devianceFromProducts(logDeterminant),
    );
  }

  private devianceFromProducts(logDeterminant: number): number {
    const { likelihood, profiled, reduction } = this;
    if (reduction) {
      const { basis, products, half } = reduction;
      rowProducts(basis, profiled.width, mirror(products, likelihood.width), likelihood.width, likelihood.width, half);
      rowProducts(half, profiled.width, basis, profiled.width, likelihood.width, profiled.products);
    }
    return profiled.variablePart(logDeterminant);
  }

  /** Converts the model's coefficients to one for each period and arm, as `likelihood` takes them. */
  private byPeriod(coefficients: Float64Array): Float64Array {
    if (!this.reduction) return coefficients;
    const [{ basis }, { width }] = [this.reduction, this.likelihood];
    return vectorOf(width - 1, (source) =>
      coefficients.reduce((total, own, a) => total + own * basis[a * width + source], 0),
    );
  }

  private inverseByPeriod(information: Cholesky): Flat {
    if (!this.reduction) return information.inverse();
    const { size } = information;
    const halves = tabulate(size, (a) =>
      this.byPeriod(information.backSubstitute(vectorOf(size, (b) => Number(a === b)))),
    );
    return symmetric(this.likelihood.width - 1, (j, k) => halves.reduce((total, half) => total + half[j] * half[k], 0));
  }

  /** `means` has every cluster's cells in turn. Gives nothing where the general fitter must decide. */
  *fit(means: Float64Array, pureError: number): Steps<TrialFit | undefined> {
    const { likelihood, profiled, structure } = this;
    const { contrast } = this.effects;
    likelihood.setMeans(means);
    profiled.reset(this.observations, pureError);
    // The least-squares fit is subtracted first, so that large means do not drown the residual in rounding error.
    yield* settled(this.deviance(INDEPENDENT));
    const ordinary = profiled.solution();
    if (ordinary.information.inverseForm(contrast) === undefined) return undefined;
    likelihood.subtract(this.byPeriod(ordinary.coefficients));
    const found = yield* quickMinimum((_, ratios) => this.deviance(ratios as ClusterRatios), structure, this.starts);
    if (!found) return undefined;

    const [{ information, coefficients }, { scale }] = [profiled.solution(), profiled];
    likelihood.subtract(this.byPeriod(coefficients));
    for (let a = 0; a < coefficients.length; a++) coefficients[a] += ordinary.coefficients[a];
    const parameters = structure.parameters(found.point);
    const summary = (): TrialSummary => summaryOf(this.groups, this.periods, means, pureError);
    return {
      estimate: dot(contrast, coefficients),
      scale,
      parameters,
      deviance: found.value + profiled.constant,
      clusters: this.clusters,
      rank: information.rank,
      satterthwaiteDf: () =>
        differencedDf((ratios) => this.deviance(ratios), profiled, structure, found.point, contrast),
      sandwiches: (withDf) => this.sandwiches({ information, coefficients }, parameters, scale, withDf, summary),
    };
  }

  private *sandwiches(
    solution: Solution,
    parameters: ClusterRatios,
    scale: number,
    withDf: boolean,
    summary: () => TrialSummary,
  ): Steps<Sandwiches> {
    const [{ information }, { effects, structure, clusters, observations }] = [solution, this];
    const direction = information.solve(effects.contrast);
    const inverse = this.inverseByPeriod(information);
    const sums = new CellSandwich(this.likelihood, parameters, inverse, this.byPeriod(direction), withDf);
    if (!(yield* sums.addAll(this.meter))) {
      const data = yield* arrange({ ...summary(), observations }, effects);
      return yield* sandwiches({ ...solution, data, structure, parameters, scale }, effects.contrast);
    }
    const [[cr0, cr2, cr3], [df0, df2, df3]] = [sums.variances, sums.df()];
    const counts = { clusters, observations, coefficients: information.rank };
    const model = scale * dot(effects.contrast, direction);
    return {
      standardErrors: writeStandardErrors(model, cr0, cr2, cr3, counts, zeros(VARIANCES.length)),
      ownDf: [NaN, df0, df0, df0, df0, df2, df3],
      restsOnOneCluster: false,
    };
  }
}
