import { vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import type { Flat } from "../../numerics/flat-matrix";
import type { Steps } from "../../steps";
import type { MixedData } from "./data";
import { FixedProducts } from "./fixed-products";
import { productsWork } from "./forecast";
import { type Piece, averageOf, compacted, joined, pieceOf } from "./pieces";

/** A least-squares fit, ordinary or generalised. */
export interface Solution {
  coefficients: Float64Array;
  /** Of X′W⁻¹X, which shows the columns that are aliased. */
  information: Cholesky;
}

/** From the factor of the cross-products of [X y]. */
export function solutionOf(factor: Cholesky): Solution {
  const { size, lower } = factor;
  const information = factor.leading(size - 1);
  return {
    information,
    coefficients: information.backSubstitute(vectorOf(size - 1, (a) => lower[(size - 1) * size + a])),
  };
}

function* leastSquares({ blocks, columns, meter }: MixedData): Steps<Solution> {
  const width = columns + 1;
  const none = zeros(columns);
  const products = new FixedProducts(zeros(width * width), width);
  for (const { groups } of blocks) {
    for (const { design, outcomes, independent } of groups) {
      products.add(joined(design, averageOf(outcomes), none, Math.sqrt(outcomes.length)), width, 1);
      if (independent) products.add(joined(independent.design, independent.outcome, none, 1), width, 1);
      if (meter.isDue(productsWork(outcomes[0].length + (independent?.outcome.length ?? 0), width)))
        yield* products.pause(meter);
    }
  }
  return solutionOf(yield* Cholesky.inSteps(yield* products.total(), INFORMATION_TOLERANCE));
}

/** The data, reduced once for every covariance that is fitted to them. */
export interface Sample {
  data: MixedData;
  /** Taken from y in the pieces, which keeps large means from drowning the residual in rounding error. */
  ordinary: Solution;
  pieces: Piece[];
  /** The cross-products of [X y] in directions that no random effect reaches. */
  fixed: Flat;
}

export function* sampleOf(data: MixedData): Steps<Sample> {
  const ordinary = yield* leastSquares(data);
  const [{ meter }, width] = [data, data.columns + 1];
  const products = new FixedProducts(zeros(width * width).fill(data.pureError, -1), width);
  const pieces: Piece[] = [];
  for (const block of data.blocks) {
    pieces.push(yield* pieceOf(block, ordinary.coefficients, meter));
    for (const { independent } of block.groups) {
      if (!independent) continue;
      products.add(joined(independent.design, independent.outcome, ordinary.coefficients, 1), width, 1);
      if (meter.isDue(productsWork(independent.outcome.length, width))) yield* products.pause(meter);
    }
  }
  for (const { occasions, df, squares } of data.scatter)
    pieces.push({ occasions, clusters: df, rows: 1, joint: [], deviations: [vectorOf(1, () => Math.sqrt(squares))] });
  return { data, ordinary, pieces: yield* compacted(pieces, meter), fixed: yield* products.total() };
}
