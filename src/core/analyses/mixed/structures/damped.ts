import { tabulate, vectorOf, zeros } from "../../../numerics/arrays";
import { type Flat, mirror } from "../../../numerics/flat-matrix";
import type { Bounds } from "../../../numerics/minimise";
import type { FixedProducts } from "../fixed-products";
import { type Piece, mapped } from "../pieces";
import { RUNAWAY, type Structure, VARIANCE } from "../structure";
import { interceptStructure } from "./random-effects";

/** The scales of time that the searches start from. */
export interface TimeScales {
  centre: number;
  spread: number;
  shortestGap: number;
  typicalGap: number;
  visits: number;
}

export interface Damping {
  /** The correlation at the shortest gap, from which the others are computed without underflow. */
  near: number;
  theta: number;
}

/** A function of the gap, then its derivatives by the first coordinate x and by θ: x, θ, xx, xθ, θθ. */
type Expansion = (parameters: Damping, gap: number, out: Float64Array) => void;
const terms = zeros(6);
/** Room for the terms at each whole gap. */
let known = zeros(0);

/** c = near^(gap^θ), with its derivatives by `near`. The gap is in units of the shortest. */
function expandPower({ near, theta }: Damping, gap: number, out: Float64Array): void {
  const logGap = Math.log(gap);
  const power = theta === 1 ? gap : Math.exp(theta * logGap);
  if (near === 0) {
    // Powers between 1 and 2 bend without limit here, which the search does better without.
    out.fill(0)[1] = Number(power < 1 + 1e-9);
    return;
  }
  const logValue = power * Math.log(near);
  const value = (out[0] = Math.exp(logValue));
  out[1] = (power * value) / near;
  out[2] = value * logValue * logGap;
  out[3] = (out[1] * (power - 1)) / near;
  out[4] = out[1] * logGap * (1 + logValue);
  out[5] = out[2] * logGap * (1 + logValue);
}

/**
 * Writes terms `from` on of `evaluate`, at each pair's gap, into one matrix each. On a grid of times a gap comes
 * again and again, and is evaluated once.
 */
function fillByGap(
  times: number[],
  unit: number,
  evaluate: (gap: number) => void,
  from: number,
  matrices: Flat[],
): void {
  const size = times.length;
  const count = matrices.length;
  const steps = Math.min(4 * size, Math.ceil((times[size - 1] - times[0]) / unit) + 1);
  if (known.length < steps * count) known = zeros(steps * count);
  for (let at = 0; at < steps * count; at += count) known[at] = NaN;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < j; k++) {
      const gap = (times[j] - times[k]) / unit;
      const step = Math.floor(gap + 0.5);
      const at = step < steps && Math.abs(gap - step) < 1e-12 * gap ? (step | 0) * count : -1;
      const isNew = at < 0 || Number.isNaN(known[at]);
      if (isNew) evaluate(gap);
      for (let c = 0; c < count; c++) {
        if (isNew && at >= 0) known[at + c] = terms[from + c];
        matrices[c][j * size + k] = isNew ? terms[from + c] : known[at + c];
      }
    }
    for (let c = 0; c < count; c++) matrices[c][j * size + j] = 0;
  }
}

/** The matrices of a structure whose entries depend on the gap alone. It has `count` parameters, the second being θ. */
function byGaps(
  unit: number,
  count: number,
  diagonal: number,
  entry: (parameters: Damping) => (gap: number) => number,
  expand: Expansion,
): Pick<Structure<Damping>, "covariance" | "byLag" | "slopes" | "addBends"> {
  return {
    byLag(parameters, gap, out) {
      out[0] = diagonal;
      for (let lag = 1, at = entry(parameters); lag < out.length; lag++) out[lag] = at((lag * gap) / unit);
    },
    covariance(parameters, { times }, out) {
      const at = entry(parameters);
      fillByGap(times, unit, (gap) => void (terms[0] = at(gap)), 0, [out]);
      for (let j = 0; j < times.length; j++) out[j * times.length + j] = diagonal;
      mirror(out, times.length);
    },
    // The second derivatives come with the first, and wait in the room after them.
    slopes(parameters, { times }, room) {
      const all = count === 1 ? [room(0), room(1), room(2)] : [room(0), room(1), room(2), room(3), room(4)];
      fillByGap(times, unit, (gap) => expand(parameters, gap, terms), 1, all);
      return all.slice(0, count).map((slope) => mirror(slope, times.length));
    },
    addBends(_parameters, { times: { length } }, weight, _traces, hessian, room) {
      (count === 1 ? [0] : [0, 2, 3]).forEach((place, term) => {
        const bend = room(2 + term);
        let total = 0;
        for (let j = 0; j < length; j++)
          for (let at = j * length; at < j * length + j; at++) total += bend[at] * weight[at];
        hessian[place] += 2 * total;
      });
    },
  };
}

function correlationAt({ near, theta }: Damping): (gap: number) => number {
  const logNear = Math.log(near);
  return (gap) => Math.exp(logNear * (theta === 1 ? gap : Math.exp(theta * Math.log(gap))));
}

/** The search is over x = −log(1 − near). */
const expandCorrelation: Expansion = (parameters, gap, out) => {
  expandPower(parameters, gap, out);
  const rate = 1 - parameters.near;
  out[3] = rate * (rate * out[3] - out[1]);
  out[1] *= rate;
  out[4] *= rate;
};

/** Up to this many visits, a person's whole matrix is as cheap as their pairs. */
const FEW_VISITS = 8;

/** Under AR(1) the density is that of each pair of neighbours, over that of each visit which two pairs share. */
function inPairs(piece: Piece, fixed: FixedProducts): Piece[] {
  const { rows, occasions } = piece;
  if (rows <= FEW_VISITS) return [{ ...piece }];
  const slice = (from: number, length: number): Piece =>
    mapped(piece, length, (columns, count) =>
      vectorOf(count * length, (i) => columns[Math.floor(i / length) * rows + from + (i % length)]),
    );
  const shared = slice(1, rows - 2);
  for (const matrix of shared.joint) fixed.add(matrix, matrix.length / shared.rows, -1);
  for (const vector of shared.deviations) fixed.add(vector, 1, -1);
  return tabulate(rows - 1, (j) => {
    const gap = occasions.times[j + 1] - occasions.times[j];
    return { ...slice(j, 2), occasions: { ...occasions, times: [0, gap] }, key: gap };
  });
}

/** The coordinates at which the correlation over a typical gap is low, moderate and high. */
function startsAt({ shortestGap, typicalGap }: TimeScales, theta: number): number[] {
  return [0.2, 0.6, 0.9].map((typical) =>
    Math.min(RUNAWAY - 1, -Math.log1p(-(typical ** ((shortestGap / typicalGap) ** theta)))),
  );
}

export function autoregressiveStructure(scales: TimeScales): Structure<Damping> {
  return {
    name: "AR1",
    bounds: [VARIANCE],
    starts: [startsAt(scales, 1).map((x) => [x])],
    submodels: [{ embed: () => [0] }],
    parameters: ([x]) => ({ near: -Math.expm1(-x), theta: 1 }),
    ...byGaps(scales.shortestGap, 1, 1, correlationAt, expandCorrelation),
    split: inPairs,
    overlaps: true,
  };
}

/** DEX, which is compound symmetry at θ = 0 and AR(1) at θ = 1. */
export function dampedStructure(scales: TimeScales): Structure<Damping> {
  const intercept = interceptStructure(scales.visits);
  return {
    name: "DEX",
    bounds: [VARIANCE, [0, 2]],
    starts: [0.4, 0.02, 1].map((theta) => startsAt(scales, theta).map((x) => [x, theta])),
    submodels: [
      { structure: intercept, embed: (point) => [Math.min(RUNAWAY, Math.log1p(intercept.parameters(point))), 0] },
      { structure: autoregressiveStructure(scales), embed: ([x]) => [x, 1] },
    ],
    parameters: ([x, theta]) => ({ near: -Math.expm1(-x), theta }),
    ...byGaps(scales.shortestGap, 2, 1, correlationAt, expandCorrelation),
  };
}

/** Minus the variogram (1 − c)/(1 − near), which at near = 1 is gap^θ. */
function negativeVariogram({ near, theta }: Damping): (gap: number) => number {
  const logNear = Math.log(near);
  const nearest = Math.expm1(logNear);
  return (gap) => {
    const power = theta === 1 ? gap : Math.exp(theta * Math.log(gap));
    return near === 1 ? -power : -Math.expm1(power * logNear) / nearest;
  };
}

/** By the quotient rule, which is 0/0 at near = 1, and so is taken just below it. */
const expandVariogram: Expansion = (parameters, gap, out) => {
  const near = Math.min(parameters.near, 1 - 1e-4);
  expandPower({ near, theta: parameters.theta }, gap, out);
  const rest = 1 - near;
  out[0] = (out[0] - 1) / rest;
  out[1] = (out[1] + out[0]) / rest;
  out[2] /= rest;
  out[3] = (out[3] + 2 * out[1]) / rest;
  out[4] = (out[4] + out[2]) / rest;
  out[5] /= rest;
  if (parameters.near < 1) return;
  // On that bound only θ is searched, and its derivatives are those of −gap^θ.
  out[2] = -(gap ** parameters.theta) * Math.log(gap);
  out[5] = out[2] * Math.log(gap);
};

/**
 * DEX, or AR(1), for changes between visits. These see only the variogram, which is scaled here to 1 at the shortest
 * gap. A correlation of 1 is then an ordinary bound, and not a ridge along which the variance runs away.
 */
export function variogramStructure(shortestGap: number, kind: "AR1" | "DEX"): Structure<Damping> {
  const layout = <T>(near: T, theta: T): T[] => (kind === "DEX" ? [near, theta] : [near]);
  return {
    name: `${kind} variogram`,
    // θ = 2 with a correlation of 1 would be singular.
    bounds: layout<Bounds>([0, 1], [0, 1.99]),
    starts: [[layout(0.3, 0.5), layout(0.9, 0.15), layout(0.8, 1)]],
    parameters: ([near, theta = 1]) => ({ near, theta }),
    ...byGaps(shortestGap, kind === "DEX" ? 2 : 1, 0, negativeVariogram, expandVariogram),
  };
}
