import { repeated } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { MixedData } from "./data";

/** Each column less its mean. Taking the first row away first leaves a constant column at exactly 0. */
function lessMeans(values: Flat, width: number): Flat {
  const rows = values.length / width;
  for (let c = 0; c < width; c++) {
    let total = 0;
    for (let j = rows - 1; j >= 0; j--) total += values[j * width + c] -= values[c];
    for (let j = 0; j < rows; j++) values[j * width + c] -= total / rows;
  }
  return values;
}

/** Data with a row for each visit of a person. If `within`, each person has a fixed level of their own, which is taken out. */
export class PeopleData extends MixedData {
  constructor(
    columns: number,
    readonly within: boolean,
  ) {
    super(columns);
  }

  /** The keys are those of `add`. The design and the outcome may be changed. */
  addPerson(
    timesKey: string | number,
    schedule: () => { times: number[]; visits?: number[] },
    designKey: string | number | undefined,
    design: () => Flat,
    outcome: Float64Array,
  ): void {
    const { within, columns } = this;
    const rows = outcome.length;
    if (within && rows < 2) return;
    this.observations += within ? rows - 1 : rows;
    this.add(
      timesKey,
      () => ({ ...schedule(), treatment: [], sizes: repeated(rows, 1) }),
      designKey,
      within ? () => lessMeans(design(), columns) : design,
      within ? lessMeans(outcome, 1) : outcome,
    );
  }
}
