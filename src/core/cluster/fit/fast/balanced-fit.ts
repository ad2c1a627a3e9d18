// A faster form of generalFit in ../fit.ts, for a complete design whose cells all have one size.
import { SOLE_SUPPORT } from "../../../analyses/mixed/leverage";
import { VARIANCES, writeStandardErrors } from "../../../analyses/mixed/sandwich";
import type { WorkingModel } from "../../../analyses/mixed/structures/cluster";
import { mean, sum, tabulate, zeros } from "../../../numerics/arrays";
import { findRoot } from "../../../numerics/roots";
import { clusterCount } from "../../layout";
import type { Trial } from "../../trial";

/** Sums of squares and products of treatment x and outcome y, with their df, within or between clusters. */
interface Stratum {
  xx: number;
  xy: number;
  yy: number;
  df: number;
}

/** The REML ratio, at most 1, of the within- to the between-cluster eigenvalue of V; its score equation is a cubic. */
function eigenvalueRatio(within: Stratum, between: Stratum): number {
  // The residual sum of squares is (n0 + n1 × ratio + n2 × ratio²) / (d0 + d1 × ratio).
  const [d0, d1, df] = [within.xx, between.xx, within.df + between.df - 1];
  const n0 = within.yy * d0 - within.xy ** 2;
  const n1 = within.yy * d1 + between.yy * d0 - 2 * within.xy * between.xy;
  const n2 = between.yy * d1 - between.xy ** 2;
  const deviance = (ratio: number): number =>
    df * Math.log(n0 + ratio * (n1 + ratio * n2)) - (df - 1) * Math.log(d0 + ratio * d1) - between.df * Math.log(ratio);
  const c0 = -between.df * n0 * d0;
  const c1 = (df - between.df) * n1 * d0 - (df - 1 + between.df) * n0 * d1;
  const c2 = (2 * df - between.df) * n2 * d0 + (1 - between.df) * n1 * d1;
  const c3 = (df + 1 - between.df) * n2 * d1;
  const score = (ratio: number): number => c0 + ratio * (c1 + ratio * (c2 + ratio * c3));

  // Between its turning points the cubic has at most one root, so no local minimum is missed.
  const half = -(c2 + (c2 < 0 ? -1 : 1) * Math.sqrt(c2 * c2 - 3 * c3 * c1));
  const [first, second] = [half / (3 * c3), c1 / half];
  let [best, from] = [1, 1e-13];
  for (const to of [first < second ? first : second, first < second ? second : first, 1]) {
    if (!(to > from && to <= 1)) continue;
    if (score(from) < 0 && score(to) > 0) {
      const root = findRoot(score, from, to);
      if (deviance(root) < deviance(best)) best = root;
    }
    from = to;
  }
  return best;
}

/**
 * REML and the seven standard errors in closed form, for complete designs with one size, period effects, and the
 * exchangeable or nested model. V then has two eigenvalues, and each cluster matters only through two coordinates:
 * along its treatment contrast, and along its mean.
 */
export class BalancedFit {
  estimate: number = 0;
  readonly standardErrors: Float64Array = zeros(VARIANCES.length);
  private readonly clusters: number;
  private readonly periods: number;
  private readonly rootSize: number;
  /** For each cluster: its unit treatment contrast, then the two coordinates of x and of y. */
  private readonly contrasts: Float64Array;
  private readonly xWithin: Float64Array;
  private readonly xBetween: Float64Array;
  private readonly yWithin: Float64Array;
  private readonly yBetween: Float64Array;
  private readonly periodMeans: Float64Array;

  private constructor(
    { groups }: Trial,
    private readonly nested: boolean,
  ) {
    const rows = groups.flatMap(({ count, treatment }) => tabulate(count, () => treatment));
    const [clusters, periods] = [rows.length, rows[0].length];
    [this.clusters, this.periods, this.rootSize] = [clusters, periods, Math.sqrt(groups[0].sizes[0])];
    const average = tabulate(periods, (j) => mean(rows.map((row) => row[j])));
    this.contrasts = zeros(clusters * periods);
    [this.xWithin, this.xBetween, this.yWithin, this.yBetween] = tabulate(4, () => zeros(clusters));
    this.periodMeans = zeros(periods);
    rows.forEach((row, i) => {
      const x = row.map((value, j) => value - average[j]);
      const level = mean(x);
      const length = Math.hypot(...x.map((value) => value - level));
      if (length > 1e-12)
        this.contrasts.set(
          x.map((value) => (value - level) / length),
          i * periods,
        );
      this.xWithin[i] = length > 1e-12 ? this.rootSize * length : 0;
      this.xBetween[i] = Math.abs(level) > 1e-12 ? this.rootSize * level * Math.sqrt(periods) : 0;
    });
  }

  /** Nothing where the trial needs the general fitter. */
  static for(trial: Trial, working: WorkingModel): BalancedFit | undefined {
    const { groups, design, mean: model } = trial;
    const [periods, clusters, size] = [design[0].length, clusterCount(groups), groups[0].sizes[0]];
    const balanced =
      !trial.sizeVariation &&
      groups.every(({ sizes, arm }) => !arm && sizes.length === periods && sizes.every((other) => other === size));
    const simple =
      (working === "exchangeable" || working === "nested") && model.time === "categorical" && !model.exposureWeights;
    if (!balanced || !simple || periods < 2 || clusters < 4) return undefined;
    const fit = new BalancedFit(trial, working === "nested");
    const squares = [...fit.xWithin].map((x, i) => x * x + fit.xBetween[i] ** 2);
    const total = sum(squares);
    return squares.every((own) => own / total < 1 - 1 / clusters - SOLE_SUPPORT) ? fit : undefined;
  }

  /** `means` holds clusters by periods. Returns whether there was any variance to estimate. */
  fit(means: Float64Array, pureError: number): boolean {
    const { clusters, periods, rootSize, contrasts, xWithin, xBetween, yWithin, yBetween, periodMeans } = this;
    periodMeans.fill(0);
    for (let i = 0; i < clusters; i++)
      for (let j = 0; j < periods; j++) periodMeans[j] += means[i * periods + j] / clusters;
    const within = { xx: 0, xy: 0, yy: 0, df: (clusters - 1) * (periods - 1) };
    const between = { xx: 0, xy: 0, yy: 0, df: clusters - 1 };
    for (let i = 0; i < clusters; i++) {
      let total = 0;
      let squares = 0;
      let alongContrast = 0;
      for (let j = 0; j < periods; j++) {
        const y = rootSize * (means[i * periods + j] - periodMeans[j]);
        total += y;
        squares += y * y;
        alongContrast += y * contrasts[i * periods + j];
      }
      yWithin[i] = alongContrast;
      yBetween[i] = total / Math.sqrt(periods);
      within.xx += xWithin[i] ** 2;
      within.xy += xWithin[i] * alongContrast;
      within.yy += squares - yBetween[i] ** 2;
      between.xx += xBetween[i] ** 2;
      between.xy += xBetween[i] * yBetween[i];
      between.yy += yBetween[i] ** 2;
    }

    const observations = clusters * periods * rootSize * rootSize;
    const errorDf = observations - clusters * periods;
    const scaleAt = (ratio: number): number =>
      (within.yy + ratio * between.yy - (within.xy + ratio * between.xy) ** 2 / (within.xx + ratio * between.xx)) /
      (within.df + between.df - 1);
    let ratio = this.nested ? eigenvalueRatio(within, between) : NaN;
    // A cluster-period variance that would be negative is zero, which is the exchangeable model.
    if (!this.nested || !(scaleAt(ratio) > pureError / errorDf)) {
      within.yy += pureError;
      within.df += errorDf;
      ratio = eigenvalueRatio(within, between);
    }
    const unitVariance = 1 / (within.xx + ratio * between.xx);
    const estimate = (this.estimate = unitVariance * (within.xy + ratio * between.xy));

    // Estimating the period effects gives every cluster a leverage of 1 / clusters.
    const kept = 1 - 1 / clusters;
    const s = 1 / Math.sqrt(ratio);
    let cr0 = 0;
    let cr2 = 0;
    let cr3 = 0;
    for (let i = 0; i < clusters; i++) {
      const a = xWithin[i];
      const b = xBetween[i];
      const withinResidual = yWithin[i] - estimate * a;
      const betweenResidual = yBetween[i] - estimate * b;
      const score = unitVariance * (a * withinResidual + ratio * b * betweenResidual);
      const unleveraged = kept - unitVariance * (a * a + ratio * b * b);
      // The inverse square root of the 2 × 2 matrix G = V^(1/2)(V − XMX′)V^(1/2).
      const g11 = kept - unitVariance * a * a;
      const g12 = -unitVariance * a * b * s;
      const g22 = s * s * (kept * s * s - unitVariance * b * b);
      const delta = s * s * Math.sqrt(kept * unleveraged);
      const adjusted =
        ((g22 + delta) * a - (g12 * b) / s) * withinResidual +
        (((g11 + delta) * b) / s - g12 * a) * s * betweenResidual;
      cr0 += score * score;
      cr2 += (unitVariance * adjusted) ** 2 / (delta * delta * (g11 + g22 + 2 * delta));
      cr3 += (score / unleveraged) ** 2;
    }
    writeStandardErrors(
      scaleAt(ratio) * unitVariance,
      cr0,
      cr2,
      cr3,
      { clusters, observations, coefficients: periods + 1 },
      this.standardErrors,
    );
    return this.standardErrors[0] > 0 && pureError + within.yy > 1e-20;
  }
}
