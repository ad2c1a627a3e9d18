import { InputError } from "../errors";
import { mean, tabulate, zeros } from "../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../numerics/cholesky";
import { type Flat, addOuter, times } from "../numerics/flat-matrix";

/** Each sequence's treatment in each period, coded from 0 in alphabetical order. Treatment 1 is compared with 0. */
export type Sequences = number[][];

export function treatmentCount(sequences: Sequences): number {
  return new Set(sequences.flat()).size;
}

/** The analysis of variance with subject, period and treatment effects. */
export interface SequenceAnalysis {
  /** For each sequence, a subject's X less its means, periods by columns. */
  designs: Flat[];
  information: Cholesky;
  /** For each sequence, the weight of each of a subject's outcomes in the estimate. */
  weights: Float64Array[];
}

/** `counts` are the subjects in each sequence, or their shares. */
export function analyseSequences(sequences: Sequences, counts: number[]): SequenceAnalysis {
  const periods = sequences[0].length;
  const columns = periods + treatmentCount(sequences) - 2;
  const products = zeros(columns * columns);
  const designs = sequences.map((sequence, s) => {
    const design = zeros(periods * columns);
    for (let c = 0; c < columns; c++) {
      const values = sequence.map((treatment, j) =>
        Number(c < periods - 1 ? j === c + 1 : treatment === c - periods + 2),
      );
      values.forEach((value, j) => (design[j * columns + c] = value - mean(values)));
    }
    for (let j = 0; j < periods; j++) addOuter(products, design.subarray(j * columns, (j + 1) * columns), counts[s]);
    return design;
  });
  const information = Cholesky.of(products, INFORMATION_TOLERANCE);
  const contrast = tabulate(columns, (c) => Number(c === periods - 1));
  if (information.inverseForm(contrast) === undefined) {
    throw new InputError(
      "In this design the first two treatments are confounded with period or subject. It needs sequences in which they change places, as in AB;BA.",
      { input: "design" },
    );
  }
  const direction = information.solve(contrast);
  return { designs, information, weights: designs.map((design) => times(design, direction)) };
}
