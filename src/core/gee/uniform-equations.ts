// Clusters whose members all have one mean, under an exchangeable or independent working correlation. Such a cluster
// acts as one observation, and clusters of one kind share an evaluation of the link (docs/methods.md).
import { type Equations, isPossibleExchangeable } from "../analyses/gee/equations";
import { zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { MeanCursor } from "../outcomes/links";
import { Meter } from "../progress";
import { type Steps, atOnce } from "../steps";
import type { Pattern } from "./study";

/** The estimating equations of one sample after another, each of clusters whose patterns have a single row. */
export class UniformEquations implements Equations {
  readonly width: number;
  readonly products: Flat;
  /** `design` has a row for each kind of cluster in the sample. */
  data: Equations["data"] = { design: zeros(0), starts: [] };
  working: "exchangeable" | "independence" = "independence";
  readonly meter = new Meter();
  alpha: number = 0;
  dispersion: number = 1;
  /** Each pattern's place among the kinds in the sample, or −1. */
  private readonly places: Int32Array;
  private kinds: number = 0;
  /** By cluster. */
  private readonly kindOf: Int32Array;
  private readonly means: Float64Array;
  /** By kind: its size and number, the mean of its clusters' means, and the sums of squares between and inside them. */
  private readonly sizes: Float64Array;
  private readonly counts: Float64Array;
  private readonly centres: Float64Array;
  private readonly between: Float64Array;
  private readonly inside: Float64Array;
  /** By kind, at the present coefficients: μ, dμ/dη, and the reciprocal of the variance function. */
  private readonly fitted: Float64Array;
  private readonly slopes: Float64Array;
  private readonly precisions: Float64Array;
  private readonly rows: Flat;
  /** Σ of the products of Pearson residuals over pairs of members. */
  private pairProducts: number = 0;

  constructor(
    private readonly patterns: Pattern[],
    clusters: number,
    private readonly outcome: MeanCursor,
  ) {
    const [count, columns] = [patterns.length, patterns[0].rows[0].length];
    this.width = columns + 1;
    this.products = zeros(this.width ** 2);
    [this.places, this.kindOf, this.means] = [new Int32Array(count), new Int32Array(clusters), zeros(clusters)];
    [this.sizes, this.counts, this.centres] = [zeros(count), zeros(count), zeros(count)];
    [this.between, this.inside, this.rows] = [zeros(count), zeros(count), zeros(count * columns)];
    [this.fitted, this.slopes, this.precisions] = [zeros(count), zeros(count), zeros(count)];
  }

  /** `drawn` gives each cluster's pattern, and `starts` its place in `outcome`. */
  load(drawn: number[], starts: number[], outcome: Float64Array): void {
    const { patterns, places, kindOf, means, sizes, counts, centres, between, inside, rows } = this;
    const columns = this.width - 1;
    places.fill(-1);
    let kinds = 0;
    for (let cluster = 0; cluster < drawn.length; cluster++) {
      let kind = places[drawn[cluster]];
      if (kind < 0) {
        const pattern = patterns[drawn[cluster]];
        kind = places[drawn[cluster]] = kinds++;
        for (let a = 0; a < columns; a++) rows[kind * columns + a] = pattern.rows[0][a];
        sizes[kind] = pattern.size;
        counts[kind] = centres[kind] = between[kind] = inside[kind] = 0;
      }
      const end = starts[cluster + 1];
      let total = 0;
      for (let i = starts[cluster]; i < end; i++) total += outcome[i];
      const mean = total / sizes[kind];
      let squares = 0;
      for (let i = starts[cluster]; i < end; i++) squares += (outcome[i] - mean) * (outcome[i] - mean);
      // Welford's update, which loses nothing to a large mean.
      const departure = mean - centres[kind];
      centres[kind] += departure / ++counts[kind];
      between[kind] += departure * (mean - centres[kind]);
      inside[kind] += squares;
      kindOf[cluster] = kind;
      means[cluster] = mean;
    }
    this.kinds = kinds;
    this.data = { design: rows.subarray(0, kinds * columns), starts };
  }

  moveTo(coefficients: Float64Array): boolean {
    const { rows, outcome, sizes, counts, centres, between, inside, fitted, slopes, precisions } = this;
    const columns = this.width - 1;
    let squares = 0;
    let totals = 0;
    let people = 0;
    for (let kind = 0; kind < this.kinds; kind++) {
      let predictor = 0;
      for (let a = 0; a < columns; a++) predictor += rows[kind * columns + a] * coefficients[a];
      if (!outcome.moveTo(predictor)) return false;
      const precision = (precisions[kind] = 1 / (outcome.sd * outcome.sd));
      const miss = centres[kind] - (fitted[kind] = outcome.mean);
      const ofMeans = sizes[kind] * (between[kind] + counts[kind] * miss * miss);
      slopes[kind] = outcome.slope;
      squares += precision * (ofMeans + inside[kind]);
      totals += precision * ofMeans * sizes[kind];
      people += counts[kind] * sizes[kind];
    }
    this.pairProducts = totals - squares;
    this.dispersion = squares / people;
    return Number.isFinite(squares);
  }

  estimateCorrelation(): Steps<boolean> {
    const { sizes, counts } = this;
    this.alpha = 0;
    if (this.working === "independence") return atOnce(true);
    let pairs = 0;
    let largest = 0;
    for (let kind = 0; kind < this.kinds; kind++) {
      pairs += counts[kind] * sizes[kind] * (sizes[kind] - 1);
      largest = Math.max(largest, sizes[kind]);
    }
    if (pairs > 0) this.alpha = this.pairProducts / (pairs * this.dispersion);
    return atOnce(isPossibleExchangeable(this.alpha, largest));
  }

  /** dμ/dη × 1′V⁻¹1, by which a cluster's mean residual gives its score. */
  private weightOf(kind: number): number {
    const size = this.sizes[kind];
    return (this.slopes[kind] * this.precisions[kind] * size) / (1 + (size - 1) * this.alpha);
  }

  /** Adds `count` clusters of one kind, whose means average `mean`. */
  private add(total: Flat, kind: number, count: number, mean: number): void {
    const { rows, width } = this;
    const columns = width - 1;
    const weight = count * this.weightOf(kind);
    for (let a = 0, at = kind * columns; a < columns; a++) {
      const own = weight * rows[at + a];
      total[columns * width + a] += own * (mean - this.fitted[kind]);
      for (let b = 0; b <= a; b++) total[a * width + b] += own * this.slopes[kind] * rows[at + b];
    }
  }

  weigh(cluster: number): void {
    const { products } = this;
    for (let i = 0; i < products.length; i++) products[i] = 0;
    this.add(products, this.kindOf[cluster], 1, this.means[cluster]);
  }

  weighAll(total: Flat): void {
    for (let kind = 0; kind < this.kinds; kind++) this.add(total, kind, this.counts[kind], this.centres[kind]);
  }

  addScoreProducts(total: Flat): void {
    const { rows, counts, centres, between, fitted } = this;
    const columns = this.width - 1;
    for (let kind = 0, at = 0; kind < this.kinds; kind++, at += columns) {
      const [weight, miss] = [this.weightOf(kind), centres[kind] - fitted[kind]];
      const squares = weight * weight * (between[kind] + counts[kind] * miss * miss);
      for (let a = 0; a < columns; a++)
        for (let b = 0; b < columns; b++) total[a * columns + b] += squares * rows[at + a] * rows[at + b];
    }
  }
}
