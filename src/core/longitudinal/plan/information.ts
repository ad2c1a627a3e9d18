import { repeated, vectorOf, zeros } from "../../numerics/arrays";
import { type Flat, differenced, undifferenced } from "../../numerics/flat-matrix";
import { designColumns, effectContrast, modelledExposure, periodLengths } from "../design-columns";
import type { ExposureMoments } from "./exposure-moments";
import { factorResponse, responseCovariance } from "../response-covariance";
import { type ResponseDesign, isCumulative, isWithin } from "../study";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";

/** A share of the people, who have one entry time and one retention. */
export interface Stratum {
  share: number;
  entry: number;
  retention: number[];
  exposure: ExposureMoments;
  priorMean: number;
  priorVariance: number;
}

/** W = Σ⁻¹, or Δ′(ΔΣΔ′)⁻¹Δ for a within model, averaged over the patterns of dropout. */
export function precision(
  design: ResponseDesign,
  entry: number,
  retention: number[],
  covariance: Flat = responseCovariance(design.response, design.times, entry),
): Flat {
  const { response, times } = design;
  const size = times.length;
  if (!isWithin(design.model)) return factorResponse(covariance, response).inverse(retention);

  // A matrix can be impossible and still have a valid ΔΣΔ′.
  if (response.kind === "matrix") factorResponse(covariance, response);
  return undifferenced(factorResponse(differenced(covariance, size), response).inverse(retention.slice(1)), size);
}

/** The covariance of cumulative exposure, by running sums along both axes. */
function accumulated(covariance: Flat, lengths: number[], priorVariance: number): Flat {
  const size = lengths.length;
  const result = zeros(size * size);
  for (let j = 0; j < size; j++) {
    let alongRow = 0;
    for (let k = 0; k < size; k++) {
      alongRow += lengths[j] * lengths[k] * covariance[j * size + k];
      result[j * size + k] = alongRow + (j > 0 ? result[(j - 1) * size + k] : priorVariance);
    }
  }
  return result;
}

function rowProduct(matrix: Flat, start: number, vector: Float64Array): number {
  let total = 0;
  for (let k = 0; k < vector.length; k++) total += matrix[start + k] * vector[k];
  return total;
}

function jointRowProduct(one: Flat, other: Flat, start: number, vector: number[]): number {
  let total = 0;
  for (let k = 0; k < vector.length; k++) total += one[start + k] * other[start + k] * vector[k];
  return total;
}

/** E[X′WX] (Basagaña and Spiegelman 2010, equation 1), built up a stratum at a time. */
export class ExpectedInformation {
  private readonly design: ResponseDesign;
  private readonly centre: number;
  private readonly matrix: Flat;
  /** Each column's information if nothing cancelled: the yardstick for calling it zero. */
  private readonly scale: number[];

  constructor(design: ResponseDesign, meanEntry: number = 0) {
    const count = designColumns(design, 0).length;
    this.design = design;
    this.centre = meanEntry;
    this.matrix = zeros(count * count);
    this.scale = repeated(count, 0);
  }

  add(stratum: Stratum, weights: Flat): void {
    const { design, matrix, scale } = this;
    const size = design.times.length;
    const columns = designColumns(design, stratum.entry - this.centre);
    const expected = modelledExposure(design, stratum.exposure.mean, stratum.priorMean);
    const covariance = isCumulative(design.model)
      ? accumulated(stratum.exposure.covariance, periodLengths(design), stratum.priorVariance)
      : stratum.exposure.covariance;

    const means = columns.map(({ first, values, exposed }) =>
      vectorOf(values.length, (a) => values[a] * (exposed ? expected[first + a] : 1)),
    );
    columns.forEach((left, g) => {
      for (let h = 0; h <= g; h++) {
        const right = columns[h];
        let total = 0;
        for (let a = 0; a < left.values.length; a++) {
          const start = (left.first + a) * size + right.first;
          total += means[g][a] * rowProduct(weights, start, means[h]);
          if (left.exposed && right.exposed)
            total += left.values[a] * jointRowProduct(weights, covariance, start, right.values);
        }
        matrix[g * columns.length + h] += stratum.share * total;
      }
      left.values.forEach((value, a) => {
        const diagonal = (left.first + a) * (size + 1);
        scale[g] +=
          stratum.share *
          weights[diagonal] *
          (means[g][a] ** 2 + (left.exposed ? value * value * covariance[diagonal] : 0));
      });
    });
  }

  /** σ̃², or nothing if the effect cannot be told from the other columns. Those may be aliased among themselves. */
  effectVariance(): number | undefined {
    const factor = Cholesky.of(this.matrix, INFORMATION_TOLERANCE, this.scale);
    if (this.design.model === "average" || this.design.model === "change")
      return factor.inverseForm(effectContrast(this.design));
    return factor.isAliased(factor.size - 1) ? undefined : factor.lower[factor.lower.length - 1] ** -2;
  }
}
