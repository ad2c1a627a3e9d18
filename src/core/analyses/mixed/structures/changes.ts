import { vectorOf, zeros } from "../../../numerics/arrays";
import { type Flat, differenced, undifferenced } from "../../../numerics/flat-matrix";
import { mapped } from "../pieces";
import { addSlope } from "../slopes";
import type { Room, Structure } from "../structure";
import { COVARIANCE, workspaceFor } from "../workspace";

/** The levels have one more row than the changes, and so a workspace of their own. */
function roomFor(visits: number): Room {
  return workspaceFor(visits).slopeRoom;
}

/** The same model for the changes between visits, from which each person's level has cancelled. */
export function changesStructure<Parameters>(levels: Structure<Parameters>): Structure<Parameters> {
  const { byLag } = levels;
  return {
    ...levels,
    name: `changes in ${levels.name}`,
    submodels: undefined,
    covariance(parameters, occasions, out) {
      const size = occasions.times.length;
      const full = workspaceFor(size).square(COVARIANCE);
      levels.covariance(parameters, occasions, full);
      differenced(full, size, out);
    },
    byLag:
      byLag &&
      ((parameters, gap, out) => {
        const full = zeros(out.length + 1);
        byLag(parameters, gap, full);
        for (let lag = 0; lag < out.length; lag++) out[lag] = 2 * full[lag] - full[lag + 1] - full[Math.abs(lag - 1)];
      }),
    slopes(parameters, occasions, room) {
      const size = occasions.times.length;
      return levels.slopes(parameters, occasions, roomFor(size)).map((slope, k) => {
        if (!slope || slope instanceof Float64Array) return slope && differenced(slope, size, room(k));
        const full: Flat = zeros(size * size);
        addSlope(full, slope, 1, size);
        return differenced(full, size, room(k));
      });
    },
    addBends: (parameters, occasions, weight, traces, hessian) =>
      levels.addBends?.(
        parameters,
        occasions,
        undifferenced(weight, occasions.times.length),
        traces,
        hessian,
        roomFor(occasions.times.length),
      ),
    split(piece) {
      const steps = piece.rows - 1;
      const change = (columns: Flat, i: number, at: number = i + Math.floor(i / steps)): number =>
        columns[at + 1] - columns[at];
      return [mapped(piece, steps, (columns, count) => vectorOf(count * steps, (i) => change(columns, i)))];
    },
  };
}
