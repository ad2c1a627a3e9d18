import type { Meter } from "../progress";
import type { Steps } from "../steps";
import { addScaled, dot, tabulate, vectorOf, zeros } from "./arrays";
import { Cholesky } from "./cholesky";
import { type Flat, addLowerOuter } from "./flat-matrix";

/** A pivot this small beside its column is rounding error. */
const TOLERANCE = 1e-11;
/** Narrower rows cost too little for it to matter how they are reduced. */
const NARROWEST_KEPT = 30;

/** Independent rows with the same cross-products as some others, but for `squares` in the last column. */
export interface Reduced {
  rows: Float64Array[];
  squares: number;
}

/** From the lower triangle of the cross-products. `floor` is added to each column's sum of squares, as its yardstick. */
export function* reducedProducts(products: Flat, floor: Float64Array, meter: Meter): Steps<Reduced> {
  const width = floor.length;
  const factor = Cholesky.of(
    products,
    TOLERANCE,
    floor.map((least, c) => products[c * width + c] + least),
  );
  if (meter.isDue(3000 + width ** 3 / 3)) yield;
  return { rows: factor.columns(width - 1), squares: factor.lower[width * width - 1] ** 2 };
}

/** The same by Gram and Schmidt, which costs less where the rows are fewer than the columns. */
function* reducedRows(given: Float64Array[], floor: Float64Array, meter: Meter): Steps<Reduced> {
  const width = floor.length;
  const columns = tabulate(width, (c) => vectorOf(given.length, (j) => given[j][c]));
  const least = columns.map((column, c) => TOLERANCE * (dot(column, column) + floor[c]));
  const reduced: Reduced = { rows: [], squares: 0 };
  for (const [c, column] of columns.entries()) {
    const squares = dot(column, column);
    if (!(squares > least[c])) continue;
    if (c === width - 1) return { ...reduced, squares };
    const row = zeros(width);
    row[c] = Math.sqrt(squares);
    for (let d = c + 1; d < width; d++)
      addScaled(columns[d], column, -(row[d] = dot(columns[d], column) / row[c]) / row[c]);
    reduced.rows.push(row);
    if (meter.isDue(width * (given.length + 20))) yield;
  }
  return reduced;
}

/** Weighted rows, which are kept while they are few and otherwise added into their cross-products. */
export class RowSum {
  count: number = 0;
  private readonly rows: Float64Array[] = [];
  private products?: Flat;

  add(row: Float64Array, weight: number): void {
    const width = row.length;
    if (++this.count < width / 3 && width >= NARROWEST_KEPT) {
      this.rows.push(row.map((value) => Math.sqrt(weight) * value));
      return;
    }
    const products = (this.products ??= zeros(width * width));
    while (this.rows.length > 0) addLowerOuter(products, this.rows.pop() as Float64Array, 1);
    addLowerOuter(products, row, weight);
  }

  reduced(floor: Float64Array, meter: Meter): Steps<Reduced> {
    return this.products ? reducedProducts(this.products, floor, meter) : reducedRows(this.rows, floor, meter);
  }
}
