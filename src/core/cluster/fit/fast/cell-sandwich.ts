// A faster form of mixed/sandwich.ts for cluster-period means. A row of X then has only two entries, for its period and
// its treatment, so X is never formed. M is (X′W⁻¹X)⁻ and c the contrast, as in docs/methods.md.
import { DOUBTFUL_PIVOT } from "../../../analyses/mixed/leverage";
import type { ClusterRatios } from "../../../analyses/mixed/structures/cluster";
import { COVARIANCE, FIRST as RESIDUAL, type Workspace, workspaceFor } from "../../../analyses/mixed/workspace";
import { dot, tabulate, zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { rowProducts } from "../../../numerics/panels";
import type { Meter } from "../../../progress";
import type { Steps } from "../../../steps";
import type { CellGroup, CellLikelihood } from "./cell-likelihood";

/** Slots for vectors in the workspace. The first three hold the weights that each variance puts on the residuals. */
const [CR0, CR2, CR3, ROOT_SIZES, PIVOTS, DECAYED] = [3, 4, 5, 6, 7, 8];
const KINDS = 3;

export function sandwichWork({ periods: { length }, count }: CellGroup): number {
  return length * (0.4 * length * length + 50 * length + 3 * count);
}

/** For each of CR0, CR2 and CR3, sums over the clusters of a fit whose `cells` hold its residuals. */
export class CellSandwich {
  readonly variances: number[] = [0, 0, 0];
  /** For Bell and McCaffrey's df, as in mixed/sandwich.ts. */
  private readonly sums?: { trace: number; diagonal: number; overlap: Flat }[];
  private readonly columns: number;
  private nextDeparture: number = 0;

  /** `inverse` is (X′W⁻¹X)⁻ in the columns of `cells`, and `direction` its product with the contrast. */
  constructor(
    private readonly cells: CellLikelihood,
    private readonly ratios: ClusterRatios,
    private readonly inverse: Flat,
    private readonly direction: Float64Array,
    withDf: boolean,
  ) {
    this.columns = direction.length;
    if (withDf) this.sums = tabulate(KINDS, () => ({ trace: 0, diagonal: 0, overlap: zeros(inverse.length) }));
  }

  /** Returns false if a cluster alone may determine a coefficient, which needs a generalised inverse. */
  *addAll(meter: Meter): Steps<boolean> {
    const { groups } = this.cells;
    for (let g = 0; g < groups.length; g++) {
      const rows = groups[g].periods.length;
      const workspace = workspaceFor(rows);
      this.fill(groups[g], workspace);
      if (!this.findWeights(workspace)) return false;
      this.addResiduals(g, workspace);
      if (this.sums) this.addForDf(groups[g], workspace);
      if (meter.isDue(sandwichWork(groups[g]))) yield meter.share;
    }
    return true;
  }

  /** Writes W, U = W − XMX′ and XMc, with each cell scaled by the root of its size. */
  private fill({ periods, treatment, sizes, arm = 0 }: CellGroup, workspace: Workspace): void {
    const { inverse, direction, columns } = this;
    const { cluster, period, decay, treatment: treatmentRatio } = this.ratios;
    const { rows } = workspace;
    const covariance = workspace.square(COVARIANCE);
    const residual = workspace.square(RESIDUAL);
    const rootSizes = workspace.stack(ROOT_SIZES, 1);
    const target = workspace.stack(CR0, 1);
    const decayed = workspace.stack(DECAYED, 1);
    const effect = this.cells.periods + arm;
    for (let j = 0; j < rows; j++) {
      rootSizes[j] = Math.sqrt(sizes[j]);
      const root = rootSizes[j];
      const x = treatment[j];
      const row = periods[j] * columns;
      const withEffect = inverse[row + effect] + x * inverse[effect * columns + effect];
      const gap = j > 0 ? periods[j] - periods[j - 1] : 1;
      const carry = gap === 1 ? decay : decay ** gap;
      target[j] = root * (direction[periods[j]] + x * direction[effect]);
      for (let k = 0; k <= j; k++) {
        const scale = root * rootSizes[k];
        decayed[k] = k < j ? decayed[k] * carry : cluster;
        const shared = decayed[k] + treatmentRatio * x * treatment[k];
        const entry = k < j ? scale * shared : scale * (shared + period) + 1;
        const fitted =
          inverse[row + periods[k]] + x * inverse[effect * columns + periods[k]] + treatment[k] * withEffect;
        covariance[j * rows + k] = covariance[k * rows + j] = entry;
        residual[j * rows + k] = residual[k * rows + j] = entry - scale * fitted;
      }
    }
  }

  /** With b = XMc, the weights are W⁻¹b, (WU)^(−1/2)b and U⁻¹b. */
  private findWeights(workspace: Workspace): boolean {
    const { rows, factor, spareFactor, inverseRoot } = workspace;
    const covariance = workspace.square(COVARIANCE);
    const residual = workspace.square(RESIDUAL);
    const target = workspace.stack(CR0, 1);
    const pivots = workspace.stack(PIVOTS, 1);
    factor.factor(covariance);
    // U's pivots over W's are those of I − H, so a tiny ratio means a leverage of nearly 1.
    for (let j = 0; j < rows; j++) pivots[j] = factor.lower[j * rows + j] ** 2;
    if (!spareFactor.factor(residual, DOUBTFUL_PIVOT, pivots)) return false;
    inverseRoot.apply(covariance, residual, target, workspace.stack(CR2, 1));
    spareFactor.backSubstitute(spareFactor.whitenEach(target, 1, workspace.stack(CR3, 1)));
    factor.solveEach(target, 1);
    return true;
  }

  private addResiduals(g: number, workspace: Workspace): void {
    const { averages, departures, starts, groups } = this.cells;
    const { rows } = workspace;
    const { count } = groups[g];
    const rootSizes = workspace.stack(ROOT_SIZES, 1);
    for (let kind = 0; kind < KINDS; kind++) {
      const weights = workspace.stack(CR0 + kind, 1);
      let averageScore = 0;
      for (let j = 0; j < rows; j++) averageScore += weights[j] * rootSizes[j] * averages[starts[g] + j];
      this.variances[kind] += count * averageScore * averageScore;
      for (let cluster = 0, at = this.nextDeparture; count > 1 && cluster < count; cluster++) {
        let departureScore = 0;
        for (let j = 0; j < rows; j++) departureScore += weights[j] * rootSizes[j] * departures[at++];
        this.variances[kind] += departureScore * departureScore;
      }
    }
    if (count > 1) this.nextDeparture += count * rows;
  }

  private addForDf({ count, periods, treatment, arm = 0 }: CellGroup, workspace: Workspace): void {
    const { rows } = workspace;
    const [rootSizes, product] = [workspace.stack(ROOT_SIZES, 1), workspace.stack(PIVOTS, 1)];
    const places = [...periods, this.cells.periods + arm];
    this.sums?.forEach((sums, kind) => {
      const weights = workspace.stack(CR0 + kind, 1);
      const quadraticForm = (slot: number): number =>
        dot(weights, rowProducts(weights, 1, workspace.square(slot), rows, rows, product));
      const [underW, underU] = [quadraticForm(COVARIANCE), quadraticForm(RESIDUAL)];
      sums.trace += count * underU;
      sums.diagonal += count * underW * (2 * underU - underW);
      const scores = periods.map((_, j) => rootSizes[j] * weights[j]);
      scores.push(dot(scores, treatment));
      for (let j = 0; j <= rows; j++)
        for (let k = 0; k <= rows; k++)
          sums.overlap[places[j] * this.columns + places[k]] += count * scores[j] * scores[k];
    });
  }

  /** Bell and McCaffrey's df for each variance; NaN unless `withDf` was set. */
  df(): number[] {
    const { columns, inverse, sums } = this;
    if (!sums) return [NaN, NaN, NaN];
    return sums.map(({ trace, diagonal, overlap }) => {
      const product = rowProducts(inverse, columns, overlap, columns, columns, zeros(inverse.length));
      let squares = 0;
      for (let a = 0; a < columns; a++)
        for (let b = 0; b < columns; b++) squares += product[a * columns + b] * product[b * columns + a];
      return trace ** 2 / (diagonal + squares);
    });
  }
}
