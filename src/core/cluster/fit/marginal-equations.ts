// Estimating equations for a cluster trial's own rows, whose correlation depends on the periods of the two people.
import type { Equations, EstimatingEquations, GeeData } from "../../analyses/gee/equations";
import { clamp, dot, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addLowerOuter, symmetric } from "../../numerics/flat-matrix";
import type { Meter } from "../../progress";
import type { Steps } from "../../steps";

const HIGHEST_ICC = 0.999;

/** Correlations by moments, which may fall outside the range that a model allows. */
export interface Moments {
  /** Of two people in one period, and of two who are `lag` periods apart. */
  within: number;
  between: number;
  lag: number;
  /** In a cohort, of one person's outcomes in two periods. */
  own: number;
}

/** As a plan takes them. A person's own correlation is what is left beyond that of the cluster. */
export function plannedCorrelations({ within, between, lag, own }: Moments): { icc: number; cac: number; iac: number } {
  const icc = clamp(within, 0, HIGHEST_ICC);
  const cac = icc > 0 ? clamp(between / icc, 0, 1) ** (1 / lag) : 1;
  return { icc, cac, iac: clamp((own - icc * cac) / (1 - icc), 0, HIGHEST_ICC) };
}

/** A cluster's periods, with the rows and the people in each. */
interface Cell {
  period: number;
  from: number;
  to: number;
  size: number;
}

/**
 * The data's positions are periods. A cohort's repeated people are left out of the working correlation, which costs a
 * little precision and no validity, but they are kept apart in the moments.
 */
export class MarginalEquations implements Equations {
  readonly data: GeeData;
  readonly width: number;
  readonly products: Flat;
  readonly meter: Meter;
  moments: Moments = { within: 0, between: 0, lag: 1, own: 0 };
  private readonly cells: Cell[][];

  /** `residuals` gives each row's derivatives and residual; `people` says who each row is. */
  constructor(
    private readonly residuals: EstimatingEquations,
    private readonly working: "exchangeable" | "nested" | "decay",
    private readonly people?: Int32Array,
  ) {
    ({ data: this.data, width: this.width, meter: this.meter } = residuals);
    this.products = zeros(this.width ** 2);
    const { starts, positions, trials } = this.data;
    this.cells = tabulate(starts.length - 1, (cluster) => {
      const cells: Cell[] = [];
      for (let i = starts[cluster]; i < starts[cluster + 1]; i++) {
        if (cells.at(-1)?.period !== positions[i]) cells.push({ period: positions[i], from: i, to: i, size: 0 });
        cells[cells.length - 1].to++;
        cells[cells.length - 1].size += trials ? trials[i] : 1;
      }
      return cells;
    });
  }

  get alpha(): number {
    return this.moments.within;
  }

  get dispersion(): number {
    return this.residuals.dispersion;
  }

  moveTo(coefficients: Float64Array): boolean {
    return this.residuals.moveTo(coefficients);
  }

  moveInSteps(coefficients: Float64Array): Steps<boolean> {
    return this.residuals.moveInSteps(coefficients);
  }

  /** The sum over a cell's people of column `a` of their derivatives and residual. */
  private total({ from, to }: Cell, a: number): number {
    let total = 0;
    for (let i = from; i < to; i++) total += (this.data.trials?.[i] ?? 1) * this.residuals.rows[i * this.width + a];
    return total;
  }

  /** Visits each pair of one person's rows, with their lag and the product of their residuals. */
  private eachOwnPair(cluster: number, visit: (lag: number, product: number) => void): void {
    const { people, width, residuals, data } = this;
    const earlier = new Map<number, number[]>();
    const residual = (i: number): number => residuals.rows[(i + 1) * width - 1];
    for (let i = data.starts[cluster]; people && i < data.starts[cluster + 1]; i++) {
      const before = earlier.get(people[i]) ?? [];
      for (const k of before) visit(data.positions[i] - data.positions[k], residual(i) * residual(k));
      earlier.set(people[i], [...before, i]);
    }
  }

  /** geepack's moments over all pairs of people, as in GEEFIT. Under decay, the shortest lag alone gives the rate. */
  *estimateCorrelation(): Steps<boolean> {
    const { working, dispersion, width } = this;
    const longest = this.cells.reduce((most, own) => Math.max(most, own[own.length - 1].period - own[0].period), 1);
    const lastLag = working === "exchangeable" ? 0 : working === "nested" ? 1 : longest;
    const [products, pairs, own] = [zeros(longest + 1), zeros(longest + 1), { products: 0, pairs: 0 }];
    const add = (lag: number, product: number, count: number): void => {
      products[Math.min(lag, lastLag)] += product / dispersion;
      pairs[Math.min(lag, lastLag)] += count;
    };
    for (const [cluster, cells] of this.cells.entries()) {
      const totals = cells.map((cell) => this.total(cell, width - 1));
      cells.forEach(({ period, size }, j) => {
        // A person is no pair with themselves, and over all the data their squares add up to the dispersion each.
        add(0, (totals[j] ** 2 - size * dispersion) / 2, (size * (size - 1)) / 2);
        for (let k = 0; k < j; k++) add(period - cells[k].period, totals[j] * totals[k], size * cells[k].size);
      });
      this.eachOwnPair(cluster, (lag, product) => {
        add(lag, -product, -1);
        own.products += product / dispersion;
        own.pairs++;
      });
      if (this.meter.isDue(20 * cells.length * (cells[cells.length - 1].to - cells[0].from))) yield;
    }
    const within = products[0] / pairs[0] || 0;
    const lag = pairs.findIndex((count, place) => place > 0 && count > 0);
    const between = lag > 0 ? products[lag] / pairs[lag] : within;
    this.moments = { within, between, lag: Math.max(1, lag), own: own.products / own.pairs || 0 };
    return true;
  }

  /** Contrasts within a cell are independent, with variance 1 − icc; only the cells' means are correlated. */
  weigh(cluster: number): void {
    const { products, width, residuals, working } = this;
    const [cells, { icc, cac }] = [this.cells[cluster], plannedCorrelations(this.moments)];
    const means = tabulate(width, (a) => Float64Array.from(cells, (cell) => this.total(cell, a) / cell.size));
    const deviation = zeros(width);
    products.fill(0);
    cells.forEach(({ from, to }, j) => {
      for (let i = from; i < to; i++) {
        for (let a = 0; a < width; a++) deviation[a] = residuals.rows[i * width + a] - means[a][j];
        addLowerOuter(products, deviation, (this.data.trials?.[i] ?? 1) / (1 - icc));
      }
    });
    const factor = Cholesky.of(
      symmetric(cells.length, (j, k) =>
        j === k
          ? icc + (1 - icc) / cells[j].size
          : icc * cac ** (working === "decay" ? cells[j].period - cells[k].period : 1),
      ),
    );
    const whitened = means.map((column) => factor.whiten(column));
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) products[a * width + b] += dot(whitened[a], whitened[b]);
  }
}
