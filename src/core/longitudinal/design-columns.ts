import { mean, repeated, tabulate } from "../numerics/arrays";
import { type ResponseDesign, isCumulative, isWithin } from "./study";

/** A column of X: zero except for `values` from visit `first` on, times the exposure where `exposed`. */
export interface DesignColumn {
  first: number;
  values: number[];
  exposed: boolean;
}

/**
 * The model's columns, the effect last. Time is centred, and `entry` is relative to the mean entry time: that moves
 * only nuisance coefficients, and keeps calendar years from swamping the calculation.
 */
export function designColumns({ model, times }: ResponseDesign, entry: number): DesignColumn[] {
  if (model === "final") {
    return [false, true].flatMap((exposed) => tabulate(times.length, (first) => ({ first, values: [1], exposed })));
  }
  const centre = mean(times) - entry;
  const ones = repeated(times.length, 1);
  const time = times.map((t) => t - centre);
  const column = (values: number[], exposed: boolean): DesignColumn => ({ first: 0, values, exposed });
  const columns = [column(time, false), column(ones, true)];
  if (!isWithin(model)) columns.unshift(column(ones, false));
  if (model.startsWith("acute")) columns.push(column(time, true));
  return columns;
}

/** The length of the period that ends at each visit; the one before baseline is as long as the next. */
export function periodLengths({ times, baselineExposure }: ResponseDesign): number[] {
  return times.map((time, j) => (j > 0 ? time - times[j - 1] : baselineExposure ? times[1] - time : 0));
}

/** Exposure as the model sees it: as it is, or accumulated from `prior` on. */
export function modelledExposure(design: ResponseDesign, exposure: number[], prior: number): number[] {
  if (!isCumulative(design.model)) return exposure;
  let total = prior;
  return periodLengths(design).map((length, j) => (total += length * exposure[j]));
}
