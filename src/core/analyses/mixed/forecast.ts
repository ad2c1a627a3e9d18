// What each stage of a fit costs, in the units of a Meter. The same sums pace the fit and forecast it.
import { sum } from "../../numerics/arrays";
import type { MixedData } from "./data";

/** A search takes about so many values and so many sets of derivatives, with those of its submodels. */
const [VALUES, DERIVATIVES] = [14, 7];

/** Pooling longer vectors would cost more than it saves. */
const LONGEST_POOLED = 600;

export function isWorthPooling(count: number, length: number): boolean {
  return count > length && length <= LONGEST_POOLED;
}

/** Of the cross-products of one [X y]. */
export function productsWork(rows: number, width: number): number {
  return 300 + (rows * width * (width + 10)) / 2;
}

export function factorWork(rows: number): number {
  return 150 + (rows * rows * (rows + 60)) / 12;
}

export function whiteningWork(rows: number, width: number): number {
  return (rows * width * (rows + width)) / 2;
}

/** Of the part of the derivatives that a piece has once. */
export function slopesWork(rows: number, parameters: number): number {
  return 500 + (0.2 + parameters) * rows * rows * (rows + 60);
}

/** Of the part that it has for each [X y]. */
export function formsWork(rows: number, width: number, parameters: number): number {
  return (2 + parameters) * whiteningWork(rows, width);
}

export function leverageWork(rows: number, width: number): number {
  return 5000 + factorWork(rows) + 60 * rows * rows + 1.5 * rows * width * (rows + width);
}

/** A covariance that will be fitted: its number of parameters, and the rows to which it reduces a cluster, if it does. */
export interface Planned {
  parameters: number;
  reducedRows?: number;
}

/** Tells the data's meter what is to come, from `sampleOf` on. */
export function forecast({ blocks, columns, meter }: MixedData, covariances: Planned[], withSandwiches: boolean): void {
  const width = columns + 1;
  const blockWork = (rows: number, groups: number): number => {
    const searches = covariances.map(({ parameters, reducedRows = rows }) => {
      const own = Math.min(rows, reducedRows);
      const matrices = isWorthPooling(groups, own * width) ? own * width : groups;
      const value = factorWork(own) + matrices * whiteningWork(own, width);
      return (
        VALUES * value + DERIVATIVES * (slopesWork(own, parameters) + matrices * formsWork(own, width, parameters))
      );
    });
    const pooling = isWorthPooling(groups, rows * width) ? (rows * width) ** 2 / 2 : 0;
    const eachGroup = productsWork(rows, width) + pooling + (withSandwiches ? leverageWork(rows, width) : 0);
    return groups * eachGroup + sum(searches);
  };
  meter.expect(blocks.reduce((total, { groups }) => total + blockWork(groups[0].outcomes[0].length, groups.length), 0));
}
