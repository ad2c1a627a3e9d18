// The gradient and Hessian of the profiled deviance; docs/methods.md derives them, in this notation.
import { dot, repeated, sum, tabulate, zeros } from "../../numerics/arrays";
import type { Cholesky } from "../../numerics/cholesky";
import { type Flat, mirror } from "../../numerics/flat-matrix";
import type { Quadratic } from "../../numerics/minimise";
import { PANEL, rowProducts } from "../../numerics/panels";
import { type Meter, eachRange } from "../../progress";
import type { Steps } from "../../steps";
import { formsWork, slopesWork } from "./forecast";
import type { Piece } from "./pieces";
import { addForms, applySlope, between, traceWith } from "./slopes";
import type { Criterion, Slope, Structure } from "./structure";
import { FIRST, INVERSE, SECOND, WEIGHT, type Workspace } from "./workspace";

/** A likelihood, as it stands at its last point. */
interface Evaluated {
  structure: Structure;
  parameters: unknown;
  criterion: Criterion;
  pieces: Piece[];
  width: number;
  residualDf: number;
  meter: Meter;
  /** Of [X y]′W⁻¹[X y]. */
  factor: Cholesky;
  factorOf(piece: number): Cholesky;
  isWide: boolean;
  workspaceFor(rows: number): Workspace;
}

export interface Derivatives extends Quadratic {
  /** For each parameter, the lower triangle of Mₖ = ΣZ′WₖZ. Where the Hessian is not exact, its last row alone. */
  forms: Flat[];
}

/** Z = W⁻¹[X y]L′⁻¹, where LL′ = Σ[X y]′W⁻¹[X y]: the columns of X made orthonormal, then the scaled residual. Those before `first` must be done. */
export function weighted(
  joint: Flat,
  inverse: Flat,
  rows: number,
  { lower, size }: Cholesky,
  out: Flat,
  first: number,
  end: number,
): Flat {
  rowProducts(joint, end, inverse, rows, rows, out, first);
  for (let a = first; a < end; a++) {
    const [at, pivot] = [a * rows, lower[a * size + a]];
    for (let b = 0; b < a; b++) {
      const share = lower[a * size + b];
      if (share !== 0) for (let j = 0, from = b * rows; j < rows; j++) out[at + j] -= share * out[from + j];
    }
    const reciprocal = pivot > 0 ? 1 / pivot : 0;
    for (let j = 0; j < rows; j++) out[at + j] *= reciprocal;
  }
  return out;
}

/** matrix −= weight × zz′ in the lower triangle, for the z that begins at `at`. */
function subtractOuter(matrix: Flat, vectors: Flat, at: number, size: number, weight: number): void {
  for (let j = 0; j < size; j++) {
    const scaled = weight * vectors[at + j];
    for (let k = 0, row = j * size; k <= j; k++) matrix[row + k] -= scaled * vectors[at + k];
  }
}

const MOST_ROWS_AT_ONCE = 200;

class Totals implements Derivatives {
  readonly gradient: number[];
  readonly hessian: Flat;
  readonly forms: Flat[];
  private readonly traces: number[];
  private readonly count: number;
  /** Of the piece that is being added. */
  private slopes: Slope[] = [];
  private factor!: Cholesky;
  private workspace!: Workspace;

  constructor(
    private readonly likelihood: Evaluated,
    private readonly exact: boolean,
  ) {
    const count = (this.count = likelihood.structure.bounds.length);
    [this.gradient, this.traces] = [repeated(count, 0), repeated(count, 0)];
    this.hessian = zeros(count * count);
    this.forms = tabulate(count, () => zeros(likelihood.width ** 2));
  }

  /** The Hessian's part for one residual z, which is the last of `columns` columns. */
  private addResidual(z: Flat, columns: number): void {
    const { count, hessian, forms, slopes, factor, workspace } = this;
    const { width, residualDf } = this.likelihood;
    const { rows } = workspace;
    const moved = workspace.stack(1, count);
    slopes.forEach((slope, k) => {
      const own = moved.subarray(k * rows, (k + 1) * rows);
      if (!slope) return void own.fill(0);
      applySlope(slope, z.subarray((columns - 1) * rows, columns * rows), 1, rows, own);
      for (let a = 0; a < columns; a++) forms[k][width * width - columns + a] += dot(own, z.subarray(a * rows));
      factor.whitenEach(own, 1, own);
      for (let l = 0; l <= k; l++) hessian[k * count + l] += 2 * residualDf * dot(own, moved.subarray(l * rows));
    });
  }

  begin({ rows, clusters, occasions }: Piece, factor: Cholesky): void {
    const { structure, parameters } = this.likelihood;
    const workspace = (this.workspace = this.likelihood.workspaceFor(rows));
    this.factor = factor;
    const inverse = factor.inverse(undefined, workspace.square(INVERSE));
    this.slopes = structure.slopes(parameters, occasions, workspace.slopeRoom);
    // G = mW⁻¹ − ΣZDZ′, with D holding 1 for each column of X under REML, and the residual df for the residual.
    for (let i = 0, weight = workspace.square(WEIGHT); i < weight.length; i++) weight[i] = clusters * inverse[i];
  }

  /** Takes some columns of one [X y], after those before them. */
  addColumns(joint: Flat, from: number, to: number): void {
    const { exact, count, forms, slopes, workspace } = this;
    const { width, residualDf, criterion, factor: whole } = this.likelihood;
    const { rows } = workspace;
    const weight = workspace.square(WEIGHT);
    const z = weighted(joint, workspace.square(INVERSE), rows, whole, workspace.stack(0, width), from, to);
    for (let a = from; a < to; a++)
      if (a === width - 1 || criterion === "REML")
        subtractOuter(weight, z, a * rows, rows, a < width - 1 ? 1 : residualDf);
    if (!exact && to === width) this.addResidual(z, width);
    for (let k = 0, scratch = workspace.stack(2, width); exact && k < count; k++)
      if (slopes[k]) addForms(forms[k], slopes[k] as Flat, z, width, rows, scratch, from, to);
  }

  /** Unless exact, the piece's own tr(W⁻¹WₖW⁻¹Wₗ) stands for `standsFor` times as many clusters, or is left out. A large piece leaves steps to take. */
  end(piece: Piece, standsFor: number): Steps<void> | undefined {
    const { likelihood, exact, count, hessian, forms, traces, slopes, workspace } = this;
    const { structure, parameters, width, residualDf, factor: whole } = likelihood;
    const { rows, clusters, occasions } = piece;
    const inverse = workspace.square(INVERSE);
    const [z, scratch, weight] = [workspace.stack(0, width), workspace.stack(2, width), workspace.square(WEIGHT)];
    const reciprocal = 1 / whole.lower[width * width - 1];
    for (const deviation of piece.deviations) {
      rowProducts(deviation, 1, inverse, rows, rows, z);
      for (let j = 0; j < rows; j++) z[j] *= reciprocal;
      subtractOuter(weight, z, 0, rows, residualDf);
      if (!exact) this.addResidual(z, 1);
      for (let k = 0; exact && k < count; k++) {
        if (!slopes[k]) continue;
        applySlope(slopes[k] as Flat, z, 1, rows, scratch);
        for (let j = 0; j < rows; j++) forms[k][width * width - 1] += z[j] * scratch[j];
      }
    }
    mirror(weight, rows);

    for (let k = 0; k < count; k++)
      this.gradient[k] += traces[k] = slopes[k] ? traceWith(slopes[k] as Flat, weight, rows) : 0;
    structure.addBends?.(parameters, occasions, weight, traces, hessian, workspace.slopeRoom);
    if (!exact && standsFor === 0) return undefined;
    for (let i = 0; i < weight.length; i++)
      weight[i] = clusters * inverse[i] * (exact ? 1 : -standsFor) - (exact ? 2 * weight[i] : 0);
    // The workspace does not outlast a pause, so the steps have copies.
    if (rows > MOST_ROWS_AT_ONCE && slopes.every((slope) => slope instanceof Float64Array))
      return this.addTraces(
        inverse.slice(),
        slopes.map((slope) => slope.slice()),
        weight.slice(),
        rows,
      );
    for (let k = 0; k < count; k++) {
      if (!slopes[k]) continue;
      const product = between(
        inverse,
        slopes[k] as Flat,
        weight,
        rows,
        workspace.square(FIRST),
        workspace.square(SECOND),
      );
      for (let l = 0; l <= k; l++) if (slopes[l]) hessian[k * count + l] += traceWith(slopes[l] as Flat, product, rows);
    }
    return undefined;
  }

  /** The last part of `end` for a large piece, a few rows at a time: tr(Wₗ × inverse × Wₖ × weight). */
  private *addTraces(inverse: Flat, slopes: Flat[], weight: Flat, rows: number): Steps<void> {
    const [half, product] = [zeros(PANEL * rows), zeros(PANEL * rows)];
    const { meter } = this.likelihood;
    for (const [k, slope] of slopes.entries()) {
      for (let top = 0; top < rows; top += PANEL) {
        const height = Math.min(PANEL, rows - top);
        rowProducts(inverse.subarray(top * rows), height, slope, rows, rows, half);
        const own = rowProducts(half, height, weight, rows, rows, product).subarray(0, height * rows);
        for (let l = 0; l <= k; l++) this.hessian[k * this.count + l] += dot(own, slopes[l].subarray(top * rows));
        if (meter.isDue(height * rows * rows)) yield meter.share;
      }
    }
  }

  /** Takes away what estimating the coefficients and the scale costs. */
  finish(): Derivatives {
    const { count, hessian, forms, exact } = this;
    const { width, residualDf, criterion } = this.likelihood;
    const last = (width - 1) * width;
    for (let k = 0; k < count; k++) {
      for (let l = 0; l <= k; l++) {
        const [one, other] = [forms[k], forms[l]];
        let lost = residualDf * one[last + width - 1] * other[last + width - 1];
        for (let a = 0; a < width - 1; a++) {
          lost += 2 * residualDf * one[last + a] * other[last + a];
          if (!exact || criterion === "ML") continue;
          for (let b = 0, row = a * width; b <= a; b++) lost += (b < a ? 2 : 1) * one[row + b] * other[row + b];
        }
        hessian[l * count + k] = hessian[k * count + l] -= lost;
      }
    }
    return this;
  }
}

/** The largest pieces, up to about this much arithmetic, stand for the rest. */
const SAMPLED_WORK = 1e7;

function largestOf(all: Piece[]): { pieces: Set<Piece>; standsFor: number } {
  let work = 0;
  const pieces = all
    .filter(({ clusters }) => clusters > 0)
    .toSorted((a, b) => b.rows - a.rows)
    .filter(({ rows }) => (work += rows ** 3) - rows ** 3 < SAMPLED_WORK);
  const observations = (own: Piece[]): number => sum(own.map(({ rows, clusters }) => rows * clusters));
  return { pieces: new Set(pieces), standsFor: observations(all) / observations(pieces) };
}

/**
 * At the likelihood's last point. The gradient is always exact. Without `exact`, the Hessian's one costly term, which
 * does not depend on the outcome, is taken from a few pieces, and the small cost of REML is left out.
 */
export function* derivativesAt(likelihood: Evaluated, exact: boolean): Steps<Derivatives> {
  const totals = new Totals(likelihood, exact);
  const count = likelihood.structure.bounds.length;
  const sample = exact ? undefined : largestOf(likelihood.pieces);
  const { meter, width } = likelihood;
  let index = 0;
  for (const piece of likelihood.pieces) {
    totals.begin(piece, likelihood.factorOf(index++));
    for (const joint of piece.joint) {
      if (!likelihood.isWide) totals.addColumns(joint, 0, width);
      else yield* eachRange(width, formsWork(piece.rows, width, count), totals.addColumns.bind(totals, joint));
    }
    const rest = totals.end(piece, sample?.pieces.has(piece) ? sample.standsFor : 0);
    if (rest) yield* rest;
    const costly = !sample || sample.pieces.has(piece) ? count : 0;
    const work = slopesWork(piece.rows, rest ? 0 : costly) + piece.joint.length * formsWork(piece.rows, width, costly);
    if (meter.isDue(work)) yield meter.share;
  }
  return totals.finish();
}
