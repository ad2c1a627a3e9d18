import { GEE_VARIANCES, geeCovariances } from "../../analyses/gee/sandwich";
import { solveEquations } from "../../analyses/gee/solve";
import { dot, remembered, repeated, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { addOuter, times, transposeTimes } from "../../numerics/flat-matrix";
import { MeanCursor } from "../../outcomes/links";
import type { Steps } from "../../steps";
import { CellEquations, type CellRows, type CellWorking } from "../fit/fast/cell-equations";
import { cellLevels } from "../linked";
import type { FixedEffects } from "../mean-model";
import { impliedCorrelations, marginalMean, randomVariance } from "../plan/implied";
import type { TrialInformation } from "../plan/information";
import type { ClusterGroup, Components, Trial } from "../trial";

/** The rows of X in the columns that are not aliased, and the true linear predictor of each. */
function distinctRows(trial: Trial, effects: FixedEffects, kept: number[]): CellRows & { predictors: number[] } {
  const [places, design, predictors] = [new Map<string, number>(), [] as number[], [] as number[]];
  // Groups of drawn sizes share their list of periods with the planned group that they came from.
  const byHistory = new Map<number[], number[][]>();
  for (const group of trial.groups) {
    const cells = cellLevels(trial, group);
    remembered(byHistory, group.periods, () => [])[group.arm ?? 0] = effects.rows(group).map(({ columns, values }, j) =>
      remembered(places, `${columns.join()} ${values.join()} ${cells[j].predictor}`, () => {
        design.push(...kept.map((column) => values[columns.indexOf(column)] ?? 0));
        return predictors.push(cells[j].predictor) - 1;
      }),
    );
  }
  const rowsOf = ({ periods, arm = 0 }: ClusterGroup): number[] => (byHistory.get(periods) as number[][])[arm];
  return { design: Float64Array.from(design), columns: kept.length, predictors, rowsOf };
}

/** Fits the marginal model to the cell means of trials that have one layout. */
export class MarginalFit {
  private readonly rows: CellRows;
  private readonly contrast: number[];
  private readonly start: Float64Array;
  /** The outcome's own correlations. */
  private readonly components: Components;

  constructor(
    private readonly trial: Trial,
    { effects, factor }: TrialInformation,
  ) {
    const kept = tabulate(effects.count, (column) => column).filter((column) => !factor.isAliased(column));
    const { design, predictors } = (this.rows = distinctRows(trial, effects, kept));
    const products = zeros(kept.length ** 2);
    for (let at = 0; at < design.length; at += kept.length)
      addOuter(products, design.subarray(at, at + kept.length), 1);
    this.contrast = kept.map((column) => effects.contrast[column]);
    this.start = Cholesky.of(products).solve(transposeTimes(design, predictors));
    const { variance, within, cac, iac } = impliedCorrelations(trial, 0);
    const { distribution, dispersion } = trial.outcome;
    this.components = {
      ...trial.components,
      variance: distribution.hasFixedVariance ? 1 : trial.model === "conditional" ? variance : dispersion,
      icc: within,
      cac,
      iac,
      treatmentSd: 0,
      treated: undefined,
    };
  }

  private equations(groups: ClusterGroup[], means: Float64Array, working: CellWorking): CellEquations {
    return new CellEquations(this.rows, groups, means, new MeanCursor(this.trial.outcome), working, this.components);
  }

  /** The estimate, and its standard errors in the order of GEE_VARIANCES. */
  *fit(
    groups: ClusterGroup[],
    means: Float64Array,
    working: CellWorking,
  ): Steps<{ estimate: number; standardErrors: number[] }> {
    const columns = this.contrast.length;
    // The first correlations come from residuals about a fit, and not about the truth.
    const equations = this.equations(groups, means, "known");
    const rough = yield* solveEquations(equations, this.start, columns, 1e-2);
    equations.working = working;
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
    const { components, outcome, groups, model } = this.trial;
    if (model !== "conditional" || !Number.isFinite(effect) || (effect === 0 && components.treatmentSd === 0))
      return effect;
    const expected = groups.flatMap((group) => {
      const cells = cellLevels({ ...this.trial, effect }, group).map(({ predictor }, j) =>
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
