// A faster form of ../people.ts for dropout-likelihood.ts: people with the same X are kept as counts and sums.
import { zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";

/** A column of X that is zero outside rows `first` to `last`. */
class GroupColumn {
  /** Its entry in the row that is being whitened. */
  whitened: number = NaN;
  next: GroupColumn | null = null;

  /** `place` is its column number in X, and `start` is where it begins in the group's `values`. */
  constructor(
    readonly place: number,
    readonly start: number,
    readonly first: number,
    readonly last: number,
  ) {}
}

/** The people with one X. Its columns of zeros are left out, and so are the zeros that begin and end the others. */
export class DesignGroup {
  readonly columns: GroupColumn[] = [];
  /** Those columns, end to end. */
  readonly values: Flat;
  /** How many people end at each row. Once the sample is complete, how many reach it. */
  readonly counts: Float64Array;
  /** The sums of those people's outcomes up to that row, as a packed triangle. */
  readonly sums: Float64Array;
  isInSample: boolean = false;

  constructor(design: Flat, rows: number) {
    const width = design.length / rows;
    for (let a = 0; a < width; a++) {
      let [first, last] = [0, rows - 1];
      while (first < rows && design[first * width + a] === 0) first++;
      if (first === rows) continue;
      while (design[last * width + a] === 0) last--;
      const [before, column] = [this.columns.at(-1), new GroupColumn(a, this.columns.length * rows, first, last)];
      if (before) before.next = column;
      this.columns.push(column);
    }
    this.values = zeros(this.columns.length * rows);
    for (const { place, start } of this.columns)
      for (let j = 0; j < rows; j++) this.values[start + j] = design[j * width + place];
    [this.counts, this.sums] = [zeros(rows), zeros(triangle(rows))];
  }

  empty(): void {
    this.counts.fill(0);
    this.sums.fill(0);
    this.isInSample = false;
  }
}

/** The entries in a lower triangle with this many rows. */
export function triangle(rows: number): number {
  return (rows * (rows + 1)) >> 1;
}
