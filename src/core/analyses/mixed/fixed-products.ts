import type { Flat } from "../../numerics/flat-matrix";
import { addLowerProducts } from "../../numerics/panels";
import { type Meter, WORK_AT_ONCE, eachRange } from "../../progress";
import type { Steps } from "../../steps";
import { productsWork } from "./forecast";

/** A sum of cross-products of [X y] that no covariance weighs. A large term is put off until it can be added in steps. */
export class FixedProducts {
  private readonly waiting: Steps<void>[] = [];

  constructor(
    private readonly sum: Flat,
    private readonly width: number,
  ) {}

  /** `columns` are all of those of [X y], or a y alone. */
  add(columns: Flat, count: number, weight: number): void {
    const { sum, width } = this;
    const rows = columns.length / count;
    if (count !== width) for (let j = 0; j < rows; j++) sum[sum.length - 1] += weight * columns[j] ** 2;
    else if (productsWork(rows, width) < WORK_AT_ONCE) addLowerProducts(sum, columns, columns, width, rows, weight);
    else
      this.waiting.push(
        eachRange(width, productsWork(rows, width), (from, to) =>
          addLowerProducts(sum, columns, columns, width, rows, weight, from, to),
        ),
      );
  }

  *pause(meter: Meter): Steps<void> {
    yield* this.total();
    yield meter.share;
  }

  /** Its lower triangle. */
  *total(): Steps<Flat> {
    for (const steps of this.waiting.splice(0)) yield* steps;
    return this.sum;
  }
}
