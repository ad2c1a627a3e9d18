// A faster form of ../people.ts for dropout-likelihood.ts: people who cannot be grouped are whitened in batches.
import { zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { addLowerProducts, lowerTimesEach } from "../../../numerics/panels";

/** So many vectors are whitened together, unless one person has more. */
const VECTORS = 24;

interface Batch {
  /** Each person's columns in turn. */
  vectors: Flat;
  /** How many rows each person has. */
  seen: number[];
}

/** People who are weighed one by one, since pooling them would cost more. Each has `columns` columns: [X y], or y alone. */
export class LoosePeople {
  readonly batches: Batch[] = [];
  /** The cost of weighing a batch. */
  readonly work: number;
  private readonly peopleInBatch: number;
  private whitened?: Flat;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
  ) {
    this.peopleInBatch = Math.ceil(VECTORS / columns);
    this.work = (this.peopleInBatch * columns * rows * (rows + columns)) / 2;
  }

  /** Adds someone who has the first `seen` rows. `design` holds X row after row. */
  add(outcome: Float64Array, seen: number, design?: Flat): void {
    const { batches, rows, columns, peopleInBatch } = this;
    if ((batches.at(-1)?.seen.length ?? peopleInBatch) === peopleInBatch)
      batches.push({ vectors: zeros(peopleInBatch * columns * rows), seen: [] });
    const { vectors, seen: seenByPerson } = batches[batches.length - 1];
    const at = seenByPerson.length * columns * rows;
    seenByPerson.push(seen);
    for (let a = 0; a < columns; a++)
      for (let j = 0; j < seen; j++)
        vectors[at + a * rows + j] = design && a < columns - 1 ? design[j * (columns - 1) + a] : outcome[j];
  }

  /** Adds a batch to [X y]′W⁻¹[X y]. Where only y is kept, that changes only the last entry. */
  weigh({ vectors, seen }: Batch, whitener: Flat, products: Flat): void {
    const { rows, columns } = this;
    const whitened = (this.whitened ??= zeros(vectors.length));
    lowerTimesEach(whitener, rows, vectors, seen.length * columns, whitened);
    const total = columns > 1 ? products : products.subarray(-1);
    for (let person = 0, at = 0; person < seen.length; person++, at += columns * rows) {
      const own = whitened.subarray(at);
      for (let a = 0; a < columns; a++) for (let j = seen[person]; j < rows; j++) own[a * rows + j] = 0;
      addLowerProducts(total, own, own, columns, rows, 1);
    }
  }
}
