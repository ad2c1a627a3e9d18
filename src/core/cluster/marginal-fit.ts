import { Outcome } from "../gee/families";
import { GEE_VARIANCES, geeCovariances } from "../gee/sandwich";
import { solveEquations } from "../gee/solve";
import { dot, repeated, tabulate, zeros } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Flat, addOuter, times, transposeTimes } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import { CellEquations, type CellWorking } from "./cell-equations";
import { cellCount } from "./draw";
import { impliedCorrelations, marginalMean, randomVariance } from "./implied";
import type { TrialInformation } from "./information";
import { cellsOf } from "./linked";
import type { ClusterGroup, Components, LinkedOutcome, Trial } from "./trial";

function eachCluster(groups: ClusterGroup[]): ClusterGroup[] {
  return groups.flatMap((group) => repeated(group.count, group));
}

/** Fits the marginal model to the cell means of trials that have one layout. */
export class MarginalFit {
  private readonly data: { design: Flat; starts: number[] };
  private readonly contrast: number[];
  private readonly start: Float64Array;
  /** The outcome's own correlations. */
  private readonly components: Components;

  constructor(
    private readonly trial: Trial,
    private readonly outcome: LinkedOutcome,
    { effects, factor }: TrialInformation,
  ) {
    const kept = tabulate(effects.count, (column) => column).filter((column) => !factor.isAliased(column));
    const clusters = eachCluster(trial.groups);
    const [design, starts, products] = [zeros(cellCount(trial.groups) * kept.length), [0], zeros(kept.length ** 2)];
    for (const cluster of clusters) starts.push(starts[starts.length - 1] + cluster.periods.length);
    clusters
      .flatMap((cluster) => effects.rows(cluster))
      .forEach(({ columns, values }, cell) => {
        const row = kept.map((column) => values[columns.indexOf(column)] ?? 0);
        design.set(row, cell * kept.length);
        addOuter(products, row, 1);
      });
    this.data = { design, starts };
    this.contrast = kept.map((column) => effects.contrast[column]);
    const predictors = clusters.flatMap((cluster) =>
      cellsOf(outcome, trial.mean, cluster).map(({ predictor }) => predictor),
    );
    this.start = Cholesky.of(products).solve(transposeTimes(design, predictors));
    const { variance, within, cac, iac } = impliedCorrelations(trial.components, outcome, 0);
    this.components = {
      ...trial.components,
      variance: outcome.family === "binomial" ? 1 : variance,
      icc: within,
      cac,
      iac,
      treatmentSd: 0,
    };
  }

  private equations(groups: ClusterGroup[], means: Float64Array, working: CellWorking): CellEquations {
    return new CellEquations(
      this.data,
      eachCluster(groups),
      means,
      new Outcome(this.outcome.family, this.outcome.link),
      working,
      this.components,
    );
  }

  /** The estimate, and its standard errors in the order of GEE_VARIANCES. */
  *fit(
    groups: ClusterGroup[],
    means: Float64Array,
    working: CellWorking,
  ): Steps<{ estimate: number; standardErrors: number[] }> {
    const columns = this.contrast.length;
    // The first correlations come from residuals about a fit, and not about the truth.
    const rough = yield* solveEquations(this.equations(groups, means, "known"), this.start, columns, 1e-2);
    const equations = this.equations(groups, means, working);
    const estimate = dot(this.contrast, yield* solveEquations(equations, rough, columns, 1e-5));
    const { covariances, restsOnOneCluster } = yield* geeCovariances(equations, GEE_VARIANCES);
    const isUnsupported = this.contrast.some((weight, a) => weight !== 0 && restsOnOneCluster[a]);
    return {
      estimate,
      standardErrors: covariances.map((covariance, row) =>
        row > 0 && isUnsupported ? NaN : Math.sqrt(dot(this.contrast, times(covariance, this.contrast))),
      ),
    };
  }

  /** What the fit estimates when the truth has this effect. Under a conditional logit model it is nearer to 0. */
  *estimand(effect: number): Steps<number> {
    const { components, mean, groups } = this.trial;
    if (this.outcome.kind === "marginal" || !Number.isFinite(effect) || (effect === 0 && components.treatmentSd === 0))
      return effect;
    const outcome = { ...this.outcome, effect };
    const expected = groups.flatMap((group) => {
      const cells = cellsOf(outcome, mean, group).map(({ predictor }, j) =>
        marginalMean(outcome, predictor, randomVariance(components, group.treatment[j])),
      );
      return repeated(group.count, cells).flat();
    });
    return dot(
      this.contrast,
      yield* solveEquations(
        this.equations(groups, Float64Array.from(expected), "known"),
        this.start,
        this.contrast.length,
        1e-9,
      ),
    );
  }
}
