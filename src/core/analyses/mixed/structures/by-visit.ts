// Covariances that are tables over shared visits, of which each person has some.
import { tabulate } from "../../../numerics/arrays";
import { Cholesky } from "../../../numerics/cholesky";
import { type Flat, symmetric } from "../../../numerics/flat-matrix";
import type { Bounds } from "../../../numerics/minimise";
import type { Occasions } from "../data";
import type { Slope, Structure } from "../structure";

function visitsOf({ visits, times }: Occasions): number[] {
  return visits ?? tabulate(times.length, (j) => j);
}

function pick(table: Flat, occasions: Occasions, out: Flat): void {
  const [visits, size] = [visitsOf(occasions), Math.sqrt(table.length)];
  for (let j = 0; j < visits.length; j++)
    for (let k = 0; k < visits.length; k++) out[j * visits.length + k] = table[visits[j] * size + visits[k]];
}

/** A covariance known up to scale. */
export function knownStructure(covariance: Flat): Structure<null> {
  return {
    name: "known",
    bounds: [],
    starts: [[[]]],
    parameters: () => null,
    covariance: (_, occasions, out) => pick(covariance, occasions, out),
    slopes: () => [],
  };
}

export interface Unstructured extends Structure<Flat> {
  /** The point of a covariance over the visits, on any scale. */
  pointOf(covariance: Flat): number[];
}

/**
 * Any covariance, searched by its own elements, each over the product of two SDs of the `start`. The first variance
 * is the scale. Visits before `first` have no variance: changes from baseline need none for baseline itself.
 */
export function unstructured(start: Flat, first: number = 0): Unstructured {
  const size = Math.sqrt(start.length);
  const sd = tabulate(size, (j) => Math.sqrt(start[j * size + j] / start[first * size + first]));
  const places = tabulate(size, (j) => tabulate(j + 1, (k) => [j, k]))
    .flat()
    .filter(([, k]) => k >= first)
    .slice(1);
  const pointOf = (covariance: Flat): number[] =>
    places.map(([j, k]) => covariance[j * size + k] / (covariance[first * size + first] * sd[j] * sd[k]));
  return {
    name: "UN",
    bounds: places.map((): Bounds => [-Infinity, Infinity]),
    starts: [[pointOf(start)]],
    pointOf,
    parameters(point) {
      const table = symmetric(size, (j, k) => Number(j === first && k === first));
      places.forEach(([j, k], i) => (table[j * size + k] = table[k * size + j] = point[i] * sd[j] * sd[k]));
      return table;
    },
    isPossible: (table) => Cholesky.of(table).rank === size - first,
    covariance: pick,
    slopes(_, occasions) {
      const visits = visitsOf(occasions);
      const rowOf = tabulate(size, (visit) => visits.indexOf(visit));
      return places.map(([j, k]): Slope =>
        rowOf[j] < 0 || rowOf[k] < 0 ? undefined : { row: rowOf[j], column: rowOf[k], value: sd[j] * sd[k] },
      );
    },
  };
}
