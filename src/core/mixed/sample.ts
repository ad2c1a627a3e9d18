import { vectorOf, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, symmetric } from "../numerics/flat-matrix";
import type { Steps } from "../steps";
import type { MixedData } from "./data";
import { productsWork } from "./forecast";
import { type Piece, addFixed, averageOf, compacted, joined, pieceOf } from "./pieces";

/** A least-squares fit, ordinary or generalised. */
export interface Solution {
  coefficients: Float64Array;
  /** Of X′W⁻¹X, which shows the columns that are aliased. */
  information: Cholesky;
}

/** From the cross-products of [X y]. */
export function solveNormalEquations(products: Flat, columns: number): Solution {
  const width = columns + 1;
  const information = Cholesky.of(
    symmetric(columns, (a, b) => products[a * width + b]),
    INFORMATION_TOLERANCE,
  );
  return { information, coefficients: information.solve(products.subarray(columns * width, width * width - 1)) };
}

function* leastSquares({ blocks, columns, meter }: MixedData): Steps<Solution> {
  const width = columns + 1;
  const none = zeros(columns);
  const products = zeros(width * width);
  for (const { groups } of blocks) {
    for (const { design, outcomes, independent } of groups) {
      addFixed(products, width, joined(design, averageOf(outcomes), none, Math.sqrt(outcomes.length)), width, 1);
      if (independent) addFixed(products, width, joined(independent.design, independent.outcome, none, 1), width, 1);
      if (meter.isDue(productsWork(outcomes[0].length + (independent?.outcome.length ?? 0), width))) yield meter.share;
    }
  }
  return solveNormalEquations(products, columns);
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
  const fixed = zeros(width * width);
  fixed[width * width - 1] = data.pureError;
  const pieces: Piece[] = [];
  for (const block of data.blocks) {
    pieces.push(yield* pieceOf(block, ordinary.coefficients, meter));
    for (const { independent } of block.groups) {
      if (!independent) continue;
      addFixed(fixed, width, joined(independent.design, independent.outcome, ordinary.coefficients, 1), width, 1);
      if (meter.isDue(productsWork(independent.outcome.length, width))) yield meter.share;
    }
  }
  for (const { occasions, df, squares } of data.scatter)
    pieces.push({ occasions, clusters: df, rows: 1, joint: [], deviations: [vectorOf(1, () => Math.sqrt(squares))] });
  return { data, ordinary, pieces: yield* compacted(pieces, meter), fixed };
}
