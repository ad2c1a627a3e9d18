// The algebra of the random effects, given each cell's weight.
//
// W holds the weights, Z the effects' columns and G their variances; K = ZGZ′. Given the data, the random part of η has
// covariance S = Z(G⁻¹ + Z′WZ)⁻¹Z′, and P = W − WSW is the inverse of W⁻¹ + K. In one cluster G⁻¹ + Z′WZ is an arrow:
// diagonal over the periods, with a border for the intercept and the treatment effect. Eliminating the periods leaves
// a 2 × 2 matrix. Nothing is divided by a variance or a weight, so either may be 0.
import { tabulate, zeros } from "../../numerics/arrays";
import type { Effect, Layout } from "./layout";

export type ByEffect = Record<Effect, number>;

/** A symmetric matrix over a cluster's intercept (1) and treatment effect (2). */
class TwoByTwo {
  m11: number = 0;
  m12: number = 0;
  m22: number = 0;

  set(m11: number, m12: number, m22: number): void {
    this.m11 = m11;
    this.m12 = m12;
    this.m22 = m22;
  }

  add(m11: number, m12: number, m22: number): void {
    this.set(this.m11 + m11, this.m12 + m12, this.m22 + m22);
  }

  /** z′Mz */
  form(z1: number, z2: number): number {
    return this.m11 * z1 * z1 + 2 * this.m12 * z1 * z2 + this.m22 * z2 * z2;
  }
}

/** On short arrays, a loop is several times as fast as `fill`. */
function clear(vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) vector[i] = 0;
}

/** With Kⱼ the derivative of K by the variance of effect j. */
export interface Traces {
  /** tr(PKⱼ) */
  single: ByEffect;
  /** tr(PKⱼPKₖ) */
  paired: Record<Effect, ByEffect>;
}

export class RandomEffects {
  private variances: ByEffect = { cluster: 0, period: 0, treatment: 0 };
  // For each period: Σw, Σw × treatment, and 1/(1 + period variance × Σw), the share that its own effect leaves.
  private readonly weight: Float64Array;
  private readonly treatedWeight: Float64Array;
  private readonly left: Float64Array;
  // For each cluster: the information Q on its two effects once the periods' are eliminated, their covariance
  // (G⁻¹ + Q)⁻¹, and |I + GQ|.
  private readonly information: TwoByTwo[];
  private readonly covariance: TwoByTwo[];
  private readonly determinant: Float64Array;
  // Room for a number for each effect.
  private readonly ofPeriod: Float64Array;
  private readonly ofCluster: Float64Array;
  private readonly ofTreatment: Float64Array;
  private readonly smoothed: Float64Array;

  /** The caller may change `cellWeights`, and then factors again. */
  constructor(
    private readonly layout: Layout,
    private readonly cellWeights: Float64Array,
  ) {
    this.smoothed = zeros(cellWeights.length);
    const { clusterCount, clusterOfPeriod } = layout;
    this.weight = zeros(clusterOfPeriod.length);
    this.treatedWeight = zeros(clusterOfPeriod.length);
    this.left = zeros(clusterOfPeriod.length);
    this.information = tabulate(clusterCount, () => new TwoByTwo());
    this.covariance = tabulate(clusterCount, () => new TwoByTwo());
    this.determinant = zeros(clusterCount);
    this.ofPeriod = zeros(clusterOfPeriod.length);
    this.ofCluster = zeros(clusterCount);
    this.ofTreatment = zeros(clusterCount);
  }

  /** Prepares for the other methods. */
  factor(variances: ByEffect): void {
    const { cellWeights, weight, treatedWeight, left, information, covariance, determinant } = this;
    const { clusterOfPeriod, periodOfCell, treatment } = this.layout;
    this.variances = variances;
    clear(weight);
    clear(treatedWeight);
    for (const own of information) own.set(0, 0, 0);
    for (let cell = 0; cell < cellWeights.length; cell++) {
      const period = periodOfCell[cell];
      weight[period] += cellWeights[cell];
      treatedWeight[period] += cellWeights[cell] * treatment[cell];
      information[clusterOfPeriod[period]].m22 += cellWeights[cell] * treatment[cell] * treatment[cell];
    }
    for (let period = 0; period < weight.length; period++) {
      left[period] = 1 / (1 + variances.period * weight[period]);
      const treated = left[period] * treatedWeight[period];
      const absorbed = variances.period * treated * treatedWeight[period];
      information[clusterOfPeriod[period]].add(left[period] * weight[period], treated, -absorbed);
    }
    const { cluster: v1, treatment: v2 } = variances;
    for (let cluster = 0; cluster < information.length; cluster++) {
      const { m11, m12, m22 } = information[cluster];
      determinant[cluster] = 1 + v1 * m11 + v2 * m22 + v1 * v2 * (m11 * m22 - m12 * m12);
      const scale = 1 / determinant[cluster];
      covariance[cluster].set(scale * v1 * (1 + v2 * m22), -scale * v1 * v2 * m12, scale * v2 * (1 + v1 * m11));
    }
  }

  /** log |I + KW| */
  logDeterminant(): number {
    const { determinant, left } = this;
    let total = 0;
    for (let cluster = 0; cluster < determinant.length; cluster++) total += Math.log(determinant[cluster]);
    for (let period = 0; period < left.length; period++) total -= Math.log(left[period]);
    return total;
  }

  /** Z′ × vector, into the room for each effect. */
  private gather(vector: Float64Array): void {
    const { ofPeriod, ofCluster, ofTreatment } = this;
    const { clusterOfPeriod, periodOfCell, treatment } = this.layout;
    clear(ofPeriod);
    clear(ofCluster);
    clear(ofTreatment);
    for (let cell = 0; cell < vector.length; cell++) {
      const period = periodOfCell[cell];
      const cluster = clusterOfPeriod[period];
      ofPeriod[period] += vector[cell];
      ofCluster[cluster] += vector[cell];
      ofTreatment[cluster] += vector[cell] * treatment[cell];
    }
  }

  /** Kⱼ × vector for every effect j. */
  shareOut(vector: Float64Array, out: Record<Effect, Float64Array>): void {
    const { ofPeriod, ofCluster, ofTreatment } = this;
    const { clusterOfPeriod, periodOfCell, treatment } = this.layout;
    this.gather(vector);
    for (let cell = 0; cell < vector.length; cell++) {
      const period = periodOfCell[cell];
      out.period[cell] = ofPeriod[period];
      out.cluster[cell] = ofCluster[clusterOfPeriod[period]];
      out.treatment[cell] = ofTreatment[clusterOfPeriod[period]] * treatment[cell];
    }
  }

  /** out = S × vector: eliminates the periods, solves for each cluster's two effects, and substitutes back. */
  smooth(vector: Float64Array, out: Float64Array): void {
    const { weight, treatedWeight, left, information, determinant, ofPeriod, ofCluster, ofTreatment } = this;
    const { clusterOfPeriod, periodOfCell, treatment } = this.layout;
    const { cluster: v1, treatment: v2, period: periodVariance } = this.variances;
    this.gather(vector);
    for (let period = 0; period < left.length; period++) {
      const cluster = clusterOfPeriod[period];
      ofPeriod[period] *= periodVariance * left[period];
      ofCluster[cluster] -= weight[period] * ofPeriod[period];
      ofTreatment[cluster] -= treatedWeight[period] * ofPeriod[period];
    }
    // Cramer's rule, grouped so that large counts cancel exactly in a cluster that is always treated.
    for (let cluster = 0; cluster < information.length; cluster++) {
      const { m11, m12, m22 } = information[cluster];
      const all = ofCluster[cluster];
      const treated = ofTreatment[cluster];
      const scale = 1 / determinant[cluster];
      ofCluster[cluster] = scale * v1 * (all + v2 * (m22 * all - m12 * treated));
      ofTreatment[cluster] = scale * v2 * (treated + v1 * (m11 * treated - m12 * all));
    }
    for (let cell = 0; cell < out.length; cell++) {
      const period = periodOfCell[cell];
      const cluster = clusterOfPeriod[period];
      const share = treatment[cell] - periodVariance * left[period] * treatedWeight[period];
      out[cell] = ofPeriod[period] + left[period] * ofCluster[cluster] + share * ofTreatment[cluster];
    }
  }

  /** vector = (I − WS) × vector, which takes out what the random effects would absorb. */
  project(vector: Float64Array): Float64Array {
    const { cellWeights, smoothed } = this;
    this.smooth(vector, smoothed);
    for (let cell = 0; cell < vector.length; cell++) vector[cell] -= cellWeights[cell] * smoothed[cell];
    return vector;
  }

  /** vector = P × vector */
  weigh(vector: Float64Array): Float64Array {
    const { cellWeights } = this;
    for (let cell = 0; cell < vector.length; cell++) vector[cell] *= cellWeights[cell];
    return this.project(vector);
  }

  /** The diagonal of S. */
  cellVariances(out: Float64Array): void {
    const { treatedWeight, left, covariance } = this;
    const { clusterOfPeriod, periodOfCell, treatment } = this.layout;
    for (let cell = 0; cell < out.length; cell++) {
      const period = periodOfCell[cell];
      const own = this.variances.period * left[period];
      const share = treatment[cell] - own * treatedWeight[period];
      out[cell] = own + covariance[clusterOfPeriod[period]].form(left[period], share);
    }
  }

  /**
   * From the blocks of Z′PZ. With C a cluster's covariance, N = (I + GQ)⁻¹, and a row e = left × (weight, treated
   * weight) for each period, they are QN for the border, eN beside it, and diag(e₁) − eCe′ for the periods.
   * `counts` says how many clusters each one stands for.
   */
  traces(counts?: Float64Array): Traces {
    const { weight, treatedWeight, left, information, covariance, determinant } = this;
    const { clusterOfPeriod } = this.layout;
    const { cluster: v1, treatment: v2 } = this.variances;
    const none = (): ByEffect => ({ cluster: 0, period: 0, treatment: 0 });
    const single = none();
    const paired = { cluster: none(), period: none(), treatment: none() };
    const products = new TwoByTwo();
    let period = 0;
    for (let cluster = 0; cluster < information.length; cluster++) {
      const count = counts ? counts[cluster] : 1;
      const c = covariance[cluster];
      products.set(0, 0, 0);
      for (; period < left.length && clusterOfPeriod[period] === cluster; period++) {
        const e1 = left[period] * weight[period];
        const e2 = left[period] * treatedWeight[period];
        const explained = c.form(e1, e2);
        products.add(e1 * e1, e1 * e2, e2 * e2);
        single.period += count * (e1 - explained);
        paired.period.period += count * (e1 * (e1 - 2 * explained));
      }
      const { m11, m12, m22 } = products;
      const offDiagonal = (c.m11 * m12 + c.m12 * m22) * (c.m12 * m11 + c.m22 * m12);
      paired.period.period +=
        count * ((c.m11 * m11 + c.m12 * m12) ** 2 + 2 * offDiagonal + (c.m12 * m12 + c.m22 * m22) ** 2);

      const q = information[cluster];
      const scale = 1 / determinant[cluster];
      const n11 = scale * (1 + v2 * q.m22);
      const n12 = -scale * v1 * q.m12;
      const n21 = -scale * v2 * q.m12;
      const n22 = scale * (1 + v1 * q.m11);
      const onIntercept = q.m11 * n11 + q.m12 * n21;
      const onTreatment = q.m12 * n12 + q.m22 * n22;
      single.cluster += count * onIntercept;
      single.treatment += count * onTreatment;
      paired.cluster.cluster += count * onIntercept ** 2;
      paired.treatment.treatment += count * onTreatment ** 2;
      paired.cluster.treatment += count * (scale * q.m12) ** 2;
      paired.cluster.period += count * products.form(n11, n21);
      paired.period.treatment += count * products.form(n12, n22);
    }
    paired.period.cluster = paired.cluster.period;
    paired.treatment.cluster = paired.cluster.treatment;
    paired.treatment.period = paired.period.treatment;
    return { single, paired };
  }
}
