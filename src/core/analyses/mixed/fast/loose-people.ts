import { zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import { addLowerProducts, lowerTimesEach } from "../../../numerics/panels";

/** So many vectors are whitened together, unless one person has more. */
const VECTORS = 24;

interface Batch {
  /** Each person's columns in turn. */
  vectors: Flat;
  seen: number[];
}

/** People who are weighed one by one, since pooling them would cost more. Each has `columns` columns: [X y], or y alone. */
export class LoosePeople {
  readonly batches: Batch[] = [];
  /** The cost of weighing a batch. */
  readonly work: number;
  private readonly people: number;
  private whitened?: Flat;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
  ) {
    this.people = Math.ceil(VECTORS / columns);
    this.work = (this.people * columns * rows * (rows + columns)) / 2;
  }

  /** Someone who has the first `seen` rows. `design` holds X row after row. */
  add(outcome: Float64Array, seen: number, design?: Flat): void {
    const { batches, rows, columns, people } = this;
    if ((batches.at(-1)?.seen.length ?? people) === people)
      batches.push({ vectors: zeros(people * columns * rows), seen: [] });
    const { vectors, seen: all } = batches[batches.length - 1];
    const at = (all.push(seen) - 1) * columns * rows;
    for (let a = 0; a < columns; a++)
      for (let j = 0; j < seen; j++)
        vectors[at + a * rows + j] = design && a < columns - 1 ? design[j * (columns - 1) + a] : outcome[j];
  }

  /** Adds to the cross-products of [X y], of which a y alone has the last. */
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
