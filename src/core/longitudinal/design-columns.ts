// The one definition of each model's columns, for planning, fitting and simulation.
import { mean, repeated, tabulate, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import { type MeanDesign, isByVisit, isCumulative, isWithin } from "./study";

/** A column of X: zero except for `values` from visit `first` on, times the exposure where `exposed`. */
export interface DesignColumn {
  term: "level" | "trend" | "visit";
  first: number;
  values: number[];
  exposed: boolean;
}

/**
 * The model's columns, those with the exposure last. Time is centred, and `entry` is relative to the mean entry time:
 * that moves only nuisance coefficients, and keeps calendar years from swamping the calculation.
 */
export function designColumns({ model, times, baselineExposure }: MeanDesign, entry: number): DesignColumn[] {
  if (isByVisit(model)) {
    const byVisit = (exposed: boolean): DesignColumn[] =>
      tabulate(times.length, (first) => ({ term: "visit", first, values: [1], exposed }));
    return byVisit(false).concat(byVisit(true).slice(baselineExposure ? 0 : 1));
  }
  const centre = mean(times) - entry;
  const values = { level: repeated(times.length, 1), trend: times.map((t) => t - centre) };
  const column = (term: "level" | "trend", exposed: boolean): DesignColumn => ({
    term,
    first: 0,
    values: values[term],
    exposed,
  });
  const columns = [column("trend", false), column("level", true)];
  if (!isWithin(model)) columns.unshift(column("level", false));
  if (model.startsWith("acute")) columns.push(column("trend", true));
  return columns;
}

/** The weight of each column's coefficient in the effect. */
export function effectContrast(design: MeanDesign): number[] {
  const { model, times } = design;
  return designColumns(design, 0).map(({ first, exposed }, c, { length }) => {
    if (model === "average") return exposed && first > 0 ? 1 / (times.length - 1) : 0;
    return Number(c === length - 1) - Number(model === "change" && exposed && first === 0);
  });
}

/**
 * One person's X at the visits `seen`, row after row: the columns without exposure, those with it for each of the
 * `exposures` in turn, and `spare` empty ones. An exposure has a value for each row.
 */
export function designRows(columns: DesignColumn[], seen: number[], exposures: number[][], spare: number = 0): Flat {
  const exposed = columns.reduce((count, column) => count + Number(column.exposed), 0);
  const width = columns.length + (exposures.length - 1) * exposed + spare;
  const rows = zeros(seen.length * width);
  columns.forEach(({ first, values, exposed: isExposed }, c) => {
    for (let j = 0; j < seen.length; j++) {
      if (seen[j] < first || seen[j] >= first + values.length) continue;
      const value = values[seen[j] - first];
      if (!isExposed) rows[j * width + c] = value;
      else
        for (let arm = 0; arm < exposures.length; arm++)
          rows[j * width + c + arm * exposed] = value * exposures[arm][j];
    }
  });
  return rows;
}

/** The length of the period that ends at each visit; the one before baseline is as long as the next. */
export function periodLengths({ times, baselineExposure }: MeanDesign): number[] {
  return times.map((time, j) => (j > 0 ? time - times[j - 1] : baselineExposure ? times[1] - time : 0));
}

/** Exposure as the model sees it: as it is, or accumulated from `prior` on. */
export function modelledExposure(design: MeanDesign, exposure: number[], prior: number): number[] {
  if (!isCumulative(design.model)) return exposure;
  let total = prior;
  return periodLengths(design).map((length, j) => (total += length * exposure[j]));
}
