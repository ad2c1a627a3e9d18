import { remembered, tabulate, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, addLowerOuter } from "../../numerics/flat-matrix";
import { rowProducts } from "../../numerics/panels";
import type { Meter } from "../../progress";
import type { Steps } from "../../steps";
import type { Block, Occasions } from "./data";
import type { FixedProducts } from "./fixed-products";
import { isWorthPooling } from "./forecast";

/** What the likelihood needs of clusters that share a covariance. */
export interface Piece {
  occasions: Occasions;
  clusters: number;
  rows: number;
  /** Matrices [X y], each stored column after column. */
  joint: Flat[];
  /** Vectors y with no X. */
  deviations: Flat[];
  /** Pieces with one key have one covariance, and are pooled. */
  key?: string | number;
}

export function averageOf(outcomes: Float64Array[]): Float64Array {
  if (outcomes.length === 1) return outcomes[0];
  const average = zeros(outcomes[0].length);
  for (const outcome of outcomes) for (let j = 0; j < average.length; j++) average[j] += outcome[j] / outcomes.length;
  return average;
}

/** weight × [X, y − X·offset], column after column. */
export function joined(design: Flat, outcome: Float64Array, offset: Float64Array, weight: number): Flat {
  const [rows, columns] = [outcome.length, offset.length];
  const joint = zeros(rows * (columns + 1));
  for (let j = 0; j < rows; j++) {
    let residual = outcome[j];
    for (let a = 0; a < columns; a++) {
      joint[a * rows + j] = weight * design[j * columns + a];
      residual -= design[j * columns + a] * offset[a];
    }
    joint[columns * rows + j] = weight * residual;
  }
  return joint;
}

/** Clusters with one X matter only through their mean and their deviations from it. */
export function* pieceOf({ occasions, groups }: Block, offset: Float64Array, meter: Meter): Steps<Piece> {
  const rows = groups[0].outcomes[0].length;
  const piece: Piece = { occasions, clusters: 0, rows, joint: [], deviations: [] };
  for (const { design, outcomes } of groups) {
    const average = averageOf(outcomes);
    for (const outcome of outcomes.length > 1 ? outcomes : []) {
      const deviation = zeros(rows);
      for (let j = 0; j < rows; j++) deviation[j] = outcome[j] - average[j];
      piece.deviations.push(deviation);
      if (meter.isDue(100 + rows)) yield meter.share;
    }
    piece.clusters += outcomes.length;
    piece.joint.push(joined(design, average, offset, Math.sqrt(outcomes.length)));
    if (meter.isDue(100 + 2 * design.length)) yield meter.share;
  }
  return piece;
}

/** At most as many vectors as each has entries, with the same sum of outer products. */
function* fewer(vectors: Flat[], meter: Meter): Steps<Flat[]> {
  const size = vectors[0].length;
  const gram = zeros(size * size);
  for (let i = 0; i < vectors.length; i++) {
    addLowerOuter(gram, vectors[i], 1);
    if (meter.isDue((size * size) / 2)) yield meter.share;
  }
  return (yield* Cholesky.inSteps(gram, 1e-13)).columns();
}

/** The same pieces, pooled by key, and each with as few matrices and vectors as will do. */
export function* compacted(pieces: Piece[], meter: Meter): Steps<Piece[]> {
  const pools = new Map<string | number, Piece>();
  const kept: Piece[] = [];
  for (const piece of pieces) {
    if (meter.isDue(100)) yield meter.share;
    const pool = piece.key === undefined ? piece : remembered(pools, piece.key, () => piece);
    if (pool === piece) kept.push(piece);
    else {
      pool.clusters += piece.clusters;
      for (const matrix of piece.joint) pool.joint.push(matrix);
      for (const vector of piece.deviations) pool.deviations.push(vector);
    }
  }
  for (const piece of kept) {
    if (isWorthPooling(piece.joint.length, piece.joint[0]?.length ?? 0)) piece.joint = yield* fewer(piece.joint, meter);
    if (piece.deviations.length > piece.rows) piece.deviations = yield* fewer(piece.deviations, meter);
  }
  return kept;
}

/** The same data in pieces of at most `most` matrices. The first has the clusters and the deviations. */
export function inPortions(piece: Piece, most: number): Piece[] {
  if (piece.joint.length <= most) return [piece];
  return tabulate(Math.ceil(piece.joint.length / most), (i) => ({
    ...piece,
    ...(i > 0 && { clusters: 0, deviations: [] }),
    joint: piece.joint.slice(i * most, (i + 1) * most),
  }));
}

/** A piece with each of its columns changed, and perhaps shortened, by `change`. */
export function mapped(piece: Piece, rows: number, change: (columns: Flat, count: number) => Flat): Piece {
  const apply = (columns: Flat): Flat => change(columns, columns.length / piece.rows);
  return { ...piece, rows, joint: piece.joint.map(apply), deviations: piece.deviations.map(apply) };
}

/** The part of a piece along the orthonormal rows of `basis`. The rest, which no random effect reaches, goes to `fixed`. */
export function projected(piece: Piece, basis: Flat, fixed: FixedProducts): Piece {
  const { rows } = piece;
  const kept = basis.length / rows;
  return mapped(piece, kept, (columns, count) => {
    const along = rowProducts(columns, count, basis, kept, rows, zeros(count * kept));
    const rest = zeros(columns.length);
    for (let c = 0; c < count; c++) {
      for (let j = 0; j < rows; j++) {
        let value = columns[c * rows + j];
        for (let k = 0; k < kept; k++) value -= along[c * kept + k] * basis[k * rows + j];
        rest[c * rows + j] = value;
      }
    }
    fixed.add(rest, count, 1);
    return along;
  });
}
